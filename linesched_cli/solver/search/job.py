"""A problem laid out for the compiled search. The structs mirror `native/job.h`."""

from __future__ import annotations

import ctypes
from collections.abc import Iterable, Sequence
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import accumulate, pairwise
from statistics import fmean
from typing import Any

from linesched_cli.problem.elapsed import Piece, pieces
from linesched_cli.problem.model import Arc, Problem

NONE = -1
NEVER = 1e30
_LONGEST_CALENDAR = 20_000
"""Working days for which waits in calendar days are tabled."""


def _struct(pointers: str = "", doubles: str = "", integers: str = "") -> Any:
    kinds = ((pointers, ctypes.c_void_p), (doubles, ctypes.c_double), (integers, ctypes.c_int32))
    fields = [(name, kind) for names, kind in kinds for name in names.split()]
    return type("Struct", (ctypes.Structure,), {"_fields_": fields})


_Node = _struct(
    doubles="quantity shortest longest haste per_day release start_by end_by layer",
    integers="""type block pool crew started finished uniform route_place first_window last_window
    first_in last_in first_out last_out first_rival last_rival""",
)
_Arc = _struct(doubles="lag", integers="before after first_piece last_piece")
_Piece = _struct(doubles="end_by start_from lag")
_Window = _struct(doubles="start end")
_Pool = _struct(
    doubles="per_crew idle_per_day days days_per_length cost cost_per_length",
    integers="first_crew last_crew continuous has_moves",
)
_Block = _struct(doubles="start end low high", integers="first_neighbour last_neighbour")
_Target = _struct(doubles="due early_rate late_rate", integers="gate hard")
_Job = _struct(
    pointers="nodes arcs arcs_out rivals neighbours pieces windows pools blocks targets",
    doubles="constant overrun day day_rate",
    integers="""task_count node_count arc_count rival_count type_count block_count pool_count
    crew_count target_count uniform_count same_order has_routes has_dates layered rigid""",
)


class Job:
    """Owns the memory that the search reads. Milestones and the end become gates."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        tasks = problem.tasks
        self.day = fmean(task.initial for task in tasks if not task.finished)
        self.first_crew = [0, *accumulate(len(pool.crews) for pool in problem.pools)]
        self.rigid = all(task.shortest == task.longest for task in tasks) and not any(
            pool.idle_per_day or pool.continuous for pool in problem.pools
        )
        self._count = problem.nodes + len(problem.targets) + 1
        gates = [node for node in problem.order or () if node >= len(tasks)]
        self._number = list(range(self._count))
        for number, gate in enumerate(gates, len(tasks)):
            self._number[gate] = number
        self._arrays: list[Any] = []
        self.struct = self._lay_out()

    @cached_property
    def day_rate(self) -> float:
        """About what a day is worth, in money: the scale of the changes that the search weighs."""
        problem = self.problem
        rate = problem.indirect + sum(t.penalty or t.bonus for t in problem.targets)
        rate += fmean(pool.idle_per_day + pool.move.cost / self.day for pool in problem.pools)
        if problem.deadline is not None or any(t.penalty is None for t in problem.targets):
            haste = fmean(task.haste / task.initial**2 for task in problem.tasks if task.initial)
            rate = max(rate, haste * len(problem.pools))
        return rate or 1.0

    @cached_property
    def is_open(self) -> bool:
        """Where a block lies and when it is worked make no difference: the job is a flow shop."""
        problem, tasks = self.problem, self.problem.tasks
        return not (
            problem.gates
            or problem.targets
            or problem.routes
            or any(problem.windows)
            or len(set(problem.releases)) > 1
            or any(pool.has_moves for pool in problem.pools)
            or any(tasks[arc.before].block != tasks[arc.after].block for arc in problem.arcs)
            or any(pair.rule == "space buffer" for pair in problem.pairs)
        )

    @cached_property
    def _layers(self) -> dict[int, int] | None:
        """For a rigid job whose work types can be placed one wholly after another, that order."""
        problem, tasks = self.problem, self.problem.tasks
        if not self.rigid or problem.gates or problem.pairs or any(t.started for t in tasks):
            return None
        if any(len({tasks[t].work_type for t in pool.tasks}) > 1 for pool in problem.pools):
            return None
        leaders: dict[int, set[int]] = {task.work_type: set() for task in tasks}
        for arc in problem.arcs:
            leaders[tasks[arc.after].work_type].add(tasks[arc.before].work_type)
        try:
            return {kind: i for i, kind in enumerate(TopologicalSorter(leaders).static_order())}
        except CycleError:
            return None

    def _array(self, kind: Any, rows: Iterable[Any]) -> int:
        listed = list(rows)
        self._arrays.append((kind * max(len(listed), 1))(*listed))
        return ctypes.addressof(self._arrays[-1])

    def _lay_out(self) -> Any:
        problem, site = self.problem, self.problem.site
        arcs = sorted(self._arcs(), key=lambda arc: arc.after)
        arriving: list[list[int]] = [[] for _ in range(self._count)]
        leaving: list[list[int]] = [[] for _ in range(self._count)]
        rivals: list[list[int]] = [[] for _ in range(self._count)]
        for index, arc in enumerate(arcs):
            arriving[arc.after].append(index)
            leaving[arc.before].append(index)
        for first, second, _ in problem.pairs:
            rivals[first].append(second)
            rivals[second].append(first)
        windows = [*problem.windows, *[()] * (self._count - len(problem.tasks))]
        ranges = zip(_ranges(windows), *map(_ranges, (arriving, leaving, rivals)), strict=True)
        nodes = (
            (*node, *(end for pair in own for end in pair))
            for node, own in zip(self._nodes(), ranges, strict=True)
        )
        tables = self._tables({arc.elapsed for arc in arcs if arc.elapsed})
        table_of = dict(zip(tables, _ranges(list(tables.values())), strict=True))
        neighbours = [sorted(near) for near in site.neighbours]
        return _Job(
            nodes=self._array(_Node, nodes),
            arcs=self._array(
                _Arc, ((a.lag, a.before, a.after, *table_of.get(a.elapsed, (0, 0))) for a in arcs)
            ),
            arcs_out=self._array(ctypes.c_int32, _flat(leaving)),
            rivals=self._array(ctypes.c_int32, _flat(rivals)),
            neighbours=self._array(ctypes.c_int32, _flat(neighbours)),
            pieces=self._array(_Piece, map(tuple, _flat(tables.values()))),
            windows=self._array(_Window, (window[:2] for window in _flat(windows))),
            pools=self._array(_Pool, self._pools()),
            blocks=self._array(
                _Block,
                (
                    (block.start, block.end, *(block.across or (0, 0)), *near)
                    for block, near in zip(site.blocks, _ranges(neighbours), strict=True)
                ),
            ),
            targets=self._array(_Target, self._targets()),
            constant=problem.constant + problem.indirect * self._deadline,
            overrun=self._overrun(),
            day=self.day,
            day_rate=self.day_rate,
            task_count=len(problem.tasks),
            node_count=self._count,
            arc_count=len(arcs),
            rival_count=2 * len(problem.pairs),
            type_count=1 + max(task.work_type for task in problem.tasks),
            block_count=len(site.blocks),
            pool_count=len(problem.pools),
            crew_count=self.first_crew[-1],
            target_count=len(problem.targets) + 1,
            uniform_count=len(problem.uniform),
            same_order=problem.same_order,
            has_routes=bool(problem.routes),
            has_dates=bool(tables)
            or any(problem.windows)
            or any(limit.kind != "start from" for limit in problem.limits),
            layered=self._layers is not None,
            rigid=self.rigid,
        )

    def _arcs(self) -> Iterable[Arc]:
        problem, number = self.problem, self._number
        for arc in problem.arcs:
            yield arc._replace(before=number[arc.before], after=number[arc.after])
        for gate, target in enumerate(problem.targets, problem.nodes):
            among = set(target.tasks)
            for task in target.tasks:
                if not any(arc.after in among for arc in problem.successors[task]):
                    yield Arc(task, gate, 0.0, "link")

    def _nodes(self) -> Iterable[tuple[float, ...]]:
        problem = self.problem
        last = {"start by": [NEVER] * self._count, "end by": [NEVER] * self._count}
        for limit in problem.limits:
            if limit.kind in last:
                last[limit.kind][limit.task] = min(last[limit.kind][limit.task], limit.day)
        uniform = {task: group for group, tasks in enumerate(problem.uniform) for task in tasks}
        place = {task: step for route in problem.routes for step, task in enumerate(route)}
        layers, apart = self._layers or {}, 2 * problem.horizon
        for index, task in enumerate(problem.tasks):
            pool = NONE if task.pool is None else task.pool
            yield (
                *(task.quantity, task.shortest, task.longest, task.haste, task.per_day),
                *(problem.releases[index], last["start by"][index], last["end by"][index]),
                layers[task.work_type] * apart if layers else 0.0,
                *(task.work_type, task.block, pool),
                NONE if task.crew is None else self.first_crew[pool] + task.crew,
                *(task.started, task.finished, uniform.get(index, NONE), place.get(index, NONE)),
            )
        for _ in range(self._count - len(problem.tasks)):
            yield (
                *[0] * 6,
                NEVER,
                NEVER,
                len(layers) * apart,
                NONE,
                NONE,
                NONE,
                NONE,
                0,
                0,
                NONE,
                NONE,
            )

    def _pools(self) -> Iterable[tuple[float, ...]]:
        for pool, crews in zip(self.problem.pools, pairwise(self.first_crew), strict=True):
            move = pool.move
            yield (
                *(pool.per_crew, pool.idle_per_day),
                *(move.days, move.days_per_length, move.cost, move.cost_per_length),
                *(*crews, pool.continuous, pool.has_moves),
            )

    @property
    def _deadline(self) -> float:
        return min(self.problem.deadline or 0.0, 2 * self.problem.horizon)

    def _targets(self) -> Iterable[tuple[float, ...]]:
        problem = self.problem
        for gate, target in enumerate(problem.targets, problem.nodes):
            yield target.due, target.bonus, target.penalty or 0.0, gate, target.penalty is None
        hard = problem.deadline is not None
        yield self._deadline, problem.indirect, problem.indirect, self._count - 1, hard

    def _tables(self, waits: set[float]) -> dict[float, list[Piece]]:
        calendar, horizon = self.problem.calendar, min(self.problem.horizon, _LONGEST_CALENDAR)
        return {wait: pieces(calendar, wait, 0, horizon) for wait in sorted(waits) if calendar}

    def _overrun(self) -> float:
        """More than missing a hard rule by a day could save, in any ordinary project."""
        problem = self.problem
        rate = self.day_rate
        for pool in problem.pools:
            tasks = (problem.tasks[task] for task in pool.tasks)
            steepest = max(t.haste / t.shortest**2 + t.per_day if t.shortest else 0 for t in tasks)
            rate += len(pool.crews) * (steepest + pool.idle_per_day + pool.per_crew / self.day)
        return 3 * rate


def _ranges(lists: Sequence[Sequence[Any]]) -> list[tuple[int, int]]:
    return list(pairwise([0, *accumulate(map(len, lists))]))


def _flat(lists: Iterable[Iterable[Any]]) -> Iterable[Any]:
    return (item for items in lists for item in items)
