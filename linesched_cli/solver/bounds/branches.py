"""The options that crews may be, as cases that are each bounded as a problem of their own."""

from __future__ import annotations

import math

from linesched_cli.problem.model import Problem
from linesched_cli.solver.bounds.effort import Effort
from linesched_cli.solver.incumbent import Incumbent


class Branch:
    """Every schedule falls under one of `all`, so the least of their bounds is a bound."""

    def __init__(
        self, problem: Problem, incumbent: Incumbent, effort: Effort, all: list[Branch]
    ) -> None:
        self.problem, self.incumbent, self.effort, self.all = problem, incumbent, effort, all
        self.bound = -math.inf
        self.finished = False
        """Every relaxation has had its turn."""
        self._allowed = 0.0, 1.0

    @property
    def cost(self) -> float:
        return self.incumbent.cost

    @property
    def closed(self) -> bool:
        return self.bound >= self.incumbent.enough or self.incumbent.closed

    @property
    def left(self) -> float:
        """What is left of its share of the work, as in `Effort.left`."""
        used = self.effort.used
        return (
            self.effort.left * (self.until(1.0) - used) / (1 - used)
            if used < self.until(1.0)
            else 0.0
        )

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        self.incumbent.raise_bound(min(branch.bound for branch in self.all))

    def allow(self, share: float) -> None:
        """Give it this share of the work that is left."""
        self._allowed = self.effort.used, share * (1 - self.effort.used)

    def until(self, share: float) -> float:
        """The share of all the work that is gone when this share of its own is."""
        return self._allowed[0] + share * self._allowed[1]

    def split(self, problems: list[Problem]) -> list[Branch]:
        parts = [Branch(problem, self.incumbent, self.effort, self.all) for problem in problems]
        for part in parts:
            part.bound = self.bound
        self.all.remove(self)
        self.all += parts
        return parts
