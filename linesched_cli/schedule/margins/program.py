"""The linear programme of how far a plan's moments move, in days, and what that costs."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import Any, NamedTuple

from linesched_cli.schedule.margins.network import Network
from linesched_cli.schedule.margins.runs import Moment, Run
from linesched_cli.schedule.margins.tie import Tie

Terms = dict[int, float]

_FAR = 1e6
"""No start moves further, so that the programme has a solution whatever the plan."""


class Group(NamedTuple):
    """Runs that are stretched alike. The column is the days gained by one of the mean length."""

    runs: list[Run]
    column: int
    length: float

    @property
    def haste(self) -> float:
        return sum(run.haste for run in self.runs)

    @property
    def stretches(self) -> tuple[float, float]:
        return max(run.shortest for run in self.runs), min(run.longest for run in self.runs)


class Program:
    """A column for each start and each group's length, with every cost but that of haste."""

    def __init__(self, network: Network) -> None:
        self.runs = runs = network.runs
        self.costs: list[float] = []
        self._bounds: list[tuple[float, float]] = []
        self._rows: list[tuple[float, float, Terms]] = []
        self._starts = {
            name: (self.column(0.0, -_FAR, _FAR), runs.start(name).pace)
            for name, run in runs.live.items()
            if run.work.state == "planned"
        }
        for pull, _ in network.targets:
            self._starts[pull.moment.work] = self.column(0.0, -_FAR, _FAR), 1.0
        alike: dict[object, list[Run]] = defaultdict(list)
        for run in runs.live.values():
            alike[run.group].append(run)
        self.groups = {
            key: Group(group, self.column(0.0, 0.0, 0.0), fmean(run.length for run in group))
            for key, group in alike.items()
        }
        for moment, rate in network.pulls:
            self._charge(moment, rate)
        for name, run in runs.live.items():
            group = self.groups[run.group]
            self.costs[group.column] -= run.saved * run.length / group.length
            self._charge(runs.finish(name), run.per_day)
            self._charge(runs.start(name), -run.per_day)

    def column(self, cost: float, low: float, high: float) -> int:
        self.costs.append(cost)
        self._bounds.append((low, high))
        return len(self.costs) - 1

    def bound(self, column: int, low: float, high: float) -> None:
        self._bounds[column] = low, high

    def row(self, low: float, high: float, terms: Terms) -> int:
        self._rows.append((low, high, terms))
        return len(self._rows) - 1

    def keep(self, tie: Tie, slack: float, play: float = 0.0) -> int:
        """Add a tie's row, whose multiplier is what a day more of slack saves."""
        terms = self._shift(tie.after)
        for column, factor in self._shift(tie.before).items():
            terms[column] = terms.get(column, 0.0) - factor
        if tie.price is not None:
            terms[self.column(tie.price, 0.0, math.inf)] = 1.0
        return self.row(-slack - play, play - slack if tie.exact else math.inf, terms)

    def _shift(self, moment: Moment | None) -> Terms:
        if moment is None or not moment.pace:
            return {}
        terms = {}
        if start := self._starts.get(moment.work):
            terms[start[0]] = start[1] / moment.pace
        if moment.done:
            group = self.groups[self.runs.live[moment.work].group]
            terms[group.column] = moment.done / group.length / moment.pace
        return terms

    def _charge(self, moment: Moment, rate: float) -> None:
        for column, factor in self._shift(moment).items() if rate else ():
            self.costs[column] += rate * factor

    def solver(self) -> Solver:
        return Solver(self.costs, self._bounds, self._rows)


class Solver:
    """HiGHS, which goes on from its last solution when bounds are changed."""

    def __init__(
        self,
        costs: Sequence[float],
        bounds: Sequence[tuple[float, float]],
        rows: Sequence[tuple[float, float, Terms]],
    ) -> None:
        import highspy
        import numpy as np

        self._money = fmean([abs(cost) for cost in costs if cost] or [1.0])
        self._optimal = highspy.HighsModelStatus.kOptimal
        self._highs: Any = highspy.Highs()
        # The number of threads is fixed by the first solve in a process: this is the solvers'.
        for option, value in {"output_flag": False, "threads": 1, "solver": "simplex"}.items():
            if self._highs.setOptionValue(option, value) != highspy.HighsStatus.kOk:
                raise RuntimeError(f"HiGHS refuses the option {option}")
        low, high = np.array(bounds).T
        self._highs.addCols(len(costs), np.array(costs) / self._money, low, high, 0, [], [], [])
        sizes = [len(terms) for _, _, terms in rows]
        self._highs.addRows(
            len(rows),
            np.array([row[0] for row in rows]),
            np.array([row[1] for row in rows]),
            sum(sizes),
            np.cumsum([0, *sizes[:-1]], dtype=np.int32),
            np.array([column for _, _, terms in rows for column in terms], dtype=np.int32),
            np.array([factor for _, _, terms in rows for factor in terms.values()]),
        )

    def least_cost(self) -> float | None:
        """None if there is no solution."""
        self._highs.run()
        if self._highs.getModelStatus() != self._optimal:
            return None
        return float(self._highs.getObjectiveValue()) * self._money

    def multipliers(self) -> tuple[list[float], list[float]]:
        """Those of the rows and those of the columns' bounds."""
        solution = self._highs.getSolution()
        rows, columns = solution.row_dual, solution.col_dual
        return [dual * self._money for dual in rows], [dual * self._money for dual in columns]

    def change(
        self, rows: Iterable[tuple[int, float, float]], columns: Iterable[tuple[int, float, float]]
    ) -> None:
        for row in rows:
            self._highs.changeRowBounds(*row)
        for column in columns:
            self._highs.changeColBounds(*column)
