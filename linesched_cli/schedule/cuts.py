"""Cuts across the critical network, and the balance that holds across each.

To end a day sooner, everything critical that is going on at some moment must give up a day. In
the cheapest plan for an order, that costs just what the day saves, unless a speed limit, a wait
or a date holds it. All values are money per working day.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from linesched_cli.schedule.day_values import (
    Balance,
    balance_of,
    idle_rates,
    is_credible,
    milestone_rates,
    negligible,
)
from linesched_cli.schedule.multipliers import with_least_multipliers
from linesched_cli.schedule.result import Hold, Result, TaskLink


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
    tasks: tuple[Balance, ...]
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
    result = with_least_multipliers(result)
    found = (cut_at(result, day) for day in _quiet_days(result, most))
    different: dict[object, Cut] = {}
    for cut in found:
        if (cut.tasks or cut.waits or cut.dates) and is_credible(result, cut.saving):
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
    balances = (balance_of(project, task, idle[task.crew]) for task in running)
    return Cut(
        day,
        tuple(balance for balance in balances if abs(balance.value) > least),
        tuple(waits),
        tuple(hold for hold in ahead if hold.side == "not before"),
        tuple(saving for saving in _savings(result, day, ahead, busy) if abs(saving.value) > least),
    )


def _savings(result: Result, day: float, ahead: list[Hold], busy: set[str]) -> Iterator[Saving]:
    yield Saving("indirect", result.project.indirect_per_day)
    on_the_day = {done.id for done in result.milestones if abs(done.reached - done.due) < 1e-4}
    for hold in ahead:
        if hold.rule == "milestone" and hold.name not in on_the_day:
            yield Saving("milestone", hold.day_value, hold.name)
        elif hold.side == "not after":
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
