"""Which way each crew crosses each block."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from linesched_cli.project.model import Block
from linesched_cli.schedule.result import Result, ScheduledTask

Way = tuple[float, float]
"""The chainages at which a block is entered and left."""


class Leg(NamedTuple):
    """A task with the chainages at which its crew enters and leaves the block.

    A task whose direction is `none` has no front; it is given the block's ends, rising.
    """

    task: ScheduledTask
    entry: float
    exit: float


def crew_traces(result: Result) -> dict[str, list[Leg]]:
    """Each crew's tasks in order, each going the way that the result says.

    Where a file does not say, a task is turned so that its crew travels least.
    """
    chains: dict[str, list[ScheduledTask]] = {}
    for task in sorted(result.tasks, key=lambda task: (task.start, task.finish)):
        chains.setdefault(task.crew, []).append(task)
    traces = {}
    for crew, tasks in chains.items():
        ends = _least_travel([_ways(result.project.block(task.block), task) for task in tasks])
        traces[crew] = [Leg(task, *pair) for task, pair in zip(tasks, ends, strict=True)]
    return traces


def _ways(block: Block, task: ScheduledTask) -> tuple[Way, Way]:
    """The two ways across a block, which are the same if the task has a direction."""
    rising, falling = (block.start, block.end), (block.end, block.start)
    if task.direction is None:
        return rising, falling
    return (falling, falling) if task.direction == "backward" else (rising, rising)


def _journey(here: float, there: float) -> float:
    """The distance, and a trifle more, so that one long jump is preferred to two short ones."""
    return abs(there - here) + 1e-4 * (there != here)


def _least_travel(ways: Sequence[tuple[Way, Way]]) -> list[Way]:
    """A shortest path through the two ways across each block. Ties go with rising chainage."""
    travelled = [0.0, 0.0]
    came_from = []
    for last, here in pairwise(ways):
        best = [
            min((round(travelled[way] + _journey(last[way][1], entry), 6), way) for way in (0, 1))
            for entry, _ in here
        ]
        travelled = [distance for distance, _ in best]
        came_from.append([way for _, way in best])
    chosen = [travelled.index(min(travelled))]
    for step in reversed(came_from):
        chosen.append(step[chosen[-1]])
    return [pair[way] for pair, way in zip(ways, reversed(chosen), strict=True)]
