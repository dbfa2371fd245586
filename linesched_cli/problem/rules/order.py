"""The rules that put one whole task after another, or keep two apart: a function for each."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from linesched_cli.problem.model import FINISH, START, Lag
from linesched_cli.problem.rules.network import Network
from linesched_cli.project.crews import crew_groups
from linesched_cli.project.model import WorkType


def follow_in_each_block(network: Network) -> None:
    types = network.project.work_types
    for task in network.tasks:
        job = network.jobs[task]
        work = types[job.work_type]
        wait, elapsed = work.wait_after[job.block], work.wait_after_elapsed[job.block]
        for follower in network.nearest(network.following.followers, job.work_type, job.block):
            if types[network.jobs[follower].work_type].follow is None:
                network.add(Lag(task, follower, wait, "follows", elapsed=elapsed))


def keep_links(network: Network) -> None:
    for link in network.project.links:
        before, after = network.index[link.before], network.index[link.after]
        done, reach = (FINISH if end == "F" else START for end in link.type)
        network.add(Lag(before, after, link.wait, "link", done, reach, link.wait_elapsed))
        if link.max_wait is not None and network.is_open(after):
            network.add(Lag(after, before, -link.max_wait, "max wait", reach, done, upper=True))


def keep_blocks_clear(network: Network) -> None:
    following = network.following
    for task in network.tasks:
        job = network.jobs[task]
        steps = network.project.work_types[job.work_type].clear_blocks
        for block in network.site.within(job.block, steps) if steps else ():
            for leader in network.nearest(following.leaders, job.work_type, block):
                network.add(Lag(leader, task, 0.0, "space buffer"))
            for follower in network.nearest(following.followers, job.work_type, block):
                network.add(Lag(task, follower, 0.0, "space buffer"))
            for other in _sharing_ground(network, task, block):
                network.keep_apart(task, other, "space buffer")


def hold_one_task_a_block(network: Network) -> None:
    for task in network.tasks:
        job = network.jobs[task]
        for other in _sharing_ground(network, task, job.block):
            kinds = job.work_type, network.jobs[other].work_type
            if other != task and not network.following.may_share_a_block(*kinds):
                network.keep_apart(task, other, "block")


def _sharing_ground(network: Network, task: int, block: int) -> Iterator[int]:
    """The tasks of a block whose order against `task` the method leaves open."""
    if network.project.progress:
        # Work that started out of turn is no longer ordered by the method.
        for other in network.in_block(block, range(len(network.project.work_types))):
            if not (network.is_open(task) and network.is_open(other)):
                yield other
    yield from network.in_block(block, network.following.unrelated[network.jobs[task].work_type])


def finish_zones_in_order(network: Network) -> None:
    project = network.project
    awaited = {earlier for zone in project.zones for earlier in zone.after}
    for kind in range(len(project.work_types)):
        done = {zone.id: network.add_gate() for zone in project.zones if zone.id in awaited}
        for zone in project.zones:
            places = ((kind, project.block_index[block]) for block in zone.blocks)
            jobs = [network.at[place] for place in places if place in network.at]
            if zone.id in done:
                for task in jobs:
                    network.add(Lag(task, done[zone.id], 0.0, "zone"))
                jobs.append(done[zone.id])
            for earlier in zone.after:
                for job in jobs:
                    network.add(Lag(done[earlier], job, 0.0, "zone"))


def keep_pinned_orders(network: Network) -> None:
    for order in network.project.pinned_orders:
        jobs = [network.index[work] for work in order]
        for before, after in pairwise(filter(network.is_open, jobs)):
            network.add(Lag(before, after, 0.0, "pin"))


def keep_routes(network: Network) -> None:
    for kind, work in enumerate(network.project.work_types):
        for blocks in _routes(network, work):
            by_pool: dict[int, list[int]] = {}
            for task in (network.at[kind, block] for block in blocks):
                if (pool := network.jobs[task].pool) is not None and network.is_open(task):
                    by_pool.setdefault(pool, []).append(task)
            for pool, route in by_pool.items():
                if len(network.pools[pool].crews) > 1:
                    network.routes.append(tuple(route))
                    continue
                network.turn.update((task, (route[0], turn)) for turn, task in enumerate(route))
                for before, after in pairwise(route):
                    network.add(Lag(before, after, 0.0, "crew"))


def _routes(network: Network, work: WorkType) -> Iterator[list[int]]:
    """A zone's route orders its blocks within the places that the work type's route gives them."""
    index = network.project.block_index
    route = [index[block] for block in work.route or ()]
    for zone in network.project.zones:
        if zone.route:
            own = {index[block] for block in zone.blocks if work.quantity[index[block]] > 0}
            in_turn = sorted(own, reverse=zone.route == "backward")
            if route:
                route = [in_turn.pop(0) if block in own else block for block in route]
            else:
                yield in_turn
    yield route


def finish_work_left_behind(network: Network) -> None:
    """A crew that is reported on several tasks goes on from the last; the others end first."""
    jobs = network.jobs
    left = {t for t in network.tasks if jobs[t].pool is None and not jobs[t].finished}
    for group in crew_groups(network.project) if left else ():
        members = [network.index[task] for task in group.tasks]
        for behind in sorted(left.intersection(members)):
            for task in members:
                network.add(Lag(behind, task, 0.0, "crew"))
