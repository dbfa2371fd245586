"""What a small change to the project would save, read from the multipliers.

With the order kept the cost is convex in each of these values, so a figure is the slope at this
plan: a larger change saves no more than in proportion, and the opposite change costs no less.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from linesched_cli.schedule.day_values import (
    balance_of,
    idle_rates,
    is_credible,
    milestone_rates,
    negligible,
)
from linesched_cli.schedule.multipliers import with_least_multipliers
from linesched_cli.schedule.result import Result, ScheduledTask

Kind = Literal[
    "deadline",
    "milestone",
    "wait",
    "elapsed wait",
    "link",
    "move",
    "available",
    "closure starts",
    "closure ends",
    "pin earlier",
    "pin later",
    "top speed",
]

SPEED_STEP = 0.01
MOVE_STEP = 0.1
"""Top speeds and the days of moves are priced for these shares; all else for one day."""


@dataclass(frozen=True)
class Worth:
    """One change, and the money that it saves."""

    kind: Kind
    subject: str
    """A work type, block, milestone, closure or task; for a link, the task that waits."""
    saving: float
    tasks: tuple[str, ...] = ()
    """Where it tells; for a link, the task waited for."""
    priced: bool = True
    """False where the plan has no slack at all, and no usable multiplier was found."""


def worth_of_changes(result: Result) -> list[Worth]:
    """Every change that would save something, the best first."""
    result = with_least_multipliers(result)
    groups: dict[tuple[Kind, str, str], list[Worth]] = defaultdict(list)
    for worth in (*_dates(result), *_pins(result), *_waits(result), *_top_speeds(result)):
        groups[worth.kind, worth.subject, worth.tasks[0] if worth.kind == "link" else ""].append(
            worth
        )
    merged = [
        Worth(
            kind,
            subject,
            sum(worth.saving for worth in group),
            tuple(dict.fromkeys(task for worth in group for task in worth.tasks)),
        )
        for (kind, subject, _), group in groups.items()
    ]
    least = 10 * negligible(result)
    found = [replace(w, priced=is_credible(result, w.saving)) for w in merged if w.saving > least]
    return sorted(found, key=lambda worth: (not worth.priced, -worth.saving))


def _dates(result: Result) -> Iterator[Worth]:
    for name, rate in milestone_rates(result).items():
        yield Worth("milestone", name, rate)
    for hold in result.holds:
        tasks = (hold.task,) if hold.task else ()
        match hold.rule:
            case "deadline":
                yield Worth("deadline", "", hold.day_value)
            case "milestone" | "available":
                yield Worth(hold.rule, hold.name, hold.day_value, tasks)
            case "closure":
                kind: Kind = "closure ends" if hold.side == "not before" else "closure starts"
                yield Worth(kind, hold.name, hold.day_value, tasks)


def _pins(result: Result) -> Iterator[Worth]:
    """A pinned start holds from both sides, and only the difference has a meaning."""
    later: dict[str, float] = defaultdict(float)
    for hold in result.holds:
        if hold.rule == "pin" and hold.task:
            later[hold.task] += hold.day_value if hold.side == "not after" else -hold.day_value
    for task, value in later.items():
        yield Worth("pin later" if value > 0 else "pin earlier", task, abs(value))


def _waits(result: Result) -> Iterator[Worth]:
    project, least, idle = result.project, negligible(result), idle_rates(result)
    named = {str(task.id): task for task in result.tasks}
    for link in result.links:
        if link.wait <= 0:
            continue
        before = named[link.before]
        work = project.work_type(before.work_type)
        if link.rule == "crew":
            # A shorter move is a longer stand, unless the next task starts sooner for it.
            saving = (link.day_value - idle[before.crew]) * link.wait * MOVE_STEP
            yield Worth("move", work.crew_owner, saving, (link.after,))
        elif link.day_value > least and link.rule == "link":
            yield Worth("link", link.after, link.day_value, (link.before,))
        elif link.day_value > least:
            own = work.wait_after[project.block_index[before.block]]
            kind: Kind = "wait" if link.wait <= own + 1e-9 else "elapsed wait"
            yield Worth(kind, work.id, link.day_value, (link.before,))


def _top_speeds(result: Result) -> Iterator[Worth]:
    """At its top speed, a task's day is worth more than it costs: the rest is the limit's."""
    project, least, idle = result.project, negligible(result), idle_rates(result)
    today = project.progress.day if project.progress else 0.0
    uniform: dict[str, list[tuple[ScheduledTask, float]]] = defaultdict(list)
    at_top = set()
    for task in result.tasks:
        if task.state == "finished" or task.day_value is None:
            continue
        balance = balance_of(project, task, idle[task.crew])
        held = balance.value - balance.cost
        saving = held * (task.finish - max(task.start, today)) * SPEED_STEP
        if balance.limit in ("top speed", "fixed speed"):
            at_top.add(task.work_type)
        if project.work_type(task.work_type).uniform_speed:
            uniform[task.work_type].append((task, saving))
        elif balance.limit in ("top speed", "fixed speed") and held > least:
            yield Worth("top speed", task.work_type, saving, (str(task.id),))
    pinned = {pin.task.work_type for pin in project.pins if pin.speed}
    for type_id, group in uniform.items():
        if type_id in at_top - pinned:
            tasks = tuple(str(task.id) for task, _ in group)
            yield Worth("top speed", type_id, sum(saving for _, saving in group), tasks)
