"""What holds in every schedule of a problem, in the forms that the relaxations need."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from linesched_cli.problem.clock import Clock
from linesched_cli.problem.features import Support
from linesched_cli.problem.model import Lag, Pool, Problem
from linesched_cli.solver.bounds.arcs import arcs_into
from linesched_cli.solver.bounds.leads import Side, one_crew_time
from linesched_cli.solver.bounds.prices import Prices

GRACE = 1e-6
"""Days by which every hard date is eased, so that rounding never proves a schedule away."""
IN, OUT = 0, 1
"""The two sides: the lead-in from day 0, and the run-out to the project's end."""

_ROUNDING = Support(
    "rounding the duration up",
    valid="options activities gates started whole_days cross_lags overlap_lags upper_lags choices"
    " directions releases due_dates closures targets deadline several_crews named_crews hire"
    " shared_pools idle_pay stand_down continuous moves quotas routes same_order resources uniform",
    off="speed_ranges clocks elapsed_lags",
)


@dataclass(frozen=True)
class Stage:
    """The tasks of one work type and one pool that have not started."""

    pool: int
    tasks: tuple[int, ...]
    crews: int


class Outline:
    """Needs a problem that is not hopeless. Money is in units of `money`."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.prices, jobs = problem, Prices(problem), problem.jobs
        self.shortest, self.longest = self.prices.shortest, self.prices.longest
        self.days: list[float] = self.shortest.tolist()
        """The least duration of each job."""
        # No lag leads from other work to work that has started, so all that can stand first.
        order = sorted(problem.order or (), key=lambda job: not jobs[job].started)
        self.chains = dict(fixed_chains(problem, order))
        """For each pool whose only crew has no choice of order, its tasks in that order."""
        self.lags = [*problem.lags, *_crew_lags(problem, self.chains)]
        self.sides = (
            Side(problem, arcs_into(self.lags, self.days, mirrored=False), order),
            Side(problem, arcs_into(self.lags, self.days, mirrored=True), order[::-1]),
        )
        hired = (min(mode.start_from for mode in job.modes) for job in jobs)
        self.leads = (
            self.sides[IN].leads(self.days, list(map(max, problem.releases, hired)), self.time_at),
            self.sides[OUT].leads(self.days, [0.0] * len(jobs)),
        )
        """For each side and job, at top speed."""
        self.stages = _stages(problem)
        self.money = self._usual_daily_cost()
        self.prices.count_in(self.money)

    def deepen(self) -> None:
        """Raise the leads of the tasks that could be a stage's first or last."""
        for side, leads in zip(self.sides, self.leads, strict=True):
            for stage in self.stages:
                side.deepen(stage.tasks, self.days, leads)

    def open_tasks(self, pool: Pool) -> list[int]:
        return [task for task in pool.jobs if not self.problem.jobs[task].started]

    def time_at(self, job: int, start: float, share: float = 1.0) -> float:
        """The first time at which a job that can start at `start` has done a share of its work."""
        if not share:
            for closure in self.problem.jobs[job].closures:
                if start < closure.end and self.time_at(job, start) > closure.start + GRACE:
                    start = closure.end
            return start
        clock, days = self.problem.jobs[job].clock, share * self.days[job]
        if clock.is_steady or (self.problem.whole_days and share < 1):
            return start + days
        return clock.finish(start, days * self.prices.top_pace[job] - GRACE / 100)

    def most_elapsed(self, job: int) -> float:
        """From a job's start to its finish."""
        return float(self.longest[job]) if self.problem.jobs[job].clock.is_steady else math.inf

    def clock_of(self, tasks: Sequence[int]) -> Clock | None:
        """The clock of these tasks, if they all have the same."""
        first, *others = {self.problem.jobs[task].clock for task in tasks}
        return None if others else first

    def least_duration(self) -> float:
        """At top speed, by the longest path, and by each pool and each resource alone."""
        heads, tails = self.leads
        least = max(self.time_at(job, head) + tails[job] for job, head in enumerate(heads))
        least = max(least, self._longest_queue(tails))
        for pool in self.problem.pools:
            if len(pool.crews) == 1 and len(tasks := self.open_tasks(pool)) > 1:
                least = max(least, self._distinct_ends(tasks) + sum(self.days[t] for t in tasks))
        return least

    def has_whole_days(self) -> bool:
        """Whether the earliest schedule of every sequence ends on a whole day."""
        problem = self.problem
        if not _ROUNDING.covers(problem):
            return False
        sides = (lag for choice in problem.choices for lag in (*choice.ahead, *choice.behind))
        days = [x for lag in (*problem.lags, *sides) for x in (lag.days, *lag.done, *lag.reach)]
        days += [x for job in problem.jobs for m in job.modes for x in (m.shortest, m.start_from)]
        days += [closure.end for job in problem.jobs for closure in job.closures]
        days += [*problem.releases, *(pool.move.days for pool in problem.pools)]
        whole = all(abs(day - round(day)) < 1e-10 for day in days)
        return whole and not any(pool.move.days_per_length for pool in problem.pools)

    def due_dates(self) -> list[float]:
        """For each job, the day by which its own hard dates need it to end; may be infinite."""
        problem = self.problem
        last = math.inf if problem.deadline is None else problem.deadline
        ends = [min(last, max(mode.end_by for mode in job.modes)) for job in problem.jobs]
        for limit in problem.limits:
            if limit.kind != "start from":
                longest = self.most_elapsed(limit.job) if limit.kind == "start by" else 0.0
                ends[limit.job] = min(ends[limit.job], limit.day + longest)
        for target in problem.targets:
            for job in target.jobs if target.penalty is None else ():
                ends[job] = min(ends[job], target.due)
        return ends

    def latest_ends(self) -> list[float]:
        """The same, with the hard dates of all that follows."""
        ends = self.due_dates()
        if all(map(math.isinf, ends)):
            return ends
        return [-lead for lead in self.sides[OUT].leads(self.days, [-end for end in ends])]

    def misses_hard_date(self) -> bool:
        """Whether even top speed is too slow for some job, or some pool or resource alone."""
        heads, spare = self.leads[IN], [-end for end in self.latest_ends()]
        late = [self.time_at(job, head) + spare[job] for job, head in enumerate(heads)]
        late += [heads[x.job] - x.day for x in self.problem.limits if x.kind == "start by"]
        return max(*late, self._longest_queue(spare)) > 10 * GRACE

    def loads(self) -> Iterator[dict[int, float]]:
        """For each pool and resource, the least share of it that each job takes while it runs."""
        problem = self.problem
        for pool in problem.pools:
            yield dict.fromkeys(self.open_tasks(pool), 1 / len(pool.crews))
        for index, resource in enumerate(problem.resources):
            if 0 < resource.limit < math.inf:
                shares = {job: x / resource.limit for job, x in self.demands(index).items()}
                yield shares
                yield {job: 1.0 for job, share in shares.items() if share > 0.5 + GRACE}

    def demands(self, resource: int) -> dict[int, float]:
        """The least that each job holds of a resource, if it holds any and has not started."""
        least = {
            index: min(
                sum(each.at(mode.longest) for each in mode.demands if each.resource == resource)
                for mode in job.modes
            )
            for index, job in enumerate(self.problem.jobs)
            if not job.started and job.shortest > 10 * GRACE
        }
        return {job: amount for job, amount in least.items() if amount}

    def _longest_queue(self, tails: Sequence[float]) -> float:
        heads, longest = self.leads[IN], -math.inf
        for load in self.loads():
            jobs = (job for job in load if math.isfinite(tails[job]))
            queue = ((heads[job], self.days[job] * load[job], tails[job]) for job in jobs)
            longest = max(longest, one_crew_time(queue))
        return longest

    def _distinct_ends(self, tasks: list[int]) -> float:
        """The least lead-in and run-out of one crew, whose first task is not its last."""
        firsts, lasts = (sorted(tasks, key=leads.__getitem__)[:2] for leads in self.leads)
        return min(self.leads[IN][a] + self.leads[OUT][b] for a in firsts for b in lasts if a != b)

    def _usual_daily_cost(self) -> float:
        problem = self.problem
        direct = float(self.prices.least_costs(np.arange(len(problem.jobs)), 0.0).sum())
        direct += sum(pool.gangs[0].per_crew + pool.move.cost for pool in problem.pools)
        dates = max(
            ((target.penalty or 0.0) + target.bonus for target in problem.targets), default=0
        )
        return max(problem.indirect + direct / max(self.least_duration(), 1e-3), dates / 1e3) or 1


def fixed_chains(problem: Problem, order: Sequence[int]) -> Iterator[tuple[int, list[int]]]:
    """Each pool whose only crew has no choice of order, with its tasks in that order."""
    rank = {node: place for place, node in enumerate(order)}
    for index, pool in enumerate(problem.pools):
        chain = sorted(pool.jobs, key=lambda job: (not problem.jobs[job].started, rank[job]))
        if len(pool.crews) == 1 and all(
            problem.jobs[a].started or any(g.after == b and g.is_plain for g in problem.leaving[a])
            for a, b in pairwise(chain)
        ):
            yield index, chain


def _crew_lags(problem: Problem, chains: dict[int, list[int]]) -> Iterator[Lag]:
    """Known moves, and each crew's wait for what it has started."""
    jobs = problem.jobs
    for index, pool in enumerate(problem.pools):
        for a, b in pairwise(chains.get(index, ())):
            yield Lag(a, b, problem.journey(pool, a, b)[0], "crew")
        for a in (task for task in pool.jobs if jobs[task].started):
            for b in pool.jobs:
                if not jobs[b].started and (len(pool.crews) == 1 or jobs[b].crew == jobs[a].crew):
                    yield Lag(a, b, 0.0, "crew")


def _stages(problem: Problem) -> list[Stage]:
    """In the order of the method, as far as links let them have one."""
    members: dict[tuple[int, int], list[int]] = {}
    depth = [0] * len(problem.jobs)
    for node in problem.order or ():
        for lag in problem.leaving[node]:
            if lag.rule in ("follows", "space buffer", "follow days", "follow distance"):
                depth[lag.after] = max(depth[lag.after], depth[node] + 1)
    deepest: dict[int, int] = {}
    for index, job in enumerate(problem.jobs):
        deepest[job.work_type] = max(deepest.get(job.work_type, 0), depth[index])
        if job.pool is not None and not job.started:
            members.setdefault((job.work_type, job.pool), []).append(index)
    return [
        Stage(pool, tuple(tasks), min(len(problem.pools[pool].crews), len(tasks)))
        for (_, pool), tasks in sorted(members.items(), key=lambda item: deepest[item[0][0]])
    ]
