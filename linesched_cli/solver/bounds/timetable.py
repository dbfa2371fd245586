"""A start and a duration for each task, for the rules that single tasks out.

Routes, links, zones, milestones, pins and uniform speeds all act here. Tasks may still overlap.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from linesched_cli.problem.features import features
from linesched_cli.problem.model import GATE, Shares
from linesched_cli.solver.bounds.arcs import METHOD, ties
from linesched_cli.solver.bounds.disjunctions import Urgency, at_least, at_most
from linesched_cli.solver.bounds.leads import taking_turns
from linesched_cli.solver.bounds.outline import GRACE, IN, OUT
from linesched_cli.solver.bounds.program import Indices, Vector
from linesched_cli.solver.bounds.workload import Workload

_LOADS_A_TASK = 20
"""Keeps the memory linear however many milestones there are."""


class Load(NamedTuple):
    """Jobs that each take a share of some crews, a block or a resource between two times.

    The times are columns, or None for day 0. A job starts at least its head after the first, and
    ends at least its tail before the second.
    """

    tasks: Indices
    shares: Vector | float
    since: int | None
    heads: Vector
    until: int | None
    tails: Vector


def singles_out_tasks(workload: Workload, beside_turns: bool) -> bool:
    """Whether a timetable could add to the workload relaxation, or to that by turns."""
    problem, outline = workload.problem, workload.outline
    if problem.targets or problem.choices or len(outline.stages) != len(problem.pools):
        return True
    if any(limit.rule != "available" for limit in problem.limits):
        return True
    if len({len(stage.tasks) for stage in outline.stages}) != 1:
        return True
    seen = (*METHOD, "activity", "keep up") if beside_turns else METHOD
    if any(lag.rule not in seen for lag in problem.lags):
        return True
    others = outline.chains or features(problem) & {"uniform", "resources", "activities"}
    return bool(others) and not beside_turns


class Timetable:
    def __init__(self, workload: Workload) -> None:
        self.workload, self.outline, self.program = workload, workload.outline, workload.program
        self.problem = problem = workload.problem
        program, outline = self.program, self.outline
        self.tasks = np.arange(len(problem.jobs))
        latest = (day + GRACE for day in problem.last_starts)
        self.starts = list(map(program.column, outline.leads[IN], latest))
        self.days = list(map(program.column, outline.shortest.tolist(), outline.longest.tolist()))
        self.pauses = {
            i: program.column() for i, job in enumerate(problem.jobs) if not job.clock.is_steady
        }
        """Columns: the time by which a job's clock makes it longer than its days."""
        self.costs = [program.column() for _ in problem.jobs]
        self._backward: dict[int, int] = {}
        for add in (self._add_lags, self._add_dates, self._add_stages, self._add_uniform_speeds):
            add()
        guess = np.sqrt(outline.shortest * outline.longest)
        for days in (0.85 * guess, guess, 1.15 * guess):
            self._add_tangents(self.tasks, self._tangents(days)[0])
        self.loads = list(self._loads())

    def refine(self, tolerance: float) -> bool:
        """Add the tangents and the loads that the last solution breaks."""
        values = self.program.values
        days = np.clip(values[self.days], self.outline.shortest, self.outline.longest)
        prices, costs = self._tangents(days)
        short = costs - values[self.costs]
        paid = sum(values[curve.cost] for curve in self.workload.whole_curves)
        broken = self.tasks[:0]
        if costs.sum() > paid + tolerance:
            broken = np.flatnonzero(short > tolerance / len(short))
            self._add_tangents(broken, prices[broken])
        self.program.effort.add(6e-5 * len(self.loads))
        return sum(self._add_load(load, days) for load in self.loads) + len(broken) > 0

    def _end(self, job: int, sign: float = -1.0) -> list[tuple[int, float]]:
        columns = [
            self.starts[job],
            self.days[job],
            *([self.pauses[job]] if job in self.pauses else ()),
        ]
        return [(column, sign) for column in columns]

    def _time(self, job: int, shares: Shares, sign: float) -> list[tuple[int, float]]:
        """Terms: with a `sign` of 1 the latest that a job can be at a share, else the earliest."""
        forward, backward = shares
        terms = [(self.starts[job], sign), (self.days[job], sign * forward)]
        if job in self.pauses and (max(shares) > 0 if sign > 0 else min(shares) == 1):
            terms.append((self.pauses[job], sign))
        if forward != backward:
            terms.append((self._days_backward(job), sign * (backward - forward)))
        return [term for term in terms if term[1]]

    def _days_backward(self, job: int) -> int:
        """A column: its days if it goes backward, and else 0."""
        if job not in self._backward:
            ways = self._backward[job], _ = self.program.column(), self.program.column()
            self.program.equal([(self.days[job], -1.0), *((way, 1.0) for way in ways)], 0.0)
            self.workload.disjunctions.add(Urgency.FINE, *({way: at_most(0.0)} for way in ways))
        return self._backward[job]

    def _add_lags(self) -> None:
        for before, after, days, done, reach in ties(self.outline.lags):
            terms = [*self._time(after, reach, 1.0), *self._time(before, done, -1.0)]
            self.program.at_least(terms, days)
        for job in range(len(self.days)):
            if not self.outline.sides[OUT].before[job]:
                self.program.at_least([(self.workload.end, 1.0), *self._end(job)], 0.0)

    def _add_dates(self) -> None:
        program, later = self.program, self.outline.sides[OUT].before
        for job, day in enumerate(self.outline.due_dates()):
            if day < (math.inf if self.problem.deadline is None else self.problem.deadline):
                program.at_least(self._end(job), -day - GRACE)
        for target, reached in zip(self.problem.targets, self.workload.reached, strict=True):
            members = set(target.jobs)
            for job in target.jobs:
                if not any(arc.before in members for arc in later[job]):
                    program.at_least([(reached, 1.0), *self._end(job)], 0.0)
        for index, closures in enumerate(each.closures for each in self.problem.jobs):
            if closures:
                end = program.column()
                program.equal([(end, 1.0), *self._end(index)], 0.0)
                for closure in closures:
                    before = {end: at_most(closure.start + GRACE)}
                    after = {self.starts[index]: at_least(closure.end)}
                    self.workload.disjunctions.add(Urgency.FINE, before, after)

    def _add_stages(self) -> None:
        program = self.program
        for curve in self.workload.whole_curves:
            program.equal([(curve.days, 1.0), *((self.days[t], -1.0) for t in curve.tasks)], 0.0)
            program.at_least([(curve.cost, 1.0), *((self.costs[t], -1.0) for t in curve.tasks)], 0)
        for team in self.workload.teams:
            members = set(team.tasks)
            for task in team.tasks:
                follows, leads = (
                    any(arc.before in members for arc in side.before[task])
                    for side in self.outline.sides
                )
                if not follows:
                    program.at_least([(self.starts[task], 1.0), (team.start, -1.0)], 0.0)
                if not leads:
                    program.at_least([(team.end, 1.0), *self._end(task)], 0.0)
        for pool, chain in self.outline.chains.items():
            if first := [task for task in chain if not self.problem.jobs[task].started]:
                team = self.workload.pool_teams[pool]
                program.equal([(team.start, 1.0), (self.starts[first[0]], -1.0)], 0.0)
                program.equal([(team.end, 1.0), *self._end(first[-1])], 0.0)

    def _add_uniform_speeds(self) -> None:
        jobs, paces = self.problem.jobs, self.outline.prices.top_pace
        for first, *others in () if self.problem.whole_days else self.problem.uniform:
            if len({mode.option for job in (first, *others) for mode in jobs[job].modes}) == 1:
                for task in others:
                    ratio = jobs[task].quantity / jobs[first].quantity * paces[first] / paces[task]
                    self.program.equal([(self.days[task], 1.0), (self.days[first], -ratio)], 0.0)

    def _tangents(self, days: Vector) -> tuple[Vector, Vector]:
        """For each job, the price that shows the most cost at these days, and that cost."""
        slopes = self.outline.prices.slopes(self.tasks, days)
        costs = self.outline.prices.least_costs(self.tasks, slopes) - slopes * days
        return slopes[costs.argmax(axis=0), self.tasks], costs.max(axis=0)

    def _add_tangents(self, tasks: Indices, prices: Vector) -> None:
        floors = self.outline.prices.least_costs(tasks, prices)
        for task, price, floor in zip(
            tasks.tolist(), prices.tolist(), floors.tolist(), strict=True
        ):
            self.program.at_least([(self.costs[task], 1.0), (self.days[task], price)], floor)

    def _loads(self) -> Iterator[Load]:
        outline, problem, end = self.outline, self.problem, self.workload.end
        heads, tails = (np.array(leads) for leads in outline.leads)
        nothing, spare = np.zeros(len(problem.jobs)), -np.array(outline.latest_ends()) - GRACE
        for index, team in self.workload.pool_teams.items():
            tasks, share = np.array(team.tasks), 1 / len(problem.pools[index].crews)
            yield Load(tasks, share, None, heads[tasks], team.end, nothing[tasks])
            yield Load(tasks, share, team.start, nothing[tasks], end, tails[tasks])
            if len(due := tasks[np.isfinite(spare[tasks])]):
                yield Load(due, share, team.start, nothing[due], None, spare[due])
        others = [dict.fromkeys(tasks, 1.0) for tasks in taking_turns(problem).values()]
        for load in filter(None, [*others, *list(outline.loads())[len(problem.pools) :]]):
            tasks, shares = np.array(list(load)), np.array(list(load.values()))
            yield Load(tasks, shares, None, heads[tasks], end, tails[tasks])
        yield from self._zone_loads(heads, tails)
        yield from self._target_loads(heads)

    def _zone_loads(self, heads: Vector, tails: Vector) -> Iterator[Load]:
        """A pool's work before a gate, after it, and between it and the next."""
        before, after = (
            [[arc.before for arc in arcs if arc.share == 1] for arcs in side.before]
            for side in self.outline.sides
        )
        gates = {index for index, job in enumerate(self.problem.jobs) if job is GATE}
        for gate in sorted(gates):
            column = self.starts[gate]
            for tasks, share in self._by_pool(before[gate]):
                yield Load(tasks, share, None, heads[tasks], column, np.zeros(len(tasks)))
            for tasks, share in self._by_pool(after[gate]):
                none = np.zeros(len(tasks))
                yield Load(tasks, share, column, none, self.workload.end, tails[tasks])
            for then in sorted(gates.intersection(after[gate])):
                between = set(after[gate]) & set(before[then])
                for tasks, share in self._by_pool(sorted(between)):
                    none = np.zeros(len(tasks))
                    yield Load(tasks, share, column, none, self.starts[then], none)

    def _target_loads(self, heads: Vector) -> Iterator[Load]:
        room = _LOADS_A_TASK * len(self.tasks)
        for target, reached in zip(self.problem.targets, self.workload.reached, strict=True):
            if room <= 0:
                return
            floors = [-math.inf] * len(self.tasks)
            for task in target.jobs:
                floors[task] = 0.0
            tails = np.array(self.outline.sides[OUT].leads(self.outline.days, floors))
            room -= len(self.tasks) // 2
            for tasks, share in self._by_pool(np.flatnonzero(np.isfinite(tails)).tolist()):
                team = self.workload.pool_teams[self.problem.jobs[tasks[0]].pool or 0]
                yield Load(tasks, share, None, heads[tasks], reached, tails[tasks])
                yield Load(tasks, share, team.start, np.zeros(len(tasks)), reached, tails[tasks])

    def _by_pool(self, nodes: Sequence[int]) -> Iterator[tuple[Indices, float]]:
        pools: dict[int, list[int]] = {}
        for node in nodes:
            task = self.problem.jobs[node]
            if task.pool is not None and not task.started:
                pools.setdefault(task.pool, []).append(node)
        for pool, tasks in pools.items():
            yield np.array(tasks), 1 / len(self.problem.pools[pool].crews)

    def _add_load(self, load: Load, durations: Vector) -> bool:
        """Add the worse of two rows: for the tasks with the longest heads, or tails."""
        shares = np.broadcast_to(load.shares, len(load.tasks))
        days = durations[load.tasks] * shares
        subsets = (_latest(leads, days)[1] for leads in (load.heads, load.tails))
        rows = [(load.heads[s].min() + load.tails[s].min(), s) for s in subsets]
        leads, subset = max(rows, key=lambda row: row[0] + days[row[1]].sum())
        ends = [(c, sign) for c, sign in ((load.until, 1.0), (load.since, -1.0)) if c is not None]
        room = sum(sign * self.program.values[column] for column, sign in ends)
        if room > leads + days[subset].sum() - 1e-4:
            return False
        work = ((self.days[load.tasks[at]], -float(shares[at])) for at in subset)
        self.program.at_least([*ends, *work], float(leads))
        return True


def _latest(leads: Vector, days: Vector) -> tuple[float, Indices]:
    """The greatest lead + the days of all with that lead or more, and which those are."""
    order = np.argsort(-leads, kind="stable")
    ends = leads[order] + np.cumsum(days[order])
    return float(ends.max()), order[: int(ends.argmax()) + 1]
