"""The variables for time: when each job is at each share of its work, and who goes first."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

from linesched_cli.problem.clock import Clock
from linesched_cli.problem.model import Closure
from linesched_cli.solver.exact.clocks import Moment, keep_in_turn, on_clock, stops_of
from linesched_cli.solver.exact.effort import Effort
from linesched_cli.solver.exact.frame import END, SLACK, Frame, Range, finish_of, start_of
from linesched_cli.solver.exact.narrowing import last_days
from linesched_cli.solver.exact.program import Program, Term, is_never, is_settled

_SOME_WORK = 1e-5
"""Days of work that the last whole day of a job must hold, to be needed."""


class Times:
    def __init__(self, program: Program, frame: Frame, efforts: Sequence[list[Effort]]) -> None:
        self.program, self.frame, self.problem = program, frame, frame.problem
        self.efforts = efforts
        self.days: list[Term] = [sum(effort.days for effort in own) for own in efforts]
        self.passed: dict[Closure, dict[int, Term]] = {}
        """By closure and then by job: 1 if the job comes after it."""
        self._last_days: dict[int, float] = {}
        for moment, day in last_days(self.problem):
            self._last_days[moment] = min(day, self._last_days.get(moment, math.inf))
        self._before: dict[tuple[int, int], Term] = {}
        self._moments: dict[tuple[int, float], Moment] = {}
        self._worked: dict[tuple[int, Clock], Term] = {}
        self._stops = {clock: stops_of(clock) for clock in {j.clock for j in self.problem.jobs}}
        self.end = program.number(frame.days_of(END)[0], frame.horizon)
        self.work: list[Term] = []
        """What each job's clock counts from its start to its finish. With whole days that is more
        than its `days`."""
        for job in range(len(efforts)):
            self._place(job)
        self.start = [self.at(job, 0).time for job in range(len(efforts))]
        self.finish = [self.at(job, 1).time for job in range(len(efforts))]

    def at(self, job: int, share: float) -> Moment:
        """When a job is at a share of its work. If it stops there, at either edge of the stop."""
        if (job, share) not in self._moments:
            work, clock = self.work_at(job, share), self.problem.jobs[job].clock
            moment = Moment(work, work, work)
            if not clock.is_steady:
                days = self.frame.days_at(job, share)
                moment = on_clock(self.program, clock, self.program.number(*days), days, False)
                self._equal(moment.work, work)
                for sooner, later in pairwise((self.at(job, 0), moment, self.at(job, 1))):
                    self.program.require(later.time >= sooner.time)
                    keep_in_turn(self.program, sooner, later)
            self._moments[job, share] = moment
        return self._moments[job, share]

    def work_at(self, job: int, share: float) -> Term:
        """The reading of its clock at a share."""
        return self.at(job, 0).work + share * self.work[job]

    def span(self, job: int) -> Term:
        """The time from its start to its finish."""
        steady = self.problem.jobs[job].clock.is_steady
        return self.work[job] if steady else self.finish[job] - self.start[job]

    def worked(self, job: int) -> Term:
        """The days between its start and its finish on which its clock runs."""
        if set(self.problem.jobs[job].clock.paces) <= {0.0, 1.0}:
            return self.work[job]
        return self.at(job, 1).worked - self.at(job, 0).worked

    def stops(self, job: int) -> Clock:
        return self._stops[self.problem.jobs[job].clock]

    def worked_by_finish(self, job: int, stops: Clock) -> Term:
        """The days worked, on a clock with these stops, by the time that a job finishes."""
        if stops is self.stops(job):
            return self.at(job, 1).worked
        if (job, stops) not in self._worked:
            days = self.frame.days_of(finish_of(job))
            moment = on_clock(self.program, stops, self.finish[job], days, True)
            self._worked[job, stops] = moment.worked
        return self._worked[job, stops]

    def before(self, a: int, b: int) -> Term:
        """1 only if `a` finishes before `b` starts. Of two jobs that are apart, one is first."""
        if (a, b) not in self._before:
            self.order(a, b)
        return self._before[a, b]

    def order(self, a: int, b: int, first: Term | None = None, implied: bool = False) -> None:
        """Decide `before` for a pair: by `first` if it is open. `implied` spares the rows."""
        frame, program = self.frame, self.program
        ways: list[Term]
        if frame.is_ordered(a, b):
            ways = [1, 0] if frame.precedes(a, b) else [0, 1]
        elif frame.is_apart(a, b):
            ways = program.one_of(2) if first is None else [first, 1 - first]
        else:
            ways = [program.binary() if frame.may_precede(*way) else 0 for way in ((a, b), (b, a))]
            program.require(sum(ways) <= 1)
        for way, when in zip(((a, b), (b, a)), ways, strict=True):
            self._before[way] = when
            if not implied:
                self.follow(*way, when)

    def follow(self, a: int, b: int, when: Term, days: Term = 0.0) -> None:
        """If `when` is 1, `b` starts after `a` finishes, and so many of its worked days later.
        Else `days` must be 0."""
        if is_never(when):
            return
        ends, starts, clock = self.at(a, 1), self.at(b, 0), self.problem.jobs[b].clock
        slack = max(-self.frame.least_lag(a, 1, b, 0), 0.0) * (1 - when)
        self.at_least(starts.time + slack, ends.time + days)
        if not is_never(days) and not self.stops(b).is_steady:
            self.at_least(starts.worked + slack, self.worked_by_finish(a, self.stops(b)) + days)
        if is_never(days) and clock is self.problem.jobs[a].clock and not clock.is_steady:
            overlap = clock.work_at(self.frame.latest(a)) - clock.work_at(self.frame.earliest(b))
            self.at_least(starts.work + max(overlap, 0.0) * (1 - when), ends.work)

    def at_least(self, more: Term, less: Term) -> None:
        """In days. Two that are both settled may be out by rounding."""
        settled = is_settled(more) and is_settled(less)
        self.program.require(more >= less - SLACK if settled else more >= less)

    def _equal(self, one: Term, two: Term) -> None:
        settled = is_settled(one) and is_settled(two)
        self.program.require(abs(one - two) <= SLACK if settled else one == two)

    def _range(self, moment: int) -> Range:
        """The frame's days, without the slack that it gives to a limit."""
        first, last = self.frame.days_of(moment)
        return first, max(min(last, self._last_days.get(moment, math.inf)), first)

    def _time(self, days: Range, whole: bool) -> Term:
        if whole:
            return self.program.number(math.ceil(days[0] - SLACK), (days[1] + SLACK) // 1, True)
        return self.program.number(*days)

    def _place(self, index: int) -> None:
        program, job, whole = self.program, self.problem.jobs[index], self.frame.is_whole(index)
        starts, finishes = self._range(start_of(index)), self._range(finish_of(index))
        time = self.problem.releases[index] if job.started else self._time(starts, whole)
        start = on_clock(program, job.clock, time, starts, False)
        if job.clock.is_steady and not whole:
            finish = Moment(*[time + self.days[index]] * 3)
            self.at_least(finish.time, finishes[0])
            self.at_least(finishes[1], finish.time)
        else:
            # The whole day after the work may lie inside a stop.
            ragged = whole and any(edge % 1 for edge in job.clock.times)
            finish = on_clock(program, job.clock, self._time(finishes, whole), finishes, ragged)
            keep_in_turn(program, start, finish)
            program.require(finish.time >= time + self.frame.span(index)[0])
            program.require(finish.time <= time + self.frame.span(index)[1])
        self._moments[index, 0], self._moments[index, 1] = start, finish
        self.work.append(self._round_up(index, start, finish) if whole else self.days[index])
        if not whole and not job.clock.is_steady:
            self._equal(finish.work, start.work + self.days[index])

    def _round_up(self, index: int, start: Moment, finish: Moment) -> Term:
        """The work ends in the last whole day before the finish."""
        program, job, days = self.program, self.problem.jobs[index], self.days[index]
        work = finish.work - start.work
        if job.clock.is_steady and not job.started:
            # A variable of its own lets HiGHS branch on the length as well as on the two ends.
            work = program.number(*self.frame.work(index), whole=True)
            program.require(finish.time == start.time + work)
        self.at_least(work, days)
        first, last = self.frame.days_of(finish_of(index))
        eve = on_clock(program, job.clock, finish.time - 1, (first - 1, last - 1), True)
        if job.shortest or job.clock.is_steady:
            # Work of one length may end a hair into its last day.
            least = _SOME_WORK if job.shortest % 1 < SLACK or job.shortest % 1 > 1e-4 else 0.0
            program.require(eve.work + least <= start.work + days)
        return work
