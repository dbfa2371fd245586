"""The convex model of the speeds and times of a network, in Pyomo."""

from __future__ import annotations

import math
from statistics import fmean
from typing import Any

from pyomo.core import ConcreteModel, ConstraintList, Objective, VarList, quicksum, value

from linesched_cli.problem.model import Limit
from linesched_cli.solver.network import Network
from linesched_cli.solver.plan import Floats, Values


class SpeedModel:
    """Works in durations, where every constraint is linear, with days and money scaled to 1.

    `starts` and `durations` are the point to start from; `fixed` keeps the durations there.
    """

    def __init__(self, network: Network, starts: Floats, durations: Floats, fixed: bool) -> None:
        self.network, self.problem = network, network.problem
        self.day = fmean(durations)
        self.money = self._typical_cost(durations)
        self.model = ConcreteModel()
        self.model.x = VarList()
        self.model.rows = ConstraintList()
        # Without a far bound, a task that nothing hurries would drift off for ever.
        self._far = (2 * self.problem.horizon + max(starts)) / self.day + 1
        self.start = [self._time(start) for start in starts]
        self.length = self._durations(durations, fixed) + [0.0] * self.problem.gates
        self.end = self._time(max(starts) + max(durations))
        self._flows: list[tuple[int, int, int]] = []
        """The row, the node before, and the node after or -1."""
        self._limits: list[tuple[int, Limit]] = []
        self._targets: list[int] = []
        self._deadline: int | None = None
        self._keep_edges()
        self._keep_limits()
        costs = [self._end_the_job(), *self._task_costs(), *self._idle_costs(), *self._milestones()]
        self.model.cost = Objective(expr=quicksum(costs))

    def starts(self) -> list[float]:
        return [start.value * self.day for start in self.start]

    def durations(self) -> list[float]:
        """Clipped to their ranges, which Ipopt may overstep by a hair."""
        return [
            min(max(value(length) * self.day, task.shortest), task.longest)
            for task, length in zip(self.problem.tasks, self.length, strict=False)
        ]

    def values(self, multipliers: Floats) -> Values:
        rate = self.money / self.day
        worth = [rate * m if abs(m) > 1e-7 else 0.0 for m in multipliers]
        through = [0.0] * self.problem.nodes
        edges: dict[tuple[int, int], float] = {}
        for row, before, after in self._flows:
            through[before] += worth[row]
            if after >= 0:
                edges[before, after] = edges.get((before, after), 0.0) + worth[row]
        for _, last in self.network.paid_spans:
            through[last] += self.problem.pools[self.problem.tasks[last].pool or 0].idle_per_day
        limits = []
        for row, limit in self._limits:
            if limit.kind == "end by":
                through[limit.task] -= worth[row]
            if worth[row]:
                side = limit._replace(kind="start by") if limit.kind == "start from" else limit
                limits.append((limit if worth[row] > 0 else side, abs(worth[row])))
        return Values(
            tuple(through[: len(self.problem.tasks)]),
            edges,
            tuple(limits),
            tuple(
                target.bonus - worth[row]
                for target, row in zip(self.problem.targets, self._targets, strict=True)
            ),
            0.0 if self._deadline is None else -worth[self._deadline],
        )

    def _typical_cost(self, durations: Floats) -> float:
        """About what a task costs, or its share of the days' cost."""
        problem = self.problem
        rates = problem.indirect + sum(t.penalty or t.bonus for t in problem.targets)
        rates += sum(pool.idle_per_day for pool in problem.pools)
        own = fmean(
            task.haste / days + task.per_day * days
            for task, days in zip(problem.tasks, durations, strict=True)
        )
        return max(own, rates * self.day / max(len(problem.pools), 1)) or 1.0

    def _variable(self, low: float, high: float, guess: float) -> Any:
        variable = self.model.x.add()
        variable.bounds = low, high
        variable.set_value(min(max(guess, low), high), skip_validation=True)
        return variable

    def _time(self, guess: float) -> Any:
        return self._variable(-1.0, self._far, guess / self.day)

    def _row(self, low: float | None, body: Any, high: float | None) -> int:
        """Add a constraint whose bounds are in days, and return its number."""
        low, high = (None if days is None else days / self.day for days in (low, high))
        self.model.rows.add((low, body, high))
        return len(self.model.rows) - 1

    def _finish(self, node: int) -> Any:
        return self.start[node] + self.length[node]

    def _durations(self, guesses: Floats, fixed: bool) -> list[Any]:
        """A variable for each free duration; a uniform speed has one for all of its tasks."""
        tasks = self.problem.tasks
        leader = {task: group[0] for group in self.problem.uniform for task in group}
        self._own: dict[int, tuple[Any, float]] = {}
        lengths: list[Any] = []
        for index, (task, guess) in enumerate(zip(tasks, guesses, strict=True)):
            first = leader.get(index, index)
            if fixed or math.isclose(task.shortest, task.longest, rel_tol=1e-12):
                lengths.append(guess / self.day)
                continue
            if first == index:
                span = (days / self.day for days in (task.shortest, task.longest, guess))
                self._own[index] = self._variable(*span), 1.0
                lengths.append(self._own[index][0])
            else:
                self._own[index] = self._own[first][0], task.quantity / tasks[first].quantity
                lengths.append(self._own[index][1] * self._own[index][0])
        return lengths

    def _keep_edges(self) -> None:
        legs = {(leg.before, leg.after): leg for leg in self.network.legs}
        waits = [(*nodes, leg.days, leg.continuous) for nodes, leg in legs.items()]
        for edge in self.network.edges:
            leg = legs.get((edge.before, edge.after))
            if leg is None or edge.lag > leg.days:
                waits.append((edge.before, edge.after, edge.lag, False))
        for before, after, days, exactly in waits:
            row = self._row(
                days, self.start[after] - self._finish(before), days if exactly else None
            )
            self._flows.append((row, before, after))

    def _keep_limits(self) -> None:
        limits = self.network.limits
        pinned = {(limit.task, limit.day) for limit in limits if limit.kind == "start by"}
        led = {edge.after for edges in self.network.successors for edge in edges}
        led.update(limit.task for limit in limits if limit.kind == "start from")
        free = (node for node in range(self.problem.nodes) if node not in led)
        for limit in (*limits, *(Limit(node, "start from", 0.0, "start") for node in free)):
            if limit.kind == "start from":
                most = limit.day if (limit.task, limit.day) in pinned else None
                pinned.discard((limit.task, limit.day))
                self._limits.append((self._row(limit.day, self.start[limit.task], most), limit))
            elif limit.kind == "end by":
                self._limits.append((self._row(None, self._finish(limit.task), limit.day), limit))

    def _reach(self, nodes: Any, time: Any) -> None:
        """Hold `time` after the end of these nodes. One that leads to another needs no row."""
        among = set(nodes)
        for node in sorted(among):
            if not any(edge.after in among for edge in self.network.successors[node]):
                self._flows.append((self._row(0.0, time - self._finish(node), None), node, -1))

    def _end_the_job(self) -> Any:
        self._reach(range(self.problem.nodes), self.end)
        if self.problem.deadline is not None:
            self._deadline = self._row(None, self.end, self.problem.deadline)
        return self._price(self.problem.indirect) * self.end

    def _price(self, per_day: float) -> float:
        return per_day * self.day / self.money

    def _task_costs(self) -> list[Any]:
        costs = []
        for index, (variable, share) in self._own.items():
            task = self.problem.tasks[index]
            costs.append(self._price(task.per_day) * share * variable)
            if task.haste:
                costs.append(task.haste / (self.money * self.day * share) / variable)
        return costs

    def _idle_costs(self) -> list[Any]:
        return [
            self._price(leg.idle_per_day) * (self.start[leg.after] - self._finish(leg.before))
            for leg in self.network.legs
            if leg.idle_per_day
        ]

    def _milestones(self) -> list[Any]:
        costs = []
        for target in self.problem.targets:
            reached = self._time(self.end.value * self.day)
            self._reach(target.tasks, reached)
            costs.append(self._price(target.bonus) * reached)
            if target.penalty is not None:
                late = self._variable(0.0, self._far + abs(target.due) / self.day, reached.value)
                costs.append(self._price(target.penalty - target.bonus) * late)
                reached = reached - late
            self._targets.append(self._row(None, reached, target.due))
        return costs
