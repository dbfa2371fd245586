"""Quantities and cost by month and by week.

A task's quantity and cost follow its front, so they are nothing on its days off and less in a
slow season. Moves and idle pay fall on the crew's own days, and the indirect cost on all of the
site's. The fixed cost falls on the first day, a crew's hire on its first day, a stand-down as it
leaves, a peak's price when the resource is first used, and a penalty or bonus on the day that its
milestone is reached.
"""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

from linesched_cli.project.calendar import Calendar
from linesched_cli.project.model import Project
from linesched_cli.project.seasons import Span
from linesched_cli.schedule.fronts import Advance
from linesched_cli.schedule.gaps import gaps
from linesched_cli.schedule.pace import Work
from linesched_cli.schedule.result import Result, ScheduledTask
from linesched_cli.schedule.usage import usage

Length = Literal["month", "week"]

WORKING_DAYS: dict[Length, int] = {"month": 20, "week": 5}
"""The length of a period in a project with no calendar."""
_MOST_PERIODS = 2000
_SNAP = 1e-6


@dataclass(frozen=True)
class Period:
    """A month or a week of the job."""

    label: str
    """`2027-05`, the Monday of a week as `2027-05-03`, or without a calendar `days 20–40`."""
    first_date: date | None
    """The first of the month or the Monday; None without a calendar."""
    start: float
    end: float
    """In working days. It equals `start` in a period with no working day."""
    quantities: dict[str, float]
    """For every work type id."""
    cost: float
    cumulative_cost: float


class Spell(NamedTuple):
    """An amount spread evenly between two times, which may be the same."""

    start: float
    end: float
    amount: float


def by_month(result: Result) -> list[Period]:
    """Calendar months, or 20 working days each. The costs add up to the total."""
    return periods(result, "month")


def by_week(result: Result) -> list[Period]:
    """Weeks from Monday, or 5 working days each. The costs add up to the total."""
    return periods(result, "week")


def periods(result: Result, length: Length) -> list[Period]:
    """Every period from day 0 to the end of the job, those of a shutdown too."""
    if not (result.tasks or result.activities):
        return []
    project, duration = result.project, _end(result)
    heads = list(
        _dated(project.calendar, duration, length)
        if project.calendar
        else _numbered(duration, WORKING_DAYS[length])
    )
    edges = [*(start for _, _, start in heads), duration]
    work: dict[str, list[Spell]] = {kind.id: [] for kind in project.work_types}
    for task in result.tasks:
        work[task.work_type] += production(project, task)
    quantities = {kind: share_out(spells, edges) for kind, spells in work.items()}
    costs = share_out(spending(result), edges)
    return [
        Period(
            label,
            first_date,
            start,
            edges[index + 1],
            {kind: amounts[index] for kind, amounts in quantities.items()},
            costs[index],
            so_far,
        )
        for index, ((label, first_date, start), so_far) in enumerate(
            zip(heads, accumulate(costs), strict=True)
        )
    ]


def production(project: Project, task: ScheduledTask) -> list[Spell]:
    """When a task's quantity is produced: a spell for each of its rates, and none for a pause."""
    quantity = project.work_type(task.work_type).quantity[project.block_index[task.block]]
    return _with_the_work(project, task, quantity)


def spending(result: Result) -> list[Spell]:
    """When the total cost is incurred."""
    project, duration = result.project, _end(result)
    spells = [Spell(0.0, 0.0, project.fixed_cost), *_crew_spending(result)]
    spells.append(Spell(0.0, duration, project.indirect_per_day * duration))
    spells += [Spell(done.reached, done.reached, done.cost) for done in result.milestones]
    works: list[Work] = [*result.tasks, *result.activities]
    for work in works:
        spells += _with_the_work(project, work, work.cost or 0.0)
    if any(resource.cost_per_peak for resource in project.resources):
        spells += [
            _at_the_start(used.levels[0].start, used.resource.cost_per_peak * used.peak)
            for used in usage(project, result.tasks, result.activities).values()
            if used.levels
        ]
    # A result file from elsewhere may give the total alone.
    unitemised = (result.cost.total or 0.0) - sum(spell.amount for spell in spells)
    return [*spells, Spell(0.0, duration, unitemised)]


def share_out(spells: list[Spell], edges: list[float]) -> list[float]:
    """The sum that falls between each edge and the next."""
    sums = [0.0] * (len(edges) - 1)
    for start, end, amount in spells:
        last = min(max(bisect_left(edges, end - _SNAP) - 1, 0), len(sums) - 1)
        first = min(max(bisect_right(edges, start + _SNAP) - 1, 0), last)
        inner = [start, *edges[first + 1 : last + 1], end]
        for index, (low, high) in enumerate(pairwise(inner), first):
            sums[index] += amount * ((high - low) / (end - start) if first < last else 1.0)
    return sums


def _end(result: Result) -> float:
    return max(work.finish for work in (*result.tasks, *result.activities))


def _with_the_work(project: Project, work: Work, amount: float) -> list[Spell]:
    advance = Advance(project, work)
    steps = zip(pairwise(advance.times), pairwise(advance.shares), strict=True)
    return [Spell(*times, amount * (more - done)) for times, (done, more) in steps if more > done]


def _at_the_start(time: float, amount: float) -> Spell:
    """Just after a start, so that it falls in the period which the start opens."""
    return Spell(time + 2 * _SNAP, time + 2 * _SNAP, amount)


def _over(spans: list[Span], amount: float, otherwise: float) -> list[Spell]:
    """An amount spread evenly over some days; with none, it falls at the time `otherwise`."""
    days = sum(end - start for start, end in spans)
    if not days:
        return [Spell(otherwise, otherwise, amount)]
    return [Spell(start, end, amount * (end - start) / days) for start, end in spans]


def _crew_spending(result: Result) -> Iterator[Spell]:
    starts = {str(task.id): task.start for task in result.tasks}
    for crew, between in gaps(result):
        yield _at_the_start(starts[crew.tasks[0]], crew.hire_cost)
        for gap in between:
            if gap.move:
                yield from _over(gap.moving, gap.move.cost, gap.before.finish)
            if gap.stand_down:
                yield Spell(gap.before.finish, gap.before.finish, gap.stand_down.cost)
        if crew.idle_cost:
            standing = [span for gap in between if not gap.stand_down for span in gap.spare]
            yield from _over(standing, crew.idle_cost, starts[crew.tasks[-1]])


def _dated(
    calendar: Calendar, duration: float, length: Length
) -> Iterator[tuple[str, date | None, float]]:
    on, last = calendar.date_of(0), calendar.finish_date(duration)
    on = on.replace(day=1) if length == "month" else on - timedelta(on.weekday())
    while on <= last:
        label = on.isoformat()
        yield label[:7] if length == "month" else label, on, float(calendar.day_at_start(on))
        on = (on + timedelta(31)).replace(day=1) if length == "month" else on + timedelta(7)


def _numbered(duration: float, step: int) -> Iterator[tuple[str, date | None, float]]:
    while duration / step > _MOST_PERIODS:
        step *= 10
    for start in range(0, max(math.ceil(duration - _SNAP), 1), step):
        yield f"days {start}–{start + step}", None, float(start)
