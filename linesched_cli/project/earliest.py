"""How early each task could be, if only the rules that need no choice held it back."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from graphlib import TopologicalSorter

from linesched_cli.project import limits
from linesched_cli.project.crews import crew_groups
from linesched_cli.project.model import Closure, Milestone, Pin, Project, TaskId, WorkId
from linesched_cli.project.order import Arc, Node, fixed_order
from linesched_cli.project.seasons import Season
from linesched_cli.wording import number

TOLERANCE = 1e-5


class Earliest:
    """The earliest that each unfinished task can start and end, and what holds it back."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.today = project.progress.day if project.progress else 0.0
        self.started = {a.task: a for a in (project.progress.tasks if project.progress else ())}
        self.pins = {pin.task: pin for pin in project.pins if pin.task not in self.started}
        self.start: dict[Node, float] = {}
        self.end: dict[Node, float] = {}
        self.cause: dict[Node, str] = {}
        self.trailing: set[Node] = set()
        """Tasks whose earliest end is set by the end of one that they trail."""
        self.group = {task: group for group in crew_groups(project) for task in group.tasks}
        self._closures: dict[str, list[Closure]] = defaultdict(list)
        self._in_order = sorted(project.closures, key=lambda closure: closure.start)
        for closure in self._in_order:
            for block in closure.blocks:
                self._closures[block].append(closure)
        into: dict[Node, list[Arc]] = {Node.of(work): [] for work in all_work(project)}
        for arc in fixed_order(project):
            into.setdefault(arc.after, []).append(arc)
        earlier = {node: [arc.before for arc in arcs] for node, arcs in into.items()}
        for node in TopologicalSorter(earlier).static_order():
            self._place(node, into.get(node, []))

    def shortest(self, work: WorkId) -> float:
        """Days left at top speed or at the pinned one, if every season of a high pace helped."""
        pin, actual = self.pins.get(work, Pin(work)), self.started.get(work)
        if isinstance(work, TaskId):
            kind, at = self.project.work_type(work.work_type), self.project.block_index[work.block]
            top = kind.gang(pin.option).speed_max if pin.option else kind.speed_max
            days = (actual.remaining if actual else kind.quantity[at]) / (pin.speed or top[at])
        else:
            ways = self.project.activity(work).options
            least = min(way.days_min for way in ways if pin.option in (None, way.id))
            days = actual.remaining if actual else pin.days or least
        paces = (s.pace for s in self.project.seasons if s.pace > 1 and matches(s, work))
        return days / math.prod(paces)

    def closures(self, work: WorkId) -> Iterator[Closure]:
        if isinstance(work, TaskId):
            return (c for c in self._closures[work.block] if work.work_type in c.work_types)
        return (c for c in self._in_order if work in c.activities)

    def is_finished(self, work: WorkId) -> bool:
        return work in self.started and self.started[work].finish is not None

    def when(self, day: float, end: bool = False) -> str:
        calendar, text = self.project.calendar, f"day {number(day, 5)}"
        if calendar is None or day > limits.CALENDAR_DAYS:
            return text
        return f"{calendar.finish_date(day) if end else calendar.start_date(day)} ({text})"

    def _place(self, node: Node, arcs: list[Arc]) -> None:
        work = node.work
        if node.is_work and (actual := self.started.get(work)):
            end = self.today + self.shortest(work) if actual.finish is None else actual.finish
            self.start[node], self.end[node] = actual.start, end
            self.cause[node] = "it is under way"
            return
        start, cause, trailed = 0.0, "", 0.0
        for arc in arcs:
            ready = (self.end if arc.since == "end" else self.start)[arc.before] + arc.wait
            told = f"it waits for {arc.before} ({arc.rule})"
            told = told if arc.before.is_work else self.cause[arc.before]
            if ready > start:
                start, cause = ready, told
            if arc.since == "trail" and self.end[arc.before] + arc.wait > trailed:
                trailed = self.end[arc.before] + arc.wait
                cause = cause if node.is_work and cause else told
        end = start
        if node.is_work:
            start, cause = self._after_dates(work, start, cause)
            pinned = self.pins[work].start if work in self.pins else None
            end = max(start, pinned or 0.0) + self.shortest(work)
            if trailed > end:
                self.trailing.add(node)
        self.start[node], self.end[node], self.cause[node] = start, max(end, trailed), cause

    def _after_dates(self, work: WorkId, start: float, cause: str) -> tuple[float, str]:
        if self.today > start:
            start, cause = self.today, f"the status day is {self.when(self.today)}"
        project = self.project
        place = project.block(work.block) if isinstance(work, TaskId) else project.activity(work)
        if place.available > start:
            start = place.available
            cause = f"{place.id} is available from {self.when(start)}"
        for closure in self.closures(work):
            if meets(closure, start, start + self.shortest(work)):
                start, cause = closure.end, f"it must wait for the end of {closure.name}"
        return start, cause


def all_work(project: Project) -> tuple[WorkId, ...]:
    return (*project.tasks, *project.activity_index)


def matches(rule: Season | Milestone, work: WorkId) -> bool:
    if isinstance(work, TaskId):
        return work.work_type in rule.work_types and work.block in rule.blocks
    return work in rule.activities


def meets(closure: Closure, start: float, end: float) -> bool:
    return end > closure.start + TOLERANCE and start < closure.end - TOLERANCE
