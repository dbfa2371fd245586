"""What ties a one-off activity to the work around it."""

from __future__ import annotations

import math
from collections.abc import Iterator

from linesched_cli.problem.model import Choice, Lag
from linesched_cli.problem.rules.fronts import fronts
from linesched_cli.problem.rules.network import Network
from linesched_cli.project.model import Activity
from linesched_cli.schedule.result import LinkRule


def order_activities(network: Network) -> None:
    project = network.project
    for activity in project.activities:
        own, waits = network.index[activity.id], (activity.wait_after, activity.wait_after_elapsed)
        for name in activity.after:
            if name in project.activity_index:
                other = project.activity(name)
                lag = Lag(network.index[name], own, other.wait_after, "activity")
                network.add(lag._replace(elapsed=other.wait_after_elapsed))
            for task in _tasks(network, activity, name):
                work, block = project.work_type(name), network.jobs[task].block
                wait, elapsed = work.wait_after[block], work.wait_after_elapsed[block]
                for lag in _once_left(network, task, activity, "activity"):
                    network.add(lag._replace(days=wait, elapsed=elapsed))
        for name in activity.before:
            lags = [
                lag
                for task in _tasks(network, activity, name)
                for lag in _before_reached(network, activity, task, "activity")
            ]
            if name in project.activity_index:
                lags.append(Lag(own, network.index[name], 0.0, "activity"))
            for lag in lags:
                network.add(lag._replace(days=waits[0], elapsed=waits[1]))


def keep_work_out(network: Network) -> None:
    for activity in network.project.activities:
        own = network.index[activity.id]
        for task in (t for name in activity.keeps_out for t in _tasks(network, activity, name)):
            ahead = tuple(_once_left(network, task, activity, "keeps out"))
            behind = tuple(_before_reached(network, activity, task, "keeps out"))
            if network.is_open(task) and network.is_open(own):
                network.choices[task, own] = Choice(task, own, "keeps out", ahead, behind)
            elif network.is_open(own):
                _wait_for_a_task_under_way(network, ahead, behind)
            elif not network.jobs[own].finished:
                for lag in behind:
                    network.add(lag)


def _wait_for_a_task_under_way(
    network: Network, ahead: tuple[Lag, ...], behind: tuple[Lag, ...]
) -> None:
    """It goes first if it has reached the stretch; otherwise either may."""
    task, activity = ahead[0].before, ahead[0].after
    if network.jobs[task].finished:
        return
    done = network.share_done(task)
    if (left := (behind[0].reach[0] - done) / (1 - done)) <= 0:
        network.add(ahead[0])
        return
    later = behind[0]._replace(reach=(left, left))
    sooner = tuple(network.from_today(ahead[0]))
    network.choices[task, activity] = Choice(task, activity, "keeps out", sooner, (later,))


def _tasks(network: Network, activity: Activity, name: str) -> Iterator[int]:
    """The tasks of a work type that an activity concerns."""
    if (kind := network.project.type_index.get(name)) is not None:
        for block in network.site.concerned(activity.stretch):
            yield from network.in_block(block, [kind])


def _once_left(network: Network, task: int, activity: Activity, rule: LinkRule) -> Iterator[Lag]:
    stretch = activity.stretch or (-math.inf, math.inf)
    shares = {way.if_backward: way.leaves(*stretch) for way in fronts(network, task)}
    for backward, share in _fewest(shares):
        lag = Lag(task, network.index[activity.id], 0.0, rule)
        yield lag._replace(done=(share, share), before_backward=backward)


def _before_reached(
    network: Network, activity: Activity, task: int, rule: LinkRule
) -> Iterator[Lag]:
    stretch = activity.stretch or (-math.inf, math.inf)
    shares = {way.if_backward: way.reaches(*stretch) for way in fronts(network, task)}
    for backward, share in _fewest(shares):
        lag = Lag(network.index[activity.id], task, 0.0, rule)
        yield lag._replace(reach=(share, share), after_backward=backward)


def _fewest(shares: dict[bool | None, float]) -> list[tuple[bool | None, float]]:
    """A share for each direction, or one for both if they agree."""
    alike = set(shares.values())
    return list(shares.items()) if len(alike) > 1 else [(None, alike.pop())]
