"""Crews: who does each job, as which gang and in which order, and what hire and moves cost."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations, pairwise, permutations

from linesched_cli.problem.model import Pool
from linesched_cli.solver.exact.frame import only_crew
from linesched_cli.solver.exact.program import Term, is_never, is_settled
from linesched_cli.solver.exact.times import Times


class Crews:
    """The decisions of one pool."""

    def __init__(self, times: Times, pool: Pool) -> None:
        self.times, self.pool = times, pool
        self.program, self.frame, self.problem = times.program, times.frame, times.problem
        self.does: dict[int, dict[int, Term]] = {}
        """By crew and then by job: 1 if it does the job. Left out where it cannot."""
        self.leads: dict[tuple[int, int], Term] = {}
        """1 if one crew does both jobs, the first of them first."""
        members = set(pool.jobs)
        self._routed = {
            pair
            for route in self.problem.routes
            for pair in combinations([job for job in route if job in members], 2)
        }
        self._assign()
        self._queues = [
            {job for job, does in jobs.items() if is_settled(does)} for jobs in self.does.values()
        ]
        hired = [self._hire(jobs) for jobs in self.does.values()]
        self.hired: list[Term] = [sum(gang) for gang in zip(*hired, strict=True)]
        """For each gang, the crews that work as it."""
        for gang, count in zip(pool.gangs, self.hired, strict=True):
            self.program.pay(gang.per_crew * count)
        for a, b in combinations(sorted(pool.jobs), 2):
            self._take_turns(a, b)
        for a, b in sorted(self._routed):
            self.program.require(self.leads[b, a] <= 0)
        if pool.has_moves:
            self._move()

    def is_done_by(self, job: int, gang: int) -> Term:
        return sum(e.chosen for e in self.times.efforts[job] if e.mode.option == gang)

    def _assign(self) -> None:
        pool, program = self.pool, self.program
        loose = []
        for job in pool.jobs:
            crew = only_crew(self.problem, pool, job)
            if crew is None:
                loose.append(job)
            else:
                self.does.setdefault(crew, {})[job] = 1
        named = list(self.does)
        # Crews with no job of their own are alike: number them by the longest job of each.
        alike = [crew for crew in range(len(pool.crews)) if crew not in self.does]
        loose.sort(key=lambda job: -self.problem.jobs[job].shortest)
        for rank, job in enumerate(loose):
            able = named + alike[: rank + 1]
            for crew, does in zip(able, program.one_of(len(able)), strict=True):
                self.does.setdefault(crew, {})[job] = does
            for earlier, crew in pairwise(alike[: rank + 1]):
                opened = sum(self.does[earlier].get(other, 0) for other in loose[:rank])
                program.require(self.does[crew][job] <= opened)

    def _hire(self, jobs: dict[int, Term]) -> list[Term]:
        """For each gang, 1 if the crew that may do these jobs works as it."""
        program, gangs = self.program, range(len(self.pool.gangs))
        if own := [job for job, does in jobs.items() if is_settled(does)]:
            hired = [self.is_done_by(own[0], gang) for gang in gangs]
        else:
            hired = [program.binary() if len(gangs) > 1 else program.number(0, 1) for _ in gangs]
            program.require(sum(hired) <= sum(jobs.values()))
            program.require(sum(hired) <= 1)
        for job, does in jobs.items():
            for gang in gangs if own[:1] != [job] else ():
                program.require(hired[gang] >= does + self.is_done_by(job, gang) - 1)
        return hired

    def _take_turns(self, a: int, b: int) -> None:
        program, times = self.program, self.times
        together = self._together(a, b)
        if is_never(together):
            self.leads[a, b] = self.leads[b, a] = 0
        elif self.frame.is_apart(a, b):
            first = times.before(a, b)
            ahead = program.product(first, (0, 1), together)
            behind = 0 if is_settled(first) and first else together - ahead
            self.leads[a, b], self.leads[b, a] = ahead, behind
        else:
            ways = [way for way in ((a, b), (b, a)) if self._may_lead(*way)]
            self.leads[a, b] = self.leads[b, a] = 0
            for way in ways:
                self.leads[way] = program.binary() if len(ways) > 1 else together
                times.follow(*way, self.leads[way])
            if len(ways) != 1:
                program.require(self.leads[a, b] + self.leads[b, a] == together)

    def _may_lead(self, a: int, b: int) -> bool:
        return self.frame.may_precede(a, b) and (b, a) not in self._routed

    def _must_lead(self, a: int, b: int) -> bool:
        """If one crew does both, it is known to do `a` first."""
        return a != b and (self.frame.precedes(a, b) or (a, b) in self._routed)

    def _together(self, a: int, b: int) -> Term:
        """1 if one crew does both jobs."""
        both = [(jobs.get(a, 0), jobs.get(b, 0)) for jobs in self.does.values()]
        if all(is_settled(one) for one, _ in both) or all(is_settled(two) for _, two in both):
            return sum(one * two for one, two in both if not is_never(one) and not is_never(two))
        together = self.program.number(0, 1)
        for one, two in both:
            self.program.require(together >= one + two - 1)
            self.program.require(together <= 1 - one + two)
        return together

    @cached_property
    def steps(self) -> dict[tuple[int, int], Term]:
        """1 if a crew does the second job next after the first. Left out where it cannot.

        Once the order is chosen, the steps can only be 0 or 1: they need not be binaries.
        """
        program, jobs = self.program, self.pool.jobs
        steps = {}
        for a, b in permutations(jobs, 2):
            if not is_never(self.leads[a, b]) and not self._is_split(a, b):
                steps[a, b] = program.number(0, 1)
                program.require(steps[a, b] <= self.leads[a, b])
        for job in jobs:
            program.require(sum(steps.get((job, other), 0) for other in jobs) <= 1)
            program.require(sum(steps.get((other, job), 0) for other in jobs) <= 1)
        program.require(sum(steps.values()) == len(jobs) - sum(self.hired))
        return steps

    def _move(self) -> None:
        """Neighbours are free and the next but one is not, so only the very next job counts."""
        for (a, b), step in self.steps.items():
            days, cost = self.problem.journey(self.pool, a, b)
            self.program.pay(cost * step)
            if days > 0:
                when = 1 if self.frame.precedes(a, b) else self.leads[a, b]
                self.times.follow(a, b, when, days * step)

    def _is_split(self, a: int, b: int) -> bool:
        """The crew of these two would have to do a third job between them."""
        return any(
            self._must_lead(a, third) and self._must_lead(third, b)
            for queue in self._queues
            if a in queue or b in queue
            for third in queue
        )

    def moving_days(self, jobs: Sequence[int]) -> Term:
        """The days spent on moves between these jobs."""
        return sum(
            self.problem.journey(self.pool, a, b)[0] * self.steps[a, b]
            for a, b in (permutations(jobs, 2) if self.pool.has_moves else ())
            if (a, b) in self.steps
        )
