"""Where a model has been found too lenient. The next one is made exact at those places."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from linesched_cli.problem.model import Lag, Problem
from linesched_cli.solver.exact.effort import SAME_DAYS, is_curved
from linesched_cli.solver.exact.lags import shares_along
from linesched_cli.solver.exact.money import demand
from linesched_cli.solver.exact.resources import ROUNDING, Crowd
from linesched_cli.solver.plan import Draft

_OVERLAP = 1e-4
"""Days by which a solution may break a rule through HiGHS's tolerances alone."""
_MOST_CHECKPOINTS = 12


class Lessons:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.touching: list[list[float]] = [[] for _ in problem.jobs]
        """For each job, the days at which it has a tangent."""
        self.checkpoints: dict[Lag, list[float]] = defaultdict(list)
        """For a lag on bent clocks, the places along its line at which it must hold too."""
        self.crowds: list[list[Crowd]] = [[] for _ in problem.resources]
        self.count = 0

    def touch(self, draft: Draft) -> None:
        for job, (known, days) in enumerate(zip(self.touching, draft.days, strict=True)):
            curved = is_curved(draft.mode(self.problem, job))
            if curved and all(abs(days - other) > SAME_DAYS * days for other in known):
                known.append(days)
                self.count += 1

    def watch_crowds(self, draft: Draft, finishes: Sequence[float], peaks: Sequence[float]) -> None:
        """Note the jobs that are under way wherever a limit, or the peak paid for, is passed."""
        for index, resource in enumerate(self.problem.resources):
            most = min(resource.limit, peaks[index]) if resource.cost_per_peak else resource.limit
            needs = {
                job: need
                for job, days in enumerate(draft.days)
                if days > 0 and (need := demand(draft.mode(self.problem, job), index, days))
            }
            for time in (draft.starts[job] + _OVERLAP for job in needs):
                crowd = tuple(job for job in needs if draft.starts[job] <= time < finishes[job])
                is_new = crowd not in self.crowds[index]
                if is_new and sum(needs[job] for job in crowd) > most * ROUNDING:
                    self.crowds[index].append(crowd)
                    self.count += 1

    def watch_lines(
        self, lags: Iterable[Lag], starts: Sequence[float], finishes: Sequence[float]
    ) -> None:
        """Note the place between its ends at which each lag is broken the most."""
        jobs = self.problem.jobs

        def work(job: int) -> tuple[float, float]:
            return jobs[job].clock.work_at(starts[job]), jobs[job].clock.work_at(finishes[job])

        def time(job: int, share: float, last: bool) -> float:
            first, final = work(job)
            return jobs[job].clock.time_of(first + share * (final - first), last)

        def shortfall(lag: Lag, way: float) -> float:
            done, reach = shares_along(lag, way)
            leaves = time(lag.before, done, False) if done else starts[lag.before]
            reaches = time(lag.after, reach, True) if reach < 1 else finishes[lag.after]
            return self.problem.ready(lag, leaves) - reaches

        def bends(job: int, shares: tuple[float, float]) -> Iterator[float]:
            first, final = work(job)
            low, high = (first + share * (final - first) for share in shares)
            return ((at - low) / (high - low) for at in jobs[job].clock.work if low < at < high)

        for lag in lags:
            known = self.checkpoints[lag]
            if len(lag.ends) > 1 and len(known) < _MOST_CHECKPOINTS:
                corners = [*bends(lag.before, lag.done), *bends(lag.after, lag.reach)]
                corners += [step / 16 for step in range(1, 16)] if lag.elapsed else []
                # At a stop the lag jumps, so the worst place is just to one side of the corner.
                ways = [way + side for way in corners for side in (-1e-3, 0.0, 1e-3)]
                found = ((shortfall(lag, way), way) for way in ways if 0 < way < 1)
                short, way = max(found, default=(0.0, 0.0))
                if short > _OVERLAP and all(abs(way - other) > 1e-5 for other in known):
                    known.append(way)
                    self.count += 1
