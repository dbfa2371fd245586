"""What holds in every schedule of a problem, in the forms that the relaxations need."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from linesched_cli.problem.model import Pool, Problem
from linesched_cli.solver.bounds.leads import Side, one_crew_time
from linesched_cli.solver.bounds.program import Indices, Vector

GRACE = 1e-6
"""Days by which every hard date is eased, so that rounding never proves a schedule away."""
IN, OUT = 0, 1
"""The two sides: the lead-in from day 0, and the run-out to the project's end."""


@dataclass(frozen=True)
class Stage:
    """The tasks of one work type and one pool that have not started."""

    pool: int
    tasks: tuple[int, ...]
    crews: int


class Outline:
    """Needs a problem whose arcs have no cycle. Money is in units of `money`."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        tasks = problem.tasks
        self.days = [task.shortest for task in tasks] + [0.0] * problem.gates
        """The least duration of each node."""
        self.shortest = np.array([task.shortest for task in tasks])
        self.longest = np.maximum([task.longest for task in tasks], self.shortest)
        # No arc leads to a started task, so they can all stand first.
        order = sorted(problem.order or (), key=lambda n: n >= len(tasks) or not tasks[n].started)
        self.chains = dict(_fixed_chains(problem, order))
        """For each pool whose only crew has no choice of order, its tasks in that order."""
        self.arcs = _arcs(problem, self.chains)
        self.sides = (
            Side(problem, self.arcs, order),
            Side(problem, ((b, a, lag) for a, b, lag in self.arcs), order[::-1]),
        )
        self.leads = (
            self.sides[IN].leads(self.days, problem.releases, self._first_opening),
            self.sides[OUT].leads(self.days, [0.0] * problem.nodes),
        )
        """For each side and node, at top speed."""
        self.stages = _stages(problem)
        self.haste = np.array([task.haste for task in tasks])
        self.per_day = np.array([task.per_day for task in tasks])
        self.money = self._usual_daily_cost()
        self.haste, self.per_day = self.haste / self.money, self.per_day / self.money

    def deepen(self) -> None:
        """Raise the leads of the tasks that could be a stage's first or last."""
        for side, leads in zip(self.sides, self.leads, strict=True):
            for stage in self.stages:
                side.deepen(stage.tasks, self.days, leads)

    def durations(self, tasks: Indices, price: Vector | float) -> Vector:
        """The cheapest durations when a day on each task costs `price` more."""
        daily = self.per_day[tasks] + price
        free = np.where(daily > 0, np.sqrt(self.haste[tasks] / np.maximum(daily, 1e-100)), np.inf)
        days: Vector = np.clip(free, self.shortest[tasks], self.longest[tasks])
        return days

    def costs(self, tasks: Indices, days: Vector) -> Vector:
        costs: Vector = self.haste[tasks] / np.maximum(days, 1e-100) + self.per_day[tasks] * days
        return costs

    def least_costs(self, tasks: Indices, price: Vector | float) -> Vector:
        """The least that each task costs, with `price` for each of its days."""
        days = self.durations(tasks, price)
        return self.costs(tasks, days) + price * days

    def open_tasks(self, pool: Pool) -> list[int]:
        return [task for task in pool.tasks if not self.problem.tasks[task].started]

    def least_duration(self) -> float:
        """At top speed, by the longest path and by each pool alone."""
        heads, tails = self.leads
        least = max(map(sum, zip(heads, self.days, tails, strict=True)))
        for pool in self.problem.pools:
            tasks = self.open_tasks(pool)
            least = max(least, self._pool_time(pool, tails))
            if len(pool.crews) == 1 and len(tasks) > 1:
                least = max(least, self._distinct_ends(tasks) + sum(self.days[t] for t in tasks))
        return least

    def has_whole_days(self) -> bool:
        """Whether the earliest schedule of every sequence ends on a whole day."""
        problem = self.problem
        days = [*self.days, *problem.releases, *(arc.lag for arc in problem.arcs)]
        days += [window.end for windows in problem.windows for window in windows]
        days += [pool.move.days for pool in problem.pools]
        return (
            bool((self.longest == self.shortest).all())
            and not any(arc.elapsed for arc in problem.arcs)
            and not any(pool.move.days_per_length for pool in problem.pools)
            and all(abs(day - round(day)) < 1e-10 for day in days)
        )

    def latest_ends(self) -> list[float]:
        """For each node, the day by which the hard dates need it to end; may be infinite."""
        problem = self.problem
        ends = [math.inf if problem.deadline is None else problem.deadline] * problem.nodes
        for limit in problem.limits:
            if limit.kind != "start from":
                longest = problem.tasks[limit.task].longest if limit.kind == "start by" else 0.0
                ends[limit.task] = min(ends[limit.task], limit.day + longest)
        for target in problem.targets:
            for task in target.tasks if target.penalty is None else ():
                ends[task] = min(ends[task], target.due)
        if all(map(math.isinf, ends)):
            return ends
        return [-lead for lead in self.sides[OUT].leads(self.days, [-end for end in ends])]

    def misses_hard_date(self) -> bool:
        """Whether even top speed is too slow for some task, or for some pool alone."""
        heads, spare = self.leads[IN], [-end for end in self.latest_ends()]
        late = [sum(path) for path in zip(heads, self.days, spare, strict=True)]
        late += [self._pool_time(pool, spare) for pool in self.problem.pools]
        late += [heads[x.task] - x.day for x in self.problem.limits if x.kind == "start by"]
        return max(late) > 10 * GRACE

    def _pool_time(self, pool: Pool, tails: Sequence[float]) -> float:
        heads, crews = self.leads[IN], len(pool.crews)
        tasks = (task for task in self.open_tasks(pool) if math.isfinite(tails[task]))
        return one_crew_time((heads[task], self.days[task] / crews, tails[task]) for task in tasks)

    def _distinct_ends(self, tasks: list[int]) -> float:
        """The least lead-in and run-out of one crew, whose first task is not its last."""
        firsts, lasts = (sorted(tasks, key=leads.__getitem__)[:2] for leads in self.leads)
        return min(self.leads[IN][a] + self.leads[OUT][b] for a in firsts for b in lasts if a != b)

    def _first_opening(self, node: int, start: float) -> float:
        for window in self.problem.windows[node] if node < len(self.problem.tasks) else ():
            if start < window.end and start + self.days[node] > window.start + GRACE:
                start = window.end
        return start

    def _usual_daily_cost(self) -> float:
        problem = self.problem
        direct = float(self.costs(np.arange(len(problem.tasks)), self.longest).sum())
        direct += sum(pool.per_crew + pool.move.cost for pool in problem.pools)
        dates = max(
            ((target.penalty or 0.0) + target.bonus for target in problem.targets), default=0
        )
        return max(problem.indirect + direct / max(self.least_duration(), GRACE), dates / 1e3) or 1


def _fixed_chains(problem: Problem, order: Sequence[int]) -> Iterator[tuple[int, list[int]]]:
    rank = {node: place for place, node in enumerate(order)}
    for index, pool in enumerate(problem.pools):
        chain = sorted(pool.tasks, key=rank.__getitem__)
        if len(pool.crews) == 1 and all(
            problem.tasks[a].started or any(arc.after == b for arc in problem.successors[a])
            for a, b in pairwise(chain)
        ):
            yield index, chain


def _arcs(problem: Problem, chains: dict[int, list[int]]) -> list[tuple[int, int, float]]:
    """The problem's arcs, with known moves, and each crew's wait for what it has started."""
    lags = {(arc.before, arc.after): arc.lag for arc in problem.arcs}
    for index, pool in enumerate(problem.pools):
        for a, b in pairwise(chains.get(index, ())):
            lags[a, b] = max(lags.get((a, b), 0.0), problem.journey(pool, a, b)[0])
        for a in (task for task in pool.tasks if problem.tasks[task].started):
            for b in pool.tasks:
                same_crew = len(pool.crews) == 1 or problem.tasks[b].crew == problem.tasks[a].crew
                if same_crew and not problem.tasks[b].started:
                    lags.setdefault((a, b), 0.0)
    return [(a, b, lag) for (a, b), lag in lags.items()]


def _stages(problem: Problem) -> list[Stage]:
    """In the order of the method, as far as links let them have one."""
    members: dict[tuple[int, int], list[int]] = {}
    depth = [0] * problem.nodes
    for node in problem.order or ():
        for arc in problem.successors[node]:
            if arc.rule in ("follows", "space buffer"):
                depth[arc.after] = max(depth[arc.after], depth[node] + 1)
    deepest: dict[int, int] = {}
    for index, task in enumerate(problem.tasks):
        deepest[task.work_type] = max(deepest.get(task.work_type, 0), depth[index])
        if task.pool is not None and not task.started:
            members.setdefault((task.work_type, task.pool), []).append(index)
    return [
        Stage(pool, tuple(tasks), min(len(problem.pools[pool].crews), len(tasks)))
        for (_, pool), tasks in sorted(members.items(), key=lambda item: deepest[item[0][0]])
    ]
