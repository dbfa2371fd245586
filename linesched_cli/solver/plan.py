"""What the solvers hand each other: a rough draft, and a plan that has been evaluated."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from linesched_cli.problem.model import Lag, Limit, Mode, Problem


@dataclass(frozen=True)
class Draft:
    """A rough schedule, job by job. It may overlap a little, or miss a hard date.

    The sequence is read from it: who goes first, and on which side of each closure.
    """

    starts: Sequence[float]
    days: Sequence[float]
    """Of work."""
    crews: Sequence[int]
    """Within each job's pool; 0 if it has none."""
    modes: Sequence[int]
    """Each an index into its job's `modes`."""
    backward: Sequence[bool]
    """It counts only where the direction is free."""

    def mode(self, problem: Problem, job: int) -> Mode:
        return problem.jobs[job].modes[self.modes[job]]


class Handover(NamedTuple):
    """Job `after` takes over some of a resource when job `before` has finished with it."""

    resource: int
    before: int
    after: int


@dataclass(frozen=True)
class Values:
    """What a day is worth, in money, on each job and each rule that binds."""

    jobs: Sequence[float]
    lags: dict[Lag, float]
    """Crews' steps and handovers are among them, with the rules `crew` and `resource`."""
    limits: tuple[tuple[Limit, float], ...]
    targets: tuple[float, ...]
    """A day more until each is due."""
    deadline: float


@dataclass(frozen=True)
class Plan(Draft):
    """A schedule that keeps every rule, with its sequence and its cost."""

    finishes: Sequence[float]
    previous: Sequence[int]
    """The job that its crew does just before it; -1 if there is none."""
    ahead: Sequence[bool]
    """For each choice, whether its `first` goes first."""
    handovers: Sequence[Handover] = field(repr=False)
    cost: float
    values: Values | None = field(default=None, repr=False)
    """The multipliers, if Ipopt chose the speeds."""

    @property
    def end(self) -> float:
        return max(self.finishes)

    def reached(self, jobs: Iterable[int]) -> float:
        """When the last of these jobs ends."""
        return max(self.finishes[job] for job in jobs)

    def lags(self, problem: Problem) -> Iterator[Lag]:
        """The problem's lags that hold for these directions and this side of each choice."""
        sides = zip(problem.choices, self.ahead, strict=True)
        chosen = (
            lag for choice, ahead in sides for lag in (choice.ahead if ahead else choice.behind)
        )
        for lag in (*problem.lags, *chosen):
            before, after = self.backward[lag.before], self.backward[lag.after]
            if lag.before_backward in (None, before) and lag.after_backward in (None, after):
                yield lag


def cheapest(*plans: Plan | None) -> Plan | None:
    return min(filter(None, plans), key=lambda plan: plan.cost, default=None)
