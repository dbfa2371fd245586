"""What the tasks of one line wait for on another, whichever directions they take."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from linesched_cli.problem.model import Lag
from linesched_cli.solver.bounds.arcs import always_needed, grouped
from linesched_cli.solver.bounds.lines import Line
from linesched_cli.solver.bounds.program import Vector

Groups = list[tuple[int, int, float, list[Lag]]]
"""The places of a follower's task and of a leader's, and lags between them with these days."""


class Needs(NamedTuple):
    """What each task of a follower waits for, when it comes to the share `reach` of its work."""

    reach: Vector
    shares: Vector
    """Of each task of the leader; negative if it does not wait for it."""
    days: Vector
    at_start: Vector
    """The same shares, for when it starts."""


def lags_between(lines: list[Line]) -> dict[tuple[Line, Line], Groups]:
    """For each leader and follower."""
    if not lines:
        return {}
    outline = lines[0].outline
    place = {t: (line, at) for line in lines for at, t in enumerate(line.tasks.tolist())}
    pairs: dict[tuple[Line, Line], Groups] = {}
    forward = (lag for lag in outline.lags if lag.days >= 0 and not lag.upper)
    for (before, after, days), lags in grouped(forward).items():
        if before in place and after in place and place[before][0] is not place[after][0]:
            (leader, one), (follower, two) = place[before], place[after]
            pairs.setdefault((leader, follower), []).append((two, one, days, lags))
    for pair, groups in _past_several_crews(pairs):
        pairs.setdefault(pair, groups)
    return pairs


def _past_several_crews(
    pairs: dict[tuple[Line, Line], Groups],
) -> list[tuple[tuple[Line, Line], Groups]]:
    """Several crews blur the order of the blocks, so the lines on either side are tied too."""
    found = []
    for ((first, middle), earlier), ((via, last), later) in product(pairs.items(), repeat=2):
        if via is middle and middle.crews > 1 and first.crews == 1 and first is not last:
            awaited: dict[int, Groups] = {}
            for group in earlier:
                awaited.setdefault(group[0], []).append(group)
            groups = [
                (two, one, days + middle.shortest[task] + more, [plain])
                for two, task, more, lags in later
                for _, one, days, others in awaited.get(task, ())
                if (plain := lags[0]).is_plain and others[0].is_plain
            ]
            found.append(((first, last), groups))
    return found


def kinds_of_need(leader: Line, follower: Line, groups: Groups) -> Iterator[Needs]:
    """The one that says most about the order comes first."""
    own: dict[int, tuple[int, int, float, list[Lag]]] = {}
    for group in sorted(groups, key=lambda group: group[2]):
        if follower.blocks[group[0]] == leader.blocks[group[1]]:
            own[group[0]] = group
    wide = any(follower.blocks[two] != leader.blocks[one] for two, one, _, _ in groups)
    start, corner = np.zeros((2, follower.size))
    for two, one, _, lags in groups:
        if abs(follower.blocks[two] - leader.blocks[one]) == 1:
            corner[two] = max(corner[two], *(lag.reach[0] for lag in lags))
    waits = any(days for _, _, days, _ in own.values())
    for chosen in [groups] * wide + [list(own.values())] * (waits or not wide):
        reaches = [start]
        if follower.has_true_ends and any(g.reach[1] for *_, lags in chosen for g in lags):
            cornered = chosen is groups and follower.crews == 1 and corner.any()
            reaches = [start + 1, *[corner] * bool(cornered), start]
        for reach in reaches if chosen else ():
            shares, at_start = np.full((2, follower.size, leader.size), -1.0)
            days = np.full(follower.size, np.inf)
            for two, one, wait, lags in chosen:
                shares[two, one] = max(shares[two, one], always_needed(lags, reach[two]))
                at_start[two, one] = max(at_start[two, one], always_needed(lags, 0.0))
                days[two] = min(days[two], wait)
            yield Needs(reach, shares, np.where(np.isfinite(days), days, 0.0), at_start)
