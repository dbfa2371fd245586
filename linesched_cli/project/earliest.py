"""How early each task could be, if only the rules that need no choice held it back."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from graphlib import TopologicalSorter

from linesched_cli.project import limits
from linesched_cli.project.crews import crew_groups
from linesched_cli.project.model import Closure, Project, TaskId
from linesched_cli.project.order import Arc, Node, fixed_order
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
        self.group = {task: group for group in crew_groups(project) for task in group.tasks}
        self._closures: dict[str, list[Closure]] = defaultdict(list)
        for closure in sorted(project.closures, key=lambda closure: closure.start):
            for block in closure.blocks:
                self._closures[block].append(closure)
        into: dict[Node, list[Arc]] = {Node(*task): [] for task in project.tasks}
        for arc in fixed_order(project):
            into.setdefault(arc.after, []).append(arc)
        earlier = {node: [arc.before for arc in arcs] for node, arcs in into.items()}
        for node in TopologicalSorter(earlier).static_order():
            self._place(node, into.get(node, []))

    def shortest(self, task: TaskId) -> float:
        """Days of work left at top speed, or at the pinned one."""
        work, block = self.project.work_type(task.work_type), self.project.block_index[task.block]
        left = self.started[task].remaining if task in self.started else work.quantity[block]
        pinned = self.pins[task].speed if task in self.pins else None
        return left / (pinned or work.speed_max[block])

    def closures(self, task: TaskId) -> Iterator[Closure]:
        return (c for c in self._closures[task.block] if task.work_type in c.work_types)

    def is_finished(self, task: TaskId) -> bool:
        return task in self.started and self.started[task].finish is not None

    def when(self, day: float, end: bool = False) -> str:
        calendar, text = self.project.calendar, f"day {number(day, 5)}"
        if calendar is None or day > limits.CALENDAR_DAYS:
            return text
        return f"{calendar.finish_date(day) if end else calendar.start_date(day)} ({text})"

    def _place(self, node: Node, arcs: list[Arc]) -> None:
        task = TaskId(node.work_type, node.place)
        start, cause = 0.0, ""
        for arc in arcs:
            if (ready := self.end[arc.before] + arc.wait) > start:
                told = f"it waits for {arc.before} ({arc.rule})"
                start, cause = ready, told if arc.before.is_task else self.cause[arc.before]
        end = start
        if node.is_task and task in self.started:
            finish = self.started[task].finish
            end = self.today + self.shortest(task) if finish is None else finish
            cause = "it is under way"
        elif node.is_task:
            start, cause = self._after_dates(task, start, cause)
            pinned = self.pins[task].start if task in self.pins else None
            end = max(start, pinned or 0.0) + self.shortest(task)
        self.start[node], self.end[node], self.cause[node] = start, end, cause

    def _after_dates(self, task: TaskId, start: float, cause: str) -> tuple[float, str]:
        if self.today > start:
            start, cause = self.today, f"the status day is {self.when(self.today)}"
        if (available := self.project.block(task.block).available) > start:
            start, cause = available, f"{task.block} is available from {self.when(available)}"
        for closure in self.closures(task):
            if meets(closure, start, start + self.shortest(task)):
                start, cause = closure.end, f"it must wait for the end of {closure.name}"
        return start, cause


def meets(closure: Closure, start: float, end: float) -> bool:
    return end > closure.start + TOLERANCE and start < closure.end - TOLERANCE
