"""Shorthand for projects and schedules that are small enough to work out by hand."""

from __future__ import annotations

from linesched_cli.project.load import project_from_data
from linesched_cli.project.model import Project, TaskId
from linesched_cli.schedule.cost import price
from linesched_cli.schedule.pace import paces
from linesched_cli.schedule.result import Result, ScheduledActivity, ScheduledTask

MONDAY = {"start": "2027-03-01"}
EVERY_DAY = {
    "calendar": MONDAY | {"workdays": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]},
    "calendars": [{"id": "weekdays", "workdays": ["mon", "tue", "wed", "thu", "fri"]}],
}
"""A site that is always open, where some crews have days 5 and 6, 12 and 13, ... off."""


def work(name: str, *quantity: float, speed=1, **keys) -> dict:
    """A work type. At the default speed of 1, a quantity is a number of days."""
    return {"id": name, "quantity": list(quantity), "speed": speed, **keys}


def job(*work_types: dict, per_day: float = 1, **keys) -> Project:
    """Blocks B1, B2, ... of 100 each. A day costs 1, so by default the cost is the duration."""
    count = len(work_types[0]["quantity"])
    data = {
        "name": "Tiny",
        "cost": {"indirect_per_day": per_day},
        "blocks": {"from": 0, "to": 100 * count, "count": count},
        "work_types": list(work_types),
    }
    return project_from_data(data | keys)


def line(*available: float) -> list[dict]:
    """Blocks of 100, each with the day from which it is available."""
    return [
        {"id": f"B{b + 1}", "from": 100 * b, "to": 100 * b + 100, "available": day}
        for b, day in enumerate(available)
    ]


def grid(columns: int, rows: int) -> list[dict]:
    """A planar site of blocks 100 long and 40 wide, numbered up each column in turn."""
    return [
        {
            "id": f"B{column * rows + row + 1}",
            "from": 100 * column,
            "to": 100 * column + 100,
            "across": [40 * row, 40 * row + 40],
        }
        for column in range(columns)
        for row in range(rows)
    ]


def reported(status_day, *tasks):
    """Progress from (task, start, `finish` or `remaining`, its value)."""
    reports = [{"task": task, "start": start, key: value} for task, start, key, value in tasks]
    return {"date": status_day, "tasks": reports}


def schedule(project: Project, text: str, **figures) -> Result:
    """A result from `A@B1 0 2, A@B2 2 5 A-2`: task, start, finish and, if not the first, crew.

    A direction and fields such as `option=big` may follow. A name without `@` is an activity.
    The speeds, the duration and the cost are made to fit, unless something says otherwise.
    """
    work = [_scheduled(project, *entry.split()) for entry in text.split(",")]
    tasks = [done for done in work if isinstance(done, ScheduledTask)]
    activities = [done for done in work if isinstance(done, ScheduledActivity)]
    fitting = {
        "duration": max(done.finish for done in work),
        "cost": price(project, tasks, activities),
    }
    return Result(
        **{"status": "feasible", "tasks": tasks, "activities": activities, **fitting, **figures}
    )


def _scheduled(project, name, start, finish, *words):
    fields = {"start": float(start), "finish": float(finish)}
    for word in words:
        key, _, value = word.rpartition("=")
        fields[key or ("direction" if word in ("forward", "backward", "none") else "crew")] = value
    if "@" not in name:
        return ScheduledActivity(id=name, **fields)
    task, timing = TaskId(*name.split("@")), paces(project)
    work_type = project.work_type(task.work_type)
    quantity = work_type.quantity[project.block_index[task.block]]
    if (actual := timing.started.get(task)) is None:
        speed = quantity / timing.of(task).work(fields["start"], fields["finish"])
    elif actual.finish is None:
        speed = actual.remaining / timing.of(task).work(timing.status_day, fields["finish"])
    else:
        speed = quantity / (fields["finish"] - fields["start"])
    usual = {"crew": f"{work_type.crew_owner}-1", "speed": speed}
    return ScheduledTask(**task._asdict(), **usual | fields)
