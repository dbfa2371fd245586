"""Improving a plan window by window: HiGHS re-solves the order of a few tasks at a time."""

from __future__ import annotations

import random
from dataclasses import replace

from pyomo.core import value

from linesched_cli.problem.model import Problem
from linesched_cli.solver.best import Best
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.construct import keeps_order
from linesched_cli.solver.joint import true_plan
from linesched_cli.solver.milp import highs
from linesched_cli.solver.milp.frame import make_frame
from linesched_cli.solver.milp.model import Model
from linesched_cli.solver.milp.money import cost_scale
from linesched_cli.solver.milp.window import Window
from linesched_cli.solver.plan import Plan
from linesched_cli.solver.timing import at_durations

_CORE = 12
"""Tasks whose order is free."""
_INSIDE = 80
"""Tasks whose speeds answer, unless more than that run beside the core."""
_MOST_INSIDE = 200
_MOST_WORK = 1.0
_GAIN = 2e-5
"""The least saving worth having, as a share of what the window's tasks and days cost."""


def improve(best: Best, budget: Budget, seed: int = 0) -> None:
    """Re-solve windows of `best.plan` until the budget is spent or they stop paying."""
    problem, chance = best.problem, random.Random(seed)
    work, failures = 0.0, 0
    while best.plan and not best.closed and not budget.spent and failures < len(problem.tasks):
        if budget.work is not None and work >= budget.work:
            return
        share = budget if budget.work is None else replace(budget, work=budget.work - work)
        window = _pick(problem, best.plan, chance)
        sketch, used = _solve(window, share.part(1, _MOST_WORK), seed) if window else (None, 0.0)
        work += used + 0.03 + len(problem.tasks) * (1e-3 if sketch else 2e-5)
        failures += 1
        if sketch and keeps_order(problem, sketch.sequence):
            timed = at_durations(problem, sketch.sequence, sketch.durations, budget)
            if best.offer(timed) | best.offer(true_plan(problem, sketch, budget)):
                failures = 0


def _pick(problem: Problem, plan: Plan, chance: random.Random) -> Window | None:
    """A few blocks that follow each other in time, for a few work types next to each other."""
    tasks = problem.tasks
    anchor = chance.choice(tasks)
    by_start = sorted(range(len(tasks)), key=plan.starts.__getitem__)
    blocks = [tasks[task].block for task in by_start if tasks[task].work_type == anchor.work_type]
    kinds = sorted({task.work_type for task in tasks})
    count = chance.randint(2, 6)
    if not problem.same_order:
        kinds = _around(kinds, anchor.work_type, max(_CORE // count, 1))
    blocks = _around(blocks, anchor.block, max(count, _CORE // len(kinds)))
    places = [
        place
        for place, task in enumerate(by_start)
        if tasks[task].block in blocks and tasks[task].work_type in kinds
    ]
    places = [place for place in places if abs(place - places[len(places) // 2]) < _MOST_INSIDE / 2]
    spare = max(_INSIDE - (places[-1] - places[0] + 1), 0)
    first = max(min(places[0] - spare // 2, len(tasks) - _INSIDE), 0)
    inside = by_start[first : max(first + _INSIDE, places[-1] + 1)]
    core = [by_start[place] for place in places]
    return Window(problem, plan, inside, core) if len(core) > 1 else None


def _around(items: list[int], item: int, count: int) -> list[int]:
    first = max(min(items.index(item) - count // 2, len(items) - count), 0)
    return items[first : first + count]


def _solve(window: Window, budget: Budget, seed: int) -> tuple[Plan | None, float]:
    """A sketch of a cheaper plan with another sequence, if HiGHS finds one, and the work done."""
    scale = cost_scale(window.problem, None)
    cutoff = window.cost - _GAIN * scale
    frame = make_frame(window.problem, cutoff)
    if frame is None:
        return None, 0.0
    model = Model(frame)
    window.tie(model)
    model.price(10 * _GAIN * scale / len(window.tasks), [window.durations])
    outcome = highs.run(
        model.program, budget, scale=scale, gap=_GAIN * scale, cutoff=cutoff, seed=seed
    )
    if outcome.solution is None:
        return None, outcome.work
    sketch = window.merge(model.read(outcome.solution), float(value(model.times.end)))
    is_known = sketch.sequence == window.plan.sequence and window.plan.values is not None
    return (None if is_known else sketch), outcome.work
