"""The rules that put one task after another, or keep two apart: one function for each."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from linesched_cli.problem.following import Following, reach
from linesched_cli.problem.model import Arc, Pair
from linesched_cli.problem.site import Site
from linesched_cli.problem.tasks import Work
from linesched_cli.project.crews import crew_groups
from linesched_cli.project.model import Project
from linesched_cli.schedule.result import LinkRule


class Ordering:
    """Collects the arcs, pairs and routes of a project."""

    def __init__(self, project: Project, site: Site, work: Work) -> None:
        self.project, self.site, self.tasks, self.pools = project, site, work.tasks, work.pools
        self.following = Following(project)
        self.index = {task.id: position for position, task in enumerate(work.tasks)}
        self.at = {(task.work_type, task.block): i for i, task in enumerate(work.tasks)}
        self.gates = 0
        self.arcs: dict[tuple[int, int], Arc] = {}
        self.pairs: dict[tuple[int, int], Pair] = {}
        self.routes: list[tuple[int, ...]] = []
        for rule in (
            follow_in_each_block,
            keep_links,
            keep_blocks_clear,
            hold_one_task_a_block,
            finish_zones_in_order,
            keep_pinned_orders,
            keep_routes,
            finish_work_left_behind,
        ):
            rule(self)

    def is_open(self, node: int) -> bool:
        """Rules bind only what has not started."""
        return node >= len(self.tasks) or not self.tasks[node].started

    def add_gate(self) -> int:
        self.gates += 1
        return len(self.tasks) + self.gates - 1

    def add_arc(self, arc: Arc) -> None:
        if not self.is_open(arc.after):
            return
        if known := self.arcs.get((arc.before, arc.after)):
            longer = arc if (arc.lag, arc.elapsed) > (known.lag, known.elapsed) else known
            arc = longer._replace(elapsed=max(arc.elapsed, known.elapsed))
        self.arcs[arc.before, arc.after] = arc

    def keep_apart(self, one: int, two: int, rule: LinkRule) -> None:
        first, second = sorted((one, two))
        pool = self.tasks[one].pool
        if not (self.is_open(one) and self.is_open(two)):
            self.wait_for_work_under_way(one, two, rule)
        elif pool is None or pool != self.tasks[two].pool or len(self.pools[pool].crews) > 1:
            self.pairs.setdefault((first, second), Pair(first, second, rule))

    def wait_for_work_under_way(self, one: int, two: int, rule: LinkRule) -> None:
        for first, second in ((one, two), (two, one)):
            if self.tasks[first].started and not self.tasks[first].finished:
                self.add_arc(Arc(first, second, 0.0, rule))

    def in_block(self, block: int, types: Iterable[int]) -> Iterator[int]:
        return (self.at[kind, block] for kind in types if (kind, block) in self.at)

    def nearest(self, steps: Sequence[Sequence[int]], kind: int, block: int) -> Iterator[int]:
        """A type's leaders or followers in a block, without those that the others imply."""

        def stops(other: int) -> bool:
            return (other, block) in self.at and self.is_open(self.at[other, block])

        return self.in_block(block, reach(steps, kind, stops))

    def sharing_ground(self, task: int, block: int) -> Iterator[int]:
        """The tasks of a block whose order against `task` the method leaves open."""
        anything = self.project.progress is not None
        unrelated = self.following.unrelated[self.tasks[task].work_type]
        for other in self.in_block(block, range(len(self.following.leaders))) if anything else ():
            # Work that started out of turn is no longer ordered by the method.
            if not (self.is_open(task) and self.is_open(other)):
                yield other
        yield from self.in_block(block, unrelated)


def follow_in_each_block(rules: Ordering) -> None:
    for index, task in enumerate(rules.tasks):
        work = rules.project.work_types[task.work_type]
        wait, elapsed = work.wait_after[task.block], work.wait_after_elapsed[task.block]
        for follower in rules.nearest(rules.following.followers, task.work_type, task.block):
            rules.add_arc(Arc(index, follower, wait, "follows", elapsed))


def keep_links(rules: Ordering) -> None:
    for link in rules.project.links:
        before, after = rules.index[link.before], rules.index[link.after]
        rules.add_arc(Arc(before, after, link.wait, "link", link.wait_elapsed))


def keep_blocks_clear(rules: Ordering) -> None:
    for index, task in enumerate(rules.tasks):
        steps = rules.project.work_types[task.work_type].clear_blocks
        for block in rules.site.within(task.block, steps) if steps else ():
            for leader in rules.nearest(rules.following.leaders, task.work_type, block):
                rules.add_arc(Arc(leader, index, 0.0, "space buffer"))
            for follower in rules.nearest(rules.following.followers, task.work_type, block):
                rules.add_arc(Arc(index, follower, 0.0, "space buffer"))
            for other in rules.sharing_ground(index, block):
                rules.keep_apart(index, other, "space buffer")


def hold_one_task_a_block(rules: Ordering) -> None:
    for index, task in enumerate(rules.tasks):
        for other in rules.sharing_ground(index, task.block):
            if other != index:
                rules.keep_apart(index, other, "block")


def finish_zones_in_order(rules: Ordering) -> None:
    project = rules.project
    awaited = {earlier for zone in project.zones for earlier in zone.after}
    for kind in range(len(project.work_types)):
        done = {zone.id: rules.add_gate() for zone in project.zones if zone.id in awaited}
        for zone in project.zones:
            places = ((kind, project.block_index[block]) for block in zone.blocks)
            nodes = [rules.at[place] for place in places if place in rules.at]
            if zone.id in done:
                for task in nodes:
                    rules.add_arc(Arc(task, done[zone.id], 0.0, "zone"))
                nodes.append(done[zone.id])
            for earlier in zone.after:
                for node in nodes:
                    rules.add_arc(Arc(done[earlier], node, 0.0, "zone"))


def keep_pinned_orders(rules: Ordering) -> None:
    for order in rules.project.pinned_orders:
        tasks = [rules.index[task] for task in order]
        for before, after in pairwise(filter(rules.is_open, tasks)):
            rules.add_arc(Arc(before, after, 0.0, "pin"))


def keep_routes(rules: Ordering) -> None:
    for kind, work in enumerate(rules.project.work_types):
        by_pool: dict[int, list[int]] = {}
        for block in work.route or ():
            task = rules.at[kind, rules.project.block_index[block]]
            if (pool := rules.tasks[task].pool) is not None and rules.is_open(task):
                by_pool.setdefault(pool, []).append(task)
        for pool, route in by_pool.items():
            if len(rules.pools[pool].crews) > 1:
                rules.routes.append(tuple(route))
                continue
            for before, after in pairwise(route):
                rules.add_arc(Arc(before, after, 0.0, "crew"))


def finish_work_left_behind(rules: Ordering) -> None:
    """A crew that is reported on several tasks goes on from the last; the others end first."""
    left = {i for i, t in enumerate(rules.tasks) if t.started and not t.finished and t.pool is None}
    for group in crew_groups(rules.project) if left else ():
        members = [rules.index[task] for task in group.tasks]
        for behind in sorted(left.intersection(members)):
            for task in members:
                rules.add_arc(Arc(behind, task, 0.0, "crew"))
