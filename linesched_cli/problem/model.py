"""The few kinds of thing that every rule of a project becomes.

Nodes are numbered: first the tasks, in the order of `Project.tasks`, then the gates. A gate takes
no time and no crew; it stands for "all of these have ended", in place of an arc for each pair.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from linesched_cli.problem.site import Site
from linesched_cli.project.calendar import Calendar
from linesched_cli.project.model import Move, TaskId
from linesched_cli.schedule.result import HoldRule, LinkRule


@dataclass(frozen=True)
class Task:
    """Work that costs `haste / d + per_day * d` when it takes d days.

    A task that is under way stands for what is left of it, and starts on the status day.
    """

    id: TaskId
    work_type: int
    block: int
    quantity: float
    shortest: float
    longest: float
    initial: float
    haste: float
    per_day: float
    pool: int | None
    """None for past work that no crew goes on from."""
    crew: int | None = None
    """The crew of its pool that must do it."""
    started: bool = False
    """Limits fix its start, no arc leads to it, and it heads its crew's chain if it has a pool."""
    finished: bool = False
    """Its duration is fixed too, and a continuous crew may pause after it."""


class Arc(NamedTuple):
    """Node `after` starts at least `lag` working days after node `before` ends."""

    before: int
    after: int
    lag: float
    rule: LinkRule
    elapsed: float = 0.0
    """And at least this many calendar days. `lag` is then already a valid floor for that."""


class Pair(NamedTuple):
    """Two tasks that may not overlap. Those that a pool's only crew keeps apart are not listed."""

    first: int
    second: int
    rule: LinkRule


class Limit(NamedTuple):
    """A day that a task must keep to. Every task also starts from day 0."""

    task: int
    kind: Literal["start from", "start by", "end by"]
    day: float
    rule: HoldRule
    name: str = ""


class Window(NamedTuple):
    """A task ends by `start` or starts from `end`."""

    start: float
    end: float
    name: str
    """Of the closure that begins it."""
    last_name: str = ""
    """Of the closure that ends it, if several run into each other."""


@dataclass(frozen=True)
class Pool:
    """Identical crews. Each does a chain of the pool's tasks, or none."""

    crews: tuple[str, ...]
    tasks: tuple[int, ...]
    per_crew: float
    idle_per_day: float
    continuous: bool
    """A crew's next task starts exactly when it has ended the last and made its move."""
    move: Move

    @property
    def has_moves(self) -> bool:
        return self.move != Move()


@dataclass(frozen=True)
class Target:
    """A milestone, reached when its last task ends."""

    name: str
    tasks: tuple[int, ...]
    due: float
    penalty: float | None
    """None makes `due` a hard limit."""
    bonus: float

    def cost(self, reached: float) -> float:
        return (reached - self.due) * ((self.penalty or 0.0) if reached > self.due else self.bonus)


@dataclass(frozen=True)
class Problem:
    """Minimise `constant + indirect * end`, plus the tasks, crews, moves, idle days and targets."""

    tasks: tuple[Task, ...]
    gates: int
    arcs: tuple[Arc, ...]
    pairs: tuple[Pair, ...]
    pools: tuple[Pool, ...]
    limits: tuple[Limit, ...]
    windows: tuple[tuple[Window, ...], ...]
    """For each task, in order and apart from each other."""
    targets: tuple[Target, ...]
    routes: tuple[tuple[int, ...], ...]
    """Two tasks of a route that share a crew keep its order. With one crew, routes are arcs."""
    same_order: bool
    """One order of blocks holds for any two unstarted tasks of one work type and one crew."""
    uniform: tuple[tuple[int, ...], ...]
    """Tasks with one speed. Their ranges of duration already agree."""
    indirect: float
    deadline: float | None
    constant: float
    unchangeable: float
    """The `fixed` and `per_unit` terms, which the gap leaves out."""
    site: Site
    calendar: Calendar | None

    @property
    def nodes(self) -> int:
        return len(self.tasks) + self.gates

    def journey(self, pool: Pool, before: int, after: int) -> tuple[float, float]:
        """The days and the cost of a crew's move between two tasks."""
        return self.site.journey(pool.move, self.tasks[before].block, self.tasks[after].block)

    def longest_journey(self, pool: Pool) -> tuple[float, float]:
        """The days and the cost that no move of a crew exceeds."""
        move, span = pool.move, self.site.span
        return move.days + move.days_per_length * span, move.cost + move.cost_per_length * span

    @cached_property
    def horizon(self) -> float:
        """A day by which every sequence can end: the last date, then all the work end to end."""
        dates = [limit.day for limit in self.limits]
        dates += [windows[-1].end for windows in self.windows if windows]
        moves = sum(len(pool.tasks) * self.longest_journey(pool)[0] for pool in self.pools)
        waits = sum(
            max(max(arc.lag, arc.elapsed + 1) if arc.elapsed else arc.lag for arc in arcs)
            for arcs in self.successors
            if arcs
        )
        return max(dates, default=0.0) + sum(task.longest for task in self.tasks) + moves + waits

    @cached_property
    def releases(self) -> tuple[float, ...]:
        """For each node, the first day on which its own limits let it start."""
        days = [0.0] * self.nodes
        for limit in self.limits:
            if limit.kind == "start from":
                days[limit.task] = max(days[limit.task], limit.day)
        return tuple(days)

    @cached_property
    def successors(self) -> tuple[tuple[Arc, ...], ...]:
        leaving: list[list[Arc]] = [[] for _ in range(self.nodes)]
        for arc in self.arcs:
            leaving[arc.before].append(arc)
        return tuple(map(tuple, leaving))

    @cached_property
    def order(self) -> tuple[int, ...] | None:
        """The nodes, with every arc pointing forward; None if the arcs form a cycle."""
        return in_arc_order(self.successors)


def in_arc_order(successors: Sequence[Sequence[Arc]]) -> tuple[int, ...] | None:
    waiting = [0] * len(successors)
    for arcs in successors:
        for arc in arcs:
            waiting[arc.after] += 1
    order = [node for node, count in enumerate(waiting) if count == 0]
    for node in order:
        for arc in successors[node]:
            waiting[arc.after] -= 1
            if waiting[arc.after] == 0:
                order.append(arc.after)
    return tuple(order) if len(order) == len(successors) else None
