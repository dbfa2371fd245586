"""The bars of one page, with their float, waits, closures, seasons and links."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from linesched_cli.charts import marks
from linesched_cli.charts.bar.rows import Row, task_names
from linesched_cli.charts.layout.rules import pinned_tasks, time_buffers
from linesched_cli.charts.page import Key
from linesched_cli.charts.restrictions import Restriction, restriction_keys
from linesched_cli.charts.rulers import TimeAxis
from linesched_cli.charts.sheet import SMALL, Box, Layer, Pen, Sheet, Text, widest
from linesched_cli.charts.style import INK, MUTED, PAPER, ink_on, tint
from linesched_cli.charts.view import View, all_work
from linesched_cli.schedule.fronts import Advance
from linesched_cli.schedule.pace import Work
from linesched_cli.schedule.result import ScheduledTask

_BASELINE = Pen(Layer.BASELINE, PAPER, 0.3, fill="#8A9096")
_DRIVES = Pen(Layer.LINK, MUTED, 0.45)
_LEAST_PAUSE = 3.5
"""In points. Shorter ones, such as weekends on a long job, would turn a bar into a comb."""


def bar_keys(view: View, restricted: Sequence[Restriction], per_task: bool) -> Iterator[Key]:
    states = {(work.state == "finished", marks.has_float(work)): work for work in view.work}
    for (finished, has_float), work in sorted(states.items()):
        if finished or work.critical is not None:
            words = (
                "Finished task" if finished else "Task with float" if has_float else "Critical task"
            )
            yield Key(words, _task_pen(work, MUTED), "box")
    if view.layers.shows("links", any(link.driving for link in view.result.links)):
        yield Key("Holds up", _DRIVES, "arrow")
    if view.baseline:
        yield Key(view.options.baseline_name, Pen(Layer.BASELINE, _BASELINE.fill, 2.2))
    late = any(block.available > view.first for block in view.blocks.values())
    late |= any(view.project.activity(a.id).available > view.first for a in view.activities)
    yield from restriction_keys(restricted, late and _shows_access(view, per_task))


class Bars:
    """Draws rows along a time axis that all the pages share."""

    def __init__(self, time: TimeAxis, restricted: Sequence[Restriction], per_task: bool) -> None:
        self.view = view = time.view
        self.time, self.restricted, self.per_task = time, restricted, per_task
        waits = time_buffers(view.project, view.tasks) if "buffers" in view.layers else ()
        self.waits = {str(buffer.task.id): buffer for buffer in waits}
        self.pinned = pinned_tasks(view.project)
        self.earlier = {work.id: work for work in all_work(view.baseline)} if view.baseline else {}
        self.driving = [x for x in view.result.links if x.driving and "links" in view.layers]
        self.work = {str(work.id): work for work in view.work}

    def draw(self, sheet: Sheet, rows: list[tuple[Row, Box]]) -> None:
        bars = {}
        for row, lane in rows:
            self._draw_summary(sheet, row, lane)
            self._draw_restrictions(sheet, row, lane)
            for work in row.work:
                bars[str(work.id)] = self._draw_bar(sheet, work, lane, row.is_named)
            if "float" in self.view.layers:
                self._draw_floats(sheet, row, [bars[str(work.id)] for work in row.work], lane)
        self._draw_links(sheet, bars)

    def _draw_links(self, sheet: Sheet, bars: Mapping[str, Box]) -> None:
        """From the moment in one bar to the moment in the other that it holds up."""
        project, time = self.view.project, self.time
        for link in self.driving:
            before, after = bars.get(link.before), bars.get(link.after)
            if before and after and before.top != after.top:
                leaves = time.finish(
                    Advance(project, self.work[link.before]).last_at(link.from_share)
                )
                x = time.start(Advance(project, self.work[link.after]).first_at(link.to_share))
                inset = min(2, after.width / 2)
                x, y = min(max(x, after.left + inset), after.right - inset), before.middle[1]
                lands = after.top if after.top > y else after.bottom
                sheet.arrow(_DRIVES, [(leaves, y), (x, y), (x, lands)])

    def _draw_summary(self, sheet: Sheet, row: Row, lane: Box) -> None:
        """The group from its first start to its last finish: behind its tasks, or as a heading."""
        if row.is_named:
            return
        left, right = self.time.start(row.group.start), self.time.finish(row.group.finish)
        if row.work:
            by_type = self.view.options.group == "work-type"
            colour = self.view.colour(row.work[0]) if by_type else MUTED
            pen = Pen(Layer.CLOSED, fill=colour, opacity=0.08 if by_type else 0.06)
            sheet.box(pen, Box(left, lane.top + 1.5 * row.opens, right, lane.bottom))
        else:
            y, tip = lane.middle[1], min(4, (right - left) / 2)
            top = [(left, y + 4), (left, y - 2), (right, y - 2), (right, y + 4)]
            sheet.draw(Pen(Layer.TASK, fill=INK), [*top, (right - tip, y + 1), (left + tip, y + 1)])

    def _draw_restrictions(self, sheet: Sheet, row: Row, lane: Box) -> None:
        """On the rows whose work they touch; paler where that is only some of it."""
        time = self.time
        for each in self.restricted:
            touched = [each.touches(work.id) for work in row.work]
            if any(touched):
                box = lane._replace(left=time.start(each.start), right=time.finish(each.end))
                opacity = (
                    each.pen.opacity * (1.5 if each.effect else 1) * (1 if all(touched) else 0.5)
                )
                sheet.box(each.pen._replace(stroke=None, opacity=opacity), box)
        for work in row.work[:1] if _shows_access(self.view, self.per_task) else ():
            if isinstance(work, ScheduledTask):
                available = self.view.blocks[work.block].available
            else:
                available = self.view.project.activity(work.id).available * row.is_named
            if available > self.view.first:
                sheet.box(marks.SHUT, lane._replace(right=time.finish(available)))

    def _draw_bar(self, sheet: Sheet, work: Work, lane: Box, is_named: bool) -> Box:
        view, time, colour = self.view, self.time, self.view.colour(work)
        y, half = lane.middle[1] - 1.2 * bool(self.earlier), min(lane.height * 0.3, 10)
        bar = Box(time.start(work.start), y - half, time.finish(work.finish), y + half)
        pen = _task_pen(work, colour)
        pen = pen if bar.width > 2 else pen._replace(stroke=None)
        spells = [
            bar._replace(left=time.start(first), right=time.finish(last))
            for first, last in view.spells(work, time.days_in(_LEAST_PAUSE))
        ]
        if work.finish <= work.start:
            sheet.symbol(Pen(Layer.TASK, fill=colour), "diamond", (bar.left, y), min(half, 3.5))
        for spell in spells if work.finish > work.start else ():
            sheet.box(pen, spell)
        if len(spells) > 1:
            sheet.draw(Pen(Layer.LINK, colour, 1.2), [(bar.left, y), (bar.right, y)])
        if wait := self.waits.get(str(work.id)):
            # Among other tasks it goes above the bars, where the next task cannot hide it.
            top, bottom = (y - half / 2, y + half / 2) if is_named else (y - half - 2.4, y - half)
            band = Box(bar.right, top, time.finish(wait.end), bottom)
            sheet.box(marks.time_buffer_pen(colour), band)
        if earlier := self.earlier.get(work.id):
            start, end = view.baseline_day(earlier.start), view.baseline_day(earlier.finish, True)
            if view.during(start, end):
                left, right = time.start(start), time.finish(end)
                sheet.box(_BASELINE, Box(left, bar.bottom + 1.2, right, bar.bottom + 3.6))
        if work.id in self.pinned:
            sheet.symbol(marks.PIN, "pin", (bar.left, bar.top + 3), 3.4)
        longest = max(spells, key=lambda spell: spell.width)
        self._name(sheet, work, longest, ink_on(pen.fill or colour), is_named)
        return bar

    def _draw_floats(self, sheet: Sheet, row: Row, bars: Sequence[Box], lane: Box) -> None:
        """Tails. Among other tasks they go below the bars, on as many levels as will fit."""
        ends: list[float] = []
        for work, bar in zip(row.work, bars, strict=True):
            end = self.time.finish(work.finish + (work.float or 0))
            if not marks.has_float(work) or end < bar.right + 1:
                continue
            y = bar.middle[1]
            if not row.is_named:
                below = bar.bottom + (5 if self.earlier and lane.height > 24 else 2)
                ends = ends or [0.0] * max(int((lane.bottom - below + 1) / 2.6), 1)
                level = next(
                    (k for k, last in enumerate(ends) if last < bar.right), ends.index(min(ends))
                )
                ends[level], y = end, below + 2.6 * level
            tail = [(bar.right, y), (end, y), (end, y - 1.3), (end, y + 1.3)]
            sheet.draw(marks.TAIL, [(bar.right, bar.middle[1]), *tail])

    def _name(self, sheet: Sheet, work: Work, bar: Box, ink: str, is_named: bool) -> None:
        """The task's name if it fits, level or upright, else its work type's symbol."""
        for name in [] if is_named else task_names(self.view, work):
            width = widest([name], SMALL)
            for angle, length, depth in ((0, bar.width, bar.height), (90, bar.height, bar.width)):
                if width + 1.5 < length and depth > SMALL + 0.5:
                    sheet.write(Text(name, bar.middle, SMALL, colour=ink, angle=angle))
                    return
        mixed = self.view.options.group != "work-type"
        if mixed and bar.width > 6 and isinstance(work, ScheduledTask):
            shape = self.view.symbols[work.work_type]
            sheet.symbol(Pen(Layer.DETAIL, fill=ink), shape, bar.middle, 2)


def _shows_access(view: View, per_task: bool) -> bool:
    """Only a row that lies in one block can show when that block opens."""
    return "closures" in view.layers and (per_task or view.options.group == "block")


def _task_pen(work: Work, colour: str) -> Pen:
    if marks.has_float(work):
        return Pen(Layer.TASK, colour, 0.7, fill=tint(colour, 0.22))
    fill = tint(colour, 0.5) if work.state == "finished" else colour
    return Pen(Layer.TASK, PAPER, 0.5, fill=fill)
