"""What a report is made of. All text is plain: each renderer escapes it in its own way."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple


class Figure(NamedTuple):
    """A table cell that sorts by its value, not by its text."""

    text: str
    value: float


Cell = str | Figure


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else cell.text


@dataclass(frozen=True)
class Column:
    title: str
    numeric: bool = False
    detail: bool = False
    """Left out of the short report."""


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    title: str = ""
    total: Sequence[Cell] = ()
    tasks: Sequence[str] = ()
    """The task that each row is about, as `work type@block`, for the page to mark."""
    short: int | None = None
    """The short report cuts it to this many rows; 0 leaves it out, and None whole."""
    sortable: bool = True
    folded: bool = False
    """The page shows its title, and opens it on demand."""
    rows_left_out: int = 0

    def shortened(self, most: int) -> Table:
        """This table as the short report has it, with `most` rows at most if it may be cut."""
        table = self._with([index for index, each in enumerate(self.columns) if not each.detail])
        rows = table.rows
        if self.short is not None and len(rows) > min(self.short, most) + 1:
            rows = rows[: min(self.short, most)]
        return replace(table, rows=rows, rows_left_out=len(self.rows) - len(rows))

    def without_empty_columns(self) -> Table:
        places = range(len(self.columns))
        return self._with([i for i in places if any(text_of(row[i]) for row in self.rows)])

    def _with(self, kept: Sequence[int]) -> Table:
        return replace(
            self,
            columns=[self.columns[index] for index in kept],
            rows=[[row[index] for index in kept] for row in self.rows],
            total=[self.total[index] for index in kept] if self.total else (),
        )


@dataclass(frozen=True)
class Text:
    text: str
    aside: bool = False
    """Small print: how to read what is next to it."""
    detail: bool = False
    """Left out of the short report."""


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Curve:
    """A cumulative curve. Each point has its label, the period's amount and the sum so far."""

    title: str
    points: Sequence[tuple[str, Figure, Figure]]

    def sampled(self, most: int) -> Curve:
        """At most `most` of its points, evenly apart and ending with the last."""
        step = math.ceil(len(self.points) / most)
        title = self.title if step == 1 else f"{self.title}, one in every {step}"
        return Curve(title, self.points[::-step][::-1])

    def as_table(self, bars: bool = True) -> Table:
        """The figures; with `bars`, the curve in characters, where nothing can be drawn."""
        columns = [Column("Period"), Column("Cost", True), Column("So far", True)]
        rows: list[list[Cell]] = [list(point) for point in self.points]
        highest = max((so_far.value for _, _, so_far in self.points), default=0.0)
        if bars and highest > 0:
            columns.append(Column(""))
            for row, (_, _, so_far) in zip(rows, self.points, strict=True):
                row.append("█" * round(24 * so_far.value / highest))
        return Table(columns, rows, self.title, sortable=not bars)


Part = Text | Bullets | Table | Curve


@dataclass(frozen=True)
class Section:
    key: str
    """Its name after `--section`, and its anchor on the page."""
    title: str
    parts: Sequence[Part]


class Headline(NamedTuple):
    label: str
    value: str
    remark: str = ""


@dataclass(frozen=True)
class Document:
    title: str
    headlines: Sequence[Headline]
    answer: Sequence[str]
    """The few sentences that a reader who stops here should have."""
    sections: Sequence[Section]
