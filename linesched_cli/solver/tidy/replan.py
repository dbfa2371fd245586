"""A re-plan that changes only what it must."""

from __future__ import annotations

from collections.abc import Iterator

from linesched_cli.problem.model import Problem
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.incumbent import Incumbent, changeable_cost
from linesched_cli.solver.kernel.evaluator import evaluate
from linesched_cli.solver.plan import Draft, Plan
from linesched_cli.solver.search import Search
from linesched_cli.solver.speeds import best_speeds

CLEAR_GAIN = 0.005
"""Of the changeable cost: what another plan must save, unless the project says how tidy to be."""


def least_changed(
    problem: Problem, baseline: Draft, cheapest: Plan, share: float, budget: Budget, seed: int
) -> Plan | None:
    """The nearest plan to the baseline that `cheapest` beats by no more than `share`."""
    most = cheapest.cost + share * changeable_cost(problem, cheapest)
    plans = _ever_further(problem, baseline, budget, seed)
    return next((plan for plan in plans if plan and plan.cost <= most), None)


def _ever_further(
    problem: Problem, baseline: Draft, budget: Budget, seed: int
) -> Iterator[Plan | None]:
    yield evaluate(problem, baseline, as_given=True)
    yield evaluate(problem, baseline)
    yield best_speeds(problem, baseline, budget.part(0.3))
    mended = Incumbent(problem)
    search = Search(mended, [baseline], budget.part(0.6), seed, gentle=True)
    search.run()
    search.offer(budget)
    yield mended.plan
