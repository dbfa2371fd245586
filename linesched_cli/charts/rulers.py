"""The scales along the edges of a chart."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from linesched_cli.charts import marks
from linesched_cli.charts.layout.timeline import Period, Tick
from linesched_cli.charts.sheet import SMALL, Align, Box, Layer, Pen, Point, Sheet, Text, widest
from linesched_cli.charts.style import INK, MUTED, RULE, SHADE
from linesched_cli.charts.view import View

Side = Literal["left", "top", "right", "bottom"]

LINE = 12.0
"""The depth of a tier whose text runs along the edge."""
_CELL = Pen(Layer.GRID, RULE, 0.6, fill=SHADE)
_TICK = Pen(Layer.GRID, MUTED, 0.5)


class Scale(NamedTuple):
    """Maps values from `low` to `high` onto the sheet from `first` to `last`."""

    low: float
    high: float
    first: float
    last: float

    def __call__(self, value: float) -> float:
        """Where a value lies; at the nearer end if it is out of range."""
        share = (value - self.low) / (self.high - self.low)
        return self.first + min(max(share, 0.0), 1.0) * (self.last - self.first)

    @property
    def length(self) -> float:
        return abs(self.last - self.first)


class Cell(NamedTuple):
    """A stretch of an edge, or a tick if it has no length, with its names, longest first."""

    start: float
    end: float
    names: Sequence[str]


class Edge:
    """One side of a plot. Each tier that is added lies outside the last."""

    def __init__(self, sheet: Sheet, plot: Box, side: Side) -> None:
        self.sheet, self.plot, self.side = sheet, plot, side
        self.upright = side in ("left", "right")
        self.depth = 0.0

    def cells(self, cells: Iterable[Cell], depth: float = LINE, bold: bool = False) -> None:
        """Boxes with names. In a tier deeper than a line, a name may run outwards."""
        free = self.plot.top if self.upright else self.plot.left
        end = self.plot.bottom if self.upright else self.plot.right
        cells = sorted(cells, key=lambda cell: cell.start + cell.end)
        crowded = len(cells) * SMALL > end - free  # The names would lie across the boxes' sides.
        for cell in cells:
            middle, length = (cell.start + cell.end) / 2, abs(cell.end - cell.start)
            box = Box.between(self._point(cell.start, 0), self._point(cell.end, depth))
            self.sheet.box(_CELL._replace(stroke=None) if crowded else _CELL, box)
            widths = [widest([name], SMALL, bold) + 2 for name in cell.names]
            outwards = depth > LINE and (self.upright or min(widths) > length)
            room = depth if outwards else length
            fitting = (name for name, w in zip(cell.names, widths, strict=True) if w <= room)
            name = next(fitting, cell.names[-1] if room > 20 else "")
            half = SMALL / 2 + 0.5 if outwards else min(widths[0], length) / 2 - 0.01
            if name and free <= middle - half and middle + half <= end:
                angle = 90 * (outwards != self.upright)
                self.sheet.write(Text(name, box.middle, SMALL, bold=bold, angle=angle), room - 1.9)
                free = middle + half + 2 * SMALL * crowded
        self.depth += depth

    def ticks(self, ticks: Iterable[Tick], depth: float = LINE, colour: str = INK) -> None:
        """Tick marks with level text; one that would touch the last goes without."""
        sides: dict[Side, Align] = {"left": "right", "right": "left"}
        free, end = 4.0, (self.sheet.height if self.upright else self.sheet.width) - 4
        for at, label in sorted(ticks):
            self.sheet.draw(_TICK, [self._point(at, 0), self._point(at, 2)])
            half = SMALL / 2 if self.upright else widest([label], SMALL) / 2
            if at - half >= free and at + half < end:
                point = self._point(at, 3.5 if self.upright else 7)
                self.sheet.write(Text(label, point, SMALL, sides.get(self.side, "center"), colour))
                free = at + half + (1 if self.upright else 3)
        self.depth += depth

    def title(self, words: str) -> None:
        along = self.plot.middle[self.upright]
        text = Text(words, self._point(along, 7), SMALL, colour=MUTED, angle=90 * self.upright)
        self.sheet.write(text, self.plot.height if self.upright else self.plot.width)
        self.depth += LINE

    def _point(self, along: float, out: float) -> Point:
        outwards = -1 if self.side in ("left", "top") else 1
        across = getattr(self.plot, self.side) + outwards * (self.depth + out)
        return (across, along) if self.upright else (along, across)


class TimeAxis:
    """The view's days, laid from `first` to `last` on the sheet."""

    def __init__(self, view: View, first: float, last: float, upright: bool) -> None:
        self.view, self.timeline, self.upright = view, view.timeline, upright
        low, high = self.timeline.start(view.first), self.timeline.finish(view.last)
        self.scale = Scale(low, max(high, low + 1e-9), first, last)

    def start(self, day: float) -> float:
        return self.scale(self.timeline.start(day))

    def finish(self, day: float) -> float:
        return self.scale(self.timeline.finish(day))

    def point(self, across: float, time: float) -> Point:
        """From a place on the other axis and a place on this one."""
        return (across, time) if self.upright else (time, across)

    def box(self, span: tuple[float, float], first: float, last: float) -> Box:
        return Box.between(self.point(span[0], first), self.point(span[1], last))

    def days_in(self, points: float) -> float:
        """The days that take up so much of the sheet."""
        return points * (self.scale.high - self.scale.low) / self.scale.length

    @staticmethod
    def depths(view: View, upright: bool) -> tuple[float, float]:
        """The room that `draw_dates` and `draw_days` take."""
        days = LINE + (widest([f"{view.last:,.0f}.0"], SMALL) + 2 if upright else LINE)
        dates = LINE + (22 + 15 if upright else 2 * LINE)
        return dates if view.project.calendar else days, days

    def draw_dates(self, edge: Edge) -> None:
        """Days of the month, months and years; working days if there is no calendar."""
        if not self.view.project.calendar:
            self.draw_days(edge)
            return
        if dates := self._date_ticks():
            edge.ticks(dates, 15 if self.upright else LINE, MUTED)
        if months := self._months():
            edge.cells(months, 22 if self.upright else LINE)
        edge.cells(self._cells(self.timeline.years(self.view.first, self.view.last)), bold=True)

    def draw_days(self, edge: Edge) -> None:
        edge.ticks(self._day_ticks(), self.depths(self.view, self.upright)[1] - LINE)
        edge.title("Working day")

    def draw_grid(self, sheet: Sheet, span: tuple[float, float]) -> None:
        """The past, the shutdowns, the grid and a border, over this stretch of the other axis."""

        def band(first: float, last: float) -> Box:
            return self.box(span, first, last)

        if progress := self.view.project.progress:
            sheet.box(marks.PAST, band(self.scale.first, self.finish(progress.day)))
        for shutdown in self.timeline.shutdowns:
            sheet.box(marks.SHUTDOWN, band(self.finish(shutdown.day), self.start(shutdown.day)))
        for pen, places in zip((marks.GRID_LINE, marks.MAIN_GRID_LINE), self._grid(), strict=True):
            for at in places:
                sheet.draw(pen, band(at, at).corners[::2])
        sheet.box(marks.BORDER, band(self.scale.first, self.scale.last))

    def _grid(self) -> tuple[list[float], list[float]]:
        """Where the fine and the strong lines across the chart go."""
        if not self.view.project.calendar:
            return [tick.at for tick in self._day_ticks()], []
        years = self._cells(self.timeline.years(self.view.first, self.view.last))
        dates, months = self._date_ticks(), self._months()
        if dates:
            return [tick.at for tick in dates], [month.start for month in months]
        return [month.start for month in months], [year.start for year in years]

    def _day_ticks(self) -> list[Tick]:
        most = self.scale.length / (22 if self.upright else 38)
        return self._placed(self.timeline.day_ticks(self.view.first, self.view.last, most))

    def _date_ticks(self) -> list[Tick]:
        worked = (self.view.last - self.view.first) / (self.scale.high - self.scale.low)
        most = worked * self.scale.length / (8.5 if self.upright else 12.5)
        return self._placed(self.timeline.date_ticks(self.view.first, self.view.last, most))

    def _months(self) -> list[Cell]:
        months = self.timeline.months(self.view.first, self.view.last)
        cells = self._cells(month._replace(names=month.names[1:]) for month in months)
        return cells if self.scale.length > 5 * len(cells) else []

    def _placed(self, ticks: Iterable[Tick]) -> list[Tick]:
        return [Tick(self.scale(tick.at), tick.label) for tick in ticks]

    def _cells(self, periods: Iterable[Period]) -> list[Cell]:
        return [Cell(self.scale(start), self.scale(end), names) for start, end, names in periods]
