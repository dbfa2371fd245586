"""The options that crews may be, as cases that are each bounded as a problem of their own."""

from __future__ import annotations

import math

from linesched_cli.problem.model import Problem
from linesched_cli.solver.bounds.effort import Effort
from linesched_cli.solver.incumbent import Incumbent

_USUAL_GAIN = 0.015
"""The share of the cost by which a branch's further steps may be hoped to raise its bound."""


class Branch:
    """Every schedule falls under one of a `family`, so the least of their bounds is a bound."""

    def __init__(
        self, problem: Problem, incumbent: Incumbent, effort: Effort, family: list[Branch]
    ) -> None:
        self.problem, self.incumbent, self.effort, self.family = problem, incumbent, effort, family
        self.bound = -math.inf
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
        self.incumbent.raise_bound(min(branch.bound for branch in self.family))

    def take_share(self) -> None:
        """Share the work that is left with the branches that are nearly as weak."""
        hoped = self.bound + _USUAL_GAIN * abs(self.bound - self.problem.unchangeable)
        rivals = sum(other.bound < hoped for other in self.family if other is not self)
        self._allowed = self.effort.used, (1 - self.effort.used) / (1 + rivals)

    def until(self, share: float) -> float:
        """The share of all the work that is gone when this share of its own is."""
        return self._allowed[0] + share * self._allowed[1]

    def split(self, problems: list[Problem]) -> list[Branch]:
        parts = [Branch(problem, self.incumbent, self.effort, self.family) for problem in problems]
        for part in parts:
            part.bound = self.bound
        self.family.remove(self)
        self.family += parts
        return parts
