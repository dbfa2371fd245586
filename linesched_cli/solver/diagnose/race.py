"""How soon a project can end, or reach a milestone, if money is no object."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

from linesched_cli.problem.model import Problem
from linesched_cli.problem.translate import translate
from linesched_cli.project.model import Project
from linesched_cli.schedule.result import Result
from linesched_cli.solver import joint
from linesched_cli.solver.best import Best
from linesched_cli.solver.bounds import raise_bound
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.finish import make_result
from linesched_cli.solver.network import Network
from linesched_cli.solver.order import find_order, held_at, plain_plan
from linesched_cli.solver.plan import Plan, cheapest
from linesched_cli.solver.speeds import best_speeds

_ROOM = 1e-7
"""Days added to the shortest duration, so that an interior-point method has an interior."""


def racing(problem: Problem, milestone: str | None = None) -> Problem:
    """The same rules, with the day of the end as the only cost; or the day of a milestone.

    Going slowly can only help a continuous crew, so all the others work at top speed.
    """
    slow = {task for pool in problem.pools if pool.continuous for task in pool.tasks}
    uniform = tuple(group for group in problem.uniform if not slow.isdisjoint(group))
    slow.update(*uniform)
    tasks = tuple(
        replace(
            task,
            longest=task.longest if index in slow else min(task.shortest, task.longest),
            initial=task.shortest,
            haste=0.0,
            per_day=0.0,
        )
        for index, task in enumerate(problem.tasks)
    )
    pools = tuple(
        replace(
            pool,
            per_crew=0.0,
            idle_per_day=0.0,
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
        tasks=tasks,
        pools=pools,
        targets=targets,
        uniform=uniform,
        indirect=float(milestone is None),
        constant=0.0,
        unchangeable=0.0,
    )


def race(problem: Problem, budget: Budget) -> Best:
    """The best plan and bound of a `racing` problem."""
    best, top = Best(problem), [task.shortest for task in problem.tasks]
    best.offer(plain_plan(problem, top, budget))
    if joint.is_small(problem):
        joint.prove(best, budget)
        return best
    raise_bound(best, budget.part(0.25))
    if best.plan is None and not best.closed and joint.is_tractable(problem):
        joint.find_plan(best, budget.part(0.4))
    if best.plan is not None and not best.closed:
        order = Best(held_at(problem, best.plan.durations))
        order.offer(best.plan)
        find_order(order, budget.part(0.7), seed=0)
        best.offer(order.plan)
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
    fastest = race(racing(problem), budget.part(0.75))
    best, plan = Best(problem), fastest.plan
    if plan is None:
        best.raise_bound(math.inf if fastest.closed else -math.inf)
        return Shortest(make_result(project, best, None), proven=False)
    cost = Network.of(problem, plan.sequence).cost(plan.starts, plan.durations)
    plan = Plan(plan.sequence, plan.starts, plan.durations, cost)
    tight = Best(replace(problem, deadline=plan.end + _ROOM))
    tight.offer(cheapest(plan, best_speeds(tight.problem, plan.sequence, budget, plan)))
    if joint.is_small(tight.problem):
        joint.prove(tight, budget.part(0.25 if budget.work else 0.8))
    # Its multipliers belong to a deadline that the project does not have.
    best.offer(replace(tight.plan or plan, values=None))
    return Shortest(make_result(project, best, None), proven=fastest.closed)
