"""How a job is done: its mode and its days of work, with tangents in place of `1 / days`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from linesched_cli.problem.model import Job, Mode
from linesched_cli.solver.exact.program import Program, Term

_MOST_TANGENTS = 60
_DEMAND_ERROR = 2e-4
"""The share by which a demand that rises with speed may be too low between two tangents."""
SAME_DAYS = 1e-4
"""Two tangents that touch this close together, as a share of the days, count as one."""


class Effort(NamedTuple):
    """A job in one of its modes. All three terms are 0 if it is done in another."""

    mode: Mode
    chosen: Term
    days: Term
    inverse: Term
    """At most `1 / days`, where that is paid or limited."""

    @property
    def cost(self) -> Term:
        """Without `per_day`."""
        mode = self.mode
        return mode.fixed * self.chosen + mode.haste * self.inverse + mode.per_work_day * self.days


def is_curved(mode: Mode) -> bool:
    return mode.shortest < mode.longest and bool(mode.haste or any(d.rate for d in mode.demands))


def efforts(program: Program, job: Job, error: float, touching: Sequence[float]) -> list[Effort]:
    """Each is priced to within about `error` everywhere, and exactly at the `touching` days."""
    picks = program.one_of(len(job.modes))
    return [
        _effort(program, mode, chosen, error, touching)
        for mode, chosen in zip(job.modes, picks, strict=True)
    ]


def _effort(
    program: Program, mode: Mode, chosen: Term, error: float, touching: Sequence[float]
) -> Effort:
    shortest, longest = mode.shortest, mode.longest
    inverse = chosen / longest if longest else 0.0
    if longest <= shortest:
        return Effort(mode, chosen, shortest * chosen, inverse)
    certain = isinstance(chosen, int)
    days = program.number(shortest * certain, longest)
    if not certain:
        program.require(days >= shortest * chosen)
        program.require(days <= longest * chosen)
    if is_curved(mode):
        # Each tangent is a stretch of days that can be bought at its slope: a column with two
        # bounds, which costs the simplex method far less than a row.
        points = _points(mode, error, touching)
        edges = [shortest, *(2 * a * b / (a + b) for a, b in pairwise(points)), longest]
        saved = [program.number(0, high - low) for low, high in pairwise(edges)]
        program.require(days + sum(saved) == longest * chosen)
        inverse += sum(part / point**2 for point, part in zip(points, saved, strict=True))
    return Effort(mode, chosen, days, inverse)


def _points(mode: Mode, error: float, touching: Sequence[float]) -> list[float]:
    """Between tangents at d and r·d, the curve is about `(ln r / 2)² / d` above them."""
    shortest, longest = mode.shortest, mode.longest
    spread = math.log(longest / shortest)
    fineness = mode.haste / math.sqrt(shortest * longest) / error
    if any(demand.rate for demand in mode.demands):
        fineness = max(fineness, 1 / _DEMAND_ERROR)
    count = math.ceil(min(spread / 2 * math.sqrt(fineness), _MOST_TANGENTS))
    points = [shortest, longest]
    for point in (*touching, *(shortest * math.exp(spread * k / count) for k in range(1, count))):
        if shortest < point < longest and all(abs(point - p) > SAME_DAYS * point for p in points):
            points.append(point)
    return sorted(points)
