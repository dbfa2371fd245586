"""The panels that share a chart's time axis: resources, crews at work, and cost so far."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import accumulate, pairwise
from typing import NamedTuple

from linesched_cli.charts import marks
from linesched_cli.charts.layout.timeline import Tick, multiples, round_step
from linesched_cli.charts.page import Key
from linesched_cli.charts.rulers import Edge, Scale, Side, TimeAxis
from linesched_cli.charts.sheet import SMALL, Layer, Pen, Sheet, widest
from linesched_cli.charts.style import ACTIVITY, INK, PAPER
from linesched_cli.charts.view import View, all_work
from linesched_cli.project.model import TaskId
from linesched_cli.schedule.periods import share_out, spending
from linesched_cli.schedule.result import Result
from linesched_cli.schedule.usage import Usage, usage
from linesched_cli.wording import number

LIMIT = Pen(Layer.DETAIL, INK, 1.0, (5, 1.5))
_STEPS = 300
_MOST_EDGED_STEPS = 30
"""Up to so many steps of a histogram are set off from each other, to show each hand-over."""
_USUAL_RESOURCES, _MOST_RESOURCES = 4, 8

Span = tuple[float, float]


class Plot(NamedTuple):
    """What a panel has drawn, for its ruler."""

    scale: Scale
    unit: float = 1.0
    least_step: float = 0.0
    limit: float | None = None


class Panel(NamedTuple):
    title: str
    plot: Callable[[Sheet, TimeAxis, Span], Plot]
    keys: tuple[Key, ...] = ()

    def draw(self, sheet: Sheet, time: TimeAxis, span: Span, side: Side) -> Edge:
        """Draw it with its zero at `span[0]`. Returns its ruler, for the title to go beyond."""
        time.draw_grid(sheet, span)
        scale, unit, least_step, limit = self.plot(sheet, time, span)
        values = multiples(0, scale.high, max(round_step(scale.high / 3.5), least_step))
        ends = time.scale.first, time.scale.last
        for value in values:
            sheet.draw(marks.GRID_LINE, [time.point(scale(value), end) for end in ends])
        if limit is not None:
            clear = widest([number(limit)], SMALL) + 6 if time.upright else SMALL + 2
            values = [limit, *(v for v in values if abs(scale(v) - scale(limit)) > clear)]
        edge = Edge(sheet, time.box(span, *ends), side)
        edge.ticks((Tick(scale(v), number(v / unit)) for v in values), 12 if time.upright else 24)
        return edge


def panels(view: View) -> list[Panel]:
    """The resources, unless hidden, and the panels that were asked for."""
    asked = list(dict.fromkeys(view.options.panels))
    found = [*_resource_panels(view, "resources" in asked or view.layers.asked_for("resources"))]
    for name in asked:
        if name == "crews":
            found.append(Panel("Crews at work", _crews))
        elif name == "cost":
            found.append(_cost_panel(view))
    return found


def panel_keys(drawn: Iterable[Panel]) -> list[Key]:
    return list(dict.fromkeys(key for panel in drawn for key in panel.keys))


def cost_curve(result: Result) -> list[tuple[float, float]]:
    """Days, each with the cost incurred by then."""
    end = max(work.finish for work in all_work(result))
    days = [end * step / _STEPS for step in range(_STEPS + 1)]
    return list(zip(days, accumulate(share_out(spending(result), days), initial=0.0), strict=True))


def _resource_panels(view: View, asked: bool) -> Iterator[Panel]:
    """Of many resources, those that come nearest to their limits."""
    result = view.result
    used = [u for u in usage(view.project, result.tasks, result.activities).values() if u.peak]
    if asked and not used and "resources" in view.options.panels:
        view.notes.append("no work uses a resource, so there is no panel of resources")
    if not (asked or "resources" in view.layers):
        return
    most = _MOST_RESOURCES if asked else _USUAL_RESOURCES
    chosen = sorted(used, key=lambda u: -u.peak / u.resource.limit if u.resource.limit else 0)[
        :most
    ]
    if len(used) > most:
        more = "" if asked else f"; --panel resources draws up to {_MOST_RESOURCES}"
        view.notes.append(f"of {len(used)} resources, the {most} busiest are drawn{more}")
    for each in (each for each in used if each in chosen):
        name, unit = each.resource.name, each.resource.unit
        keys = () if each.resource.limit is None else (Key("Limit of a resource", LIMIT),)
        yield Panel(f"{name} ({unit})" if unit else name, partial(_resource, each), keys)


def _resource(used: Usage, sheet: Sheet, time: TimeAxis, span: Span) -> Plot:
    """What the whole job takes, whatever part of the site is in view, stacked by work type."""
    view, limit = time.view, used.resource.limit
    scale = Scale(0, max(used.peak, limit or 0.0) * 1.12, *span)
    steps = []
    for level in used.levels:
        amounts = dict.fromkeys([*view.colours.values(), ACTIVITY], 0.0)
        for work, _, _, amount in level.loads:
            amounts[view.colours[work.work_type] if isinstance(work, TaskId) else ACTIVITY] += (
                amount
            )
        steps.append((level.start, level.finish, amounts))
    _stack(sheet, time, scale, steps)
    if limit is not None:
        ends = time.scale.first, time.scale.last
        sheet.draw(LIMIT, [time.point(scale(limit), end) for end in ends])
    return Plot(scale, 1, float(all(load.amount % 1 == 0 for load in used.loads)), limit)


def _crews(sheet: Sheet, time: TimeAxis, span: Span) -> Plot:
    """The tasks in view that are going on, stacked by work type."""
    view = time.view
    changes: dict[float, Counter[str]] = {}
    for task in view.tasks:
        for start, finish in view.spells(task, time.days_in(3)):
            changes.setdefault(round(start, 6), Counter())[view.colour(task)] += 1
            changes.setdefault(round(finish, 6), Counter())[view.colour(task)] -= 1
    working, steps = dict.fromkeys(view.colours.values(), 0.0), []
    for start, end in pairwise(sorted(changes)):
        working = {colour: count + changes[start][colour] for colour, count in working.items()}
        steps.append((start, end, working))
    scale = Scale(0, max([1, *(sum(counts.values()) for _, _, counts in steps)]) * 1.08, *span)
    _stack(sheet, time, scale, steps)
    return Plot(scale, least_step=1)


def _stack(
    sheet: Sheet, time: TimeAxis, scale: Scale, steps: list[tuple[float, float, dict[str, float]]]
) -> None:
    """Each step is from, to, and an amount for each colour."""
    edge = PAPER if len(steps) <= _MOST_EDGED_STEPS else None
    for start, end, amounts in steps:
        for first, last in time.timeline.spells(start, end) if time.view.during(start, end) else ():
            times, below = (time.start(first), time.finish(last)), 0.0
            for colour, amount in amounts.items():
                if amount:
                    box = time.box((scale(below), scale(below + amount)), *times)
                    sheet.box(Pen(Layer.TASK, edge, 0.4, fill=colour), box)
                    below += amount


def _cost_panel(view: View) -> Panel:
    """The cost of the whole job, whatever part of the site is in view."""
    curves = [(Pen(Layer.TASK, INK, 1.4), cost_curve(view.result))]
    if view.baseline:
        earlier = [(view.baseline_day(day, True), cost) for day, cost in cost_curve(view.baseline)]
        curves.append((marks.BASELINE, earlier))
    most = max(cost for _, curve in curves for _, cost in curve)
    units = ((1e9, "billion"), (1e6, "million"), (1e3, "thousand"))
    unit, word = next(((unit, word) for unit, word in units if most >= 2 * unit), (1, ""))

    def plot(sheet: Sheet, time: TimeAxis, span: Span) -> Plot:
        scale = Scale(0, most * 1.08 if most > 0 else 1, *span)
        for pen, curve in curves:
            shown = [(day, cost) for day, cost in curve if marks.on_chart(view, day)]
            if shown:
                sheet.draw(pen, [time.point(scale(cost), time.finish(day)) for day, cost in shown])
        return Plot(scale, unit)

    money = f"{word} {view.project.currency}".strip()
    return Panel(f"Cost ({money})" if money else "Cost", plot)
