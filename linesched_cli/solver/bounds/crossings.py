"""Rows between moments that are read on different clocks, each a straight line below the truth."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from linesched_cli.problem.clock import Clock
from linesched_cli.solver.bounds.lines import ENDS, STARTS, Line, work_at
from linesched_cli.solver.bounds.outline import GRACE
from linesched_cli.solver.bounds.program import Indices, Vector
from linesched_cli.solver.bounds.relaxation import Relaxation, Terms
from linesched_cli.solver.kernel.bindings import NEVER

_HALVINGS = 9
_STEEPEST = 1.5
"""An angle, a little short of upright."""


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


@dataclass
class Crossing:
    model: Relaxation
    moments: Moments
    earlier: Indices
    later: Indices
    rows: Indices
    curve: Vector

    def redraw(self) -> None:
        """Take the lines that are highest at the last solution."""
        model, (xs, ys) = self.model, self.curve
        windows = self.moments.windows(xs[-1]) + np.array([[-GRACE], [GRACE]])
        windows = np.broadcast_to(np.clip(windows, xs[0], xs[-1]), (2, len(self.rows))).T
        inside = np.clip(xs, windows[:, :1], windows[:, 1:])
        heights = np.where(inside == xs, ys, np.interp(inside, xs, ys))
        guess = np.clip(model.values[self.earlier], *windows.T)
        angles, each = np.tile([[0.0], [_STEEPEST]], len(guess)), np.arange(len(guess))
        for _ in range(_HALVINGS):
            middle = angles.mean(axis=0)
            touch = (heights - np.tan(middle)[:, None] * inside).argmin(axis=1)
            angles[(inside[each, touch] > guess).astype(int), each] = middle
        # The line through the two corners that are touched on either side is the very best.
        left, right = ((heights - np.tan(a)[:, None] * inside).argmin(axis=1) for a in angles)
        run, rise = (x[each, right] - x[each, left] for x in (inside, heights))
        slopes = np.where(run > GRACE, rise / np.maximum(run, GRACE), np.tan(angles[0]))
        model.factors[model.first_terms(self.rows) + 1] = -slopes
        model.floors[self.rows] = (heights - slopes[:, None] * inside).min(axis=1) - GRACE
        self._corners = inside, heights - slopes[:, None] * inside - model.floors[self.rows, None]

    def shortfalls(self) -> Vector:
        """The days by which the last solution is too early."""
        values = self.model.values
        return np.maximum(np.interp(values[self.earlier], *self.curve) - values[self.later], 0.0)

    def worst_corner(self, at: int) -> float:
        """The reading at which a row's line is furthest below the truth."""
        readings, errors = self._corners
        return float(readings[at, errors[at].argmax()])


class Crossings:
    def __init__(self, model: Relaxation, horizon: float) -> None:
        self.model, self.horizon = model, horizon
        self.all: list[Crossing] = []

    def keep_after(self, later: Moments, earlier: Moments, days: float) -> None:
        if earlier.clock is later.clock and (later.clock.is_steady or not days):
            less = ((values, -np.asarray(factors, float)) for values, factors in earlier.terms)
            self.model.rows([*later.terms, *less], days)
            return
        first, then = self.model.sums(earlier.terms), self.model.sums(later.terms)
        first, then = np.broadcast_arrays(first, then)
        if len(first):
            rows = self.model.rows([(then, 1.0), (first, -1.0)], -NEVER)
            curve = curve_of(earlier.clock, later.clock, days, self.horizon)
            self.all.append(Crossing(self.model, earlier, first, then, rows, curve))
