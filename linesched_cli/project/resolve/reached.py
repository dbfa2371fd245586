"""Progress by work type: the tasks behind a chainage that it has reached, or within a share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal

from linesched_cli.project.model import Block, PlannedWork, Project, TaskId, WorkId, WorkType
from linesched_cli.project.resolve.scope import Scope
from linesched_cli.project.resolve.site import position
from linesched_cli.project.schema import planning as schema
from linesched_cli.project.tree import KeyPath

Way = Literal["forward", "backward"]
Covered = list[tuple[TaskId, float, Way | None]]
"""In the order of the work: each task with the share of it that is done, and its direction."""

_SLIVER = 1e-9


def in_working_order(
    project: Project, work: WorkType, plan: Mapping[WorkId, PlannedWork]
) -> list[TaskId]:
    """By its route, or else as the earlier plan had them, or else in rising chainage."""
    blocks = work.route or [b.id for b, q in zip(project.blocks, work.quantity, strict=True) if q]
    tasks = [TaskId(work.id, block) for block in blocks]
    if all(task in plan for task in tasks) and work.route is None:
        tasks.sort(key=lambda task: plan[task].start)
    return tasks


def covered_by(
    scope: Scope,
    path: KeyPath,
    front: schema.Front,
    project: Project,
    tasks: list[TaskId],
) -> Covered:
    """`tasks` are those of the front's work type, in working order."""
    if (front.end is None) == (front.complete is None):
        scope.fault(path, "give either `to`, the chainage that it has reached, or `complete`")
        return []
    if front.end is None:
        if front.begin is not None:
            scope.fault((*path, "from"), "`from` goes with `to`, not with `complete`")
        return _within_share(project, tasks, front.complete or 0.0)
    ends = [
        _on_site(scope, (*path, key), written, project)
        for key, written in (("from", front.begin), ("to", front.end))
        if written is not None
    ]
    if None in ends:
        return []
    *begin, end = (at or 0.0 for at in ends)
    if begin:
        return _between(project, tasks, begin[0], end)
    return _behind(project, tasks, end)


def _on_site(scope: Scope, path: KeyPath, written: float | str, project: Project) -> float | None:
    at = position(scope, path, written, project.notation)
    low, high = min(b.start for b in project.blocks), max(b.end for b in project.blocks)
    if at is not None and not low - 1e-6 <= at <= high + 1e-6:
        site = " to ".join(project.notation.span(low, high))
        cause = f"{project.notation.format(at)} is outside the site, {site}"
        scope.fault(path, f"{cause}; give a chainage, or a percentage with its sign, such as 40%")
        return None
    return at


def _within_share(project: Project, tasks: list[TaskId], share: float) -> Covered:
    quantity = project.work_type(tasks[0].work_type).quantity
    left, covered = share * sum(quantity), Covered()
    for task in tasks:
        whole = quantity[project.block_index[task.block]]
        if left / whole > _SLIVER:
            covered.append((task, min(left / whole, 1.0), None))
        left -= whole
    return covered


def _behind(project: Project, tasks: list[TaskId], end: float) -> Covered:
    """From the start of the work, or of the zone if that is a face of its own."""
    work = project.work_type(tasks[0].work_type)

    def distance(task: TaskId) -> float:
        block = project.block(task.block)
        return max(block.start - end, end - block.end, 0.0)

    here = min(tasks, key=distance)
    faces = [z for z in project.zones if z.route or z.crews.keys() & {work.id, work.crew_owner}]
    if face := next((zone for zone in faces if here.block in zone.blocks), None):
        tasks = [task for task in tasks if task.block in face.blocks]
    blocks = [project.block(task.block) for task in tasks]
    places = [block.start for block in blocks]
    own = work.direction[project.block_index[here.block]]
    if work.route and not face and places not in (sorted(places), sorted(places)[::-1]):
        done = tasks[: tasks.index(here)]
        came_down = own == "backward" or (
            own != "forward" and bool(done) and project.block(done[-1].block).start > end
        )
        edge = _edge([project.block(here.block)], came_down)
        return [*((task, 1.0, None) for task in done), *_between(project, [here], edge, end)]
    route = face.route if face else None
    if route or (not work.route and own in ("forward", "backward")):
        is_falling = (route or own) == "backward"
    else:
        is_falling = places[0] > places[-1] or (len(places) == 1 and own == "backward")
    edge = _edge(blocks, is_falling)
    return _between(project, tasks, edge, min(edge, end) if is_falling else max(edge, end))


def _edge(blocks: Sequence[Block], is_falling: bool) -> float:
    return max(b.end for b in blocks) if is_falling else min(b.start for b in blocks)


def _between(project: Project, tasks: list[TaskId], begin: float, end: float) -> Covered:
    low, high = sorted((begin, end))
    way: Way = "backward" if end < begin else "forward"
    covered = Covered()
    for task in sorted(tasks, key=lambda t: project.block(t.block).start, reverse=end < begin):
        block = project.block(task.block)
        share = (min(high, block.end) - max(low, block.start)) / (block.end - block.start)
        if share > _SLIVER:
            covered.append((task, share, way))
    return covered
