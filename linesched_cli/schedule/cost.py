"""What a schedule costs, from the project's prices and the tasks alone."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise, product

from linesched_cli.project.model import Project, TaskId, WorkType
from linesched_cli.schedule.ground import Ground, tasks_by_crew
from linesched_cli.schedule.result import Cost, ScheduledTask

TERMS = (
    "per_speed",
    "per_unit",
    "per_unit_at_max",
    "per_day",
    "task_fixed",
    "per_crew",
    "idle",
    "move",
    "penalty",
    "bonus",
    "indirect",
    "fixed",
)
_OUTSIDE_THE_GAP = ("per_unit", "task_fixed", "fixed", "bonus")
_ROUNDING = 1e-12
"""Two sums of the same amounts may differ by this share of their size."""

Charge = tuple[str, float]
"""A cost term, and an amount paid under it."""


def price(project: Project, tasks: Iterable[ScheduledTask]) -> Cost:
    """The cost of a schedule that has every task of the project once. The past is included."""
    tasks = list(tasks)
    amounts: dict[str, list[float]] = {term: [] for term in TERMS}
    for term, amount in _charges(project, tasks):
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


def changeable(cost: Cost) -> float:
    """The cost that a schedule can change: without fixed sums, unit prices and bonuses."""
    return math.fsum(paid for term, paid in cost.terms.items() if term not in _OUTSIDE_THE_GAP)


def gap(project: Project, cost: Cost, bound: float) -> float:
    """How far a cost from `price` is above a bound, as a share of the cost that can change."""
    excess = math.fsum(cost.terms.values()) - bound
    if excess <= _ROUNDING * math.fsum(map(abs, cost.terms.values())):
        return 0.0
    if (base := changeable(cost)) > 0:
        return excess / base
    # With nothing left to save, only a larger bonus could make another schedule cheaper.
    return 1.0 if any(milestone.bonus_per_day for milestone in project.milestones) else 0.0


def _charges(project: Project, tasks: list[ScheduledTask]) -> Iterator[Charge]:
    for task in tasks:
        yield from _task_charges(project, task)
    yield from _crew_charges(project, tasks)
    yield from _milestone_charges(project, {task.id: task.finish for task in tasks})
    yield "indirect", project.indirect_per_day * max((task.finish for task in tasks), default=0.0)
    yield "fixed", project.fixed_cost


def _task_charges(project: Project, task: ScheduledTask) -> Iterator[Charge]:
    work, block = project.work_type(task.work_type), project.block_index[task.block]
    quantity = work.quantity[block]
    for share, speed in _shares_by_speed(project, task, quantity):
        yield "per_speed", share * work.per_speed[block] * speed
        yield "per_unit_at_max", share * quantity * _price_rise(work, block, speed)
    yield "per_unit", work.per_unit[block] * quantity
    yield "per_day", work.per_day[block] * (task.finish - task.start)
    yield "task_fixed", work.fixed[block]


def _shares_by_speed(
    project: Project, task: ScheduledTask, quantity: float
) -> list[tuple[float, float]]:
    """Shares of a task's quantity, each with its speed: two if it is under way, otherwise one."""
    progress = project.progress
    if progress is None or not task.start < progress.day < task.finish:
        return [(1.0, task.speed)]
    name = task.id
    left = next((actual.remaining for actual in progress.tasks if actual.task == name), 0.0)
    if left == 0:
        return [(1.0, task.speed)]
    achieved = (quantity - left) / (progress.day - task.start)
    return [(1 - left / quantity, achieved), (left / quantity, task.speed)]


def _price_rise(work: WorkType, block: int, speed: float) -> float:
    """What a unit costs at this speed above `per_unit`. The line is level outside the range."""
    slowest, fastest = work.speed_min[block], work.speed_max[block]
    if fastest <= slowest:
        return 0.0
    haste = min(max((speed - slowest) / (fastest - slowest), 0.0), 1.0)
    return haste * (work.per_unit_at_max[block] - work.per_unit[block])


def _crew_charges(project: Project, tasks: list[ScheduledTask]) -> Iterator[Charge]:
    ground = Ground(project)
    for chain in tasks_by_crew(project, tasks).values():
        work = project.work_type(chain[0].work_type)
        yield "per_crew", work.per_crew
        for before, after in pairwise(chain):
            leg = ground.leg(before, after)
            yield "move", leg.move_cost
            yield "idle", work.idle_per_day * max(leg.spare_days, 0.0)


def _milestone_charges(project: Project, finishes: Mapping[TaskId, float]) -> Iterator[Charge]:
    for milestone in project.milestones:
        matching = map(TaskId._make, product(milestone.work_types, milestone.blocks))
        reached = max((finishes[task] for task in matching if task in finishes), default=None)
        if reached is not None:
            yield "penalty", (milestone.penalty_per_day or 0.0) * max(reached - milestone.due, 0.0)
            yield "bonus", -milestone.bonus_per_day * max(milestone.due - reached, 0.0)
