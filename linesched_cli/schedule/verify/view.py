"""A schedule beside its project, arranged for the checks, and the words that they share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import pairwise, product

from linesched_cli.project.model import (
    Closure,
    Milestone,
    Option,
    Project,
    TaskId,
    WorkId,
    WorkType,
)
from linesched_cli.schedule.fronts import Front, fronts
from linesched_cli.schedule.ground import Ground, Leg, tasks_by_crew
from linesched_cli.schedule.pace import TOLERANCE, Work, paces
from linesched_cli.schedule.result import ScheduledActivity, ScheduledTask
from linesched_cli.wording import number


class View:
    """A schedule that has each task and activity of its project exactly once."""

    def __init__(
        self,
        project: Project,
        tasks: Sequence[ScheduledTask],
        activities: Sequence[ScheduledActivity] = (),
    ) -> None:
        self.project = project
        self.ground = Ground(project)
        self.paces = paces(project)
        self.tasks: dict[TaskId, ScheduledTask] = {task.id: task for task in tasks}
        self.activities = {activity.id: activity for activity in activities}
        self.started = self.paces.started
        self.status_day = self.paces.status_day

    def find(self, name: WorkId) -> Work:
        return self.tasks[name] if isinstance(name, TaskId) else self.activities[name]

    def has_started(self, work: Work) -> bool:
        return bool(self.started) and work.id in self.started

    def is_finished(self, work: Work) -> bool:
        return self.has_started(work) and self.started[work.id].finish is not None

    def front(self, task: ScheduledTask) -> Front:
        return self._fronts[task.id]

    def gang(self, task: ScheduledTask) -> Option:
        return self.work(task).gang(task.option)

    def work(self, task: ScheduledTask) -> WorkType:
        return self.project.work_type(task.work_type)

    def place(self, task: ScheduledTask) -> int:
        """Where its block stands in a per-block value."""
        return self.project.block_index[task.block]

    def quantity_left(self, task: ScheduledTask) -> float:
        """The quantity that is done at the task's `speed`."""
        if self.has_started(task) and not self.is_finished(task):
            return self.started[task.id].remaining
        return self.work(task).quantity[self.place(task)]

    def matching(self, work_types: Iterable[str], blocks: Iterable[str]) -> Iterator[ScheduledTask]:
        names = map(TaskId._make, product(work_types, blocks))
        return (self.tasks[name] for name in names if name in self.tasks)

    def concerned(self, rule: Closure | Milestone) -> Iterator[Work]:
        yield from self.matching(rule.work_types, rule.blocks)
        yield from (self.activities[name] for name in rule.activities)

    def planned_of(self, work_type: str) -> list[ScheduledTask]:
        return self._planned_by_type.get(work_type, [])

    @cached_property
    def planned_tasks(self) -> list[ScheduledTask]:
        """Those that have not started."""
        return [task for task in self.tasks.values() if not self.has_started(task)]

    @cached_property
    def planned(self) -> list[Work]:
        activities = (done for done in self.activities.values() if not self.has_started(done))
        return [*self.planned_tasks, *activities]

    @cached_property
    def unfinished_tasks(self) -> list[ScheduledTask]:
        return [task for task in self.tasks.values() if not self.is_finished(task)]

    @cached_property
    def unfinished(self) -> list[Work]:
        activities = (done for done in self.activities.values() if not self.is_finished(done))
        return [*self.unfinished_tasks, *activities]

    @cached_property
    def _planned_by_type(self) -> dict[str, list[ScheduledTask]]:
        by_type: dict[str, list[ScheduledTask]] = {}
        for task in self.planned_tasks:
            by_type.setdefault(task.work_type, []).append(task)
        return by_type

    @cached_property
    def _fronts(self) -> dict[TaskId, Front]:
        return fronts(self.project, self.tasks.values())

    @cached_property
    def by_block(self) -> dict[str, dict[str, ScheduledTask]]:
        """For each block, its tasks by work type."""
        blocks: dict[str, dict[str, ScheduledTask]] = {b.id: {} for b in self.project.blocks}
        for task in self.tasks.values():
            blocks[task.block][task.work_type] = task
        return blocks

    @cached_property
    def by_crew(self) -> dict[str, list[ScheduledTask]]:
        return tasks_by_crew(self.project, self.tasks.values())

    @cached_property
    def legs(self) -> list[Leg]:
        """Every crew's way to each task that has not started."""
        return [
            self.ground.leg(before, after)
            for chain in self.by_crew.values()
            for before, after in pairwise(chain)
            if not self.has_started(after)
        ]

    @cached_property
    def types_in_order(self) -> list[WorkType]:
        """The work types, each after all that it follows."""
        order = TopologicalSorter({work.id: work.after for work in self.project.work_types})
        return [self.project.work_type(name) for name in order.static_order()]

    @cached_property
    def follows(self) -> dict[str, set[str]]:
        """For each work type, all that it follows, directly or through others."""
        earlier: dict[str, set[str]] = {}
        for work in self.types_in_order:
            earlier[work.id] = set(work.after).union(*(earlier[name] for name in work.after))
        return earlier


def is_before(time: float, limit: float) -> bool:
    """Earlier by more than the tolerance."""
    return time < limit - TOLERANCE


def overlap(one: ScheduledTask, other: ScheduledTask) -> bool:
    return is_before(one.start, other.finish) and is_before(other.start, one.finish)


def day(time: float) -> str:
    return f"day {number(time, 6)}"


def span(length: float, unit: str = "day") -> str:
    """A length of time, with figures enough to show a breach of a few millionths of a day."""
    text = number(length, 5 if abs(length) >= 0.01 else 2)
    return f"{text} {unit}" if text == "1" else f"{text} {unit}s"


def too_early(task: Work, limit: float, reason: str) -> Iterator[str]:
    """A breach, if the task starts before the limit."""
    if is_before(task.start, limit):
        short = span(limit - task.start)
        yield f"{task.id} starts on {day(task.start)}, {short} too early: {reason}"


def too_late(task: Work, limit: float, reason: str) -> Iterator[str]:
    """A breach, if the task ends after the limit."""
    if is_before(limit, task.finish):
        over = span(task.finish - limit)
        yield f"{task.id} ends on {day(task.finish)}, {over} too late: {reason}"
