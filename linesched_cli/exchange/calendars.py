"""The days on which each activity works, as a calendar that the other tool can follow."""

from __future__ import annotations

import math
from bisect import bisect_left
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property

from linesched_cli.exchange.clock import MINUTES_PER_DAY
from linesched_cli.project.calendar import Calendar
from linesched_cli.project.model import Project
from linesched_cli.schedule.pace import TOLERANCE, Pace, Work, matcher, paces
from linesched_cli.schedule.result import ScheduledTask

_YEARS_BEYOND = 2
"""Days off are written this far past the end, as the plan may slip in the other tool."""


@dataclass(frozen=True, eq=False)
class WorkCalendar:
    """The site's days less some. Times are the site's working minutes from day 0."""

    name: str
    site: Calendar
    until: date
    week: frozenset[int]
    """Its usual workdays; Monday is 0."""
    off: list[int] = field(default_factory=list)
    """The site's working days on which it rests, in order."""

    def between(self, first: int, last: int) -> int:
        """Its own working minutes from one time to another; negative if that is backwards."""
        return self._worked(last) - self._worked(first)

    def resumes(self, minute: int) -> int:
        """The first time from this one on at which it works."""
        while minute // MINUTES_PER_DAY in self._rests:
            minute += MINUTES_PER_DAY - minute % MINUTES_PER_DAY
        return minute

    def stopped(self, minute: int) -> int:
        """The last time up to this one at which it has just worked."""
        while (minute - 1) // MINUTES_PER_DAY in self._rests:
            minute = (minute - 1) // MINUTES_PER_DAY * MINUTES_PER_DAY
        return minute

    @cached_property
    def holidays(self) -> list[list[date]]:
        """The days off that fall on its workdays, in runs that no working day interrupts."""
        runs: list[list[date]] = [[]]
        for on, works in self._dates:
            if not works and on.weekday() in self.week:
                runs[-1].append(on)
            elif works and runs[-1]:
                runs.append([])
        return [run for run in runs if run]

    @property
    def extra_workdays(self) -> list[date]:
        return [on for on, works in self._dates if works and on.weekday() not in self.week]

    @cached_property
    def _dates(self) -> list[tuple[date, bool]]:
        site, rests = self.site, {self.site.date_of(day) for day in self.off}
        dates = (site.start + timedelta(n) for n in range((self.until - site.start).days + 1))
        return [(on, site.is_working(on) and on not in rests) for on in dates]

    @cached_property
    def _rests(self) -> frozenset[int]:
        return frozenset(self.off)

    def _worked(self, minute: int) -> int:
        day, into = divmod(minute, MINUTES_PER_DAY)
        return minute - MINUTES_PER_DAY * bisect_left(self.off, day) - into * (day in self._rests)


class Calendars:
    """One calendar for each different set of days off."""

    def __init__(self, project: Project, site: Calendar, duration: float) -> None:
        self.project, self.paces = project, paces(project)
        year = site.finish_date(duration).year + _YEARS_BEYOND
        self.site = WorkCalendar("Site", site, date(min(year, 9998), 12, 31), site.workdays)
        self._by_days: dict[tuple[int, ...], WorkCalendar] = {(): self.site}
        self._by_pace: dict[Pace, WorkCalendar] = {}

    @property
    def in_use(self) -> list[WorkCalendar]:
        """The site's comes first."""
        return list(self._by_days.values())

    def of(self, work: Work) -> WorkCalendar:
        """Finished work has the site's, since it may have been done on any of those days."""
        pace = self.paces.of(work.id)
        if pace.is_steady or work.state == "finished":
            return self.site
        if pace not in self._by_pace:
            site, until = self.site.site, self.site.until
            # A stop for part of a day stays working time, and lengthens the work instead.
            off = tuple(
                day
                for first, last in pace.pauses(0, site.day_at_end(until))
                for day in range(math.ceil(first - TOLERANCE), math.floor(last + TOLERANCE))
            )
            if off not in self._by_days:
                name, week = self._described(work)
                self._by_days[off] = WorkCalendar(name, site, until, week, list(off))
            self._by_pace[pace] = self._by_days[off]
        return self._by_pace[pace]

    def _described(self, work: Work) -> tuple[str, frozenset[int]]:
        project, week = self.project, self.site.week
        if isinstance(work, ScheduledTask):
            own = project.work_type(work.work_type).calendar
        else:
            own = project.activity(work.id).calendar
        if own is not None:
            week &= project.crew_calendar(own).days.workdays
        stops = [s.name for s in project.seasons if not s.pace and matcher(s)(work.id)]
        if work.state == "under way":
            ahead = (c for c in project.closures if c.start > self.paces.status_day)
            stops += [closure.name for closure in ahead if matcher(closure)(work.id)]
        name = " less ".join(filter(None, [own or "Site", ", ".join(stops)]))
        while any(name == other.name for other in self._by_days.values()):
            name += "'"
        return name, week or self.site.week
