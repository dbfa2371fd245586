"""A table whose columns are known, with its titles, labelled totals and footnotes left out."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, TypeVar

from linesched_cli.project import limits
from linesched_cli.project.faults import Faults, folded, refusal, shown, unknown
from linesched_cli.project.schema.planning import Table as Options
from linesched_cli.project.schema.validate import validated
from linesched_cli.project.sources import Sources
from linesched_cli.project.tables import cells
from linesched_cli.project.tables.dates import date_orders
from linesched_cli.project.tables.extras import Extras, scale_in
from linesched_cli.project.tables.find import find_table, sheets_of
from linesched_cli.project.tables.headers import Meaning, Names, Vocabulary, split_unit
from linesched_cli.project.tables.sheet import Cell, NoValue, Row, Unsettled, text_of
from linesched_cli.project.tables.words import IGNORE
from linesched_cli.project.tree import KeyPath, Place, locate, value_at
from linesched_cli.project.write import as_yaml
from linesched_cli.wording import listing

Value = TypeVar("Value")

_NAMING = ("block", "work_type", "task", "id")
_NOT_FIGURES = (
    *(*_NAMING, "name", "description", "unit", "crew", "option", "length", "calendar"),
    *("after", "before", "keeps_out", "predecessors", "successors"),
)
_SPARE = ("description", "length", "name")
"""Of two such columns, the first is taken."""
_ROWS_NAMED = 200
_of_any_work = cache(Meaning)


class Table:
    """The table that the project names at `at`. Faults in its cells gather in `faults`."""

    def __init__(self, data: Any, at: KeyPath, vocabulary: Vocabulary, sources: Sources) -> None:
        self._sources = sources
        self.vocabulary = vocabulary
        self.options = options_at(data, at)
        self._renamed = self._renamings(Faults(data), at)
        place = locate(data, (*at, "file"))[0]
        path = sources.find(self.options.file, place, locate(data, at)[1])
        sheets = sheets_of(path, self.options, sources, place)
        self.found = find_table(sheets, str(path), self.options, self.meaning, vocabulary.naming)
        self.label = self.found.sheet.label
        self.headers = [text_of(cell) for cell in self.found.header.cells]
        self.units = {c: u for c, header in enumerate(self.headers) if (u := split_unit(header)[1])}
        self.faults = Faults(file=self.label)
        self.columns: dict[Meaning, int] = {}
        self.twins: list[tuple[int, int]] = []
        """Columns that mean the same as an earlier one, with that one."""
        self.rows: list[Row] = []
        self.left_out: list[Row] = []
        self.scale = ""
        """A unit such as `1000 m3` that a title or a footnote gives to all quantities."""
        self.style = cells.Style(None, None, False)
        self._unsettled: set[str] = set()
        self._uses = {folded(name): use for name, use in self.options.rows.items()}
        self._find_columns()

    def meaning(self, header: str) -> Meaning | None:
        return self._renamed.get(folded(header)) or self.vocabulary.meaning(header)

    def rename(self, column: int, role: str) -> None:
        """As the key `columns` would."""
        self._renamed[folded(self.headers[column])] = Meaning(role)
        self.columns = {meaning: c for meaning, c in self.columns.items() if c != column}
        if role != IGNORE:
            self.columns[Meaning(role)] = column

    def is_renamed(self, column: int) -> bool:
        return folded(self.headers[column]) in self._renamed

    def read(self, known: Iterable[Names] = ()) -> None:
        """Read the rows. One that is named by one of the `known` ids is never a total."""
        header, rows = self.found.header, list(self.found.sheet.rows())
        below = [row for row in rows if row.number > header.number]
        if len(below) * len(header.cells) > limits.VALUES:
            message = f"the table is beyond the limit of {limits.VALUES:,} cells"
            raise refusal(Place(self.label), message)
        naming = [self.column(role) for role in _NAMING]
        if naming == [None] * len(naming):
            naming = [self.column(role) for role in ("name", "from", "chainage", "description")]
        extras = Extras(rows[: len(rows) - len(below)], naming, list(known))
        if below and extras.holds_units(below[0]):
            self._add_units(below.pop(0))
        numbers = {row.number for row in extras.sort_out(below)[1]}
        self.rows = below
        self.leave_out(numbers)
        self.scale = scale_in([*extras.headers[:-1], *self.left_out])
        self._check_widths()
        self.faults.raise_any()

    def settle_style(self, more: Iterable[int] = ()) -> None:
        """Learn from the columns of figures how the table writes numbers and dates."""
        columns = [c for m, c in self.columns.items() if m.role not in _NOT_FIGURES] + list(more)
        self._drop_units_from_cells(columns)
        figures = list(dict.fromkeys(row.cell(column) for row in self.rows for column in columns))
        decimal = self.options.decimal or self._the_one(cells.decimal_signs(figures))
        decimal = decimal or self._by_grouping(columns)
        dates = self.options.dates or self._the_one(date_orders(figures))
        self.style = cells.Style(decimal, dates, self.found.sheet.delimiter == ",")
        self.faults.raise_any()

    def use_of(self, row: Row) -> str | None:
        """`keep` or `ignore`, if the key `rows` names this row."""
        if not self._uses:
            return None
        return self._uses.get(str(row.number)) or self._uses.get(folded(self.title(row)))

    def leave_out(self, numbers: Iterable[int]) -> None:
        """Drop these rows as totals or remarks, unless the key `rows` says otherwise."""
        numbers, kept = set(numbers), []
        for row in self.rows:
            use = self.use_of(row)
            if use == "keep" or not (use or row.number in numbers):
                kept.append(row)
            elif use is None:
                self.left_out.append(row)
        self.rows = kept

    def note_rows_left_out(self) -> None:
        if self.left_out:
            rows = sorted(self.left_out, key=lambda row: row.number)
            self.note(f"left out as a total or a remark: {self.listed(rows)}")

    def title(self, row: Row) -> str:
        """The words by which a user knows a row."""
        named = (row.cell(self.column(role)) for role in (*_NAMING, "name"))
        texts = (cell for cell in row.cells if isinstance(cell, str) and not cells.is_figure(cell))
        return next((text_of(cell) for cell in (*named, *texts) if cell != ""), "")

    def listed(self, rows: Iterable[Row]) -> str:
        titled = ((row.number, self.title(row)) for row in rows)
        names = [f"row {n} ({shown(title)})" if title else f"row {n}" for n, title in titled]
        return listing(names, _ROWS_NAMED)

    def add_column(self, meaning: Meaning, header: str, values: Iterable[Cell]) -> None:
        """A column that the file implies, with a cell for each row."""
        column = self.columns[meaning] = len(self.headers)
        self.headers.append(header)
        for row, value in zip(self.rows, values, strict=True):
            row.put(column, value)

    def column(self, role: str) -> int | None:
        return self.columns.get(_of_any_work(role))

    def has(self, *roles: str) -> bool:
        """Whether it has a column for any of these."""
        return any(_of_any_work(role) in self.columns for role in roles)

    def text(self, row: Row, role: str) -> str:
        cell = row.cell(self.column(role))
        return "" if cells.is_blank(cell) else text_of(cell)

    def name(self, row: Row, role: str) -> str:
        """The block or work type of a row, which may also come from a column of tasks."""
        if self.column(role) is None:
            work_type, _, block = text_of(row.cell(self.column("task"))).partition("@")
            return (block if role == "block" else work_type).strip()
        cell = row.cell(self.column(role))
        if isinstance(cell, NoValue):
            self.value(row, self.column(role), self.style.number)
        return text_of(cell)

    def find(self, row: Row, role: str, names: Names) -> str | None:
        """The id that a row gives as its block or work type; None after a fault."""
        kind, text = role.replace("_", " "), self.name(row, role)
        found = names.find(text)
        if found is None:
            cause = unknown(kind, text, names.ids) if text else f"this row has no {kind}"
            self.refuse_row(row, cause)
        return found

    def refuse_row(self, row: Row, cause: str) -> None:
        advice = f"To leave the row out, give the table `rows: {{{row.number}: ignore}}`"
        self.fault(row, f"{cause}{'' if cause.endswith('?') else '.'} {advice}")

    def value(self, row: Row, column: int | None, read: Callable[[Cell], Value]) -> Value | None:
        """One cell; None if it is blank, or after a fault."""
        if column is None or cells.is_blank(cell := row.cell(column)):
            return None
        try:
            return read(cell)
        except Unsettled as error:
            if error.key not in self._unsettled:
                self.fault(row, str(error), column)
            self._unsettled.add(error.key)
        except ValueError as error:
            self.fault(row, str(error), column)
        return None

    def place(self, row: Row) -> Place:
        return Place(self.label, row.number)

    def fault(self, row: Row, message: str, column: int | None = None) -> None:
        key = None if column is None else f"column {shown(self.headers[column])}"
        self.faults.add_at(self.place(row), message, key)

    def note(self, message: str) -> None:
        self._sources.notes.append(f"{self.label}: {message}")

    def renaming(self, column: int, meaning: str) -> str:
        """The key that gives a column this meaning, for a message."""
        return f"`columns: {{{as_yaml(self.headers[column])}: {as_yaml(meaning)}}}`"

    def _renamings(self, faults: Faults, at: KeyPath) -> dict[str, Meaning]:
        renamed = {}
        for header, word in self.options.columns.items():
            if meaning := self.vocabulary.meaning(word):
                renamed[folded(header)] = meaning
            else:
                message = unknown("meaning", word, self.vocabulary.suggestions)
                faults.add((*at, "columns", header), message)
        faults.raise_any()
        return renamed

    def _find_columns(self) -> None:
        """A column that the key `columns` names wins over another of the same meaning."""
        meanings = {c: m for c, h in enumerate(self.headers) if h and (m := self.meaning(h))}
        for column in sorted(meanings, key=lambda column: not self.is_renamed(column)):
            meaning = meanings[column]
            first = self.columns.setdefault(meaning, column) if meaning.role != IGNORE else column
            is_settled = self.is_renamed(first) and not self.is_renamed(column)
            if first != column and meaning.role not in _SPARE and not is_settled:
                self.twins.append((column, first))

    def _add_units(self, row: Row) -> None:
        for column in range(len(self.headers)):
            if not cells.is_blank(row.cell(column)):
                self.units.setdefault(column, text_of(row.cell(column)).strip("()[]"))

    def _drop_units_from_cells(self, columns: list[int]) -> None:
        """`12 loads` under `Spoil (loads)` is 12, though that is no unit that we know."""
        for column, unit in self.units.items():
            for row in self.rows if column in columns and unit != "%" else ():
                if isinstance(cell := row.cell(column), str) and cell.endswith(unit):
                    figure = cell.removesuffix(unit).rstrip()
                    if figure[-1:].isdigit() and cells.is_figure(figure):
                        row.cells[column] = figure

    def _check_widths(self) -> None:
        """In CSV, a cell too many means that the others may have moved along."""
        width, delimiter = len(self.headers), self.found.sheet.delimiter
        is_even = len({len(row.cells) for row in self.rows}) == 1
        for row in self.rows:
            extra = row.cells[width:]
            if delimiter is None:
                self.headers += [""] * (len(row.cells) - len(self.headers))
            elif any(extra) or (extra and delimiter == "," and not is_even and _may_be_split(row)):
                self.fault(
                    row,
                    f"this row has {len(row.cells)} cells, and the header {width}; a cell with"
                    f" {delimiter!r} in it needs quotes",
                )

    def _by_grouping(self, columns: list[int]) -> str | None:
        hints = (cells.grouping_sign([row.cell(c) for row in self.rows]) for c in columns)
        signs = dict(filter(None, hints))
        if len(signs) != 1 or (self.found.sheet.delimiter == "," and "comma" in signs):
            return None
        sign, cell = signs.popitem()
        key = f"`decimal: {'comma' if sign == 'point' else 'point'}`"
        whole = re.sub(r"\D", "", cell)
        self.note(f"{shown(cell)} is read as {whole}; if that is wrong, give the table {key}")
        return sign

    def _the_one(self, proofs: dict[str, str]) -> str | None:
        if len(proofs) > 1:
            one, other = map(shown, proofs.values())
            last = list(proofs.values())[1]
            row = next((r for r in self.rows if last in r.cells), self.found.header)
            self.fault(row, f"{one} and {other} are written in different ways; mend one of them")
        return next(iter(proofs), None)


def options_at(data: Any, at: KeyPath) -> Options:
    written, faults = value_at(data, at), Faults(data)
    options, _ = validated(
        Options, written if isinstance(written, dict) else {"file": written}, faults, at
    )
    faults.raise_any()
    assert options is not None
    return options


def _may_be_split(row: Row) -> bool:
    return bool(re.search(r"(^|,)\d+,\d", ",".join(map(str, row.cells))))
