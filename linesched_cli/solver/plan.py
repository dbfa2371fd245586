"""What the solvers hand each other: a rough draft, and a plan that has been evaluated."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from linesched_cli.problem.model import Lag, Mode, Problem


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

    def changed(self, **fields: Any) -> Draft:
        """A draft like this one, with some of its fields replaced."""
        own = Draft(self.starts, self.days, self.crews, self.modes, self.backward)
        return replace(own, **fields)

    def in_one_mode(self) -> Draft:
        """For the problem in which each job has only the mode that it has here."""
        return self.changed(modes=[0] * len(self.modes))

    def carried_to(self, problem: Problem) -> Draft:
        """For another problem with the same work, whose gates may differ."""
        count, gates = problem.work_count, [0] * (len(problem.jobs) - problem.work_count)
        fields = self.starts, self.days, self.crews, self.modes, self.backward
        return Draft(*([*values[:count], *gates] for values in fields))  # type: ignore[arg-type]


class Handover(NamedTuple):
    """Job `after` takes over some of a resource when job `before` has finished with it."""

    resource: int
    before: int
    after: int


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

    @property
    def end(self) -> float:
        return max(self.finishes)

    def reached(self, jobs: Iterable[int]) -> float:
        """When the last of these jobs ends."""
        return max(self.finishes[job] for job in jobs)

    def steps(self) -> Iterator[tuple[int, int]]:
        """Each job of a crew with the next."""
        return ((last, job) for job, last in enumerate(self.previous) if last >= 0)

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


def travels_backward(problem: Problem, plan: Plan) -> list[bool]:
    """For each job, whether the shorter of its crew's steps to and from it goes backward."""
    pull = [0.0] * len(problem.jobs)
    for last, job in plan.steps():
        blocks = problem.jobs[last].block, problem.jobs[job].block
        one, two = (problem.site.blocks[block] for block in blocks)
        if along := two.start + two.end - one.start - one.end:
            strength = along / abs(along) / (problem.site.gap(*blocks) + 1e-3 * abs(along))
            pull[last] += 1.01 * strength
            pull[job] += strength
    return [strength < 0 for strength in pull]
