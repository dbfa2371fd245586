"""The least time from each moment to each other, kept up to date as rules are added."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

_ROUNDING = 1e-9
"""Taken off each rule, so that rounding cannot make a cycle of no length grow."""
_WORTHWHILE = 1e-7


class ContradictionError(Exception):
    """A moment would have to come after itself."""


class Distances:
    def __init__(self, moments: int) -> None:
        self.table = np.full((moments, moments), -np.inf)
        np.fill_diagonal(self.table, 0.0)
        self.changes = 0

    def least(self, first: int, second: int) -> float:
        return float(self.table[first, second])

    def add_after(self, moment: int, later: Mapping[int, float]) -> None:
        """Each of `later` is at least so many days after `moment`."""
        self._add(self.table, moment, later)

    def add_before(self, moment: int, earlier: Mapping[int, float]) -> None:
        """Each of `earlier` is at least so many days before `moment`."""
        self._add(self.table.T, moment, earlier)

    def _add(self, table: NDArray[np.float64], moment: int, others: Mapping[int, float]) -> None:
        new = [other for other, days in others.items() if days > table[moment, other] + _WORTHWHILE]
        if not new:
            return
        days = np.array([others[other] - _ROUNDING for other in new])
        onward = (table[new] + days[:, None]).max(axis=0)
        if onward[moment] > 0:
            raise ContradictionError
        rows = np.flatnonzero(table[:, moment] > -np.inf)
        table[rows] = np.maximum(table[rows], table[rows, moment, None] + onward)
        self.changes += 1
