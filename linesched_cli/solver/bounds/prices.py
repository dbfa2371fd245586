"""What each job costs as a function of its days, and at a price for each of those days."""

from __future__ import annotations

import math

import numpy as np

from linesched_cli.problem.clock import EDGE
from linesched_cli.problem.model import Job, Mode, Problem
from linesched_cli.solver.bounds.program import Indices, Vector

_HIGHEST_PRICE = 1e7


class Prices:
    """A job's days are here those that it would take at the best pace of its clock, so they are
    never more than it does take. With whole days, they include the rest of its last day."""

    def __init__(self, problem: Problem) -> None:
        clocks = {clock: max(clock.paces) for clock in {job.clock for job in problem.jobs}}
        self.top_pace = [clocks[job.clock] for job in problem.jobs]
        count = max(len(job.modes) for job in problem.jobs)
        rows = [
            [_terms(problem, job, job.modes[k % len(job.modes)], pace) for k in range(count)]
            for job, pace in zip(problem.jobs, self.top_pace, strict=True)
        ]
        self.low, self.high, self.fixed, self.haste, self.per_day = np.array(rows).T.copy()
        """For each mode and job. A job with fewer modes than others repeats its own."""
        self.shortest: Vector = self.low.min(axis=0)
        self.longest: Vector = self.high.max(axis=0)
        # What is left of each cost is never negative.
        everyone = np.arange(len(problem.jobs))
        certain = np.minimum(self.fixed.min(axis=0), self.least_costs(everyone, 0.0))
        self.fixed -= certain
        self.constant = float(certain.sum())

    def count_in(self, money: float) -> None:
        for terms in (self.fixed, self.haste, self.per_day):
            terms /= money

    def durations(self, jobs: Indices, price: Vector | float, mode: int = 0) -> Vector:
        """The cheapest durations in a mode, when a day on each job costs `price` more."""
        daily, haste = self.per_day[mode, jobs] + price, self.haste[mode, jobs]
        free = np.where(daily > 0, np.sqrt(haste / np.maximum(daily, 1e-100)), np.inf)
        days: Vector = np.clip(free, self.low[mode, jobs], self.high[mode, jobs])
        return days

    def least_costs(self, jobs: Indices, price: Vector | float) -> Vector:
        """The least that each job costs, with `price` for each of its days."""
        costs = []
        for mode in range(len(self.low)):
            days = self.durations(jobs, price, mode)
            haste = self.haste[mode, jobs] / np.maximum(days, 1e-100)
            costs.append(self.fixed[mode, jobs] + haste + (self.per_day[mode, jobs] + price) * days)
        least: Vector = np.min(costs, axis=0)
        return least

    def slopes(self, jobs: Indices, days: Vector) -> Vector:
        """For each mode, and each two modes, the price at which a job would take these days."""
        low, high = self.low[:, jobs], self.high[:, jobs]
        fixed, haste, per_day = self.fixed[:, jobs], self.haste[:, jobs], self.per_day[:, jobs]
        days = np.maximum(np.clip(days, low, high), 1e-9)
        costs, slopes = fixed + haste / days + per_day * days, [*(haste / days**2 - per_day)]
        for one in range(len(low)):
            for two in range(one):
                saved = days[one] - days[two]
                slopes.append(
                    (costs[two] - costs[one]) / np.where(abs(saved) > 1e-9, saved, np.inf)
                )
        found: Vector = np.clip(slopes, -_HIGHEST_PRICE, _HIGHEST_PRICE)
        return found


def _terms(problem: Problem, job: Job, mode: Mode, pace: float) -> tuple[float, ...]:
    low, high, fixed = mode.shortest / pace, max(mode.longest, mode.shortest) / pace, mode.fixed
    if problem.whole_days and job.id is not None and not job.finished:
        if job.clock.is_steady and not job.started:
            low, high = math.ceil(low - 10 * EDGE), math.ceil(high - EDGE / 10)
        else:
            high += 1
        # The work itself is no longer than its range allows, and at most a day shorter than this.
        fixed -= max(mode.per_work_day, 0.0) * pace
    return low, high, fixed, mode.haste / pace, mode.per_work_day * pace + mode.per_day
