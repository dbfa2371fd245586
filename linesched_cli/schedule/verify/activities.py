"""The rules that tie one-off activities to other work."""

from __future__ import annotations

import math
from collections.abc import Iterator

from linesched_cli.project.model import Activity
from linesched_cli.schedule.fronts import Front
from linesched_cli.schedule.ground import HAIR
from linesched_cli.schedule.verify.lines import first_reaches, has_left
from linesched_cli.schedule.verify.order import starts_after, waits_elapsed
from linesched_cli.schedule.verify.view import View, day, is_before, span, too_early

_WHOLE_SITE = (-math.inf, math.inf)


def activities_are_available(view: View) -> Iterator[str]:
    for activity in view.project.activities:
        done = view.activities[activity.id]
        if activity.available > 0 and not view.has_started(done):
            reason = f"it is available from {day(activity.available)}"
            yield from too_early(done, activity.available, reason)


def activities_keep_their_order(view: View) -> Iterator[str]:
    pairs: dict[tuple[str, str], None] = {}
    for activity in view.project.activities:
        pairs |= {(name, activity.id): None for name in activity.after if name in view.activities}
        pairs |= {(activity.id, name): None for name in activity.before if name in view.activities}
    for first, second in pairs:
        rule, before = view.project.activity(first), view.activities[first]
        if not view.has_started(done := view.activities[second]):
            yield from starts_after(before, done, rule.wait_after, "it comes after")
            yield from waits_elapsed(view, before, done, rule.wait_after_elapsed)


def activities_wait_for_work_types(view: View) -> Iterator[str]:
    for activity in view.project.activities:
        if view.has_started(done := view.activities[activity.id]):
            continue
        for front in _concerned(view, activity, activity.after):
            task = front.task
            work, place = view.work(task), view.place(task)
            left, wait = has_left(front, *activity.stretch or _WHOLE_SITE), work.wait_after[place]
            reason = f"it comes after {task.id}, which leaves its stretch on {day(left)}"
            reason += f", with a wait of {span(wait)}" if wait else ""
            yield from too_early(done, left + wait, reason)
            wait = work.wait_after_elapsed[place]
            yield from waits_elapsed(view, task, done, wait, since=left)


def work_types_wait_for_activities(view: View) -> Iterator[str]:
    for activity in view.project.activities:
        done, wait = view.activities[activity.id], activity.wait_after
        for front in _concerned(view, activity, activity.before):
            if view.has_started(task := front.task):
                continue
            reached = first_reaches(front, *activity.stretch or _WHOLE_SITE)
            if is_before(reached, done.finish + wait):
                yield (
                    f"{task.id} reaches the stretch of {done.id} on {day(reached)}, "
                    f"{span(done.finish + wait - reached)} too early: {done.id} ends on "
                    f"{day(done.finish)}" + (f", with a wait of {span(wait)}" if wait else "")
                )
            yield from waits_elapsed(view, done, task, activity.wait_after_elapsed, until=reached)


def activities_keep_work_out(view: View) -> Iterator[str]:
    for activity in view.project.activities:
        done, stretch = view.activities[activity.id], activity.stretch or _WHOLE_SITE
        for front in _concerned(view, activity, activity.keeps_out):
            if view.has_started(done) and view.has_started(front.task):
                continue
            reached, left = first_reaches(front, *stretch), has_left(front, *stretch)
            if is_before(done.start, left) and is_before(reached, done.finish):
                yield (
                    f"{front.task.id} is in the stretch of {done.id} from {day(reached)} to "
                    f"{day(left)}, but is kept out from {day(done.start)} to {day(done.finish)}"
                )


def _concerned(view: View, activity: Activity, names: tuple[str, ...]) -> Iterator[Front]:
    """The tasks of these types in the blocks that share some length with it, or touch a point."""
    if not (types := [name for name in names if name not in view.activities]):
        return iter(())
    low, high = activity.stretch or _WHOLE_SITE
    least = HAIR if high - low > HAIR else -HAIR
    blocks = [b.id for b in view.project.blocks if min(b.end, high) - max(b.start, low) > least]
    return map(view.front, view.matching(types, blocks))


RULES = (
    activities_are_available,
    activities_keep_their_order,
    activities_wait_for_work_types,
    work_types_wait_for_activities,
    activities_keep_work_out,
)
