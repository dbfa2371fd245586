"""Resources: jobs that all overlap each other share a moment, so their demands add up."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import combinations, islice, pairwise

from linesched_cli.solver.exact.frame import SLACK
from linesched_cli.solver.exact.money import demand, least_demand, least_peak
from linesched_cli.solver.exact.program import Term, is_settled
from linesched_cli.solver.exact.times import Times

Crowd = tuple[int, ...]
"""Jobs that use one resource, and may all be under way at once."""

_MOST_CROWDS = 1500
"""So many are looked at from the start. The others are added once a solution has them."""
_MOST_LEVELS = 30
ROUNDING = 1 + 1e-6


class Usage:
    """Of one resource: its limit and the price of its peak."""

    def __init__(self, times: Times, index: int, met: Iterable[Crowd]) -> None:
        self.times, self.program, self.index = times, times.program, index
        self.resource, jobs = times.problem.resources[index], times.problem.jobs
        most = (max(demand(m, index, m.shortest) for m in job.modes) for job in jobs)
        self.most = {job: need for job, need in enumerate(most) if need and jobs[job].longest}
        self.least = {job: least_demand(jobs[job], index) for job in self.most}
        self.demand = {job: self._demand(job) for job in self.most}
        self.floor = least_peak(times.problem, index)
        self.peak = self.program.number(self.floor, sum(self.most.values()))
        self.program.pay(self.resource.cost_per_peak * self.peak)
        crowds = list(islice(self._crowds(), _MOST_CROWDS))
        self._reaches = self._levels(crowds) if len(crowds) < _MOST_CROWDS else {}
        for crowd in dict.fromkeys((*crowds, *met)):
            self._keep(crowd)
        self._count_days(self.resource.limit, 0)
        for level, reaches_next in zip(
            (self.floor, *self._reaches), self._reaches.values(), strict=False
        ):
            self._count_days(level, reaches_next)

    def _demand(self, job: int) -> Term:
        program, own = self.program, self.times.problem.jobs[job]
        term = sum(
            each.amount * effort.chosen + each.rate * effort.inverse
            for effort in self.times.efforts[job]
            for each in effort.mode.demands
            if each.resource == self.index
        )
        if not own.shortest:
            lasts = program.binary()
            program.require(self.times.days[job] <= own.longest * lasts)
            term = term - self.most[job] * (1 - lasts)
        if is_settled(term):
            return term
        amount = program.number(self.least[job], self.most[job])
        program.require(amount >= term)
        return amount

    def _levels(self, crowds: list[Crowd]) -> dict[float, Term]:
        """Where the peak is one of a few sums: for each, in order, 1 if it is reached.

        Branching on these first turns the price into a limit, which the relaxation knows better.
        """
        sums = {self._level(crowd) for crowd in crowds if not self._is_over(crowd)}
        levels = sorted(level for level in sums if level > self.floor)
        if not self.resource.cost_per_peak or self.least != self.most or len(levels) > _MOST_LEVELS:
            return {}
        reaches = {level: self.program.binary() for level in levels}
        for lower, higher in pairwise(reaches.values()):
            self.program.require(lower >= higher)
        rises = ((high - low) * reaches[high] for low, high in pairwise((self.floor, *levels)))
        self.program.require(self.peak >= self.floor + sum(rises))
        return reaches

    def _level(self, crowd: Crowd) -> float:
        return float(f"{sum(self.most[job] for job in crowd):.12g}")

    def _is_over(self, crowd: Crowd) -> bool:
        """They can never all be under way."""
        over = sum(self.least[job] for job in crowd) > self.resource.limit * ROUNDING
        return over and self._is_limited(crowd)

    def _is_limited(self, crowd: Crowd) -> bool:
        return not all(self.times.problem.jobs[job].started for job in crowd)

    def _crowds(self) -> Iterator[Crowd]:
        """The smallest first, and none that holds one that is over the limit."""
        waiting: deque[Crowd] = deque((job,) for job in self.most)
        while waiting:
            yield (crowd := waiting.popleft())
            if not self._is_over(crowd) and len(waiting) < _MOST_CROWDS:
                waiting.extend(
                    (*crowd, job)
                    for job in self.most
                    if job > crowd[-1] and not any(self.times.frame.is_apart(job, o) for o in crowd)
                )

    def _keep(self, crowd: Crowd) -> None:
        limit, most = self.resource.limit, sum(self.most[job] for job in crowd)
        limited = most > limit * ROUNDING and self._is_limited(crowd)
        priced = self.resource.cost_per_peak and most > self.floor and not self._is_over(crowd)
        if not (limited or priced):
            return
        before = self.times.before
        parted = sum(before(a, b) + before(b, a) for a, b in combinations(crowd, 2))
        total = sum(self.demand[job] for job in crowd)
        if self._is_over(crowd):
            self.program.require(parted >= 1)
        elif limited:
            self.program.require(total <= limit + (most - limit) * parted)
        if priced and self._level(crowd) in self._reaches:
            self.program.require(parted + self._reaches[self._level(crowd)] >= 1)
        elif priced:
            self.program.require(total <= self.peak + (most - self.floor) * parted)

    def _count_days(self, level: float, unless: Term) -> None:
        """What the jobs use, times their days, must fit under a level, unless that is passed."""
        times, frame, jobs = self.times, self.times.frame, self.times.problem.jobs
        users = [job for job in self.most if not jobs[job].started]
        if len(users) > 1 and 0 < level < sum(self.most.values()):
            used = sum(
                (each.amount * effort.days + each.rate * effort.chosen) / max(jobs[job].clock.paces)
                for job in users
                for effort in times.efforts[job]
                for each in effort.mode.demands
                if each.resource == self.index
            )
            ends = min(map(frame.earliest, users)) + min(map(frame.tail, users)) - SLACK
            most = sum(
                self.most[job] * jobs[job].longest / max(jobs[job].clock.paces) for job in users
            )
            spare = max(ends + most / level - times.end.lb, 0.0) * unless
            self.program.require(times.end + spare >= ends + used / level)
