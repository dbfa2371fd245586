"""What a schedule costs, from the project's prices and the times alone."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

from linesched_cli.project.model import Option, Project
from linesched_cli.schedule import tally
from linesched_cli.schedule.pace import paces
from linesched_cli.schedule.result import Cost, ScheduledActivity, ScheduledTask
from linesched_cli.schedule.usage import speeds, usage

TERMS = (
    "per_speed",
    "per_unit",
    "per_unit_at_max",
    "per_day",
    "task_fixed",
    "per_day_saved",
    "per_crew",
    "idle",
    "stand_down",
    "move",
    "peak",
    "penalty",
    "bonus",
    "indirect",
    "fixed",
)
_BY_OPTION_ALONE = ("per_unit", "task_fixed")
_OUTSIDE_THE_GAP = (*_BY_OPTION_ALONE, "fixed", "bonus")
_ROUNDING = 1e-12
"""Two sums of the same amounts may differ by this share of their size."""

Charge = tuple[str, float]
"""A cost term, and an amount paid under it."""


def price(
    project: Project, tasks: Iterable[ScheduledTask], activities: Iterable[ScheduledActivity] = ()
) -> Cost:
    """The cost of a schedule that has all the project's work once. The past is included."""
    amounts: dict[str, list[float]] = {term: [] for term in TERMS}
    for term, amount in _charges(project, list(tasks), list(activities)):
        amounts[term].append(amount)
    terms = {term: math.fsum(paid) + 0.0 for term, paid in amounts.items()}
    return Cost(
        total=math.fsum(terms.values()),
        direct=math.fsum(terms[term] for term in TERMS if term not in ("indirect", "fixed")),
        indirect=terms["indirect"],
        fixed=terms["fixed"],
        terms=terms,
    )


def task_cost(project: Project, task: ScheduledTask) -> float:
    """A task's own cost terms, without its crew's hire, moves and idle days."""
    return math.fsum(amount for _, amount in _task_charges(project, task))


def activity_cost(project: Project, activity: ScheduledActivity) -> float:
    return math.fsum(amount for _, amount in _activity_charges(project, activity))


def activity_days(project: Project, activity: ScheduledActivity) -> float:
    """Its days of work at a pace of 1; for one under way, of what is left."""
    timing = paces(project)
    if actual := timing.started.get(activity.id):
        return actual.remaining if actual.finish is None else timing.worked_days(activity)
    if activity.days is not None:
        return activity.days
    room = timing.of(activity.id).work(activity.start, activity.finish)
    if not project.whole_days:
        return room
    pinned = (pin.days for pin in project.pins if pin.task == activity.id and pin.days is not None)
    return min(room, next(pinned, project.activity(activity.id).option(activity.option).days_max))


def changeable(project: Project, cost: Cost) -> float:
    """The cost that a schedule can change: without bonuses, and without the least that fixed sums
    and unit prices can come to."""
    open_to_change = [paid for term, paid in cost.terms.items() if term not in _OUTSIDE_THE_GAP]
    choices = [len(w.options) for w in project.work_types]
    if max(choices + [len(a.options) for a in project.activities], default=0) > 1:
        paid = math.fsum(cost.terms.get(term, 0.0) for term in _BY_OPTION_ALONE)
        if (extra := paid - math.fsum(_least_by_option(project))) > _ROUNDING * paid:
            open_to_change.append(extra)
    return math.fsum(open_to_change)


def gap(project: Project, cost: Cost, bound: float) -> float:
    """How far a cost from `price` is above a bound, as a share of the cost that can change."""
    excess = math.fsum(cost.terms.values()) - bound
    if excess <= _ROUNDING * math.fsum(map(abs, cost.terms.values())):
        return 0.0
    if (base := changeable(project, cost)) > 0:
        return excess / base
    # With nothing left to save, only a larger bonus could make another schedule cheaper.
    return 1.0 if any(milestone.bonus_per_day for milestone in project.milestones) else 0.0


def _least_by_option(project: Project) -> Iterator[float]:
    for work in project.work_types:
        for block, quantity in enumerate(work.quantity):
            if quantity > 0:
                yield min(g.fixed[block] + g.per_unit[block] * quantity for g in work.gangs)
    for activity in project.activities:
        yield min(way.fixed for way in activity.options)


def _charges(
    project: Project, tasks: list[ScheduledTask], activities: list[ScheduledActivity]
) -> Iterator[Charge]:
    for task in tasks:
        yield from _task_charges(project, task)
    for activity in activities:
        yield from _activity_charges(project, activity)
    for crew in tally.crews(project, tasks):
        yield "per_crew", crew.hire_cost
        yield "idle", crew.idle_cost
        yield from (("move", move.cost) for move in crew.moves)
        yield from (("stand_down", away.cost) for away in crew.stand_downs)
    if any(resource.cost_per_peak for resource in project.resources):
        for used in usage(project, tasks, activities).values():
            yield "peak", used.resource.cost_per_peak * used.peak
    for milestone in tally.milestones(project, tasks, activities):
        yield "penalty" if milestone.cost > 0 else "bonus", milestone.cost
    end = max((work.finish for work in (*tasks, *activities)), default=0.0)
    yield "indirect", project.indirect_per_day * end
    yield "fixed", project.fixed_cost


def _task_charges(project: Project, task: ScheduledTask) -> Iterator[Charge]:
    work, block = project.work_type(task.work_type), project.block_index[task.block]
    gang, quantity = work.gang(task.option), work.quantity[block]
    *past, (_, _, speed) = speeds(project, task)
    parts = [(achieved * (until - since) / quantity, achieved) for since, until, achieved in past]
    for share, part_speed in (*parts, (1 - sum(done for done, _ in parts), speed)):
        yield "per_speed", share * gang.per_speed[block] * part_speed
        yield "per_unit_at_max", share * quantity * _price_rise(gang, block, part_speed)
    yield "per_unit", gang.per_unit[block] * quantity
    if gang.per_day[block]:
        yield "per_day", gang.per_day[block] * paces(project).worked_days(task)
    yield "task_fixed", gang.fixed[block]


def _activity_charges(project: Project, activity: ScheduledActivity) -> Iterator[Charge]:
    way, timing = project.activity(activity.id).option(activity.option), paces(project)
    days = activity_days(project, activity)
    if (actual := timing.started.get(activity.id)) and actual.finish is None:
        days += timing.of(activity.id).worked_days(activity.start, timing.status_day)
    yield "task_fixed", way.fixed
    yield "per_day", way.per_day * timing.worked_days(activity)
    yield "per_day_saved", way.per_day_saved * max(way.days_max - days, 0.0)


def _price_rise(gang: Option, block: int, speed: float) -> float:
    """What a unit costs at this speed above `per_unit`. The line is level outside the range."""
    slowest, fastest = gang.speed_min[block], gang.speed_max[block]
    if fastest <= slowest:
        return 0.0
    haste = min(max((speed - slowest) / (fastest - slowest), 0.0), 1.0)
    return haste * (gang.per_unit_at_max[block] - gang.per_unit[block])
