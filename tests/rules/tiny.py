"""Shorthand for projects and schedules that are small enough to work out by hand."""

from __future__ import annotations

from linesched_cli.project.load import project_from_data
from linesched_cli.project.model import Project
from linesched_cli.schedule.cost import price
from linesched_cli.schedule.result import Result, ScheduledTask

MONDAY = {"start": "2027-03-01"}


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


def schedule(project: Project, text: str, **figures) -> Result:
    """A result from `A@B1 0 2, A@B2 2 5 A-2`: task, start, finish and, if not the first, crew.

    The speeds, the duration and the cost are made to fit, unless `figures` says otherwise.
    """
    reports = project.progress.tasks if project.progress else ()
    left = {str(actual.task): actual.remaining for actual in reports if actual.finish is None}
    tasks = []
    for entry in text.split(","):
        name, start, finish, *crew = entry.split()
        type_id, block = name.split("@")
        work_type = project.work_type(type_id)
        if name in left:
            speed = left[name] / (float(finish) - project.progress.day)
        else:
            speed = work_type.quantity[project.block_index[block]] / (float(finish) - float(start))
        tasks.append(
            ScheduledTask(
                work_type=type_id,
                block=block,
                crew=crew[0] if crew else f"{work_type.crew_owner}-1",
                start=float(start),
                finish=float(finish),
                speed=speed,
            )
        )
    fitting = {"duration": max(task.finish for task in tasks), "cost": price(project, tasks)}
    return Result(**{"status": "feasible", "tasks": tasks, **fitting, **figures})
