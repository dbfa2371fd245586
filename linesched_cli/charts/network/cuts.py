"""The cuts of the critical network. The report calls them slices, and gives them these letters."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from string import ascii_uppercase
from typing import NamedTuple

from linesched_cli.charts.layout.grid import Grid
from linesched_cli.charts.network.bands import Band, Cell, Geometry
from linesched_cli.charts.page import Key
from linesched_cli.charts.sheet import SMALL, Layer, Pen, Sheet, Text
from linesched_cli.charts.style import INK
from linesched_cli.charts.view import View
from linesched_cli.schedule.cuts import Cut, cuts
from linesched_cli.wording import listing, money

_LINE = Pen(Layer.GRID, "#F6D55C", 2.6)
_BADGE = Pen(Layer.BACKING, INK, 0.5, fill="#F6D55C")
_NOTE = Pen(Layer.TASK)
_RADIUS = 4.3


class Crossing(NamedTuple):
    cell: Cell
    wait: bool
    """The cut crosses a wait that follows the task, and not the task itself."""


class DrawnCut(NamedTuple):
    letter: str
    cut: Cut
    crossings: list[Crossing]
    whole: bool
    """Everything that it crosses is on the chart."""


def cuts_in_view(view: View, grid: Grid) -> list[DrawnCut]:
    found = []
    every = cuts(view.result) if "cuts" in view.layers else []
    for letter, cut in zip(ascii_uppercase, every, strict=False):
        crossed = {(str(part.task.id), False) for part in cut.tasks}
        crossed |= {(link.before, True) for link, _ in cut.waits}
        crossings = [Crossing(grid.cells[n], wait) for n, wait in crossed if n in grid.cells]
        if crossings:
            found.append(DrawnCut(letter, cut, sorted(crossings), len(crossings) == len(crossed)))
    return found


def cut_keys(view: View, drawn: Sequence[DrawnCut]) -> Iterator[Key]:
    letters: dict[str, list[str]] = {}
    for each in drawn:
        letters.setdefault(money(each.cut.saving, view.project.currency), []).append(each.letter)
    aside = "" if all(each.whole for each in drawn) else " (not all are shown)"
    words = f"Slice: a day gained on everything with the same letter{aside} saves"
    if len(letters) == 1:
        yield Key(f"{words} {next(iter(letters))}", _LINE)
    elif letters:
        yield Key(f"{words}:", _LINE)
        for saving, same in letters.items():
            yield Key(f"{saving} at {listing(same)}", _NOTE, "none")
    if dated := [each.letter for each in drawn if each.cut.dates]:
        yield Key(f"At {listing(dated)} a date must give way too: see the report", _NOTE, "none")


def draw_cuts(sheet: Sheet, band: Band, geometry: Geometry, drawn: Sequence[DrawnCut]) -> None:
    """A letter on each task that a cut crosses, and a line that joins them from row to row."""
    taken: dict[int, list[float]] = {}
    reach = min(geometry.gap[1] * 0.3, 7)
    for letter, _, crossings, _ in drawn:
        stops = []
        for (row, column), wait in crossings:
            cell = row, column - band.first
            if cell in band.nodes:
                box = geometry.box(cell)
                x = box.right + geometry.gap[0] / 2 if wait else box.middle[0] - 7
                places = (x + side * step * 2.2 * _RADIUS for step in count() for side in (1, -1))
                x = next(
                    at
                    for at in places
                    if 2 * _RADIUS < at < sheet.width - 2 * _RADIUS
                    and all(abs(at - other) >= 2 * _RADIUS for other in taken.get(row, []))
                )
                taken.setdefault(row, []).append(x)
                at = (x, box.top - _RADIUS - 0.8)
                sheet.symbol(_BADGE, "circle", at, _RADIUS)
                sheet.write(Text(letter, at, SMALL, bold=True))
                stops.append((at, (at[0], box.bottom + reach)))
        for (enters, leaves), (arrives, _) in pairwise(stops):
            level = arrives[1] <= leaves[1]
            sheet.draw(_LINE, [enters, arrives] if level else [enters, leaves, arrives])
        for enters, leaves in stops[-1:]:
            sheet.draw(_LINE, [enters, (leaves[0], leaves[1] - reach)])
