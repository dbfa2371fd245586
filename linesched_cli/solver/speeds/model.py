"""The convex model of the days and times of a sequence."""

from __future__ import annotations

import math
from collections.abc import Iterable

from linesched_cli.problem.clock import STEADY, Clock
from linesched_cli.problem.model import Lag, Problem
from linesched_cli.solver.kernel.layout import layout_of
from linesched_cli.solver.plan import Draft, Plan
from linesched_cli.solver.speeds.ipopt import Program, Sum
from linesched_cli.solver.speeds.pieces import MARGIN, Crossing, Line, worked_line

_NEAR = 1e-3
"""Days within which a job counts as standing on the edge of a piece."""


class SpeedModel:
    """Works in levels and days of work, scaled to about 1.

    `rough` gives the sequence, the point to start from, and the piece of its clock that holds each
    moment. A moment on the edge of two pieces takes the later for a `lean` of 1, else the earlier.
    """

    def __init__(self, problem: Problem, rough: Plan, lean: int = 1) -> None:
        self.problem, self.rough, self.lean = problem, rough, lean * _NEAR
        profile = layout_of(problem).profile
        self.day, self.program = profile.day, Program()
        self.money = profile.day * profile.day_rate / max(len(problem.pools), 1)
        # Without a far bound, a job that nothing hurries would drift off for ever.
        self._far = 2 * problem.horizon + rough.end + self.day
        jobs = zip(problem.jobs, rough.starts, strict=True)
        self.levels = [self.variable(-self.day, self._far, j.clock.work_at(s)) for j, s in jobs]
        self.days = self._days()
        self._start = list(self.program.point)
        for lag in rough.lags(problem):
            self._keep_lag(lag)
        for _, before, after in rough.handovers:
            self._keep_lag(Lag(before, after, 0.0, "resource"))
        for last, job in rough.steps():
            self._keep_step(last, job)
        for job in range(len(problem.jobs)):
            self._price_job(job)
        self._keep_dates()
        self._keep_targets()
        for resource in range(len(problem.resources)):
            self._keep_resource(resource)

    def draft(self) -> Draft:
        """At the programme's point. Ipopt stops a hair short of a limit, or oversteps it."""
        problem, point, days = self.problem, self.program.point, []
        for job, length in enumerate(self.days):
            mode = self.rough.mode(problem, job)
            days.append(min(max(length.at(point), mode.shortest), mode.longest))
        levels = zip(problem.jobs, self.levels, strict=True)
        starts = [job.clock.time_of(level.at(point), last=True) for job, level in levels]
        return self.rough.changed(starts=starts, days=days)

    def variable(self, low: float, high: float, guess: float) -> Sum:
        """In days."""
        scaled = self.program.variable(low / self.day, high / self.day, guess / self.day)
        return Sum().plus(scaled, self.day)

    def keep(self, low: float, days: Sum, high: float = math.inf) -> None:
        self.program.keep(low, days, high, self.day)

    def pay(self, rate: float, amount: Sum) -> None:
        self.program.pay(rate / self.money, amount)

    def _days(self) -> list[Sum]:
        """A variable for each job's days; a uniform speed has one for all of its jobs."""
        problem, rough = self.problem, self.rough
        group_of = {job: group[0] for group in problem.uniform for job in group}
        groups: dict[tuple[int, int], list[int]] = {}
        for job in range(len(problem.jobs)):
            groups.setdefault((group_of.get(job, job), rough.mode(problem, job).option), []).append(
                job
            )
        days = [Sum()] * len(problem.jobs)
        for jobs in groups.values():
            first = problem.jobs[jobs[0]].quantity
            sizes = [problem.jobs[job].quantity / first if first else 1.0 for job in jobs]
            modes = [rough.mode(problem, job) for job in jobs]
            low = max(mode.shortest / size for mode, size in zip(modes, sizes, strict=True))
            high = min(mode.longest / size for mode, size in zip(modes, sizes, strict=True))
            fixed = high <= low * (1 + 1e-12)
            own = Sum(low) if fixed else self.variable(low, high, rough.days[jobs[0]])
            for job, size in zip(jobs, sizes, strict=True):
                days[job] = Sum().plus(own, size)
        return days

    def _level(self, job: int, share: float) -> Sum:
        return self.levels[job].plus(self.days[job], share)

    def _keep_lag(self, lag: Lag) -> None:
        for crossing in Crossing.of(self.problem, lag):
            ends = [(self._level(lag.before, a), self._level(lag.after, b)) for a, b in lag.ends]
            for (left, reached), (done, reach) in zip(ends, lag.ends, strict=True):
                margin = MARGIN if reach > 0 and not crossing.target.is_steady else 0.0
                self._cross(crossing, left, reached.plus(Sum(-margin)), done < 1, reach == 0)
            if len(ends) == 2 and not crossing.is_straight:
                self._pass_knees(crossing, *ends)

    def _cross(self, crossing: Crossing, left: Sum, reached: Sum, last: bool, starts: bool) -> None:
        """`reached` is no less than `crossing` asks for `left`, by a piece of it that fits both."""
        if crossing.is_straight:
            self.keep(crossing.days, reached.plus(left, -1))
            return
        level, target = left.at(self.program.point), reached.at(self.program.point)
        allowed = crossing.allowed(target, starts)
        middle = min(allowed, (level + allowed) / 2)
        for around in (middle + self.lean, middle - _NEAR):
            line = crossing.line(around, last)
            least = line.value - line.slope * min(line.below, around + self.day)
            if (
                least <= target + _NEAR / 10
                and around + line.above >= min(level, allowed) - _NEAR / 10
            ):
                break
        else:
            line = crossing.line(around := middle, last)
            least = line.value - line.slope * min(line.below, around + self.day)
        if line.slope:
            self.keep(line.value - line.slope * around, reached.plus(left, -line.slope))
        if line.below < math.inf or not line.slope:
            self.keep(least, reached)
        self.keep(-math.inf, left, around + line.above)

    def _pass_knees(
        self, crossing: Crossing, first: tuple[Sum, Sum], last: tuple[Sum, Sum]
    ) -> None:
        """The line of a lag passes above each bend, to first order around the present point."""
        low, bottom, high, top = (moment.at(self.program.point) for moment in (*first, *last))
        for level, needed in crossing.knees(low, high):
            along, slope = (level - low) / (high - low), (top - bottom) / (high - low)
            row = Sum()
            for (left, reached), weight in ((first, 1 - along), (last, along)):
                row = row.plus(reached, weight).plus(left, -slope * weight)
            self.keep(needed - slope * level + 2 * MARGIN, row)

    def _worked(self, clock: Clock, job: int, share: float) -> Sum:
        """The days that `clock` has run by a job's start or finish, which stays in its piece."""
        own, level = self.problem.jobs[job].clock, self._level(job, share)
        if own.is_steady and clock.is_steady:
            return level
        around = level.at(self._start)
        if own is clock:
            line = worked_line(clock, around := around + self.lean)
        else:
            line = Line(around).to_time(own, share == 0).to_work(clock, worked=True)
        self.keep(around - line.below, level, around + line.above)
        return Sum(line.value - line.slope * around).plus(level, line.slope)

    def _keep_step(self, last: int, job: int) -> None:
        problem, clock = self.problem, self.problem.jobs[job].clock
        pool = problem.pools[problem.jobs[job].pool or 0]
        gang, move = (
            pool.gangs[self.rough.mode(problem, job).option],
            problem.journey(pool, last, job)[0],
        )
        continuous = pool.continuous and not problem.jobs[last].finished
        idle = clock.worked_at(self.rough.starts[job]) - clock.worked_at(self.rough.finishes[last])
        rate = gang.idle_per_day if gang.idle_per_day * (idle - move) <= gang.stand_down else 0.0
        if not (continuous or move or rate):
            self._keep_lag(Lag(last, job, 0.0, "crew"))
            return
        gap = self._worked(clock, job, 0.0).plus(self._worked(clock, last, 1.0), -1)
        self.keep(move, gap, move if continuous else math.inf)
        self.pay(rate, gap)

    def _price_job(self, job: int) -> None:
        mode, clock = self.rough.mode(self.problem, job), self.problem.jobs[job].clock
        self.program.pay_inverse(mode.haste / self.money, self.days[job])
        self.pay(mode.per_work_day, self.days[job])
        if mode.per_day:
            self.pay(
                mode.per_day, self._worked(clock, job, 1.0).plus(self._worked(clock, job, 0.0), -1)
            )

    def _keep_dates(self) -> None:
        problem, rough = self.problem, self.rough
        for index, job in enumerate(problem.jobs):
            mode, middle = (
                rough.mode(problem, index),
                (rough.starts[index] + rough.finishes[index]) / 2,
            )
            first, due = (
                max(problem.releases[index], mode.start_from),
                min(problem.last_finishes[index], mode.end_by),
            )
            for closure in job.closures:
                if job.started or middle < (closure.start + closure.end) / 2:
                    due = min(due, closure.start)
                    break
                first = max(first, closure.end)
            work_at = job.clock.work_at
            self.keep(work_at(first), self.levels[index], work_at(problem.last_starts[index]))
            self.keep(-math.inf, self._level(index, 1.0), work_at(due))

    def _reached(self, jobs: Iterable[int]) -> Sum:
        """A time no sooner than the finish of these jobs."""
        among = set(jobs)
        time = self.variable(-self.day, self._far, self.rough.reached(among))
        led = {last for last, job in self.rough.steps() if job in among}
        for job in sorted(among - led):
            if not any(lag.is_plain and lag.after in among for lag in self.problem.leaving[job]):
                crossing = Crossing(self.problem.jobs[job].clock, STEADY, 0.0)
                self._cross(crossing, self._level(job, 1.0), time, last=False, starts=True)
        return time

    def _keep_targets(self) -> None:
        problem = self.problem
        end = self._reached(range(len(problem.jobs)))
        self.pay(problem.indirect, end)
        self.keep(-math.inf, end, math.inf if problem.deadline is None else problem.deadline)
        for target in problem.targets:
            reached = self._reached(target.jobs)
            self.pay(target.bonus, reached)
            if target.penalty is not None:
                guess = reached.at(self.program.point) - target.due
                late = self.variable(0.0, self._far + abs(target.due), guess)
                self.pay(target.penalty - target.bonus, late)
                reached = reached.plus(late, -1)
            self.keep(-math.inf, reached, target.due)

    def _keep_resource(self, index: int) -> None:
        """Where use follows speed, the amounts flow along the handovers and the crews' chains."""
        problem, rough, program = self.problem, self.rough, self.program
        modes = ((job, rough.mode(problem, job)) for job in range(len(problem.jobs)))
        demands = {job: d for job, mode in modes for d in mode.demands if d.resource == index}
        if not any(demand.rate for demand in demands.values()):
            return
        resource = problem.resources[index]
        unit = max(demand.at(rough.days[job]) for job, demand in demands.items())
        held = {job: program.variable(0.0, len(demands), 0.0) for job in demands}
        peak = program.variable(
            min(resource.least_peak, resource.limit) / unit, resource.limit / unit, 1.0
        )
        self.pay(resource.cost_per_peak * unit, peak)
        program.keep(0.0, peak.plus(Sum(0.0, tuple(t for s in held.values() for t in s.terms)), -1))
        given = dict.fromkeys(demands, Sum())
        handed = [(before, after) for which, before, after in rough.handovers if which == index]
        for before, after in dict.fromkeys([*handed, *rough.steps()]):
            if before in demands and after in demands:
                flow = program.variable(0.0, len(demands), 0.0)
                held[after], given[before] = held[after].plus(flow), given[before].plus(flow)
        for job, demand in demands.items():
            spare = held[job].plus(Sum(-demand.amount / unit))
            program.keep_above_inverse(
                spare, demand.rate * (1 + 1e-8 * bool(self.days[job].terms)) / unit, self.days[job]
            )
            program.keep(0.0, held[job].plus(given[job], -1))
