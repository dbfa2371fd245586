"""Days and counts as a conflict names them."""

from __future__ import annotations

from linesched_cli.project.model import Project
from linesched_cli.wording import number


def count(amount: float, thing: str) -> str:
    return f"{number(amount)} {thing}{'' if amount == 1 else 's'}"


def begins(project: Project, day: float) -> str:
    """A day on which something starts, with its date if there is a calendar."""
    date = f" ({project.calendar.start_date(day)})" if project.calendar else ""
    return f"day {number(day, 7)}{date}"


def ends(project: Project, day: float) -> str:
    """A day by which something is over, with the last date that it takes."""
    date = f" ({project.calendar.finish_date(day)})" if project.calendar else ""
    return f"day {number(day, 7)}{date}"


def span(project: Project, start: float, end: float) -> str:
    return f"from {begins(project, start)} to {ends(project, end)}"


def length(project: Project, distance: float) -> str:
    return f"{number(distance, 6)} {project.length_unit}".strip()
