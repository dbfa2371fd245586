"""An order of the work in which its links point forward, though they may form cycles."""

from __future__ import annotations

import heapq
from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

from linesched_cli.schedule.result import TaskLink

Name = TypeVar("Name", bound=Hashable)


def is_upper_limit(link: TaskLink) -> bool:
    """It holds the leader back, and so points against the flow of the work."""
    return link.rule in ("keep up", "max wait")


def overlaps(link: TaskLink) -> bool:
    """It lets the second start before the first has finished."""
    return link.from_share < 1 or link.to_share > 0 or link.wait < 0


def in_flow(names: Sequence[Name], pairs: Iterable[tuple[Name, Name]]) -> list[Name]:
    """The names in the order given, but with the first of each pair before the second.

    A cycle is cut at the name that comes first. A pair with another name is ignored.
    """
    place = {name: index for index, name in enumerate(names)}
    followers: list[set[int]] = [set() for _ in names]
    for before, after in pairs:
        if before in place and after in place and before != after:
            followers[place[before]].add(place[after])
    waiting = [0] * len(names)
    for follower in (follower for each in followers for follower in each):
        waiting[follower] += 1
    ready = [index for index, count in enumerate(waiting) if not count]
    done: dict[int, None] = {}
    unplaced = (index for index in range(len(names)) if index not in done)
    while len(done) < len(names):
        index = heapq.heappop(ready) if ready else next(unplaced)
        done[index] = None
        for follower in followers[index]:
            waiting[follower] -= 1
            if not waiting[follower] and follower not in done:
                heapq.heappush(ready, follower)
    return [names[index] for index in done]
