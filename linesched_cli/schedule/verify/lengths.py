"""The rules on how long work takes: speeds, days, pace and whole days."""

from __future__ import annotations

from collections.abc import Iterator

from linesched_cli.schedule.cost import activity_days
from linesched_cli.schedule.pace import TOLERANCE, Work
from linesched_cli.schedule.result import ScheduledTask
from linesched_cli.schedule.verify.view import View, day, is_before, span
from linesched_cli.wording import number


def durations_match_speeds(view: View) -> Iterator[str]:
    for task in view.tasks.values():
        spare = _spare(view, task, needed := view.quantity_left(task) / task.speed)
        if spare is not None:
            yield _misfit(view, task, f"{span(needed)} at a speed of {speed(task.speed)}", spare)


def durations_match_days(view: View) -> Iterator[str]:
    for done in view.activities.values():
        if not view.is_finished(done):
            needed = activity_days(view.project, done)
            if (spare := _spare(view, done, needed)) is not None:
                yield _misfit(view, done, span(needed), spare)


def days_are_in_range(view: View) -> Iterator[str]:
    for done in view.activities.values():
        if not view.has_started(done):
            way = view.project.activity(done.id).option(done.option)
            days = activity_days(view.project, done)
            if is_before(days, way.days_min):
                yield f"{done.id} has {span(days)} of work, but needs {span(way.days_min)}"
            elif is_before(way.days_max, days):
                yield f"{done.id} has {span(days)} of work, but takes {span(way.days_max)} at most"


def speeds_are_in_range(view: View) -> Iterator[str]:
    for task in view.unfinished_tasks:
        gang, place = view.gang(task), view.place(task)
        slowest, fastest = gang.speed_min[place], gang.speed_max[place]
        if not works_at(view, task, min(max(task.speed, slowest), fastest)):
            limit = (
                f"above its top speed of {speed(fastest)}"
                if task.speed > fastest
                else f"below its lowest speed of {speed(slowest)}"
            )
            yield f"{task.id} has a speed of {speed(task.speed)}, {limit}"


def uniform_speeds_agree(view: View) -> Iterator[str]:
    # The largest task sets the speed, since a tolerance in days leaves it the least play.
    setter: dict[tuple[str, str | None], ScheduledTask] = {}
    uniform = (task for task in view.unfinished_tasks if view.work(task).uniform_speed)
    for task in sorted(uniform, key=view.quantity_left, reverse=True):
        other = setter.setdefault((task.work_type, task.option), task)
        if not works_at(view, task, other.speed):
            yield (
                f"{task.work_type} has a uniform speed, but works at {speed(task.speed)} in "
                f"{task.block} and at {speed(other.speed)} in {other.block}"
            )


def nothing_begins_or_ends_in_a_stop(view: View) -> Iterator[str]:
    for work in view.unfinished:
        if (pace := view.paces.of(work.id)).is_steady:
            continue
        if not view.has_started(work) and pace.is_stopped(work.start):
            yield f"{work.id} starts on {day(work.start)}, while its pace is 0"
        # A finish that is put off to a whole day may fall in a stop that begins within that day.
        if not view.project.whole_days and pace.is_stopped(work.finish):
            yield f"{work.id} ends on {day(work.finish)}, while its pace is 0"


def days_are_whole(view: View) -> Iterator[str]:
    for work in view.unfinished if view.project.whole_days else ():
        moments = {"ends": work.finish}
        if not view.has_started(work):
            moments = {"starts": work.start} | moments
        for verb, time in moments.items():
            if abs(time - round(time)) > TOLERANCE:
                yield f"{work.id} {verb} on day {number(time, 10)}, but days are whole"


def works_at(view: View, task: ScheduledTask, other_speed: float) -> bool:
    """Whether the task would take the same time at another speed as at its own."""
    quantity = view.quantity_left(task)
    return abs(quantity / task.speed - quantity / other_speed) <= TOLERANCE


def speed(value: float) -> str:
    return number(value, 7)


def _spare(view: View, work: Work, needed: float) -> float | None:
    """The days of work by which its times hold more than it needs, or None if they fit."""
    if view.is_finished(work):
        spare = work.finish - work.start - needed
        return spare if abs(spare) > TOLERANCE else None
    pace, since = view.paces.of(work.id), view.paces.paced_from(work)
    spare = pace.work(since, work.finish) - needed
    if is_before(work.finish, since):
        return work.finish - since - needed
    if not view.project.whole_days:
        return spare if abs(spare) > TOLERANCE else None
    day_before = round(work.finish) - 1
    done_sooner = not is_before(day_before, since) and pace.work(since, day_before) >= needed
    return spare if spare < -TOLERANCE or done_sooner else None


def _misfit(view: View, work: Work, takes: str, spare: float) -> str:
    under_way = view.has_started(work) and not view.is_finished(work)
    what = f"what is left of {work.id}" if under_way else work.id
    if view.project.whole_days and spare >= 0:
        return f"{what} takes {takes}, so it must end before {day(work.finish)}"
    return (
        f"{what} takes {takes}, but is given {span(abs(spare))} {'more' if spare > 0 else 'less'}"
    )


RULES = (
    durations_match_speeds,
    durations_match_days,
    days_are_in_range,
    speeds_are_in_range,
    uniform_speeds_agree,
    nothing_begins_or_ends_in_a_stop,
    days_are_whole,
)
