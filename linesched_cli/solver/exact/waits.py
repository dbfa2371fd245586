"""Waits in calendar days, as the convex pieces that a model chooses among.

How many working days such a wait takes depends on when it begins, so the pairs of times that keep
it are not convex. They are a union of convex pieces, about one a week.
"""

from __future__ import annotations

from bisect import bisect_left
from itertools import pairwise
from typing import NamedTuple

from linesched_cli.problem.model import Lag, Problem
from linesched_cli.solver.exact.frame import SLACK, Range
from linesched_cli.solver.exact.program import Term, is_never
from linesched_cli.solver.exact.times import Times

_SAME = 1e-9


class Piece(NamedTuple):
    """The wait begins by `begin_by`, and is over from `over_from`, and `days` after it began."""

    begin_by: float
    over_from: float
    days: float


def pieces(problem: Problem, lag: Lag, begins: Range) -> list[Piece]:
    """The pieces, in order, that cover every beginning in a range and allow only the wait."""
    dates, (first, last) = problem.dates, begins
    low, high = (bisect_left(dates.work, day) for day in (first - 1, last + lag.elapsed + 1))
    bends = {
        *dates.work[low:high],
        *(dates.work_at(t - lag.elapsed) for t in dates.times[low:high]),
    }
    found: list[Piece] = []
    for begin, end in pairwise([first, *sorted(t for t in bends if first < t < last), last]):
        soonest = dates.work_at(dates.time_of(begin, last=end > begin + _SAME) + lag.elapsed)
        latest = dates.work_at(dates.time_of(end, last=False) + lag.elapsed)
        piece = Piece(end, min(soonest, latest), latest - end)
        if found and _continues(found[-1], piece):
            piece = piece._replace(over_from=found.pop().over_from)
        found.append(piece)
    return found


def _continues(last: Piece, piece: Piece) -> bool:
    same_slope = abs(last.days - piece.days) < _SAME
    joined = piece.over_from <= last.begin_by + last.days + _SAME
    return (same_slope and joined) or abs(last.over_from - piece.over_from) < _SAME


def keep_elapsed_wait(
    times: Times, lag: Lag, shares: tuple[float, float], unmet: Term, until: float
) -> None:
    """At one pair of shares, if `unmet` is 0 and the wait begins by the day `until`."""
    program, frame, (done, reach) = times.program, times.frame, shares
    first, last = frame.days_at(lag.before, done)
    earliest = frame.days_at(lag.after, reach)[0]
    least = frame.least_lag(lag.before, done, lag.after, reach)
    options = pieces(times.problem, lag, (min(first, until) - 100 * SLACK, min(last, until)))
    if last > until:
        options.append(Piece(last, until, least))
    if not is_never(unmet):
        options.append(Piece(last, earliest, least))
    taken = list(zip(program.one_of(len(options)), options, strict=True))
    if not is_never(unmet):
        program.require(taken[-1][0] <= unmet)
    begins, over = times.at(lag.before, done).time, times.at(lag.after, reach).time
    times.at_least(sum(when * piece.begin_by for when, piece in taken), begins)
    times.at_least(over, sum(when * max(piece.over_from, earliest) for when, piece in taken))
    times.at_least(over, begins + sum(when * max(piece.days, least) for when, piece in taken))
