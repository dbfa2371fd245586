"""A start and a duration for each task, for the rules that single tasks out.

Routes, links, zones, milestones, pins and uniform speeds all act here. Tasks may still overlap.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from linesched_cli.solver.bounds.choices import Urgency, at_least, at_most
from linesched_cli.solver.bounds.outline import GRACE, IN, OUT
from linesched_cli.solver.bounds.program import Indices, Vector
from linesched_cli.solver.bounds.workload import Workload
from linesched_cli.solver.plan import Plan

_LOADS_A_TASK = 20
"""Keeps the memory linear however many milestones there are."""


class Load(NamedTuple):
    """Tasks that `crews` crews do between two times, each a column or None for day 0.

    A task starts at least its head after the first, and ends at least its tail before the second.
    """

    tasks: Indices
    crews: int
    since: int | None
    heads: Vector
    until: int | None
    tails: Vector


def singles_out_tasks(workload: Workload) -> bool:
    """Whether a timetable could add to the workload relaxation."""
    problem, outline = workload.problem, workload.outline
    if problem.targets or problem.uniform or problem.pairs or outline.chains:
        return True
    if any(arc.rule not in ("follows", "space buffer") for arc in problem.arcs):
        return True
    if any(limit.rule != "available" for limit in problem.limits):
        return True
    sizes = {len(stage.tasks) for stage in outline.stages}
    return len(sizes) > 1 or len(outline.stages) != len(problem.pools)


class Timetable:
    def __init__(self, workload: Workload, plan: Plan | None) -> None:
        self.workload, self.outline, self.program = workload, workload.outline, workload.program
        self.problem = problem = workload.problem
        program, outline = self.program, self.outline
        self.tasks = np.arange(len(problem.tasks))
        latest = [math.inf] * problem.nodes
        for limit in problem.limits:
            if limit.kind == "start by":
                latest[limit.task] = min(latest[limit.task], limit.day + GRACE)
        self.starts = list(map(program.column, outline.leads[IN], latest))
        self.days = list(map(program.column, outline.shortest.tolist(), outline.longest.tolist()))
        self.costs = [program.column() for _ in problem.tasks]
        for add in (self._add_arcs, self._add_dates, self._add_stages, self._add_uniform_speeds):
            add()
        guess = np.array(plan.durations if plan else [task.initial for task in problem.tasks])
        for days in (0.85 * guess, guess, 1.15 * guess):
            self._add_tangents(self.tasks, np.clip(days, outline.shortest, outline.longest))
        self.loads = list(self._loads())

    def refine(self, tolerance: float) -> bool:
        """Add the tangents and the loads that the last solution breaks."""
        values = self.program.values
        days = np.clip(values[self.days], self.outline.shortest, self.outline.longest)
        short = self.outline.costs(self.tasks, days) - values[self.costs]
        paid = sum(values[curve.cost] for curve in self.workload.whole_curves)
        broken = self.tasks[:0]
        if (values[self.costs] + short).sum() > paid + tolerance:
            broken = np.flatnonzero(short > tolerance / len(short))
            self._add_tangents(broken, days[broken])
        self.program.effort.add(6e-5 * len(self.loads))
        return sum(self._add_load(load, days) for load in self.loads) + len(broken) > 0

    def _end(self, node: int, sign: float = -1.0) -> list[tuple[int, float]]:
        columns = [self.starts[node], *self.days[node : node + 1]]
        return [(column, sign) for column in columns]

    def _add_arcs(self) -> None:
        for before, after, lag in self.outline.arcs:
            self.program.at_least([(self.starts[after], 1.0), *self._end(before)], lag)
        for task in range(len(self.days)):
            if not self.outline.sides[OUT].before[task] or self.problem.gates:
                self.program.at_least([(self.workload.end, 1.0), *self._end(task)], 0.0)

    def _add_dates(self) -> None:
        program = self.program
        for limit in self.problem.limits:
            if limit.kind == "end by":
                program.at_least(self._end(limit.task), -limit.day - GRACE)
        for target, reached in zip(self.problem.targets, self.workload.reached, strict=True):
            members = set(target.tasks)
            for task in target.tasks:
                if not any(then in members for then, _ in self.outline.sides[OUT].before[task]):
                    program.at_least([(reached, 1.0), *self._end(task)], 0.0)
        for task, windows in enumerate(self.problem.windows):
            if windows:
                end = program.column()
                program.equal([(end, 1.0), *self._end(task)], 0.0)
                for window in windows:
                    before = {end: at_most(window.start + GRACE)}
                    after = {self.starts[task]: at_least(window.end)}
                    self.workload.choices.add(Urgency.FINE, before, after)

    def _add_stages(self) -> None:
        program = self.program
        for curve in self.workload.whole_curves:
            program.equal([(curve.days, 1.0), *((self.days[t], -1.0) for t in curve.tasks)], 0.0)
            program.at_least([(curve.cost, 1.0), *((self.costs[t], -1.0) for t in curve.tasks)], 0)
        for gang in self.workload.gangs:
            members = set(gang.tasks)
            for task in gang.tasks:
                follows, leads = (
                    any(other in members for other, _ in side.before[task])
                    for side in self.outline.sides
                )
                if not follows:
                    program.at_least([(self.starts[task], 1.0), (gang.start, -1.0)], 0.0)
                if not leads:
                    program.at_least([(gang.end, 1.0), *self._end(task)], 0.0)
        for pool, chain in self.outline.chains.items():
            if first := [task for task in chain if not self.problem.tasks[task].started]:
                gang = self.workload.pool_gangs[pool]
                program.equal([(gang.start, 1.0), (self.starts[first[0]], -1.0)], 0.0)
                program.equal([(gang.end, 1.0), *self._end(first[-1])], 0.0)

    def _add_uniform_speeds(self) -> None:
        tasks = self.problem.tasks
        for first, *others in self.problem.uniform:
            for task in others:
                ratio = tasks[task].quantity / tasks[first].quantity
                self.program.equal([(self.days[task], 1.0), (self.days[first], -ratio)], 0.0)

    def _add_tangents(self, tasks: Indices, days: Vector) -> None:
        outline = self.outline
        prices = outline.haste[tasks] / np.maximum(days, 1e-9) ** 2 - outline.per_day[tasks]
        prices = np.minimum(prices, 1e7)
        floors = outline.least_costs(tasks, prices)
        for task, price, floor in zip(
            tasks.tolist(), prices.tolist(), floors.tolist(), strict=True
        ):
            self.program.at_least([(self.costs[task], 1.0), (self.days[task], price)], floor)

    def _loads(self) -> Iterator[Load]:
        outline, problem, end = self.outline, self.problem, self.workload.end
        heads, tails = (np.array(leads) for leads in outline.leads)
        nothing, spare = np.zeros(problem.nodes), -np.array(outline.latest_ends()) - GRACE
        for index, gang in self.workload.pool_gangs.items():
            tasks, crews = np.array(gang.tasks), len(problem.pools[index].crews)
            yield Load(tasks, crews, None, heads[tasks], gang.end, nothing[tasks])
            yield Load(tasks, crews, gang.start, nothing[tasks], end, tails[tasks])
            if len(due := tasks[np.isfinite(spare[tasks])]):
                yield Load(due, crews, gang.start, nothing[due], None, spare[due])
        blocks: dict[int, list[int]] = {}
        for index, task in enumerate(problem.tasks):
            if problem.pairs and not task.started:
                blocks.setdefault(task.block, []).append(index)
        for tasks in map(np.array, blocks.values()):
            yield Load(tasks, 1, None, heads[tasks], end, tails[tasks])
        yield from self._zone_loads(heads, tails)
        yield from self._target_loads(heads)

    def _zone_loads(self, heads: Vector, tails: Vector) -> Iterator[Load]:
        """A pool's work before a gate, after it, and between it and the next."""
        before, after = (side.before for side in self.outline.sides)
        for gate in range(len(self.tasks), self.problem.nodes):
            column = self.starts[gate]
            for tasks, crews in self._by_pool([task for task, _ in before[gate]]):
                yield Load(tasks, crews, None, heads[tasks], column, np.zeros(len(tasks)))
            for tasks, crews in self._by_pool([task for task, _ in after[gate]]):
                none = np.zeros(len(tasks))
                yield Load(tasks, crews, column, none, self.workload.end, tails[tasks])
            for then in (node for node, _ in after[gate] if node >= len(self.tasks)):
                between = {task for task, _ in after[gate]} & {task for task, _ in before[then]}
                for tasks, crews in self._by_pool(sorted(between)):
                    none = np.zeros(len(tasks))
                    yield Load(tasks, crews, column, none, self.starts[then], none)

    def _target_loads(self, heads: Vector) -> Iterator[Load]:
        room = _LOADS_A_TASK * len(self.tasks)
        for target, reached in zip(self.problem.targets, self.workload.reached, strict=True):
            if room <= 0:
                return
            floors = [-math.inf] * self.problem.nodes
            for task in target.tasks:
                floors[task] = 0.0
            tails = np.array(self.outline.sides[OUT].leads(self.outline.days, floors))
            room -= len(self.tasks) // 2
            for tasks, crews in self._by_pool(np.flatnonzero(np.isfinite(tails)).tolist()):
                gang = self.workload.pool_gangs[self.problem.tasks[tasks[0]].pool or 0]
                yield Load(tasks, crews, None, heads[tasks], reached, tails[tasks])
                yield Load(tasks, crews, gang.start, np.zeros(len(tasks)), reached, tails[tasks])

    def _by_pool(self, nodes: Sequence[int]) -> Iterator[tuple[Indices, int]]:
        pools: dict[int, list[int]] = {}
        for node in nodes:
            task = self.problem.tasks[node] if node < len(self.tasks) else None
            if task and task.pool is not None and not task.started:
                pools.setdefault(task.pool, []).append(node)
        for pool, tasks in pools.items():
            yield np.array(tasks), len(self.problem.pools[pool].crews)

    def _add_load(self, load: Load, durations: Vector) -> bool:
        """Add the worse of two rows: for the tasks with the longest heads, or tails."""
        days = durations[load.tasks] / load.crews
        subsets = (_latest(leads, days)[1] for leads in (load.heads, load.tails))
        rows = [(load.heads[s].min() + load.tails[s].min(), s) for s in subsets]
        leads, subset = max(rows, key=lambda row: row[0] + days[row[1]].sum())
        ends = [(c, sign) for c, sign in ((load.until, 1.0), (load.since, -1.0)) if c is not None]
        room = sum(sign * self.program.values[column] for column, sign in ends)
        if room > leads + days[subset].sum() - 1e-4:
            return False
        work = ((self.days[task], -1.0 / load.crews) for task in load.tasks[subset])
        self.program.at_least([*ends, *work], float(leads))
        return True


def _latest(leads: Vector, days: Vector) -> tuple[float, Indices]:
    """The greatest lead + the days of all with that lead or more, and which those are."""
    order = np.argsort(-leads, kind="stable")
    ends = leads[order] + np.cumsum(days[order])
    return float(ends.max()), order[: int(ends.argmax()) + 1]
