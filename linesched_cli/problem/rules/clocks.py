"""Crews' calendars, seasons and closures: when each task and activity may be worked."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from linesched_cli.problem.clock import EDGE, STEADY, Change, Clock
from linesched_cli.problem.model import Closure, Job
from linesched_cli.project import model
from linesched_cli.project.calendar import Calendar
from linesched_cli.project.model import Project, TaskId, WorkId
from linesched_cli.project.seasons import CrewCalendar, Season

_MOST_DAYS = 20_000
"""Working days for which a calendar is tabled."""
_SLOWING = 3
"""The most that seasons and days off are expected to stretch all the work, end to end."""
_SPARE_DAYS = 800
"""Tabled beyond the work itself, for its seasons and for those of the waits."""


class Filter:
    """The work that a closure, a season or a milestone matches."""

    def __init__(self, rule: model.Closure | model.Milestone | Season) -> None:
        self._blocks, self._types = set(rule.blocks), set(rule.work_types)
        self._activities = set(rule.activities)

    def __contains__(self, work: WorkId | None) -> bool:
        if isinstance(work, TaskId):
            return work.block in self._blocks and work.work_type in self._types
        return work in self._activities


class Clocks:
    """Work with the same calendar and seasons gets the very same clock."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.today = project.progress.day if project.progress else 0.0
        slowing = _SLOWING if project.seasons or project.calendars else 1
        days = min(slowing * _days_needed(project) + _SPARE_DAYS, _MOST_DAYS)
        self.until = 500.0 * math.ceil(days / 500)
        self._seasons = [(season, Filter(season)) for season in project.seasons]
        in_order = sorted(project.closures, key=lambda closure: closure.start)
        self._closures = [(closure, Filter(closure)) for closure in in_order]
        calendars = (project.calendar, *(crews.days for crews in project.calendars))
        self._saved = tuple(calendar and calendar.saved for calendar in calendars)
        """Calendars compare equal whatever dates they were saved with, and clocks must not."""
        self._known: dict[object, Clock] = {}
        self._alike: dict[object, Clock] = {((-1.0,), (1.0,)): STEADY}

    def of(self, work: WorkId, pauses: tuple[Change, ...] = ()) -> Clock:
        project, site = self.project, self.project.calendar
        own = project.work_type(work[0]) if isinstance(work, TaskId) else project.activity(work)
        matching = tuple(i for i, (_, matches) in enumerate(self._seasons) if work in matches)
        if (key := (own.calendar, matching, pauses)) not in self._known:
            calendar = project.crew_calendar(own.calendar) if own.calendar else None
            seasons = tuple(project.seasons[index] for index in matching)
            clock = _clock(site, calendar, seasons, pauses, self.until, self._saved)
            self._known[key] = self._alike.setdefault((clock.times, clock.paces), clock)
        return self._known[key]

    def timed(self, job: Job) -> Job:
        """Unfinished work with its clock and its closures."""
        if job.id is None or job.finished:
            return job
        closures = list(self._closed(job.id, job.started))
        pauses: tuple[Change, ...] = ()
        # Work under way pauses for each closure that it cannot end before.
        while job.started and closures:
            end = self.of(job.id, pauses).finish(self.today, job.shortest)
            if (math.ceil(end - EDGE) if self.project.whole_days else end) <= closures[0][0] + EDGE:
                break
            pauses += ((*closures.pop(0)[:2], 0.0),)
        return replace(job, clock=self.of(job.id, pauses), closures=tuple(closures))

    def dates(self) -> Clock:
        """The site's working days against calendar days."""
        return _dates(site, self.until, self._saved) if (site := self.project.calendar) else STEADY

    def _closed(self, work: WorkId, started: bool) -> Iterator[Closure]:
        last: Closure | None = None
        for closure, matches in self._closures:
            over = closure.end <= self.today or (started and closure.start <= self.today)
            if over or work not in matches:
                continue
            if last and closure.start <= last.end:
                if closure.end > last.end:
                    last = last._replace(end=closure.end, last_name=closure.name)
                continue
            if last:
                yield last
            last = Closure(closure.start, closure.end, closure.name)
        if last:
            yield last


@lru_cache(maxsize=64)
def _clock(
    site: Calendar | None,
    calendar: CrewCalendar | None,
    seasons: tuple[Season, ...],
    pauses: tuple[Change, ...],
    until: float,
    _saved: object,
) -> Clock:
    changes = list(pauses)
    for season in seasons:
        spans = season.spans(site, until if season.yearly else math.inf)
        changes += [(start, end, season.pace) for start, end in spans]
    if calendar and site:
        changes += [(day, day + 1, 0.0) for day in calendar.days_off(site, until)]
    repeats = calendar or any(season.yearly for season in seasons)
    return Clock.of(changes, until if repeats else math.inf)


@lru_cache(maxsize=8)
def _dates(site: Calendar, until: float, _saved: object) -> Clock:
    elapsed = [site.date_of(day).toordinal() for day in range(int(until))]
    weekends = ((a + 1 - elapsed[0], b - elapsed[0], 0.0) for a, b in pairwise(elapsed))
    return Clock.of(weekends, until)


def _days_needed(project: Project) -> float:
    """Roughly the last date, and then all the work and its waits end to end."""
    dates = [block.available for block in project.blocks]
    dates += [activity.available for activity in project.activities]
    dates += [closure.end for closure in project.closures]
    dates += [season.end for season in project.seasons if not season.yearly]
    dates += [pin.start or 0.0 for pin in project.pins]
    dates += [gang.available for work in project.work_types for gang in work.gangs]
    days = max([project.progress.day if project.progress else 0.0, *dates])
    for work in project.work_types:
        for at, quantity in enumerate(work.quantity):
            if quantity > 0:
                days += quantity / work.speed_min[at] + work.move.days
        days += max(work.wait_after, default=0.0) + max(work.wait_after_elapsed, default=0.0)
    for activity in project.activities:
        days += max(way.days_max for way in activity.options)
        days += activity.wait_after + activity.wait_after_elapsed
    return days + sum(max(link.wait, link.wait_elapsed) for link in project.links)
