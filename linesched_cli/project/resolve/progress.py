"""Progress: the tasks and activities that have started."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import Literal

from linesched_cli.project.model import Actual, Baseline, Progress, Project, TaskId, WorkId
from linesched_cli.project.resolve.planning import Planning
from linesched_cli.project.schema import planning as schema
from linesched_cli.project.tree import KeyPath


def build_progress(planning: Planning, written: schema.Progress | None) -> Progress | None:
    if written is None:
        return None
    scope = planning.scope
    day = planning.since_start(("progress", "date"), written.date)
    actuals: dict[WorkId, Actual] = {}
    directed: set[WorkId] = set()
    option_of: dict[str, str] = {}
    for index, entry in enumerate(written.tasks):
        path = ("progress", "tasks", index)
        if (actual := _actual(planning, path, entry, day)) is None:
            continue
        if actuals.setdefault(actual.task, actual) is not actual:
            scope.fault(path, f"{actual.task} is reported twice")
        if entry.direction:
            directed.add(actual.task)
        crew, option = actual.crew, actual.option
        if crew and option and option_of.setdefault(crew, option) != option:
            message = f"crew {crew} is of the option {option_of[crew]} in another task"
            scope.fault((*path, "option"), f"{message}; give this one another `crew`")
    directions = _directions(planning.project, list(actuals.values()))
    tasks = tuple(
        replace(
            actual,
            option=actual.option or option_of.get(actual.crew) or planning.options(work)[0],
            direction=actual.direction if work in directed else directions.get(work, "none"),
        )
        for work, actual in actuals.items()
    )
    figures = written.baseline if isinstance(written.baseline, schema.Figures) else None
    baseline = Baseline(figures.cost, figures.duration) if figures else None
    return Progress(day or 0.0, tasks, baseline)


def _actual(
    planning: Planning, path: KeyPath, entry: schema.Actual, day: float | None
) -> Actual | None:
    scope = planning.scope
    work = scope.work((*path, "task"), entry.task)
    start = planning.since_start((*path, "start"), entry.start)
    finish = None
    if entry.finish is not None:
        finish = planning.since_start((*path, "finish"), entry.finish, end=True)
    if (entry.finish is None) == (entry.remaining is None):
        left = "days" if isinstance(work, str) else "quantity"
        scope.fault(path, f"give either `finish`, or the {left} `remaining` of a task under way")
    if work is None or start is None or day is None:
        return None
    calendar = scope.calendar
    when = calendar.start_date(day) if calendar and day <= scope.most_days else f"day {day:g}"
    status = f"the start of the status day ({when})"
    least = 1e-6 if isinstance(work, TaskId) else 0.0
    if start >= day:
        scope.fault((*path, "start"), f"{work} must have started before {status}")
    elif finish is not None and finish > day:
        message = f"{work} finishes after {status}; move progress.date on, or give `remaining`"
        scope.fault((*path, "finish"), message)
    elif finish is not None and finish < start + least:
        message = f"{work} must finish after it starts, with some working time between"
        scope.fault((*path, "finish"), message)
    option = planning.option((*path, "option"), work, entry.option)
    left_over = entry.remaining or 0.0
    if not isinstance(work, TaskId):
        for key in sorted(entry.model_fields_set & {"crew", "direction"}):
            scope.fault((*path, key), f"{work} is an activity, which has no {key}")
        scope.day((*path, "remaining"), left_over)
        return Actual(work, "", start, finish, left_over, option)
    quantity = scope.quantities[work.work_type][scope.blocks[work.block]]
    if left_over > quantity and not scope.faults.mended:
        message = f"{left_over:g} is more than the whole quantity of {work}, {quantity:g}"
        scope.fault((*path, "remaining"), message)
    crew = planning.crew((*path, "crew"), work, entry.crew)
    return Actual(work, crew, start, finish, left_over, option, entry.direction or "none")


def _directions(
    project: Project, actuals: list[Actual]
) -> dict[WorkId, Literal["forward", "backward", "none"]]:
    """Each task's fixed direction; or else the way that its crew went on, or had come."""
    runs: dict[tuple[str, str], list[TaskId]] = defaultdict(list)
    for actual in sorted(actuals, key=lambda actual: actual.start):
        if isinstance(actual.task, TaskId):
            runs[actual.crew, actual.task.work_type].append(actual.task)
    directions: dict[WorkId, Literal["forward", "backward", "none"]] = {}
    for run in runs.values():
        for at, task in enumerate(run):
            step = run[at : at + 2] if at + 1 < len(run) else run[-2:]
            fell = project.block(step[-1].block).start < project.block(step[0].block).start
            fixed = project.work_type(task.work_type).direction[project.block_index[task.block]]
            directions[task] = fixed if fixed != "free" else "backward" if fell else "forward"
    return directions
