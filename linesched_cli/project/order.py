"""The order of tasks that the project itself dictates, whatever the solver chooses.

It serves the checks that need no solver, so it may leave an order out but never invents one.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, pairwise
from typing import Literal, NamedTuple

from linesched_cli.project.crews import crew_groups
from linesched_cli.project.model import Project, TaskId
from linesched_cli.project.tree import KeyPath


class Node(NamedTuple):
    """A task; or a point that passes an order on: a block without this work, or a zone's edge."""

    work_type: str
    place: str
    kind: Literal["task", "no task", "zone start", "zone end"] = "task"

    @property
    def is_task(self) -> bool:
        return self.kind == "task"

    def __str__(self) -> str:
        return f"{self.work_type}@{self.place}"


class Arc(NamedTuple):
    """`after` starts at least `wait` working days after `before` ends."""

    before: Node
    after: Node
    rule: str
    path: KeyPath
    wait: float = 0.0


def fixed_order(project: Project) -> Iterator[Arc]:
    """Every arc into a task that has not started."""
    started = {
        Node(*actual.task) for actual in (project.progress.tasks if project.progress else ())
    }
    arcs = chain(_following(project), _zones(project), _routes(project), _stated(project, started))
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
        path = ("work_types", index, "after")
        for leader in work.after:
            waits = project.work_type(leader).wait_after
            for before, after, wait in zip(nodes[leader], nodes[work.id], waits, strict=True):
                yield Arc(before, after, "order of work types", path, wait * before.is_task)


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
    for index, work in enumerate(project.work_types):
        last: dict[str, Node] = {}
        for block in work.route or ():
            if crew := lone_crew.get(TaskId(work.id, block)):
                node = Node(work.id, block)
                if crew in last:
                    yield Arc(last[crew], node, "route", ("work_types", index, "route"))
                last[crew] = node


def _stated(project: Project, started: set[Node]) -> Iterator[Arc]:
    for index, link in enumerate(project.links):
        yield Arc(Node(*link.before), Node(*link.after), "link", ("links", index), link.wait)
    positions = [i for i, pin in enumerate(project.document.get("pins", ())) if "order" in pin]
    for order, index in zip(project.pinned_orders, positions, strict=False):
        for before, after in pairwise(Node(*task) for task in order):
            if before not in started:
                yield Arc(before, after, "pin", ("pins", index, "order"))


def pin_position(project: Project, task: TaskId, key: str) -> int:
    """Where in the file's `pins` this value of a task is pinned."""
    return next(
        index
        for index, pin in enumerate(project.document["pins"])
        if key in pin and tuple(part.strip() for part in pin["task"].split("@", 1)) == task
    )
