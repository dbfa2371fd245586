"""How soon a project can end, or reach a milestone, if money is no object."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

from linesched_cli.problem.model import Gang, Mode, Problem
from linesched_cli.problem.translate import translate
from linesched_cli.project.model import Project
from linesched_cli.schedule.result import Result
from linesched_cli.solver import exact
from linesched_cli.solver.bounds import raise_bound
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.exact.lags import all_lags
from linesched_cli.solver.incumbent import Incumbent
from linesched_cli.solver.kernel import evaluate
from linesched_cli.solver.plan import cheapest
from linesched_cli.solver.results.finish import make_result
from linesched_cli.solver.search import first_plan, improve
from linesched_cli.solver.speeds import best_speeds

_ROOM = 1e-7
"""Days added to the shortest duration, so that an interior-point method has an interior."""
_GLANCE_SHARE, _GLANCE_WORK = 0.1, 0.05
"""The search before a proof."""
_BOUNDS_SHARE, _FIRST_PLAN_SHARE, _SEARCH_SHARE = 0.25, 0.4, 0.6
_RACE_SHARE = 0.75


def racing(problem: Problem, milestone: str | None = None) -> Problem:
    """The same rules, with the day of the end as the only cost; or the day of a milestone."""
    slow = _may_gain_by_going_slowly(problem)
    uniform = tuple(group for group in problem.uniform if not slow.isdisjoint(group))
    # With options, the top speeds of a group's jobs need not agree.
    uniform += tuple(g for g in problem.uniform if g not in uniform and _has_options(problem, g))
    slow.update(*uniform)

    def unpaid(mode: Mode, is_slow: bool) -> Mode:
        longest = mode.longest if is_slow else min(mode.shortest, mode.longest)
        days = {"longest": longest, "initial": mode.shortest}
        return replace(mode, fixed=0.0, haste=0.0, per_work_day=0.0, per_day=0.0, **days)  # type: ignore[arg-type]

    jobs = tuple(
        replace(job, modes=tuple(unpaid(mode, index in slow) for mode in job.modes))
        for index, job in enumerate(problem.jobs)
    )
    pools = tuple(
        replace(
            pool,
            gangs=tuple(Gang(quota=gang.quota) for gang in pool.gangs),
            move=replace(pool.move, cost=0.0, cost_per_length=0.0),
        )
        for pool in problem.pools
    )
    targets = tuple(
        replace(target, due=0.0, penalty=1.0, bonus=0.0)
        if target.name == milestone
        else replace(target, bonus=0.0)
        for target in problem.targets
        if target.penalty is None
    )
    return replace(
        problem,
        jobs=jobs,
        pools=pools,
        resources=tuple(resource._replace(cost_per_peak=0.0) for resource in problem.resources),
        targets=targets,
        uniform=uniform,
        indirect=float(milestone is None),
        constant=0.0,
        unchangeable=0.0,
    )


def _may_gain_by_going_slowly(problem: Problem) -> set[int]:
    """Any other job can keep its start and go at top speed, and so break no rule."""
    slow = {job for pool in problem.pools if pool.continuous for job in pool.jobs}
    slow.update(lag.after for lag in all_lags(problem) if lag.reach[1] > 0)
    for index, job in enumerate(problem.jobs):
        if any(demand.rate for mode in job.modes for demand in mode.demands):
            slow.add(index)
    return slow


def _has_options(problem: Problem, jobs: tuple[int, ...]) -> bool:
    return len({mode.option for job in jobs for mode in problem.jobs[job].modes}) > 1


def race(problem: Problem, budget: Budget) -> Incumbent:
    """The best plan and bound of a `racing` problem."""
    best = Incumbent(problem)
    if problem.is_hopeless:
        best.raise_bound(math.inf)
        return best
    best.offer(first_plan(problem, budget))
    if exact.is_small(problem):
        improve(best, budget.part(_GLANCE_SHARE, _GLANCE_WORK), 0)
        exact.prove(best, budget)
        return best
    raise_bound(best, budget.part(_BOUNDS_SHARE))
    if not best.closed:
        improve(best, budget.part(_SEARCH_SHARE), 0)
    if best.plan is None and not best.closed and exact.is_tractable(problem):
        exact.find_plan(best, budget.part(_FIRST_PLAN_SHARE))
    return best


class Shortest(NamedTuple):
    result: Result
    """Of the project without its deadline. Nothing is proven about its cost."""
    proven: bool
    """No schedule is shorter."""


def shortest(project: Project, budget: Budget) -> Shortest:
    """The shortest schedule found, at the cheapest speeds that keep it so short."""
    document = {key: value for key, value in project.document.items() if key != "deadline"}
    project = replace(project, deadline=None, document=document)
    problem = translate(project)
    fastest = race(racing(problem), budget.part(_RACE_SHARE))
    best, plan = Incumbent(problem), fastest.plan
    if plan is None:
        best.raise_bound(math.inf if fastest.closed else -math.inf)
        return Shortest(make_result(project, best), proven=False)
    tight = Incumbent(replace(problem, deadline=plan.end + _ROOM))
    tight.offer(cheapest(evaluate(tight.problem, plan), best_speeds(tight.problem, plan, budget)))
    if exact.is_small(tight.problem):
        exact.prove(tight, budget.part(1 - _RACE_SHARE if budget.work else _RACE_SHARE))
    best.offer(tight.plan)
    return Shortest(make_result(project, best), proven=fastest.closed and bool(best.plan))
