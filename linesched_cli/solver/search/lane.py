"""One line of search: how hot it runs, on how much of the job, and when it begins again."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Sequence

from linesched_cli.solver.budget import Budget
from linesched_cli.solver.search.job import Job
from linesched_cli.solver.search.kernel import Draft, Kernel


def knob(name: str, default: float) -> float:
    return float(os.environ.get(name, default))


_LOOSE_TASKS = knob("LOOSE", 170)
"""A stretch has about this many tasks; a job with less than twice as many is annealed whole."""
_LEAST_GAIN = 0.004
"""What a change to a warm start must save, as a share of what a task's days are worth."""


class Lane:
    """Spends `budget`, by its work if it has any and else by the clock, from its first step on."""

    def __init__(
        self, job: Job, seed: int, starts: Sequence[Draft], budget: Budget, gentle: bool
    ) -> None:
        self.job, self.starts, self.budget, self.gentle = job, starts, budget, gentle
        self.kernel = Kernel(job, seed)
        self.best = Draft((), (), [])
        tasks, blocks = len(job.problem.tasks), len(job.problem.site.blocks)
        self._stretch = max(int(_LOOSE_TASKS * blocks / tasks), 8)
        self._in_stretches = not job.rigid and blocks >= 2 * self._stretch
        self._slice = min(1e-5 * tasks**1.5, 0.1) if not self._in_stretches else 1e-4 * tasks
        self._began: float | None = None
        self._cycles = self._cycle = self._steps = 0
        self._last_gain = 0.0

    @property
    def progress(self) -> float:
        """From 0 to 1."""
        if self.budget.spent or self._has_settled:
            return 1.0
        if self._began is None:
            return 0.0
        if self.budget.work is not None:
            return self.kernel.work / self.budget.work if self.budget.work > 0 else 1.0
        return (time.monotonic() - self._began) / (self.budget.until - self._began)

    @property
    def _has_settled(self) -> bool:
        patience = 1e-3 * len(self.job.problem.tasks)
        return self.gentle and self.best.valid and self.kernel.work > self._last_gain + patience

    def step(self) -> None:
        if self._began is None:
            self._begin()
        else:
            self._anneal()
        if self.kernel.best_rank() < self.best.rank:
            self.best, self._last_gain = self.kernel.best(), self.kernel.work

    def _begin(self) -> None:
        self._began = time.monotonic()
        for draft in self.starts:
            self.kernel.start(draft, below=self.kernel.cost)
        total = self.budget.seconds if self.budget.work is None else self.budget.work
        enough = knob("CYCLE", 2e-5) * len(self.job.problem.tasks) ** 2.5
        self._cycles = max(int(total / (enough * (0.3 if self.job.rigid else 1))), 1)
        self._slice = min(self._slice, total / self._cycles / 25)

    def _anneal(self) -> None:
        cycle, phase = divmod(self.progress * self._cycles, 1)
        if cycle > self._cycle:
            self._cycle = int(cycle)
            self.kernel.start(
                self.best if self._cycle % 2 else self.starts[self._cycle // 2 % len(self.starts)]
            )
        heat = self._heat(phase) * self.job.day * self.job.day_rate
        self._steps += 1
        if self._in_stretches and not (phase < knob("WHOLE", 0.1) and self._steps % 4):
            self.kernel.anneal_stretches(self._slice, heat, self._stretch, knob("EFFORT", 300))
        else:
            self.kernel.anneal(self._slice, heat)

    def _heat(self, phase: float) -> float:
        """As a share of what a task's days are worth. Below 0 it is the least gain to be taken."""
        if self.gentle and self.best.valid:
            return -_LEAST_GAIN
        hot, cold = knob("HOT", 0.06), knob("COLD", 0.002)
        return hot * math.pow(cold / hot, phase)
