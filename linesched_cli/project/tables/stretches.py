"""Rows that name no block, only a stretch: which blocks they lie in, and how much of them."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

from linesched_cli.project.chainage import Notation, to_chainage
from linesched_cli.project.tables.sheet import Cell, Row, text_of
from linesched_cli.project.tables.table import Table
from linesched_cli.project.tree import child, id_of

_NEAR = 1e-3


class Stretch(NamedTuple):
    low: float
    high: float
    name: str
    ends: tuple[float | str, float | str]
    """As they are written."""


def listed_stretches(blocks: Any, notation: Notation) -> list[Stretch]:
    """The blocks of data that is not validated yet; none if a chainage cannot be read."""
    try:
        return sorted(
            _stretch(
                id_of(b) or "", to_chainage(child(b, "from")), to_chainage(child(b, "to")), notation
            )
            for b in (blocks if isinstance(blocks, list) else ())
        )
    except ValueError:
        return []


def _stretch(name: str, start: Any, end: Any, notation: Notation) -> Stretch:
    low, high = sorted(map(notation.value, (start, end)))
    return Stretch(low, high, name, (start, end))


def row_stretches(
    table: Table, read: Callable[[Cell], float | str], notation: Notation
) -> list[Stretch] | None:
    """One for each row, named by its chainage; None if one cannot be read."""
    try:
        return [
            _stretch(name_by_chainage(table, row), read(start), read(end), notation)
            for row in table.rows
            for start, end in [(row.cell(table.column("from")), row.cell(table.column("to")))]
        ]
    except ValueError:
        return None


def name_by_chainage(table: Table, row: Row) -> str:
    return _name(*(text_of(row.cell(table.column(role))) for role in ("from", "to")))


def _name(*ends: float | str) -> str:
    return "-".join(re.sub(r"(?<=\+)(\d+)[.,]0+$", r"\1", text_of(end)) for end in ends)


def overlap(stretches: list[Stretch]) -> bool:
    spans = sorted({(stretch.low, stretch.high) for stretch in stretches})
    return any(after[0] < before[1] - _NEAR for before, after in pairwise(spans))


def blocks_for_items(table: Table, stretches: list[Stretch], notation: Notation) -> list[Stretch]:
    """Where the items of different work types overlap, the blocks that end wherever one does.
    There are none if a work type overlaps itself, which is a slip or a station equation."""
    by_type: dict[str, list[Stretch]] = {}
    for row, stretch in zip(table.rows, stretches, strict=True):
        by_type.setdefault(table.name(row, "work_type"), []).append(stretch)
    is_rising = all(stretch.low == notation.value(stretch.ends[0]) for stretch in stretches)
    is_sound = is_rising and not notation.equations and not any(map(overlap, by_type.values()))
    if not is_sound or not overlap(stretches):
        return []
    written: dict[float, float | str] = {}
    for stretch in stretches:
        written.setdefault(stretch.low, stretch.ends[0])
        written.setdefault(stretch.high, stretch.ends[1])
    pieces = [
        Stretch(low, high, _name(written[low], written[high]), (written[low], written[high]))
        for low, high in pairwise(sorted(written))
    ]
    used = {piece.name for stretch in stretches for piece, _ in shares(stretch, pieces)}
    return [piece for piece in pieces if piece.name in used]


def shares(stretch: Stretch, blocks: list[Stretch]) -> list[tuple[Stretch, float]]:
    """The part of a stretch that lies in each block. These are in order, and do not overlap."""
    found = []
    for at in range(bisect_right(blocks, stretch.low, key=lambda block: block.high), len(blocks)):
        block = blocks[at]
        if block.low > stretch.high - _NEAR and stretch.high > stretch.low:
            break
        if stretch.high == stretch.low:
            return [(block, 1.0)] if block.low <= stretch.low else []
        if (length := min(block.high, stretch.high) - max(block.low, stretch.low)) > _NEAR:
            found.append((block, length / (stretch.high - stretch.low)))
    if not found and blocks and stretch.low == stretch.high == blocks[-1].high:
        return [(blocks[-1], 1.0)]
    return found
