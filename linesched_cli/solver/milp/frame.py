"""What is known before any choice is made: when each task can run, and what comes before what.

The narrower these days, the smaller every big-M. All of it must hold for at least one optimal
schedule, or the bound is no bound.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import combinations

from linesched_cli.problem.model import Pool, Problem, Task, Window

SLACK = 1e-6
"""Days by which a rule may be missed, so that rounding never proves a project infeasible."""


def task_cost(task: Task, days: float) -> float:
    return task.haste / days + task.per_day * days


def cheapest_days(task: Task) -> float:
    """The duration that a task would take if nothing waited for it."""
    if task.per_day <= 0:
        return task.longest
    return min(max(math.sqrt(task.haste / task.per_day), task.shortest), task.longest)


def floor_cost(problem: Problem) -> float:
    """No schedule costs less than this plus its indirect cost."""
    return (
        problem.constant
        + sum(task_cost(task, cheapest_days(task)) for task in problem.tasks)
        + sum(pool.per_crew for pool in problem.pools if pool.tasks)
        - sum(target.bonus * max(target.due, 0.0) for target in problem.targets)
    )


def forced_horizon(problem: Problem, cutoff: float) -> float:
    """No schedule that costs `cutoff` or less ends later. It may be infinite."""
    last = math.inf
    if problem.indirect > 0:
        last = (cutoff - floor_cost(problem)) / problem.indirect
    return last if problem.deadline is None else min(last, problem.deadline)


def is_open_ended(problem: Problem, cutoff: float) -> bool:
    """No day is known by which the best schedule must end."""
    return _may_gain_by_waiting(problem) and forced_horizon(problem, cutoff) == math.inf


def _may_gain_by_waiting(problem: Problem) -> bool:
    """Whether it can pay to put work off past `Problem.horizon`.

    A wait in calendar days that falls in a long holiday takes no working days, which can spare a
    crew from standing idle.
    """
    return any(arc.elapsed for arc in problem.arcs) and any(
        pool.continuous or pool.idle_per_day > 0 for pool in problem.pools
    )


def only_crew(problem: Problem, pool: Pool, task: int) -> int | None:
    """The crew that must do a task, if there is no choice."""
    return 0 if len(pool.crews) == 1 else problem.tasks[task].crew


def queues(problem: Problem) -> Iterator[tuple[int, ...]]:
    """Each set of tasks that one and the same crew must do."""
    for pool in problem.pools:
        for crew in range(len(pool.crews)):
            if tasks := tuple(t for t in pool.tasks if only_crew(problem, pool, t) == crew):
                yield tasks


@dataclass
class Frame:
    """Node by node: the range of its duration, its earliest start and its latest end."""

    problem: Problem
    horizon: float
    shortest: list[float]
    longest: list[float]
    earliest: list[float]
    latest: list[float]
    tail: list[float]
    """Days that must pass between a node's end and the end of the job."""
    later: list[int]
    """A bit for each node that starts after this one ends."""
    apart: set[tuple[int, int]]
    """Pairs of tasks, the lower first, that may not overlap whichever crews do them."""
    deduced: list[tuple[int, int]]
    """Those of them whose order follows from the days alone."""

    def precedes(self, before: int, after: int) -> bool:
        return bool(self.later[before] >> after & 1)

    def may_precede(self, before: int, after: int) -> bool:
        tasks = self.problem.tasks
        if self.precedes(after, before) or (tasks[after].started and not tasks[before].started):
            return False
        both = self.shortest[before] + self.shortest[after]
        return self.earliest[before] + both <= self.latest[after] + SLACK

    def open_choices(self) -> int:
        """About how many binary choices a model of this frame has."""
        problem, pairs, count = self.problem, set(self.apart), 0
        for pool in problem.pools:
            pairs.update(combinations(sorted(pool.tasks), 2))
            count += len(pool.tasks) * (len(pool.crews) - 1)
        count += sum(not self.precedes(a, b) and not self.precedes(b, a) for a, b in pairs)
        return count + sum(len(self.windows(task)) for task in range(len(problem.tasks)))

    def windows(self, task: int) -> list[Window]:
        """The closures that a task could be on either side of."""
        return [
            window
            for window in self.problem.windows[task]
            if self.earliest[task] + SLACK < window.end and self.latest[task] - SLACK > window.start
        ]


def make_frame(problem: Problem, cutoff: float, horizon: float = math.inf) -> Frame | None:
    """The frame of the schedules that cost at most `cutoff`; None if there can be none.

    Without a `horizon`, it takes one that some optimal schedule keeps, unless `is_open_ended`.
    """
    order = problem.order
    if order is None:
        return None
    if horizon == math.inf:
        horizon = forced_horizon(problem, cutoff)
        if horizon == math.inf or not _may_gain_by_waiting(problem):
            horizon = min(horizon, problem.horizon)
    frame = _loose_frame(problem, horizon)
    lags: list[dict[int, float]] = [{} for _ in range(problem.nodes)]
    for arc in problem.arcs:
        lags[arc.before][arc.after] = max(arc.lag, lags[arc.before].get(arc.after, 0.0))
    while order is not None:
        _look_back(frame, order, lags)
        _look_ahead(frame, order, lags)
        room = [end - start for start, end in zip(frame.earliest, frame.latest, strict=True)]
        if any(days + SLACK < need for days, need in zip(room, frame.shortest, strict=True)):
            return None
        found = list(_deduce(frame))
        if not found:
            for node, days in enumerate(room):
                frame.longest[node] = max(min(frame.longest[node], days), frame.shortest[node])
                frame.latest[node] += max(frame.shortest[node] - days, 0.0)
            return frame
        for before, after in found:
            lags[before][after] = 0.0
        frame.deduced += found
        order = _in_order(lags)
    return None


def _loose_frame(problem: Problem, horizon: float) -> Frame:
    latest = [horizon] * problem.nodes
    for limit in problem.limits:
        if limit.kind != "start from":
            days = problem.tasks[limit.task].longest if limit.kind == "start by" else 0.0
            latest[limit.task] = min(latest[limit.task], limit.day + days)
    for target in problem.targets:
        if target.penalty is None:
            for task in target.tasks:
                latest[task] = min(latest[task], target.due)
    apart = {(min(a, b), max(a, b)) for a, b, _ in problem.pairs}
    apart.update(pair for tasks in queues(problem) for pair in combinations(sorted(tasks), 2))
    gates = [0.0] * problem.gates
    return Frame(
        problem,
        horizon,
        shortest=[task.shortest for task in problem.tasks] + gates,
        longest=[task.longest for task in problem.tasks] + gates,
        earliest=list(problem.releases),
        latest=latest,
        tail=[0.0] * problem.nodes,
        later=[0] * problem.nodes,
        apart=apart,
        deduced=[],
    )


def _look_back(frame: Frame, order: tuple[int, ...], lags: list[dict[int, float]]) -> None:
    """From the end of the job: who follows each node, its tail and its latest end."""
    problem, shortest, latest, tail = frame.problem, frame.shortest, frame.latest, frame.tail
    crews = list(queues(problem))
    for node in reversed(order):
        for after, lag in lags[node].items():
            frame.later[node] |= frame.later[after] | 1 << after
            latest[node] = min(latest[node], latest[after] - shortest[after] - lag)
            tail[node] = max(tail[node], tail[after] + shortest[after] + lag)
        for tasks in crews:
            if following := [task for task in tasks if frame.precedes(node, task)]:
                work = sum(shortest[task] for task in following)
                latest[node] = min(latest[node], max(latest[task] for task in following) - work)
                tail[node] = max(tail[node], min(tail[task] for task in following) + work)
        if node < len(problem.tasks):
            for window in reversed(problem.windows[node]):
                if latest[node] - shortest[node] + SLACK < window.end:
                    latest[node] = min(latest[node], window.start)


def _look_ahead(frame: Frame, order: tuple[int, ...], lags: list[dict[int, float]]) -> None:
    """From day 0: each node's earliest start."""
    problem, shortest, earliest = frame.problem, frame.shortest, frame.earliest
    crews = list(queues(problem))
    for node in order:
        for tasks in crews:
            if leading := [task for task in tasks if frame.precedes(task, node)]:
                work = sum(shortest[task] for task in leading)
                earliest[node] = max(earliest[node], min(earliest[task] for task in leading) + work)
        if node < len(problem.tasks):
            for window in problem.windows[node]:
                if earliest[node] + shortest[node] > window.start + SLACK:
                    earliest[node] = max(earliest[node], window.end)
        for after, lag in lags[node].items():
            earliest[after] = max(earliest[after], earliest[node] + shortest[node] + lag)


def _deduce(frame: Frame) -> Iterator[tuple[int, int]]:
    """The orders that the days leave no choice in. A pair with neither order makes a cycle."""
    for a, b in sorted(frame.apart):
        if not frame.precedes(a, b) and not frame.precedes(b, a):
            if not frame.may_precede(b, a):
                yield a, b
            if not frame.may_precede(a, b):
                yield b, a


def _in_order(lags: list[dict[int, float]]) -> tuple[int, ...] | None:
    try:
        return tuple(TopologicalSorter(dict(enumerate(lags))).static_order())[::-1]
    except CycleError:
        return None
