"""The two axes of the coordinate chart, whichever way round they are."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise

from linesched_cli.charts.layout.rules import has_chainage
from linesched_cli.charts.layout.timeline import Tick, round_step
from linesched_cli.charts.rulers import LINE, Cell, Edge, Scale, Side, TimeAxis
from linesched_cli.charts.sheet import SMALL, Box, Point, Sheet, widest
from linesched_cli.charts.view import View, concerns
from linesched_cli.project.model import Block
from linesched_cli.wording import number

Strip = tuple[float, float] | None
"""The `across` of a lane's blocks; None on a linear site, which has one lane."""
Place = tuple[Block, float, float]
"""A block, a chainage and a place on the timeline."""
Corners = Sequence[tuple[float, float]]
"""A line through chainages and days."""


class SiteAxis:
    """Chainage from `first` to `last` on the sheet, once for each strip of a planar site."""

    def __init__(self, view: View, first: float, last: float, upright: bool) -> None:
        self.view, self.upright = view, upright
        self.measured = has_chainage(view.project) or view.selection.planar
        self.lanes: dict[Strip, Scale] = {}
        extents = self._extents()
        length = abs(last - first)
        gap = min(10.0, 0.1 * length / len(extents))
        total = sum(high - low for low, high in extents.values())
        per_length = (length - gap * (len(extents) - 1)) / total
        sign = 1 if last > first else -1
        for strip, (low, high) in extents.items():
            self.lanes[strip] = Scale(low, high, first, first + sign * per_length * (high - low))
            first = self.lanes[strip].last + sign * gap

    def spans(self, blocks: Iterable[str] | None = None) -> list[tuple[float, float]]:
        """The stretches of the axis that these blocks cover, with those that touch joined."""
        if blocks is None:
            return [(lane.first, lane.last) for lane in self.lanes.values()]
        joined: list[tuple[float, float]] = []
        shown = (self.view.blocks[block] for block in blocks if block in self.view.blocks)
        for low, high in sorted(map(self.span, shown)):
            if joined and low <= joined[-1][1] + 1e-6:
                low = joined.pop()[0]
            joined.append((low, high))
        return joined

    def span(self, block: Block) -> tuple[float, float]:
        ends = [self.lanes[block.across](chainage) for chainage in (block.start, block.end)]
        return min(ends), max(ends)

    def stretch(self, chainages: tuple[float, float], least: float) -> list[tuple[float, float]]:
        """What a stretch of chainage covers in each lane, made at least `least` long."""
        spans = []
        for lane in self.lanes.values():
            if concerns(chainages, lane.low, lane.high):
                low, high = sorted([lane(chainage) for chainage in chainages])
                ends = sorted((lane.first, lane.last))
                if high - low < least:
                    low = max(min((low + high - least) / 2, ends[1] - least), ends[0])
                spans.append((low, max(high, low + least)))
        return spans

    def depth(self) -> float:
        """The room that `draw` takes."""
        tiers = 1 + bool(self.view.project.zones) + (None not in self.lanes)
        return self._block_depth() + self._tick_depth() * self.measured + LINE * tiers

    def draw(self, edge: Edge) -> None:
        """The site strip: blocks, zones, chainage, and the strips of a planar site."""
        project = self.view.project
        blocks = (Cell(*self.span(block), [block.id]) for block in self.view.blocks.values())
        edge.cells(blocks, self._block_depth())
        if project.zones:
            zones = [Cell(*s, [zone.id]) for zone in project.zones for s in self.spans(zone.blocks)]
            edge.cells(zones, bold=True)
        if not self.measured:
            edge.title("Block")
            return
        edge.ticks(self._ticks(), self._tick_depth())
        if None not in self.lanes:
            edge.cells(
                Cell(lane.first, lane.last, [f"Across {extent}", extent, number(strip[0], 6)])
                for strip, lane in self.lanes.items()
                if strip
                for extent in [" to ".join(number(side, 6) for side in strip)]
            )
        edge.title(f"Chainage ({project.length_unit})" if project.length_unit else "Chainage")

    def _extents(self) -> dict[Strip, tuple[float, float]]:
        selection = self.view.selection
        extents: dict[Strip, tuple[float, float]] = {}
        for block in sorted(selection.blocks, key=lambda block: block.across or ()):
            low, high = extents.get(block.across, (block.start, block.end))
            extents[block.across] = (
                max(min(low, block.start), selection.low),
                min(max(high, block.end), selection.high),
            )
        return extents

    def _block_depth(self) -> float:
        """A line if all the names fit along their blocks, else enough to turn those that do not."""
        blocks = self.view.blocks.values()
        spans = zip(blocks, map(self.span, blocks), strict=True)
        cramped = [b.id for b, (low, high) in spans if widest([b.id], SMALL) + 2 > high - low]
        turned = list(self.view.blocks) if self.upright else cramped
        return min(max(widest(turned, SMALL) + 5, LINE + 1), 80) if turned else LINE

    def _tick_depth(self) -> float:
        return widest((tick.label for tick in self._ticks()), SMALL) + 7 if self.upright else LINE

    def _ticks(self) -> list[Tick]:
        notation, ticks = self.view.project.notation, []
        whole = "+0" if notation.prefix else ""  # A whole station is written No.12.
        for lane in self.lanes.values():
            label = widest(map(notation.format, (round(lane.low), round(lane.high))), SMALL)
            least = (24 if self.upright else label + 22) / lane.length * (lane.high - lane.low)
            # Whole stations, once ticks are a station or more apart.
            unit = notation.station if notation.station and least > notation.station / 2 else 1
            found = notation.ticks(lane.low, lane.high, unit * round_step(least / unit))
            if len(self.lanes) > 1:  # A tick at a lane's end would crowd out the next lane's first.
                found = [tick for tick in found if tick[0] < lane.high - least / 2]
            ticks += [Tick(lane(position), label.removesuffix(whole)) for position, label in found]
        return ticks


class Frame:
    """The plot within `room`, with its rulers around it. Points are (site, time) on the sheet."""

    def __init__(self, view: View, room: Box, margin: float = 0.0) -> None:
        """`margin` is left free between the plot and the ruler of working days."""
        self.view, self.margin = view, margin
        self.across = view.options.time == "across"
        sides: dict[str, tuple[Side, Side, Side]] = {
            "down": ("top", "left", "right"),
            "up": ("bottom", "left", "right"),
            "across": ("left", "top", "bottom"),
        }
        self.site_side, self.dates_side, self.days_side = sides[view.options.time]
        dates, days = TimeAxis.depths(view, not self.across)
        room = room.inset(**{self.dates_side: dates, self.days_side: days + margin})

        ends = [room.bottom, room.top] if self.across else [room.left, room.right]
        first, last = reversed(ends) if view.options.reverse_chainage else ends
        self.site = SiteAxis(view, first, last, self.across)
        self.plot = plot = room.inset(**{self.site_side: self.site.depth()})
        first, last = {
            "down": (plot.top, plot.bottom),
            "up": (plot.bottom, plot.top),
            "across": (plot.left, plot.right),
        }[view.options.time]
        self.time = TimeAxis(view, first, last, not self.across)

    def draw_rulers(self, sheet: Sheet) -> None:
        self.site.draw(Edge(sheet, self.plot, self.site_side))
        self.time.draw_dates(Edge(sheet, self.plot, self.dates_side))
        beyond = self.plot.inset(**{self.days_side: -self.margin})
        self.time.draw_days(Edge(sheet, beyond, self.days_side))

    def point(self, site: float, time: float) -> Point:
        return self.time.point(site, time)

    def box(self, span: tuple[float, float], first: float, last: float) -> Box:
        return self.time.box(span, first, last)

    def line(self, block: Block, corners: Corners) -> list[Point]:
        """The part in view of a line in a block."""
        places = [(block, *corner) for corner in self.view.timeline.line(corners)]
        points = [point for ends in pairwise(places) for point in self.segment(*ends)]
        return points[:1] + [point for last, point in pairwise(points) if point != last]

    def area(self, block: Block, early: Corners, late: Corners) -> list[Point]:
        """The part in view of what lies between two lines across a block."""
        timeline, lane, time = self.view.timeline, self.site.lanes[block.across], self.time.scale
        corners = [*timeline.line(early), *reversed(timeline.line(late))]
        for axis, scale in enumerate((lane, time)):
            corners = _clipped(_clipped(corners, axis, scale.low, 1), axis, scale.high, -1)
        return [self.point(lane(chainage), time(place)) for chainage, place in corners]

    def segment(self, one: Place, other: Place) -> list[Point]:
        """The part in view of a straight line."""
        (from_block, x0, t0), (to_block, x1, t1) = one, other
        lanes, time = self.site.lanes, self.time.scale
        if from_block.across not in lanes or to_block.across not in lanes:
            return []
        selection, enter, leave = self.view.selection, 0.0, 1.0
        for a, b, low, high in (
            (x0, x1, selection.low, selection.high),
            (t0, t1, time.low, time.high),
        ):
            if a != b:
                near, far = sorted(((low - a) / (b - a), (high - a) / (b - a)))
                enter, leave = max(enter, near), min(leave, far)
            elif not low <= a <= high:
                return []
        if enter >= leave:
            return []
        return [
            self.point(lanes[block.across](x0 + share * (x1 - x0)), time(t0 + share * (t1 - t0)))
            for block, share in ((from_block, enter), (to_block, leave))
        ]


def _clipped(corners: Sequence[Point], axis: int, limit: float, side: int) -> list[Point]:
    """The part of a polygon on one side of a limit: above it for a `side` of 1."""
    kept = []
    for one, other in pairwise([*corners, *corners[:1]]):
        a, b = side * (one[axis] - limit), side * (other[axis] - limit)
        if a >= 0:
            kept.append(one)
        if a * b < 0:
            share = a / (a - b)
            kept.append(
                (one[0] + share * (other[0] - one[0]), one[1] + share * (other[1] - one[1]))
            )
    return kept
