"""The rules on a single task or activity: its dates, its pins and its reported progress."""

from __future__ import annotations

import math
from collections.abc import Iterator

from linesched_cli.project.model import Closure, Pin
from linesched_cli.schedule.cost import activity_days
from linesched_cli.schedule.pace import TOLERANCE, Work
from linesched_cli.schedule.result import ScheduledTask
from linesched_cli.schedule.verify.lengths import speed, works_at
from linesched_cli.schedule.verify.view import View, day, is_before, span, too_early, too_late


def nothing_starts_in_the_past(view: View) -> Iterator[str]:
    reason = (
        f"it is not reported as started, and the status day is {day(view.status_day)}"
        if view.project.progress
        else "the job starts on day 0"
    )
    for work in view.planned:
        yield from too_early(work, view.status_day, reason)


def blocks_are_available(view: View) -> Iterator[str]:
    for task in view.planned_tasks:
        if (opens := view.project.block(task.block).available) > 0:
            yield from too_early(task, opens, f"{task.block} is available from {day(opens)}")


def closures_are_kept(view: View) -> Iterator[str]:
    for closure in view.project.closures:
        for work in view.concerned(closure):
            caught = is_before(closure.start, work.finish) and is_before(work.start, closure.end)
            if caught and _must_miss(view, work, closure):
                yield (
                    f"{work.id} runs from {day(work.start)} to {day(work.finish)}, into the "
                    f"closure from {day(closure.start)} to {day(closure.end)} ({closure.name})"
                )


def _must_miss(view: View, work: Work, closure: Closure) -> bool:
    """Work under way pauses for a closure that it cannot end before, even at top speed."""
    if not view.has_started(work):
        return True
    if view.is_finished(work) or closure.start <= view.status_day:
        return False
    days = view.started[work.id].remaining
    if isinstance(work, ScheduledTask):
        days /= view.gang(work).speed_max[view.place(work)]
    soonest = view.paces.of(work.id).finish(view.status_day, days)
    return soonest <= (math.floor(closure.start) if view.project.whole_days else closure.start)


def deadline_is_met(view: View) -> Iterator[str]:
    deadline = view.project.deadline
    if deadline is not None and view.unfinished:
        last = max(view.unfinished, key=lambda work: work.finish)
        yield from too_late(last, deadline, f"the deadline is {day(deadline)}")


def hard_milestones_are_met(view: View) -> Iterator[str]:
    for milestone in (m for m in view.project.milestones if m.penalty_per_day is None):
        if bound := [work for work in view.concerned(milestone) if not view.is_finished(work)]:
            last = max(bound, key=lambda work: work.finish)
            reason = f"milestone {milestone.id} is due on {day(milestone.due)}"
            yield from too_late(last, milestone.due, reason)


def pins_are_kept(view: View) -> Iterator[str]:
    for pin in view.project.pins:
        if view.has_started(work := view.find(pin.task)):
            continue
        if pin.start is not None and abs(work.start - pin.start) > TOLERANCE:
            yield f"{work.id} starts on {day(work.start)}, but is pinned to {day(pin.start)}"
        if pin.option is not None and work.option != pin.option:
            yield f"{work.id} has the option {work.option}, but is pinned to {pin.option}"
        if isinstance(work, ScheduledTask):
            yield from _task_is_as_pinned(view, work, pin)
        elif pin.days is not None:
            days = activity_days(view.project, work)
            if abs(days - pin.days) > TOLERANCE:
                yield f"{work.id} has {span(days)} of work, but is pinned to {span(pin.days)}"


def the_past_is_as_reported(view: View) -> Iterator[str]:
    for name, actual in view.started.items():
        work = view.find(name)
        if abs(work.start - actual.start) > TOLERANCE:
            yield f"{name} starts on {day(work.start)}, but was reported from {day(actual.start)}"
        if actual.finish is not None and abs(work.finish - actual.finish) > TOLERANCE:
            yield f"{name} ends on {day(work.finish)}, but was reported to {day(actual.finish)}"
        if work.option != actual.option:
            yield f"{name} has the option {work.option}, but was reported with {actual.option}"
        if not isinstance(work, ScheduledTask):
            continue
        if work.crew != actual.crew:
            yield f"{name} is done by crew {work.crew}, but was reported with crew {actual.crew}"
        if work.direction not in (None, actual.direction):
            yield (
                f"{name} has the direction {work.direction}, "
                f"but was reported with {actual.direction}"
            )


def _task_is_as_pinned(view: View, task: ScheduledTask, pin: Pin) -> Iterator[str]:
    if pin.speed is not None and not works_at(view, task, pin.speed):
        yield f"{task.id} has a speed of {speed(task.speed)}, but is pinned to {speed(pin.speed)}"
    if pin.crew is not None and task.crew != pin.crew:
        yield f"{task.id} is done by crew {task.crew}, but is pinned to crew {pin.crew}"
    if pin.direction is not None and (goes := view.front(task).direction) != pin.direction:
        yield f"{task.id} has the direction {goes}, but is pinned to {pin.direction}"


RULES = (
    nothing_starts_in_the_past,
    blocks_are_available,
    closures_are_kept,
    deadline_is_met,
    hard_milestones_are_met,
    pins_are_kept,
    the_past_is_as_reported,
)
