"""Each crew's trace across the coordinate chart, and the names along it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from linesched_cli.charts import marks
from linesched_cli.charts.coordinate.frame import Frame
from linesched_cli.charts.labels import Labels, beside
from linesched_cli.charts.layout.rules import pinned_tasks
from linesched_cli.charts.page import Key, symbol_pen
from linesched_cli.charts.sheet import NORMAL, SMALL, Layer, Pen, Point, Sheet, Text, shortened
from linesched_cli.charts.style import INK, MUTED, readable, tint
from linesched_cli.charts.view import View
from linesched_cli.project.model import Project
from linesched_cli.schedule.result import ScheduledTask
from linesched_cli.schedule.travel import Leg, crew_traces
from linesched_cli.wording import number

_LINK = Pen(Layer.LINK, INK, 0.6)
_MOST_RATES = 80
"""With more tasks than this, their speeds would bury the chart."""
_MOST_MOVES = 55
"""All the moves end to end, in widths of the plot."""
_STUB = 9.0
_NAME_SPACING = 330.0
_SYMBOL_SPACING = 55.0


class Stroke(NamedTuple):
    """A task as it was drawn."""

    task: ScheduledTask
    points: list[Point]


def trace_keys(view: View) -> Iterator[Key]:
    if any(task.critical for task in view.tasks):
        yield Key("Critical task", Pen(Layer.TASK, INK, 2.4))
    if any(map(marks.has_float, view.tasks)):
        yield Key("Task with float", Pen(Layer.TASK, INK, 1.0))
    if any(task.state == "finished" for task in view.tasks):
        yield Key("Finished task", Pen(Layer.TASK, tint(INK, 0.5), 2.4))
    if len({task.crew for task in view.tasks}) < len(view.tasks):
        yield Key("Crew moves or waits", _move_pen(INK, 1))
    if any(link.before in view.shown and link.after in view.shown for link in view.project.links):
        yield Key("Link", _LINK, "arrow")
    if view.baseline:
        yield Key(view.options.baseline_name, marks.BASELINE)


class Traces:
    def __init__(self, sheet: Sheet, frame: Frame, labels: Labels) -> None:
        self.sheet, self.frame, self.labels, self.view = sheet, frame, labels, frame.view
        room = frame.plot.width * frame.plot.height / len(self.view.tasks)
        self.weight = min(max(math.sqrt(room) / 55, 0.45), 1.0)
        """Lines grow thinner as the chart fills."""
        self.strokes: dict[tuple[str, str], list[Stroke]] = {}
        """By work type and crew."""

    def draw(self) -> None:
        view, pinned = self.view, pinned_tasks(self.view.project)
        self._draw_baseline()
        traces = crew_traces(view.result)
        for legs in traces.values():
            for leg in legs:
                if leg.task.id in view.shown:
                    self._draw_task(leg, leg.task.id in pinned)
        self._draw_moves([step for legs in traces.values() for step in pairwise(legs)])
        self._draw_links([leg for legs in traces.values() for leg in legs])
        for strokes in self.strokes.values():
            self._draw_symbols(strokes)

    def name(self) -> None:
        """Write each work type's name along its traces, and on a roomy chart each task's speed."""
        project = self.view.project
        crews = [kind for kind, _ in self.strokes]
        texts = {}
        for kind, crew in self.strokes:
            words = shortened(project.work_type(kind).name, 130, NORMAL, True)
            if crews.count(kind) > 1:
                label = crew.removeprefix(f"{project.work_type(kind).crew_owner}-")
                words += f" ({shortened(label, 60, NORMAL, True)})"
            size = NORMAL if self.weight > 0.7 else SMALL
            colour = readable(self.view.colours[kind])
            texts[kind, crew] = Text(words, (0, 0), size, colour=colour, bold=True)
        for key, strokes in self.strokes.items():
            named = [self._name(texts[key], part, 0) for part in _parts(strokes, _NAME_SPACING)]
            if not any(named):
                self._name(texts[key], strokes, 4)
        if len(self.view.tasks) <= _MOST_RATES:
            for strokes in self.strokes.values():
                for stroke in strokes:
                    self._write_speed(stroke)

    def _name(self, text: Text, strokes: Sequence[Stroke], most_lines: int) -> bool:
        def choices() -> Iterator[Text]:
            # On a full chart, a name beside a short line could belong to any of its neighbours.
            for least in (text.width, text.width / 2, 0)[: 3 if self.weight > 0.9 else 2]:
                for line in _stretches(strokes, least):
                    yield from beside(text, line, 2 + 2.6 * self.weight)

        return self.labels.place(choices(), most_lines)

    def _write_speed(self, stroke: Stroke) -> None:
        unit = self.view.project.work_type(stroke.task.work_type).unit
        quantity = f"{number(stroke.task.speed, 3)} {unit}".strip()
        text = Text(f"{quantity}/day", (0, 0), SMALL, colour=MUTED)
        # The speed of a task under way is that of what is left, so it goes on the last piece.
        line = _longest(stroke.points[-2:] if stroke.task.state == "under way" else stroke.points)
        if math.dist(*line) > text.width:
            self.labels.place(reversed(list(beside(text, line, 4))), most_lines=0)

    def _draw_task(self, leg: Leg, pinned: bool) -> None:
        task, frame, sheet = leg.task, self.frame, self.sheet
        colour, block = self.view.colours[task.work_type], self.view.blocks[task.block]
        times = frame.time.start(task.start), frame.time.finish(task.finish)
        occupied = Pen(Layer.CLOSED, fill=colour, opacity=0.16 - 0.06 * self.weight)
        sheet.box(occupied, frame.box(frame.site.span(block), *times))
        points = self._line(self.view.project, leg)
        if not points:
            return
        width = self.weight**0.3 if marks.has_float(task) else 2.4 * self.weight**0.8
        shade = tint(colour, 0.5) if task.state == "finished" else colour
        sheet.draw(Pen(Layer.TASK, shade, width), points)
        self.labels.avoid(points)
        self.strokes.setdefault((task.work_type, task.crew), []).append(Stroke(task, points))
        if marks.has_float(task) and task.float:
            self._draw_tail(leg)
        if pinned:
            sheet.symbol(marks.PIN, "pin", points[0], 4)
            self.labels.avoid([points[0], (points[0][0], points[0][1] - 9)])

    def _draw_tail(self, leg: Leg) -> None:
        task, frame = leg.task, self.frame
        low, high = frame.site.span(self.view.blocks[task.block])
        # Just inside the block, or it would be lost in the grid line or in the next work's tail.
        tick = min(2.0, (high - low) / 8)
        inset = tick * (1.2 + 2.2 * (self.view.project.type_index[task.work_type] % 2))
        site = frame.site.lanes[self.view.blocks[task.block].across](leg.exit)
        site = min(max(site, low + inset), high - inset)
        first, last = (frame.time.finish(task.finish + more) for more in (0, task.float or 0))
        if abs(last - first) > 1:
            tail = [(site, first), (site, last), (site - tick, last), (site + tick, last)]
            colour = tint(self.view.colours[task.work_type], self.weight)
            pen = Pen(Layer.LINK, colour, 0.6 * self.weight)
            self.sheet.draw(pen, [frame.point(*point) for point in tail])

    def _draw_moves(self, steps: Sequence[tuple[Leg, Leg]]) -> None:
        """Whole, unless there are so many that they would veil the work: then just their ends."""
        moves = [
            (_move_pen(self.view.colours[after.task.work_type], self.weight), line)
            for before, after in steps
            if not self.view.options.critical or (before.task.critical and after.task.critical)
            if (line := self._between(before, after)) and math.dist(*line) > 1
        ]
        crowded = sum(math.dist(*line) for _, line in moves) > _MOST_MOVES * self.frame.plot.width
        for pen, (one, other) in moves:
            share = _STUB / math.dist(one, other)
            if crowded and share < 0.2:
                for (x0, y0), (x1, y1) in ((one, other), (other, one)):
                    self.sheet.draw(
                        pen, [(x0, y0), (x0 + share * (x1 - x0), y0 + share * (y1 - y0))]
                    )
            else:
                self.sheet.draw(pen, [one, other])

    def _between(self, before: Leg, after: Leg) -> list[Point]:
        """The line from where one task ends to where another starts."""
        project, timeline = self.view.project, self.view.timeline
        return self.frame.segment(
            (project.block(before.task.block), before.exit, timeline.finish(before.task.finish)),
            (project.block(after.task.block), after.entry, timeline.start(after.task.start)),
        )

    def _draw_links(self, legs: Sequence[Leg]) -> None:
        view = self.view
        leg_of = {leg.task.id: leg for leg in legs if leg.task.id in view.shown}
        for link in view.project.links:
            before, after = leg_of.get(link.before), leg_of.get(link.after)
            if before and after and (line := self._between(before, after)):
                self.sheet.arrow(_LINK, line)
                self.labels.avoid(line)

    def _draw_symbols(self, strokes: Sequence[Stroke]) -> None:
        """Shapes along a trace, which tell the work types apart in greyscale."""
        kind, bare = strokes[0].task.work_type, math.inf
        for stroke in strokes:
            (x0, y0), (x1, y1) = _longest(stroke.points)
            bare += math.dist(stroke.points[0], stroke.points[-1])
            if bare > _SYMBOL_SPACING:
                middle, pen = ((x0 + x1) / 2, (y0 + y1) / 2), symbol_pen(self.view.colours[kind])
                self.sheet.symbol(pen, self.view.symbols[kind], middle, 1.2 + 1.9 * self.weight)
                bare = 0.0

    def _draw_baseline(self) -> None:
        baseline = self.view.baseline
        for legs in crew_traces(baseline).values() if baseline else ():
            for leg in legs:
                if baseline and (points := self._line(baseline.project, leg)):
                    colour = tint(self.view.colours.get(leg.task.work_type, MUTED), 0.55)
                    pen = marks.BASELINE._replace(stroke=colour, width=1.1 * self.weight)
                    self.sheet.draw(pen, points)

    def _line(self, project: Project, leg: Leg) -> list[Point]:
        """A task's line. It stands still through a shutdown, and bends on the status day."""
        task, timeline = leg.task, self.view.timeline
        block = project.block(task.block)
        corners = []
        for (start, begun), (finish, done) in pairwise(_shares_done(project, task)):
            for first, last in timeline.spells(start, finish):
                for day, place in ((first, timeline.start(first)), (last, timeline.finish(last))):
                    share = begun + (done - begun) * (day - start) / max(finish - start, 1e-12)
                    corners.append((block, leg.entry + share * (leg.exit - leg.entry), place))
        points = [point for ends in pairwise(corners) for point in self.frame.segment(*ends)]
        return points[:1] + [point for last, point in pairwise(points) if point != last]


def _shares_done(project: Project, task: ScheduledTask) -> list[tuple[float, float]]:
    """Days, each with the share of the task that is done by then."""
    if task.state != "under way" or not project.progress:
        return [(task.start, 0.0), (task.finish, 1.0)]
    today = project.progress.day
    quantity = project.work_type(task.work_type).quantity[project.block_index[task.block]]
    left = task.speed * (task.finish - today) / quantity
    return [(task.start, 0.0), (today, 1 - left), (task.finish, 1.0)]


def _move_pen(colour: str, weight: float) -> Pen:
    return Pen(Layer.LINK, colour, 0.75 * weight, (0.9 * weight, 1.9 * weight))


def _longest(points: Sequence[Point]) -> tuple[Point, Point]:
    return max(pairwise(points), key=lambda ends: math.dist(*ends), default=(points[0], points[0]))


def _parts(strokes: Sequence[Stroke], length: float) -> list[Sequence[Stroke]]:
    """A trace cut into parts that are each about twice `length` long."""
    total = sum(math.dist(stroke.points[0], stroke.points[-1]) for stroke in strokes)
    size = math.ceil(len(strokes) / max(round(total / length / 2), 1))
    return [strokes[first : first + size] for first in range(0, len(strokes), size)]


def _stretches(strokes: Sequence[Stroke], least: float) -> list[list[Point]]:
    """Unbroken pieces of a trace that are at least `least` long, those near its middle first."""
    found = []
    for first in range(0, len(strokes), max(len(strokes) // 16, 1)):
        line: list[Point] = []
        for stroke in strokes[first:]:
            if line and math.dist(line[-1], stroke.points[0]) > 6:
                break
            line += stroke.points
            if math.dist(line[0], line[-1]) >= least:
                found.append((abs(first - (len(strokes) - 1) / 2), line))
                break
    return [line for _, line in sorted(found)]
