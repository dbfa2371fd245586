"""Cuts across the critical network, and the balance that holds across each.

To end a day sooner, everything critical that is going on at some moment must give up a day. In
the cheapest plan for an order, that costs just what the day saves, unless a speed limit, a wait
or a date holds it. All values are money per working day.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from linesched_cli.project.model import Project
from linesched_cli.schedule.result import Hold, Result, ScheduledTask, TaskLink

SpeedLimit = Literal["top speed", "lowest speed", "fixed speed", "uniform speed", "pinned speed"]

_CLOSE = 1e-4
"""Speeds within this share of a limit are on it."""


@dataclass(frozen=True)
class CutTask:
    """A critical task that a cut runs through."""

    task: ScheduledTask
    cost: float
    """What it costs to do it in a day less, by the project's prices."""
    value: float
    """What that day is worth to the rest of the plan. It equals `cost` unless `limit` holds."""
    limit: SpeedLimit | None


@dataclass(frozen=True)
class Saving:
    """Something that a day gained saves."""

    kind: Literal["indirect", "idle", "milestone", "date"]
    value: float
    name: str = ""
    """The crew or the milestone."""
    hold: Hold | None = None
    """For a `date`: the deadline, or another day that some task must not pass."""


@dataclass(frozen=True)
class Cut:
    """The critical network at one moment. `price` equals `saving`."""

    day: float
    tasks: tuple[CutTask, ...]
    waits: tuple[tuple[TaskLink, float], ...]
    """The waits and moves that are running, each with the value of a day of it."""
    dates: tuple[Hold, ...]
    """The later dates before which some critical task may not start."""
    savings: tuple[Saving, ...]

    @property
    def price(self) -> float:
        """The value of a day, summed over all that the cut crosses."""
        return (
            sum(part.value for part in self.tasks)
            + sum(value for _, value in self.waits)
            + sum(hold.day_value for hold in self.dates)
        )

    @property
    def saving(self) -> float:
        """What a day gained here saves."""
        return sum(part.value for part in self.savings)


def cuts(result: Result, most: int = 6) -> list[Cut]:
    """Up to `most` different cuts in order of time, spread over what is left of the job.

    None crosses the start or the end of a task. The list is empty if no day has a value.
    """
    if not result.tasks or all(task.day_value is None for task in result.tasks):
        return []
    found = (cut_at(result, day) for day in _quiet_days(result, most))
    different: dict[object, Cut] = {}
    for cut in found:
        if cut.tasks or cut.waits or cut.dates:
            crossed = (tuple(part.task.id for part in cut.tasks), cut.waits, cut.dates)
            different.setdefault(crossed, cut)
    return list(different.values())


def cut_at(result: Result, day: float) -> Cut:
    """The cut at a moment when no task starts or ends."""
    project, least, idle = result.project, negligible(result), idle_rates(result)
    named = {str(task.id): task for task in result.tasks}
    running = [
        task
        for task in result.tasks
        if task.start < day < task.finish and abs(task.day_value or 0.0) > least
    ]
    busy = {task.crew for task in running}
    waits = []
    for link in result.links:
        before = named[link.before]
        if abs(link.day_value) > least and before.finish < day < named[link.after].start:
            value = link.day_value
            if link.rule == "crew":
                busy.add(before.crew)
                value -= idle[before.crew]
            waits.append((link, value))
    # A milestone pulls on its last task, however early or late that is.
    reached = {("milestone", done.id): done.reached for done in result.milestones}
    ahead = [
        hold
        for hold in result.holds
        if reached.get((hold.rule, hold.name), hold.day) > day and abs(hold.day_value) > least
    ]
    return Cut(
        day,
        tuple(balance_of(project, task, idle[task.crew]) for task in running),
        tuple(waits),
        tuple(hold for hold in ahead if hold.side == "not before"),
        tuple(saving for saving in _savings(result, day, ahead, busy) if abs(saving.value) > least),
    )


def balance_of(project: Project, task: ScheduledTask, idle_rate: float) -> CutTask:
    """What a day less on a task costs and is worth, and what keeps the two apart."""
    work, block = project.work_type(task.work_type), project.block_index[task.block]
    low, high = work.speed_min[block], work.speed_max[block]
    rise = work.per_unit_at_max[block] - work.per_unit[block]
    haste = work.per_speed[block] / work.quantity[block] + (
        rise / (high - low) if high > low else 0
    )
    cost = haste * task.speed**2 - work.per_day[block]
    value = (task.day_value or 0.0) - idle_rate
    return CutTask(task, cost, value, _limit(project, task, faster=value >= cost))


def idle_rates(result: Result) -> dict[str, float]:
    """What each crew is paid for a day of standing: 0 if it has no gap left to stand in.

    The `day_value` of its tasks and moves includes this, since a day less of them is a day idle.
    """
    begun = {task.crew for task in result.tasks if task.state != "planned"}
    ahead = Counter(task.crew for task in result.tasks if task.state == "planned")
    rates = {work.id: work.idle_per_day for work in result.project.work_types}
    doing = {task.crew: task.work_type for task in result.tasks}
    return {
        crew: rates[work] if ahead[crew] + (crew in begun) > 1 else 0.0
        for crew, work in doing.items()
    }


def negligible(result: Result) -> float:
    """The value of a day below which a multiplier is only the solver's rounding."""
    largest = max((abs(task.day_value or 0.0) for task in result.tasks), default=0.0)
    return 1e-5 * max(result.project.indirect_per_day, largest) + 1e-12


def milestone_rates(result: Result) -> dict[str, float]:
    """What each milestone that is clearly late or early gains by a day: its penalty or bonus."""
    terms = {milestone.id: milestone for milestone in result.project.milestones}
    held = {hold.name for hold in result.holds if hold.rule == "milestone"}
    return {
        reached.id: (terms[reached.id].penalty_per_day or 0.0)
        if reached.reached > reached.due + 1e-6
        else terms[reached.id].bonus_per_day
        for reached in result.milestones
        if reached.id not in held
    }


def _limit(project: Project, task: ScheduledTask, faster: bool) -> SpeedLimit | None:
    work, block = project.work_type(task.work_type), project.block_index[task.block]
    low, high = work.speed_min[block], work.speed_max[block]
    if task.state == "planned" and any(pin.task == task.id and pin.speed for pin in project.pins):
        return "pinned speed"
    if low == high:
        return "fixed speed"
    if math.isclose(task.speed, high if faster else low, rel_tol=_CLOSE):
        return "top speed" if faster else "lowest speed"
    return "uniform speed" if work.uniform_speed else None


def _savings(result: Result, day: float, ahead: list[Hold], busy: set[str]) -> Iterator[Saving]:
    yield Saving("indirect", result.project.indirect_per_day)
    for hold in ahead:
        if hold.side == "not after":
            yield Saving("date", hold.day_value, hold.name, hold)
    rates = milestone_rates(result)
    for milestone in result.milestones:
        if milestone.id in rates and milestone.reached > day:
            yield Saving("milestone", rates[milestone.id], milestone.id)
    # A crew that is on site and not in the cut stands a day less.
    arrived = {task.crew for task in result.tasks if task.start < day} - busy
    staying = {task.crew for task in result.tasks if task.finish > day}
    for crew, rate in idle_rates(result).items():
        if crew in arrived and crew in staying:
            yield Saving("idle", rate, crew)


def _quiet_days(result: Result, count: int) -> list[float]:
    """In each of `count` equal parts of the job, the middle of the longest uneventful spell."""
    progress = result.project.progress
    first, last = progress.day if progress else 0.0, max(task.finish for task in result.tasks)
    events = {first, *(time for task in result.tasks for time in (task.start, task.finish))}
    events.update(hold.day for hold in result.holds)
    longest: dict[int, tuple[float, float]] = {}
    for start, end in pairwise(sorted(time for time in events if first <= time <= last)):
        if end - start > 1e-4:
            middle = (start + end) / 2
            part = int(count * (middle - first) / (last - first))
            longest[part] = max(longest.get(part, (0.0, 0.0)), (round(end - start, 6), middle))
    return [middle for _, middle in longest.values()]
