"""The two axes of the coordinate chart, whichever way round they are."""

from __future__ import annotations

from collections.abc import Iterable

from linesched_cli.charts.layout.rules import has_chainage
from linesched_cli.charts.layout.timeline import Tick, multiples, round_step
from linesched_cli.charts.rulers import LINE, Cell, Edge, Scale, Side, TimeAxis
from linesched_cli.charts.sheet import SMALL, Box, Point, Sheet, widest
from linesched_cli.charts.view import View
from linesched_cli.project.model import Block
from linesched_cli.wording import number

Strip = tuple[float, float] | None
"""The `across` of a lane's blocks; None on a linear site, which has one lane."""


class SiteAxis:
    """Chainage from `first` to `last` on the sheet, once for each strip of a planar site."""

    def __init__(self, view: View, first: float, last: float, upright: bool) -> None:
        self.view, self.upright = view, upright
        self.measured = has_chainage(view.project) or view.project.blocks[0].across is not None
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
            values = multiples(lane.low, lane.high, unit * round_step(least / unit))
            if len(self.lanes) > 1:  # A tick at a lane's end would crowd out the next lane's first.
                values = [value for value in values if value < lane.high - least / 2]
            ticks += [
                Tick(lane(value), notation.format(value).removesuffix(whole)) for value in values
            ]
        return ticks


class Frame:
    """The plot within `room`, with its rulers around it. Points are (site, time) on the sheet."""

    def __init__(self, view: View, room: Box) -> None:
        self.view = view
        self.across = view.options.time == "across"
        sides: dict[str, tuple[Side, Side, Side]] = {
            "down": ("top", "left", "right"),
            "up": ("bottom", "left", "right"),
            "across": ("left", "top", "bottom"),
        }
        self.site_side, self.dates_side, self.days_side = sides[view.options.time]
        dates, days = TimeAxis.depths(view, not self.across)
        room = room.inset(**{self.dates_side: dates, self.days_side: days})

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
        self.time.draw_days(Edge(sheet, self.plot, self.days_side))

    def point(self, site: float, time: float) -> Point:
        return (time, site) if self.across else (site, time)

    def box(self, span: tuple[float, float], first: float, last: float) -> Box:
        return Box.between(self.point(span[0], first), self.point(span[1], last))

    def segment(
        self, one: tuple[Block, float, float], other: tuple[Block, float, float]
    ) -> list[Point]:
        """The part in view of a line between two (block, chainage, place on the timeline)."""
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
