"""A clock in a linear programme: the work and the worked days up to a time that is a column."""

from __future__ import annotations

import math
from bisect import bisect_left
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from linesched_cli.problem.clock import Clock
from linesched_cli.solver.bounds.disjunctions import Disjunctions, Urgency, at_least, at_most
from linesched_cli.solver.bounds.program import Program

_MOST_ERAS = 14


class Line(NamedTuple):
    """A sum over time that is close to straight in each era."""

    slopes: list[float]
    below: float
    above: float
    """The limits of its distance from the straight lines; the first is not above 0."""


class Eras(NamedTuple):
    """Stretches of time from day 0, in each of which a clock's mean pace holds well enough."""

    edges: list[float]
    work: Line
    """In days at the clock's top pace."""
    worked: Line


class Reading(NamedTuple):
    """Columns: what a clock shows at some time, and the days of each era that have passed."""

    work: int
    worked: int
    passed: list[int]


@lru_cache(maxsize=64)
def eras_of(clock: Clock, horizon: float) -> Eras:
    inner = [time for time in clock.times[: bisect_left(clock.times, horizon)] if time > 0]
    times = np.array([0.0, *inner, horizon])
    sums = np.array([[clock.work_at(t) / max(clock.paces), clock.worked_at(t)] for t in times])
    corners, tolerance = [0, len(times) - 1], 1e-9
    while True:
        lines = np.array([np.interp(times, times[corners], each[corners]) for each in sums.T])
        errors = sums.T - lines
        worst = np.abs(errors).max(axis=0)
        # Weekends leave an error of a day or two, which more eras would not mend.
        tolerance = 1e-9 if len(times) <= _MOST_ERAS else 1.6
        if worst.max() <= tolerance or len(corners) > _MOST_ERAS:
            break
        corners = sorted([*corners, int(worst.argmax())])
    slopes = np.diff(sums[corners], axis=0) / np.diff(times[corners])[:, None]
    work, worked = (
        Line(slopes[:, k].tolist(), float(errors[k].min()), float(errors[k].max())) for k in (0, 1)
    )
    return Eras(times[corners].tolist(), work, worked)


def read(program: Program, disjunctions: Disjunctions, eras: Eras, time: int) -> Reading:
    lengths = [end - start for start, end in pairwise(eras.edges)] + [math.inf]
    passed = [program.column(0.0, length) for length in lengths]
    program.equal([(time, -1.0), *((column, 1.0) for column in passed)], 0.0)
    for era in range(1, len(lengths)):
        before = {column: at_most(0.0) for column in passed[era:]}
        after = dict(zip(passed[:era], map(at_least, lengths), strict=False))
        disjunctions.add(Urgency.BROAD, before, after)
    for era in range(1, len(lengths) - 1):
        shares = (passed[era - 1], 1 / lengths[era - 1]), (passed[era], -1 / lengths[era])
        program.at_least(shares, 0.0)
    sums = []
    for line in (eras.work, eras.worked):
        sums.append(total := program.column())
        error = [(total, 1.0), *zip(passed, (-slope for slope in line.slopes), strict=False)]
        program.at_least(error, line.below)
        program.at_least([*((x, -factor) for x, factor in error), (passed[-1], 1.0)], -line.above)
    return Reading(sums[0], sums[1], passed)
