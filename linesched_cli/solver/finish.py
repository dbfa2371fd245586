"""From the best plan to a verified result."""

from __future__ import annotations

import math
from typing import Any

from linesched_cli.errors import SolverError
from linesched_cli.project.model import Project
from linesched_cli.schedule.cost import gap, price
from linesched_cli.schedule.result import OPTIMAL_GAP, Comparisons, Figures, Result
from linesched_cli.schedule.verify import verify
from linesched_cli.solver import describe
from linesched_cli.solver.best import Best, changeable_cost
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.network import Network
from linesched_cli.solver.plan import Plan
from linesched_cli.solver.speeds import best_speeds


def make_result(project: Project, best: Best, budget: Budget | None, **fields: Any) -> Result:
    """The result of `best`, with `fields` added. Raises SolverError if the verifier refuses it.

    A plan that lacks its multipliers goes to Ipopt first, within `budget`; None skips that.
    """
    problem, plan = best.problem, best.plan
    if plan is None:
        proven = best.bound == math.inf
        return Result(status="infeasible" if proven else "unknown", **fields).of(project)
    if budget and plan.values is None:
        polished = best_speeds(problem, plan.sequence, budget, plan)
        if polished and polished.cost <= plan.cost + 1e-7 * changeable_cost(problem, plan):
            plan = polished
    network = Network.of(problem, plan.sequence)
    tasks = describe.scheduled_tasks(project, network, plan)
    cost = price(project, tasks)
    bound = _bound(best, plan, cost.total or 0.0)
    distance = None if bound is None else gap(project, cost, bound)
    if project.progress and (earlier := project.progress.baseline):
        before = {"earlier_plan": Figures(cost=earlier.cost, duration=earlier.duration)}
        fields["comparisons"] = fields.get("comparisons", Comparisons()).model_copy(update=before)
    duration = max(task.finish for task in tasks)
    result = Result(
        status="optimal" if distance is not None and distance <= OPTIMAL_GAP else "feasible",
        duration=duration,
        finish_date=project.calendar.finish_date(duration) if project.calendar else None,
        bound=bound,
        gap=distance,
        cost=cost,
        tasks=tasks,
        links=describe.task_links(network, plan),
        holds=describe.holds(problem, plan),
        crews=describe.crews(project, problem, tasks),
        milestones=list(describe.milestones(project, tasks)),
        **fields,
    ).of(project)
    if breaches := verify(project, result):
        raise SolverError(f"the verifier refused the schedule: {'; '.join(breaches[:3])}")
    return result


def _bound(best: Best, plan: Plan, total: float) -> float | None:
    """The bound, unless it stands above a valid schedule by more than rounding explains."""
    if best.bound == -math.inf:
        return None
    rounding = 1e-5 * changeable_cost(best.problem, plan) + 1e-9 * abs(total) + 1e-9
    if best.bound > plan.cost + rounding:
        raise SolverError(f"the bound {best.bound} is above a valid schedule of {plan.cost}")
    return min(best.bound, total)
