"""A moment on a clock: its time, the work done and the days worked by then, piece by piece."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

from linesched_cli.problem.clock import Clock
from linesched_cli.solver.exact.frame import SLACK, Range
from linesched_cli.solver.exact.program import Program, Term, is_settled

_MARGIN = 0.01
"""The first and the last piece are drawn out by so many days, so that neither is a sliver."""


@dataclass(frozen=True)
class Moment:
    time: Term
    work: Term
    worked: Term
    passed: dict[int, Term] = field(default_factory=dict)
    """For each piece of the clock that it may or may not have come to: 1 if it has."""


def on_clock(program: Program, clock: Clock, time: Term, days: Range, in_stops: bool) -> Moment:
    """A time that lies within `days`; strictly inside a stop only with `in_stops`.

    Each piece is filled only once the one before it is full. A stop that is passed whole or not at
    all needs one binary for its two edges.
    """
    if clock.is_steady:
        return Moment(time, time, time)
    if is_settled(time):
        return Moment(time, clock.work_at(time), clock.worked_at(time))
    first, last = clock.piece_at(days[0] - SLACK), clock.piece_at(days[1] + SLACK)
    edges = [days[0] - _MARGIN, *clock.times[first + 1 : last + 1], days[1] + _MARGIN]
    passed: dict[int, Term] = {}
    filled: dict[int, Term] = {}
    entered: Term = 1
    for piece, (begins, ends) in enumerate(pairwise(edges), first):
        length = ends - begins
        if clock.paces[piece] or in_stops:
            filled[piece] = program.number(0, length)
            if piece > first:
                program.require(filled[piece] <= length * entered)
            if piece < last:
                entered = passed[piece + 1] = program.binary()
                program.require(filled[piece] >= length * entered)
        else:
            filled[piece] = length * entered
    program.require(time == edges[0] + sum(filled.values()))
    into = edges[0] - clock.times[first]
    work, worked = (
        sums[first] + rates[first] * into + sum(rates[k] * x for k, x in filled.items() if rates[k])
        for sums, rates in ((clock.work, clock.paces), (clock.worked, clock.opens))
    )
    return Moment(time, work, worked, passed)


def keep_in_turn(program: Program, sooner: Moment, later: Moment) -> None:
    """Of two moments on one clock, the later has come to every piece that the other has."""
    for piece in sorted(sooner.passed.keys() & later.passed.keys()):
        program.require(later.passed[piece] >= sooner.passed[piece])


def stops_of(clock: Clock) -> Clock:
    """The clock that counts the days worked. Clocks with the same stops get the very same one."""
    pieces = (piece for piece, pace in enumerate(clock.paces) if not pace)
    return _stopping(tuple((clock.times[piece], clock.end_of(piece)) for piece in pieces))


@lru_cache(maxsize=256)
def _stopping(stops: tuple[Range, ...]) -> Clock:
    return Clock.of((start, end, 0.0) for start, end in stops)
