"""The working dates of a result: those that it carries, or those that its tasks' dates show."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise

from linesched_cli.project import limits
from linesched_cli.project.calendar import Calendar, Exceptions, SavedDates
from linesched_cli.project.model import Project
from linesched_cli.project.text.scalars import to_date
from linesched_cli.project.tree import child, id_of
from linesched_cli.project.working_dates import horizon
from linesched_cli.schedule.result import Result

_DAY = timedelta(1)


def carried_dates(result: Result) -> SavedDates:
    dates = result.working_dates
    if dates is None:
        return {}
    return {
        name: Exceptions(dates.until, frozenset(own.days_off), frozenset(own.extra_workdays))
        for name, own in [(None, dates), *dates.calendars.items()]
    }


def earlier_dates(project: Project, result: Result) -> Iterator[SavedDates]:
    """The calendars with which a result that carries no dates may have been solved.

    Release 0.1.0 knew no extra working dates, and its tables of holidays may differ from ours.
    Between two dates that the result gives, it is known how many days were worked but not which.
    """
    site = project.calendar
    if site is None:
        return
    counts = sorted({(site.start, 0), *_days_before(project, result)})
    if counts[0][0] < site.start or counts[-1][0].year not in limits.YEARS:
        return
    until = horizon(project.document, counts[-1][0])
    days_off = replace(site, extra_workdays=frozenset()).exceptions(until).days_off
    yield {None: Exceptions(until, days_off, frozenset())}
    if site.country:
        own = replace(site, country=None, extra_workdays=frozenset())
        for backwards in (False, True):
            fitted = _fitted(own, days_off, counts, backwards)
            yield {None: Exceptions(until, fitted, frozenset())}


def _days_before(project: Project, result: Result) -> Iterator[tuple[date, int]]:
    """Dates, each with the number of working days before it."""
    for task in result.tasks:
        first, last = math.floor(task.start + 1e-6), max(math.ceil(task.finish - 1e-6) - 1, 0)
        for on, day in ((task.start_date, first), (task.finish_date, last)):
            if on and on.year in limits.YEARS:
                yield from ((on, day), (on + _DAY, day + 1))
    due = {id_of(m): child(m, "due") for m in project.document.get("milestones", ())}
    for reached in result.milestones:
        with suppress(ValueError):
            if reached.due > 0:
                yield to_date(due.get(reached.id)) + _DAY, round(reached.due)


def _fitted(
    own: Calendar, days_off: frozenset[date], counts: list[tuple[date, int]], backwards: bool
) -> frozenset[date]:
    """The days off, with as few public holidays added or taken away as make the counts right."""
    fitted = set(days_off)
    for (first, before), (end, after) in pairwise(counts):
        dates = [on for n in range((end - first).days) if own.is_working(on := first + n * _DAY)]
        dates = dates[::-1] if backwards else dates
        worked = [on for on in dates if on not in days_off]
        surplus = len(worked) - (after - before)
        fitted.update(worked[: max(surplus, 0)])
        fitted.difference_update([on for on in dates if on in days_off][: max(-surplus, 0)])
    return frozenset(fitted)
