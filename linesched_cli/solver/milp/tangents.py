"""The cost of speed, `haste / d`, replaced by tangents, which lie below it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import pairwise

from linesched_cli.solver.milp.times import Times

_MOST = 60
_SAME = 1e-4
"""Two tangents that touch this close together, as a share of the duration, count as one."""


def pay_for_speed(times: Times, task: int, error: float, touching: Iterable[float]) -> None:
    """Charge a task to within about `error` everywhere, and exactly at the `touching` durations.

    Each tangent is a stretch of days that can be bought at its slope: a column with two bounds,
    which costs the simplex method far less than a row.
    """
    program, days = times.program, times.days[task]
    haste, per_day = times.problem.tasks[task].haste, times.problem.tasks[task].per_day
    shortest, longest = times.frame.shortest[task], times.frame.longest[task]
    program.pay(per_day * days + haste / longest)
    if haste <= 0 or longest <= shortest:
        return
    points = _points(haste, shortest, longest, error, touching)
    edges = [shortest, *(2 * a * b / (a + b) for a, b in pairwise(points)), longest]
    saved = [program.number(0, high - low) for low, high in pairwise(edges)]
    program.require(days + sum(saved) == longest)
    program.pay(sum(haste / point**2 * part for point, part in zip(points, saved, strict=True)))


def _points(
    haste: float, shortest: float, longest: float, error: float, touching: Iterable[float]
) -> list[float]:
    """Between tangents at d and r·d, the curve is about `haste / d * (ln r / 2)²` above them."""
    spread = math.log(longest / shortest)
    typical = haste / math.sqrt(shortest * longest)
    count = math.ceil(min(spread / 2 * math.sqrt(typical / error), _MOST))
    points = [shortest, longest]
    for point in (*touching, *(shortest * math.exp(spread * k / count) for k in range(1, count))):
        if shortest < point < longest and all(abs(point - p) > _SAME * point for p in points):
            points.append(point)
    return sorted(points)
