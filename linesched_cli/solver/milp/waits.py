"""Waits in calendar days, as the convex pieces that a model chooses among."""

from __future__ import annotations

import math

from linesched_cli.problem.elapsed import Piece, pieces
from linesched_cli.problem.model import Arc
from linesched_cli.solver.milp.frame import SLACK, Frame
from linesched_cli.solver.milp.times import Times

Waits = dict[Arc, list[Piece]]

_MOST_DAYS = 10_000
_MOST_PIECES = 2_000


def exact_waits(frame: Frame, until: float = math.inf) -> Waits | None:
    """The pieces of every elapsed wait; None if they are too many to model.

    A wait that begins after `until` is only as long as its arc's lag.
    """
    calendar = frame.problem.calendar
    ends = {
        arc: (frame.earliest[arc.before] + frame.shortest[arc.before], frame.latest[arc.before])
        for arc in frame.problem.arcs
        if arc.elapsed
    }
    if calendar is None or not ends:
        return {}
    if sum(last - first for first, last in ends.values()) > _MOST_DAYS:
        return None
    waits = {
        arc: pieces(calendar, arc.elapsed, first - SLACK, min(last, until))
        + ([Piece(last, until, 0.0)] if last > until else [])
        for arc, (first, last) in ends.items()
    }
    return waits if sum(map(len, waits.values())) <= _MOST_PIECES else None


def keep_elapsed_wait(times: Times, arc: Arc, options: list[Piece]) -> None:
    program, frame = times.program, times.frame
    taken = [(program.choice(), piece) for piece in options]
    program.require(sum(when for when, _ in taken) == 1)
    earliest, latest = frame.earliest[arc.after], frame.latest[arc.before]
    finish, start = times.finish(arc.before), times.start[arc.after]
    program.require(finish <= sum(min(piece.end_by, latest) * when for when, piece in taken))
    program.require(start >= sum(max(piece.start_from, earliest) * when for when, piece in taken))
    program.require(start >= finish + sum(max(piece.lag, arc.lag) * when for when, piece in taken))
