"""The size of a problem's money, so that yen and millions make the same model."""

from __future__ import annotations

from linesched_cli.problem.model import Problem
from linesched_cli.solver.best import changeable_cost
from linesched_cli.solver.milp.frame import cheapest_days, task_cost
from linesched_cli.solver.plan import Plan


def cost_scale(problem: Problem, plan: Plan | None) -> float:
    """The cost that a schedule can change, or a guess at it. It is never 0."""
    work = [task_cost(task, cheapest_days(task)) for task in problem.tasks]
    rates = [problem.indirect, *work]
    for pool in problem.pools:
        _, move = problem.longest_journey(pool)
        rates += [pool.per_crew, pool.idle_per_day, move]
    for target in problem.targets:
        rates += [target.penalty or 0.0, target.bonus]
    least = min((rate for rate in rates if rate > 0), default=1.0) / 100
    if plan is not None:
        return max(changeable_cost(problem, plan), least)
    return max(sum(rates) + problem.indirect * sum(t.shortest for t in problem.tasks), least)
