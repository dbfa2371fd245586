"""A problem with its sequence chosen: a network of edges and limits, with nothing left to order."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from linesched_cli.problem.elapsed import piece_at
from linesched_cli.problem.model import Arc, Limit, Problem, in_arc_order
from linesched_cli.solver.plan import Floats, Sequence


class Leg(NamedTuple):
    """A crew's way from one task to its next."""

    before: int
    after: int
    days: float
    idle_per_day: float
    continuous: bool


@dataclass(frozen=True)
class Network:
    problem: Problem
    sequence: Sequence
    edges: tuple[Arc, ...]
    """The problem's arcs and the pairs, each in its chosen direction."""
    legs: tuple[Leg, ...]
    limits: tuple[Limit, ...]
    """The problem's limits and the chosen sides of the closures."""
    crew_cost: float
    """Hire and moves."""

    @classmethod
    def of(cls, problem: Problem, sequence: Sequence) -> Network:
        edges = list(problem.arcs)
        for (first, second, rule), forward in zip(problem.pairs, sequence.forward, strict=True):
            edges.append(Arc(first, second, 0, rule) if forward else Arc(second, first, 0, rule))
        legs: list[Leg] = []
        cost = 0.0
        for pool, chains in zip(problem.pools, sequence.chains, strict=True):
            cost += pool.per_crew * sum(1 for chain in chains if chain)
            for before, after in (step for chain in chains for step in pairwise(chain)):
                days, price = problem.journey(pool, before, after)
                continuous = pool.continuous and not problem.tasks[before].finished
                legs.append(Leg(before, after, days, pool.idle_per_day, continuous))
                cost += price
        limits = (*problem.limits, *_sides(problem, sequence))
        return cls(problem, sequence, tuple(edges), tuple(legs), limits, cost)

    def with_waits_at(self, ends: Floats) -> Network:
        """Replace each wait in calendar days by its convex piece around these task ends."""
        calendar = self.problem.calendar
        edges, limits = list(self.edges), list(self.limits)
        for index, edge in enumerate(self.edges):
            if edge.elapsed and calendar:
                piece = piece_at(calendar, edge.elapsed, ends[edge.before])
                edges[index] = edge._replace(lag=max(edge.lag, piece.lag))
                limits.append(Limit(edge.before, "end by", piece.end_by, "elapsed wait"))
                limits.append(Limit(edge.after, "start from", piece.start_from, "elapsed wait"))
        return replace(self, edges=tuple(edges), limits=tuple(limits))

    @cached_property
    def successors(self) -> list[list[Arc]]:
        """For each node, its edges and its crew's leg."""
        leaving: list[list[Arc]] = [[] for _ in range(self.problem.nodes)]
        for edge in self.edges:
            leaving[edge.before].append(edge)
        for leg in self.legs:
            leaving[leg.before].append(Arc(leg.before, leg.after, leg.days, "crew"))
        return leaving

    @cached_property
    def order(self) -> tuple[int, ...] | None:
        """The nodes, with every edge pointing forward; None if the sequence has a cycle."""
        return in_arc_order(self.successors)

    @cached_property
    def paid_spans(self) -> list[tuple[int, int]]:
        """The first and last task of each crew that is paid to stand idle."""
        return [
            (chain[0], chain[-1])
            for pool, chains in zip(self.problem.pools, self.sequence.chains, strict=True)
            for chain in chains
            if pool.idle_per_day > 0 and len(chain) > 1
        ]

    def latest_by_limits(self, durations: Floats) -> list[float]:
        """For each task, the last start that its limits and the hard dates allow."""
        problem = self.problem
        end = math.inf if problem.deadline is None else problem.deadline
        latest = [end - days for days in durations]
        for limit in self.limits:
            if limit.kind != "start from":
                day = limit.day - (durations[limit.task] if limit.kind == "end by" else 0.0)
                latest[limit.task] = min(latest[limit.task], day)
        for target in problem.targets:
            for task in target.tasks if target.penalty is None else ():
                latest[task] = min(latest[task], target.due - durations[task])
        return latest

    def cost(self, starts: Floats, durations: Floats) -> float:
        problem = self.problem
        ends = [start + days for start, days in zip(starts, durations, strict=False)]
        cost = problem.constant + self.crew_cost + problem.indirect * max(ends)
        for task, days in zip(problem.tasks, durations, strict=True):
            cost += (task.haste / days if task.haste else 0.0) + task.per_day * days
        for leg in self.legs:
            cost += leg.idle_per_day * max(starts[leg.after] - ends[leg.before] - leg.days, 0.0)
        return cost + sum(
            target.cost(max(ends[task] for task in target.tasks)) for target in problem.targets
        )


def _sides(problem: Problem, sequence: Sequence) -> Iterator[Limit]:
    for task, (windows, passed) in enumerate(zip(problem.windows, sequence.passed, strict=True)):
        if passed > 0:
            last = windows[passed - 1]
            yield Limit(task, "start from", last.end, "closure", last.last_name or last.name)
        if passed < len(windows):
            yield Limit(task, "end by", windows[passed].start, "closure", windows[passed].name)
