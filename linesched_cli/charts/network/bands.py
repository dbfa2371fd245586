"""Cutting a long network into bands that fit across a page, and routing its arrows."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from linesched_cli.charts.layout.grid import Grid
from linesched_cli.charts.sheet import Box, Point
from linesched_cli.schedule.result import TaskLink

Cell = tuple[int, int]
"""A row of the grid, and a column counted from the band's first."""


@dataclass
class Band:
    """Some columns of the grid. A task in another band that is linked to one here stands in as
    a connector, in column -1 or column `columns`."""

    first: int
    columns: int
    nodes: dict[Cell, str] = field(default_factory=dict)
    connectors: dict[Cell, list[str]] = field(default_factory=dict)
    arrows: list[tuple[Cell, Cell, TaskLink]] = field(default_factory=list)
    """Each from the earlier cell to the later, whichever way its link points."""

    @property
    def rows(self) -> list[int]:
        return sorted({row for row, _ in (*self.nodes, *self.connectors)})

    def cell_of(self, name: str, grid: Grid) -> Cell:
        row, column = grid.cells[name]
        cell = row, min(max(column - self.first, -1), self.columns)
        if cell not in self.nodes and name not in self.connectors.setdefault(cell, []):
            self.connectors[cell].append(name)
        return cell


def into_bands(grid: Grid, most: int) -> list[Band]:
    """As few bands of at most `most` columns as will do, all about as long."""
    size = math.ceil(grid.columns / math.ceil(grid.columns / most))
    bands = [Band(first, size) for first in range(0, grid.columns, size)]
    for name, (row, column) in grid.cells.items():
        bands[column // size].nodes[row, column % size] = name
    arrows = [(link.before, link.after, link) for link in grid.links]
    for one, other, link in arrows + [(link.after, link.before, link) for link in grid.returns]:
        for index in sorted({grid.cells[name][1] // size for name in (one, other)}):
            band = bands[index]
            band.arrows.append((band.cell_of(one, grid), band.cell_of(other, grid), link))
    return [band for band in bands if band.nodes]


class Geometry(NamedTuple):
    """Where a band's cells lie on the sheet."""

    left: float
    tops: dict[int, float]
    """Of each row's nodes."""
    node: Point
    gap: Point
    connector: float
    columns: int

    def box(self, cell: Cell) -> Box:
        row, column = cell
        (width, height), top = self.node, self.tops[row]
        left = self.left + column * (width + self.gap[0])
        if column < 0:
            return Box(left + width - self.connector, top, left + width, top + height)
        return Box(
            left, top, left + (width if column < self.columns else self.connector), top + height
        )


def routes(band: Band, geometry: Geometry) -> Iterator[tuple[list[Point], TaskLink]]:
    """Each arrow's corners. One that cannot go straight keeps to the gaps between the nodes."""
    place = {row: index for index, row in enumerate(band.rows)}
    bent = []
    for source, target, link in band.arrows:
        start, end = geometry.box(source), geometry.box(target)
        between = ((source[0], column) for column in range(source[1] + 1, target[1]))
        if source[1] == target[1]:
            yield [(start.middle[0], start.bottom), (end.middle[0], end.top)], link
        elif source[0] == target[0] and not any(cell in band.nodes for cell in between):
            yield [(start.right, start.middle[1]), (end.left, end.middle[1])], link
        else:
            bent.append((source, target, link))

    # An arrow runs along the gap below its row, or above it if it climbs, then along the gap
    # before its target's column.
    level = _tracks((place[s[0]] + (t[0] >= s[0]), s[1], t[1] - 0.5) for s, t, _ in bent)
    spans = (sorted((place[s[0]], place[t[0]])) for s, t, _ in bent)
    upright = _tracks((t[1], low, high) for (_, t, _), (low, high) in zip(bent, spans, strict=True))
    (gap_x, gap_y), height = geometry.gap, geometry.node[1]
    for (source, target, link), along, down in zip(bent, level, upright, strict=True):
        start, end = geometry.box(source), geometry.box(target)
        falls = target[0] >= source[0]
        y = start.bottom + along * gap_y if falls else start.top - (1 - along) * gap_y
        leaves = (start.right - 6, start.bottom) if falls else (start.right - 11, start.top)
        if abs(place[target[0]] - place[source[0]]) <= 1:
            # From above and from below in one line, two arrows would look like one with two heads.
            from_above = target[0] > source[0]
            x = end.left + (6 if from_above else 11)
            lands = [(x, end.top if from_above else end.bottom)]
        else:
            x = end.left - 4 - down * (gap_x - 5)
            landing = end.middle[1] + height * (-0.28 if falls else 0.28)
            lands = [(x, landing), (end.left, landing)]
        yield [leaves, (leaves[0], y), (x, y), *lands], link


def _tracks(runs: Iterable[tuple[float, float, float]]) -> list[float]:
    """For runs of (gap, from, to), how far across its gap each goes, so that none share a line."""
    numbered = sorted((run, index) for index, run in enumerate(runs))
    ends: dict[float, list[float]] = {}
    chosen = {}
    for (gap, first, last), index in numbered:
        tracks = ends.setdefault(gap, [])
        track = next((k for k, end in enumerate(tracks) if end < first), len(tracks))
        tracks[track : track + 1] = [last]
        chosen[index] = gap, track
    return [
        0.1 + 0.8 * (track + 1) / (len(ends[gap]) + 1) for _, (gap, track) in sorted(chosen.items())
    ]
