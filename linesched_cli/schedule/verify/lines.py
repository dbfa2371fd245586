"""Compare two fronts, point by point.

Where a front stands still, the time at which it passes leaps from one point to the next. So a
front that pauses is given the tolerance in its work as well as in time: one that stops a
millionth of a day's work past a point counts as having stopped on it.
"""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from copy import copy
from typing import NamedTuple

from linesched_cli.project.calendar import Calendar
from linesched_cli.schedule.fronts import Front
from linesched_cli.schedule.pace import TOLERANCE

_WHOLE = 1 - 1e-12


class Passing(NamedTuple):
    """The second front is at `chainage` at the time `arrives`; the first has gone by `gone`."""

    chainage: float
    arrives: float
    gone: float

    @property
    def lead(self) -> float:
        return self.arrives - self.gone


def has_left(front: Front, low: float, high: float) -> float:
    """When it has left all of its block between two chainages."""
    if front.direction == "none":
        return front.times[-1]
    return _gone(front, max(front.share_of(low), front.share_of(high)))


def first_reaches(front: Front, low: float, high: float) -> float:
    """When it first gets to any of its block between two chainages."""
    if front.direction == "none":
        return front.times[0]
    return _arrives(front, min(front.share_of(low), front.share_of(high)))


def closest(first: Front, second: Front, behind: float = 0.0, ahead: float = 0.0) -> Passing:
    """Where `second` is soonest at a point x, after `first` has left x + `behind` to x + `ahead`.

    Some such points must lie in the two blocks.
    """
    low, high = max(second.low, first.low - ahead), min(second.high, first.high - behind)
    offset = behind if first.direction == "backward" else ahead
    entry, far = (high, low) if second.direction == "backward" else (low, high)
    if second.direction == "none":
        return Passing(entry, second.times[0], has_left(first, low + behind, high + ahead))

    def passing(at: float) -> Passing:
        share = 1.0 if first.direction == "none" else first.share_of(at + offset)
        return Passing(at, _arrives(second, second.share_of(at)), _gone(first, share))

    found = [passing(entry)]
    if first.direction == second.direction and math.isfinite(offset):
        found += [passing(far), *_at_corners(first, second, offset, entry, far)]
    return min(found, key=lambda passing: passing.lead)


def in_calendar_days(front: Front, calendar: Calendar) -> Front:
    """The same line against elapsed time, in which it stands still while the site is shut."""
    start, finish = front.times[0], front.times[-1]
    nights = range(math.floor(start + TOLERANCE) + 1, math.ceil(finish - TOLERANCE))
    corners = [(calendar.elapsed_at_start(start), 0.0)]
    for time in sorted({*front.times[1:-1], *nights}):
        for elapsed in (calendar.elapsed_at_finish(time), calendar.elapsed_at_start(time)):
            if elapsed > corners[-1][0]:
                corners.append((elapsed, front.share_at(time)))
    end = calendar.elapsed_at_finish(finish)
    corners = [corners[0], *(corner for corner in corners[1:] if corner[0] < end), (end, 1.0)]
    stretched = copy(front)
    stretched.times = [time for time, _ in corners]
    stretched.shares = [share for _, share in corners]
    return stretched


def _at_corners(
    first: Front, second: Front, offset: float, entry: float, far: float
) -> Iterator[Passing]:
    """Both go the same way, so between corners the time between them changes evenly."""
    play = _play(first)
    for corner in _corners(first, entry + offset, far + offset, -play):
        at = _chainage(first, first.shares[corner] + play) - offset
        yield Passing(at, _arrives(second, second.share_of(at)), first.times[corner])
    play = _play(second)
    for corner in _corners(second, entry, far, play):
        at = _chainage(second, second.shares[corner] - play)
        yield Passing(at, second.times[corner], _gone(first, first.share_of(at + offset)))


def _corners(front: Front, entry: float, far: float, shift: float) -> range:
    return range(
        bisect_right(front.shares, front.share_of(entry) + shift),
        bisect_left(front.shares, front.share_of(far) + shift),
    )


def _chainage(front: Front, share: float) -> float:
    gone = share * (front.high - front.low)
    return front.high - gone if front.direction == "backward" else front.low + gone


def _gone(front: Front, share: float) -> float:
    if share >= _WHOLE:
        return front.times[-1]
    share -= _play(front)
    return front.last_at(share) if share > 0 else front.times[0]


def _arrives(front: Front, share: float) -> float:
    if share <= 1 - _WHOLE:
        return front.times[0]
    share += _play(front)
    return front.first_at(share) if share < 1 else front.times[-1]


def _play(front: Front) -> float:
    """The tolerance as a share of the work, or 0 for a front that never changes its pace."""
    return TOLERANCE / front.moving_days if len(front.times) > 2 else 0.0
