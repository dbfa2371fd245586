"""Put speed and float where they protect the dates most cheaply, within one sequence.

Each step minimises the cost of speed plus the slopes of the other costs, under every rule of the
plan and one row for the lateness. No job may change by more than its move limit, which shrinks
whenever the job turns back.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from linesched_cli.problem.model import Problem
from linesched_cli.simulation.draws import Floats
from linesched_cli.simulation.trial import Slopes, Trial, Verdict
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.kernel.evaluator import evaluate
from linesched_cli.solver.plan import Plan
from linesched_cli.solver.speeds.ipopt import Sum
from linesched_cli.solver.speeds.model import SpeedModel
from linesched_cli.solver.speeds.optimise import ipopt_seconds

_FIRST_MOVE = 0.05
"""As a share of a job's days."""
_START_MOVE = 3.0
"""A start carries the changes of all before it, so it may move further."""
_STEPS = (14, 30)
"""How many the budget is cut into, and the most that are made."""
_SETTLED = 2e-3
"""A step that moves nothing by more than this share of a usual job is the last."""
_LANDINGS = 4
_RUNS = (16, 1_000)
_STEEP = 200
"""A day of lateness is priced at this many times what a day is worth."""


def descend(trial: Trial, start: Verdict, budget: Budget) -> Iterator[Verdict]:
    """Plans that close in on the least mean cost at the wanted chance."""
    problem, a_run = trial.replay.problem, trial.replay.seconds_a_run()
    allowed = budget.seconds * trial.threads if budget.work is None else budget.work
    trying = ipopt_seconds(problem) + trial.runs * a_run
    a_pass = trial.passes_for_slopes * a_run
    runs = 2 * round(min(max((allowed / _STEPS[0] - trying) / a_pass, _RUNS[0]), _RUNS[1]) / 2)
    steps, stepping = _STEPS[1], budget if budget.work is not None else budget.part(0.8)
    if budget.work is not None:
        steps = min(steps, int((allowed - _LANDINGS * trying) / (runs * a_pass + trying)))
    count = len(problem.jobs)
    limits, last = np.full((2, count), _FIRST_MOVE), np.zeros((2, count))
    here, slopes = start, None
    for _ in range(steps):
        if stepping.spent:
            break
        fresh = trial.slopes(here.plan, runs)
        pairs = zip(slopes or fresh, fresh, strict=True)
        slopes = Slopes(*(0.3 * old + 0.7 * new for old, new in pairs))
        plan = _step(problem, here.plan, slopes, limits, here.late, budget)
        if plan is None:
            limits /= 2
            continue
        move = np.subtract([plan.days, plan.starts], [here.plan.days, here.plan.starts])
        limits = np.minimum(limits * np.where(move * last < -1e-9, 0.55, 1.2), 4 * _FIRST_MOVE)
        here, last = trial.judge(plan), move
        yield here
        if np.abs(move).max() < _SETTLED * np.mean(plan.days):
            break
    if slopes and trial.dates:
        yield from _land(trial, here, slopes, limits, budget)


def _land(
    trial: Trial, here: Verdict, slopes: Slopes, limits: Floats, budget: Budget
) -> Iterator[Verdict]:
    """The same step again, aimed off by what it missed by, to end just on the right side."""
    hair = 1e-3 * float(np.mean(here.plan.days))
    late = here.late + hair
    for _ in range(_LANDINGS):
        plan = _step(trial.replay.problem, here.plan, slopes, limits / 2, late, budget)
        if plan is None:
            return
        yield (verdict := trial.judge(plan))
        if -2 * hair <= verdict.late <= 0:
            return
        late += 1.05 * verdict.late + hair


def _step(
    problem: Problem, plan: Plan, slopes: Slopes, limits: Floats, late: float, budget: Budget
) -> Plan | None:
    if budget.spent:
        return None
    model = _Unpriced(problem, plan)
    change: list[tuple[float, Sum]] = []
    for job in range(len(problem.jobs)):
        mode, clock = plan.mode(problem, job), problem.jobs[job].clock
        days = model.days[job].plus(Sum(-plan.days[job]))
        level = model.levels[job].plus(Sum(-clock.work_at(plan.starts[job])))
        # A little for every start, or one that nothing hurries would drift.
        model.price(slopes.starts[0, job] + 1e-4 * model.money / model.day, level)
        model.price(slopes.days[0, job] + mode.per_work_day, days)
        change += [(slopes.days[1, job], days), (slopes.starts[1, job], level)]
        if job < problem.work_count:
            room = limits[0, job] * plan.days[job]
            peaks = any(
                d.rate and problem.resources[d.resource].cost_per_peak for d in mode.demands
            )
            model.keep(0.0 if peaks else -room, days, room)
            room = limits[1, job] * _START_MOVE * model.day
            model.keep(-room, level, room)
    if math.isfinite(late):
        over = model.variable(0.0, math.inf, max(late, 0.0))
        model.price(_STEEP * model.money * max(len(problem.pools), 1) / model.day, over)
        constant = late + sum(slope * amount.constant for slope, amount in change)
        terms = tuple((x, slope * weight) for slope, amount in change for x, weight in amount.terms)
        model.keep(-math.inf, Sum(constant, terms).plus(over, -1), 0.0)
    model.program.solve(budget)
    return evaluate(problem, model.draft(), as_given=True)


class _Unpriced(SpeedModel):
    """The rules of a sequence and its cost of haste. What time costs comes from the runs."""

    def pay(self, rate: float, amount: Sum) -> None:
        pass

    def price(self, rate: float, amount: Sum) -> None:
        super().pay(float(rate), amount)
