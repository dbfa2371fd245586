"""`iterate`: the best order for the speeds, then the best speeds for the order, and again."""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from linesched_cli.problem.model import Problem
from linesched_cli.problem.translate import translate
from linesched_cli.project.model import Project
from linesched_cli.schedule.result import Comparisons, Figures, Result, Step
from linesched_cli.solver import joint
from linesched_cli.solver.best import Best, changeable_cost
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.construct import plan_in_order
from linesched_cli.solver.finish import make_result
from linesched_cli.solver.milp.money import cost_scale
from linesched_cli.solver.network import Network
from linesched_cli.solver.order import find_order, held_at, plain_plan
from linesched_cli.solver.plan import Floats, Plan, cheapest
from linesched_cli.solver.speeds import best_speeds, ipopt_seconds
from linesched_cli.solver.timing import at_durations

OnStep = Callable[[Step], None]

_GAIN = 1e-6
"""A step that saves less than this share of the cost has changed nothing."""
_FINISH_PER_TASK = 2e-4
"""Seconds to keep for describing and verifying the plan."""
_LEAST_SPEED_STEP = 0.6
"""The share of a whole run of Ipopt without which a speed step is not begun."""
_TOO_SLOW = (
    "No order was found that keeps the hard dates at the initial speeds, so the first step "
    "starts from other speeds."
)


def iterate_project(
    project: Project, budget: Budget, starts: int = 1, seed: int = 0, on_step: OnStep | None = None
) -> Result:
    """Alternate from the initial speeds, and `starts` - 1 times more from random ones."""
    problem = translate(project)
    run = _Alternation(problem, seed, on_step)
    initial = [task.initial for task in problem.tasks]
    plain = problem.order and plan_in_order(problem, range(len(project.blocks)), initial)
    chance = random.Random(seed)
    working = budget.less(_FINISH_PER_TASK * len(problem.tasks))
    for start in range(1, starts + 1):
        durations = initial if start == 1 else _random_durations(problem, chance)
        # Until there is a plan, finding one comes before sharing out the time.
        run.alternate(start, durations, working.part(1 / (starts - start + 1)), working)
        if run.best.closed or run.best.plan is None or working.spent:
            break
    conflict = None
    if run.best.bound == math.inf:
        from linesched_cli.solver.diagnose import explain

        conflict = explain(project, budget.with_grace())
    elif run.cut_short or working.spent:
        cause = "It was interrupted" if budget.stop.is_set() else "The time ran out"
        run.notes.append(f"{cause} before the order and the speeds had settled.")
    before = Figures(cost=plain.cost, duration=plain.end) if plain else None
    return make_result(
        project,
        run.best,
        None if working.spent else working,
        history=run.history,
        notes=run.notes,
        conflict=conflict,
        comparisons=Comparisons(chainage_initial=before),
    )


def _random_durations(problem: Problem, chance: random.Random) -> list[float]:
    """A speed for each task from anywhere in its range; one for the tasks that must share it."""
    shares = [chance.random() for _ in problem.tasks]
    for group in problem.uniform:
        for task in group:
            shares[task] = shares[group[0]]
    return [
        min(
            max(1 / (share / task.shortest + (1 - share) / task.longest), task.shortest),
            task.longest,
        )
        for task, share in zip(problem.tasks, shares, strict=True)
    ]


class _Alternation:
    def __init__(self, problem: Problem, seed: int, on_step: OnStep | None) -> None:
        self.problem, self.seed, self.on_step = problem, seed, on_step
        self.best = Best(problem)
        self.history: list[Step] = []
        self.notes: list[str] = []
        self.cut_short = False
        self._is_fixed = all(task.shortest == task.longest for task in problem.tasks)

    def alternate(self, start: int, durations: Floats, budget: Budget, whole: Budget) -> None:
        """One start, within `budget`. The search for the first plan of all may take the `whole`."""
        plan = self._order_step(durations, None, budget.part(1 if self._is_fixed else 0.4))
        if plan is None and not self._is_fixed:
            plan = self._from_other_speeds(durations, budget if self.best.plan else whole)
            if plan and start == 1:
                self.notes.append(_TOO_SLOW)
        if plan is None:
            return
        self._record("order", start, plan)
        while not self._is_fixed:
            # Ipopt would decline, and a step that changed nothing would pass for settled.
            if whole.seconds <= _LEAST_SPEED_STEP * ipopt_seconds(self.problem):
                self.cut_short = True
                return
            plan = cheapest(best_speeds(self.problem, plan.sequence, whole, plan), plan) or plan
            self._record("speed", start, plan)
            if budget.spent:
                self.cut_short = True
                return
            reordered = self._order_step(plan.durations, plan, budget.part(0.5))
            gain = plan.cost - reordered.cost if reordered else 0.0
            if reordered is None or gain <= _GAIN * changeable_cost(self.problem, plan):
                self._record("order", start, plan)
                return
            plan = reordered
            self._record("order", start, plan)
        self._record("speed", start, plan)

    def _order_step(self, durations: Floats, known: Plan | None, budget: Budget) -> Plan | None:
        """The cheapest order at these durations; where time costs nothing, the shortest of them."""
        problem = self.problem
        held = held_at(problem, durations)
        if problem.indirect == 0 and not self._is_fixed:
            held = replace(held, indirect=cost_scale(problem, None) / held.horizon / 100)
        # What the tasks cost is settled, and would only hide a day within the gap allowed.
        tasks = tuple(replace(task, haste=0.0, per_day=0.0) for task in held.tasks)
        order = Best(held if self._is_fixed else replace(held, tasks=tasks))
        order.offer(_repriced(order.problem, known or plain_plan(held, durations, budget)))
        find_order(order, budget, self.seed)
        if self._is_fixed and order.closed:
            self.best.raise_bound(order.bound)
        plan = _repriced(problem, order.plan)
        return plan and cheapest(plan, at_durations(problem, plan.sequence, durations, budget))

    def _from_other_speeds(self, durations: Floats, budget: Budget) -> Plan | None:
        """Halfway to the top speeds, then at them; failing that, at any speeds that will do."""
        tasks = self.problem.tasks
        halfway = [
            2 / (1 / d + 1 / task.shortest) for d, task in zip(durations, tasks, strict=True)
        ]
        for faster in (halfway, [task.shortest for task in tasks]):
            if plan := self._order_step(faster, None, budget.part(0.2)):
                return plan
        if self.best.plan is not None:
            return None
        search = Best(self.problem)
        if joint.is_tractable(self.problem):
            joint.find_plan(search, budget.part(0.7), self.seed)
        else:
            from linesched_cli.solver.bounds import raise_bound

            raise_bound(search, budget.part(0.3))
        if search.bound == math.inf:
            self.best.raise_bound(math.inf)
        return search.plan

    def _record(self, kind: Literal["order", "speed"], start: int, plan: Plan) -> None:
        self.best.offer(plan)
        self.history.append(Step(step=kind, cost=plan.cost, duration=plan.end, start=start))
        if self.on_step:
            self.on_step(self.history[-1])


def _repriced(problem: Problem, plan: Plan | None) -> Plan | None:
    """The same times, at the prices of another problem."""
    if plan is None:
        return None
    cost = Network.of(problem, plan.sequence).cost(plan.starts, plan.durations)
    return Plan(plan.sequence, plan.starts, plan.durations, cost)
