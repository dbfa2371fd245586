"""Leads: the least time from day 0 to a task's start, or from its end to the project's end.

The second is the first with time reversed, so both are a `Side`.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

from linesched_cli.problem.model import Problem

Days = Sequence[float]
Job = tuple[float, float, float]
"""A lead, a duration and the time that must follow."""

_CONE_NODES = 250
_CANDIDATES = 8
_PAIRED_CANDIDATES = 5


def one_crew_time(jobs: Iterable[Job]) -> float:
    """The greatest, over subsets of the jobs, of least lead + durations + least time to follow.

    It is the length of Jackson's schedule, which may interrupt a job for a more urgent one.
    """
    waiting = sorted(jobs, reverse=True)
    ready: list[tuple[float, float]] = []
    now = longest = -math.inf
    while waiting or ready:
        if not ready:
            now = max(now, waiting[-1][0])
        while waiting and waiting[-1][0] <= now:
            _, days, follows = waiting.pop()
            heapq.heappush(ready, (-follows, days))
        urgency, days = heapq.heappop(ready)
        if waiting and now + days > waiting[-1][0]:
            heapq.heappush(ready, (urgency, now + days - waiting[-1][0]))
            now = waiting[-1][0]
        else:
            now += days
            longest = max(longest, now - urgency)
    return longest


class Side:
    """The arcs seen from one end of the project: `before` means nearer to that end."""

    def __init__(
        self, problem: Problem, arcs: Iterable[tuple[int, int, float]], order: Sequence[int]
    ) -> None:
        self.order = order
        self.rank = {node: place for place, node in enumerate(order)}
        self.before: list[list[tuple[int, float]]] = [[] for _ in order]
        for before, after, lag in arcs:
            self.before[after].append((before, lag))
        self._places: list[tuple[int, ...]] = [() for _ in order]
        """What a task takes up: a crew of its pool and, as a negative number, its block."""
        for index, task in enumerate(problem.tasks):
            if task.pool is not None and not task.started:
                self._places[index] = (task.pool, ~task.block) if problem.pairs else (task.pool,)
        self._crews = {index: len(pool.crews) for index, pool in enumerate(problem.pools)}
        self._queues = [self._sharing(before) if len(before) > 1 else [] for before in self.before]

    def leads(
        self, days: Days, floors: Days, delay: Callable[[int, float], float] | None = None
    ) -> list[float]:
        """For every node. Tasks that come before it and share a crew or a block take turns."""
        leads = list(floors)
        for node in self.order:
            lead = leads[node]
            for before, lag in self.before[node]:
                lead = max(lead, leads[before] + days[before] + lag)
            for crews, queue in self._queues[node]:
                work, least_lag = 0.0, min(lag for _, lag in queue)
                for start, task in sorted(((leads[task], task) for task, _ in queue), reverse=True):
                    work += days[task] / crews
                    lead = max(lead, start + work + least_lag)
            leads[node] = delay(node, lead) if delay else lead
        return leads

    def cone(self, nodes: Iterable[int], days: Days, most: float = math.inf) -> dict[int, float]:
        """All that must end before the last of `nodes` starts, each with the time between."""
        between: dict[int, float] = {}
        reach = dict.fromkeys(nodes, 0.0)
        waiting = sorted(-self.rank[node] for node in reach)
        while waiting and len(between) < most:
            node = self.order[-heapq.heappop(waiting)]
            for before, lag in self.before[node]:
                if before not in reach:
                    heapq.heappush(waiting, -self.rank[before])
                between[before] = max(between.get(before, 0.0), reach[node] + lag)
                reach[before] = between[before] + days[before]
        return between

    def cone_lead(self, nodes: Sequence[int], days: Days, leads: Days) -> float:
        """When all of `nodes` can have started, if all the work behind them takes turns."""
        lead = max(leads[node] for node in nodes)
        cone = self.cone(nodes, days, _CONE_NODES)
        for crews, queue in self._sharing(cone.items()):
            jobs = ((leads[task], days[task] / crews, lag) for task, lag in queue)
            lead = max(lead, one_crew_time(jobs))
        return lead

    def deepen(self, tasks: Sequence[int], days: Days, leads: list[float]) -> None:
        """Raise the leads of the tasks that could come first among these."""
        least = math.inf
        for place, task in enumerate(sorted(tasks, key=leads.__getitem__)[: 4 * _CANDIDATES]):
            if place >= _CANDIDATES and leads[task] >= least:
                break
            leads[task] = self.cone_lead([task], days, leads)
            least = min(least, leads[task])

    def second_lead(self, tasks: Sequence[int], days: Days, leads: Days) -> float:
        """When two of the tasks can have started."""
        early = sorted(tasks, key=leads.__getitem__)
        tried, others = early[: 2 * _PAIRED_CANDIDATES], early[2 * _PAIRED_CANDIDATES :]
        least = leads[others[0]] if others else math.inf
        for pair in sorted(combinations(tried, 2), key=lambda pair: leads[pair[1]]):
            if leads[pair[1]] < least:
                least = min(least, self.cone_lead(pair, days, leads))
        return least

    def _sharing(
        self, tasks: Iterable[tuple[int, float]]
    ) -> list[tuple[int, list[tuple[int, float]]]]:
        """Those that share a pool or a block, with how many of them can be at work at once."""
        queues: dict[int, list[tuple[int, float]]] = {}
        for entry in tasks:
            for place in self._places[entry[0]]:
                queues.setdefault(place, []).append(entry)
        return [(self._crews.get(key, 1), queue) for key, queue in queues.items() if len(queue) > 1]
