"""Blocks in chainage order: the plans that a planner would draw by hand, to measure others by."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from linesched_cli.problem.features import features
from linesched_cli.problem.model import Lag, Problem
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.incumbent import Incumbent
from linesched_cli.solver.kernel.evaluator import evaluate
from linesched_cli.solver.kernel.layout import layout_of
from linesched_cli.solver.plan import Plan, cheapest
from linesched_cli.solver.search import improve
from linesched_cli.solver.search.averaging import searched
from linesched_cli.solver.search.run import polished
from linesched_cli.solver.search.starts import chainage_drafts, held_at
from linesched_cli.solver.speeds import ipopt_seconds
from linesched_cli.solver.speeds.optimise import by_chords

_SEARCH_SECONDS = 5e-4
"""For each job, to choose the gangs, and to place the work around activities and stops."""


class Chainage(NamedTuple):
    """One that is None breaks a rule, or there was no time for it."""

    initial: Plan | None = None
    steady: Plan | None = None
    """At one well-chosen rate for each work type."""
    best: Plan | None = None


def chainage_plans(problem: Problem, budget: Budget, seed: int) -> Chainage:
    """A plan that there was no time to tune would flatter the others, so it is left out."""
    if not problem.pools:
        return Chainage()
    model, best = searched(problem), None
    if features(problem) & {"options", "activities", "closures", "clocks"}:
        best = _searched_in_order(problem, budget.part(0.7), seed)
    if best is None:
        priced = filter(None, (by_chords(model, draft) for draft in chainage_drafts(model)))
        best = cheapest(
            *(polished(problem, draft, budget.part(0.6), hastily=True) for draft in priced)
        )
    steady, uniform = None, _at_one_rate(problem)
    if uniform is problem:
        steady = best
    elif best and budget.seconds > ipopt_seconds(problem):
        found = polished(uniform, best, budget, hastily=True)
        steady = None if budget.spent or not found else evaluate(problem, found)
    return Chainage(at_initial_speeds(problem), steady, cheapest(best, steady))


def at_initial_speeds(problem: Problem) -> Plan | None:
    """Crews that are paid to wait start as late as saves that pay."""
    plans: list[Plan | None] = []
    for draft in () if problem.is_hopeless else chainage_drafts(problem):
        plans.append(plan := evaluate(problem, draft))
        if features(problem) & {"idle_pay", "continuous"}:
            timed = by_chords(held_at(problem, draft), (plan or draft).in_one_mode())
            plans.append(evaluate(problem, timed.changed(modes=draft.modes)) if timed else None)
    return cheapest(*plans)


def _searched_in_order(problem: Problem, budget: Budget, seed: int) -> Plan | None:
    lags, routes = list(problem.lags), list(problem.routes)
    routed = {job for route in layout_of(problem).profile.routes for job in route}
    for pool in problem.pools:
        free = [job for job in pool.jobs if job not in routed and not problem.jobs[job].started]
        for kind in sorted({problem.jobs[job].work_type for job in free}):
            route = tuple(job for job in free if problem.jobs[job].work_type == kind)
            if len(pool.crews) > 1:
                routes.append(route)
            else:
                lags += [Lag(last, job, 0.0, "crew") for last, job in pairwise(route)]
    in_order = Incumbent(replace(problem, lags=tuple(lags), routes=tuple(routes)))
    searching = Budget(
        budget.until, min(_SEARCH_SECONDS * problem.work_count, budget.seconds / 8), budget.stop
    )
    if budget.work is not None:
        searching = budget.part(1, _SEARCH_SECONDS * problem.work_count)
    improve(in_order, searching, seed, hastily=True)
    return in_order.plan and evaluate(problem, in_order.plan)


def _at_one_rate(problem: Problem) -> Problem:
    """Each work type whose blocks have some speed in common gets a uniform one."""
    by_type: dict[int, list[int]] = {}
    for index, job in enumerate(problem.jobs):
        if job.block >= 0 and not job.finished:
            by_type.setdefault(job.work_type, []).append(index)
    groups = []
    for group in map(tuple, by_type.values()):
        jobs = [problem.jobs[index] for index in group]
        varies = any(mode.shortest < mode.longest for job in jobs for mode in job.modes)
        shared = max(j.quantity / j.longest for j in jobs) <= min(
            j.quantity / j.shortest for j in jobs
        )
        if group in problem.uniform or (len(group) > 1 and varies and shared):
            groups.append(group)
    return problem if tuple(groups) == problem.uniform else replace(problem, uniform=tuple(groups))
