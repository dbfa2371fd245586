"""The look-ahead: where each crew is on each day, and what it must produce."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from datetime import date
from typing import Literal, NamedTuple

from linesched_cli.errors import Fault, InputError
from linesched_cli.project.model import Project
from linesched_cli.project.seasons import Span
from linesched_cli.schedule.fronts import Advance
from linesched_cli.schedule.gaps import Gap, gaps, open_spans
from linesched_cli.schedule.pace import paces
from linesched_cli.schedule.result import Result, ScheduledTask
from linesched_cli.schedule.travel import Leg, crew_traces

Doing = Literal["work", "move", "idle", "away", "stop"]
"""`away` is stood down, and `stop` a day off or a season in which it cannot work."""

USUAL_DAYS = 10
_SNAP = 1e-4


class Stint(NamedTuple):
    """What one crew does for a part of one working day, or for all of it."""

    day: int
    doing: Doing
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
    """The stints of each crew that is hired on any of these working days, in order of time."""
    between = {gap.after.id: gap for _, own in gaps(result) for gap in own}
    found: dict[str, list[Stint]] = {}
    for crew, legs in crew_traces(result).items():
        for leg in legs:
            gap = between.get(leg.task.id)
            stints = [*(_between(gap, days) if gap else ()), *_at_work(result.project, leg, days)]
            if stints:
                found.setdefault(crew, []).extend(stints)
    return found


def _between(gap: Gap, days: range) -> Iterator[Stint]:
    standing: Doing = "away" if gap.stand_down else "idle"
    doings: list[tuple[Span, Doing]] = [(span, "move") for span in gap.moving]
    doings += [(span, standing) for span in gap.spare]
    for doing, day, start, end in _with_stops(doings, gap.before.finish, gap.after.start, days):
        is_away = doing == "stop" and gap.stand_down
        yield Stint(day, "away" if is_away else doing, gap.after, end - start)


def _at_work(project: Project, leg: Leg, days: range) -> Iterator[Stint]:
    task, entry, leaving = leg
    if task.finish <= days.start or task.start >= days.stop:
        return
    advance = Advance(project, task)
    quantity = project.work_type(task.work_type).quantity[project.block_index[task.block]]
    since = paces(project).paced_from(task)
    spans = [(task.start, since), *open_spans(paces(project).of(task.id), since, task.finish)]
    worked: list[tuple[Span, Doing]] = [(span, "work") for span in spans]
    for doing, day, start, end in _with_stops(worked, task.start, task.finish, days):
        if doing == "stop":
            yield Stint(day, doing, task, end - start)
            continue
        done, more = advance.share_at(start), advance.share_at(end)
        first, last = (0.0, 1.0) if task.direction == "none" else (done, more)
        stretch = (entry + (leaving - entry) * first, entry + (leaving - entry) * last)
        yield Stint(day, doing, task, end - start, quantity * (more - done), stretch)


def _with_stops(
    doings: list[tuple[Span, Doing]], first: float, last: float, days: range
) -> Iterator[tuple[Doing, int, float, float]]:
    """Each day's part of each doing, and of the stops that fill the time between them."""
    for (start, end), doing in doings:
        yield from (("stop", *part) for part in _day_by_day(first, start, days))
        yield from ((doing, *part) for part in _day_by_day(start, end, days))
        first = end
    yield from (("stop", *part) for part in _day_by_day(first, last, days))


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
