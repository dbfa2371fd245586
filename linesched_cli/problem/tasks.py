"""Tasks, with their ranges of duration and their cost curves, and the pools that do them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise

from linesched_cli.problem.model import Pool, Task
from linesched_cli.problem.site import Site
from linesched_cli.project.crews import CrewGroup, crew_groups
from linesched_cli.project.model import Actual, Project, TaskId, WorkType


@dataclass(frozen=True)
class Work:
    tasks: tuple[Task, ...]
    pools: tuple[Pool, ...]
    constant: float
    """What the tasks and the crews' past cost, whatever the plan."""


def spell_out_work(project: Project, site: Site) -> Work:
    actuals = {done.task: done for done in project.progress.tasks} if project.progress else {}
    ranges = _speed_ranges(project, actuals)
    index = {task: position for position, task in enumerate(project.tasks)}
    priced = [_task(project, task, ranges[task], actuals.get(task)) for task in project.tasks]
    tasks = [task for task, _ in priced]
    constant = sum(cost for _, cost in priced)
    pinned = {pin.task: pin.crew for pin in project.pins if pin.crew and pin.task not in actuals}
    pools: list[Pool] = []
    for group in crew_groups(project):
        owner = project.work_type(group.tasks[0].work_type)
        crew_of = {task: pinned[task] for task in group.tasks if task in pinned}
        members = [task for task in group.tasks if task not in actuals]
        for history in _histories(project, group, actuals):
            constant += _past_crew_cost(project, site, owner, history)
            members.append(history[-1].task)
            crew_of[history[-1].task] = history[-1].crew
        names = _crew_names(group, len(members), set(crew_of.values()))
        for task in members:
            crew = names.index(crew_of[task]) if task in crew_of else None
            tasks[index[task]] = replace(tasks[index[task]], pool=len(pools), crew=crew)
        pooled = tuple(sorted(index[task] for task in members))
        pools.append(
            Pool(names, pooled, owner.per_crew, owner.idle_per_day, owner.continuous, owner.move)
        )
    return Work(tuple(tasks), tuple(pools), constant)


def _crew_names(group: CrewGroup, tasks: int, named: set[str]) -> tuple[str, ...]:
    """No more crews than could have work, beside those that a pin or the past names."""
    usual = [group.name(crew) for crew in range(min(group.count, tasks))]
    return (*usual, *sorted(named.difference(usual)))


def _speed_ranges(
    project: Project, actuals: dict[TaskId, Actual]
) -> dict[TaskId, tuple[float, float, float]]:
    """The least, greatest and initial speed of each task, after pins and uniform speeds."""
    pinned = {pin.task: pin.speed for pin in project.pins if pin.speed and pin.task not in actuals}
    ranges: dict[TaskId, tuple[float, float, float]] = {}
    uniform: dict[str, list[TaskId]] = {}
    for task in project.tasks:
        work, block = project.work_type(task.work_type), project.block_index[task.block]
        ranges[task] = work.speed_min[block], work.speed_max[block], work.speed_initial[block]
        if speed := pinned.get(task):
            ranges[task] = speed, speed, speed
        if work.uniform_speed and (task not in actuals or actuals[task].finish is None):
            uniform.setdefault(work.id, []).append(task)
    for tasks in uniform.values():
        lows, highs, initials = zip(*(ranges[task] for task in tasks), strict=True)
        initial = min(max(sum(initials) / len(initials), *lows), *highs)
        ranges.update(dict.fromkeys(tasks, (max(lows), min(highs), initial)))
    return ranges


def _task(
    project: Project, task: TaskId, speeds: tuple[float, float, float], actual: Actual | None
) -> tuple[Task, float]:
    """A task without its pool, and the part of its cost that no speed changes."""
    kind, block = project.type_index[task.work_type], project.block_index[task.block]
    work = project.work_types[kind]
    whole, low, high = work.quantity[block], work.speed_min[block], work.speed_max[block]
    rise = (work.per_unit_at_max[block] - work.per_unit[block]) / (high - low) if high > low else 0
    constant = work.fixed[block] + work.per_unit[block] * whole
    left = whole
    if actual and project.progress:
        left = actual.remaining if actual.finish is None else 0.0
        days = (project.progress.day if actual.finish is None else actual.finish) - actual.start
        done = whole - left
        achieved = done / days if days > 0 else 0.0
        constant += work.per_speed[block] * achieved * done / whole + work.per_day[block] * days
        constant += done * rise * (min(max(achieved, low), high) - low)
        if actual.finish is not None:
            past = Task(task, kind, block, whole, days, days, days, 0.0, 0.0, None)
            return replace(past, started=True, finished=True), constant
    haste = (work.per_speed[block] / whole + rise) * left * left
    longest, shortest, initial = (left / speed for speed in speeds)
    planned = Task(
        task, kind, block, left, shortest, longest, initial, haste, work.per_day[block], None,
        started=actual is not None,
    )  # fmt: skip
    return planned, constant - left * rise * low


def _histories(
    project: Project, group: CrewGroup, actuals: dict[TaskId, Actual]
) -> list[list[Actual]]:
    """What each crew of the group has finished, in order, and then what it is under way on."""
    by_crew: dict[str, list[Actual]] = {}
    for task in group.tasks:
        if task in actuals:
            by_crew.setdefault(actuals[task].crew, []).append(actuals[task])
    for history in by_crew.values():
        history.sort(key=lambda done: (done.finish is None, done.finish or done.start))
    return list(by_crew.values())


def _past_crew_cost(project: Project, site: Site, work: WorkType, history: list[Actual]) -> float:
    cost = 0.0
    for last, then in pairwise(history):
        blocks = (project.block_index[done.task.block] for done in (last, then))
        days, price = site.journey(work.move, *blocks)
        idle = 0.0 if last.finish is None else max(then.start - last.finish - days, 0.0)
        cost += price + work.idle_per_day * idle
    return cost
