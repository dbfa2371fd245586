"""Work done against time: days off, seasons, and dates against working days."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

EDGE = 1e-7
"""A time or an amount of work this close to the edge of a piece is on it."""

Change = tuple[float, float, float]
"""From when, until when, and the factor on the pace."""


@dataclass(frozen=True, eq=False)
class Clock:
    """Piece k begins at `times[k]` and goes at `paces[k]`; a pace of 0 is a stop.

    The first piece begins before day 0, and it and the last go on for ever at a pace above 0.
    Work is counted from day 0, in days at a pace of 1. Clocks compare by identity.
    """

    times: tuple[float, ...]
    paces: tuple[float, ...]
    opens: tuple[float, ...]
    """The share of each piece's days that count as worked: 0 in a stop, and else 1."""
    known_until: float = math.inf
    """A clock that repeats is tabled up to this day. No plan may go past it."""

    @classmethod
    def of(cls, changes: Iterable[Change], known_until: float = math.inf) -> Clock:
        """Changes that overlap multiply."""
        events: dict[float, list[tuple[bool, float]]] = {}
        for start, end, factor in changes:
            if end > max(start, 0.0):
                events.setdefault(max(start, 0.0), []).append((True, factor))
                events.setdefault(end, []).append((False, factor))
        times, paces = [-1.0], [1.0]
        factors: list[float] = []
        for time in sorted(events):
            for begins, factor in events[time]:
                (factors.append if begins else factors.remove)(factor)
            if (pace := float(math.prod(sorted(factors)))) != paces[-1]:
                times.append(float(time))
                paces.append(pace)
        return cls(tuple(times), tuple(paces), tuple(float(p > 0) for p in paces), known_until)

    @property
    def is_steady(self) -> bool:
        return len(self.times) == 1

    @cached_property
    def work(self) -> tuple[float, ...]:
        """Done by the beginning of each piece."""
        return self._summed(self.paces)

    @cached_property
    def worked(self) -> tuple[float, ...]:
        """The days with a pace above 0, by the beginning of each piece."""
        return self._summed(self.opens)

    @cached_property
    def longest_stop(self) -> float:
        stops = (self.end_of(k) - self.times[k] for k, pace in enumerate(self.paces) if not pace)
        return max(stops, default=0.0)

    def piece_at(self, time: float) -> int:
        return max(bisect_right(self.times, time) - 1, 0)

    def work_at(self, time: float) -> float:
        if len(self.times) == 1:
            return time
        piece = self.piece_at(time)
        return self.work[piece] + self.paces[piece] * (time - self.times[piece])

    def worked_at(self, time: float) -> float:
        piece = self.piece_at(time)
        return self.worked[piece] + self.opens[piece] * (time - self.times[piece])

    def piece_of(self, work: float, last: bool) -> int:
        """The piece in which this much work is reached; with `last`, in which it is left."""
        if last:
            return max(bisect_right(self.work, work + EDGE) - 1, 0)
        return max(bisect_left(self.work, work - EDGE) - 1, 0)

    def time_of(self, work: float, last: bool) -> float:
        """When this much work is done: before any stop there or, with `last`, after it."""
        if len(self.times) == 1:
            return work
        piece = self.piece_of(work, last)
        time = self.times[piece] + (work - self.work[piece]) / self.paces[piece]
        return min(max(time, self.times[piece] if piece else time), self.end_of(piece))

    def end_of(self, piece: int) -> float:
        return self.times[piece + 1] if piece + 1 < len(self.times) else math.inf

    def finish(self, start: float, days: float) -> float:
        """When so many days of work end."""
        return max(self.time_of(self.work_at(start) + days, last=False), start)

    def _summed(self, rates: Sequence[float]) -> tuple[float, ...]:
        sums = [self.times[0]]
        for (begin, end), rate in zip(pairwise(self.times), rates, strict=False):
            sums.append(sums[-1] + rate * (end - begin))
        return tuple(sums)


STEADY = Clock.of(())
