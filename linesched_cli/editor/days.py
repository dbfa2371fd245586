"""Days as the page sends them, and as a planner would write them in the project file."""

from __future__ import annotations

from datetime import date

from linesched_cli.errors import InputError
from linesched_cli.project.model import Project

_MOST_YEARS = 200


def day_of(project: Project, given: float | date, at_end: bool = False) -> float:
    """The working day of a number, or of the start or the end of a date."""
    if not isinstance(given, date):
        return given
    calendar = project.calendar
    if calendar is None:
        raise InputError("a date needs a `calendar` in the project; give a working day")
    if abs(given.year - calendar.start.year) > _MOST_YEARS:
        raise InputError(f"{given} is centuries from the start of the job")
    return calendar.day_at_end(given) if at_end else calendar.day_at_start(given)


def written_start(project: Project, day: float) -> str | float:
    """A date where that says the same, and else the number."""
    if project.calendar and day % 1 == 0:
        return project.calendar.start_date(day).isoformat()
    return _number(day)


def written_finish(project: Project, day: float) -> str | float:
    if project.calendar and day % 1 == 0 and day > 0:
        return project.calendar.finish_date(day).isoformat()
    return _number(day)


def _number(day: float) -> float:
    return int(day) if day % 1 == 0 else round(day, 6)
