"""One line of search: how it shares its budget among shaping, annealing and beginning again."""

from __future__ import annotations

import math
import random
import time
from collections.abc import Iterator, Sequence
from itertools import count

from linesched_cli.solver.budget import Budget
from linesched_cli.solver.search.job import Job
from linesched_cli.solver.search.kernel import Draft, Kernel

_LOOSE_TASKS = 150
"""A stretch has about this many tasks; a job with less than twice as many is annealed whole."""
_LEAST_GAIN = 0.004
"""What a change to a warm start must save, as a share of what a task's days are worth."""


class Lane:
    """Spends `budget`, by its work if it has any and else by the clock, from its first step on."""

    def __init__(
        self, job: Job, seed: int, starts: Sequence[Draft], budget: Budget, gentle: bool
    ) -> None:
        self.job, self.budget = job, budget
        self.kernel, self._dice = Kernel(job, seed), random.Random(seed)
        self.best = Draft((), (), [])
        self._tasks, blocks = len(job.problem.tasks), len(job.problem.site.blocks)
        self._stretch = max(int(_LOOSE_TASKS * blocks / self._tasks), 8)
        self._in_stretches = not job.rigid and blocks >= 2 * self._stretch
        self._slice = min(
            3e-5 * self._tasks if self._in_stretches else 1e-5 * self._tasks**1.5, 0.2
        )
        self._unit = job.day * job.day_rate
        """What a task's days are worth: heats and gains are shares of it."""
        self._began: float | None = None
        self._steps = self._search(starts, gentle)
        self._finished = False

    @property
    def progress(self) -> float:
        """From 0 to 1."""
        if self.budget.spent or self._finished:
            return 1.0
        if self._began is None:
            return 0.0
        if self.budget.work is not None:
            return self.kernel.work / self.budget.work if self.budget.work > 0 else 1.0
        return (time.monotonic() - self._began) / (self.budget.until - self._began)

    def step(self) -> None:
        """Search for a fraction of a second."""
        self._finished = next(self._steps, True) is True
        if self.kernel.best_rank() < self.best.rank:
            self.best = self.kernel.best()

    def _search(self, starts: Sequence[Draft], gentle: bool) -> Iterator[None]:
        self._began = time.monotonic()
        total = self.budget.seconds if self.budget.work is None else self.budget.work
        for draft in starts:
            self.kernel.start(draft, below=self.kernel.cost)
            yield
        if gentle:
            yield from self._mend()
            if self.best.valid:
                return
        # A longer cooling than this gains less than cooling again from another start.
        cycles = max(int(total / max(1e-5 * self._tasks**2.5, 0.02)), 1)
        self._slice = min(self._slice, total / cycles / 40)
        for cycle in count():
            began = self.progress
            if began >= 1:
                return
            ends = min(round(began * cycles + 1) / cycles, 1)
            if cycle % 2:
                self.kernel.start(self.best)
            else:
                shaped = began + (ends - began) * self._shaping_share
                yield from (
                    self._line_up(shaped) if self.job.is_open else self._shape(shaped, cycle > 0)
                )
            yield from self._cool(ends)

    @property
    def _shaping_share(self) -> float:
        job = self.job
        if not job.is_open:
            return 0.25
        if not job.rigid or any(len(pool.crews) > 1 for pool in job.problem.pools):
            return 0.05
        # A plain flow shop, where iterated greedy leads unless the crews may differ in order.
        return 0.95 if job.problem.same_order else min(self._tasks / 1500, 0.7)

    def _heats(self) -> tuple[float, float]:
        """At the start and at the end of a cooling."""
        if self.job.rigid:  # No speed softens a change, so the steps in cost are coarse.
            hot = self._dice.uniform(0.1, 0.16) * min(100 / self._tasks, 1) ** 0.7
            return hot, hot / 2.7
        return (0.03, 0.001) if self._in_stretches else (0.05, 0.003)

    def _line_up(self, until: float) -> Iterator[None]:
        afresh = True
        while self.progress < until:
            self.kernel.line_up(self._slice, afresh)
            afresh = not self.job.rigid
            yield

    def _shape(self, until: float, leave: bool) -> Iterator[None]:
        """Try shapes, and keep the cheapest. With `leave`, the present schedule is not a rival."""
        dice = self._dice
        while self.progress < until:
            heat = self._unit * dice.choice((0, 0.03, 0.2))
            likeness = 1 if self.job.rigid else dice.choice((0, 0, 0.3))
            abreast, afresh = dice.random() < 0.75, leave or dice.random() < 0.5
            self.kernel.reshape(
                min(20 * self._slice, 1.2e-4 * self._tasks),
                heat,
                likeness,
                abreast,
                afresh,
                regardless=leave,
            )
            leave = False
            yield

    def _cool(self, until: float) -> Iterator[None]:
        began = self.progress
        hot, cold = self._heats()
        while self.progress < until:
            phase = (self.progress - began) / (until - began)
            self._anneal(hot * math.pow(cold / hot, phase))
            yield

    def _mend(self) -> Iterator[None]:
        """Make only changes that clearly pay, until none has for a while."""
        cost, since = self.kernel.cost, self.kernel.work
        while (
            self.kernel.work < since + 1e-3 * self._tasks and self.progress < 0.5 + self.best.valid
        ):
            self._anneal(-_LEAST_GAIN)
            if self.kernel.cost < cost - _LEAST_GAIN * self._unit:
                cost, since = self.kernel.cost, self.kernel.work
            yield

    def _anneal(self, heat: float) -> None:
        if self._in_stretches and self._dice.random() >= 0.1:
            self.kernel.anneal_stretches(self._slice, heat * self._unit, self._stretch)
        else:
            self.kernel.anneal(self._slice, heat * self._unit)
