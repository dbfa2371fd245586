"""Columns whose headers are not known, but whose cells show what they are."""

from __future__ import annotations

from itertools import islice, pairwise

from linesched_cli.project.faults import shown
from linesched_cli.project.tables.cells import is_blank, is_figure, is_number
from linesched_cli.project.tables.columns import why_no_quantity
from linesched_cli.project.tables.headers import Meaning, Names
from linesched_cli.project.tables.places import stretch_in
from linesched_cli.project.tables.sheet import Cell, text_of
from linesched_cli.project.tables.table import Table
from linesched_cli.project.tables.words import VALUES

PLACES = ("block", "task", "from", "to", "chainage")
_ROWS_LOOKED_AT = 200


class Roles:
    """Settles what the columns of a table of quantities are, before its rows are read."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.guessed: dict[str, str] = {}
        """By header."""
        below = (row for row in table.found.sheet.rows() if row.number > table.found.header.number)
        self._rows = list(islice(below, _ROWS_LOOKED_AT))

    def for_a_project(self, blocks: Names, work_types: Names) -> None:
        table = self.table
        if not table.has("from", "to", "chainage"):
            self._find_ends()
        if not table.has("block", "task"):
            self._find_by_names("block", blocks)
        if not table.has("work_type", "task") and not self._by_columns():
            self._find_by_names("work_type", work_types)
        self._settle_work_type()
        self._find_block()

    def for_a_starter(self) -> None:
        """Bolder guesses, which the user sees written into the new project."""
        table = self.table
        if not table.has("from", "to", "chainage"):
            self._find_ends()
        if not table.has("from", "to", "chainage"):
            self._find_stretches(
                [column for column in [table.column("block")] if column is not None]
            )
        has_place = table.has(*PLACES)
        if has_place and table.has("work_type") and not table.has(*VALUES):
            self._take(table.columns[Meaning("work_type")], "ignore")
        is_by_task = table.has("quantity") or (table.has("unit") and not has_place)
        if is_by_task and not table.has("work_type", "task", "description"):
            texts = self._texts()
            if texts and (table.has("unit") or has_place or texts[1:]):
                self._take(texts[-1], "work_type")
        self._settle_work_type()
        self._find_block()
        if not table.has(*PLACES, "work_type"):
            described = table.column("description")
            if first := [described] if described is not None else self._free()[:-1][:1]:
                self._take(first[0], "block")
        length = table.column("length")
        if length is not None and table.has("block") and not table.has("from", "chainage"):
            named = [row for row in self._rows if table.text(row, "block") and row.filled()[1:]]
            if named and all(is_number(row.cell(length)) for row in named[:-1] or named):
                self._take(length, "block_length")

    def _take(self, column: int, role: str) -> None:
        table, header = self.table, self.table.headers[column]
        table.rename(column, role)
        self.guessed[header] = role
        if role == "ignore":
            table.note(f"the column {shown(header)} is left out: it holds text")
        else:
            table.note(f"the column {shown(header)} is taken as `{role}`")

    def _free(self) -> list[int]:
        table = self.table
        return [c for c, header in enumerate(table.headers) if header and not table.meaning(header)]

    def _filled(self, column: int) -> list[Cell]:
        return [cell for row in self._rows if not is_blank(cell := row.cell(column))]

    def _texts(self) -> list[int]:
        filled = {column: self._filled(column) for column in self._free()}
        return [c for c, cells in filled.items() if 2 * sum(map(is_figure, cells)) < len(cells)]

    def _by_columns(self) -> bool:
        return any(meaning.work_type for meaning in self.table.columns)

    def _find_ends(self) -> None:
        """Two columns side by side, of which the second goes on in the first one's next row."""
        for start, end in pairwise(self._free()):
            cells = ((row.cell(start), row.cell(end)) for row in self._rows)
            spans = list(dict.fromkeys(pair for pair in cells if all(map(is_figure, pair))))
            joints = [one[1] == other[0] != other[1] for one, other in pairwise(spans)]
            is_in_stations = spans and all("+" in text_of(cell) for span in spans for cell in span)
            if end == start + 1 and (is_in_stations or 2 * sum(joints) > len(joints)):
                self._take(start, "from")
                self._take(end, "to")
                return
        self._find_stretches(self._texts())

    def _find_stretches(self, columns: list[int]) -> None:
        for column in columns:
            cells = self._filled(column)
            spans = [span for cell in cells if (span := stretch_in(cell))]
            # `0-250` and `250-550` adjoin, as the names `1-1` and `1-2` do not.
            adjoin = any(one[1] == other[0] for one, other in pairwise(spans))
            if len(cells) < 2 * len(spans) and (adjoin or "+" in spans[0][0]):
                self._take(column, "chainage")
                return

    def _find_by_names(self, role: str, names: Names) -> None:
        for column in self._texts():
            cells = self._filled(column)
            if 2 * sum(bool(names.find(text_of(cell))) for cell in cells) > len(cells):
                self._take(column, role)
                return

    def _settle_work_type(self) -> None:
        """`Type` and `Description` name a row's work only where the row has one quantity."""
        table = self.table
        if table.has("work_type") and self._by_columns() and not table.has(*VALUES):
            self._take(table.columns[Meaning("work_type")], "ignore")
        is_by_task = table.has(*VALUES) or (table.has("unit") and not table.has(*PLACES))
        is_named = table.has("work_type", "task") or self._by_columns()
        if is_by_task and table.has("description") and not is_named:
            table.columns[Meaning("work_type")] = table.columns.pop(Meaning("description"))

    def _find_block(self) -> None:
        """Without a place, the first column of text; beside a chainage, one that leads the table
        and has a name for each stretch."""
        table, start = self.table, self.table.column("from")
        is_across = table.has("work_type") and not table.has("quantity")
        texts = [c for c in self._texts() if not why_no_quantity(table.headers[c])]
        if table.has("block", "task", "chainage") or is_across or not texts:
            return
        if start is not None:
            pairs = {
                (r.cell(texts[0]), r.cell(start)) for r in self._rows if is_figure(r.cell(start))
            }
            names, starts = (set(side) - {""} for side in zip(*pairs or [("", "")], strict=True))
            if texts[0] > start or not len(pairs) == len(names) == len(starts):
                return
        self._take(texts[0], "block")
