"""The rules on a single task: its speed, its dates, its pins and its reported progress."""

from __future__ import annotations

from collections.abc import Iterator

from linesched_cli.schedule.result import ScheduledTask
from linesched_cli.schedule.verify_view import (
    TOLERANCE,
    View,
    day,
    is_before,
    span,
    too_early,
    too_late,
)
from linesched_cli.wording import number


def durations_match_speeds(view: View) -> Iterator[str]:
    for task in view.tasks.values():
        under_way = view.has_started(task) and not view.is_finished(task)
        allowed = task.finish - (view.status_day if under_way else task.start)
        needed = view.quantity_left(task) / task.speed
        if abs(allowed - needed) > TOLERANCE:
            what = f"what is left of {task.id}" if under_way else task.id
            yield (
                f"{what} takes {span(needed)} at a speed of {_speed(task.speed)}, but is given "
                f"{span(abs(allowed - needed))} {'more' if allowed > needed else 'less'}"
            )


def speeds_are_in_range(view: View) -> Iterator[str]:
    for task in view.unfinished:
        work, place = view.work(task), view.place(task)
        slowest, fastest = work.speed_min[place], work.speed_max[place]
        if not _works_at(view, task, min(max(task.speed, slowest), fastest)):
            limit = (
                f"above its top speed of {_speed(fastest)}"
                if task.speed > fastest
                else f"below its lowest speed of {_speed(slowest)}"
            )
            yield f"{task.id} has a speed of {_speed(task.speed)}, {limit}"


def uniform_speeds_agree(view: View) -> Iterator[str]:
    # The largest task sets the speed, since a tolerance in days leaves it the least play.
    setter: dict[str, ScheduledTask] = {}
    uniform = (task for task in view.unfinished if view.work(task).uniform_speed)
    for task in sorted(uniform, key=view.quantity_left, reverse=True):
        other = setter.setdefault(task.work_type, task)
        if not _works_at(view, task, other.speed):
            yield (
                f"{task.work_type} has a uniform speed, but works at {_speed(task.speed)} in "
                f"{task.block} and at {_speed(other.speed)} in {other.block}"
            )


def nothing_starts_in_the_past(view: View) -> Iterator[str]:
    reason = (
        f"it is not reported as started, and the status day is {day(view.status_day)}"
        if view.project.progress
        else "the job starts on day 0"
    )
    for task in view.planned:
        yield from too_early(task, view.status_day, reason)


def blocks_are_available(view: View) -> Iterator[str]:
    for task in view.planned:
        if (opens := view.project.block(task.block).available) > 0:
            yield from too_early(task, opens, f"{task.block} is available from {day(opens)}")


def closures_are_kept(view: View) -> Iterator[str]:
    for closure in view.project.closures:
        for task in view.matching(closure.work_types, closure.blocks):
            if not is_before(closure.start, task.finish):
                continue
            if view.has_started(task):
                caught = not view.is_finished(task) and closure.start > view.status_day
            else:
                caught = is_before(task.start, closure.end)
            if caught:
                yield (
                    f"{task.id} runs from {day(task.start)} to {day(task.finish)}, into the "
                    f"closure from {day(closure.start)} to {day(closure.end)} ({closure.name})"
                )


def deadline_is_met(view: View) -> Iterator[str]:
    deadline = view.project.deadline
    if deadline is not None and view.unfinished:
        last = max(view.unfinished, key=lambda task: task.finish)
        yield from too_late(last, deadline, f"the deadline is {day(deadline)}")


def hard_milestones_are_met(view: View) -> Iterator[str]:
    for milestone in view.project.milestones:
        if milestone.penalty_per_day is None:
            tasks = view.matching(milestone.work_types, milestone.blocks)
            if bound := [task for task in tasks if not view.is_finished(task)]:
                last = max(bound, key=lambda task: task.finish)
                reason = f"milestone {milestone.id} is due on {day(milestone.due)}"
                yield from too_late(last, milestone.due, reason)


def pins_are_kept(view: View) -> Iterator[str]:
    for pin in view.project.pins:
        task = view.tasks[pin.task]
        if view.has_started(task):
            continue
        if pin.start is not None and abs(task.start - pin.start) > TOLERANCE:
            yield f"{task.id} starts on {day(task.start)}, but is pinned to {day(pin.start)}"
        if pin.speed is not None and not _works_at(view, task, pin.speed):
            yield (
                f"{task.id} has a speed of {_speed(task.speed)}, "
                f"but is pinned to {_speed(pin.speed)}"
            )
        if pin.crew is not None and task.crew != pin.crew:
            yield f"{task.id} is done by crew {task.crew}, but is pinned to crew {pin.crew}"


def the_past_is_as_reported(view: View) -> Iterator[str]:
    for name, actual in view.started.items():
        task = view.tasks[name]
        if abs(task.start - actual.start) > TOLERANCE:
            yield f"{name} starts on {day(task.start)}, but was reported from {day(actual.start)}"
        if actual.finish is not None and abs(task.finish - actual.finish) > TOLERANCE:
            yield f"{name} ends on {day(task.finish)}, but was reported to {day(actual.finish)}"
        if task.crew != actual.crew:
            yield f"{name} is done by crew {task.crew}, but was reported with crew {actual.crew}"


def _works_at(view: View, task: ScheduledTask, speed: float) -> bool:
    """Whether the task would take the same time at this speed as at its own."""
    quantity = view.quantity_left(task)
    return abs(quantity / task.speed - quantity / speed) <= TOLERANCE


def _speed(speed: float) -> str:
    return number(speed, 7)


RULES = (
    durations_match_speeds,
    speeds_are_in_range,
    uniform_speeds_agree,
    nothing_starts_in_the_past,
    blocks_are_available,
    closures_are_kept,
    deadline_is_met,
    hard_milestones_are_met,
    pins_are_kept,
    the_past_is_as_reported,
)
