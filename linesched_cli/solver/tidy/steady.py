"""The fewest changes of speed that a sequence can have for a given cost.

Counting them is not convex, but their sum with weights is. Each round weighs a change by one over
its last size, which drives the small ones to 0 and lets the large ones be.
"""

from __future__ import annotations

import math
from dataclasses import replace

from linesched_cli.problem.model import Problem
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.kernel.evaluator import evaluate, read_sequence
from linesched_cli.solver.plan import Draft, Plan
from linesched_cli.solver.search.averaging import searched
from linesched_cli.solver.search.run import polished
from linesched_cli.solver.speeds import best_speeds
from linesched_cli.solver.speeds.ipopt import Sum
from linesched_cli.solver.speeds.model import SpeedModel

_SOFTENINGS = (0.1, 0.04, 0.02, 0.01, 0.003)
"""For each round, what is added to a change before it is turned into a weight."""
_NO_CHANGE = 2e-3
_CREEP = 0.0098
"""Of the top speed."""
_SHARES_OF_THE_ROOM = (0.99, 0.8, 0.5, 0.2)
"""Less is spent on the next try, where laying the plan on the real days costs more."""


def own_steps(problem: Problem, plan: Plan) -> list[tuple[int, int]]:
    """Each task of a crew with its next of the same work type."""
    steps = []
    for job, own in enumerate(problem.jobs):
        last = plan.previous[job]
        while last >= 0 and problem.jobs[last].work_type != own.work_type:
            last = plan.previous[last]
        if last >= 0 and not problem.jobs[last].finished:
            steps.append((last, job))
    return steps


def steadied(problem: Problem, plan: Plan, most: float, budget: Budget) -> Plan | None:
    """The plan's sequence with few changes of speed, at a cost of at most `most`."""
    smooth = (
        replace(searched(problem), whole_days=False) if problem.whole_days else searched(problem)
    )
    start = plan if smooth is problem else best_speeds(smooth, plan, budget, rounds=2)
    steps = own_steps(problem, plan)
    for share in _SHARES_OF_THE_ROOM if start else ():
        rough = read_sequence(smooth, start or plan)
        if budget.spent or rough is None:
            break
        draft, level = _levelled(smooth, rough, steps, share * (most - plan.cost), budget)
        tied = polished(_in_runs(problem, draft, level), draft, budget.with_grace(0.2))
        if (found := tied and evaluate(problem, tied)) and found.cost <= most:
            return found
    return None


def eased(problem: Problem, plan: Plan, most: float, budget: Budget) -> Plan | None:
    """Like `steadied`, but a speed may creep between tasks by too little to count."""
    rough = read_sequence(problem, plan)
    if rough is None or problem.whole_days or searched(problem) is not problem:
        return None
    room = _SHARES_OF_THE_ROOM[0] * (most - plan.cost)
    draft, _ = _levelled(problem, rough, own_steps(problem, plan), room, budget, _CREEP)
    found = evaluate(problem, draft)
    return found if found and found.cost <= most else None


def _levelled(
    problem: Problem,
    rough: Plan,
    steps: list[tuple[int, int]],
    room: float,
    budget: Budget,
    creep: float = 0.0,
) -> tuple[Draft, list[tuple[int, int]]]:
    """A draft that costs up to `room` more than the cheapest, and its steps with no change."""
    model = SpeedModel(problem, rough)
    program = model.program
    program.solve(budget)
    program.limit_cost(room / model.money)
    changes, sizes = [], []
    for step in steps:
        one, two = (Sum().plus(model.days[j], 1 / rough.mode(problem, j).shortest) for j in step)
        changes.append(change := one.plus(two, -1))
        sizes.append(size := program.variable(0.0, math.inf, abs(change.at(program.point)) + 0.01))
        # A change of speed is this change over the product of the two, which a tangent stands for.
        usual = min((one.at(program.point) + two.at(program.point)) / 2, 2.0)
        free = size.plus(Sum(-(usual**2)).plus(one.plus(two), usual), creep)
        program.keep(0.0, free.plus(change))
        program.keep(0.0, free.plus(change, -1))
    for softening in _SOFTENINGS:
        if budget.spent:
            break
        program.forget_costs()
        for size in sizes:
            program.pay(softening / (size.at(program.point) + softening), size)
        program.solve(budget.with_grace(0.2))
    level = [
        s
        for s, change in zip(steps, changes, strict=True)
        if abs(change.at(program.point)) < _NO_CHANGE
    ]
    return model.draft(), level


def _in_runs(problem: Problem, draft: Draft, level: list[tuple[int, int]]) -> Problem:
    """The problem in which the tasks that these steps join go at one share of their top speeds."""
    uniform = {job for group in problem.uniform for job in group}
    later = {last: job for last, job in level if last not in uniform}
    jobs, runs = list(problem.jobs), []
    for first in sorted(set(later) - set(later.values())):
        runs.append(run := [first])
        while run[-1] in later:
            run.append(later[run[-1]])
        for job in run:
            jobs[job] = replace(jobs[job], quantity=draft.mode(problem, job).shortest)
    return replace(problem, jobs=tuple(jobs), uniform=(*problem.uniform, *map(tuple, runs)))
