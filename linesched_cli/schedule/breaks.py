"""What makes a plan hard to follow on site: crews that jump, and speeds that change."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from linesched_cli.project.model import Project
from linesched_cli.schedule.ground import Ground, tasks_by_crew
from linesched_cli.schedule.result import Breaks, ScheduledTask

_SAME_SPEED = 0.01
"""As a share of top speed."""


class CrewStep(NamedTuple):
    """A crew goes from one task to its next of the same work type."""

    before: ScheduledTask
    after: ScheduledTask
    jumps: bool
    changes_speed: bool


def breaks(project: Project, tasks: Iterable[ScheduledTask]) -> Breaks:
    steps = list(crew_steps(project, tasks))
    return Breaks(
        jumps=sum(step.jumps for step in steps),
        speed_changes=sum(step.changes_speed for step in steps),
    )


def crew_steps(project: Project, tasks: Iterable[ScheduledTask]) -> Iterator[CrewStep]:
    """Every step, crew by crew and in turn."""
    ground, place = Ground(project), project.block_index
    tasks_so_far = {w.id: list(accumulate(q > 0 for q in w.quantity)) for w in project.work_types}

    def jumps(before: ScheduledTask, after: ScheduledTask) -> bool:
        origin, goal = project.block(before.block), project.block(after.block)
        if origin.across is not None:
            return not ground.are_neighbours(origin, goal)
        counts = tasks_so_far[after.work_type]
        return abs(counts[place[goal.id]] - counts[place[origin.id]]) > 1

    def haste(task: ScheduledTask) -> float:
        gang = project.work_type(task.work_type).gang(task.option)
        return task.speed / gang.speed_max[place[task.block]]

    for chain in tasks_by_crew(project, tasks).values():
        last: dict[str, ScheduledTask] = {}
        for task in chain:
            if before := last.get(task.work_type):
                changes = abs(haste(task) - haste(before)) > _SAME_SPEED
                yield CrewStep(before, task, jumps(before, task), changes)
            last[task.work_type] = task
