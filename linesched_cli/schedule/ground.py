"""The site as the verifier and the pricing see it, worked out apart from the solver's view."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import accumulate, islice, pairwise
from typing import NamedTuple

from linesched_cli.project.model import Block, Project
from linesched_cli.schedule.pace import paces
from linesched_cli.schedule.result import ScheduledTask

HAIR = 1e-9
"""Edges this close together, in the project's unit of length, are the same edge."""


class Leg(NamedTuple):
    """A crew's way from one task to its next."""

    before: ScheduledTask
    after: ScheduledTask
    is_move: bool
    """It goes neither to the same block nor to a neighbour."""
    move_days: float
    move_cost: float
    spare_days: float
    """The days that the next task could be worked, less the move; negative if short of time."""


class Ground:
    """Which blocks are neighbours, and how far apart the others are."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self._within: dict[tuple[str, float], list[str]] = {}

    def are_neighbours(self, one: Block, other: Block) -> bool:
        if one.across is None or other.across is None:
            place = self.project.block_index
            return abs(place[one.id] - place[other.id]) == 1
        least, most = sorted(_shared_lengths(one, other))
        return least >= -HAIR and most > HAIR

    def around(self, block: str, steps: int) -> list[str]:
        """The other blocks within so many steps from neighbour to neighbour."""
        distance = {block: 0}
        found = [block]
        for here in found:
            if distance[here] == steps:
                break
            for there in self._neighbours[here]:
                if there not in distance:
                    distance[there] = distance[here] + 1
                    found.append(there)
        return found[1:]

    def within(self, block: str, distance: float) -> list[str]:
        """The blocks less than so far along from this one, itself too, that overlap it across."""
        if (block, distance) not in self._within:
            here = self.project.block(block)
            rising, reach = self._rising
            near = []
            for other in rising[bisect_right(reach, here.start - distance) :]:
                if other.start >= here.end + distance:
                    break
                along, *across = _shared_lengths(here, other)
                if -along < distance - HAIR and all(width > HAIR for width in across):
                    near.append(other.id)
            self._within[block, distance] = near
        return self._within[block, distance]

    def leg(self, before: ScheduledTask, after: ScheduledTask) -> Leg:
        origin, goal = self.project.block(before.block), self.project.block(after.block)
        between = paces(self.project).of(after.id).worked_days(before.finish, after.start)
        if origin is goal or self.are_neighbours(origin, goal):
            return Leg(before, after, False, 0.0, 0.0, between)
        gap = -sum(length for length in _shared_lengths(origin, goal) if length < 0)
        move = self.project.work_type(after.work_type).move
        days, cost = move.days + move.days_per_length * gap, move.cost + move.cost_per_length * gap
        return Leg(before, after, True, days, cost, between - days)

    @cached_property
    def _rising(self) -> tuple[list[Block], list[float]]:
        """The blocks by their start, and the furthest end among each and those before it."""
        rising = sorted(self.project.blocks, key=lambda block: block.start)
        return rising, list(accumulate((block.end for block in rising), max))

    @cached_property
    def _neighbours(self) -> dict[str, list[str]]:
        neighbours: dict[str, list[str]] = {block.id: [] for block in self.project.blocks}
        for one, other in self._candidates():
            if self.are_neighbours(one, other):
                neighbours[one.id].append(other.id)
                neighbours[other.id].append(one.id)
        return neighbours

    def _candidates(self) -> Iterator[tuple[Block, Block]]:
        if self.project.blocks[0].across is None:
            yield from pairwise(self.project.blocks)
            return
        rising = self._rising[0]
        for place, one in enumerate(rising):
            for other in islice(rising, place + 1, None):
                if other.start > one.end + HAIR:
                    break
                yield one, other


def _shared_lengths(one: Block, other: Block) -> list[float]:
    """How much two blocks have in common, along and across. A distance apart is negative."""
    spans = [((one.start, one.end), (other.start, other.end))]
    if one.across is not None and other.across is not None:
        spans.append((one.across, other.across))
    return [min(a[1], b[1]) - max(a[0], b[0]) for a, b in spans]


def tasks_by_crew(
    project: Project, tasks: Iterable[ScheduledTask]
) -> dict[str, list[ScheduledTask]]:
    """Each crew's finished tasks by finish, then those under way by start, then the rest.

    So a crew that is reported on several tasks at once goes on from the one that it began last.
    """
    reports = project.progress.tasks if project.progress else ()
    reported = {
        actual.task: (1, actual.start) if actual.finish is None else (0, actual.finish)
        for actual in reports
    }

    def turn(task: ScheduledTask) -> tuple[float, ...]:
        when = reported.get(task.id, (2, task.finish))
        return *when, project.type_index[task.work_type], project.block_index[task.block]

    crews: dict[str, list[ScheduledTask]] = {}
    for task in sorted(tasks, key=turn):
        crews.setdefault(task.crew, []).append(task)
    return crews
