"""What a day on a task costs and is worth. All values are money per working day."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass
from typing import Literal

from linesched_cli.project.model import Project
from linesched_cli.schedule.result import Result, ScheduledTask

SpeedLimit = Literal["top speed", "lowest speed", "fixed speed", "uniform speed", "pinned speed"]

_CLOSE = 1e-4
"""Speeds within this share of a limit are on it."""


@dataclass(frozen=True)
class Balance:
    """The two sides of a day less on one task."""

    task: ScheduledTask
    cost: float
    """What it costs to do it in a day less, by the project's prices."""
    value: float
    """What that day is worth to the rest of the plan. It equals `cost` unless `limit` holds."""
    limit: SpeedLimit | None


def balance_of(project: Project, task: ScheduledTask, idle_rate: float) -> Balance:
    """What a day less on a task costs and is worth, and what keeps the two apart."""
    work, block = project.work_type(task.work_type), project.block_index[task.block]
    low, high = work.speed_min[block], work.speed_max[block]
    rise = work.per_unit_at_max[block] - work.per_unit[block]
    haste = work.per_speed[block] / work.quantity[block] + (
        rise / (high - low) if high > low else 0
    )
    cost = haste * task.speed**2 - work.per_day[block]
    value = (task.day_value or 0.0) - idle_rate
    return Balance(task, cost, value, _limit(project, task, faster=value >= cost))


def idle_rates(result: Result) -> dict[str, float]:
    """What each crew is paid for a day of standing: 0 if it has no gap left to stand in.

    The `day_value` of its tasks and moves includes this, since a day less of them is a day idle.
    """
    begun = {task.crew for task in result.tasks if task.state != "planned"}
    ahead = Counter(task.crew for task in result.tasks if task.state == "planned")
    rates = {work.id: work.idle_per_day for work in result.project.work_types}
    doing = {task.crew: task.work_type for task in result.tasks}
    return {
        crew: rates[work] if ahead[crew] + (crew in begun) > 1 else 0.0
        for crew, work in doing.items()
    }


def negligible(result: Result) -> float:
    """The value of a day below which a multiplier is only the solver's rounding."""
    largest = max((abs(task.day_value or 0.0) for task in result.tasks), default=0.0)
    return 1e-5 * max(result.project.indirect_per_day, largest) + 1e-12


def is_credible(result: Result, value: float) -> bool:
    """Whether the value of a day says anything: one above the cost of the whole job does not."""
    return value <= (sum(map(abs, result.cost.terms.values())) or math.inf)


def milestone_rates(result: Result) -> dict[str, float]:
    """What each milestone that is clearly late or early gains by a day: its penalty or bonus."""
    terms = {milestone.id: milestone for milestone in result.project.milestones}
    held = {hold.name for hold in result.holds if hold.rule == "milestone"}
    return {
        reached.id: (terms[reached.id].penalty_per_day or 0.0)
        if reached.reached > reached.due + 1e-6
        else terms[reached.id].bonus_per_day
        for reached in result.milestones
        if reached.id not in held
    }


def _limit(project: Project, task: ScheduledTask, faster: bool) -> SpeedLimit | None:
    work, block = project.work_type(task.work_type), project.block_index[task.block]
    low, high = work.speed_min[block], work.speed_max[block]
    if task.state == "planned" and any(pin.task == task.id and pin.speed for pin in project.pins):
        return "pinned speed"
    if low == high:
        return "fixed speed"
    if math.isclose(task.speed, high if faster else low, rel_tol=_CLOSE):
        return "top speed" if faster else "lowest speed"
    return "uniform speed" if work.uniform_speed else None
