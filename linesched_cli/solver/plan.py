"""What the solvers hand each other: the discrete choices, and a timed plan."""

from __future__ import annotations

import collections.abc
from bisect import bisect_right
from dataclasses import dataclass

from linesched_cli.problem.model import Limit, Problem

Floats = collections.abc.Sequence[float]


@dataclass(frozen=True)
class Sequence:
    """Every discrete choice. What is left, the speeds and the times, is a convex problem."""

    chains: tuple[tuple[tuple[int, ...], ...], ...]
    """For each pool and each of its crews, the tasks in order; empty for a crew not used."""
    forward: tuple[bool, ...]
    """For each pair, whether its `first` goes first."""
    passed: tuple[int, ...]
    """For each task, how many of its windows lie before it."""

    @classmethod
    def from_times(
        cls,
        problem: Problem,
        starts: Floats,
        durations: Floats,
        crews: collections.abc.Sequence[int],
    ) -> Sequence:
        """Read the choices off a schedule, which may overlap a little. Crews count per pool."""
        tasks = problem.tasks
        middle = [starts[task] + durations[task] / 2 for task in range(len(tasks))]
        rank = [(not task.started, time) for task, time in zip(tasks, middle, strict=True)]
        chains = []
        for pool in problem.pools:
            chain: list[list[int]] = [[] for _ in pool.crews]
            for task in sorted(pool.tasks, key=rank.__getitem__):
                chain[crews[task]].append(task)
            chains.append(tuple(map(tuple, chain)))
        return cls(
            tuple(chains),
            tuple(rank[pair.first] <= rank[pair.second] for pair in problem.pairs),
            tuple(
                bisect_right(windows, time, key=lambda window: (window.start + window.end) / 2)
                for windows, time in zip(problem.windows, middle, strict=True)
            ),
        )

    def crews(self) -> list[int]:
        """For each task, its crew within its pool; 0 if it has no pool."""
        crews = [0] * len(self.passed)
        for pool in self.chains:
            for crew, chain in enumerate(pool):
                for task in chain:
                    crews[task] = crew
        return crews


@dataclass(frozen=True)
class Values:
    """What a day is worth, in money, on each task and each rule that binds."""

    tasks: tuple[float, ...]
    edges: dict[tuple[int, int], float]
    """By the nodes that an edge joins."""
    limits: tuple[tuple[Limit, float], ...]
    targets: tuple[float, ...]
    """A day more until each is due."""
    deadline: float


@dataclass(frozen=True)
class Plan:
    """A valid schedule of a problem, task by task."""

    sequence: Sequence
    starts: tuple[float, ...]
    durations: tuple[float, ...]
    cost: float
    values: Values | None = None
    """The multipliers, if Ipopt chose the speeds."""

    @property
    def ends(self) -> list[float]:
        return [start + days for start, days in zip(self.starts, self.durations, strict=True)]

    @property
    def end(self) -> float:
        return max(self.ends)

    def reached(self, tasks: collections.abc.Iterable[int]) -> float:
        """When the last of these tasks ends."""
        return max(self.starts[task] + self.durations[task] for task in tasks)


def cheapest(*plans: Plan | None) -> Plan | None:
    return min(filter(None, plans), key=lambda plan: plan.cost, default=None)
