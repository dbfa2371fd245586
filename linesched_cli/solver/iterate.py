"""`iterate`: the best order for the speeds, then the best speeds for the order, and again."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal

from linesched_cli.problem.features import features
from linesched_cli.problem.model import Job, Problem
from linesched_cli.problem.translate import translate
from linesched_cli.project.model import Project
from linesched_cli.schedule.result import Comparisons, Result, Step
from linesched_cli.solver import exact
from linesched_cli.solver.bounds import raise_bound
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.diagnose import explain
from linesched_cli.solver.exact.money import cost_scale
from linesched_cli.solver.incumbent import Incumbent, changeable_cost
from linesched_cli.solver.kernel.evaluator import evaluate
from linesched_cli.solver.plan import Plan, cheapest
from linesched_cli.solver.results.chainage import at_initial_speeds
from linesched_cli.solver.results.finish import describing_seconds, figures, make_result
from linesched_cli.solver.search import first_plan, improve
from linesched_cli.solver.speeds import best_speeds, ipopt_seconds

OnStep = Callable[[Step], None]
Speeds = Sequence[Sequence[float]]
"""For each job, its days in each of its modes."""

_GAIN = 1e-6
"""A step that saves less than this share of the cost has changed nothing."""
_SEARCH_PER_JOB = 0.03
"""Seconds after which a search at fixed speeds seldom finds more."""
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
    run, chance = _Alternation(problem, seed, on_step), random.Random(seed)
    working = budget.less(describing_seconds(problem))
    plain = at_initial_speeds(problem)
    if problem.is_hopeless:
        run.incumbent.raise_bound(math.inf)
    for start in range(1, 1 if problem.is_hopeless else starts + 1):
        initial = [[mode.initial for mode in job.modes] for job in problem.jobs]
        speeds = initial if start == 1 else _random_speeds(problem, chance)
        # Until there is a plan, finding one comes before sharing out the time.
        run.alternate(start, speeds, working.part(1 / (starts - start + 1)), working)
        if run.incumbent.closed or run.incumbent.plan is None or working.spent:
            break
    conflict = None
    if run.incumbent.bound == math.inf:
        conflict = explain(project, budget.with_grace())
    elif run.cut_short or working.spent:
        cause = "It was interrupted" if budget.stop.is_set() else "The time ran out"
        run.notes.append(f"{cause} before the order and the speeds had settled.")
    return make_result(
        project,
        run.incumbent,
        history=run.history,
        notes=run.notes,
        conflict=conflict,
        comparisons=Comparisons(chainage_initial=figures(plain)),
    )


def _random_speeds(problem: Problem, chance: random.Random) -> Speeds:
    """From anywhere in each job's range; one for the jobs that must share it."""
    shares = [chance.random() for _ in problem.jobs]
    for group in problem.uniform:
        for job in group:
            shares[job] = shares[group[0]]
    return [
        [_between(mode.longest, mode.shortest, share) for mode in job.modes]
        for job, share in zip(problem.jobs, shares, strict=True)
    ]


def _between(slow: float, fast: float, share: float) -> float:
    """The days at a speed so far from the one to the other."""
    if not fast:
        return slow * (1 - share)
    return min(max(1 / (share / fast + (1 - share) / slow), fast), slow)


def _held(job: Job, speeds: Sequence[float]) -> Job:
    """What a job of one mode costs is left out: it would only hide a day within the gap."""
    modes = [
        replace(mode, shortest=days, longest=days, initial=days)
        for mode, days in zip(job.modes, speeds, strict=True)
    ]
    if len(modes) == 1:
        modes = [
            replace(
                modes[0],
                haste=0.0,
                per_work_day=0.0,
                per_day=modes[0].per_day * (not job.clock.is_steady),
            )
        ]
    return replace(job, modes=tuple(modes))


class _Alternation:
    def __init__(self, problem: Problem, seed: int, on_step: OnStep | None) -> None:
        self.problem, self.seed, self.on_step = problem, seed, on_step
        self.incumbent = Incumbent(problem)
        self.history: list[Step] = []
        self.notes: list[str] = []
        self.cut_short = False
        self._is_fixed = "speed_ranges" not in features(problem)

    def alternate(self, start: int, speeds: Speeds, budget: Budget, whole: Budget) -> None:
        """One start, within `budget`. The search for the first plan of all may take the `whole`."""
        plan = self._order_step(speeds, None, budget.part(1 if self._is_fixed else 0.4))
        if plan is None and not self._is_fixed:
            plan = self._from_other_speeds(speeds, budget if self.incumbent.plan else whole)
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
            plan = cheapest(best_speeds(self.problem, plan, whole), plan) or plan
            self._record("speed", start, plan)
            if budget.spent:
                self.cut_short = True
                return
            chosen = zip(speeds, plan.modes, plan.days, strict=True)
            speeds = [[*own[:mode], days, *own[mode + 1 :]] for own, mode, days in chosen]
            reordered = self._order_step(speeds, plan, budget.part(0.5))
            gain = plan.cost - reordered.cost if reordered else 0.0
            if reordered is None or gain <= _GAIN * changeable_cost(self.problem, plan):
                self._record("order", start, plan)
                return
            plan = reordered
            self._record("order", start, plan)
        self._record("speed", start, plan)

    def _order_step(self, speeds: Speeds, known: Plan | None, budget: Budget) -> Plan | None:
        """The cheapest order at these speeds; where time costs nothing, the shortest of them."""
        problem = held = self.problem
        if not self._is_fixed:
            jobs = (_held(job, own) for job, own in zip(problem.jobs, speeds, strict=True))
            uniform = problem.uniform if "options" in features(problem) else ()
            held = replace(problem, jobs=tuple(jobs), uniform=uniform)
            indirect = problem.indirect or cost_scale(problem, None) / held.horizon / 100
            held = replace(held, indirect=indirect)
        order = Incumbent(held)
        order.offer(evaluate(held, known) if known else first_plan(held, budget))
        if exact.is_small(held):
            exact.prove(order, budget, self.seed)
        else:
            improve(
                order,
                budget.part(0.5 if order.plan is None else 1, _SEARCH_PER_JOB * held.work_count),
                self.seed,
            )
            if order.plan is None and exact.is_tractable(held):
                exact.find_plan(order, budget, self.seed)
        if self._is_fixed and order.closed:
            self.incumbent.raise_bound(order.bound)
        return order.plan and evaluate(problem, order.plan)

    def _from_other_speeds(self, speeds: Speeds, budget: Budget) -> Plan | None:
        """Halfway to the top speeds, then at them; failing that, at any speeds that will do."""
        for share in (0.5, 1.0):
            faster = [
                [
                    _between(days, mode.shortest, share)
                    for mode, days in zip(job.modes, own, strict=True)
                ]
                for job, own in zip(self.problem.jobs, speeds, strict=True)
            ]
            if plan := self._order_step(faster, None, budget.part(0.2)):
                return plan
        if self.incumbent.plan is not None:
            return None
        free = Incumbent(self.problem)
        if exact.is_tractable(self.problem):
            exact.find_plan(free, budget.part(0.7), self.seed)
        else:
            raise_bound(free, budget.part(0.3))
        if free.bound == math.inf:
            self.incumbent.raise_bound(math.inf)
        elif free.plan is None:
            improve(free, budget.part(0.5), self.seed)
        return free.plan

    def _record(self, kind: Literal["order", "speed"], start: int, plan: Plan) -> None:
        self.incumbent.offer(plan)
        self.history.append(Step(step=kind, cost=plan.cost, duration=plan.end, start=start))
        if self.on_step:
            self.on_step(self.history[-1])
