"""Builds a relaxation for the kernel: values, sums of values, and rows that keep such sums up."""

from __future__ import annotations

import ctypes
from collections.abc import Sequence
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from linesched_cli.solver.bounds.program import Indices, Vector
from linesched_cli.solver.kernel.bindings import NEVER, library, structs, table

Terms = Sequence[tuple[Any, Any]]
"""For several sums at once. Each entry has, for every sum, one value or a row of values, and the
factors on them."""

_TERMS_A_UNIT = 4e8


class RowKind(IntEnum):
    LAZY = 0
    """It seldom binds."""
    USUAL = 1
    EQUAL = 2


class State(NamedTuple):
    """Where a search for multipliers stands."""

    multipliers: Vector
    centres: Vector
    slopes: Vector


class Relaxation:
    """First it is built; after `close`, its costs, floors, boxes and terms may still change."""

    def __init__(self) -> None:
        self._count = self._row_count = self._box_count = 0
        self._tours: list[tuple[float, ...]] = []
        self._tasks: list[Vector] = []
        self._boxes: list[Vector] = []
        self._bends: list[Vector] = [np.zeros((0, 5))]
        self._corners: list[Vector] = [np.zeros((0, 2))]
        self._sums: list[tuple[Indices, Indices, Vector]] = []
        self._rows: list[tuple[Vector, Indices, Vector, RowKind]] = []
        self._charges: list[tuple[Any, ArrayLike]] = []

    def reserve(self, count: int) -> Indices:
        self._count += count
        return np.arange(self._count - count, self._count)

    def tour(self, tasks: Vector, move: tuple[float, float, float] | None) -> list[Indices]:
        """`tasks` has a row for each `TourTask`. Returns the three kinds of value of the `Tour`."""
        n, before = len(tasks), sum(map(len, self._tasks))
        self._tours.append((n, self._count, before, move is not None, *(move or (0, 0, 0))))
        self._tasks.append(tasks)
        return [*self.reserve(2 * n * n).reshape(2, n, n), self.reserve(n)]

    def boxes(self, low: ArrayLike, high: ArrayLike, ease: float) -> Indices:
        lows, highs = np.broadcast_arrays(np.atleast_1d(low), high)
        values = self.reserve(lows.size)
        limits = lows.ravel(), highs.ravel()
        self._boxes.append(np.column_stack((*limits, np.full(lows.size, ease), values)))
        return values.reshape(lows.shape)

    def charge(self, values: Any, price: ArrayLike) -> None:
        self._charges.append((values, price))

    def sums(self, terms: Terms, reserved: Indices | None = None) -> Indices:
        """Each may draw on those of `reserved` that come before it."""
        values, factors = _table(terms)
        sums = self.reserve(len(values)) if reserved is None else reserved
        self._sums.append((sums, values, factors))
        return sums

    def running(self, values: Indices) -> Indices:
        """The sums of the first one, two, and so on, along the first axis."""
        sums = self.reserve(values.size).reshape(values.shape)
        later = np.arange(values.size) >= values.size // len(values)
        self.sums([(values.ravel(), 1.0), (np.roll(sums, 1, axis=0).ravel(), later)], sums.ravel())
        return sums

    def rows(self, terms: Terms, floors: ArrayLike, kind: RowKind = RowKind.USUAL) -> Indices:
        values, factors = _table(terms)
        self._rows.append((np.full(len(values), floors, float), values, factors, kind))
        self._row_count += len(values)
        return np.arange(self._row_count - len(values), self._row_count)

    def bends(self, earlier: Indices, later: Indices, curve: Vector) -> slice:
        """Keep values above a curve of others. Returns their places in `bend`."""
        first, corner = (sum(map(len, parts)) for parts in (self._bends, self._corners))
        rows = self.rows([(later.repeat(2), 1.0), (earlier.repeat(2), -1.0)], -NEVER)[::2]
        corners = np.broadcast_to([corner, corner + curve.shape[1]], (len(rows), 2))
        self._bends.append(np.column_stack((rows, earlier, later, corners)))
        self._corners.append(curve.T)
        return slice(first, first + len(rows))

    def close(self) -> None:
        tables = [part[1:] for part in self._sums] + [part[1:3] for part in self._rows]
        sizes = np.concatenate([(factors != 0).sum(axis=1) for _, factors in tables])
        self._starts = np.append(0, np.cumsum(sizes)).astype(np.int32)
        self.terms = np.concatenate([v[factors != 0] for v, factors in tables]).astype(np.int32)
        self.factors = np.concatenate([factors[factors != 0] for _, factors in tables])
        self.floors = np.concatenate([part[0] for part in self._rows])
        self.multipliers = np.zeros(self._row_count)
        self.costs, self.values, self.prices = np.zeros((3, self._count))
        for values, price in self._charges:
            self.costs[values] += price
        low, high, ease, value = np.concatenate(self._boxes).T
        self.box = table("Box", len(low), low=low, high=high, centre=low, ease=ease, value=value)
        self.bend = _filled("Bend", np.pad(np.concatenate(self._bends), ((0, 0), (4, 0))))
        self._arrays = {
            "tours": _filled("Tour", np.array(self._tours)),
            "tasks": _filled("TourTask", np.concatenate(self._tasks)),
            "boxes": self.box,
            "bends": self.bend,
            "corners": _filled("Corner", np.concatenate(self._corners)),
            "sums": np.concatenate([part[0] for part in self._sums]).astype(np.int32),
            "starts": self._starts,
            "kinds": np.concatenate([np.full(len(p[0]), p[3], np.int32) for p in self._rows]),
        }
        for name in ("terms", "factors", "costs", "floors", "multipliers", "values", "prices"):
            self._arrays[name] = getattr(self, name)
        counts = len(self._tours), len(low), len(self._arrays["sums"]), self._row_count
        addresses = {name: array.ctypes.data for name, array in self._arrays.items()}
        self._struct = structs()["Relaxation"](self._count, *counts, len(self.bend), **addresses)
        self._slopes = self.first_terms(np.append(self.bend["row"], self.bend["row"] + 1)) + 1
        self._sums, self._rows = [], []

    def first_terms(self, rows: Any) -> Any:
        """Where each row begins in `terms` and `factors`. Terms built with a 0 are left out."""
        return self._starts[self._struct.sum_count + rows]

    def total(self, row: int) -> float:
        """At the last solution."""
        own = slice(self.first_terms(row), self.first_terms(row + 1))
        return float(self.factors[own] @ self.values[self.terms[own]])

    @property
    def state(self) -> State:
        return State(self.multipliers.copy(), self.box["centre"].copy(), self.factors[self._slopes])

    def resume(self, state: State) -> None:
        self.multipliers[:], self.box["centre"], self.factors[self._slopes] = state

    def improve(
        self, heat: float, trials: int, work: float = NEVER, enough: float = NEVER
    ) -> tuple[float, float]:
        """The bound after so many more trials, which may be infinite, and the work that it took."""
        self._struct.effort, self._struct.most_effort = 0.0, work * _TERMS_A_UNIT
        bound = library().relaxation_raise(ctypes.addressof(self._struct), heat, trials, enough)
        if not abs(bound) < NEVER:
            bound = np.inf if bound == NEVER else -np.inf
        return float(bound), self._struct.effort / _TERMS_A_UNIT


def _table(terms: Terms) -> tuple[Indices, Vector]:
    columns = [np.atleast_1d(values) for values, _ in terms]
    count = max(map(len, columns)) if all(map(len, columns)) else 0
    values, factors = [], []
    for column, (_, factor) in zip(columns, terms, strict=True):
        full = np.broadcast_to(column, (count, *column.shape[1:]))
        values.append(full)
        factors.append(np.broadcast_to(np.asarray(factor, float), full.shape))
    return np.column_stack(values), np.column_stack(factors)


def _filled(struct: str, rows: Vector) -> Any:
    names = (name for name, _ in structs()[struct]._fields_)
    return table(struct, len(rows), **dict(zip(names, rows.T, strict=False)))
