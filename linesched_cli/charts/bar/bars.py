"""The bars of one page, with their float, waits, closures and links."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from linesched_cli.charts import marks
from linesched_cli.charts.bar.rows import Row, task_names
from linesched_cli.charts.labels import Labels
from linesched_cli.charts.layout.rules import closes, pinned_tasks, time_buffers
from linesched_cli.charts.page import Key
from linesched_cli.charts.rulers import TimeAxis
from linesched_cli.charts.sheet import SMALL, Box, Layer, Pen, Sheet, Text, shortened, widest
from linesched_cli.charts.style import INK, MUTED, PAPER, ink_on, tint
from linesched_cli.charts.view import View
from linesched_cli.project.model import Closure
from linesched_cli.schedule.result import ScheduledTask

_BASELINE = Pen(Layer.BASELINE, PAPER, 0.3, fill="#8A9096")
_DRIVES = Pen(Layer.LINK, MUTED, 0.45)
_FEWEST_LETTERS = 6
"""A name that is cut shorter than this says nothing."""


def bar_keys(view: View, rows: Sequence[Row], per_task: bool) -> Iterator[Key]:
    states = {(task.state == "finished", marks.has_float(task)): task for task in view.tasks}
    for (finished, has_float), task in sorted(states.items()):
        if finished or task.critical is not None:
            words = (
                "Finished task" if finished else "Task with float" if has_float else "Critical task"
            )
            yield Key(words, _task_pen(task, MUTED), "box")
    if per_task and any(link.driving for link in view.result.links):
        yield Key("Holds up", _DRIVES, "arrow")
    if view.baseline:
        yield Key(view.options.baseline_name, Pen(Layer.BASELINE, _BASELINE.fill, 2.2))
    by_block = per_task or view.options.group == "block"
    late = by_block and any(block.available > view.first for block in view.blocks.values())
    pens = {_closed_pen(closure, row) for closure in marks.closures(view) for row in rows}
    if words := " or ".join(["closed"] * (marks.SHUT in pens) + ["not yet available"] * late):
        yield Key(words.capitalize(), marks.SHUT, "box")
    if marks.PARTLY_SHUT in pens:
        yield Key("Closed to some of the row's tasks", marks.PARTLY_SHUT, "box")


class Bars:
    """Draws rows along a time axis that all the pages share."""

    def __init__(self, view: View, time: TimeAxis, per_task: bool) -> None:
        self.view, self.time, self.per_task = view, time, per_task
        self.waits = {buffer.task.id: buffer for buffer in time_buffers(view.project, view.tasks)}
        self.pinned = pinned_tasks(view.project)
        self.earlier = {task.id: task for task in view.baseline.tasks} if view.baseline else {}
        self.closures = marks.closures(view)
        self.driving = [link for link in view.result.links if link.driving]

    def draw(self, sheet: Sheet, rows: list[tuple[Row, Box]]) -> None:
        bars = {}
        for (row, lane), above in zip(rows, [None, *(row for row, _ in rows)], strict=False):
            self._draw_summary(sheet, row, lane)
            self._draw_closed(sheet, row, lane, above)
            for task in row.tasks:
                bars[str(task.id)] = self._draw_task(sheet, task, lane)
            self._draw_floats(sheet, [(task, bars[str(task.id)]) for task in row.tasks], lane)
        for link in self.driving if self.per_task else ():
            if (before := bars.get(link.before)) and (after := bars.get(link.after)):
                x, y = after.left + min(2, after.width / 2), before.middle[1]
                lands = after.top if after.top > y else after.bottom
                sheet.arrow(_DRIVES, [(before.right, y), (x, y), (x, lands)])

    def _draw_summary(self, sheet: Sheet, row: Row, lane: Box) -> None:
        """The group from its first start to its last finish: behind its tasks, or as a heading."""
        left, right = self.time.start(row.group.start), self.time.finish(row.group.finish)
        by_type = self.view.options.group == "work-type"
        colour = self.view.colours[row.group.tasks[0].work_type] if by_type else MUTED
        if not self.per_task:
            pen = Pen(Layer.CLOSED, fill=colour, opacity=0.11 if by_type else 0.06)
            sheet.box(pen, Box(left, lane.top + 1.5 * row.opens, right, lane.bottom))
        elif not row.tasks:
            y, tip = lane.middle[1], min(4, (right - left) / 2)
            top = [(left, y + 4), (left, y - 2), (right, y - 2), (right, y + 4)]
            sheet.draw(Pen(Layer.TASK, fill=INK), [*top, (right - tip, y + 1), (left + tip, y + 1)])

    def _draw_closed(self, sheet: Sheet, row: Row, lane: Box, above: Row | None) -> None:
        labels = Labels(sheet, lane)
        for closure in self.closures:
            if pen := _closed_pen(closure, row):
                left, right = self.time.start(closure.start), self.time.finish(closure.end)
                box = lane._replace(left=left, right=right)
                sheet.box(pen, box)
                named = not self.per_task or (above and _closed_pen(closure, above))
                if not named and not any(_runs_into(closure, task) for task in row.tasks):
                    words = shortened(closure.name, box.width - 3, SMALL)
                    if words == closure.name or len(words) >= _FEWEST_LETTERS:
                        labels.place([Text(words, box.middle, SMALL)])
        if self.per_task or self.view.options.group == "block":
            for task in row.tasks[:1]:
                if (available := self.view.blocks[task.block].available) > self.view.first:
                    sheet.box(marks.SHUT, lane._replace(right=self.time.finish(available)))

    def _draw_task(self, sheet: Sheet, task: ScheduledTask, lane: Box) -> Box:
        time, colour = self.time, self.view.colours[task.work_type]
        y, half = lane.middle[1] - 1.2 * bool(self.earlier), min(lane.height * 0.3, 10)
        bar = Box(time.start(task.start), y - half, time.finish(task.finish), y + half)
        pen = _task_pen(task, colour)
        pen = pen if bar.width > 2 else pen._replace(stroke=None)
        spells = [
            bar._replace(left=time.start(first), right=time.finish(last))
            for first, last in self.view.timeline.spells(task.start, task.finish)
        ]
        for spell in spells:
            sheet.box(pen, spell)
        if len(spells) > 1:
            sheet.draw(Pen(Layer.LINK, colour, 1.2), [(bar.left, y), (bar.right, y)])
        if wait := self.waits.get(task.id):
            # Among other tasks it goes above the bars, where the next task cannot hide it.
            top, bottom = (
                (y - half / 2, y + half / 2) if self.per_task else (y - half - 2.4, y - half)
            )
            band = Box(bar.right, top, time.finish(wait.end), bottom)
            sheet.box(marks.time_buffer_pen(colour), band)
        if (earlier := self.earlier.get(task.id)) and self.view.during(
            earlier.start, earlier.finish
        ):
            left, right = time.start(earlier.start), time.finish(earlier.finish)
            sheet.box(_BASELINE, Box(left, bar.bottom + 1.2, right, bar.bottom + 3.6))
        if task.id in self.pinned:
            sheet.symbol(marks.PIN, "pin", (bar.left, bar.top + 3), 3.4)
        longest = max(spells, key=lambda spell: spell.width)
        self._name(sheet, task, longest, ink_on(pen.fill or colour))
        return bar

    def _draw_floats(
        self, sheet: Sheet, bars: Sequence[tuple[ScheduledTask, Box]], lane: Box
    ) -> None:
        """Tails. Among other tasks they go below the bars, on as many levels as will fit."""
        ends: list[float] = []
        for task, bar in bars:
            end = self.time.finish(task.finish + (task.float or 0))
            if not marks.has_float(task) or end < bar.right + 1:
                continue
            y = bar.middle[1]
            if not self.per_task:
                below = bar.bottom + (5 if self.earlier and lane.height > 24 else 2)
                ends = ends or [0.0] * max(int((lane.bottom - below + 1) / 2.6), 1)
                level = next(
                    (k for k, last in enumerate(ends) if last < bar.right), ends.index(min(ends))
                )
                ends[level], y = end, below + 2.6 * level
            tail = [(bar.right, y), (end, y), (end, y - 1.3), (end, y + 1.3)]
            sheet.draw(marks.TAIL, [(bar.right, bar.middle[1]), *tail])

    def _name(self, sheet: Sheet, task: ScheduledTask, bar: Box, ink: str) -> None:
        """The task's name if it fits, level or upright, else its work type's symbol."""
        for name in [] if self.per_task else task_names(self.view, task):
            width = widest([name], SMALL)
            for angle, length, depth in ((0, bar.width, bar.height), (90, bar.height, bar.width)):
                if width + 1.5 < length and depth > SMALL + 0.5:
                    sheet.write(Text(name, bar.middle, SMALL, colour=ink, angle=angle))
                    return
        if self.view.options.group != "work-type" and bar.width > 6:
            shape = self.view.symbols[task.work_type]
            sheet.symbol(Pen(Layer.DETAIL, fill=ink), shape, bar.middle, 2)


def _runs_into(closure: Closure, task: ScheduledTask) -> bool:
    """Work that was reported may have done so."""
    return task.finish > closure.start + 1e-5 and task.start < closure.end - 1e-5


def _closed_pen(closure: Closure, row: Row) -> Pen | None:
    closed = [closes(closure, task) for task in row.tasks]
    if not any(closed):
        return None
    return marks.SHUT if all(closed) else marks.PARTLY_SHUT


def _task_pen(task: ScheduledTask, colour: str) -> Pen:
    if marks.has_float(task):
        return Pen(Layer.TASK, colour, 0.7, fill=tint(colour, 0.22))
    fill = tint(colour, 0.5) if task.state == "finished" else colour
    return Pen(Layer.TASK, PAPER, 0.5, fill=fill)
