"""Sequences that need no search: the crews take the blocks in a given order."""

from __future__ import annotations

import collections.abc
import heapq
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from linesched_cli.problem.model import Problem
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.network import Network
from linesched_cli.solver.passes import earliest_plan, earliest_starts, first_opening
from linesched_cli.solver.plan import Floats, Plan, Sequence, cheapest
from linesched_cli.solver.speeds import best_speeds

Order = collections.abc.Sequence[int]


def in_order(problem: Problem, blocks: Order, durations: Floats, by_type: bool = False) -> Sequence:
    """The sequence of `dispatch`."""
    return dispatch(problem, blocks, durations, by_type)[0]


def dispatch(
    problem: Problem, blocks: Order, durations: Floats, by_type: bool = False
) -> tuple[Sequence, list[float]]:
    """Each work type takes the blocks in this order, as far as the rules let it.

    The next task goes to the crew that can start it first. With `by_type`, crews that do several
    work types finish one before they begin the next. Returns the sequence, which
    may miss a hard date or fail `keeps_order`, and its starts.
    """
    sequence, starts = _Dispatch(problem, blocks, durations, by_type).run()
    for _ in range(3):
        if keeps_order(problem, sequence):
            break
        # A link or a zone overruled the order for one work type: let the others follow it.
        blocks = sorted(blocks, key=_last_starts(problem, starts).__getitem__)
        sequence, starts = _Dispatch(problem, blocks, durations, by_type).run()
    # Continuity and elapsed waits may push a task into a closure that it had cleared.
    settled = earliest_starts(Network.of(problem, sequence), durations, dodge_closures=True)
    if settled is None:
        return sequence, starts
    return Sequence.from_times(problem, settled, durations, sequence.crews()), settled


def keeps_order(problem: Problem, sequence: Sequence) -> bool:
    """Whether the crews keep their routes, and one order of blocks if they must."""
    place = {task: step for route in problem.routes for step, task in enumerate(route)}
    steps = list(crew_steps(problem, sequence)) if place or problem.same_order else []
    if any(a in place and place[a] > place[b] for a, b in steps):
        return False
    return not problem.same_order or _has_one_order(problem, steps)


def crew_steps(problem: Problem, sequence: Sequence) -> Iterator[tuple[int, int]]:
    """Each unstarted task with the next of its work type that its crew takes."""
    for chain in (chain for pool in sequence.chains for chain in pool):
        last: dict[int, int] = {}
        for task in chain:
            if not problem.tasks[task].started:
                kind = problem.tasks[task].work_type
                if kind in last:
                    yield last[kind], task
                last[kind] = task


def _has_one_order(problem: Problem, steps: list[tuple[int, int]]) -> bool:
    blocks: TopologicalSorter[int] = TopologicalSorter()
    for before, after in steps:
        blocks.add(problem.tasks[after].block, problem.tasks[before].block)
    try:
        blocks.prepare()
    except CycleError:
        return False
    return True


def plan_in_order(
    problem: Problem, blocks: Order, durations: Floats, by_type: bool = False
) -> Plan | None:
    """The earliest plan of `in_order`, if it keeps every rule."""
    sequence = in_order(problem, blocks, durations, by_type)
    if not keeps_order(problem, sequence):
        return None
    return earliest_plan(Network.of(problem, sequence), durations)


def plain_orders(problem: Problem) -> list[list[int]]:
    """Chainage order both ways, with what is due first in front and what opens late behind."""
    blocks = range(len(problem.site.blocks))
    due = dict.fromkeys(blocks, float("inf"))
    opens = dict.fromkeys(blocks, 0.0)
    for target in problem.targets:
        for block in (problem.tasks[index].block for index in target.tasks):
            due[block] = min(due[block], target.due)
    for task, release in zip(problem.tasks, problem.releases, strict=False):
        opens[task.block] = max(opens[task.block], 0.0 if task.started else release)
    both = [list(blocks), list(reversed(blocks))]
    dated = [sorted(order, key=lambda block: (due[block], opens[block])) for order in both]
    return both + [order for order in dated if order not in both]


def first_plan(problem: Problem, budget: Budget) -> Plan | None:
    """A valid plan from the plain orders, if one of them keeps every rule."""
    if problem.order is None:
        return None
    for by_type in (False, True):
        for speed in ("initial", "shortest"):
            durations = [getattr(task, speed) for task in problem.tasks]
            plans = (plan_in_order(problem, o, durations, by_type) for o in plain_orders(problem))
            if plan := cheapest(*plans):
                return cheapest(plan, best_speeds(problem, plan.sequence, budget, plan))
            if budget.spent:
                return None
    return None


def _last_starts(problem: Problem, starts: Floats) -> list[float]:
    last = [0.0] * len(problem.site.blocks)
    for task, start in zip(problem.tasks, starts, strict=False):
        last[task.block] = max(last[task.block], start)
    return last


class _Dispatch:
    """Places one task after another, the one that can start first among those whose turn it is."""

    def __init__(self, problem: Problem, blocks: Order, durations: Floats, by_type: bool) -> None:
        self.problem, self.by_type = problem, by_type
        self.days = [*durations, *[0.0] * problem.gates]
        self.starts = list(problem.releases)
        self.placed = [False] * problem.nodes
        self.waiting = [0] * problem.nodes
        for arc in problem.arcs:
            self.waiting[arc.after] += 1
        self.rivals: list[list[int]] = [[] for _ in range(problem.nodes)]
        for pair in problem.pairs:
            self.rivals[pair.first].append(pair.second)
            self.rivals[pair.second].append(pair.first)
        self.chains: list[list[list[int]]] = [[[] for _ in p.crews] for p in problem.pools]
        self.crews = [0] * len(problem.tasks)
        rank = {block: place for place, block in enumerate(blocks)}
        self.rank = [rank[task.block] for task in problem.tasks] + [-1] * problem.gates
        for route in problem.routes:
            for index, place in zip(route, sorted(self.rank[t] for t in route), strict=True):
                self.rank[index] = place
        queues: dict[tuple[int | None, int], list[int]] = {}
        for index in sorted(range(len(problem.tasks)), key=self.rank.__getitem__):
            task = problem.tasks[index]
            if not task.started:
                queues.setdefault((task.pool, task.work_type), []).append(index)
        self.ahead = {b: a for queue in queues.values() for a, b in pairwise(queue)}
        self.behind = {a: b for b, a in self.ahead.items()}
        self.in_turn: list[tuple[float, float, int]] = []
        self.out_of_turn: list[tuple[int, int]] = []

    def run(self) -> tuple[Sequence, list[float]]:
        for node in range(self.problem.nodes):
            if self.waiting[node] == 0:
                self._offer(node)
        while self.in_turn or self.out_of_turn:
            node = heapq.heappop(self.in_turn or self.out_of_turn)[-1]  # type: ignore[misc]
            if not self.placed[node]:
                self._place(node)
        return Sequence.from_times(self.problem, self.starts, self.days, self.crews), self.starts

    def _offer(self, node: int) -> None:
        if node in self.ahead and not self.placed[self.ahead[node]]:
            heapq.heappush(self.out_of_turn, (self.rank[node], node))
        elif node >= len(self.crews) or self.problem.tasks[node].started:
            heapq.heappush(self.in_turn, (-1.0, 0.0, node))
        else:
            start = self._best_crew(node)[0]
            stage = self.problem.tasks[node].work_type if self.by_type else 0
            heapq.heappush(self.in_turn, (stage, start, node))

    def _best_crew(self, index: int) -> tuple[float, int]:
        task = self.problem.tasks[index]
        ends = (self.starts[r] + self.days[r] for r in self.rivals[index] if self.placed[r])
        free = max((self.starts[index], *ends))
        if task.pool is None or task.started:
            return free, task.crew or 0
        options = []
        for crew, chain in enumerate(self.chains[task.pool]):
            if task.crew in (None, crew):
                start, price = free, self.problem.pools[task.pool].per_crew
                if chain:
                    days, price = self.problem.journey(
                        self.problem.pools[task.pool], chain[-1], index
                    )
                    start = max(free, self.starts[chain[-1]] + self.days[chain[-1]] + days)
                start = first_opening(self.problem.windows[index], start, self.days[index])
                options.append((start, price, crew))
        start, _, crew = min(options)
        return start, crew

    def _place(self, node: int) -> None:
        if node < len(self.crews):
            self.starts[node], self.crews[node] = self._best_crew(node)
            if (pool := self.problem.tasks[node].pool) is not None:
                self.chains[pool][self.crews[node]].append(node)
        self.placed[node] = True
        for arc in self.problem.successors[node]:
            ready = self.starts[node] + self.days[node] + arc.lag
            self.starts[arc.after] = max(self.starts[arc.after], ready)
            self.waiting[arc.after] -= 1
            if self.waiting[arc.after] == 0:
                self._offer(arc.after)
        if node in self.behind and self.waiting[self.behind[node]] == 0:
            self._offer(self.behind[node])
