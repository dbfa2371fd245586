"""The best order for given durations."""

from __future__ import annotations

from dataclasses import replace

from linesched_cli.problem.model import Problem
from linesched_cli.solver import joint
from linesched_cli.solver.best import Best
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.construct import plain_orders, plan_in_order
from linesched_cli.solver.plan import Floats, Plan, cheapest
from linesched_cli.solver.search import improve_order

_SEARCH_PER_TASK = 0.03
"""Seconds after which a search at fixed durations seldom finds more."""


def held_at(problem: Problem, durations: Floats) -> Problem:
    """The problem in which every task takes just so long."""
    tasks = tuple(
        replace(task, shortest=days, longest=days, initial=days)
        for task, days in zip(problem.tasks, durations, strict=True)
    )
    return replace(problem, tasks=tasks, uniform=())


def plain_plan(problem: Problem, durations: Floats, budget: Budget) -> Plan | None:
    """The cheapest of the plain orders that keeps every rule at these durations."""
    if problem.order is None:
        return None
    plan = None
    for by_type in (False, True):
        for blocks in plain_orders(problem):
            plan = cheapest(plan, plan_in_order(problem, blocks, durations, by_type))
            if budget.spent:
                return plan
        if plan:
            break
    return plan


def find_order(best: Best, budget: Budget, seed: int) -> None:
    """Improve the order of a problem whose durations are held: by HiGHS, or at size by search."""
    problem = best.problem
    if joint.is_small(problem):
        joint.prove(best, budget, seed)
        return
    if best.plan is None and joint.is_tractable(problem):
        joint.find_plan(best, budget.part(0.5), seed)
    if best.plan is not None and not best.closed and not budget.spent:
        enough = budget.part(1, _SEARCH_PER_TASK * len(problem.tasks))
        best.offer(improve_order(problem, best.plan, enough, seed))
