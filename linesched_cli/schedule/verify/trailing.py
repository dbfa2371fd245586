"""The rules about lines: directions, following within a block, and keeping up."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate

from linesched_cli.project.model import KeepUp, WorkType
from linesched_cli.schedule.fronts import Front
from linesched_cli.schedule.ground import HAIR
from linesched_cli.schedule.result import ScheduledTask
from linesched_cli.schedule.verify.lines import Passing, closest, in_calendar_days
from linesched_cli.schedule.verify.view import View, day, is_before, span
from linesched_cli.wording import number


def directions_are_allowed(view: View) -> Iterator[str]:
    for task in view.planned_tasks:
        ruled = view.work(task).direction
        rule = ruled[view.place(task)] if ruled else "free"
        allowed = ("forward", "backward") if rule == "free" else (rule,)
        if task.direction not in (None, *allowed):
            yield f"{task.id} has the direction {task.direction}, but must {_GO[rule]}"


_GO = {
    "forward": "go forward",
    "backward": "go backward",
    "free": "go forward or backward",
    "none": "take its whole block at once",
}


def followers_wait_at_each_point(view: View) -> Iterator[str]:
    for task, leader in _followers_and_leaders(view):
        follow = view.work(task).follow
        wait = max(view.work(leader).wait_after[view.place(leader)], follow.days if follow else 0)
        if is_before(task.start, leader.finish + wait):
            passing = closest(view.front(leader), view.front(task))
            if is_before(passing.lead, wait):
                reason = f"it follows {leader.id}, which leaves there on {day(passing.gone)}"
                reason += f", with a wait of {span(wait)}" if wait else ""
                yield _reaches_too_early(task, passing, wait, reason)


def followers_let_elapsed_waits_pass(view: View) -> Iterator[str]:
    calendar = view.project.calendar
    if calendar is None or not any(any(w.wait_after_elapsed) for w in view.project.work_types):
        return
    for task, leader in _followers_and_leaders(view):
        wait = view.work(leader).wait_after_elapsed[view.place(leader)]
        if wait and is_before(task.start, leader.finish + wait):
            first, second = (in_calendar_days(view.front(t), calendar) for t in (leader, task))
            passing = closest(first, second)
            if is_before(passing.lead, wait):
                yield (
                    f"{task.id} reaches {_point(passing)} "
                    f"{span(wait - passing.lead, 'calendar day')} too early: "
                    f"it must wait {span(wait, 'calendar day')} after {leader.id}"
                )


def followers_keep_their_distance(view: View) -> Iterator[str]:
    for work in view.project.work_types:
        if work.follow is None or not (distance := work.follow.distance):
            continue
        leaders = {
            block: sorted(
                (task for name, task in tasks.items() if name in view.follows[work.id]),
                key=lambda task: -task.finish,
            )
            for block, tasks in view.by_block.items()
        }
        for task in view.planned_of(work.id):
            passings = []
            for block in view.ground.within(task.block, distance):
                for leader in leaders[block]:
                    if not is_before(task.start, leader.finish):
                        break
                    passing = closest(view.front(leader), view.front(task), -distance, distance)
                    passings.append((passing, leader))
            if worst := _worst(passings):
                passing, leader = worst
                reason = f"{leader.id} is less than {number(distance)} away until "
                yield _reaches_too_early(task, passing, 0.0, reason + day(passing.gone))


def work_keeps_up_in_days(view: View) -> Iterator[str]:
    for work, rule in _keep_ups(view):
        for task in view.planned_of(work.id) if rule.days is not None else ():
            leader, days = view.by_block[task.block].get(rule.leader), rule.days or 0.0
            if leader is None or view.has_started(leader):
                continue
            if view.front(leader).direction == "none":
                passing = Passing(view.front(task).chainage_of(1), leader.finish, task.finish)
            else:
                passing = closest(view.front(task), view.front(leader))
            if is_before(passing.lead, -days):
                yield (
                    f"{task.id} leaves {_point(passing)} on {day(passing.gone)}, "
                    f"{span(-passing.lead - days)} too late: it must keep within {span(days)} of "
                    f"{leader.id}, which leaves there on {day(passing.arrives)}"
                )


def work_keeps_up_in_distance(view: View) -> Iterator[str]:
    for work, rule in _keep_ups(view):
        if (distance := rule.distance) is None:
            continue
        rising = _goes_forward(view, work, view.project.work_type(rule.leader))
        behind = (-math.inf, -distance) if rising else (distance, math.inf)
        along = [(*_along(view.front(task), rising), task) for task in view.planned_of(work.id)]
        along.sort(key=lambda entry: entry[0])
        near_edges = [near for near, _, _ in along]
        all_gone = list(accumulate((task.finish for _, _, task in along), max))
        for leader in view.planned_of(rule.leader):
            far = _along(view.front(leader), rising)[1]
            passings = []
            for turn in reversed(range(bisect_left(near_edges, far - distance - HAIR))):
                if not is_before(leader.start, all_gone[turn]):
                    break
                task = along[turn][2]
                passings.append((closest(view.front(task), view.front(leader), *behind), task))
            if worst := _worst(passings):
                passing, task = worst
                reason = f"{task.id} is more than {number(distance)} behind until "
                yield _reaches_too_early(leader, passing, 0.0, reason + day(passing.gone))


def _followers_and_leaders(view: View) -> Iterator[tuple[ScheduledTask, ScheduledTask]]:
    """Each unstarted task of a type with `follow`, with each that it follows in its block."""
    for work in view.project.work_types:
        for task in view.planned_of(work.id) if work.follow else ():
            for name, leader in view.by_block[task.block].items():
                if name in view.follows[work.id]:
                    yield task, leader


def _keep_ups(view: View) -> Iterator[tuple[WorkType, KeepUp]]:
    return ((work, rule) for work in view.project.work_types for rule in work.keep_up)


def _goes_forward(view: View, *types: WorkType) -> bool:
    """The route that they share. A route of one block shows only in its direction."""
    place = view.project.block_index
    for route in (work.route for work in types if work.route and len(work.route) > 1):
        return place[route[0]] < place[route[1]]
    return not any("backward" in work.direction for work in types)


def _along(front: Front, rising: bool) -> tuple[float, float]:
    """The near and the far edge of its block, measured along the route."""
    return (front.low, front.high) if rising else (-front.high, -front.low)


def _worst(passings: list[tuple[Passing, ScheduledTask]]) -> tuple[Passing, ScheduledTask] | None:
    worst = min(passings, key=lambda found: found[0].lead, default=None)
    return worst if worst and is_before(worst[0].lead, 0.0) else None


def _reaches_too_early(task: ScheduledTask, passing: Passing, wait: float, reason: str) -> str:
    return (
        f"{task.id} reaches {_point(passing)} on {day(passing.arrives)}, "
        f"{span(wait - passing.lead)} too early: {reason}"
    )


def _point(passing: Passing) -> str:
    return f"chainage {number(passing.chainage)}"


RULES = (
    directions_are_allowed,
    followers_wait_at_each_point,
    followers_let_elapsed_waits_pass,
    followers_keep_their_distance,
    work_keeps_up_in_days,
    work_keeps_up_in_distance,
)
