"""The nodes and arrows of one band of the network."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from linesched_cli.charts import marks
from linesched_cli.charts.labels import Labels, beside
from linesched_cli.charts.layout.grid import Grid
from linesched_cli.charts.layout.rules import pinned_tasks
from linesched_cli.charts.layout.timeline import date_text
from linesched_cli.charts.network.bands import Band, Geometry, routes
from linesched_cli.charts.page import Key
from linesched_cli.charts.sheet import SMALL, Box, Layer, Pen, Point, Sheet, Text, two_lines, widest
from linesched_cli.charts.style import INK, MUTED, PAPER, RULE, SHADE, ink_on, tint
from linesched_cli.charts.view import View, day_text
from linesched_cli.schedule.flow import is_upper_limit, overlaps
from linesched_cli.schedule.pace import Work
from linesched_cli.schedule.result import ScheduledTask, TaskLink

_BODY, _HEAD, _LINE = 19.5, 10.5, 7.5
_WIDEST_LINE = 62.0
"""A longer name takes two lines, or it would widen every node."""
_FIGURES = 6.4
_RING = 1.7
_HELD_BACK = Pen(Layer.LINK, "#B35900", 1.0, (1, 1.4))
_ASIDE = 5.0
"""How far an arrow that points back keeps from one that joins the same two nodes."""


def node_keys(view: View, grid: Grid) -> list[Key]:
    keys = [
        Key("Critical task", _outline(True), "box"),
        Key("Task with float", _outline(False), "box"),
        Key("Technical link: the method dictates it", _arrow("technical", False), "arrow"),
        Key("Managerial link: the chosen order", _arrow("managerial", False), "arrow"),
        Key("On the critical path", _arrow("technical", True), "arrow"),
    ]
    if any(map(overlaps, grid.links)):
        keys.append(
            Key("Overlap: the second may start before the first ends", _ring(INK), "circle")
        )
    if grid.returns or any(map(is_upper_limit, grid.links)):
        keys.append(Key("Held back, so that later work can keep up", _HELD_BACK, "arrow"))
    if view.shown & pinned_tasks(view.project):
        keys.append(Key("Pinned", marks.PIN, "pin"))
    notes = ["In a node: its name; earliest | latest start; days of float"]
    if view.layers.shows("lags", any(_lag(link) for link in grid.links if link.driving)):
        notes.append("On a link: S start, F finish, or the share done; then the days between")
    if any(map(_days_put_off, view.work)):
        notes.append("Put off: planned so many days late, so that its crew need not stand")
    keys += [Key(words, Pen(Layer.TASK), "none") for words in notes]
    return keys


class Nodes:
    def __init__(self, view: View, grid: Grid) -> None:
        self.view, self.grid = view, grid
        self.work = {str(work.id): work for work in view.work if str(work.id) in grid.cells}
        self.pinned, self.returns = pinned_tasks(view.project), set(grid.returns)
        starts = (text for work in self.work.values() for text in self._starts(work))
        self.names = {
            name: two_lines(self._name(work), _WIDEST_LINE, SMALL, True)
            for name, work in self.work.items()
        }
        names = min(
            widest({line for name in self.names.values() for line in name}, SMALL, True), 96
        )
        self.height = _BODY + _HEAD + _LINE * (max(map(len, self.names.values())) - 1)
        self.width = max(2 * widest(starts, _FIGURES) + 12, names + 6, 42)
        self.connector_width = widest({self._brief(name) for name in self.work}, _FIGURES) + 4

    def draw(self, sheet: Sheet, band: Band, geometry: Geometry) -> None:
        for cell, name in band.nodes.items():
            self._draw_node(sheet, self.work[name], geometry.box(cell))
        for cell, names in band.connectors.items():
            self._draw_connector(sheet, names, geometry.box(cell), "from" if cell[1] < 0 else "to")

    def draw_arrows(self, sheet: Sheet, band: Band, geometry: Geometry, room: Box) -> None:
        """With the lag of each driving link, where `room` has a clear place for it."""
        lagged = []
        for points, link in routes(band, geometry):
            critical = self.work[link.before].critical and self.work[link.after].critical
            pen = _arrow(link.kind, bool(critical and link.driving))
            pen = _HELD_BACK if is_upper_limit(link) or link in self.returns else pen
            points = _turned(points) if link in self.returns else points
            sheet.arrow(pen, points)
            if overlaps(link) and pen != _HELD_BACK:
                (x0, y0), (x1, y1) = points[:2]
                out = _RING / max(math.dist(points[0], points[1]), _RING)
                at = x0 + out * (x1 - x0), y0 + out * (y1 - y0)
                sheet.symbol(_ring(pen.stroke), "circle", at, _RING)
            lagged.append((points, _lag(link) if link.driving else ""))
        if "lags" not in self.view.layers:
            return
        labels = Labels(sheet, room)
        for cell in (*band.nodes, *band.connectors):
            labels.reserve(geometry.box(cell))
        for text in sheet.texts:
            labels.reserve(Box.between(*text.outline(1)[::2]))
        for points, _ in lagged:
            labels.avoid(points)
        for points, words in lagged:
            text = Text(words, (0, 0), _FIGURES, colour=MUTED)
            pieces = sorted(pairwise(points), key=lambda ends: -math.dist(*ends)) if words else []
            labels.place((t for piece in pieces for t in _level_beside(text, piece)), 0, False)

    def _name(self, work: Work) -> str:
        if not isinstance(work, ScheduledTask):
            return self.view.project.activity(work.id).name
        in_own_row = self.grid.rows[self.grid.cells[str(work.id)][0]].work_type
        return work.block if in_own_row else str(work.id)

    def _brief(self, name: str) -> str:
        work = self.work[name]
        return work.block if isinstance(work, ScheduledTask) else name

    def _draw_node(self, sheet: Sheet, task: Work, box: Box) -> None:
        finished = task.state == "finished"
        colour = tint(self.view.colour(task), 0.45 if finished else 1)
        head = box._replace(bottom=box.bottom - _BODY)
        sheet.box(Pen(Layer.LINK, fill=SHADE if finished else PAPER), box)
        sheet.box(Pen(Layer.TASK, fill=colour), head)
        sheet.box(_outline(bool(task.critical) and not finished), box)
        lines = self.names[str(task.id)]
        for index, words in enumerate(lines):
            at = head.middle[0], head.middle[1] + _LINE * (index - (len(lines) - 1) / 2)
            sheet.write(Text(words, at, SMALL, colour=ink_on(colour), bold=True), box.width - 4)
        x, y = box.middle[0], head.bottom + 5.4
        sheet.draw(Pen(Layer.TASK, RULE), [(x, y - 3.5), (x, y + 3.5)])
        for side, words in zip((-1, 1), self._starts(task), strict=True):
            sheet.write(Text(words, (x + side * box.width / 4, y), _FIGURES))
        if finished:
            remark = "finished"
        elif task.state == "under way":
            remark = "under way"
        elif put_off := _days_put_off(task):
            remark = f"put off {day_text(put_off)}"
        else:
            remark = "" if task.float is None else f"float {day_text(task.float)}"
        ink = INK if marks.has_float(task) else MUTED
        sheet.write(Text(remark, (x, box.bottom - 5.2), _FIGURES, colour=ink), box.width - 2)
        if task.id in self.pinned:
            sheet.symbol(marks.PIN, "pin", (box.left, box.top + 2), 3.6)

    def _draw_connector(self, sheet: Sheet, names: Sequence[str], box: Box, word: str) -> None:
        sheet.box(Pen(Layer.TASK, RULE, 0.6, (2, 1.5), fill=PAPER), box)
        lines = [word, *map(self._brief, names)]
        if len(lines) > 3:
            lines[2:] = [f"+{len(names) - 1}"]
        for index, words in enumerate(lines):
            y = box.middle[1] + 8.5 * (index - (len(lines) - 1) / 2)
            sheet.write(Text(words, (box.middle[0], y), _FIGURES, colour=MUTED), box.width - 2)

    def _starts(self, task: Work) -> list[str]:
        calendar = self.view.project.calendar
        days = (task.start if d is None else d for d in (task.earliest_start, task.latest_start))
        return [date_text(calendar.start_date(d), False) if calendar else day_text(d) for d in days]


def _days_put_off(task: Work) -> float:
    """For a task that could start sooner and yet has no float, since its plan has used it."""
    if task.earliest_start is None or not task.critical:
        return 0.0
    late = task.start - task.earliest_start
    return late if late >= 0.05 else 0.0


def _turned(points: Sequence[Point]) -> list[Point]:
    """The same way backwards. A straight one steps aside, for the link that it answers."""
    (x0, _), (x1, _) = points[0], points[-1]
    dx, dy = (0.0, 0.0) if len(points) > 2 else (_ASIDE, 0.0) if x0 == x1 else (0.0, _ASIDE)
    return [(x + dx, y + dy) for x, y in reversed(points)]


def _level_beside(text: Text, piece: tuple[Point, Point]) -> Iterator[Text]:
    (x0, y0), (x1, y1) = piece
    if y0 == y1:
        yield from beside(text, piece, 1.5)
    else:
        yield text._replace(at=(x0 + 3, (y0 + y1) / 2), align="left")
        yield text._replace(at=(x1 - 3, (y0 + y1) / 2), align="right")


def _lag(link: TaskLink) -> str:
    """`SS+2` or `40%→S`; nothing for a plain link from finish to start."""
    ends = [{0.0: "S", 1.0: "F"}.get(s, f"{s:.0%}") for s in (link.from_share, link.to_share)]
    wait = f"{'+' if link.wait > 0 else '−'}{day_text(abs(link.wait))}" * (abs(link.wait) >= 0.005)
    if ends == ["F", "S"]:
        return wait
    return ("" if all(end in "SF" for end in ends) else "→").join(ends) + wait


def _ring(colour: str | None) -> Pen:
    return Pen(Layer.MARK, colour, 0.6, fill=PAPER)


def _outline(critical: bool) -> Pen:
    return Pen(Layer.DETAIL, INK, 1.3) if critical else Pen(Layer.DETAIL, RULE, 0.6)


def _arrow(kind: str, critical: bool) -> Pen:
    dash = (2.6, 1.5) if kind == "managerial" else ()
    return (
        Pen(Layer.LINK, INK, 1.3, dash) if critical else Pen(Layer.BASELINE, "#868C92", 0.6, dash)
    )
