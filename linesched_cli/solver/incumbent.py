"""The best plan and the best bound so far, which every method reads and improves."""

from __future__ import annotations

import math
from collections.abc import Callable

from linesched_cli.problem.model import Problem
from linesched_cli.schedule.result import OPTIMAL_GAP
from linesched_cli.solver.plan import Plan

_ROUNDING = 1e-8

OnProgress = Callable[[float | None, float | None], None]


class Incumbent:
    def __init__(
        self, problem: Problem, gap: float = 0.0, on_progress: OnProgress | None = None
    ) -> None:
        self.problem = problem
        self.plan: Plan | None = None
        self.bound = -math.inf
        """Proven for every valid schedule. Infinite when there is proven to be none."""
        self.nearest_end: float | None = None
        """Where there is no plan: the end of the schedule that came nearest to being one."""
        self.wanted_gap = max(gap, OPTIMAL_GAP)
        self._on_progress = on_progress
        self.hoped = math.inf
        """The search's price of its best draft so far: a guide, since it may be off either way."""
        self._heard = math.inf

    @property
    def cost(self) -> float:
        return self.plan.cost if self.plan else math.inf

    @property
    def enough(self) -> float:
        """The bound that would close the wanted gap."""
        if self.plan is None:
            return math.inf
        return self.plan.cost - self.wanted_gap * changeable_cost(self.problem, self.plan)

    @property
    def closed(self) -> bool:
        """Nothing is left to do: the gap is small enough, or there is no schedule."""
        return self.bound >= self.enough

    def offer(self, plan: Plan | None) -> bool:
        """Keep the plan if it is cheaper, and say whether it was. Of two that differ only by
        rounding the first stays, since the plainest plans are offered first."""
        if plan is None or plan.cost >= self.cost - _ROUNDING * changeable_cost(self.problem, plan):
            return False
        self.plan = plan
        self._tell()
        return True

    def raise_bound(self, bound: float) -> None:
        if bound > self.bound:
            self.bound = bound
            self._tell()

    def hear_of(self, cost: float) -> None:
        """Show the cost of a schedule that the search has found but not yet handed over."""
        if cost < min(self.cost, self._heard):
            self._heard = cost
            self._tell()

    def _tell(self) -> None:
        if self._on_progress:
            figures = min(self.cost, self._heard), self.bound
            cost, bound = (figure if math.isfinite(figure) else None for figure in figures)
            self._on_progress(cost, bound)


def changeable_cost(problem: Problem, plan: Plan) -> float:
    """What a gap is a share of: the total without `fixed`, `per_unit` and bonuses."""
    bonuses = sum(
        target.bonus * max(target.due - plan.reached(target.jobs), 0.0)
        for target in problem.targets
    )
    return max(plan.cost - problem.unchangeable + bonuses, 0.0)
