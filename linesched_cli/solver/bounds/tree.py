"""Branch and bound over a relaxation's disjunctions, always going on from the weakest case."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import count

from linesched_cli.solver.bounds.branches import Branch
from linesched_cli.solver.bounds.disjunctions import Disjunction, Urgency, narrowed
from linesched_cli.solver.bounds.program import Ranges
from linesched_cli.solver.bounds.workload import Workload

_TANGENT_ROUNDS = 25
_PRECISION = 1e-5
"""The share of the cost that the tangents of all curves together may fall short by."""
_WORTHWHILE = 1e-4
"""The share of the cost that a round of cuts, or `_PATIENCE` steps, must gain to go on."""
_PATIENCE = 40


@dataclass(frozen=True, order=True)
class Case:
    bound: float
    """In the programme's units."""
    serial: int
    ranges: Ranges = field(compare=False)
    broken: tuple[Urgency, Disjunction] | None = field(compare=False, default=None)
    cut: bool = field(compare=False, default=False)
    """Whether cuts have stopped paying here."""


class Tree:
    """Every schedule falls under one of the cases, so the least of their bounds is a bound."""

    def __init__(self, workload: Workload, branch: Branch) -> None:
        self.workload, self.branch = workload, branch
        self.program, self.effort = workload.program, workload.program.effort
        self.refiners: list[Callable[[float], bool]] = [self._refine_curves]
        """Each adds rows that the last solution breaks by more than a cost, and says if it did."""
        self.cutters: list[Callable[[], bool]] = []
        """The same, for rows that take longer to find."""
        self._serials = count(0, -1)
        self.cases = [Case(-math.inf, 0, {})]

    @property
    def bound(self) -> float:
        """In the project's money."""
        return self.workload.cost(self.cases[0].bound) if self.cases else math.inf

    @property
    def can_grow(self) -> bool:
        return not (self.branch.closed or self.effort.spent)

    def grow(self, share: float = 1.0) -> None:
        """Go on until no more is to be gained, or this share of the branch's work is gone."""
        if self.cases:
            self._push(self.solve(heapq.heappop(self.cases)))
        self._report()
        mark, waited = -math.inf, 0
        while self.cases and self.effort.used < self.branch.until(share) and not self.branch.closed:
            case = heapq.heappop(self.cases)
            fine = case.broken is None or case.broken[0] == Urgency.FINE
            if case.bound > mark + self._size(case.bound) * _WORTHWHILE:
                mark, waited = case.bound, 0
            waited += 1
            if fine and self.cutters and not case.cut:
                self._push(self._cut(case))
            elif case.broken and waited <= _PATIENCE * (1 if fine else 5):
                for more in case.broken[1]:
                    self._push(self.solve(replace(case, ranges=narrowed(case.ranges, more))))
            else:
                again = self.solve(case)
                self._push(again)
                gained = again.bound > case.bound + self._size(case.bound) * _PRECISION
                if not gained and (case.broken or not again.broken):
                    break
            self._report()
        self._report()

    def solve(self, case: Case) -> Case:
        """The case with its bound raised by all rows so far, and by tangents where it needs any."""
        bound, broken = case.bound, None
        for _ in range(_TANGENT_ROUNDS):
            bound = max(bound, self.program.solve(case.ranges))
            if not self.program.solved:
                return replace(case, bound=bound, broken=None, cut=True)
            broken = self.workload.disjunctions.most_broken(self.program.values)
            self.effort.add(2e-6 * len(self.workload.disjunctions))
            if self.effort.spent or self.workload.cost(bound) >= self.branch.cost:
                break
            if not sum(refine(self._size(bound) * _PRECISION) for refine in self.refiners):
                break
        return Case(bound, next(self._serials), case.ranges, broken, case.cut)

    def _cut(self, case: Case) -> Case:
        fresh = self.solve(case)
        if fresh.bound > case.bound + self._size(case.bound) * _WORTHWHILE:
            return fresh
        self.program.solve(case.ranges)
        if not (self.program.solved and sum(add_cuts() for add_cuts in self.cutters)):
            return replace(fresh, cut=True)
        after = self.solve(fresh)
        gained = after.bound > fresh.bound + self._size(fresh.bound) * _WORTHWHILE
        return replace(
            after, cut=not gained and not (after.broken and after.broken[0] < Urgency.FINE)
        )

    def _refine_curves(self, tolerance: float) -> bool:
        curves = self.workload.curves
        self.effort.add(4e-5 * len(curves))
        return sum(curve.refine(tolerance / len(curves)) for curve in curves) > 0

    def _push(self, case: Case) -> None:
        if case.bound < math.inf:
            heapq.heappush(self.cases, case)

    def _report(self) -> None:
        self.branch.raise_bound(self.bound)

    @staticmethod
    def _size(bound: float) -> float:
        return abs(bound) + 1e-3 if math.isfinite(bound) else 1.0
