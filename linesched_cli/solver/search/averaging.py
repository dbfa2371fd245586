"""Clocks without their days off, for the search: weeks have too many pieces to choose among."""

from __future__ import annotations

from dataclasses import replace
from itertools import groupby

from linesched_cli.problem.clock import Clock
from linesched_cli.problem.model import Problem, once_per_problem

_LONGEST_SHORT_STOP = 5.0
_FEWEST_SHORT_STOPS = 12


@once_per_problem
def searched(problem: Problem) -> Problem:
    """The problem as the search takes it: the same, unless some clock has many short stops."""
    clocks = {clock: _averaged(clock) for clock in {job.clock for job in problem.jobs}}
    if all(clock is smooth for clock, smooth in clocks.items()):
        return problem
    return replace(problem, jobs=tuple(replace(j, clock=clocks[j.clock]) for j in problem.jobs))


def _averaged(clock: Clock) -> Clock:
    """Short stops are spread over the time between the long ones and the changes of pace."""
    pieces = range(1, len(clock.times) - 1)
    lengths = {piece: clock.end_of(piece) - clock.times[piece] for piece in pieces}
    short = {k for k, days in lengths.items() if not clock.paces[k] and days <= _LONGEST_SHORT_STOP}
    if len(short) < _FEWEST_SHORT_STOPS:
        return clock
    stopped = sum(lengths[piece] for piece in short)
    share = 1 - stopped / (stopped + sum(days for k, days in lengths.items() if clock.paces[k]))
    kept = [(0.0, clock.paces[0])] if clock.times[1] > 0 else []
    for piece in range(1, len(clock.times)):
        kept.append((clock.times[piece], clock.paces[piece + (piece in short)]))
    starts = [next(run) for _, run in groupby(kept, key=lambda piece: piece[1])]
    return Clock(
        (-1.0, *(time for time, _ in starts)),
        (1.0, *(share * pace for _, pace in starts)),
        (1.0, *(share * (pace > 0) for _, pace in starts)),
        clock.known_until,
    )
