"""A linear programme that grows row by row, and whose bound is recomputed from its multipliers."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from enum import IntEnum
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from linesched_cli.solver.bounds.effort import Effort

Vector = NDArray[np.float64]
Indices = NDArray[np.int64]
Terms = Iterable[tuple[int, float]]
Ranges = Mapping[int, tuple[float, float]]

_ROUNDING = 1e-11
"""Taken off a bound, as a share of the sum of the sizes of its terms."""
_NEARLY_ZERO = 1e-6
_PIVOTS_AT_ONCE = 400
_MANY_ROWS = 1000
_MOST_ROWS_FROM_INSIDE = 20_000
_STATUS = highspy.HighsModelStatus


class Kind(IntEnum):
    """Why a row is there."""

    RULE = 0
    """It uses up time, and so sets the price of a day."""
    SUPPORT = 1
    """It says what time costs: a tangent, or a lower limit on a lead."""


class Program:
    """Minimises. Whatever HiGHS answers, `solve` returns only what weak duality proves."""

    def __init__(self, effort: Effort) -> None:
        self.effort = effort
        self.values: Vector = np.zeros(0)
        self.solved = False
        """Whether `values` are optimal. The bound is valid even if they are not."""
        self._highs = highspy.Highs()
        for option, value in (
            ("output_flag", False),
            ("presolve", "off"),
            ("threads", 1),
            ("solver", "simplex"),
            ("simplex_dual_edge_weight_strategy", 2),
            ("simplex_iteration_limit", _PIVOTS_AT_ONCE),
        ):
            self._set(option, value)
        self._new_columns: list[tuple[float, float, float]] = []
        self._new_rows: list[tuple[Indices, Vector, float, float, Kind]] = []
        self._columns: Vector = np.zeros((0, 3))
        """Lower limit, upper limit and cost."""
        self._rows: Vector = np.zeros((0, 3))
        """Lower limit, upper limit and kind."""
        self._entry_row: Indices = np.zeros(0, np.int64)
        self._entry_column: Indices = np.zeros(0, np.int64)
        self._entry: Vector = np.zeros(0)
        self._ranges: Ranges = {}
        self._duals: Vector = np.zeros(0)

    def column(self, low: float = 0.0, high: float = math.inf, cost: float = 0.0) -> int:
        self._new_columns.append((low, high, cost))
        return len(self._columns) + len(self._new_columns) - 1

    def at_least(self, terms: Terms, low: float, kind: Kind = Kind.RULE) -> None:
        self._add_row(terms, low, math.inf, kind)

    def equal(self, terms: Terms, value: float, kind: Kind = Kind.RULE) -> None:
        self._add_row(terms, value, value, kind)

    def solve(self, ranges: Ranges) -> float:
        """A lower limit on the cost with some columns kept to narrower ranges; may be infinite."""
        overhauled = len(self._new_rows) > max(_MANY_ROWS, len(self._rows) / 2)
        self._flush()
        self.solved = False
        low, high = self._columns[:, 0].copy(), self._columns[:, 1].copy()
        for column, (least, most) in ranges.items():
            low[column], high[column] = max(low[column], least), min(high[column], most)
        if (low > high + _NEARLY_ZERO).any():
            return math.inf
        low = np.minimum(low, high)
        changed = np.array(sorted({*ranges, *self._ranges}), np.int32)
        self._highs.changeColsBounds(len(changed), changed, low[changed], high[changed])
        self._ranges = ranges
        if overhauled and len(self._rows) <= _MOST_ROWS_FROM_INSIDE:
            self._start_from_inside()
        status = self._run()
        if status == _STATUS.kInfeasible:
            return math.inf if self._proves_infeasible(low, high) else -math.inf
        solution = self._highs.getSolution()
        if not (solution.dual_valid and solution.value_valid):
            return -math.inf
        self.solved = status == _STATUS.kOptimal
        self.values, self._duals = np.array(solution.col_value), np.array(solution.row_dual)
        return self._dual_bound(self._duals, self._columns[:, 2], low, high)

    def prices(self) -> Vector:
        """What one more unit of each column costs through the rules, at the last solution."""
        return self._reduced(self._columns[:, 2], self._duals * (self._rows[:, 2] == Kind.RULE))

    def _set(self, option: str, value: Any) -> None:
        if self._highs.setOptionValue(option, value) != highspy.HighsStatus.kOk:
            raise RuntimeError(f"HiGHS does not take {option} = {value}")

    def _add_row(self, terms: Terms, low: float, high: float, kind: Kind) -> None:
        merged: dict[int, float] = {}
        for column, factor in terms:
            merged[column] = merged.get(column, 0.0) + factor
        columns = np.fromiter(merged, np.int64, len(merged))
        self._new_rows.append((columns, np.array(list(merged.values()), float), low, high, kind))
        self.effort.add(5e-6 + 3e-7 * len(merged))

    def _flush(self) -> None:
        if self._new_columns:
            new = np.array(self._new_columns, float)
            low, high, cost = new.T.copy()
            nothing = np.zeros(0, np.int32)
            starts = np.zeros(len(new), np.int32)
            low = np.minimum(low, high)
            self._highs.addCols(len(new), cost, low, high, 0, starts, nothing, np.zeros(0))
            self._columns, self._new_columns = np.vstack((self._columns, new)), []
        if self._new_rows:
            sizes = np.array([len(row[0]) for row in self._new_rows])
            columns = np.concatenate([row[0] for row in self._new_rows])
            entries = np.concatenate([row[1] for row in self._new_rows])
            new = np.array([row[2:] for row in self._new_rows], float)
            low, high, _ = new.T.copy()
            starts = (np.cumsum(sizes) - sizes).astype(np.int32)
            self._highs.addRows(
                len(new), low, high, len(entries), starts, columns.astype(np.int32), entries
            )
            rows = np.repeat(len(self._rows) + np.arange(len(new)), sizes)
            self._entry_row = np.concatenate((self._entry_row, rows))
            self._entry_column = np.concatenate((self._entry_column, columns))
            self._entry = np.concatenate((self._entry, entries))
            self._rows, self._new_rows = np.vstack((self._rows, new)), []

    def _start_from_inside(self) -> None:
        """After many new rows, an interior-point solve finds a basis sooner than pivots do."""
        highs, effort = self._highs, self.effort
        step = 2.5e-7 * len(self._entry) * max(len(self._rows) / 3000, 1.0) ** 0.5

        def stop_if_spent(event: Any) -> None:
            event.interrupt(effort.budget.spent)

        highs.cbIpmInterrupt.subscribe(stop_if_spent)
        if highs.setOptionValue("solver", "ipx") != highspy.HighsStatus.kOk:
            self._set("solver", "ipm")  # Its name in older versions.
        self._set("ipm_iteration_limit", int(min(max(effort.left / step, 1), 200)))
        highs.run()
        effort.add(step * (10 + max(highs.getInfoValue("ipm_iteration_count")[1], 0)))
        self._set("solver", "simplex")
        highs.cbIpmInterrupt.unsubscribe(stop_if_spent)

    def _run(self) -> object:
        """Pivot in short bursts, to stop promptly. A burst starts where the last one ended."""
        rows, entries = len(self._rows), len(self._entry)
        if (self._highs.getNumRow(), self._highs.getNumCol()) != (rows, len(self._columns)):
            return self._refused()
        for _ in range(5 + 20 * rows // _PIVOTS_AT_ONCE):
            self._highs.run()
            pivots = max(self._highs.getInfoValue("simplex_iteration_count")[1], 0)
            self.effort.add(3e-4 + 1e-7 * entries + 1e-6 * rows + pivots * (1e-5 + 3e-9 * entries))
            if self._highs.getModelStatus() != _STATUS.kIterationLimit or self.effort.spent:
                break
        return self._highs.getModelStatus()

    def _refused(self) -> object:
        """HiGHS turns down rows with absurdly large numbers; then there is no bound."""
        self._highs.clearSolver()
        return _STATUS.kModelError

    def _proves_infeasible(self, low: Vector, high: Vector) -> bool:
        _, found, ray = self._highs.getDualRay()
        size = float(np.abs(ray).max(initial=0.0))
        if not found or size == 0:
            return False
        return self._dual_bound(np.array(ray) / size, np.zeros(len(low)), low, high) > 1e-9

    def _reduced(self, costs: Vector, duals: Vector) -> Vector:
        pull = np.bincount(self._entry_column, self._entry * duals[self._entry_row], len(costs))
        return costs - pull

    def _dual_bound(self, duals: Vector, costs: Vector, low: Vector, high: Vector) -> float:
        sides = np.where(duals > 0, self._rows[:, 0], self._rows[:, 1])
        duals = np.where(np.isfinite(sides), duals, 0.0)
        reduced = self._reduced(costs, duals)
        at = np.where(reduced > 0, low, high)
        endless = np.isinf(at)
        if (np.abs(reduced[endless]) > _NEARLY_ZERO).any():
            return -math.inf
        # Rounding leaves a trace of cost on columns with no limit: charge it at a huge value.
        known = np.abs(np.concatenate((self.values, low[np.isfinite(low)])))
        at[endless] = np.sign(at[endless]) * 100 * known.max(initial=1.0)
        terms = np.concatenate((duals * np.where(duals == 0, 0.0, sides), reduced * at))
        bound = float(terms.sum() - _ROUNDING * np.abs(terms).sum())
        return bound if math.isfinite(bound) else -math.inf
