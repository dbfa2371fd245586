"""Crews that trail each other: how close a follower may come, and how far it may fall behind."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import product

from linesched_cli.problem.model import Lag, Shares
from linesched_cli.problem.rules.fronts import Front, fronts, worst
from linesched_cli.problem.rules.network import Network
from linesched_cli.project.model import Follow

Geometry = Callable[[Front, Front], tuple[Shares, Shares]]


def follow_closely(network: Network) -> None:
    for task in network.tasks:
        job = network.jobs[task]
        follow = network.project.work_types[job.work_type].follow
        if follow and not job.finished:
            for lag in _following(network, task, follow):
                (_stay_behind if job.started else Network.add)(network, lag)


def _following(network: Network, task: int, follow: Follow) -> Iterator[Lag]:
    job, leaders = network.jobs[task], network.following.leaders
    for leader in network.nearest(leaders, job.work_type, job.block):
        work = network.project.work_types[network.jobs[leader].work_type]
        wait, elapsed = work.wait_after[job.block], work.wait_after_elapsed[job.block]
        if max(wait, elapsed, follow.days) > 0 or not follow.distance:
            rule = "follow days" if follow.days > wait else "follows"
            lag = Lag(leader, task, max(wait, follow.days), rule, elapsed=elapsed)  # type: ignore[arg-type]
            yield from _each_way(network, lag, partial(_within, 0.0))
    near = [
        leader
        for block in (network.site.in_line(job.block, follow.distance) if follow.distance else ())
        for leader in network.nearest(leaders, job.work_type, block)
    ]
    # A crew with no choice of order has left its earlier blocks once it is in a later one.
    passed: set[int] = set()
    for leader in sorted(near, key=lambda other: network.turn.get(other, (0, 0)), reverse=True):
        run = network.turn.get(leader, (leader, 0))[0]
        if run not in passed or leader not in network.turn:
            lag = Lag(leader, task, 0.0, "follow distance")
            lags = list(_each_way(network, lag, partial(_within, follow.distance)))
            if leader in network.turn and all(lag.reach[0] == 0 for lag in lags):
                passed.add(run)
            yield from lags


def _stay_behind(network: Network, lag: Lag) -> None:
    """Work under way does not catch up with a leader under way, if going slowly can prevent it."""
    leader, follower = network.jobs[lag.before], network.jobs[lag.after]
    if not leader.started or leader.finished or not (leader.modes and follower.modes):
        return
    done, reach = (
        (share - network.share_done(job)) / (1 - network.share_done(job))
        for job, share in ((lag.before, lag.done[1]), (lag.after, lag.reach[1]))
    )
    # The leader may itself be held back, so only what holds at its slowest is asked for.
    today = network.work.today
    leaves = leader.clock.time_of(leader.clock.work_at(today) + done * leader.longest, last=True)
    in_time = follower.clock.finish(today, reach * follower.longest) >= leaves + lag.days
    if done > 0 and reach > 0 and in_time and not (lag.elapsed or follower.closures):
        network.keep(lag._replace(done=(done, done), reach=(reach, reach)))


def keep_up(network: Network) -> None:
    for kind, work in enumerate(network.project.work_types):
        own = (
            [t for t in network.tasks if network.jobs[t].work_type == kind] if work.keep_up else []
        )
        own = [task for task in own if not network.jobs[task].finished]
        for rule in work.keep_up:
            leader = network.project.type_index[rule.leader]
            if rule.distance is not None:
                _limit_the_open_length(network, own, leader, rule.distance)
                continue
            for task in own:
                for ahead in network.in_block(network.jobs[task].block, [leader]):
                    lag = Lag(task, ahead, -(rule.days or 0.0), "keep up", upper=True)
                    for each in (
                        _each_way(network, lag, _both_leave) if network.is_open(task) else ()
                    ):
                        network.add(each)


def _limit_the_open_length(network: Network, own: list[int], leader: int, distance: float) -> None:
    project, jobs = network.project, network.jobs
    ahead = [task for task in network.tasks if jobs[task].work_type == leader]
    if not own or not ahead:
        return
    sign = -1.0 if _goes_backward(network, leader, jobs[own[0]].work_type) else 1.0

    def span(task: int) -> list[float]:
        block = project.blocks[jobs[task].block]
        return sorted((sign * block.start, sign * block.end))

    own = sorted(own, key=lambda task: span(task)[1])
    last, passed = None, 0  # A job that ends when all of `own[:passed]` have.
    for task in sorted(filter(network.is_open, ahead), key=span):
        low, high = span(task)
        while passed < len(own) and span(own[passed])[1] <= low - distance:
            last, passed = _after_both(network, last, own[passed]), passed + 1
        if last is not None:
            network.add(Lag(last, task, 0.0, "keep up", upper=True))
        for behind in own[passed:]:
            if span(behind)[0] < high - distance - 1e-9:
                lag = Lag(behind, task, 0.0, "keep up", upper=True)
                for each in _each_way(network, lag, partial(_left_behind, sign, distance)):
                    network.add(each)
            elif not network.site.planar:
                break


def _goes_backward(network: Network, *kinds: int) -> bool:
    """The two share one route, which either shows by the order or the direction of its tasks."""
    project = network.project
    for work in (project.work_types[kind] for kind in kinds):
        if len(route := work.route or ()) > 1:
            return project.block_index[route[0]] > project.block_index[route[-1]]
    return "backward" in project.work_types[kinds[0]].direction


def _after_both(network: Network, last: int | None, task: int) -> int:
    if last is None:
        return task
    run, turn = network.turn.get(last, (last, 0))
    if network.turn.get(task) == (run, turn + 1):
        return task
    gate = network.add_gate()
    for job in (last, task):
        network.add(Lag(job, gate, 0.0, "keep up"))
    return gate


def _each_way(network: Network, lag: Lag, geometry: Geometry) -> Iterator[Lag]:
    """The lag for each direction that its two tasks may take; once, if that changes nothing."""
    ways = product(fronts(network, lag.before), fronts(network, lag.after))
    found = {(one.if_backward, two.if_backward): geometry(one, two) for one, two in ways}
    if len(set(found.values())) == 1:
        found = {(None, None): next(iter(found.values()))}
    for conditions, (done, reach) in found.items():
        yield Lag(*lag[:4], done, reach, lag.elapsed, *conditions, lag.upper)


@lru_cache(maxsize=20_000)
def _within(distance: float, leader: Front, follower: Front) -> tuple[Shares, Shares]:
    """The follower reaches a point once the leader has left all within `distance` of it."""
    low = max(follower.start, leader.start - distance)
    high = min(follower.end, leader.end + distance)
    corners = (low, high, leader.end - distance, leader.start + distance)
    return worst(
        lambda point: leader.leaves(point - distance, point + distance),
        lambda point: follower.reaches(point, point),
        [point for point in corners if low <= point <= high] or [low],
    )


def _both_leave(one: Front, two: Front) -> tuple[Shares, Shares]:
    """The moments at which two tasks of a block leave the same point."""
    return worst(lambda x: one.leaves(x, x), lambda x: two.leaves(x, x), [one.start, one.end])


def _left_behind(sign: float, distance: float, own: Front, leader: Front) -> tuple[Shares, Shares]:
    """The leader reaches a point once the follower has left all more than `distance` behind it."""
    near, far = sorted((sign * own.start, sign * own.end))
    first, last = sorted((sign * leader.start, sign * leader.end))
    low = max(first, near + distance)
    return worst(
        lambda point: own.leaves(sign * near, sign * (point - distance)),
        lambda point: leader.reaches(sign * point, sign * point),
        [point for point in (low, last, far + distance) if low <= point <= last],
    )
