"""Each crew's trace across the coordinate chart."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from linesched_cli.charts import marks
from linesched_cli.charts.coordinate.frame import Frame
from linesched_cli.charts.labels import Labels
from linesched_cli.charts.layout.rules import pinned_tasks, trailed_types
from linesched_cli.charts.page import Key, symbol_pen
from linesched_cli.charts.sheet import Layer, Pen, Point, Sheet
from linesched_cli.charts.style import INK, MUTED, tint
from linesched_cli.charts.view import View
from linesched_cli.schedule.fronts import Front, fronts
from linesched_cli.schedule.result import ScheduledTask

_SYMBOL_SPACING = 55.0


class Stroke(NamedTuple):
    """A task as it was drawn."""

    task: ScheduledTask
    points: list[Point]


def trace_keys(view: View) -> Iterator[Key]:
    if any(task.critical for task in view.tasks):
        yield Key("Critical task", Pen(Layer.TASK, INK, 2.4))
    if any(map(marks.has_float, view.tasks)):
        yield Key("Task with float", Pen(Layer.TASK, INK, 1.2))
    if any(task.state == "finished" for task in view.tasks):
        yield Key("Finished task", Pen(Layer.TASK, tint(INK, 0.5), 2.4))
    if any(task.direction == "none" for task in view.tasks):
        yield Key("Work over a whole block at once", _area_pen(MUTED, 0.8), "box")
    if view.baseline:
        yield Key(view.options.baseline_name, marks.BASELINE)


class Traces:
    def __init__(self, sheet: Sheet, frame: Frame, labels: Labels) -> None:
        self.sheet, self.frame, self.labels, self.view = sheet, frame, labels, frame.view
        room = frame.plot.width * frame.plot.height / len(self.view.work)
        self.weight = min(max(math.sqrt(room) / 55, 0.5), 1.0)
        """Lines grow thinner as the chart fills."""
        self.fronts = fronts(self.view.project, self.view.result.tasks)
        self.strokes: dict[tuple[str, str], list[Stroke]] = {}
        """By work type and crew."""

    def draw(self) -> None:
        view, project = self.view, self.view.project
        pinned = pinned_tasks(project)
        # Crews that trail each other share their blocks, so a box would claim too much.
        sharing = trailed_types(project) | {work.id for work in project.work_types if work.follow}
        boxes = "boxes" in view.layers
        for task in sorted(view.tasks, key=lambda task: (task.start, task.finish)):
            if boxes and (task.work_type not in sharing or view.layers.asked_for("boxes")):
                pen = Pen(Layer.CLOSED, fill=view.colour(task), opacity=0.14 - 0.05 * self.weight)
                times = self.frame.time.start(task.start), self.frame.time.finish(task.finish)
                span = self.frame.site.span(view.blocks[task.block])
                self.sheet.box(pen, self.frame.box(span, *times))
            self._draw_task(self.fronts[task.id], task.id in pinned)
        for strokes in self.strokes.values():
            self._draw_symbols(strokes)
        self._draw_baseline()

    def _draw_task(self, front: Front, pinned: bool) -> None:
        task, frame, sheet = front.task, self.frame, self.sheet
        colour, block = self.view.colour(task), self.view.blocks[task.block]
        width = 1.2 * self.weight**0.3 if marks.has_float(task) else 2.4 * self.weight**0.8
        shade = tint(colour, 0.5) if task.state == "finished" else colour
        if front.direction == "none":
            span, spells = frame.site.span(block), self.view.spells(task, frame.time.days_in(3))
            for first, last in spells:
                box = frame.box(span, frame.time.start(first), frame.time.finish(last))
                sheet.box(_area_pen(shade, width / 2), box)
            middle = (frame.time.start(spells[0][0]) + frame.time.finish(spells[0][1])) / 2
            points = [frame.point(end, middle) for end in span]
        elif points := frame.line(block, front.line()):
            sheet.draw(Pen(Layer.TASK, shade, width), points)
            self.labels.avoid(points)
        else:
            return
        self.strokes.setdefault((task.work_type, task.crew), []).append(Stroke(task, points))
        if pinned:
            sheet.symbol(marks.PIN, "pin", points[0], 4)
            self.labels.avoid([points[0], (points[0][0], points[0][1] - 9)])

    def _draw_symbols(self, strokes: Sequence[Stroke]) -> None:
        """Shapes along a trace, which tell the work types apart in greyscale."""
        kind, bare = strokes[0].task.work_type, math.inf
        along = self.frame.across  # The coordinate of a point that is its place on the site.
        for _, points in strokes:
            (x0, y0), (x1, y1) = max(
                pairwise([*points, points[-1]]), key=lambda e: abs(e[1][along] - e[0][along])
            )
            bare += math.dist(points[0], points[-1])
            if bare > _SYMBOL_SPACING:
                middle, pen = ((x0 + x1) / 2, (y0 + y1) / 2), symbol_pen(self.view.colours[kind])
                self.sheet.symbol(pen, self.view.symbols[kind], middle, 1.2 + 1.9 * self.weight)
                bare = 0.0

    def _draw_baseline(self) -> None:
        view, frame, baseline = self.view, self.frame, self.view.baseline
        if baseline is None:
            return
        for front in fronts(baseline.project, baseline.tasks).values():
            corners = front.line()
            if front.direction == "none":
                (low, start), (high, finish) = corners[0], corners[-1]
                corners = [(low, start), (low, finish), (high, finish), (high, start), (low, start)]
            start = front.task.start
            corners = [(x, view.baseline_day(day, day > start)) for x, day in corners]
            if points := frame.line(baseline.project.block(front.task.block), corners):
                colour = tint(view.colours.get(front.task.work_type, MUTED), 0.55)
                pen = marks.BASELINE._replace(stroke=colour, width=1.1 * self.weight)
                self.sheet.draw(pen, points)


def _area_pen(colour: str, width: float) -> Pen:
    return Pen(Layer.TASK, colour, width, fill=colour, opacity=0.3)
