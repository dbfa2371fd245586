"""What is known before any choice is made: when each job can run, and what comes before what.

The narrower these days, the smaller every big-M. All of it must hold for every schedule that ends
by the horizon, or the bound is no bound.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from linesched_cli.problem.clock import EDGE, Clock
from linesched_cli.problem.model import Choice, Closure, Pool, Problem
from linesched_cli.solver.exact.distances import Distances

SLACK = 1e-6
"""Days by which a rule may be missed, so that rounding never proves a project infeasible."""
ORIGIN, END = 0, 1
"""Two of the moments. The others are each job's start and finish."""

Range = tuple[float, float]


def start_of(job: int) -> int:
    return 2 * job + 2


def finish_of(job: int) -> int:
    return 2 * job + 3


def only_crew(problem: Problem, pool: Pool, job: int) -> int | None:
    """The crew that must do a job, if there is no choice."""
    return 0 if len(pool.crews) == 1 else problem.jobs[job].crew


def queues(problem: Problem) -> Iterator[tuple[int, ...]]:
    """Each set of jobs that one and the same crew must do."""
    for pool in problem.pools:
        for crew in range(len(pool.crews)):
            if jobs := tuple(job for job in pool.jobs if only_crew(problem, pool, job) == crew):
                yield jobs


def keeps_apart(choice: Choice) -> bool:
    """All that it asks is that its two jobs do not overlap."""
    return choice == Choice.apart(choice.first, choice.second, choice.rule)


class Frame:
    def __init__(self, problem: Problem, horizon: float) -> None:
        self.problem, self.horizon = problem, horizon
        self.distances = Distances(2 * len(problem.jobs) + 2)
        self.queues = list(queues(problem))
        self.apart = {(min(c[:2]), max(c[:2])) for c in problem.choices if keeps_apart(c)}
        """Pairs of jobs, the lower first, that may not overlap whichever crews do them."""
        self.apart.update(pair for jobs in self.queues for pair in combinations(sorted(jobs), 2))

    def days_of(self, moment: int) -> Range:
        """Its first and its last possible day."""
        least = self.distances.least
        return max(least(ORIGIN, moment), 0.0), min(-least(moment, ORIGIN), self.horizon + SLACK)

    def earliest(self, job: int) -> float:
        """Its first start."""
        return self.days_of(start_of(job))[0]

    def latest(self, job: int) -> float:
        """Its last finish."""
        return self.days_of(finish_of(job))[1]

    def tail(self, job: int) -> float:
        """The days that must pass between its finish and the end of the project."""
        return max(self.distances.least(finish_of(job), END), 0.0)

    def span(self, job: int) -> Range:
        """Of the time from its start to its finish."""
        if self.problem.jobs[job].clock.is_steady:
            return self.work(job)
        least = self.distances.least
        return max(least(start_of(job), finish_of(job)), 0.0), -least(finish_of(job), start_of(job))

    def is_whole(self, job: int) -> bool:
        """It finishes on a whole day."""
        own = self.problem.jobs[job]
        return self.problem.whole_days and own.id is not None and not own.finished

    def work(self, job: int) -> Range:
        """Of the work that its clock counts from its start to its finish."""
        own = self.problem.jobs[job]
        if not self.is_whole(job):
            return own.shortest, own.longest
        if own.clock.is_steady and not own.started:
            return math.ceil(own.shortest - SLACK), math.ceil(own.longest - SLACK / 10)
        return own.shortest, own.longest + max(own.clock.paces)

    def time_for(self, job: int, share: float) -> Range:
        """Of the time that any such share of its work takes."""
        clock, (least, most) = self.problem.jobs[job].clock, self.work(job)
        if clock.is_steady or not share:
            return share * least, share * most
        if self.latest(job) == math.inf:
            return share * least / max(clock.paces), math.inf
        first, last = clock.work_at(self.earliest(job)), clock.work_at(self.latest(job))
        return _time_for(clock, share * least, share * most, (first, max(first, last)))

    def offsets(self, job: int, share: float) -> dict[int, Range]:
        """From its start and from its finish to the moment at which it is at a share."""
        least, most = self.time_for(job, 1 - share)
        return {start_of(job): self.time_for(job, share), finish_of(job): (-most, -least)}

    def days_at(self, job: int, share: float) -> Range:
        """The first and the last day on which it can be at a share."""
        ranges = [(self.days_of(at), by) for at, by in self.offsets(job, share).items()]
        return max(day[0] + by[0] for day, by in ranges), min(day[1] + by[1] for day, by in ranges)

    def least_lag(self, before: int, done: float, after: int, reach: float) -> float:
        """From one job's being at a share to another's. It may be negative."""
        return max(
            self.distances.least(one, two) - most + least
            for one, (_, most) in self.offsets(before, done).items()
            for two, (least, _) in self.offsets(after, reach).items()
        )

    def precedes(self, before: int, after: int) -> bool:
        """One finishes before the other starts."""
        return self.distances.least(finish_of(before), start_of(after)) >= -SLACK / 2

    def may_precede(self, before: int, after: int) -> bool:
        jobs = self.problem.jobs
        if jobs[after].started and not jobs[before].started and jobs[before].shortest:
            return False
        return self.distances.least(start_of(after), finish_of(before)) <= SLACK

    def is_ordered(self, a: int, b: int) -> bool:
        return self.precedes(a, b) or self.precedes(b, a)

    def is_apart(self, a: int, b: int) -> bool:
        return (min(a, b), max(a, b)) in self.apart or self.is_ordered(a, b)

    def closures(self, job: int) -> list[Closure]:
        """Those that a job could be on either side of."""
        earliest, latest = self.earliest(job), self.latest(job)
        return [
            closure
            for closure in self.problem.jobs[job].closures
            if earliest + SLACK < closure.end and latest - 2 * SLACK > closure.start
        ]


@lru_cache(maxsize=4096)
def _time_for(clock: Clock, least: float, most: float, within: Range) -> Range:
    """The least time for `least` work and the most for `most`, between two readings of a clock.

    Each extreme begins or ends at a bend, or at one of the two readings.
    """
    first, last = within
    pieces = slice(clock.piece_of(first, False), clock.piece_of(last, True) + 1)
    bends, times, paces = (np.array(x[pieces]) for x in (clock.work, clock.times, clock.paces))

    def time_of(work: NDArray[np.float64], leaving: bool) -> NDArray[np.float64]:
        piece = np.searchsorted(bends, work + (EDGE if leaving else -EDGE)).clip(1) - 1
        return np.asarray(times[piece] + (work - bends[piece]) / paces[piece])

    def spans(work: float, longest: bool) -> NDArray[np.float64]:
        work = max(min(work, last - first), 0.0)
        begins = np.concatenate(([first, last], bends, bends - work)).clip(first, last - work)
        return time_of(begins + work, longest) - time_of(begins, not longest)

    return max(float(spans(least, False).min()), 0.0), float(spans(most, True).max())
