"""The look-ahead: where each crew is on each day, and what it must produce."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Literal, NamedTuple

from linesched_cli.errors import Fault, InputError
from linesched_cli.project.model import Project
from linesched_cli.schedule.periods import production
from linesched_cli.schedule.result import Result, ScheduledTask
from linesched_cli.schedule.travel import Leg, crew_traces

USUAL_DAYS = 10
_SNAP = 1e-4


class Stint(NamedTuple):
    """What one crew does for a part of one working day, or for all of it."""

    day: int
    doing: Literal["work", "move", "idle"]
    task: ScheduledTask
    """The task that it works on, moves to or waits for."""
    share: float
    """Of the day."""
    quantity: float = 0.0
    chainages: tuple[float, float] | None = None
    """Where the work begins and ends that day, with the quantity spread evenly over the block."""


def usual_days(project: Project) -> range:
    """Ten working days from the status day, or from the start."""
    first = math.floor(project.progress.day) if project.progress else 0
    return range(first, first + USUAL_DAYS)


def days_between(project: Project, first: str, last: str) -> range:
    """The working days from one day or date to another. Both dates are included."""
    start, end = _time(project, first, at_end=False), _time(project, last, at_end=True)
    if end <= start:
        raise _refusal(f"there is no working day from {first} to {last}")
    return range(math.floor(start), math.ceil(end))


def look_ahead(result: Result, days: range) -> dict[str, list[Stint]]:
    """The stints of each crew that is on site on any of these working days."""
    moving = {move.after: move.days for crew in result.crews for move in crew.moves}
    found = {
        crew: list(_stints(result.project, legs, moving, days))
        for crew, legs in crew_traces(result).items()
    }
    return {crew: stints for crew, stints in found.items() if stints}


def _stints(
    project: Project, legs: Sequence[Leg], moving: dict[str, float], days: range
) -> Iterator[Stint]:
    free = legs[0].task.start
    for task, entry, leaving in legs:
        arrives = min(free + moving.get(str(task.id), 0.0), task.start)
        for day, start, end in _day_by_day(free, arrives, days):
            yield Stint(day, "move", task, end - start)
        for day, start, end in _day_by_day(arrives, task.start, days):
            yield Stint(day, "idle", task, end - start)
        for day, start, end in _day_by_day(task.start, task.finish, days):
            before, after, whole = (_done(project, task, t) for t in (start, end, task.finish))
            pace = (leaving - entry) / whole
            stretch = (entry + pace * before, entry + pace * after)
            yield Stint(day, "work", task, end - start, after - before, stretch)
        free = max(free, task.finish)


def _done(project: Project, task: ScheduledTask, time: float) -> float:
    return sum(
        amount * min(max((time - start) / (end - start), 0.0), 1.0)
        for start, end, amount in production(project, task)
        if end > start
    )


def _day_by_day(start: float, end: float, days: range) -> Iterator[tuple[int, float, float]]:
    for day in range(max(math.floor(start), days.start), min(math.ceil(end), days.stop)):
        low, high = max(start, day), min(end, day + 1)
        if high - low > _SNAP:
            yield day, low, high


def _time(project: Project, text: str, at_end: bool) -> float:
    if re.fullmatch(r"\d{1,9}(\.\d+)?", text):
        return float(text)
    try:
        on = date.fromisoformat(text)
    except ValueError:
        raise _refusal(
            f"{text!r} is neither a day, such as 20, nor a date, such as 2027-05-03"
        ) from None
    if project.calendar is None:
        raise _refusal(f"the date {text} needs a calendar in the project; give a day instead")
    if on.year > project.calendar.start.year + 200:
        raise _refusal(f"{text} is centuries after the start of the job")
    return project.calendar.day_at_end(on) if at_end else project.calendar.day_at_start(on)


def _refusal(message: str) -> InputError:
    return InputError(Fault(message, key="--look-ahead"))
