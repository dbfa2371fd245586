"""The rules that tie tasks to days: access dates, pins, the past, closures and milestones."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from linesched_cli.problem.model import Limit, Target, Task, Window
from linesched_cli.project.model import Closure, Milestone, Project


def limits(project: Project, tasks: Sequence[Task]) -> Iterator[Limit]:
    index = {task.id: position for position, task in enumerate(tasks)}
    status_day = project.progress.day if project.progress else 0.0
    for position, task in enumerate(tasks):
        block = project.blocks[task.block]
        if not task.started and block.available > status_day:
            yield Limit(position, "start from", block.available, "available", block.id)
        elif not task.started and status_day > 0:
            yield Limit(position, "start from", status_day, "progress")
    for pin in project.pins:
        if pin.start is not None and not tasks[index[pin.task]].started:
            yield Limit(index[pin.task], "start from", pin.start, "pin")
            yield Limit(index[pin.task], "start by", pin.start, "pin")
    for actual in project.progress.tasks if project.progress else ():
        day = status_day if actual.finish is None else actual.start
        yield Limit(index[actual.task], "start from", day, "progress")
        yield Limit(index[actual.task], "start by", day, "progress")


def windows(project: Project, tasks: Sequence[Task]) -> tuple[tuple[Window, ...], ...]:
    status_day = project.progress.day if project.progress else 0.0
    closed: list[list[Window]] = [[] for _ in tasks]
    for closure in sorted(project.closures, key=lambda closure: closure.start):
        window = Window(closure.start, closure.end, closure.name)
        for task in _matching(closure, tasks) if closure.end > status_day else ():
            if tasks[task].finished or (tasks[task].started and closure.start <= status_day):
                continue
            if closed[task] and window.start <= (last := closed[task][-1]).end:
                if window.end > last.end:
                    closed[task][-1] = last._replace(end=window.end, last_name=window.name)
            else:
                closed[task].append(window)
    return tuple(map(tuple, closed))


def targets(project: Project, tasks: Sequence[Task]) -> Iterator[Target]:
    for milestone in project.milestones:
        matching = _matching(milestone, tasks)
        penalty, bonus = milestone.penalty_per_day, milestone.bonus_per_day
        if penalty is None and project.progress:
            # A hard date no longer binds finished work, which all ends before the rest.
            left = [task for task in matching if not tasks[task].finished]
            if not left:
                yield from _bonus_earned(project, milestone, matching, tasks)
            matching = left
        if matching:
            yield Target(milestone.id, tuple(matching), milestone.due, penalty, bonus)


def _bonus_earned(
    project: Project, milestone: Milestone, matching: list[int], tasks: Sequence[Task]
) -> Iterator[Target]:
    ids = {tasks[task].id for task in matching}
    past = project.progress.tasks if project.progress else ()
    if all((actual.finish or 0.0) <= milestone.due for actual in past if actual.task in ids):
        yield Target(milestone.id, tuple(matching), milestone.due, None, milestone.bonus_per_day)


def _matching(rule: Closure | Milestone, tasks: Sequence[Task]) -> list[int]:
    blocks, work_types = set(rule.blocks), set(rule.work_types)
    return [
        position
        for position, task in enumerate(tasks)
        if task.id.block in blocks and task.id.work_type in work_types
    ]
