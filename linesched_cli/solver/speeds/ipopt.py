"""A sparse programme for Ipopt, through cyipopt: linear, but for convex terms `c / x`."""

from __future__ import annotations

import math
import threading
from collections.abc import Iterable
from typing import Any, NamedTuple

import cyipopt
import numpy as np
from numpy.typing import NDArray

from linesched_cli.solver.budget import Budget

Vector = NDArray[np.float64]

_OPTIONS: dict[str, str | int | float] = {
    "sb": "yes",
    "print_level": 0,
    "option_file_name": "",  # Or a stray ipopt.opt would change the answer.
    "mumps_pivot_order": 0,  # Minimum degree: the quickest on these long, thin networks.
    "mu_strategy": "adaptive",
    "tol": 1e-9,
    "constr_viol_tol": 1e-9,
    "acceptable_constr_viol_tol": 1e-9,
    "bound_relax_factor": 1e-11,  # The default adds up along a chain to more than a rule allows.
    "max_iter": 150,
}
_NO_BOUND = 1e20
_ONE_AT_A_TIME = threading.Lock()
"""Ipopt's linear solver keeps its state in global variables."""


class Sum(NamedTuple):
    """A linear expression: a constant, and a weight for each of some variables."""

    constant: float = 0.0
    terms: tuple[tuple[int, float], ...] = ()

    def plus(self, other: Sum, factor: float = 1.0) -> Sum:
        more = other.terms if factor == 1 else tuple([(x, factor * w) for x, w in other.terms])
        return Sum(self.constant + factor * other.constant, self.terms + more) if factor else self

    def at(self, point: list[float]) -> float:
        return self.constant + sum(weight * point[variable] for variable, weight in self.terms)


class Program:
    def __init__(self) -> None:
        self.point: list[float] = []
        """Where Ipopt starts, and afterwards where it ended."""
        self._bounds: list[tuple[float, float]] = []
        self._costs: list[float] = []
        self._inverse_costs: list[float] = []
        self._rows: dict[tuple[tuple[int, float], ...], tuple[float, float]] = {}
        self._inverse_rows: list[tuple[Sum, list[tuple[int, float]]]] = []

    def variable(self, low: float, high: float, guess: float) -> Sum:
        self.point.append(min(max(guess, low), high))
        self._bounds.append((low, min(high, _NO_BOUND)))
        self._costs.append(0.0)
        self._inverse_costs.append(0.0)
        return Sum(0.0, ((len(self.point) - 1, 1.0),))

    def pay(self, rate: float, amount: Sum) -> None:
        for variable, weight in amount.terms:
            self._costs[variable] += rate * weight

    def pay_inverse(self, price: float, amount: Sum) -> None:
        """`price / amount`, of an amount that is a constant or a multiple of one variable."""
        for variable, weight in amount.terms:
            self._inverse_costs[variable] += price / weight

    def keep(self, low: float, amount: Sum, high: float = math.inf, unit: float = 1.0) -> None:
        """All three count in `unit`s. Rows with the same terms become one."""
        if (low > -math.inf or high < math.inf) and (terms := _merged(amount.terms, unit)):
            least, most = self._rows.get(terms, (-math.inf, math.inf))
            least = max(least, (low - amount.constant) / unit)
            most = min(most, (high - amount.constant) / unit)
            self._rows[terms] = min(least, most), most

    def keep_above_inverse(self, amount: Sum, rate: float, days: Sum) -> None:
        """`amount` is at least `rate / days`, where `days` is as for `pay_inverse`."""
        if rate and days.terms:
            self._inverse_rows.append((amount, [(x, rate / weight) for x, weight in days.terms]))
        else:
            self.keep(rate / days.constant if rate else 0.0, amount)

    def limit_cost(self, more: float) -> None:
        """From now on the cost so far may rise by only `more` above that of the present point."""
        linear = Sum(0.0, tuple((x, -cost) for x, cost in enumerate(self._costs) if cost))
        inverse = [(x, cost) for x, cost in enumerate(self._inverse_costs) if cost]
        present = sum(cost / self.point[x] for x, cost in inverse) - linear.at(self.point)
        self._inverse_rows.append((linear.plus(Sum(present + more)), inverse))
        self.forget_costs()

    def forget_costs(self) -> None:
        self._costs, self._inverse_costs = [0.0] * len(self.point), [0.0] * len(self.point)

    def solve(self, budget: Budget) -> None:
        """Minimise. The point may break the rows if there was no solution, or no time."""
        rows = [*self._rows, *(_merged(amount.terms) for amount, _ in self._inverse_rows)]
        sides = [*self._rows.values(), *((-a.constant, math.inf) for a, _ in self._inverse_rows)]
        lower, upper = np.clip(np.array(sides).reshape(-1, 2), -_NO_BOUND, _NO_BOUND).T
        if np.count_nonzero(lower == upper) >= len(self.point) - 1:
            # Ipopt ignores the objective, or gives up, when equalities seem to leave no freedom.
            upper = upper + 1e-9
        curved = [
            (i, *term)
            for i, (_, terms) in enumerate(self._inverse_rows, len(self._rows))
            for term in terms
        ]
        callbacks = _Callbacks(self._costs, self._inverse_costs, rows, curved, budget)
        low, high = zip(*self._bounds, strict=True)
        problem = cyipopt.Problem(len(self.point), len(rows), callbacks, low, high, lower, upper)
        for option, value in _OPTIONS.items():
            problem.add_option(option, value)
        problem.add_option("jac_c_constant", "yes")
        problem.add_option("jac_d_constant", "no" if curved else "yes")
        with _ONE_AT_A_TIME:
            self.point = problem.solve(np.array(self.point))[0].tolist()


def _merged(terms: Iterable[tuple[int, float]], unit: float = 1.0) -> tuple[tuple[int, float], ...]:
    weights: dict[int, float] = {}
    for variable, weight in terms:
        weights[variable] = weights.get(variable, 0.0) + weight / unit
    return tuple(sorted([term for term in weights.items() if abs(term[1]) > 1e-12]))


class _Callbacks:
    """`curved` has, for each term `-c / x` of a row, that row, the variable and c."""

    def __init__(
        self,
        costs: list[float],
        inverse_costs: list[float],
        rows: list[tuple[tuple[int, float], ...]],
        curved: list[tuple[int, int, float]],
        budget: Budget,
    ) -> None:
        self.budget, self.count, self.linear = budget, len(rows), np.array(costs)
        self.priced = np.flatnonzero(inverse_costs)
        self.prices = np.array(inverse_costs)[self.priced]
        entries = [(row, *term) for row, terms in enumerate(rows) for term in terms]
        self.rows, self.columns, self.weights = _columns(entries)
        self.bent_rows, self.bent_columns, self.rates = _columns(curved)

    def objective(self, x: Vector) -> float:
        return float((self.linear * x).sum() + (self.prices / x[self.priced]).sum())

    def gradient(self, x: Vector) -> Vector:
        gradient = self.linear.copy()
        gradient[self.priced] -= self.prices / x[self.priced] ** 2
        return gradient

    def constraints(self, x: Vector) -> NDArray[Any]:
        values = np.bincount(self.rows, self.weights * x[self.columns], self.count).astype(float)
        values -= np.bincount(self.bent_rows, self.rates / x[self.bent_columns], self.count)
        return values

    def jacobianstructure(self) -> tuple[NDArray[Any], NDArray[Any]]:
        return np.append(self.rows, self.bent_rows), np.append(self.columns, self.bent_columns)

    def jacobian(self, x: Vector) -> Vector:
        return np.append(self.weights, self.rates / x[self.bent_columns] ** 2)

    def hessianstructure(self) -> tuple[NDArray[Any], NDArray[Any]]:
        diagonal = np.arange(len(self.linear))
        return diagonal, diagonal

    def hessian(self, x: Vector, multipliers: Vector, factor: float) -> Vector:
        bends = -2 * multipliers[self.bent_rows] * self.rates / x[self.bent_columns] ** 3
        diagonal = np.bincount(self.bent_columns, bends, len(x)).astype(float)
        diagonal[self.priced] += 2 * factor * self.prices / x[self.priced] ** 3
        return diagonal

    def intermediate(self, *_: Any) -> bool:
        return not self.budget.spent


def _columns(entries: list[Any]) -> tuple[NDArray[Any], NDArray[Any], Vector]:
    rows, columns, values = np.array(entries, float).reshape(-1, 3).T
    return rows.astype(int), columns.astype(int), values.copy()
