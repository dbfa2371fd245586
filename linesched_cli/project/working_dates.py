"""The working dates that a plan rests on. Tables of public holidays change between releases."""

from __future__ import annotations

import hashlib
import json
import re
from datetime import date, timedelta
from functools import cache

from linesched_cli.project import limits
from linesched_cli.project.calendar import Calendar, SavedDates
from linesched_cli.project.model import Project

_DATE = re.compile(r'"(\d{4})-\d\d-\d\d"')
_YEARS_AFTER = 2
"""Exports list holidays this far beyond the job, and late runs reach there."""
_YEARS_IN_A_DIGEST = 30


def calendars_of(project: Project) -> dict[str | None, Calendar]:
    site: dict[str | None, Calendar] = {None: project.calendar} if project.calendar else {}
    return site | {crews.id: crews.days for crews in project.calendars}


def dates_to_save(project: Project, duration: float) -> SavedDates:
    """Far enough for a plan of this length, and for every date that the project names."""
    if project.calendar is None:
        return {}
    until = horizon(project.document, project.calendar.finish_date(duration))
    return {name: days.exceptions(until) for name, days in calendars_of(project).items()}


def horizon(document: object, end: date) -> date:
    named = map(int, _DATE.findall(json.dumps(document, default=str)))
    return date(min(max([end.year + _YEARS_AFTER, *named]), limits.YEARS[-1]), 12, 31)


def digest(project: Project) -> str:
    """What the project's document leaves to the installed tables; empty if it leaves nothing."""
    calendars = calendars_of(project).values()
    return "".join(_of_country(days.country, days.start) for days in calendars if days.country)


@cache
def _of_country(country: str, start: date) -> str:
    until = start + timedelta(365 * _YEARS_IN_A_DIGEST)
    # Every day is usual in one week and none in the other, which shows the make-up days.
    days_off = Calendar(start, frozenset(range(7)), country=country).exceptions(until).days_off
    extra = Calendar(start, frozenset(), country=country).exceptions(until).extra_workdays
    return hashlib.sha256(repr((sorted(days_off), sorted(extra))).encode()).hexdigest()
