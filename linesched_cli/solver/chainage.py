"""Blocks in chainage order: the plan that a planner would draw by hand, to measure others by."""

from __future__ import annotations

from linesched_cli.problem.model import Problem
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.construct import dispatch, keeps_order
from linesched_cli.solver.order import held_at
from linesched_cli.solver.plan import Plan
from linesched_cli.solver.search.drafts import priced
from linesched_cli.solver.speeds import best_speeds
from linesched_cli.solver.timing import at_durations

_LARGE = 1000
"""Tasks above which these figures are not worth Ipopt's time, and the search prices them."""


def at_initial_speeds(problem: Problem, budget: Budget) -> Plan | None:
    """None if it breaks a rule."""
    sketch = _sketch(problem)
    if sketch and len(problem.tasks) > _LARGE:
        return priced(held_at(problem, sketch.durations), sketch, budget)
    return sketch and at_durations(problem, sketch.sequence, sketch.durations, budget)


def at_best_speeds(problem: Problem, budget: Budget) -> Plan | None:
    """None if no speeds keep every rule, or there was no time to find them."""
    sketch = None if budget.spent else _sketch(problem)
    if sketch and len(problem.tasks) > _LARGE:
        return priced(problem, sketch, budget)
    plan = sketch and best_speeds(problem, sketch.sequence, budget)
    return plan if plan and plan.values else None


def _sketch(problem: Problem) -> Plan | None:
    if problem.order is None or any(task.shortest > task.longest for task in problem.tasks):
        return None
    durations = tuple(task.initial for task in problem.tasks)
    sequence, starts = dispatch(problem, range(len(problem.site.blocks)), durations)
    sketch = Plan(sequence, tuple(starts[: len(durations)]), durations, float("inf"))
    return sketch if keeps_order(problem, sequence) else None
