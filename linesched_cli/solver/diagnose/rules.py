"""The rules of a project that a planner could change, each in words and with a way to change it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from linesched_cli.project.crews import crew_groups
from linesched_cli.project.model import Closure, Link, Milestone, Move, Pin, Project, WorkType
from linesched_cli.solver.diagnose import edits
from linesched_cli.solver.diagnose.words import begins, count, ends, span
from linesched_cli.wording import days, listing, number

Change = Callable[[Project], Project]

_UNLIMITED = 1000
"""A top speed this many times as high stands for none."""


@dataclass(frozen=True)
class Dial:
    """A rule that can give way step by step."""

    steps: int
    turn: Callable[[Project, int], Project]
    say: Callable[[int], str]


@dataclass(frozen=True, eq=False)
class Rule:
    text: str
    drop: Change
    without: str | None = None
    """Dropping it, as a remedy; None where that is not in a planner's power."""
    dials: tuple[Dial, ...] = ()
    family: tuple[str, str] | None = None
    """A sentence with `{}` for a list, and this rule's entry, so that like rules share a line."""
    date: Milestone | float | None = None
    """The hard milestone or the deadline, whose remedy is the first day that can be met."""


def rules_of(project: Project) -> list[Rule]:
    """Special rules first, then what the crews can do, and last the dates to meet."""
    works = [work for work in project.work_types if any(work.quantity)]
    return [
        *(rule for work in works for rule in _habits(project, work)),
        *(rule for work in works for rule in _buffers(work)),
        *_orders(project),
        *map(_link, project.links),
        *_access_dates(project),
        *(_closure(project, closure) for closure in project.closures),
        *(rule for pin in project.pins for rule in _pins(project, pin)),
        *_crews(project),
        *map(_top_speed, works),
        *_dates(project),
    ]


def _setting(work: WorkType, **values: Any) -> Change:
    return partial(edits.with_work, work_id=work.id, **values)


def _habits(project: Project, work: WorkType) -> Iterator[Rule]:
    name = work.name
    if work.route:
        text = f"{name} takes its blocks in the order {listing(work.route)}"
        yield Rule(text, _setting(work, route=None), f"free the route of {name}")
    if work.uniform_speed:
        drop = _setting(work, uniform_speed=False)
        yield Rule(f"{name} keeps one speed", drop, f"let the speed of {name} vary")
    if work.continuous:
        slower = tuple(speed / 100 for speed in work.speed_min)
        family = ("the lowest speed of {}", name)
        yield Rule(f"the lowest speed of {name}", _setting(work, speed_min=slower), family=family)
    if work.id != next(
        w.id for w in project.work_types if w.crew_owner == work.crew_owner and any(w.quantity)
    ):
        return
    owner = project.work_type(work.crew_owner)
    if work.continuous:
        drop = partial(edits.with_crews, owner=owner.id, continuous=False)
        yield Rule(f"{owner.name} works without a pause", drop, f"let {owner.name} pause")
    if work.move.days or work.move.days_per_length:
        drop = partial(edits.with_crews, owner=owner.id, move=Move())
        yield Rule(f"the days that {owner.name} needs to move", drop)


def _buffers(work: WorkType) -> Iterator[Rule]:
    name = work.name
    if steps := work.clear_blocks:
        dial = Dial(
            steps - 1,
            lambda project, less: _setting(work, clear_blocks=steps - less)(project),
            lambda less: f"cut the space buffer of {name} to {count(steps - less, 'block')}",
        )
        text = f"{name} keeps {count(steps, 'block')} clear on each side"
        drop = _setting(work, clear_blocks=0)
        yield Rule(text, drop, f"drop the space buffer of {name}", (dial,))
    for key, unit in ("wait_after", "day"), ("wait_after_elapsed", "calendar day"):
        if any(getattr(work, key)):
            yield _wait(work, key, unit)


def _wait(work: WorkType, key: str, unit: str) -> Rule:
    waits = getattr(work, key)
    longest = math.ceil(max(waits))

    def cut(project: Project, less: int) -> Project:
        return _setting(work, **{key: tuple(min(wait, longest - less) for wait in waits)})(project)

    dial = Dial(
        longest - 1,
        cut,
        lambda less: f"cut the wait after {work.name} to {count(longest - less, unit)}",
    )
    about = "" if len(set(waits)) == 1 else "up to "
    text = f"the wait of {about}{count(max(waits), unit)} after {work.name}"
    return Rule(text, partial(cut, less=longest), f"drop the wait after {work.name}", (dial,))


def _orders(project: Project) -> Iterator[Rule]:
    if project.same_order:
        text = "every work type takes the blocks in the same order"
        yield Rule(
            text, partial(replace, same_order=False), "let each work type have its own order"
        )
    for zone in project.zones:
        if zone.after:
            text = f"zone {zone.id} comes after {listing(zone.after)}"
            drop = partial(edits.with_zone, zone_id=zone.id, after=())
            yield Rule(text, drop, f"let zone {zone.id} start before {listing(zone.after)} is done")
    for order in project.pinned_orders:
        text = f"the pinned order {listing([str(task) for task in order])}"
        yield Rule(text, partial(edits.swap, key="pinned_orders", old=order), f"drop {text}")


def _link(link: Link) -> Rule:
    text, longest = (
        f"the link from {link.before} to {link.after}",
        max(link.wait, link.wait_elapsed),
    )
    whole = math.ceil(longest)

    def cut(project: Project, less: int) -> Project:
        wait, elapsed = (min(wait, whole - less) for wait in (link.wait, link.wait_elapsed))
        return edits.swap(project, "links", link, replace(link, wait=wait, wait_elapsed=elapsed))

    dial = Dial(whole, cut, lambda less: f"cut the wait on {text} to {days(whole - less)}")
    waiting = f", with its wait of {days(longest)}" if longest else ""
    return Rule(text + waiting, partial(edits.swap, key="links", old=link), f"drop {text}", (dial,))


def _access_dates(project: Project) -> Iterator[Rule]:
    for day in sorted({block.available for block in project.blocks if block.available > 0}):
        yield _access_date(project, day)


def _access_date(project: Project, day: float) -> Rule:
    ids = [block.id for block in project.blocks if block.available == day]
    whole = math.ceil(day)

    def advance(changed: Project, sooner: int) -> Project:
        return edits.with_blocks(changed, ids, available=float(whole - sooner))

    dial = Dial(whole, advance, lambda n: f"open {listing(ids)} by {begins(project, whole - n)}")
    text = f"no work in {listing(ids)} before {begins(project, day)}"
    return Rule(text, partial(advance, sooner=whole), dials=(dial,))


def _closure(project: Project, closure: Closure) -> Rule:
    first, last = math.floor(closure.start), math.ceil(closure.end)
    name = closure.name if closure.name.startswith("closure") else f"closure {closure.name}"

    def moved(changed: Project, **edges: Any) -> Project:
        return edits.swap(changed, "closures", closure, replace(closure, **edges))

    dials = (
        Dial(
            last - first - 1,
            lambda changed, sooner: moved(changed, end=last - sooner),
            lambda sooner: f"end {name} by {ends(project, last - sooner)}",
        ),
        Dial(
            last - first - 1,
            lambda changed, later: moved(changed, start=first + later),
            lambda later: f"put off the start of {name} to {begins(project, first + later)}",
        ),
    )
    text = f"{name}, {span(project, closure.start, closure.end)}"
    return Rule(text, partial(edits.swap, key="closures", old=closure), f"lift {name}", dials)


def _pins(project: Project, pin: Pin) -> Iterator[Rule]:
    pinned = {
        "start": None if pin.start is None else begins(project, pin.start),
        "speed": None if pin.speed is None else number(pin.speed),
        "crew": pin.crew,
    }
    for key, value in pinned.items():
        if value is not None:
            drop = partial(edits.unpin, task=pin.task, key=key)
            text = f"the {key} of {pin.task} is pinned to {value}"
            yield Rule(text, drop, f"drop the pin on the {key} of {pin.task}")


def _crews(project: Project) -> Iterator[Rule]:
    for group in crew_groups(project):
        if group.count < len(group.tasks):
            owner, zone = edits.crew_source(project, group.tasks[0])
            yield _crew_count(project, owner, zone, group.count, len(group.tasks))


def _crew_count(project: Project, owner: str, zone: str | None, crews: int, tasks: int) -> Rule:
    name = project.work_type(owner).name + (f" in zone {zone}" if zone else "")

    def hire(changed: Project, more: int) -> Project:
        return edits.with_crew_count(changed, owner, zone, crews + more)

    dial = Dial(
        min(tasks - crews, 3),
        hire,
        lambda more: f"add {count(more, 'crew')} to {name}, making {crews + more}",
    )
    family = (f"only {count(crews, 'crew')} for {{}}", name)
    return Rule(family[0].format(name), partial(hire, more=tasks - crews), None, (dial,), family)


def _top_speed(work: WorkType) -> Rule:
    def faster(project: Project, percent: int) -> Project:
        top = tuple(speed * (1 + percent / 100) for speed in work.speed_max)
        return _setting(work, speed_max=top)(project)

    def say(percent: int) -> str:
        tops = {top for top, size in zip(work.speed_max, work.quantity, strict=True) if size > 0}
        text = f"raise the top speed of {work.name} by {percent}%"
        if len(tops) > 1:
            return text
        speed = number(tops.pop() * (1 + percent / 100), 6)
        return f"{text}, to {' '.join(filter(None, [speed, work.unit]))} a day"

    family = ("the top speed of {}", work.name)
    drop = partial(faster, percent=100 * _UNLIMITED)
    return Rule(family[0].format(work.name), drop, None, (Dial(200, faster, say),), family)


def _dates(project: Project) -> Iterator[Rule]:
    for milestone in project.milestones:
        if milestone.penalty_per_day is None:
            text = f"milestone {milestone.id}, due by {ends(project, milestone.due)}"
            drop = partial(edits.swap, key="milestones", old=milestone)
            yield Rule(text, drop, f"drop milestone {milestone.id}", date=milestone)
    if project.deadline is not None:
        text = f"the deadline of {ends(project, project.deadline)}"
        yield Rule(
            text, partial(replace, deadline=None), "drop the deadline", date=project.deadline
        )
