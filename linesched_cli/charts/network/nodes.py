"""The nodes, arrows and cuts of one band of the network."""

from __future__ import annotations

from collections.abc import Sequence

from linesched_cli.charts import marks
from linesched_cli.charts.layout.grid import Grid
from linesched_cli.charts.layout.rules import pinned_tasks
from linesched_cli.charts.layout.timeline import date_text
from linesched_cli.charts.network.bands import Band, Geometry, routes
from linesched_cli.charts.page import Key
from linesched_cli.charts.sheet import SMALL, Box, Layer, Pen, Sheet, Text, widest
from linesched_cli.charts.style import INK, MUTED, PAPER, RULE, SHADE, ink_on, tint
from linesched_cli.charts.view import View, day_text
from linesched_cli.schedule.result import ScheduledTask

HEIGHT = 30.0
_HEAD = 10.5
_FIGURES = 6.4


def node_keys(view: View) -> list[Key]:
    keys = [
        Key("Critical task", _outline(True), "box"),
        Key("Task with float", _outline(False), "box"),
        Key("Technical link: the method dictates it", _arrow("technical", False), "arrow"),
        Key("Managerial link: the chosen order", _arrow("managerial", False), "arrow"),
        Key("On the critical path", _arrow("technical", True), "arrow"),
    ]
    if view.shown & pinned_tasks(view.project):
        keys.append(Key("Pinned", marks.PIN, "pin"))
    notes = ["In a node: its name; earliest | latest start; days of float"]
    if any(map(_days_put_off, view.tasks)):
        notes.append("Put off: planned so many days late, so that its crew need not stand")
    keys += [Key(words, Pen(Layer.TASK), "none") for words in notes]
    return keys


class Nodes:
    def __init__(self, view: View, grid: Grid) -> None:
        self.view, self.grid = view, grid
        self.tasks = {str(task.id): task for task in view.tasks if str(task.id) in grid.cells}
        self.pinned = pinned_tasks(view.project)
        starts = (text for task in self.tasks.values() for text in self._starts(task))
        self.names = {
            task.id: task.block if grid.rows[grid.cells[name][0]].work_type else name
            for name, task in self.tasks.items()
        }
        names = min(widest(set(self.names.values()), SMALL, True), 96)
        self.width = max(2 * widest(starts, _FIGURES) + 12, names + 6, 42)

    def draw(self, sheet: Sheet, band: Band, geometry: Geometry) -> None:
        for cell, name in band.nodes.items():
            self._draw_node(sheet, self.tasks[name], geometry.box(cell))
        for cell, names in band.connectors.items():
            self._draw_connector(sheet, names, geometry.box(cell), "from" if cell[1] < 0 else "to")
        for points, link in routes(band, geometry):
            critical = self.tasks[link.before].critical and self.tasks[link.after].critical
            sheet.arrow(_arrow(link.kind, bool(critical and link.driving)), points)

    def _draw_node(self, sheet: Sheet, task: ScheduledTask, box: Box) -> None:
        finished = task.state == "finished"
        colour = tint(self.view.colours[task.work_type], 0.45 if finished else 1)
        head = box._replace(bottom=box.top + _HEAD)
        sheet.box(Pen(Layer.LINK, fill=SHADE if finished else PAPER), box)
        sheet.box(Pen(Layer.TASK, fill=colour), head)
        sheet.box(_outline(bool(task.critical) and not finished), box)
        name = Text(self.names[task.id], head.middle, SMALL, colour=ink_on(colour), bold=True)
        sheet.write(name, box.width - 4)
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
        lines = [word, *(self.tasks[name].block for name in names)]
        if len(lines) > 3:
            lines[2:] = [f"+{len(names) - 1}"]
        for index, words in enumerate(lines):
            y = box.middle[1] + 8.5 * (index - (len(lines) - 1) / 2)
            sheet.write(Text(words, (box.middle[0], y), _FIGURES, colour=MUTED), box.width - 2)

    def _starts(self, task: ScheduledTask) -> list[str]:
        calendar = self.view.project.calendar
        days = (task.start if d is None else d for d in (task.earliest_start, task.latest_start))
        return [date_text(calendar.start_date(d), False) if calendar else day_text(d) for d in days]


def _days_put_off(task: ScheduledTask) -> float:
    """For a task that could start sooner and yet has no float, since its plan has used it."""
    if task.earliest_start is None or not task.critical:
        return 0.0
    late = task.start - task.earliest_start
    return late if late >= 0.05 else 0.0


def _outline(critical: bool) -> Pen:
    return Pen(Layer.DETAIL, INK, 1.3) if critical else Pen(Layer.DETAIL, RULE, 0.6)


def _arrow(kind: str, critical: bool) -> Pen:
    dash = (2.6, 1.5) if kind == "managerial" else ()
    return (
        Pen(Layer.LINK, INK, 1.3, dash) if critical else Pen(Layer.BASELINE, "#868C92", 0.6, dash)
    )
