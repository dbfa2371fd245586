"""Tasks and activities as jobs: their modes, with speeds, prices, options and pins."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from linesched_cli.problem.model import Demand, Job, Mode
from linesched_cli.problem.rules.clocks import Clocks
from linesched_cli.project.model import (
    Activity,
    ActivityOption,
    Actual,
    Option,
    Pin,
    Project,
    TaskId,
    Use,
    WorkId,
)

_SAME_SPEED = 1 + 1e-9


class Work:
    """Spells out the jobs of a project's tasks and activities, without their pools."""

    def __init__(self, project: Project, clocks: Clocks) -> None:
        self.project, self.clocks, self.today = project, clocks, clocks.today
        self.actuals = {a.task: a for a in (project.progress.tasks if project.progress else ())}
        self.pins = {pin.task: pin for pin in project.pins if pin.task not in self.actuals}
        binding = [r for r in project.resources if r.limit is not None or r.cost_per_peak]
        self._limits = [math.inf if r.limit is None else r.limit for r in binding]
        self.resources = {resource.id: index for index, resource in enumerate(binding)}
        jobs = [*map(self._task, project.tasks), *map(self._activity, project.activities)]
        jobs = [self._within_limits(job) if binding and not job.started else job for job in jobs]
        self.uniform = _uniform_groups(project, jobs)
        for group in self.uniform:
            _agree_on_speeds(jobs, group)
        self.jobs = [clocks.timed(job) for job in jobs]

    def demands(self, uses: Iterable[Use], quantity: float) -> tuple[Demand, ...]:
        return tuple(
            Demand(self.resources[use.resource], use.amount, use.per_unit * quantity)
            for use in uses
            if use.resource in self.resources and (use.amount or use.per_unit * quantity)
        )

    def past(self, actual: Actual) -> tuple[float, float]:
        """The days that started work has taken so far, and how many of them were worked."""
        end = self.today if actual.finish is None else actual.finish
        clock = self.clocks.of(actual.task)
        return end - actual.start, clock.worked_at(end) - clock.worked_at(actual.start)

    def _within_limits(self, job: Job) -> Job:
        """Without the modes, and the speeds, at which it alone would take more than there is."""
        modes = []
        for mode in job.modes:
            fewest = mode.shortest
            for resource, amount, rate in mode.demands if mode.longest else ():
                room = self._limits[resource] - amount
                fits = room > 0 if rate else room >= -1e-9 * amount
                fewest = max(fewest, math.inf if not fits else rate / room if rate else 0.0)
            if fewest <= mode.longest * _SAME_SPEED:
                fewest = min(fewest, mode.longest)
                modes.append(replace(mode, shortest=fewest, initial=max(mode.initial, fewest)))
        return replace(job, modes=tuple(modes))

    def _allowed(self, work: WorkId, option: str | None) -> bool:
        given = self.actuals.get(work) or self.pins.get(work)
        return given is None or given.option in (None, option)

    def _task(self, task: TaskId) -> Job:
        kind, block = self.project.type_index[task.work_type], self.project.block_index[task.block]
        work, actual = self.project.work_types[kind], self.actuals.get(task)
        pin = self.pins.get(task, Pin(task))
        modes = (
            self._task_mode(gang, option, block, work.quantity[block], actual, pin.speed)
            for option, gang in enumerate(work.gangs)
            if self._allowed(task, gang.id)
        )
        finished = actual is not None and actual.finish is not None
        return Job(
            task,
            tuple(filter(None, modes)),
            kind,
            block,
            quantity=actual.remaining if actual and not finished else work.quantity[block],
            direction=actual.direction if actual else pin.direction or work.direction[block],
            started=actual is not None,
            finished=finished,
        )

    def _task_mode(
        self,
        gang: Option,
        option: int,
        block: int,
        whole: float,
        actual: Actual | None,
        pinned: float | None,
    ) -> Mode | None:
        low, high = gang.speed_min[block], gang.speed_max[block]
        rise = gang.per_unit_at_max[block] - gang.per_unit[block]
        rise = rise / (high - low) if high > low else 0.0
        fixed, left = gang.fixed[block] + gang.per_unit[block] * whole, whole
        if actual:
            left = actual.remaining if actual.finish is None else 0.0
            (days, worked), done = self.past(actual), whole - left
            achieved = done / days if days > 0 else 0.0
            fixed += gang.per_speed[block] * achieved * done / whole + gang.per_day[block] * worked
            fixed += done * rise * (min(max(achieved, low), high) - low)
            if actual.finish is not None:
                return Mode(days, days, days, fixed, option=option)
        if pinned and not low / _SAME_SPEED <= pinned <= high * _SAME_SPEED:
            return None
        speeds = (pinned,) * 3 if pinned else (high, low, gang.speed_initial[block])
        shortest, longest, initial = (left / speed for speed in speeds)
        return Mode(
            shortest,
            longest,
            initial,
            fixed=fixed - left * rise * low,
            haste=(gang.per_speed[block] / whole + rise) * left * left,
            per_day=gang.per_day[block],
            option=option,
            demands=self.demands(gang.uses, left),
            start_from=0.0 if actual else gang.available,
            end_by=math.inf if actual or gang.until is None else gang.until,
        )

    def _activity(self, activity: Activity) -> Job:
        actual, pin = self.actuals.get(activity.id), self.pins.get(activity.id)
        modes = (
            self._activity_mode(way, option, actual, pin.days if pin else None)
            for option, way in enumerate(activity.options)
            if self._allowed(activity.id, way.id)
        )
        finished = actual is not None and actual.finish is not None
        return Job(
            activity.id, tuple(filter(None, modes)), started=actual is not None, finished=finished
        )

    def _activity_mode(
        self, way: ActivityOption, option: int, actual: Actual | None, pinned: float | None
    ) -> Mode | None:
        low, high = way.days_min, way.days_max
        fixed, per_work_day = way.fixed + way.per_day_saved * high, -way.per_day_saved
        if actual:
            days, worked = self.past(actual)
            fixed = way.fixed + way.per_day * worked
            fixed += way.per_day_saved * max(high - worked - actual.remaining, 0.0)
            if actual.finish is not None:
                return Mode(days, days, days, fixed, option=option)
            low, high, per_work_day = actual.remaining, actual.remaining, 0.0
        elif pinned is not None:
            if not low <= pinned <= high:
                return None
            low = high = pinned
        demands = self.demands(way.uses, 0.0)
        return Mode(
            low, high, (low + high) / 2, fixed, 0.0, per_work_day, way.per_day, option, demands
        )


def _uniform_groups(project: Project, jobs: list[Job]) -> list[tuple[int, ...]]:
    groups: dict[int, list[int]] = {}
    for index, job in enumerate(jobs):
        if job.block >= 0 and project.work_types[job.work_type].uniform_speed and not job.finished:
            groups.setdefault(job.work_type, []).append(index)
    return [tuple(group) for group in groups.values() if len(group) > 1]


def _agree_on_speeds(jobs: list[Job], group: tuple[int, ...]) -> None:
    """Narrow jobs that can only be of one and the same option to the speeds that suit them all."""
    members = [jobs[index] for index in group]
    if len({mode.option for job in members for mode in job.modes}) > 1:
        return
    rates = [
        [job.quantity / days for days in (mode.longest, mode.shortest, mode.initial)]
        for job in members
        for mode in job.modes
    ]
    if not rates:
        return
    lows, highs, initials = zip(*rates, strict=True)
    low, high = max(lows), min(highs)
    speeds = high, min(low, high), min(max(sum(initials) / len(initials), low), high)
    for index, job in zip(group, members, strict=True):
        jobs[index] = replace(job, modes=tuple(_at(job, *speeds)) * (low <= high * _SAME_SPEED))


def _at(job: Job, high: float, low: float, initial: float) -> Iterator[Mode]:
    shortest, longest, usual = (job.quantity / speed for speed in (high, low, initial))
    return (replace(m, shortest=shortest, longest=longest, initial=usual) for m in job.modes)


def least_fixed_cost(project: Project) -> float:
    """The least that the fixed sums and the unit prices can be."""
    tasks = (
        min(gang.fixed[block] + gang.per_unit[block] * quantity for gang in work.gangs)
        for work in project.work_types
        for block, quantity in enumerate(work.quantity)
        if quantity > 0
    )
    activities = (min(way.fixed for way in activity.options) for activity in project.activities)
    return project.fixed_cost + sum(tasks) + sum(activities)
