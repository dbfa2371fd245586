"""The problem's lags, in forms that hold whichever directions the tasks take."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from linesched_cli.problem.model import Lag, Shares

METHOD = ("follows", "space buffer", "follow days", "follow distance", "crew")
"""The rules of the lags that every block has alike."""
WAYS = (False, True)
"""Forward and backward."""
_PAIRS_OF_WAYS = {
    (one, two): [2 * a + b for a, b in product(WAYS, WAYS) if one in (None, a) and two in (None, b)]
    for one, two in product((None, *WAYS), repeat=2)
}


class Arc(NamedTuple):
    """A job starts no sooner than `days` after job `before` has done this `share` of its work."""

    before: int
    days: float
    share: float = 1.0


class Tie(NamedTuple):
    """A lag at one point of the ground. Each job's share there is given for both its directions."""

    before: int
    after: int
    days: float
    done: Shares
    reach: Shares


def grouped(lags: Iterable[Lag]) -> dict[tuple[int, int, float], list[Lag]]:
    """By their two jobs and their days."""
    groups: dict[tuple[int, int, float], list[Lag]] = {}
    for lag in lags:
        groups.setdefault(lag[:3], []).append(lag)
    return groups


def needed(lags: Sequence[Lag], before: bool, after: bool, reach: float) -> float:
    """The share of one job that these lags ask for by the time the other is at `reach`, if the
    two go in these directions. Minus infinity if they ask for nothing."""
    most = -math.inf
    for lag in lags:
        (low, high), (first, last) = lag.done, lag.reach
        holds = lag.before_backward in (None, before) and lag.after_backward in (None, after)
        if holds and reach >= first - 1e-12:
            part = 1.0 if reach >= last - 1e-12 else max(reach - first, 0.0) / (last - first)
            most = max(most, low + part * (high - low))
    return most


def always_needed(lags: Sequence[Lag], reach: float) -> float:
    if len(lags) == 1 and lags[0].before_backward is None and lags[0].after_backward is None:
        return needed(lags, False, False, reach)
    return min(needed(lags, before, after, reach) for before, after in product(WAYS, WAYS))


def arcs_into(lags: Iterable[Lag], days: Sequence[float], mirrored: bool) -> list[list[Arc]]:
    """For each job, the longest arc from each other job at these durations. `mirrored` is with
    time reversed."""
    shares: dict[tuple[int, int, float], list[float]] = {}
    for before, after, wait, _, done, reach, _, one, two, upper in lags:
        if upper or wait < 0 or (done[1] < 1 if mirrored else reach[0] > 0):
            continue
        if mirrored:
            key, share = (after, before, wait), 1 - reach[done[0] < 1]
        else:
            key, share = (before, after, wait), done[reach[1] == 0]
        by_ways = shares.setdefault(key, [-1.0] * 4)
        for at in _PAIRS_OF_WAYS[one, two]:
            by_ways[at] = max(by_ways[at], share)
    arcs: list[dict[int, Arc]] = [{} for _ in days]
    for (before, after, wait), by_ways in shares.items():
        share, known = min(by_ways), arcs[after].get(before)
        if share >= 0 and (not known or wait - known.days > (known.share - share) * days[before]):
            arcs[after][before] = Arc(before, wait, share)
    return [list(each.values()) for each in arcs]


def ties(lags: Iterable[Lag]) -> Iterator[Tie]:
    """Where the directions are known and the clocks steady, these say all that the lags do."""
    for (before, after, days), group in grouped(lags).items():
        points: dict[Shares, None] = {}
        for lag in group:
            if lag.before_backward is None and lag.after_backward is None:
                yield from (Tie(before, after, days, (q, q), (r, r)) for q, r in lag.ends)
                continue
            for share in lag.reach:
                if lag.after_backward is None:
                    points[share, share] = None
                else:
                    pair = share, 1 - share
                    points[(pair[1], pair[0]) if lag.after_backward else pair] = None
        for reach in {
            tuple(round(share, 9) for share in point): point for point in points
        }.values():
            forward, backward = (
                min(needed(group, way, other, reach[other]) for other in WAYS) for way in WAYS
            )
            if min(forward, backward) >= 0:
                yield Tie(before, after, days, (forward, backward), reach)
