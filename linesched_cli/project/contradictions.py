"""Rules that contradict each other on their face, found without solving.

Each finding is a proof: it assumes top speeds, and ignores whatever else could delay the work.
A project without findings may still have no schedule.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from graphlib import TopologicalSorter
from itertools import pairwise

from linesched_cli.errors import Fault
from linesched_cli.project.crews import crew_groups
from linesched_cli.project.load import Reading
from linesched_cli.project.model import Closure, Project, TaskId
from linesched_cli.project.order import Arc, Node, fixed_order, pin_position
from linesched_cli.project.tree import KeyPath, locate
from linesched_cli.wording import days, number

_TOLERANCE = 1e-5

Finding = tuple[KeyPath, str]


def contradictions(reading: Reading) -> list[Fault]:
    """Each at the place of the rule that cannot be kept."""
    project = reading.project
    earliest = _Earliest(project)
    findings = [
        *_hard_dates(project, earliest),
        *_pinned_starts(project, earliest),
        *_pinned_overlaps(project, earliest),
        *_pinned_speeds(project, earliest),
        *_under_way_into_closures(project, earliest),
    ]
    faults = []
    for path, message in findings:
        place, key = locate(reading.data, path)
        faults.append(Fault(message, place.file, place.line, key))
    return faults


class _Earliest:
    """The earliest that each unfinished task can start and end, and what holds it back."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.today = project.progress.day if project.progress else 0.0
        self.started = {a.task: a for a in (project.progress.tasks if project.progress else ())}
        self.pins = {pin.task: pin for pin in project.pins if pin.task not in self.started}
        self.start: dict[Node, float] = {}
        self.end: dict[Node, float] = {}
        self.cause: dict[Node, str] = {}
        self._closures = [
            (closure, set(closure.blocks), set(closure.work_types))
            for closure in sorted(project.closures, key=lambda closure: closure.start)
        ]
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
        for closure, blocks, work_types in self._closures:
            if task.block in blocks and task.work_type in work_types:
                yield closure

    def is_finished(self, task: TaskId) -> bool:
        return task in self.started and self.started[task].finish is not None

    def when(self, day: float, end: bool = False) -> str:
        calendar, text = self.project.calendar, f"day {number(day, 5)}"
        if calendar is None or day > 100_000:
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
            if _meets(closure, start, start + self.shortest(task)):
                start, cause = closure.end, f"it must wait for the end of {closure.name}"
        return start, cause


def _meets(closure: Closure, start: float, end: float) -> bool:
    return end > closure.start + _TOLERANCE and start < closure.end - _TOLERANCE


def _hard_dates(project: Project, earliest: _Earliest) -> Iterator[Finding]:
    if project.deadline is not None:
        yield from _due(earliest, ("deadline",), project.deadline, project.tasks)
    for index, milestone in enumerate(project.milestones):
        if milestone.penalty_per_day is None:
            blocks, types = set(milestone.blocks), set(milestone.work_types)
            tasks = [t for t in project.tasks if t.block in blocks and t.work_type in types]
            yield from _due(earliest, ("milestones", index, "due"), milestone.due, tasks)


def _due(
    earliest: _Earliest, path: KeyPath, due: float, tasks: Sequence[TaskId]
) -> Iterator[Finding]:
    nodes = {task: Node(*task) for task in tasks if not earliest.is_finished(task)}
    late = [task for task, node in nodes.items() if earliest.end[node] > due + _TOLERANCE]
    unmet = f"{earliest.when(due, end=True)} cannot be met"
    if late:
        # The first to be late is the nearest to the cause.
        task = min(late, key=lambda task: earliest.end[nodes[task]])
        pin = earliest.pins.get(task)
        is_pinned = pin is not None and (pin.start or 0.0) > earliest.start[nodes[task]]
        cause = "its start is pinned" if is_pinned else earliest.cause[nodes[task]]
        takes = f"it takes at least {days(earliest.shortest(task))}"
        end = earliest.when(earliest.end[nodes[task]], end=True)
        why = " and ".join(filter(None, [cause, takes]))
        yield path, f"{unmet}: {task} cannot end before {end}, since {why}"
        return
    for group in crew_groups(earliest.project):
        own = [task for task in group.tasks if task in nodes and task not in earliest.started]
        first = min((earliest.start[nodes[task]] for task in own), default=0.0)
        work = sum(map(earliest.shortest, own)) / group.count
        if first + work > due + _TOLERANCE:
            crews = f"{group.count} crews need" if group.count > 1 else "one crew needs"
            yield (
                path,
                (
                    f"{unmet}: at top speed, {crews} {days(work)} for the work of {group.label},"
                    f" from {earliest.when(first)} at the earliest"
                ),
            )
            return


def _pinned_starts(project: Project, earliest: _Earliest) -> Iterator[Finding]:
    for task, pin in earliest.pins.items():
        if pin.start is None:
            continue
        node, end = Node(*task), pin.start + earliest.shortest(task)
        pinned = f"{task} is pinned to start on {earliest.when(pin.start)}"
        closure = next((c for c in earliest.closures(task) if _meets(c, pin.start, end)), None)
        if closure:
            span = f"{earliest.when(closure.start)} to {earliest.when(closure.end, end=True)}"
            how = "inside" if pin.start >= closure.start else "too late to end before"
            yield _pin(project, task, "start"), f"{pinned}, {how} {closure.name}, from {span}"
        elif earliest.start[node] > pin.start + _TOLERANCE:
            first = f"cannot start before {earliest.when(earliest.start[node])}"
            yield _pin(project, task, "start"), f"{pinned}, but {first}: {earliest.cause[node]}"


def _pinned_overlaps(project: Project, earliest: _Earliest) -> Iterator[Finding]:
    lone = {t: g.name(0) for g in crew_groups(project) if g.count == 1 for t in g.tasks}
    users: dict[str, list[tuple[float, TaskId]]] = defaultdict(list)
    for task, pin in earliest.pins.items():
        if pin.start is not None:
            users[f"block {task.block}"].append((pin.start, task))
            if crew := pin.crew or lone.get(task):
                users[f"crew {crew}"].append((pin.start, task))
    for shared, tasks in users.items():
        for (start, first), (next_start, second) in pairwise(sorted(tasks)):
            if (end := start + earliest.shortest(first)) > next_start + _TOLERANCE:
                yield (
                    _pin(project, second, "start"),
                    (
                        f"{second} is pinned to start on {earliest.when(next_start)}, but {first} is"
                        f" pinned so that it needs {shared} until {earliest.when(end, end=True)}"
                    ),
                )


def _pinned_speeds(project: Project, earliest: _Earliest) -> Iterator[Finding]:
    first: dict[str, TaskId] = {}
    for task, pin in earliest.pins.items():
        if pin.speed is not None and project.work_type(task.work_type).uniform_speed:
            other = first.setdefault(task.work_type, task)
            if earliest.pins[other].speed != pin.speed:
                yield (
                    _pin(project, task, "speed"),
                    (
                        f"{task} and {other} are pinned to different speeds, but {task.work_type}"
                        " has uniform_speed"
                    ),
                )


def _under_way_into_closures(project: Project, earliest: _Earliest) -> Iterator[Finding]:
    for index, task in enumerate(earliest.started):
        end = earliest.end[Node(*task)]
        for closure in earliest.closures(task):
            if earliest.today < closure.start < end - _TOLERANCE:
                yield (
                    ("progress", "tasks", index),
                    (
                        f"{task} is under way and cannot end before {earliest.when(end, end=True)},"
                        f" but {closure.name} begins on {earliest.when(closure.start)}"
                    ),
                )
                break


def _pin(project: Project, task: TaskId, key: str) -> KeyPath:
    return ("pins", pin_position(project, task, key), key)
