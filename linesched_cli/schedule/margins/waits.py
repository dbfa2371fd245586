"""The ties between two pieces of work: the result's links, with each wait traced to its key."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise

from linesched_cli.project.calendar import Calendar
from linesched_cli.project.model import Link
from linesched_cli.schedule.margins.runs import CLOSE, Moment, Runs
from linesched_cli.schedule.margins.tie import TIGHT, Change, Tie
from linesched_cli.schedule.result import Hold, Result, ScheduledTask, TaskLink

_WEEKS = 21
"""Working days within which a break between dates is looked for."""


def link_ties(result: Result, runs: Runs) -> Iterator[Tie]:
    """All but those from one task of a crew to its next."""
    steps = {step for crew in result.crews for step in pairwise(crew.tasks)}
    for link in result.links:
        if link.rule == "crew" and (link.before, link.after) in steps:
            continue
        if link.rule in ("follows", "follow days", "activity"):
            yield from _following(runs, link)
        elif link.rule == "keep up" and link.wait < 0:
            behind, ahead = (_owner(runs, name) for name in (link.before, link.after))
            yield from _tie(runs, link, link.wait, Change("keep up", behind, ahead), 1.0)
        elif link.rule not in ("link", "max wait"):
            yield from _tie(runs, link, link.wait)
        elif _is_in_one_block(runs, link) and link.rule == "link":
            # A file may give only the longest of the waits between two tasks.
            yield from _following(runs, link.model_copy(update={"rule": "follows", "wait": 0.0}))
    for written in result.project.links:
        yield from _written(runs, written)


def slack_of(runs: Runs, after: Moment, ready: float) -> float:
    """The days by which a moment could be sooner, if nothing but `ready` held it."""
    slack = after.time - ready
    if slack > 0 and runs.project.calendars:
        slack -= runs.days_off(after.work, ready, after.time)
    if runs.project.whole_days:
        slack = math.floor(slack + CLOSE)
    return slack if slack > TIGHT else 0.0


def _owner(runs: Runs, name: str) -> str:
    work = runs.works[name]
    return work.work_type if isinstance(work, ScheduledTask) else name


def _is_in_one_block(runs: Runs, link: TaskLink) -> bool:
    """Whether it leads to the start of a task that waits for the whole block."""
    one, other = runs.works[link.before], runs.works[link.after]
    return (
        isinstance(one, ScheduledTask)
        and isinstance(other, ScheduledTask)
        and one.block == other.block
        and one.work_type in runs.project.work_type(other.work_type).after
        and runs.project.work_type(other.work_type).follow is None
        and (link.from_share, link.to_share) == (1, 0)
    )


def _ends(runs: Runs, link: TaskLink) -> tuple[Moment, Moment]:
    before = runs.moment(link.before, link.from_share, leaving=True)
    return before, runs.moment(link.after, link.to_share, leaving=False)


def _tie(
    runs: Runs, link: TaskLink, wait: float, change: Change | None = None, by: float = 0.0
) -> Iterator[Tie]:
    before, after = _ends(runs, link)
    if after.pace:
        eased = ((change, by),) if change and by > 0 else ()
        yield Tie(before, after, slack_of(runs, after, before.time + wait), link, eased)


def _following(runs: Runs, link: TaskLink) -> Iterator[Tie]:
    """The longest of several waits holds, and a day off one of them may uncover another."""
    project, first, owner = runs.project, runs.works[link.before], _owner(runs, link.before)
    if isinstance(first, ScheduledTask):
        kind, at = project.work_type(owner), project.block_index[first.block]
        wait, elapsed = kind.wait_after[at], kind.wait_after_elapsed[at]
    else:
        activity = project.activity(owner)
        wait, elapsed = activity.wait_after, activity.wait_after_elapsed
    yield from _tie(runs, link, wait, Change("wait", owner), min(wait, 1.0))
    follower = _owner(runs, link.after)
    follow = project.work_type(follower).follow if link.rule != "activity" else None
    if follow and follow.days:
        change = Change("follow days", follower)
        yield from _tie(runs, link, follow.days, change, min(follow.days, 1.0))
    if elapsed:
        yield from _elapsed(runs, link, elapsed, Change("elapsed wait", owner))


def _written(runs: Runs, written: Link) -> Iterator[Tie]:
    first, second = str(written.before), str(written.after)
    if first not in runs.works or second not in runs.works:
        return
    shares = {
        "from_share": float(written.type[0] == "F"),
        "to_share": float(written.type[1] == "F"),
    }
    link = TaskLink(
        before=first, after=second, wait=written.wait, rule="link", kind="technical", driving=True
    ).model_copy(update=shares)
    # A wait that is 0 stays 0: to overlap the two is another way of building.
    by = min(written.wait, 1.0) if written.wait >= 0 else 1.0
    yield from _tie(runs, link, written.wait, Change("link", second, first), by)
    if written.wait_elapsed:
        yield from _elapsed(runs, link, written.wait_elapsed, None)
    planned = all(runs.works[name].state == "planned" for name in (first, second))
    if written.max_wait is not None and planned:
        turned = {"from_share": link.to_share, "to_share": link.from_share}
        turned_round = {"before": second, "after": first, "wait": -written.max_wait} | turned
        back = link.model_copy(update=turned_round | {"rule": "max wait"})
        yield from _tie(runs, back, back.wait, Change("max wait", second, first), 1.0)


def _elapsed(runs: Runs, link: TaskLink, days: float, change: Change | None) -> Iterator[Tie]:
    """A wait in calendar days is one in working days, while neither end crosses a weekend."""
    calendar, (before, after) = runs.project.calendar, _ends(runs, link)
    if calendar is None or not after.pace:
        return
    slack = calendar.elapsed_at_start(after.time) - calendar.elapsed_at_finish(before.time) - days
    first, slack = _reach(calendar, math.floor(after.time + CLOSE), -1, slack)
    last, slack = _reach(calendar, math.ceil(before.time - CLOSE) - 1, 1, slack)
    eased = ((change, min(days, 1.0)),) if change else ()
    yield Tie(before, after, slack if slack > TIGHT else 0.0, link, eased)
    hold = Hold(rule="elapsed wait", task=link.after, side="not before", day=first, day_value=0)
    yield Tie(None, after, slack_of(runs, after, first), hold)
    if before.pace:
        hold = hold.model_copy(update={"task": link.before, "side": "not after", "day": last + 1})
        yield Tie(before, None, max(last + 1 - before.time, 0.0), hold)


def _reach(calendar: Calendar, day: int, step: int, slack: float) -> tuple[int, float]:
    """The furthest working day in one direction, and the slack left. It passes one break between
    dates, if that leaves a day of slack."""
    passed = False
    for _ in range(_WEEKS):
        if day + step < 0:
            break
        lost = abs((calendar.date_of(day + step) - calendar.date_of(day)).days) - 1
        if lost > 0:
            if passed or slack - lost < 1:
                break
            passed, slack = True, slack - lost
        day += step
    return day, slack
