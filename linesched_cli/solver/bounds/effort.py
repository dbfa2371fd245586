"""Counts the work done on a bound, so that a work limit never depends on the clock."""

from __future__ import annotations

import math
import time

from linesched_cli.solver.budget import Budget


class Effort:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.done = 0.0
        """In units of work: an estimate of the seconds that it takes."""
        self._seconds = budget.seconds
        self._began = time.monotonic()

    def add(self, work: float) -> None:
        self.done += work

    @property
    def used(self) -> float:
        """The share of the budget that is gone: by work, if that is limited, else by the clock."""
        if self.budget.spent:
            return 1.0
        if self.budget.work is not None:
            return self.done / self.budget.work if self.budget.work > 0 else 1.0
        return (
            0.0 if math.isinf(self._seconds) else (time.monotonic() - self._began) / self._seconds
        )

    @property
    def left(self) -> float:
        """Units of work, if that is limited, else seconds."""
        return self.budget.seconds if self.budget.work is None else self.budget.work - self.done

    @property
    def spent(self) -> bool:
        return self.used >= 1
