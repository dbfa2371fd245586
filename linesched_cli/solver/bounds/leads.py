"""Leads: the least time from day 0 to a job's start, or from its end to the project's end.

The second is the first with time reversed, so both are a `Side`.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

from linesched_cli.problem.model import Problem
from linesched_cli.solver.bounds.arcs import Arc

Days = Sequence[float]
Timing = Callable[[int, float, float], float]
"""When a job that can start at a time can have done a share of its work."""

_CONE_NODES = 250
_CANDIDATES = 8
_PAIRED_CANDIDATES = 5


def one_crew_time(jobs: Iterable[tuple[float, float, float]]) -> float:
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

    def __init__(self, problem: Problem, before: list[list[Arc]], order: Sequence[int]) -> None:
        self.order, self.before = order, before
        self.rank = {node: place for place, node in enumerate(order)}
        self._places: list[list[int]] = [[] for _ in order]
        """What a task takes up: a crew of its pool and, as a negative number, its block."""
        for index, job in enumerate(problem.jobs):
            if job.pool is not None and not job.started:
                self._places[index].append(job.pool)
        for block, tasks in taking_turns(problem).items():
            for task in tasks:
                self._places[task].append(~block)
        self._crews = {index: len(pool.crews) for index, pool in enumerate(problem.pools)}
        self._queues = [self._sharing(arcs) if len(arcs) > 1 else [] for arcs in before]

    def leads(self, days: Days, floors: Days, timing: Timing | None = None) -> list[float]:
        """For every job. Tasks that come before it and share a crew or a block take turns."""
        leads = list(floors)
        for node in self.order:
            lead = leads[node]
            for before, lag, share in self.before[node]:
                start = leads[before]
                done = timing(before, start, share) if timing else start + share * days[before]
                lead = max(lead, done + lag)
            for crews, queue in self._queues[node]:
                work, least_lag = 0.0, min(arc.days for arc in queue)
                for task, _, share in sorted(queue, key=lambda arc: -leads[arc.before]):
                    work += share * days[task] / crews
                    lead = max(lead, leads[task] + work + least_lag)
            leads[node] = timing(node, lead, 0.0) if timing else lead
        return leads

    def cone(self, nodes: Iterable[int], days: Days) -> Iterable[Arc]:
        """What must be done before the last of `nodes` starts, each with the time between."""
        between: dict[int, Arc] = {}
        reach = dict.fromkeys(nodes, 0.0)
        waiting = sorted(-self.rank[node] for node in reach)
        while waiting and len(between) < _CONE_NODES:
            node = self.order[-heapq.heappop(waiting)]
            for before, lag, share in self.before[node]:
                if before not in reach:
                    heapq.heappush(waiting, -self.rank[before])
                if (time := reach[node] + lag + share * days[before]) > reach.get(before, -1.0):
                    reach[before], between[before] = time, Arc(before, reach[node] + lag, share)
        return between.values()

    def cone_lead(self, nodes: Sequence[int], days: Days, leads: Days) -> float:
        """When all of `nodes` can have started, if all the work behind them takes turns."""
        lead = max(leads[node] for node in nodes)
        for crews, queue in self._sharing(self.cone(nodes, days)):
            jobs = ((leads[task], share * days[task] / crews, lag) for task, lag, share in queue)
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

    def _sharing(self, arcs: Iterable[Arc]) -> list[tuple[int, list[Arc]]]:
        """Those that share a pool or a block, with how many of them can be at work at once."""
        queues: dict[int, list[Arc]] = {}
        for arc in arcs:
            for place in self._places[arc.before]:
                queues.setdefault(place, []).append(arc)
        return [(self._crews.get(key, 1), queue) for key, queue in queues.items() if len(queue) > 1]


def taking_turns(problem: Problem) -> dict[int, list[int]]:
    """For each block with a choice of order, tasks of it of which no two may overlap."""
    jobs = problem.jobs
    apart = {frozenset(choice[:2]) for choice in problem.choices if choice.is_plain}
    blocks: dict[int, list[int]] = {jobs[one].block: [] for one, _ in apart}
    if not blocks:
        return blocks
    earlier: list[set[int]] = [set() for _ in jobs]
    for node in problem.order or ():
        job = jobs[node]
        for lag in problem.leaving[node]:
            if lag.is_plain and jobs[lag.after].block == job.block >= 0:
                earlier[lag.after] |= {node, *earlier[node]}
        if job.block in blocks and job.pool is not None and not job.started:
            alone = len(problem.pools[job.pool].crews) == 1
            if all(
                other in earlier[node]
                or frozenset((other, node)) in apart
                or (alone and jobs[other].pool == job.pool)
                for other in blocks[job.block]
            ):
                blocks[job.block].append(node)
    return {block: tasks for block, tasks in blocks.items() if tasks}
