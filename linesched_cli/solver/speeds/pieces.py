"""Clocks made straight around a point, so that what is left of a sequence is convex.

A job's **level** is the work that its clock has done by some moment. Every share of a job is
linear in its starting level and its days, and a lag maps one job's level to another's.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from linesched_cli.problem.clock import Clock
from linesched_cli.problem.model import Lag, Problem

MARGIN = 3e-5
"""Work to spare beside a stop: a little more than the evaluator leaves."""


class Line(NamedTuple):
    """A function around a level: its value and slope there, and for how far down and up."""

    value: float
    slope: float = 1.0
    below: float = math.inf
    above: float = math.inf

    def through(self, value: float, slope: float, low: float, high: float) -> Line:
        """Followed by a function that is straight from `low` to `high`."""
        if not self.slope:
            return self._replace(value=value)
        below = min(self.below, max(self.value - low, 0.0) / self.slope)
        above = min(self.above, max(high - self.value, 0.0) / self.slope)
        return Line(value, self.slope * slope, below, above)

    def to_time(self, clock: Clock, last: bool) -> Line:
        piece = clock.piece_of(self.value, last)
        low, high = clock.work[piece] if piece else -math.inf, math.inf
        if piece + 1 < len(clock.times):
            high = clock.work[piece + 1] - (MARGIN if last and not clock.paces[piece + 1] else 0.0)
        return self.through(clock.time_of(self.value, last), 1 / clock.paces[piece], low, high)

    def to_work(self, clock: Clock, worked: bool = False) -> Line:
        """Or, with `worked`, to the days on which the clock has run."""
        piece = clock.piece_at(self.value)
        value = clock.worked_at(self.value) if worked else clock.work_at(self.value)
        slope = (clock.opens if worked else clock.paces)[piece]
        low = clock.times[piece] if piece else -math.inf
        return self.through(value, slope, low, clock.end_of(piece))


class Crossing(NamedTuple):
    """A wait from a level of one clock to a level of another."""

    source: Clock
    target: Clock
    days: float
    dates: Clock | None = None
    """If given, the days are calendar days."""

    @classmethod
    def of(cls, problem: Problem, lag: Lag) -> list[Crossing]:
        clocks = problem.jobs[lag.before].clock, problem.jobs[lag.after].clock
        elapsed = [cls(*clocks, lag.elapsed, problem.dates)] if lag.elapsed else []
        return [cls(*clocks, lag.days), *elapsed]

    @property
    def is_straight(self) -> bool:
        alike = self.source is self.target
        return alike and not self.dates and (self.source.is_steady or not self.days)

    def line(self, level: float, last: bool) -> Line:
        """The level needed, where the source is left at `level`: with `last`, after any stop."""
        line = Line(level).to_time(self.source, last)
        if self.dates:
            line = line.to_time(self.dates, last=False)
        line = line._replace(value=line.value + self.days)
        return (line.to_work(self.dates) if self.dates else line).to_work(self.target)

    def allowed(self, level: float, last: bool) -> float:
        """The highest level of the source for a target at `level`."""
        time = self.target.time_of(level, last)
        if self.dates:
            return self.source.work_at(
                self.dates.work_at(self.dates.time_of(time, True) - self.days)
            )
        return self.source.work_at(time - self.days)

    def knees(self, low: float, high: float) -> Iterator[tuple[float, float]]:
        """The levels between two at which the line bends, each with the level needed beyond it."""
        level = low + self.line(low, last=True).above
        while level < high - 2 * MARGIN:
            line = self.line(level := level + 1.01 * MARGIN, last=True)
            yield level, line.value
            level += line.above


def worked_line(clock: Clock, level: float) -> Line:
    """The days worked against the level. Stops do not bend it; only changes of pace do."""
    levels, worked, slopes = _worked_by_level(clock)
    piece = max(bisect_right(levels, level) - 1, 0)
    value = worked[piece] + slopes[piece] * (level - levels[piece])
    high = levels[piece + 1] if piece + 1 < len(levels) else math.inf
    return Line(level).through(value, slopes[piece], levels[piece] if piece else -math.inf, high)


@lru_cache(maxsize=64)
def _worked_by_level(clock: Clock) -> tuple[list[float], list[float], list[float]]:
    levels: list[float] = []
    worked: list[float] = []
    slopes: list[float] = []
    for piece, pace in enumerate(clock.paces):
        if pace and not (slopes and math.isclose(slopes[-1], clock.opens[piece] / pace)):
            levels.append(clock.work[piece])
            worked.append(clock.worked[piece])
            slopes.append(clock.opens[piece] / pace)
    return levels, worked, slopes
