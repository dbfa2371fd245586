"""The panels that share the chart's time axis: crews at work, and cost so far."""

from __future__ import annotations

from collections import Counter
from itertools import accumulate, pairwise

from linesched_cli.charts import marks
from linesched_cli.charts.coordinate.frame import Frame
from linesched_cli.charts.layout.timeline import Tick, multiples, round_step
from linesched_cli.charts.rulers import Edge, Scale
from linesched_cli.charts.sheet import Layer, Pen, Sheet
from linesched_cli.charts.style import INK
from linesched_cli.schedule.periods import share_out, spending
from linesched_cli.schedule.result import Result
from linesched_cli.wording import number

PANEL = 92.0
"""The room that a panel takes, with the gap before it."""
_STEPS = 300


def draw_panel(sheet: Sheet, frame: Frame, name: str, span: tuple[float, float]) -> None:
    """Draw a panel with its zero at `span[0]`."""
    frame.time.draw_grid(sheet, span)
    scale, unit, title = (_crews if name == "crews" else _cost)(sheet, frame, span)
    step = round_step(scale.high / 3.5)
    values = multiples(0, scale.high, max(step, 1) if name == "crews" else step)
    ends = frame.time.scale.first, frame.time.scale.last
    for value in values:
        sheet.draw(marks.GRID_LINE, [frame.point(scale(value), end) for end in ends])
    edge = Edge(sheet, frame.box(span, *ends), frame.site_side)
    edge.ticks((Tick(scale(v), number(v / unit)) for v in values), 20 if frame.across else 12)
    edge.title(title)


def _crews(sheet: Sheet, frame: Frame, span: tuple[float, float]) -> tuple[Scale, float, str]:
    """The tasks in view that are going on, stacked by work type."""
    view = frame.view
    changes: dict[float, Counter[str]] = {}
    for task in view.tasks:
        changes.setdefault(round(task.start, 6), Counter())[task.work_type] += 1
        changes.setdefault(round(task.finish, 6), Counter())[task.work_type] -= 1
    days = sorted(changes)
    most = max(accumulate(changes[day].total() for day in days))
    scale = Scale(0, max(most, 1) * 1.08, *span)
    working = dict.fromkeys(view.colours, 0)
    for start, end in pairwise(days):
        for kind, change in changes[start].items():
            working[kind] += change
        for first, last in view.timeline.spells(start, end):
            times, below = (frame.time.start(first), frame.time.finish(last)), 0
            for kind, count in working.items():
                if count:
                    box = frame.box((scale(below), scale(below + count)), *times)
                    sheet.box(Pen(Layer.TASK, fill=view.colours[kind]), box)
                    below += count
    return scale, 1, "Crews at work"


def _cost(sheet: Sheet, frame: Frame, span: tuple[float, float]) -> tuple[Scale, float, str]:
    """The cost of the whole job, whatever part of the site is in view."""
    view = frame.view
    curves = [(Pen(Layer.TASK, INK, 1.4), cost_curve(view.result))]
    if view.baseline:
        curves.append((marks.BASELINE, cost_curve(view.baseline)))
    most = max(cost for _, curve in curves for _, cost in curve)
    scale = Scale(0, most * 1.08 if most > 0 else 1, *span)
    for pen, curve in curves:
        line = [
            frame.point(scale(cost), frame.time.finish(day))
            for day, cost in curve
            if marks.on_chart(view, day)
        ]
        if line:
            sheet.draw(pen, line)
    units = ((1e9, "billion"), (1e6, "million"), (1e3, "thousand"))
    unit, word = next(((unit, word) for unit, word in units if most >= 2 * unit), (1, ""))
    money = f"{word} {view.project.currency}".strip()
    return scale, unit, f"Cost ({money})" if money else "Cost"


def cost_curve(result: Result) -> list[tuple[float, float]]:
    """Days, each with the cost incurred by then."""
    end = max(task.finish for task in result.tasks)
    days = [end * step / _STEPS for step in range(_STEPS + 1)]
    return list(zip(days, accumulate(share_out(spending(result), days), initial=0.0), strict=True))
