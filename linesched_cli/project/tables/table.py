"""A table whose columns are known, with its titles, totals and footnotes left out."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from linesched_cli.project import limits
from linesched_cli.project.faults import Faults, folded, nearest, refusal, shown, unknown
from linesched_cli.project.schema.planning import Table as Options
from linesched_cli.project.schema.validate import validated
from linesched_cli.project.sources import Sources
from linesched_cli.project.tables import cells
from linesched_cli.project.tables.extras import Extras
from linesched_cli.project.tables.find import find_table, sheets_of
from linesched_cli.project.tables.headers import (
    IGNORE,
    Meaning,
    Names,
    Vocabulary,
    split_unit,
)
from linesched_cli.project.tables.sheet import Cell, NoValue, Row, text_of
from linesched_cli.project.tree import KeyPath, Place, locate, value_at
from linesched_cli.wording import listing

Value = TypeVar("Value")

_NAMING = ("block", "work_type", "task")
_NOT_FIGURES = (*_NAMING, "unit", "crew")


class Table:
    """The table that the project names at `at`. Faults in its cells gather in `faults`."""

    def __init__(self, data: Any, at: KeyPath, vocabulary: Vocabulary, sources: Sources) -> None:
        self._sources = sources
        self._vocabulary = vocabulary
        self._options = _options(data, at)
        self._renamed = self._renamings(Faults(data), at)
        place = locate(data, (*at, "file"))[0]
        path = sources.find(self._options.file, place, locate(data, at)[1])
        self.found = find_table(
            sheets_of(path, self._options, sources, place), str(path), self._options, self.meaning
        )
        self.label = self.found.sheet.label
        self.headers = [text_of(cell) for cell in self.found.header.cells]
        self.units = {c: u for c, header in enumerate(self.headers) if (u := split_unit(header)[1])}
        self.faults = Faults(file=self.label)
        self.columns: dict[Meaning, int] = {}
        self.rows: list[Row] = []
        self.style = cells.Style(None, None, False)
        self._unsettled: set[str] = set()

    def meaning(self, header: str) -> Meaning | None:
        return self._renamed.get(folded(header)) or self._vocabulary.meaning(header)

    def read(self, known: Iterable[Names] = ()) -> None:
        """Read the columns and rows. A row named by one of the `known` ids is never a total."""
        header = self.found.header
        if not self.found.names_rows:
            first = text_of(header.filled()[0])
            raise refusal(
                self.place(header),
                f"no column is headed `block`; if {shown(first)} holds the blocks, give the table"
                f" `columns: {{{first[:60]}: block}}`, or give it its `header_row` or `delimiter`",
            )
        self._find_columns()
        below = [row for row in self.found.sheet.rows() if row.number > header.number]
        if len(below) * len(header.cells) > limits.VALUES:
            message = f"the table is beyond the limit of {limits.VALUES:,} cells"
            raise refusal(Place(self.label), message)
        extras = Extras(header, [self.column(role) for role in _NAMING], list(known))
        if below and extras.holds_units(below[0]):
            self._add_units(below.pop(0))
        self.rows, dropped = extras.sort_out(below)
        if dropped:
            numbers = listing([str(row.number) for row in dropped])
            self.note(f"left out as a total or a remark: row {numbers}")
        self._drop_units_from_cells()
        self._check_widths()
        self.style = self._style()
        self.faults.raise_any()

    def unknown_columns(self) -> list[int]:
        """The columns that mean nothing, and yet hold something."""
        return [
            column
            for column, header in enumerate(self.headers)
            if not (header and self.meaning(header))
            and any(r.cell(column) != "" for r in self.rows)
        ]

    def has_figures(self, column: int) -> bool:
        values = [row.cell(column) for row in self.rows]
        is_index = not self.headers[column] and all(
            text_of(value) == str(index + (text_of(values[0]) == "1"))
            for index, value in enumerate(values)
        )
        return not is_index and any(map(cells.is_figure, values))

    def pass_over_unknown_columns(self, refuse_figures: bool) -> None:
        """A misspelt header must not lose its column in silence."""
        for column in self.unknown_columns():
            header, known = self.headers[column], self._vocabulary.suggestions
            is_misspelt = nearest(header, [k for k in known if not self._is_given(k)], 0.8)
            if not (is_misspelt or (refuse_figures and self.has_figures(column))):
                self.note(f"the column {shown(header) if header else column + 1} is not used")
            elif not header:
                self.fault(self.found.header, f"column {column + 1} has figures, but no header")
            else:
                meant = nearest(header, known)
                self.fault(
                    self.found.header,
                    f"unknown column {shown(header)}; "
                    + (f"did you mean '{meant}'? If not," if meant else "name a work type so, or")
                    + f" give the table `columns: {{{header[:60]}: ignore}}`, or another meaning",
                )

    def column(self, role: str) -> int | None:
        return self.columns.get(Meaning(role))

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
        if not text:
            self.fault(row, f"this row has no {kind}; fill it in on every row, and merge no cells")
        elif found is None:
            self.fault(row, unknown(kind, text, names.ids))
        return found

    def value(self, row: Row, column: int | None, read: Callable[[Cell], Value]) -> Value | None:
        """One cell; None if it is blank, or after a fault."""
        if column is None or cells.is_blank(cell := row.cell(column)):
            return None
        try:
            return read(cell)
        except cells.Unsettled as error:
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

    def _is_given(self, header: str) -> bool:
        return self.meaning(header) in self.columns

    def _renamings(self, faults: Faults, at: KeyPath) -> dict[str, Meaning]:
        renamed = {}
        for header, word in self._options.columns.items():
            if meaning := self._vocabulary.meaning(word):
                renamed[folded(header)] = meaning
            else:
                message = unknown("meaning", word, self._vocabulary.suggestions)
                faults.add((*at, "columns", header), message)
        faults.raise_any()
        return renamed

    def _find_columns(self) -> None:
        meanings = {c: m for c, h in enumerate(self.headers) if h and (m := self.meaning(h))}
        for column, meaning in meanings.items():
            first = self.columns.setdefault(meaning, column) if meaning.role != IGNORE else column
            if first != column:
                both = f"{shown(self.headers[first])} and {shown(self.headers[column])}"
                advice = (
                    f"rename one, or give the table `columns: {{{self.headers[column]}: ignore}}`"
                )
                self.fault(self.found.header, f"the columns {both} mean the same; {advice}")

    def _add_units(self, row: Row) -> None:
        for column in range(len(self.headers)):
            if unit := text_of(row.cell(column)).strip("()[]"):
                self.units.setdefault(column, unit)

    def _drop_units_from_cells(self) -> None:
        """`250 m` under `Drainage (m)` is 250. Any other unit might need converting."""
        for column, unit in self.units.items():
            for row in self.rows:
                if isinstance(cell := row.cell(column), str) and cell.endswith(unit):
                    figure = cell.removesuffix(unit).rstrip()
                    if column in self._figure_columns() and cells.is_figure(figure):
                        row.cells[column] = figure

    def _figure_columns(self) -> list[int]:
        return [c for meaning, c in self.columns.items() if meaning.role not in _NOT_FIGURES]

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

    def _style(self) -> cells.Style:
        columns = self._figure_columns()
        figures = list(dict.fromkeys(row.cell(column) for row in self.rows for column in columns))
        decimal = self._options.decimal or self._the_one(cells.decimal_signs(figures), "decimal")
        dates = self._options.dates or self._the_one(cells.date_orders(figures), "dates")
        return cells.Style(decimal, dates, self.found.sheet.delimiter == ",")

    def _the_one(self, proofs: dict[str, str], key: str) -> str | None:
        if len(proofs) > 1:
            one, other = map(shown, proofs.values())
            last = list(proofs.values())[1]
            row = next((r for r in self.rows if last in r.cells), self.found.header)
            cause = f"{one} and {other} are written in different ways"
            self.fault(row, str(cells.Unsettled(f"{cause}, so mend one", key, *proofs)))
        return next(iter(proofs), None)


def _options(data: Any, at: KeyPath) -> Options:
    written, faults = value_at(data, at), Faults(data)
    options, _ = validated(
        Options, written if isinstance(written, dict) else {"file": written}, faults, at
    )
    faults.raise_any()
    assert options is not None
    return options


def _may_be_split(row: Row) -> bool:
    return bool(re.search(r"(^|,)\d+,\d", ",".join(map(str, row.cells))))
