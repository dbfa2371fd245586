"""The rows of a table that say that they are no data: units, totals, headers and remarks."""

from __future__ import annotations

import re
from dataclasses import dataclass

from linesched_cli.project.tables.cells import is_blank, is_figure
from linesched_cli.project.tables.headers import Names
from linesched_cli.project.tables.sheet import Cell, Row, text_of
from linesched_cli.project.tables.words import TOTAL, words
from linesched_cli.project.units import unit_of

_UNIT_WORDS = ("unit", "units", "einheit", "unite", "unidad", "単位", "单位")


@dataclass(frozen=True)
class Extras:
    headers: list[Row]
    """The rows down to the header, which a printed table repeats on each page."""
    naming_columns: list[int | None]
    """Those that say which block or task a row is about."""
    known: list[Names]
    """A row that has one of these ids is data, whatever it looks like."""

    def holds_units(self, row: Row) -> bool:
        """Whether this is a second row of the header: it names nothing, and has no figure."""
        labels = map(text_of, self._labels(row))
        is_unnamed = all(is_blank(x) or x[0] in "([" or words(x) in _UNIT_WORDS for x in labels)
        is_heading = len(row.filled()) == 1 and not unit_of(text_of(row.filled()[0]))
        figures = [cell for cell in row.filled() if is_figure(cell) and not _is_scale(cell)]
        return is_unnamed and not figures and not (is_heading and row.cells[0] != "")

    def sort_out(self, rows: list[Row]) -> tuple[list[Row], list[Row]]:
        """The rows of data, and the others."""
        end = len(rows)
        while end and len(self.headers[-1].filled()) > 1 and self._is_footnote(rows[end - 1]):
            end -= 1
        repeats = [row.cells for row in self.headers if len(row.filled()) > 1]
        repeats.append(self.headers[-1].cells)
        data: list[Row] = []
        others: list[Row] = []
        for row in rows[:end]:
            is_comment = str(row.cells[0]).startswith("# ") and not self._is_known(row.cells[0])
            is_extra = is_comment or row.cells in repeats or self._is_total(row)
            (others if is_extra else data).append(row)
        return data, others + rows[end:]

    def _labels(self, row: Row) -> list[Cell]:
        return [cell for column in self.naming_columns if (cell := row.cell(column)) != ""]

    def _is_known(self, cell: Cell) -> bool:
        return any(names.find(text_of(cell)) for names in self.known)

    def _is_total(self, row: Row) -> bool:
        labels = self._labels(row) or row.filled()[:1]
        return any(TOTAL.fullmatch(words(text_of(c))) and not self._is_known(c) for c in labels)

    def _is_footnote(self, row: Row) -> bool:
        lone, *others = row.filled()
        return not (others or is_figure(lone) or self._is_known(lone) or "@" in str(lone))


def scale_in(remarks: list[Row]) -> str:
    """The `thousands` of `All quantities in thousands`."""
    texts = (text_of(row.filled()[0])[:200] for row in remarks if len(row.filled()) == 1)
    for text in texts:
        for opening in re.finditer(r"(?i)\b[ie]n |[(（:：]", text):
            said = text[opening.end() :].strip(" .)）")
            if (unit := unit_of(said)) and unit.scale > 1:
                return said
    return ""


def _is_scale(cell: Cell) -> bool:
    """`1000 m3` in a row of units, and not `250 m` in a row of data."""
    unit = unit_of(cell) if isinstance(cell, str) else None
    return bool(unit and unit.kind)
