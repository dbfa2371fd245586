"""The places and times that a project's rules keep clear."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from linesched_cli.project.calendar import Calendar
from linesched_cli.project.model import Milestone, Project, WorkId
from linesched_cli.schedule.ground import Ground
from linesched_cli.schedule.result import Result, ScheduledTask

ON_TIME = 0.005
"""A date that is missed by fewer days than this is met."""


class Buffer(NamedTuple):
    """A block that a task keeps clear from one day to another."""

    task: ScheduledTask
    block: str
    start: float
    end: float


def space_buffers(project: Project, tasks: Sequence[ScheduledTask]) -> Iterator[Buffer]:
    """The blocks around each task that its `clear_blocks` keeps empty."""
    ground = Ground(project)
    for task in tasks:
        steps = project.work_type(task.work_type).clear_blocks
        for near in sorted(ground.around(task.block, steps), key=project.block_index.__getitem__):
            yield Buffer(task, near, task.start, task.finish)


def time_buffers(project: Project, tasks: Sequence[ScheduledTask]) -> Iterator[Buffer]:
    """The wait after each task that has one, and a follower in its block to keep waiting."""
    followers = _followers(project)
    for task in tasks:
        work, block = project.work_type(task.work_type), project.block_index[task.block]
        end = task.finish + work.wait_after[block]
        if project.calendar and work.wait_after_elapsed[block]:
            end = max(end, _after(project.calendar, task.finish, work.wait_after_elapsed[block]))
        waits = end > task.finish or work.wait_after_elapsed[block]
        if waits and any(project.work_type(f).quantity[block] for f in followers[work.id]):
            yield Buffer(task, task.block, task.finish, end)


def has_chainage(project: Project) -> bool:
    """Blocks that are given by name alone are laid out one unit long, which measures nothing."""
    return bool(project.length_unit) or any(b.end - b.start != 1 for b in project.blocks)


def reached(result: Result, milestone: Milestone) -> float:
    """When the last of its tasks and activities ends."""
    kinds, blocks = set(milestone.work_types), set(milestone.blocks)
    ends = [t.finish for t in result.tasks if t.work_type in kinds and t.block in blocks]
    ends += [done.finish for done in result.activities if done.id in milestone.activities]
    return max(ends, default=0.0)


def trailed_types(project: Project) -> set[str]:
    """The work types that some follower trails through a block, without waiting for all of it."""
    followers = _followers(project)
    return {kind for kind in followers if any(project.work_type(f).follow for f in followers[kind])}


def pinned_tasks(project: Project) -> set[WorkId]:
    """Those with a start, speed, crew or place in the order that the planner fixed."""
    pinned = {pin.task for pin in project.pins}.union(*project.pinned_orders)
    started = project.progress.tasks if project.progress else ()
    return pinned - {actual.task for actual in started}


def _after(calendar: Calendar, finish: float, calendar_days: float) -> float:
    """The first working time that is so many calendar days after a finish."""
    ready = calendar.elapsed_at_finish(finish) + calendar_days
    day = math.floor(finish)
    while calendar.elapsed_at_start(day) + 1 <= ready:
        day += 1
    return day + max(ready - calendar.elapsed_at_start(day), 0.0)


def _followers(project: Project) -> dict[str, set[str]]:
    followers: dict[str, set[str]] = {work.id: set() for work in project.work_types}
    for work in project.work_types:
        leaders = list(work.after)
        while leaders:
            leader = leaders.pop()
            if work.id not in followers[leader]:
                followers[leader].add(work.id)
                leaders += project.work_type(leader).after
    return followers
