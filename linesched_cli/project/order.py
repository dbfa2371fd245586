"""The order of tasks that the project itself dictates, whatever the solver chooses.

It serves the checks that need no solver, so it may leave an order out but never invents one.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import Literal, NamedTuple

from linesched_cli.project.crews import crew_groups
from linesched_cli.project.model import Activity, Project, TaskId, WorkId
from linesched_cli.project.tree import KeyPath


class Node(NamedTuple):
    """A task or an activity; or a point that passes an order on: a block without this work, or a
    zone's edge."""

    work_type: str
    """Or the id of the activity."""
    place: str
    kind: Literal["task", "activity", "no task", "zone start", "zone end"] = "task"

    @classmethod
    def of(cls, work: WorkId) -> Node:
        return cls(*work) if isinstance(work, TaskId) else cls(work, "", "activity")

    @property
    def is_work(self) -> bool:
        return self.kind in ("task", "activity")

    @property
    def work(self) -> WorkId:
        return self.work_type if self.kind == "activity" else TaskId(self.work_type, self.place)

    def __str__(self) -> str:
        return str(self.work)


class Arc(NamedTuple):
    """`after` starts at least `wait` working days after `before` ends (`end`) or starts (`start`).
    With `trail`, both its start and its end lie that long after the other's.

    No wait is negative, and no circle is made of `start` and `trail` arcs without a wait. So every
    circle is a contradiction.
    """

    before: Node
    after: Node
    rule: str
    path: KeyPath
    wait: float = 0.0
    since: Literal["end", "start", "trail"] = "end"


def fixed_order(project: Project) -> Iterator[Arc]:
    """Every arc into work that has not started."""
    started = {Node.of(a.task) for a in (project.progress.tasks if project.progress else ())}
    arcs = chain(
        _following(project),
        _zones(project),
        _routes(project),
        _activities(project),
        _links(project),
        _pinned(project, started),
    )
    return (arc for arc in arcs if arc.after not in started)


def _following(project: Project) -> Iterator[Arc]:
    nodes = {
        work.id: [
            Node(work.id, block.id, "task" if quantity else "no task")
            for block, quantity in zip(project.blocks, work.quantity, strict=True)
        ]
        for work in project.work_types
    }
    for index, work in enumerate(project.work_types):
        rule, path = "order of work types", ("work_types", index, "after")
        for leader in work.after:
            waits = project.work_type(leader).wait_after
            for before, after, wait in zip(nodes[leader], nodes[work.id], waits, strict=True):
                if not after.is_work:
                    yield Arc(before, after, rule, path, wait * before.is_work, "trail")
                elif work.follow:
                    days = max(wait, work.follow.days) * before.is_work
                    yield Arc(before, after, rule, path, days, "trail")
                else:
                    yield Arc(before, after, rule, path, wait * before.is_work)


def _zones(project: Project) -> Iterator[Arc]:
    if not any(zone.after for zone in project.zones):
        return
    for index, zone in enumerate(project.zones):
        rule, path = "order of zones", ("zones", index, "after")
        for work in project.work_types:
            start, end = Node(work.id, zone.id, "zone start"), Node(work.id, zone.id, "zone end")
            yield Arc(start, end, rule, path)
            for earlier in zone.after:
                yield Arc(Node(work.id, earlier, "zone end"), start, rule, path)
            for block in zone.blocks:
                if work.quantity[project.block_index[block]]:
                    yield Arc(start, Node(work.id, block), rule, path)
                    yield Arc(Node(work.id, block), end, rule, path)


def _routes(project: Project) -> Iterator[Arc]:
    """A route orders two tasks for certain only where one crew must do both."""
    lone_crew = {
        task: group.label
        for group in crew_groups(project)
        if group.count == 1
        for task in group.tasks
    }
    routed = {block for zone in project.zones if zone.route for block in zone.blocks}
    for index, work in enumerate(project.work_types):
        routes: dict[KeyPath, list[str]] = {
            ("work_types", index, "route"): [b for b in work.route or () if b not in routed]
        }
        for at, zone in enumerate(project.zones):
            if zone.route:
                routes["zones", at, "route"] = sorted(
                    zone.blocks,
                    key=project.block_index.__getitem__,
                    reverse=zone.route != "forward",
                )
        for path, blocks in routes.items():
            last: dict[str, Node] = {}
            for block in blocks:
                if crew := lone_crew.get(TaskId(work.id, block)):
                    node = Node(work.id, block)
                    if crew in last:
                        yield Arc(last[crew], node, "route", path)
                    last[crew] = node


def _activities(project: Project) -> Iterator[Arc]:
    """A task of which only a part lies in the stretch may go on beside the activity."""
    for index, activity in enumerate(project.activities):
        node, path = Node.of(activity.id), ("activities", index, "after")
        for name in activity.after:
            if name in project.activity_index:
                yield Arc(Node.of(name), node, "activity", path, project.activity(name).wait_after)
                continue
            waits = project.work_type(name).wait_after
            for task, at, is_whole in _in_stretch(project, activity, name):
                yield Arc(task, node, "activity", path, waits[at], "end" if is_whole else "start")
        path = ("activities", index, "before")
        for name in activity.before:
            if name in project.activity_index:
                yield Arc(node, Node.of(name), "activity", path, activity.wait_after)
                continue
            for task, _, is_whole in _in_stretch(project, activity, name):
                if is_whole:
                    yield Arc(node, task, "activity", path, activity.wait_after)


def _in_stretch(
    project: Project, activity: Activity, work_type: str
) -> Iterator[tuple[Node, int, bool]]:
    """Each task that it concerns, its block's index, and whether the stretch holds all of that."""
    low, high = activity.stretch or (-math.inf, math.inf)
    quantity = project.work_type(work_type).quantity
    for at, block in enumerate(project.blocks):
        rounding = 1e-6 * (block.end - block.start)
        if quantity[at] and low < block.end - rounding and block.start + rounding < high:
            yield Node(work_type, block.id), at, low <= block.start and block.end <= high


def _links(project: Project) -> Iterator[Arc]:
    for index, link in enumerate(project.links):
        before, after, path = Node.of(link.before), Node.of(link.after), ("links", index)
        if link.type == "FS" and link.wait >= 0:
            yield Arc(before, after, "link", path, link.wait)
        elif link.type == "SS" and link.wait > 0:
            yield Arc(before, after, "link", path, link.wait, "start")


def _pinned(project: Project, started: set[Node]) -> Iterator[Arc]:
    positions = [i for i, pin in enumerate(project.document.get("pins", ())) if "order" in pin]
    instant = {a.id for a in project.activities if not all(way.days_min for way in a.options)}
    for order, index in zip(project.pinned_orders, positions, strict=False):
        for before, after in pairwise(map(Node.of, order)):
            if before not in started and before.work not in instant:
                yield Arc(before, after, "pin", ("pins", index, "order"))


def pin_position(project: Project, work: WorkId, key: str) -> int:
    """Where in the file's `pins` this value of a task or activity is pinned."""
    return next(
        index
        for index, pin in enumerate(project.document["pins"])
        if key in pin and str(work) == "@".join(p.strip() for p in pin.get("task", "").split("@"))
    )
