"""How much of each resource a schedule uses over time."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from linesched_cli.project.model import Project, Resource, WorkId
from linesched_cli.schedule.pace import TOLERANCE, paces
from linesched_cli.schedule.result import ScheduledActivity, ScheduledTask


class Load(NamedTuple):
    """What one task or activity takes of a resource, pauses included."""

    work: WorkId
    start: float
    finish: float
    amount: float


class Level(NamedTuple):
    """A time in which the same work uses a resource."""

    start: float
    finish: float
    amount: float
    loads: tuple[Load, ...]


@dataclass(frozen=True)
class Usage:
    resource: Resource
    loads: tuple[Load, ...]
    levels: tuple[Level, ...]
    """In order, from its first use to its last. An overlap within the tolerance is left out."""

    @property
    def peak(self) -> float:
        return max((level.amount for level in self.levels), default=0.0)


def usage(
    project: Project, tasks: Iterable[ScheduledTask], activities: Iterable[ScheduledActivity] = ()
) -> dict[str, Usage]:
    """The use of each of the project's resources, by id."""
    loads: dict[str, list[Load]] = {resource.id: [] for resource in project.resources}
    for task in tasks if loads else ():
        for use in project.work_type(task.work_type).gang(task.option).uses:
            for start, finish, speed in speeds(project, task):
                amount = use.amount + use.per_unit * speed
                loads[use.resource].append(Load(task.id, start, finish, amount))
    for done in activities if loads else ():
        for use in project.activity(done.id).option(done.option).uses:
            loads[use.resource].append(Load(done.id, done.start, done.finish, use.amount))
    return {
        resource.id: Usage(resource, tuple(loads[resource.id]), tuple(_levels(loads[resource.id])))
        for resource in project.resources
    }


def speeds(project: Project, task: ScheduledTask) -> list[tuple[float, float, float]]:
    """From, to and speed: for a task under way, first what it has achieved and then its own."""
    timing = paces(project)
    since = timing.paced_from(task)
    if not task.start < since < task.finish:
        return [(task.start, task.finish, task.speed)]
    quantity = project.work_type(task.work_type).quantity[project.block_index[task.block]]
    achieved = (quantity - timing.started[task.id].remaining) / (since - task.start)
    return [(task.start, since, achieved), (since, task.finish, task.speed)]


def _levels(loads: list[Load]) -> Iterator[Level]:
    waiting = sorted((load for load in loads if load.amount), key=lambda load: -load.start)
    times = sorted({time for load in waiting for time in (load.start, load.finish)})
    running: list[Load] = []
    for start, finish in pairwise(times):
        while waiting and waiting[-1].start <= start:
            running.append(waiting.pop())
        running = [load for load in running if load.finish > start]
        if finish - start > TOLERANCE:
            yield Level(start, finish, math.fsum(load.amount for load in running), tuple(running))
