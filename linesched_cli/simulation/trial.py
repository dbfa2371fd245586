"""The runs by which plans are chosen: their mean cost, their lateness, and the slopes of both."""

from __future__ import annotations

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from linesched_cli.schedule.pace import TOLERANCE
from linesched_cli.simulation.dates import due_dates, lateness, reached
from linesched_cli.simulation.draws import Floats, Indices
from linesched_cli.simulation.replay import Replay, from_plan
from linesched_cli.solver.plan import Plan

_STREAM = 1
"""Not that of `risk`, whose runs must have had no part in the choice."""
_MOST_GROUPS = 200
_STRETCH = 0.08
"""Slopes are taken over this share of a job's days either way, which evens out its weekends."""
_SHIFT = 1e-4
"""Days by which a planned start is put off for its slope: too few to change the sequence."""


class Verdict(NamedTuple):
    plan: Plan
    cost: float
    """The mean."""
    late: float
    """The days of lateness that the wanted share of runs stay within."""
    chance: float
    reached: Floats
    """For each hard date, the day by which that share of runs reach it."""

    @property
    def holds(self) -> bool:
        return self.late <= TOLERANCE

    @property
    def rank(self) -> tuple[float, ...]:
        """Plans that hold come first, by cost; then the others, by their chance."""
        return (0, self.cost) if self.holds else (1, -self.chance, self.late, self.cost)


class Slopes(NamedTuple):
    """For each job: a row for the mean cost without that of speed, and one for the lateness."""

    days: Floats
    starts: Floats


class Trial:
    """One fixed set of runs, so that two plans differ only by what they are."""

    def __init__(self, replay: Replay, wanted: float, runs: int, seed: int, threads: int) -> None:
        self.replay, self.runs, self.threads = replay, runs, threads
        dates = due_dates(replay.project, replay.jobs, 0.0)[:-1]
        self.dates = [date for date in dates if date.hard]
        # A chance on fresh runs differs from that on these by the error of both.
        error = math.sqrt(wanted * (1 - wanted) * (1 / runs + 1 / max(runs, 10_000)))
        self.level = min(wanted + 1.5 * error, 1.0)
        batches = list(replay.draws.batches(runs, seed, _STREAM))
        self._factors = np.concatenate([batch.factors for batch in batches])
        self._delays = np.concatenate([b.days(np.zeros(len(replay.jobs))) for b in batches])
        self._taken = 0

    def judge(self, plan: Plan) -> Verdict:
        def some(rows: Indices) -> Floats:
            runs = self.replay.run(plan, self._days(plan, rows))
            return np.column_stack([runs.costs, reached(self.dates, runs.finishes)])

        with ThreadPoolExecutor(self.threads) as pool:
            pieces = np.array_split(np.arange(self.runs), math.ceil(self.runs / 500))
            found = np.concatenate(list(pool.map(some, pieces)))
        times, late = found[:, 1:], lateness(self.dates, found[:, 1:])
        levels = np.quantile(np.column_stack([late, times]), self.level, 0, method="inverted_cdf")
        chance = float(np.mean(late <= TOLERANCE))
        return Verdict(plan, float(found[:, 0].mean()), float(levels[0]), chance, levels[1:])

    def slopes(self, plan: Plan, runs: int) -> Slopes:
        """By differences, on the next so many runs in turn."""
        rows = (self._taken + np.arange(runs)) % self.runs
        self._taken += runs
        days, factors, starts = self._days(plan, rows), self._factors[rows], np.array(plan.starts)
        base = self.replay.run(plan, days)
        before = self._outcomes(base.costs, base.finishes)
        # The lateness at a level moves with the runs that lie near that level.
        ranks = (before[1].argsort(kind="stable").argsort() + 0.5) / runs
        near = np.maximum(1 - np.abs(ranks - self.level) / 0.35, 1e-9)
        weights = np.vstack([np.full(runs, 1 / runs), near / near.sum()])
        signs = np.resize([1.0, -1.0], runs)
        held = (base.starts <= starts + TOLERANCE).mean(axis=0)
        slopes = Slopes(np.zeros((2, len(starts))), np.zeros((2, len(starts))))
        jobs = self.replay.problem.jobs

        def by_days(group: list[int]) -> None:
            stretch, changed = _STRETCH * np.array(plan.days)[group], days.copy()
            changed[:, group] += signs[:, None] * factors[:, group] * stretch
            run = self.replay.run(plan, changed)
            change = (self._outcomes(run.costs, run.finishes) - before) * signs * weights
            slopes.days[:, group] = change.sum(axis=1, keepdims=True) / stretch.sum()

        def by_starts(group: list[int]) -> None:
            later = starts.copy()
            later[group] += _SHIFT
            run = self.replay.run(from_plan(plan, later), days)
            smooth = np.abs(run.finishes - base.finishes).max(axis=1) < 20 * _SHIFT
            change = (self._outcomes(run.costs, run.finishes) - before) * smooth * weights
            shares = held[group] / held[group].sum()
            slopes.starts[:, group] = change.sum(axis=1, keepdims=True) / _SHIFT * shares

        def both(group: list[int]) -> None:
            modes = {job: plan.mode(self.replay.problem, job) for job in group}
            if free := [j for j in group if modes[j].shortest < modes[j].longest and plan.days[j]]:
                by_days(free)
            if movable := [job for job in group if held[job] and not jobs[job].started]:
                by_starts(movable)

        with ThreadPoolExecutor(self.threads) as pool:
            list(pool.map(both, self._groups(plan)))
        return slopes

    @property
    def passes_for_slopes(self) -> int:
        """How many times `slopes` makes each of its runs, at most."""
        problem = self.replay.problem
        return 2 * min(problem.work_count, _MOST_GROUPS + len(problem.pools)) + 1

    def _groups(self, plan: Plan) -> Iterator[list[int]]:
        """Single jobs; in a large project, stretches of a crew's chain, which share a slope."""
        problem = self.replay.problem
        size = math.ceil(problem.work_count / _MOST_GROUPS)
        chains: dict[tuple[int | None, int], list[int]] = {}
        for job in sorted(range(problem.work_count), key=plan.starts.__getitem__):
            if not problem.jobs[job].finished:
                chains.setdefault((problem.jobs[job].pool, plan.crews[job]), []).append(job)
        for chain in chains.values():
            yield from (chain[first : first + size] for first in range(0, len(chain), size))

    def _days(self, plan: Plan, rows: Indices) -> Floats:
        days: Floats = self._factors[rows] * np.array(plan.days) + self._delays[rows]
        return days

    def _outcomes(self, costs: Floats, finishes: Floats) -> Floats:
        late = lateness(self.dates, reached(self.dates, finishes)) if self.dates else 0 * costs
        return np.vstack([costs, late])
