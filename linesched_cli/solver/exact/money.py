"""The least that a problem can cost, and the size of its money."""

from __future__ import annotations

import math

from linesched_cli.problem.model import Job, Mode, Problem
from linesched_cli.solver.incumbent import changeable_cost
from linesched_cli.solver.plan import Plan


def floor_cost(problem: Problem) -> float:
    """No schedule costs less than this plus its indirect cost."""
    return (
        problem.constant
        + sum(min(_least(job, mode) for mode in job.modes) for job in problem.jobs)
        + sum(min(gang.per_crew for gang in pool.gangs) for pool in problem.pools if pool.jobs)
        + sum(r.cost_per_peak * least_peak(problem, i) for i, r in enumerate(problem.resources))
        - sum(target.bonus * max(target.due, 0.0) for target in problem.targets)
    )


def least_peak(problem: Problem, resource: int) -> float:
    demands = (least_demand(job, resource) for job in problem.jobs)
    return max([problem.resources[resource].least_peak, *demands])


def least_demand(job: Job, resource: int) -> float:
    """A job that may take no time may hold nothing."""
    return min(demand(mode, resource, mode.longest) for mode in job.modes) * (job.shortest > 0)


def demand(mode: Mode, resource: int, days: float) -> float:
    return sum(each.at(days) for each in mode.demands if each.resource == resource)


def cost_scale(problem: Problem, plan: Plan | None) -> float:
    """The cost that a schedule can change, or a guess at it, so that yen and millions make the
    same model. It is never 0."""
    rates = [problem.indirect, *(resource.cost_per_peak for resource in problem.resources)]
    for job in problem.jobs:
        costs = [mode.cost(days) for mode in job.modes for days in (mode.shortest, mode.longest)]
        rates += [max(costs) - min(costs), max(mode.per_day for mode in job.modes)]
    for pool in problem.pools:
        rates.append(problem.longest_journey(pool)[1])
        rates += [rate for gang in pool.gangs for rate in (gang.per_crew, gang.idle_per_day)]
    for target in problem.targets:
        rates += [target.penalty or 0.0, target.bonus]
    least = min((rate for rate in rates if rate > 0), default=1.0) / 100
    if plan is not None:
        return max(changeable_cost(problem, plan), least)
    return max(sum(rates) + problem.indirect * sum(job.shortest for job in problem.jobs), least)


def _least(job: Job, mode: Mode) -> float:
    """What a mode would cost if nothing waited for it, and all of it went at the best pace."""
    daily = mode.per_work_day + mode.per_day / max(job.clock.paces)
    days = math.sqrt(mode.haste / daily) if daily > 0 else math.inf
    days = min(max(days, mode.shortest), mode.longest)
    return mode.fixed + (mode.haste / days if mode.haste else 0.0) + daily * days
