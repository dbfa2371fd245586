"""From the chosen plan to a verified result."""

from __future__ import annotations

import math
from typing import Any

from linesched_cli.errors import SolverError
from linesched_cli.problem.model import Problem
from linesched_cli.project.model import Project
from linesched_cli.schedule import tally
from linesched_cli.schedule.breaks import breaks
from linesched_cli.schedule.cost import gap, price
from linesched_cli.schedule.multipliers import with_least_multipliers
from linesched_cli.schedule.result import OPTIMAL_GAP, Comparisons, Figures, Result
from linesched_cli.schedule.verify import verify
from linesched_cli.solver.incumbent import Incumbent, changeable_cost
from linesched_cli.solver.plan import Plan
from linesched_cli.solver.results.links import task_links
from linesched_cli.solver.results.work import scheduled_work
from linesched_cli.solver.speeds.slivers import without_slivers


def describing_seconds(problem: Problem) -> float:
    """About how long `make_result` takes."""
    valuing = 3e-4 * problem.work_count * _has_day_values(problem)
    return 1.5e-4 * problem.work_count + 2e-5 * len(problem.lags) + valuing


def _has_day_values(problem: Problem) -> bool:
    """Beyond this size they take seconds, and the report works them out when it needs them."""
    return problem.work_count <= 1500


def figures(plan: Plan | None) -> Figures | None:
    return Figures(cost=plan.cost, duration=plan.end) if plan else None


def make_result(
    project: Project,
    incumbent: Incumbent,
    plan: Plan | None = None,
    quick: bool = False,
    **fields: Any,
) -> Result:
    """The result of `plan`, or else of the incumbent's, with the incumbent's bound and `fields`.

    It has the value of each day, unless it is wanted `quick` or is very large.
    Raises SolverError if the verifier refuses it.
    """
    problem, plan = incumbent.problem, plan or incumbent.plan
    if plan is None:
        proven = incumbent.bound == math.inf
        return Result(status="infeasible" if proven else "unknown", **fields).of(project)
    room = incumbent.bound - incumbent.enough if incumbent.closed else math.inf
    whole = without_slivers(problem, plan)
    plan = whole if whole.cost - plan.cost < room or plan is not incumbent.plan else plan
    tasks, activities = scheduled_work(project, problem, plan)
    cost = price(project, tasks, activities)
    bound = _bound(incumbent, plan, cost.total or 0.0)
    distance = None if bound is None else gap(project, cost, bound)
    if project.progress and (earlier := project.progress.baseline):
        before = {"earlier_plan": Figures(cost=earlier.cost, duration=earlier.duration)}
        fields["comparisons"] = fields.get("comparisons", Comparisons()).model_copy(update=before)
    duration = max([*(task.finish for task in tasks), *(done.finish for done in activities)])
    result = Result(
        status="optimal" if distance is not None and distance <= OPTIMAL_GAP else "feasible",
        duration=duration,
        finish_date=project.calendar.finish_date(duration) if project.calendar else None,
        bound=bound,
        gap=distance,
        cost=cost,
        tasks=tasks,
        activities=activities,
        breaks=breaks(project, tasks),
        links=task_links(project, problem, plan),
        crews=tally.crews(project, tasks),
        milestones=tally.milestones(project, tasks, activities),
        **fields,
    ).of(project)
    if breaches := verify(project, result):
        raise SolverError(f"the verifier refused the schedule: {'; '.join(breaches[:3])}")
    return result if quick or not _has_day_values(problem) else with_least_multipliers(result)


def _bound(incumbent: Incumbent, plan: Plan, total: float) -> float | None:
    """The bound, unless it stands above a valid schedule by more than rounding explains."""
    rounding = 1e-5 * changeable_cost(incumbent.problem, plan) + 1e-9 * abs(total) + 1e-9
    if abs(total - plan.cost) > rounding:
        raise SolverError(f"the solver prices its plan at {plan.cost}, and the verifier at {total}")
    if incumbent.bound > plan.cost + rounding:
        raise SolverError(f"the bound {incumbent.bound} is above a valid schedule of {plan.cost}")
    return None if incumbent.bound == -math.inf else min(incumbent.bound, total)
