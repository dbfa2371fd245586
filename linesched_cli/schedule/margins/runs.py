"""The work that is still to do, as things that can be moved and stretched.

Seasons are followed exactly. A crew's days off are taken as spread evenly over its weeks.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from linesched_cli.project.model import Pin, Project, Use
from linesched_cli.schedule.cost import activity_days
from linesched_cli.schedule.fronts import Advance
from linesched_cli.schedule.pace import Pace, Paces, Work, paces
from linesched_cli.schedule.result import Result, ScheduledActivity, ScheduledTask

Limit = Literal[
    "top speed", "lowest speed", "fixed speed", "uniform speed", "pinned speed", "supply limit",
    "shortest length", "longest length", "fixed length", "even speed", "chosen speed",
]  # fmt: skip

CLOSE = 1e-4
"""A length within this share of a limit is on it, and so is a time within this many days."""
_INSTANT = 1e-6
"""The length of an activity of no days, which can be moved but not stretched."""
_FAR = 400.0
"""Days beyond which a change of pace is out of reach."""


class Moment(NamedTuple):
    """A time in the life of some work. It moves by `(start + done * stretch) / pace`, where
    `start` is the work lost by starting later, as long as it stays from `earliest` to `latest`."""

    work: str
    time: float
    done: float = 0.0
    """Days of work, at a pace of 1, since the start or the status day."""
    pace: float = 1.0
    """0 for a moment in the past, which stays where it is."""
    earliest: float = -math.inf
    latest: float = math.inf


@dataclass(frozen=True)
class Run:
    """A task or activity that is not finished. Its length may be multiplied by a stretch."""

    work: Work
    length: float
    """Days from its start, or the status day, to its finish, each counted at its season's pace."""
    shortest: float
    longest: float
    """The least and the greatest stretch."""
    haste: float
    """The part of its cost that is inversely proportional to its length."""
    saved: float
    """The part that falls in a straight line with its length: what a day more takes off."""
    per_day: float
    """For each day of the site on which its season lets it work."""
    limits: tuple[Limit, Limit]
    """The names of `shortest` and `longest`."""
    group: object
    """Runs of one group are stretched alike."""

    def limit(self, faster: bool) -> Limit | None:
        """What keeps it from being made shorter, or longer."""
        if abs((self.shortest if faster else self.longest) - 1) <= CLOSE:
            return self.limits[not faster]
        return "uniform speed" if isinstance(self.group, tuple) else None


class Runs:
    """The runs of a result, and the moments of all its work."""

    def __init__(self, result: Result) -> None:
        self.project = project = result.project
        works: list[Work] = [*result.tasks, *result.activities]
        self.works = {str(work.id): work for work in works}
        self.real = paces(project)
        self._seasons = Paces(_without_days_off(project))
        self._advances: dict[str, Advance] = {}
        self._moments: dict[tuple[str, float, bool], Moment] = {}
        pins: dict[str, Pin] = {
            str(pin.task): pin for pin in project.pins if pin.speed or pin.days is not None
        }
        self.live: dict[str, Run] = {}
        for name, work in self.works.items():
            if work.state != "finished":
                pinned = work.state == "planned" and name in pins
                self.live[name] = (
                    self._task(work, pinned)
                    if isinstance(work, ScheduledTask)
                    else self._activity(work, pinned)
                )

    @property
    def moments(self) -> list[Moment]:
        """All that have been asked for."""
        return list(dict.fromkeys(self._moments.values()))

    def clock(self, name: str) -> Pace:
        """Its pace by the seasons alone."""
        return self._seasons.of(self.works[name].id)

    def days_off(self, name: str, start: float, end: float) -> float:
        """The days between two times that its season allows, but its calendar does not."""
        real = self.real.of(self.works[name].id)
        return self.clock(name).worked_days(start, end) - real.worked_days(start, end)

    def share_worked(self, work: Work) -> float:
        """Of the site's days, by the week of its calendar."""
        project = self.project
        owner = (
            project.work_type(work.work_type)
            if isinstance(work, ScheduledTask)
            else project.activity(work.id)
        )
        if owner.calendar is None or project.calendar is None:
            return 1.0
        own = project.crew_calendar(owner.calendar).days.workdays
        return len(own & project.calendar.workdays) / len(project.calendar.workdays)

    def start(self, name: str) -> Moment:
        return self.moment(name, 0.0, leaving=True)

    def finish(self, name: str) -> Moment:
        return self.moment(name, 1.0, leaving=False)

    def moment(self, name: str, share: float, leaving: bool) -> Moment:
        """When it first has this share done or, with `leaving`, when it goes on from there."""
        key = (name, share, share <= 0 or (leaving and share < 1))
        if key not in self._moments:
            self._moments[key] = self._moment(*key)
        return self._moments[key]

    def _moment(self, name: str, share: float, leaving: bool) -> Moment:
        work = self.works[name]
        time = work.start if share <= 0 else work.finish
        if 0 < share < 1:
            if name not in self._advances:
                self._advances[name] = Advance(self.project, work)
            advance = self._advances[name]
            time = advance.last_at(share) if leaving else advance.first_at(share)
        since = self.real.paced_from(work)
        if name not in self.live or (work.state != "planned" and time <= since):
            return Moment(name, time, pace=0.0)
        clock = self.clock(name)
        return Moment(name, time, clock.work(since, time), *_spell(clock, time, leaving))

    def _length(self, work: Work) -> float:
        days = self._seasons.of(work.id).work(self.real.paced_from(work), work.finish)
        return max(days, _INSTANT)

    def _task(self, task: ScheduledTask, pinned: bool) -> Run:
        kind, at = self.project.work_type(task.work_type), self.project.block_index[task.block]
        gang, quantity = kind.gang(task.option), kind.quantity[at]
        low, top = gang.speed_min[at], gang.speed_max[at]
        left = self.real.started[task.id].remaining if task.state == "under way" else quantity
        rise = (gang.per_unit_at_max[at] - gang.per_unit[at]) / (top - low) if top > low else 0.0
        haste = (gang.per_speed[at] / quantity + rise) * left * task.speed
        shortest, longest = min(task.speed / top, 1.0), max(task.speed / low, 1.0)
        limits: tuple[Limit, Limit] = ("top speed", "lowest speed")
        if low == top:
            limits = ("fixed speed", "fixed speed")
        if pinned:
            shortest, longest, limits = 1.0, 1.0, ("pinned speed", "pinned speed")
        elif any(map(self._is_scarce, gang.uses)):
            shortest, limits = 1.0, ("supply limit", limits[1])
        same = (kind.id, task.option, f"{task.speed:.5g}") if kind.uniform_speed else str(task.id)
        per_day = gang.per_day[at] * self.share_worked(task)
        run = Run(task, self._length(task), shortest, longest, haste, 0.0, per_day, limits, same)
        return self._in_whole_days(run, left / task.speed)

    def _activity(self, activity: ScheduledActivity, pinned: bool) -> Run:
        way = self.project.activity(activity.id).option(activity.option)
        length = self._length(activity)
        days = activity_days(self.project, activity) or length
        shortest, longest = min(way.days_min / days, 1.0), max(way.days_max / days, 1.0)
        limits: tuple[Limit, Limit] = ("shortest length", "longest length")
        if pinned or activity.state != "planned" or length <= _INSTANT:
            shortest, longest, limits = 1.0, 1.0, ("fixed length", "fixed length")
        per_day, saved = (
            way.per_day * self.share_worked(activity),
            way.per_day_saved * days / length,
        )
        run = Run(activity, length, shortest, longest, 0.0, saved, per_day, limits, activity.id)
        return self._in_whole_days(run, days)

    def _is_scarce(self, use: Use) -> bool:
        """Whether more speed would take more of something that is limited or paid by its peak."""
        resource = next(each for each in self.project.resources if each.id == use.resource)
        return use.per_unit > 0 and (resource.limit is not None or resource.cost_per_peak > 0)

    def _in_whole_days(self, run: Run, days: float) -> Run:
        """With whole days it gains or loses whole days, and only those that its work fills."""
        if not self.project.whole_days:
            return run
        days /= self.share_worked(run.work)
        sooner = max(math.floor(run.length - days * run.shortest + CLOSE), 0)
        later = max(math.floor(days * run.longest - run.length + CLOSE), 0)
        if isinstance(run.group, tuple):
            sooner = later = 0
        return replace(
            run,
            shortest=1 - sooner / run.length,
            longest=1 + later / run.length,
            haste=run.haste * min(days / run.length, 1.0),
        )


def _spell(clock: Pace, time: float, ahead: bool) -> tuple[float, float, float]:
    """The pace just after a time or just before it, and from when to when that holds.

    At the edge of a stop it is the pace on the other side.
    """
    if not clock.is_steady:
        for probe in (time + CLOSE, time - CLOSE) if ahead else (time - CLOSE, time + CLOSE):
            if pace := clock.at(probe):
                edges = clock.changes(probe - _FAR, probe + _FAR)
                first = max((edge for edge in edges if edge <= probe), default=-math.inf)
                return pace, first, min((e for e in edges if e > probe), default=math.inf)
    return 1.0, -math.inf, math.inf


def _without_days_off(project: Project) -> Project:
    return replace(
        project,
        work_types=tuple(replace(work, calendar=None) for work in project.work_types),
        activities=tuple(replace(activity, calendar=None) for activity in project.activities),
    )
