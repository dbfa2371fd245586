"""Rows of cells, whichever kind of file they came from."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple


class NoValue:
    """A formula whose result was not stored with it."""

    def __str__(self) -> str:
        return "="


class Share(str):
    """A workbook's number that shows as `40.5%`. Its decimal sign is a point in every language."""


Cell = str | float | date | NoValue
"""An empty cell is empty text."""


Hidden = Literal["hidden", "struck through", "filtered out", "folded away"]


class Unsettled(ValueError):
    """A cell that can be read in two ways, and the key of the table that would settle it."""

    def __init__(self, cause: str, key: str, *choices: str) -> None:
        super().__init__(f"{cause}; give the table {' or '.join(f'`{key}: {c}`' for c in choices)}")
        self.key = key


class Row(NamedTuple):
    number: int
    cells: list[Cell]
    hidden: Hidden | None = None
    merged: Mapping[int, Cell] = {}
    """By column, what a cell shows that is merged with the one above it."""

    def cell(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def put(self, column: int, cell: Cell) -> None:
        self.cells.extend([""] * (column + 1 - len(self.cells)))
        self.cells[column] = cell

    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]


@dataclass(frozen=True)
class Sheet:
    """A sheet of a workbook, or a CSV file cut at one of the possible delimiters."""

    label: str
    """How messages name it."""
    rows: Callable[[], Iterator[Row]]
    """The rows that are not empty, read afresh on each call."""
    name: str | None = None
    delimiter: str | None = None
    hidden: bool = False


def text_of(cell: Cell) -> str:
    """A cell as a name: the number 3 is `3`, not `3.0`."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def cleaned(text: str) -> str:
    """Without the spaces, seen or unseen, that pasting leaves around a cell."""
    return text.strip().strip("\u200b\ufeff\u200e\u200f").strip()
