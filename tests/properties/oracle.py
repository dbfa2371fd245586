"""The optimum of a tiny project by trying every order, with nothing from the solvers.

Each crew's chain is grown one task at a time, in every way, and then each pair that overlaps is
tried both ways round. A linear programme, with tangents under the cost of haste, bounds each
partial order from below. The cheapest is always taken up next, so the first that is complete and
exact is the optimum, and all the others are proven dearer.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, count, product

import networkx as nx
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from linesched_cli.project.crews import CrewGroup, crew_groups
from linesched_cli.project.model import Project, TaskId
from linesched_cli.schedule.cost import price
from linesched_cli.schedule.pace import paces
from linesched_cli.schedule.result import Result, ScheduledTask
from tests.properties.oracle_rules import (
    END,
    Row,
    Rules,
    Terms,
    between,
    duration,
    equal,
    finish,
    start,
    times,
)

PRECISION = 1e-6
"""The cost found is within this share of the optimum."""


class TooLarge(Exception):
    """The oracle gave up: the project has too many orders of about the same cost, or work under
    way that must pause for a closure."""


def cheapest(project: Project, most_steps: int = 10_000) -> Result:
    """The cheapest schedule, or a result that says `infeasible`."""
    search, timing = _Search(project), paces(project)
    for task in search.rules.open:
        soonest = timing.status_day + search.rules.durations(task)[0]
        if timing.of(task).pauses(timing.status_day, soonest):
            raise TooLarge
    return search.run(most_steps)


@dataclass(frozen=True)
class _Order:
    """The choices made so far. `chains` has one for each crew up to the one being filled."""

    chains: tuple[tuple[TaskId, ...], ...] = ()
    filling: bool = False
    rows: tuple[Row, ...] = ()
    prices: Terms = ()
    paid: float = 0.0


class _Search:
    def __init__(self, project: Project) -> None:
        self.project, self.rules = project, Rules(project)
        self.crews = [(group, n) for group in crew_groups(project) for n in range(group.count)]
        self.named = {p.task: p.crew for p in project.pins if p.crew}
        self.named |= {task: actual.crew for task, actual in self.rules.actual.items()}
        for task in self.rules.open:
            for days in np.geomspace(*self.rules.durations(task), 6):
                self.rules.rows.append(self._tangent(task, days))
        variables = dict.fromkeys(v for terms, _ in self.rules.rows for v, _ in terms)
        self.column = {variable: index for index, variable in enumerate(variables)}
        self.matrix = self._matrix(self.rules.rows)

    def run(self, most_steps: int) -> Result:
        queue, ticket = [], count()

        def offer(order: _Order) -> None:
            step = next(ticket)
            if step > most_steps:
                raise TooLarge
            if relaxed := self._relax(order):
                heapq.heappush(queue, (round(relaxed[0], 7), -step, order, relaxed[1]))

        offer(_Order())
        while queue:
            bound, _, order, values = heapq.heappop(queue)
            if order.filling:
                branches = self._extensions(order)
            elif len(order.chains) < len(self.crews):
                branches = [self._next_crew(order)]
            elif choice := self._broken_choice(values):
                branches = (replace(order, rows=(*order.rows, row)) for row in choice)
            elif self._add_tangents(values, PRECISION * max(abs(bound), 1.0)):
                branches = [order]
            else:
                return self._result(order, values)
            for branch in branches:
                offer(branch)
        return Result(status="infeasible")

    def _next_crew(self, order: _Order) -> _Order:
        """Its reported work heads its chain: what is finished, and then what is under way."""
        group, number = self.crews[len(order.chains)]
        actual = self.rules.actual
        own = [t for t in group.tasks if t in actual and actual[t].crew == group.name(number)]
        done = sorted((t for t in own if t in self.rules.finished), key=lambda t: actual[t].finish)
        under_way = sorted((t for t in own if t not in done), key=lambda t: actual[t].start)
        held_up = [t for t in group.tasks if t in self.rules.planned]
        rows = [(between(a, b), 0.0) for a, b in product(under_way[:-1], held_up)]
        grown = replace(order, chains=(*order.chains, ()), filling=True, rows=(*order.rows, *rows))
        for task in (*done, *under_way):
            grown = self._with_next(grown, task)
        return grown

    def _extensions(self, order: _Order) -> Iterator[_Order]:
        group, number = self.crews[len(order.chains) - 1]
        waiting = self._waiting(order, group)
        own = [t for t in waiting if self.named.get(t) in (None, group.name(number))]
        for task in own:
            grown = self._with_next(order, task)
            if self._keeps_routes(grown):
                yield grown
        if not waiting or (number + 1 < group.count and self._may_leave(order, group, waiting)):
            yield replace(order, filling=False)

    def _may_leave(self, order: _Order, group: CrewGroup, waiting: list[TaskId]) -> bool:
        """Crews that nothing tells apart are numbered by the first of their tasks in the list."""
        if any(task in self.named for task in group.tasks):
            return True
        return any(
            group.tasks.index(task) < group.tasks.index(waiting[0]) for task in order.chains[-1]
        )

    def _waiting(self, order: _Order, group: CrewGroup) -> list[TaskId]:
        placed = {task for chain in order.chains for task in chain}
        return [t for t in group.tasks if t in self.rules.planned and t not in placed]

    def _with_next(self, order: _Order, task: TaskId) -> _Order:
        *others, chain = order.chains
        work, actual = self.project.work_type(task.work_type), self.rules.actual
        grown = replace(order, chains=(*others, (*chain, task)))
        if not chain:
            return replace(grown, paid=order.paid + work.per_crew)
        last = chain[-1]
        leg = self.rules.ground.leg(_somewhere(last), _somewhere(task))
        paid, rows, prices = order.paid + leg.move_cost, [], ()
        if task not in actual:
            rows = [(between(last, task), leg.move_days)]
            if work.continuous and last not in self.rules.finished:
                rows = equal(between(last, task), leg.move_days)
            prices = times(work.idle_per_day, between(last, task))
            paid -= work.idle_per_day * leg.move_days
        elif last in self.rules.finished:
            idle = actual[task].start - actual[last].finish - leg.move_days
            paid += work.idle_per_day * max(idle, 0.0)
        return replace(grown, rows=(*order.rows, *rows), prices=order.prices + prices, paid=paid)

    def _keeps_routes(self, order: _Order) -> bool:
        blocks = nx.DiGraph()
        for chain in order.chains:
            for a, b in combinations((t for t in chain if t in self.rules.planned), 2):
                if a.work_type == b.work_type:
                    route = self.project.work_type(a.work_type).route
                    if route and route.index(a.block) > route.index(b.block):
                        return False
                    blocks.add_edge(a.block, b.block)
        return not self.project.same_order or nx.is_directed_acyclic_graph(blocks)

    def _work_to_come(self, order: _Order) -> Iterator[Row]:
        """What a group's last crew has not yet been given, it must do after what it has."""
        if order.filling and order.chains[-1]:
            group, number = self.crews[len(order.chains) - 1]
            if number + 1 == group.count:
                last, waiting = order.chains[-1][-1], self._waiting(order, group)
                yield from ((between(last, task), 0.0) for task in waiting)
                work = tuple(term for task in waiting for term in times(-1, duration(task)))
                yield ((END, 1.0), (finish(last), -1.0), *work), 0.0

    def _relax(self, order: _Order) -> tuple[float, dict] | None:
        rows = [*order.rows, *self._work_to_come(order)]
        matrix = np.vstack([self.matrix, self._matrix(rows)])
        answer = milp(
            self._matrix([(self.rules.prices + order.prices, 0.0)])[0, :-1],
            constraints=LinearConstraint(matrix[:, :-1], matrix[:, -1], np.inf),
            bounds=Bounds(-np.inf, np.inf),
            options={"presolve": False},
        )
        if answer.status == 2:
            return None
        assert answer.success, answer.message
        return answer.fun + order.paid, dict(zip(self.column, answer.x.tolist(), strict=True))

    def _matrix(self, rows: list[Row]) -> np.ndarray:
        """A column for each variable, and a last one for the least that the row may be."""
        matrix = np.zeros((len(rows), len(self.column) + 1))
        for line, (terms, least) in zip(matrix, rows, strict=True):
            line[-1] = least
            for variable, factor in terms:
                line[self.column[variable]] += factor
        return matrix

    def _broken_choice(self, values: dict) -> list[Row] | None:
        for choice in (*self.rules.choices, *self.rules.elapsed_choices(values)):
            if all(_sum(terms, values) < least - 2e-7 for terms, least in choice):
                return choice
        return None

    def _tangent(self, task: TaskId, days: float) -> Row:
        haste = self.rules.haste(task)
        return ((("haste", task), 1.0), *times(haste / days**2, duration(task))), 2 * haste / days

    def _add_tangents(self, values: dict, allowed: float) -> bool:
        """Add tangents at these durations, unless they are already priced closely enough."""
        days = {task: _sum(duration(task), values) for task in self.rules.open}
        short = {t: self.rules.haste(t) / days[t] - values["haste", t] for t in days}
        if sum(short.values()) <= allowed:
            return False
        tangents = [self._tangent(t, days[t]) for t in days if short[t] > allowed / len(days)]
        self.matrix = np.vstack([self.matrix, self._matrix(tangents)])
        return True

    def _result(self, order: _Order, values: dict) -> Result:
        tasks = [
            ScheduledTask(
                **task._asdict(),
                crew=group.name(number),
                start=actual.start
                if (actual := self.rules.actual.get(task))
                else values[start(task)],
                finish=values[finish(task)],
                speed=self.rules.left(task) / _sum(duration(task), values),
            )
            for (group, number), chain in zip(self.crews, order.chains, strict=True)
            for task in chain
        ]
        end = max(task.finish for task in tasks)
        return Result(status="feasible", duration=end, cost=price(self.project, tasks), tasks=tasks)


def _sum(terms: Terms, values: dict) -> float:
    return sum(factor * values[variable] for variable, factor in terms)


def _somewhere(task: TaskId) -> ScheduledTask:
    """A task at no particular time, for measuring a move."""
    return ScheduledTask(**task._asdict(), crew="", start=0, finish=0, speed=1)
