"""Rules that contradict each other on their face, found without solving.

Each finding is a proof: it assumes top speeds, and ignores whatever else could delay the work.
A project without findings may still have no schedule.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from graphlib import CycleError
from itertools import pairwise, product, starmap

from linesched_cli.errors import Fault
from linesched_cli.project.earliest import TOLERANCE, Earliest, all_work, meets
from linesched_cli.project.load import Reading
from linesched_cli.project.model import Project, TaskId, WorkId
from linesched_cli.project.order import Node, fixed_order, pin_position
from linesched_cli.project.resolve.cycles import find_cycle, spell_out
from linesched_cli.project.tree import KeyPath, locate
from linesched_cli.wording import days

Finding = tuple[KeyPath, str]


def contradictions(reading: Reading) -> list[Fault]:
    """Each at the place of the rule that cannot be kept."""
    faults = []
    for path, message in _findings(reading.project):
        place, key = locate(reading.data, path)
        faults.append(Fault(message, place.file, place.line, key))
    return faults


def _findings(project: Project) -> Iterator[Finding]:
    try:
        earliest = Earliest(project)
    except CycleError:
        cycle = find_cycle(fixed_order(project))
        yield cycle[0].path, spell_out(cycle)
        return
    yield from _hard_dates(project, earliest)
    yield from _pinned_starts(project, earliest)
    yield from _pinned_overlaps(project, earliest)
    yield from _pinned_speeds(project, earliest)
    yield from _resource_limits(project, earliest)


def _hard_dates(project: Project, earliest: Earliest) -> Iterator[Finding]:
    if project.deadline is not None:
        yield from _due(earliest, ("deadline",), project.deadline, all_work(project))
    for index, milestone in enumerate(project.milestones):
        if milestone.penalty_per_day is None:
            matching = starmap(TaskId, product(milestone.work_types, milestone.blocks))
            tasks = [task for task in matching if Node(*task) in earliest.end]
            path = ("milestones", index, "due")
            yield from _due(earliest, path, milestone.due, [*tasks, *milestone.activities])


def _due(
    earliest: Earliest, path: KeyPath, due: float, tasks: Sequence[WorkId]
) -> Iterator[Finding]:
    nodes = {task: Node.of(task) for task in tasks if not earliest.is_finished(task)}
    late = [task for task, node in nodes.items() if earliest.end[node] > due + TOLERANCE]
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
        if nodes[task] in earliest.trailing:
            why = "it cannot overtake the work that it follows"
        yield path, f"{unmet}: {task} cannot end before {end}, since {why}"
        return
    by_group: dict[str, list[TaskId]] = defaultdict(list)
    for task in nodes:
        if isinstance(task, TaskId) and task not in earliest.started:
            by_group[earliest.group[task].label].append(task)
    for own in by_group.values():
        group, first = earliest.group[own[0]], min(earliest.start[nodes[task]] for task in own)
        work = sum(map(earliest.shortest, own)) / group.count
        if first + work > due + TOLERANCE:
            crews = f"{group.count} crews need" if group.count > 1 else "one crew needs"
            yield (
                path,
                (
                    f"{unmet}: at top speed, {crews} {days(work)} for the work of {group.label},"
                    f" from {earliest.when(first)} at the earliest"
                ),
            )
            return


def _pinned_starts(project: Project, earliest: Earliest) -> Iterator[Finding]:
    for task, pin in earliest.pins.items():
        if pin.start is None:
            continue
        node, end = Node.of(task), pin.start + earliest.shortest(task)
        pinned = f"{task} is pinned to start on {earliest.when(pin.start)}"
        closure = next((c for c in earliest.closures(task) if meets(c, pin.start, end)), None)
        if closure:
            span = f"{earliest.when(closure.start)} to {earliest.when(closure.end, end=True)}"
            how = "inside" if pin.start >= closure.start else "too late to end before"
            yield _pin(project, task, "start"), f"{pinned}, {how} {closure.name}, from {span}"
        elif project.whole_days and abs(pin.start - round(pin.start)) > TOLERANCE:
            yield _pin(project, task, "start"), f"{pinned}, but whole_days allows no part of a day"
        elif earliest.start[node] > pin.start + TOLERANCE:
            first = f"cannot start before {earliest.when(earliest.start[node])}"
            yield _pin(project, task, "start"), f"{pinned}, but {first}: {earliest.cause[node]}"


def _pinned_overlaps(project: Project, earliest: Earliest) -> Iterator[Finding]:
    lone = {task: group.name(0) for task, group in earliest.group.items() if group.count == 1}
    users: dict[str, list[tuple[float, TaskId]]] = defaultdict(list)
    for task, pin in earliest.pins.items():
        if pin.start is not None and isinstance(task, TaskId):
            work = project.work_type(task.work_type)
            if not work.follow and not work.beside:
                users[f"block {task.block}"].append((pin.start, task))
            if crew := pin.crew or lone.get(task):
                users[f"crew {crew}"].append((pin.start, task))
    for shared, tasks in users.items():
        for (start, first), (next_start, second) in pairwise(sorted(tasks)):
            if (end := start + earliest.shortest(first)) > next_start + TOLERANCE:
                message = (
                    f"{second} is pinned to start on {earliest.when(next_start)}, but {first} is"
                    f" pinned so that it needs {shared} until {earliest.when(end, end=True)}"
                )
                yield _pin(project, second, "start"), message


def _pinned_speeds(project: Project, earliest: Earliest) -> Iterator[Finding]:
    first: dict[str, TaskId] = {}
    for task, pin in earliest.pins.items():
        if pin.speed is None or not isinstance(task, TaskId):
            continue
        work = project.work_type(task.work_type)
        if work.uniform_speed and not work.options:
            other = first.setdefault(task.work_type, task)
            if earliest.pins[other].speed != pin.speed:
                yield (
                    _pin(project, task, "speed"),
                    (
                        f"{task} and {other} are pinned to different speeds, but {task.work_type}"
                        " has uniform_speed"
                    ),
                )


def _resource_limits(project: Project, earliest: Earliest) -> Iterator[Finding]:
    """Work that needs more than a limit on its own, with any option and at its slowest."""
    limited = {r.id: (at, r.limit) for at, r in enumerate(project.resources) if r.limit is not None}
    for work in all_work(project) if limited else ():
        if work in earliest.started:
            continue
        if isinstance(work, TaskId):
            gangs, block = project.work_type(work.work_type).gangs, project.block_index[work.block]
            ways = [(gang.uses, gang.speed_min[block]) for gang in gangs]
        else:
            ways = [(way.uses, 0.0) for way in project.activity(work).options if way.days_min]
            if len(ways) < len(project.activity(work).options):
                continue  # It may take no time, and then it holds nothing.
        for name, (index, limit) in list(limited.items()):
            least = min(
                sum(use.amount + use.per_unit * speed for use in uses if use.resource == name)
                for uses, speed in ways
            )
            if least > limit + TOLERANCE * max(limit, 1.0):
                del limited[name]
                message = f"{work} alone needs at least {least:g}, and the limit is {limit:g}"
                yield ("resources", index, "limit"), message


def _pin(project: Project, task: WorkId, key: str) -> KeyPath:
    return ("pins", pin_position(project, task, key), key)
