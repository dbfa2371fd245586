"""A schedule as a network that a critical-path tool recalculates to the same dates.

Such a tool starts each activity as early as its links allow. So every link gets a lag in whole
minutes that fits between the two activities, and an activity that no link drives gets a
start-no-earlier-than date. Times here are working minutes from day 0.
"""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime

from linesched_cli.exchange.clock import MINUTES_PER_DAY, Clock
from linesched_cli.exchange.tables import description, has_date, quantity
from linesched_cli.project.calendar import Calendar
from linesched_cli.schedule.result import Result, ScheduledTask, TaskLink
from linesched_cli.wording import listing

_TIGHT = 1e-4
"""A link with less room than this, in days, drives its second task."""
_HOLIDAY_YEARS = 2
"""Holidays are written this far past the end, as the plan may slip in the other tool."""

NUMBER_FIELDS = ("Start chainage", "End chainage", "Quantity", "Speed", "Task cost")
TEXT_FIELDS = ("Work type", "Block", "Task", "Unit", "Held by")


@dataclass(eq=False)
class Activity:
    """A task, or a milestone, which has no length and no crew."""

    id: str
    name: str
    start: int
    finish: int
    done: int = 0
    """Minutes worked before the status day."""
    started: bool = False
    finished: bool = False
    crew: str | None = None
    total_float: int | None = None
    held: bool = False
    """Needs a start-no-earlier-than date, as its links would let it start sooner."""
    due: int | None = None
    fields: dict[str, float | str] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    """From the activities that it follows."""

    @property
    def is_milestone(self) -> bool:
        return self.crew is None

    @property
    def duration(self) -> int:
        return self.finish - self.start

    @property
    def remaining(self) -> int:
        return self.duration - self.done

    @property
    def percent_done(self) -> int:
        """Only a finished activity has 100, and only one that has not started has 0."""
        if self.finished or not self.started:
            return 100 * self.finished
        return min(max(round(100 * self.done / self.duration), 1), 99)


@dataclass(frozen=True)
class Link:
    """Finish to start."""

    before: Activity
    lag: int
    reason: str


@dataclass(frozen=True)
class Group:
    """A work type's tasks, or the milestones."""

    id: str
    name: str
    activities: list[Activity]


@dataclass(frozen=True)
class Network:
    name: str
    currency: str
    """An ISO code, which both formats demand though they get no prices."""
    clock: Clock
    groups: list[Group]
    status: int | None
    notes: list[str]

    @property
    def activities(self) -> list[Activity]:
        return [activity for group in self.groups for activity in group.activities]

    @property
    def crews(self) -> list[str]:
        return list(dict.fromkeys(a.crew for a in self.activities if a.crew is not None))

    @property
    def end(self) -> datetime:
        return self.clock.finish(max(activity.finish for activity in self.activities))

    @property
    def holidays(self) -> list[list[date]]:
        return self.clock.holidays(date(min(self.end.year + _HOLIDAY_YEARS, 9999), 12, 31))

    def dates(self, activity: Activity, later: int = 0) -> tuple[datetime, datetime]:
        """Its start and finish, `later` minutes on. A milestone sits where its last task ends."""
        finish = self.clock.finish(activity.finish + later)
        return finish if activity.is_milestone else self.clock.start(activity.start + later), finish


def build_network(result: Result, calendar: Calendar) -> Network:
    """The result's tasks by work type and block, then its milestones and the end of the job."""
    project, clock = result.project, Clock(calendar)
    status = clock.minute(project.progress.day) if project.progress else None
    tasks = {str(task.id): _activity(result, task, clock) for task in result.tasks}
    broken = _link_tasks(result, tasks, status or 0)
    for hold in result.holds:
        if hold.side == "not before" and hold.task in tasks and tasks[hold.task].held:
            tasks[hold.task].fields["Held by"] = f"{hold.rule} {hold.name}".strip()

    members: dict[str, list[Activity]] = {}
    for task_id in project.tasks:
        members.setdefault(task_id.work_type, []).append(tasks[str(task_id)])
    groups = [Group(key, project.work_type(key).name, group) for key, group in members.items()]
    milestones = list(_milestones(result, tasks, clock))
    note = f"links that the result's own dates break were left out: {listing(broken, 3)}"
    return Network(
        name=project.name or "Project",
        currency=project.currency if re.fullmatch("[A-Z]{3}", project.currency) else "USD",
        clock=clock,
        groups=[*groups, Group(_unused("milestones", members), "Milestones", milestones)],
        status=status,
        notes=[note] if broken else [],
    )


def _activity(result: Result, task: ScheduledTask, clock: Clock) -> Activity:
    project = result.project
    work, block = project.work_type(task.work_type), project.block(task.block)
    numbers = (block.start, block.end, quantity(project, task), task.speed, task.cost)
    texts = (work.id, block.id, str(task.id), work.unit, None)
    fields = zip(NUMBER_FIELDS + TEXT_FIELDS, numbers + texts, strict=True)
    # The verifier does not check float, so an edited result may have any.
    slack = None if task.float is None else min(max(task.float, 0.0), result.duration or 0.0)
    return Activity(
        id=str(task.id),
        name=description(project, task),
        start=clock.minute(task.start),
        finish=clock.minute(task.finish),
        started=task.state != "planned",
        finished=task.state == "finished",
        crew=task.crew,
        total_float=None if slack is None else round(slack * MINUTES_PER_DAY),
        fields={label: value for label, value in fields if value is not None and value != ""},
    )


def _link_tasks(result: Result, tasks: Mapping[str, Activity], status: int) -> list[str]:
    """Link the tasks in order of start. Returns the links that an edited result has broken."""
    in_turn = {str(t.id): t for t in sorted(result.tasks, key=lambda t: (t.start, t.finish))}
    # The tools allow one link between two activities, where several rules may give one each.
    into: dict[str, dict[str, list[TaskLink]]] = {}
    for link in result.links:
        into.setdefault(link.after, {}).setdefault(link.before, []).append(link)
    broken, placed = [], set()
    for name, task in in_turn.items():
        activity = tasks[name]
        kept = []
        for before, links in into.get(name, {}).items():
            wait = max(0.0, *(link.wait for link in links))
            room = task.start - in_turn[before].finish - wait if before in placed else -1
            if room > -_TIGHT:
                reason = ", ".join(dict.fromkeys(f"{link.rule} ({link.kind})" for link in links))
                kept.append((tasks[before], wait if room >= _TIGHT else None, reason))
            elif not activity.started:
                broken.append(f"{before} to {name}")
        _settle(activity, [before for before, _, _ in kept], status)
        activity.links = [Link(b, _lag(b, activity, wait), reason) for b, wait, reason in kept]
        allowed = max((link.before.finish + link.lag for link in activity.links), default=0)
        activity.held = not activity.started and activity.start > allowed
        placed.add(name)
    return broken


def _settle(activity: Activity, predecessors: list[Activity], status: int) -> None:
    """Give work shorter than a minute a whole one, or the tools would take it for a milestone."""
    activity.start = max([activity.start, *(before.finish for before in predecessors)])
    activity.finish = max(activity.finish, activity.start + 1)
    if activity.finished:
        activity.done = activity.duration
    elif activity.started:
        activity.done = max(status - activity.start, 0)
        activity.finish = max(activity.finish, status + 1)


def _lag(before: Activity, after: Activity, wait: float | None) -> int:
    """A wait in days, as minutes. A driving link has None: it takes up the rounding."""
    gap = after.start - before.finish
    return gap if wait is None else min(round(wait * MINUTES_PER_DAY), gap)


def _milestones(result: Result, tasks: Mapping[str, Activity], clock: Clock) -> Iterator[Activity]:
    project = result.project
    taken = {*tasks, *(milestone.id for milestone in project.milestones)}
    for milestone in project.milestones:
        blocks, types = set(milestone.blocks), set(milestone.work_types)
        ends = [tasks[str(t)] for t in project.tasks if t.block in blocks and t.work_type in types]
        key = _unused(milestone.id, taken) if milestone.id in tasks else milestone.id
        yield _milestone(key, milestone.id, ends, milestone.due, clock)
    key = _unused("completion", taken)
    yield _milestone(key, "Completion", list(tasks.values()), project.deadline, clock)


def _milestone(
    key: str, name: str, tasks: list[Activity], due: float | None, clock: Clock
) -> Activity:
    """It follows the last tasks of each chain, which hold the rest through their own links."""
    followed = {link.before for task in tasks for link in task.links}
    reached = max(task.finish for task in tasks)
    finished = all(task.finished for task in tasks)
    return Activity(
        id=key,
        name=name,
        start=reached,
        finish=reached,
        started=finished,
        finished=finished,
        due=clock.minute(due) if due is not None and has_date(due) else None,
        links=[Link(task, 0, "milestone (technical)") for task in tasks if task not in followed],
    )


def _unused(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "'"
    return name
