"""The rules between tasks: following, waits, links, zones, blocks and space buffers.

A task that has started binds those that have not, and is itself bound by none.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from graphlib import TopologicalSorter
from itertools import pairwise

from linesched_cli.schedule.pace import Work
from linesched_cli.schedule.result import ScheduledTask
from linesched_cli.schedule.verify.view import View, day, is_before, overlap, span, too_early


def work_types_follow(view: View) -> Iterator[str]:
    def wait(task: ScheduledTask) -> float:
        return view.work(task).wait_after[view.place(task)]

    for before, task in _last_to_release(view, lambda task: task.finish + wait(task)):
        yield from starts_after(before, task, wait(before), "it follows")


def elapsed_waits_pass(view: View) -> Iterator[str]:
    calendar = view.project.calendar
    if calendar is None or not any(any(w.wait_after_elapsed) for w in view.project.work_types):
        return

    def wait(task: ScheduledTask) -> float:
        return view.work(task).wait_after_elapsed[view.place(task)]

    def release(task: ScheduledTask) -> float:
        return calendar.elapsed_at_finish(task.finish) + wait(task) if wait(task) else 0.0

    for before, task in _last_to_release(view, release):
        yield from waits_elapsed(view, before, task, wait(before))


def links_hold(view: View) -> Iterator[str]:
    for link in view.project.links:
        before, after = view.find(link.before), view.find(link.after)
        if view.has_started(after):
            continue
        first, second = _moment(before, link.type[0]), _moment(after, link.type[1])
        verbs = _VERBS[link.type[0]], _VERBS[link.type[1]]
        what = f"{after.id} {verbs[1]} on {day(second)}"
        tie = f"after {before.id}, which {verbs[0]} on {day(first)}"
        if is_before(second, first + link.wait):
            wait = f", with a wait of {span(link.wait)}" if link.wait else ""
            short = span(first + link.wait - second)
            yield f"{what}, {short} too early: a link puts it {tie}{wait}"
        most = None if view.has_started(before) else link.max_wait
        if most is not None and is_before(first + most, second):
            over = span(second - first - most)
            yield f"{what}, {over} too late: a link puts it at most {span(most)} {tie}"
        if link.wait_elapsed and (calendar := view.project.calendar):
            elapsed = {"S": calendar.elapsed_at_start, "F": calendar.elapsed_at_finish}
            passed = elapsed[link.type[1]](second) - elapsed[link.type[0]](first)
            yield from _too_few_calendar_days(what, before, passed, link.wait_elapsed)


_VERBS = {"S": "starts", "F": "ends"}


def _moment(work: Work, letter: str) -> float:
    return work.start if letter == "S" else work.finish


def pinned_orders_hold(view: View) -> Iterator[str]:
    for order in view.project.pinned_orders:
        unstarted = [view.find(name) for name in order if name not in view.started]
        for before, after in pairwise(unstarted):
            yield from starts_after(before, after, 0.0, "it is pinned after")


def zones_keep_their_order(view: View) -> Iterator[str]:
    zones = {zone.id: zone for zone in view.project.zones}
    order = list(TopologicalSorter({z.id: z.after for z in zones.values()}).static_order())
    for work in view.project.work_types:
        # For each zone, the task that ends last in it or in a zone that it comes after.
        last: dict[str, ScheduledTask] = {}
        for name in order:
            inside = list(view.matching([work.id], zones[name].blocks))
            earlier = [last[other] for other in zones[name].after if other in last]
            if earlier:
                before = max(earlier, key=_finish)
                for task in inside:
                    if not view.has_started(task):
                        yield from starts_after(before, task, 0.0, f"zone {name} comes after")
            if inside or earlier:
                last[name] = max(inside + earlier, key=_finish)


def blocks_hold_one_task(view: View) -> Iterator[str]:
    may_share = {work.id: set(work.beside) for work in view.project.work_types}
    for work in view.project.work_types:
        for leader in view.follows[work.id] if work.follow else ():
            may_share[work.id].add(leader)
            may_share[leader].add(work.id)
    for block, tasks in view.by_block.items():
        present: list[ScheduledTask] = []
        for task in sorted(tasks.values(), key=lambda task: task.start):
            present = [other for other in present if is_before(task.start, other.finish)]
            rivals = [
                other for other in present if other.work_type not in may_share[task.work_type]
            ]
            if rivals and not view.has_started(task):
                occupant = max(rivals, key=_finish)
                if overlap(occupant, task):
                    breach = _overlapping(occupant, task)
                    yield f"{breach}, but block {block} holds one task at a time"
            present.append(task)


def space_buffers_stay_clear(view: View) -> Iterator[str]:
    for task in view.tasks.values():
        if steps := view.work(task).clear_blocks:
            for block in view.ground.around(task.block, steps):
                for other in view.by_block[block].values():
                    if breach := _intrusion(view, task, other):
                        yield f"{breach}, inside the space buffer of {task.id}"


def _intrusion(view: View, task: ScheduledTask, other: ScheduledTask) -> str | None:
    """What is wrong, if anything, with another task that lies in this task's space buffer."""
    started = view.has_started(task) + view.has_started(other)
    if started == 2:
        return None
    if not started:
        for first, second in ((task, other), (other, task)):
            if first.work_type in view.follows[second.work_type]:
                if not is_before(second.start, first.finish):
                    return None
                short = span(first.finish - second.start)
                return f"{second.id} starts {short} before {first.id} ends"
    return _overlapping(task, other) if overlap(task, other) else None


def _last_to_release(
    view: View, release: Callable[[ScheduledTask], float]
) -> Iterator[tuple[ScheduledTask, ScheduledTask]]:
    """Pair each unstarted task that waits for whole blocks with the one that releases it last."""
    for tasks in view.by_block.values():
        # A work type hands on the latest release so far, even where it has no task itself.
        handed_on: dict[str, tuple[float, ScheduledTask]] = {}
        for work in view.types_in_order:
            holding = [handed_on[name] for name in work.after if name in handed_on]
            if task := tasks.get(work.id):
                if holding and not work.follow and not view.has_started(task):
                    yield max(holding, key=_time)[1], task
                holding.append((release(task), task))
            if holding:
                handed_on[work.id] = max(holding, key=_time)


def starts_after(before: Work, task: Work, wait: float, relation: str) -> Iterator[str]:
    if is_before(task.start, before.finish + wait):
        reason = f"{relation} {before.id}, which ends on {day(before.finish)}"
        if wait:
            reason += f", with a wait of {span(wait)}"
        yield from too_early(task, before.finish + wait, reason)


def waits_elapsed(
    view: View,
    before: Work,
    after: Work,
    wait: float,
    since: float | None = None,
    until: float | None = None,
) -> Iterator[str]:
    """A breach, if too few calendar days lie between two moments: by default, end and start."""
    if wait and (calendar := view.project.calendar):
        what = "starts" if until is None else f"reaches the stretch of {before.id}"
        since = before.finish if since is None else since
        until = after.start if until is None else until
        passed = calendar.elapsed_at_start(until) - calendar.elapsed_at_finish(since)
        yield from _too_few_calendar_days(
            f"{after.id} {what} on {day(until)}", before, passed, wait
        )


def _too_few_calendar_days(what: str, before: Work, passed: float, wait: float) -> Iterator[str]:
    if is_before(passed, wait):
        yield (
            f"{what}, {span(wait - passed, 'calendar day')} too early: "
            f"it must wait {span(wait, 'calendar day')} after {before.id}"
        )


def _overlapping(one: ScheduledTask, other: ScheduledTask) -> str:
    start, finish = max(one.start, other.start), min(one.finish, other.finish)
    return f"{one.id} and {other.id} overlap for {span(finish - start)} from {day(start)}"


def _finish(task: ScheduledTask) -> float:
    return task.finish


def _time(release: tuple[float, ScheduledTask]) -> float:
    return release[0]


RULES = (
    work_types_follow,
    elapsed_waits_pass,
    links_hold,
    pinned_orders_hold,
    zones_keep_their_order,
    blocks_hold_one_task,
    space_buffers_stay_clear,
)
