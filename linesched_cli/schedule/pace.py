"""The pace of work over time: days off, seasons, and closures that work under way runs into."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from linesched_cli.project.model import Actual, Closure, Delay, Milestone, Project, TaskId, WorkId
from linesched_cli.project.seasons import Season, Span
from linesched_cli.schedule.result import ScheduledActivity, ScheduledTask

TOLERANCE = 1e-6
"""Every rule holds to this many days."""

Work = ScheduledTask | ScheduledActivity
Spell = tuple[float, float, float]
"""From, to, and what the pace is multiplied by in between."""


class _Steps(NamedTuple):
    """Step i begins at `edges[i]` and has `rates[i]`. The sums run from day 0 to each edge."""

    horizon: float
    edges: list[float]
    rates: list[float]
    work: list[float]
    worked: list[float]


class Pace:
    """A step function of the site's days, worked out only as far ahead as it is asked about."""

    def __init__(self, spells: Callable[[float], Sequence[Spell]] | None = None) -> None:
        self.is_steady = spells is None
        """It is 1 on every day."""
        self._spells = spells
        self._steps = _Steps(-math.inf if spells else math.inf, [0.0], [1.0], [0.0], [0.0])

    def at(self, time: float) -> float:
        """The pace just after this time."""
        steps, step = self._find(time)
        return steps.rates[step]

    def work(self, start: float, finish: float) -> float:
        """The pace summed between two times: days of work at a pace of 1."""
        if self.is_steady:
            return finish - start
        return self._work_until(finish) - self._work_until(start)

    def worked_days(self, start: float, finish: float) -> float:
        """The days between two times on which the pace is above 0."""
        if self.is_steady:
            return finish - start
        return self._worked_until(finish) - self._worked_until(start)

    def finish(self, start: float, work: float) -> float:
        """When so many days of work are first done; infinity if not within a thousand years."""
        if self.is_steady or work <= 0:
            return start + work
        goal, ahead = self._work_until(start) + work, start + work
        while self._work_until(ahead) < goal - 1e-12:
            ahead = 2 * ahead + 8
            if ahead > start + 365_000:
                return math.inf
        steps = self._steps
        step = max(bisect_left(steps.work, goal - 1e-12) - 1, 0)
        return steps.edges[step] + (goal - steps.work[step]) / (steps.rates[step] or 1.0)

    def changes(self, start: float, finish: float) -> list[float]:
        """The times strictly between these two at which the pace changes."""
        edges = self._find(finish)[0].edges
        return edges[bisect_right(edges, start, 1) : bisect_left(edges, finish, 1)]

    def pauses(self, start: float, finish: float) -> list[Span]:
        """The parts of this time in which the pace is 0."""
        if self.is_steady:
            return []
        times = [start, *self.changes(start, finish), finish]
        spans = pairwise(times)
        return [(a, b) for a, b in spans if b - a > TOLERANCE and not self.at(a)]

    def is_stopped(self, time: float) -> bool:
        """Whether this time lies strictly inside a stop."""
        near = (time - 1.001 * TOLERANCE, time, time + 1.001 * TOLERANCE)
        return not self.is_steady and near[0] > 0 and not any(map(self.at, near))

    def _work_until(self, time: float) -> float:
        steps, step = self._find(time)
        return steps.work[step] + steps.rates[step] * (time - steps.edges[step])

    def _worked_until(self, time: float) -> float:
        steps, step = self._find(time)
        return steps.worked[step] + (time - steps.edges[step] if steps.rates[step] else 0.0)

    def _find(self, time: float) -> tuple[_Steps, int]:
        steps = self._steps
        if self._spells and time >= steps.horizon:
            horizon = 1.5 * max(time, 0.0) + 256
            steps = self._steps = _stepped(self._spells(horizon), horizon)
        return steps, bisect_right(steps.edges, time, 1) - 1


def _stepped(spells: Sequence[Spell], horizon: float) -> _Steps:
    changes: dict[float, list[tuple[float, bool]]] = {0.0: []}
    for start, end, factor in spells:
        if end > max(start, 0.0):
            changes.setdefault(max(float(start), 0.0), []).append((factor, True))
            changes.setdefault(float(end), []).append((factor, False))
    steps = _Steps(horizon, [], [], [], [])
    holding: list[float] = []
    for time in sorted(changes):
        for factor, begins in changes[time]:
            (holding.append if begins else holding.remove)(factor)
        rate = float(math.prod(holding))
        if steps.rates and rate == steps.rates[-1]:
            continue
        days, last = (time - steps.edges[-1], steps.rates[-1]) if steps.edges else (0.0, 0.0)
        steps.work.append(steps.work[-1] + last * days if steps.edges else 0.0)
        steps.worked.append(steps.worked[-1] + (days if last else 0.0) if steps.edges else 0.0)
        steps.edges.append(time)
        steps.rates.append(rate)
    return steps


class Paces:
    """The pace of each task and activity of a project. Get it from `paces`."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.status_day = project.progress.day if project.progress else 0.0
        reported = project.progress.tasks if project.progress else ()
        self.started: dict[WorkId, Actual] = {actual.task: actual for actual in reported}
        self._seasons = [
            (season, matcher(season)) for season in project.seasons if season.pace != 1
        ]
        self._by_work: dict[WorkId, Pace] = {}
        self._by_cause: dict[object, Pace] = {(None, (), ()): Pace()}
        self._days_off: dict[str, tuple[float, list[int]]] = {}

    def of(self, work: WorkId) -> Pace:
        """Work with the same days off, seasons and pauses gets the same object."""
        if work not in self._by_work:
            project = self.project
            is_task = isinstance(work, TaskId)
            owner = project.work_type(work[0]) if is_task else project.activity(str(work))
            seasons = [season for season, matches in self._seasons if matches(work)]
            closed = tuple(self._closures_ahead(work))
            cause = (owner.calendar, tuple(map(id, seasons)), closed)
            if cause not in self._by_cause:
                self._by_cause[cause] = Pace(partial(self._spells, owner.calendar, seasons, closed))
            self._by_work[work] = self._by_cause[cause]
        return self._by_work[work]

    def paced_from(self, work: Work) -> float:
        """When its pace takes over. What is reported went evenly, whatever the pace."""
        actual = self.started.get(work.id) if self.started else None
        if actual is None:
            return work.start
        return self.status_day if actual.finish is None else work.finish

    def pauses(self, work: Work) -> list[Span]:
        """When it stands still between its start and its finish."""
        return self.of(work.id).pauses(self.paced_from(work), work.finish)

    def worked_days(self, work: Work) -> float:
        """The days for which `per_day` is paid."""
        return self.of(work.id).worked_days(work.start, work.finish)

    def dates(self, work: Work) -> tuple[date, date] | None:
        """The first and the last date on which it is worked; None without a calendar."""
        calendar = self.project.calendar
        if calendar is None:
            return None
        first, last = work.start, work.finish
        pauses = self.pauses(work)
        if pauses and pauses[0][0] <= first + TOLERANCE < pauses[0][1] < last:
            first = pauses[0][1]
        if pauses and first < pauses[-1][0] < last - TOLERANCE <= pauses[-1][1]:
            last = pauses[-1][0]
        begins = calendar.start_date(first)
        return begins, max(begins, calendar.finish_date(last))

    def _closures_ahead(self, work: WorkId) -> list[Span]:
        actual = self.started.get(work)
        if actual is None or actual.finish is not None:
            return []
        ahead = (c for c in self.project.closures if c.start > self.status_day)
        return [(closure.start, closure.end) for closure in ahead if matcher(closure)(work)]

    def _spells(
        self, calendar: str | None, seasons: Sequence[Season], closed: Sequence[Span], until: float
    ) -> list[Spell]:
        site = self.project.calendar
        spells = [(start, end, 0.0) for start, end in closed]
        for season in seasons:
            spells += [(start, end, season.pace) for start, end in season.spans(site, until)]
        if calendar is not None and site is not None:
            known, off = self._days_off.get(calendar, (0.0, []))
            if known < until:
                off = self.project.crew_calendar(calendar).days_off(site, until)
                self._days_off[calendar] = until, off
            spells += [(day, day + 1, 0.0) for day in off]
        return spells


def matcher(rule: Season | Closure | Milestone | Delay) -> Callable[[WorkId], bool]:
    """Whether a rule with the three filters is about a task or activity."""
    blocks, types, activities = set(rule.blocks), set(rule.work_types), set(rule.activities)

    def matches(work: WorkId) -> bool:
        if isinstance(work, TaskId):
            return work.work_type in types and work.block in blocks
        return work in activities

    return matches


_last: list[Paces] = []


def paces(project: Project) -> Paces:
    """The paces of a project. Those of the last project are kept, so asking again is free."""
    for known in _last[:]:
        if known.project is project:
            return known
    fresh = Paces(project)
    _last[:] = [fresh]
    return fresh
