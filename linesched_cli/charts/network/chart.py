"""The network chart, put together: bands of the grid, page by page."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace

from linesched_cli.charts.layout.grid import Grid, chain_grid, network_grid
from linesched_cli.charts.network.bands import Band, Geometry, into_bands
from linesched_cli.charts.network.cuts import cut_keys, cuts_in_view, draw_cuts
from linesched_cli.charts.network.nodes import Nodes, node_keys
from linesched_cli.charts.page import Page
from linesched_cli.charts.sheet import (
    NORMAL,
    SMALL,
    Box,
    Layer,
    Pen,
    Sheet,
    Text,
    two_lines,
    widest,
)
from linesched_cli.charts.style import ACTIVITY, MUTED, SHADE
from linesched_cli.charts.view import View

MOST_NODES = 1000
"""The whole of a larger network is more pages than anyone reads."""

_GAP_X, _GAP_Y = 15.0, 14.0
_CONNECTOR = 26.0
_CAPTION = 16.0
_NAME_LINE = 10.0


def network_chart(view: View) -> list[Sheet]:
    """The tasks as nodes, in a row for each work type and crew, with arrows running one way."""
    title, shown = "Network chart", {str(work.id) for work in view.work}
    if len(shown) > MOST_NODES and not view.part_shown():
        view.notes.append(
            f"the network has {len(shown):,} tasks, so only a critical path is drawn; "
            "choose another part with --zone, --chainage, --from and --to, or --critical"
        )
        grid = chain_grid(view.result)
        title += f" · a critical path: {len(grid.cells):,} of {len(shown):,} tasks"
        layout = _Layout(view, title, grid)
    else:
        layout = _Layout(view, title, network_grid(view.result, shown))
        if layout.shrink < 1:
            layout = _Layout(view, title, network_grid(view.result, shown, by_crew=False))
    if layout.shrink < 1:
        layout = _Layout(view, title, layout.grid, layout.shrink)
    return [layout.draw(number) for number in range(len(layout.pages))]


class _Layout:
    def __init__(self, view: View, title: str, grid: Grid, shrink: float = 1.0) -> None:
        firm = [link for link in grid.links if link.driving or link.rule == "crew"]
        if not view.layers.shows("slack-links", len(firm) < len(grid.links)):
            grid = replace(grid, links=firm)
        self.view, self.grid, self.nodes = view, grid, Nodes(view, grid)
        self.connector = min(max(self.nodes.connector_width, _CONNECTOR), 2 * _CONNECTOR)
        self.cuts = cuts_in_view(view, grid)
        self.names = self._row_names()
        names = widest((name for name, _ in self.names), NORMAL, True)
        self.margin = min(max(names, widest((crew for _, crew in self.names), SMALL)), 110) + 14
        pitch = self.nodes.width + _GAP_X
        wide = max(self.margin + grid.columns * pitch + 50, 1.45 * (len(grid.rows) * 50 + 150), 720)
        keys = [[*node_keys(view, grid), *cut_keys(view, self.cuts)]]
        self.page = Page(view, title, keys, min(wide, 2400), shrink)

        body = self.page.body
        self.room = body.inset(left=self.margin)
        if grid.columns * pitch - _GAP_X > self.room.width:
            self.room = self.room.inset(left=self.connector + _GAP_X, right=self.connector + _GAP_X)
        self.bands = into_bands(grid, max(math.floor((self.room.width + _GAP_X) / pitch), 1))
        self.shrink = body.height / max(self._height(band, _GAP_Y) for band in self.bands)
        """Below 1 if a band is too tall for the page."""
        self.pages: list[list[Band]] = []
        free = 0.0
        for band in self.bands:
            if self._height(band, _GAP_Y) > free:
                self.pages.append([])
                free = body.height
            self.pages[-1].append(band)
            free -= self._height(band, _GAP_Y)

    def draw(self, number: int) -> Sheet:
        sheet, bands = self.page.sheet(number + 1, len(self.pages)), self.pages[number]
        spare = self.room.height - sum(self._height(band, _GAP_Y) for band in bands)
        gap_y = min(_GAP_Y + spare / sum(len(band.rows) for band in bands), 3 * self.nodes.height)
        columns, width = bands[0].columns, self.nodes.width
        connected = len(self.bands) > 1  # Then there is a gap at either end too.
        spare = self.room.width - columns * width - (columns - 1) * _GAP_X
        gap_x = min(_GAP_X + spare / max(columns + (1 if connected else -1), 1), 3 * width)
        left = self.room.left + (gap_x - _GAP_X) * connected
        top = self.room.top
        for band in bands:
            first = top + _CAPTION + gap_y / 2
            tops = {
                row: first + index * (self.nodes.height + gap_y)
                for index, row in enumerate(band.rows)
            }
            geometry = Geometry(
                left, tops, (width, self.nodes.height), (gap_x, gap_y), self.connector, columns
            )
            self._draw_caption(sheet, band, top)
            self._draw_rows(sheet, geometry)
            self.nodes.draw(sheet, band, geometry)
            draw_cuts(sheet, band, geometry, self.cuts)
            self.nodes.draw_arrows(
                sheet, band, geometry, self.room._replace(top=first - 10).inset(left=-12)
            )
            top += self._height(band, gap_y)
        return sheet

    def _draw_caption(self, sheet: Sheet, band: Band, top: float) -> None:
        tasks = [self.nodes.work[name] for name in band.nodes.values()]
        first, last = min(task.start for task in tasks), max(task.finish for task in tasks)
        part = f"Part {band.first // band.columns + 1} of {len(self.bands)}: work"
        words = f"from {self.view.start_text(first)} to {self.view.finish_text(last)}"
        words = f"{part if len(self.bands) > 1 else 'Work'} {words}"
        sheet.write(Text(words, (self.page.body.left, top + 8), NORMAL, "left", MUTED))

    def _draw_rows(self, sheet: Sheet, geometry: Geometry) -> None:
        left, _, right, _ = self.page.body
        for row, top in geometry.tops.items():
            lane = Box(left, top - 3, right, top + self.nodes.height + 3)
            colour = self.view.colours.get(self.grid.rows[row].work_type, ACTIVITY)
            sheet.box(Pen(Layer.GROUND, fill=SHADE), lane)
            sheet.box(Pen(Layer.GRID, fill=colour), lane._replace(right=left + 3))
            (name, crew), room = self.names[row], self.margin - 13.9
            lines = two_lines(name, room, NORMAL, True)
            y = lane.middle[1] - _NAME_LINE * (len(lines) + bool(crew) - 1) / 2
            for words in lines:
                sheet.write(Text(words, (left + 7, y), NORMAL, "left", bold=True), room)
                y += _NAME_LINE
            sheet.write(Text(crew, (left + 7, y), SMALL, "left", MUTED), room)

    def _height(self, band: Band, gap: float) -> float:
        return _CAPTION + len(band.rows) * (self.nodes.height + gap)

    def _row_names(self) -> list[tuple[str, str]]:
        """Each row's work type, and its crew where that says something more."""
        rows = Counter(row.work_type for row in self.grid.rows)
        names = {work.id: work.name for work in self.view.project.work_types}
        names[""] = "Activities" if len(rows) > 1 else ""
        return [
            (names[kind], crew if rows[kind] > 1 or crew != f"{kind}-1" else "")
            for kind, crew in self.grid.rows
        ]
