"""Rows between moments that are read on different clocks, each a straight line below the truth."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from linesched_cli.problem.clock import Clock
from linesched_cli.solver.bounds.lines import ENDS, STARTS, Line, work_at
from linesched_cli.solver.bounds.outline import GRACE
from linesched_cli.solver.bounds.program import Indices, Vector
from linesched_cli.solver.bounds.relaxation import Relaxation, Terms
from linesched_cli.solver.kernel.bindings import NEVER


class Moments(NamedTuple):
    """Readings of one clock. If they are of a line, each lies within one of its turns."""

    terms: Terms
    clock: Clock
    line: Line | None = None
    turns: Callable[[], Indices] | None = None
    """For each moment, its first possible turn, and below that its last; -1 if it has no last."""
    events: tuple[int, int] = (STARTS, ENDS)
    """Of those turns, the event that it is no sooner than, and the one that it is no later than."""

    def windows(self, last: float) -> Vector:
        if self.line is None or self.turns is None:
            return np.array([[0.0], [last]])
        (first, final), (low, high) = self.turns(), self.line.windows
        latest = np.where(final < 0, high[ENDS, -1], high[self.events[1], final])
        return np.array([low[self.events[0], first], latest])


@lru_cache(maxsize=256)
def curve_of(earlier: Clock, later: Clock, days: float, horizon: float) -> Vector:
    """The corners of what one clock reads, so many days after each reading of the other."""
    times = np.unique([0.0, horizon, *earlier.times, *(time - days for time in later.times)])
    times = np.concatenate(([-1.0], times[(times >= 0) & (times <= horizon)], [horizon + 1]))
    return np.array([work_at(earlier, times), work_at(later, times + days)])


class Crossing(NamedTuple):
    moments: Moments
    bends: slice
    readings: Vector
    """The first and the last of its curve."""


class Limit(NamedTuple):
    """The least, or with a `side` of 1 the most, that the earlier moment of a bend reads."""

    bend: int
    side: int
    reading: float


class Crossings:
    def __init__(self, model: Relaxation, horizon: float) -> None:
        self.model, self.horizon = model, horizon
        self.all: list[Crossing] = []
        self._limit_rows: Indices = np.zeros((2, 0), int)

    def keep_after(self, later: Moments, earlier: Moments, days: float) -> None:
        if earlier.clock is later.clock and (later.clock.is_steady or not days):
            less = ((values, -np.asarray(factors, float)) for values, factors in earlier.terms)
            self.model.rows([*later.terms, *less], days)
            return
        first, then = self.model.sums(earlier.terms), self.model.sums(later.terms)
        first, then = np.broadcast_arrays(first, then)
        if len(first):
            curve = curve_of(earlier.clock, later.clock, days, self.horizon)
            bends = self.model.bends(first, then, curve)
            self.all.append(Crossing(earlier, bends, curve[0, [0, -1]]))
            rows = [self.model.rows([(first, sign)], -NEVER) for sign in (1.0, -1.0)]
            self._limit_rows = np.hstack((self._limit_rows, rows))

    def narrow(self, limits: Sequence[Limit]) -> None:
        """Take the windows from the lines' present case."""
        table = self.model.bend
        for moments, bends, (first, last) in self.all:
            low, high = moments.windows(last)
            table["low"][bends] = np.clip(low - GRACE, first, last)
            table["high"][bends] = np.clip(np.maximum(low, high) + GRACE, first, last)
        self.model.floors[self._limit_rows] = -NEVER
        for bend, side, reading in limits:
            self.model.floors[self._limit_rows[side, bend]] = -reading if side else reading
            edge = table["high" if side else "low"]
            edge[bend] = np.clip(reading, table["low"][bend], table["high"][bend])
