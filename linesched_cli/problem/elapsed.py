"""Waits in calendar days, turned into working days.

How many working days such a wait takes depends on when it begins, so the pairs (end, start) that
keep it are not convex. They are a union of convex pieces, about one a week.
"""

from __future__ import annotations

import math
from datetime import timedelta
from itertools import pairwise
from typing import NamedTuple

from linesched_cli.project.calendar import Calendar

_SAME = 1e-9


class Piece(NamedTuple):
    """One task ends by `end_by`; the next starts from `start_from`, and `lag` days after it."""

    end_by: float
    start_from: float
    lag: float


def ready(calendar: Calendar, wait: float, end: float) -> float:
    """The first time at which work may start, `wait` calendar days after a task's `end`."""
    return _working_time(calendar, calendar.elapsed_at_finish(end) + wait)


def pieces(calendar: Calendar, wait: float, earliest_end: float, latest_end: float) -> list[Piece]:
    """The pieces, in order, that cover every end in a range and allow nothing but the wait."""
    found: list[Piece] = []
    for day in range(max(math.ceil(earliest_end) - 1, 0), max(math.ceil(latest_end), 1)):
        over = calendar.elapsed_at_start(day) + wait
        # Within a working day, the moment at which the wait is over passes midnight once.
        for begin, end in pairwise(sorted({0.0, -wait % 1, 1.0})):
            lag = _working_time(calendar, over + end) - day - end
            piece = Piece(day + end, _working_time(calendar, over + begin), lag)
            if found and _continues(found[-1], piece):
                piece = piece._replace(start_from=found.pop().start_from)
            found.append(piece)
    return found


def piece_at(calendar: Calendar, wait: float, end: float) -> Piece:
    """The piece of a task that ends at `end`, give or take a solver's tolerance."""
    around = pieces(calendar, wait, end - 15, end + 15)
    return next(piece for piece in around if piece.end_by >= end - 1e-5)


def _continues(last: Piece, piece: Piece) -> bool:
    same_slope = abs(last.lag - piece.lag) < _SAME
    joined = piece.start_from <= last.end_by + last.lag + _SAME
    return (same_slope and joined) or abs(last.start_from - piece.start_from) < _SAME


def _working_time(calendar: Calendar, elapsed: float) -> float:
    whole = math.floor(elapsed)
    on = calendar.date_of(0) + timedelta(whole)
    begins = calendar.day_at_start(on)
    return begins + (elapsed - whole if calendar.date_of(begins) == on else 0.0)
