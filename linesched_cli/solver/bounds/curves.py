"""The least cost of a set of tasks as a function of their total duration, by its tangents."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from linesched_cli.solver.bounds.outline import Outline
from linesched_cli.solver.bounds.program import Indices, Kind, Program, Vector

_PRICES = 256
_FIRST_TANGENTS = 6


class Share(NamedTuple):
    """Columns from 0 to 1 that put tasks into a curve (`sign` 1) or take them out (-1)."""

    places: Indices
    """Among the curve's tasks."""
    columns: Indices
    sign: float


class Curve:
    """Two columns: the `days` and the `cost` of the tasks, or of those that the shares pick."""

    def __init__(
        self,
        program: Program,
        outline: Outline,
        tasks: Sequence[int],
        shares: Sequence[Share] = (),
        paid: bool = True,
    ) -> None:
        self.program, self.outline, self.shares = program, outline, shares
        self.tasks = np.array(tasks, np.int64)
        self._whole = float(all(share.sign < 0 for share in shares))
        self.days, self.cost = program.column(), program.column(cost=float(paid))
        self._prices = self._price_grid()
        self._table = outline.prices.least_costs(self.tasks, self._prices[:, None])
        if not shares:
            self._table = self._table.sum(axis=1, keepdims=True)
        self._added: set[int] = set()
        for sign, days in ((1.0, outline.shortest), (-1.0, outline.longest)):
            terms, rest = self._less(sign * days[self.tasks])
            program.at_least([(self.days, sign), *terms], rest, Kind.SUPPORT)
        for step in np.linspace(0, len(self._prices) - 1, _FIRST_TANGENTS):
            self._add_tangent(round(step))

    def regret(self, price: float) -> tuple[list[tuple[int, float]], float]:
        """Terms and a floor for them: `cost + price * days` is never below its least value."""
        terms, floor = self._less(self.outline.prices.least_costs(self.tasks, price))
        return [(self.cost, 1.0), (self.days, price), *terms], floor

    def refine(self, tolerance: float) -> bool:
        """Add the tangent that the last solution breaks most, if by more than `tolerance`."""
        values = self.program.values
        picked = np.full(self._table.shape[1], self._whole)
        for share in self.shares:
            picked[share.places] += share.sign * values[share.columns]
        floors = (self._table * picked).sum(axis=1) - self._prices * values[self.days]
        step = int(floors.argmax())
        return floors[step] > values[self.cost] + tolerance and self._add_tangent(step)

    def _add_tangent(self, step: int) -> bool:
        if step in self._added:
            return False
        self._added.add(step)
        self.program.at_least(*self.regret(float(self._prices[step])), Kind.SUPPORT)
        return True

    def _less(self, amounts: Vector) -> tuple[Iterator[tuple[int, float]], float]:
        """The sum of the picked tasks' amounts: its terms, negated, and its constant."""
        terms = (
            term
            for places, columns, sign in self.shares
            for term in zip(columns.tolist(), (-sign * amounts[places]).tolist(), strict=True)
        )
        return terms, self._whole * float(amounts.sum())

    def _price_grid(self) -> Vector:
        """Prices of a day that are dense where many of the tasks answer to them."""
        outline, tasks = self.outline, self.tasks
        short = np.maximum(outline.shortest[tasks], 1e-9)
        days = np.geomspace(short, np.maximum(outline.longest[tasks], short), 2 + 512 // len(tasks))
        slopes = np.sort(outline.prices.slopes(np.tile(tasks, len(days)), days.ravel()).ravel())
        steps = np.linspace(0, len(slopes) - 1, _PRICES).round().astype(np.int64)
        return np.unique(np.append(slopes[steps], 0.0))
