"""The relaxation by turns, put together: lines, the jobs that rules single out, and the end."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from linesched_cli.problem.clock import STEADY, Clock
from linesched_cli.problem.model import Lag
from linesched_cli.solver.bounds.arcs import METHOD, ties
from linesched_cli.solver.bounds.crews import cheapest_gang, least_crews
from linesched_cli.solver.bounds.crossings import Crossings, Limit, Moments
from linesched_cli.solver.bounds.handoffs import hold_lines_in_order
from linesched_cli.solver.bounds.lines import ENDS, Leeway, Line, work_at
from linesched_cli.solver.bounds.outline import GRACE, IN, OUT, Outline
from linesched_cli.solver.bounds.program import Indices, Vector
from linesched_cli.solver.bounds.relaxation import Relaxation, RowKind
from linesched_cli.solver.bounds.waits import closure_waits
from linesched_cli.solver.kernel.bindings import NEVER

_MOST_SINGLED_OUT = 60
_MOST_RIVALS = 100


class Case(NamedTuple):
    """The schedules that keep to a leeway on each line, and to some rows more."""

    leeways: tuple[Leeway, ...]
    rows: tuple[int, ...] = ()
    limits: tuple[Limit, ...] = ()


class Spot(NamedTuple):
    """A task on a line, with the two rows that hold its end between its first and last turn."""

    line: Line
    place: int
    rows: Indices


class Turns:
    """It holds for the schedules that end by the horizon."""

    def __init__(self, outline: Outline, horizon: float) -> None:
        self.outline, self.problem, self.horizon = outline, outline.problem, horizon
        self.model = model = Relaxation()
        self.crossings = Crossings(model, horizon)
        self.lines = [Line(outline, model, stage, horizon) for stage in outline.stages]
        self._ease = max(line.ease for line in self.lines)
        self._place = {
            t: (line, at) for line in self.lines for at, t in enumerate(line.tasks.tolist())
        }
        self._constant = sum(line.constant for line in self.lines)
        self.end = self._time(min(outline.least_duration(), horizon), horizon)
        model.charge(self.end, self.problem.indirect / outline.money)
        self.ends, self._days = np.full((2, len(self.problem.jobs)), -1)
        """The values for the jobs that have their own."""
        self.spots: dict[int, Spot] = {}
        hold_lines_in_order(self.lines, self.crossings)
        for line in self.lines:
            self._end_after(line)
        for job in range(len(self.problem.jobs)):
            if job not in self._place:
                self._add_loose_job(job)
        self._add_ties()
        self._add_targets()
        self._tie_orders_and_speeds()
        self.rivals = list(self._rivals())
        """Pairs of rows, each off until a case needs it. One of each pair holds."""
        self.waits = [wait for line in self.lines for wait in closure_waits(line)]
        self._optional = [row for pair in self.rivals for row in pair]
        self._optional += [row for wait in self.waits for row in wait.rows]
        model.close()
        problem = self.problem
        hire = (cheapest_gang(problem, p).per_crew * least_crews(problem, p) for p in problem.pools)
        self._fixed = problem.constant + outline.prices.constant + sum(hire)
        self.root = Case(tuple(line.leeway for line in self.lines))

    def cost(self, bound: float) -> float:
        """A bound of the relaxation, in the project's money."""
        return self._fixed + self.outline.money * float(bound + self._constant)

    def narrow(self, case: Case) -> bool:
        """Go over to a case, and say whether it may hold a schedule."""
        model = self.model
        if not all(line.narrow(each) for line, each in zip(self.lines, case.leeways, strict=True)):
            return False
        for line, place, rows in self.spots.values():
            for turn, at in zip(line.leeway.turns[:, place], model.first_terms(rows), strict=True):
                between = np.abs(np.arange(line.size) - turn)
                model.terms[at + 1] = line.times[ENDS, turn]
                model.factors[at + 2 : at + 2 + line.size] = -line.quickest[between] * (
                    line.crews == 1
                )
        self.crossings.narrow(case.limits)
        model.floors[self._optional] = -NEVER
        model.floors[list(case.rows)] = -GRACE
        return True

    def _time(self, low: float, high: float) -> int:
        return int(self.model.boxes(min(low, high), high, self._ease)[0])

    def _end_after(self, line: Line) -> None:
        tails, last = np.array(self.outline.leads[OUT])[line.tasks], np.full((2, 1), line.size - 1)
        ends = Moments([(line.times[ENDS, -1:], 1.0)], line.clock, line, lambda: last, (ENDS, ENDS))
        before = Moments([(self.end, 1.0), (line.orders[ENDS].takes[-1:], -tails)], STEADY)
        self.crossings.keep_after(before, ends, 0.0)

    def _add_loose_job(self, job: int) -> None:
        outline, prices, clock = self.outline, self.outline.prices, self._clock(job)
        head = outline.leads[IN][job]
        first, last = work_at(clock, np.array([outline.time_at(job, head), self.horizon]))
        self.ends[job] = self._time(first - GRACE, last)
        self._days[job] = self._time(outline.shortest[job], outline.longest[job])
        price = float(prices.per_day[:, job].min())
        self.model.charge(self._days[job], price)
        self._constant += float(prices.least_costs(np.array([job]), -price)[0])
        start = [(self.ends[job], 1.0), (self._days[job], -1.0)]
        self.model.rows(start, work_at(clock, head) - GRACE)
        done = Moments([(self.ends[job], 1.0)], clock)
        self.crossings.keep_after(Moments([(self.end, 1.0)], STEADY), done, outline.leads[OUT][job])

    def _clock(self, job: int) -> Clock:
        return self._place[job][0].clock if job in self._place else self.problem.jobs[job].clock

    def _single_out(self, job: int) -> bool:
        """Give a task an end and days of its own, unless too many have them."""
        if self.ends[job] < 0:
            model, (line, place) = self.model, self._place[job]
            if line.is_fixed:
                turn = line.leeway.turns[0, place]
                self.ends[job], self._days[job] = (
                    line.times[ENDS, turn],
                    line.orders[ENDS].days[turn],
                )
            elif len(self.spots) < _MOST_SINGLED_OUT:
                self.ends[job] = end = self._time(0.0, line.last)
                self._days[job] = model.sums([(line.orders[ENDS].lengths[None, :, place], 1.0)])[0]
                signs, turns = np.array([1.0, -1.0]), line.orders[ENDS].takes[None, :, place]
                terms = [(end, signs), (line.times[ENDS, :1].repeat(2), -signs), (turns, -1.0)]
                self.spots[job] = Spot(line, place, model.rows(terms, 0.0))
        return bool(self.ends[job] >= 0)

    def _moments(self, jobs: Indices, shares: Vector | float) -> Moments:
        """When jobs of one line, or of none and one clock, are at these shares of their work."""
        terms = [(self.ends[jobs], 1.0), (self._days[jobs], shares - 1)]
        if jobs[0] not in self._place:
            return Moments(terms, self._clock(jobs[0]))
        line, places = self._place[jobs[0]][0], [self._place[job][1] for job in jobs]
        if line.crews > 1:
            return Moments(terms, line.clock)
        return Moments(terms, line.clock, line, lambda: line.leeway.turns[:, places])

    def _add_ties(self) -> None:
        """The lags that the handoffs do not see, or see less well."""

        def home(job: int) -> Line | Clock:
            return self._place[job][0] if job in self._place else self._clock(job)

        def is_fixed(job: int) -> bool:
            return job not in self._place or self._place[job][0].is_fixed

        def is_handed_on(lag: Lag) -> bool:
            if lag.rule not in METHOD or (is_fixed(lag.before) and is_fixed(lag.after)):
                return False
            sizes = [self._place[job][0].size for job in lag[:2] if job in self._place]
            return 2 * min(sizes) > max(sizes)

        lags = (
            lag
            for lag in self.outline.lags
            if not is_handed_on(lag)
            and not (lag.rule == "crew" and home(lag.before) is home(lag.after))
        )
        alike: dict[tuple[Line | Clock, Line | Clock, float], list[tuple[float, ...]]] = {}
        for before, after, days, done, reach in ties(lags):
            known = (
                not max(reach) or after not in self._place or self._place[after][0].has_true_ends
            )
            if known and self._single_out(before) and self._single_out(after):
                key = home(before), home(after), days
                alike.setdefault(key, []).append((before, after, min(done), max(reach)))
        for (_, _, days), rows in alike.items():
            jobs, shares = np.array(rows).T[:2].astype(int), np.array(rows).T[2:]
            earlier, later = map(self._moments, jobs, shares)
            self.crossings.keep_after(later, earlier, days)

    def _add_targets(self) -> None:
        model, money = self.model, self.outline.money
        for target in self.problem.targets:
            least = max(self.outline.time_at(j, self.outline.leads[IN][j]) for j in target.jobs)
            latest = target.due + GRACE if target.penalty is None else math.inf
            reached = self._time(least, min(latest, self.horizon))
            model.charge(reached, target.bonus / money)
            self._constant -= target.bonus * target.due / money
            if target.penalty is not None:
                late = self._time(0.0, max(self.horizon - target.due, 0.0))
                model.charge(late, (target.penalty - target.bonus) / money)
                model.rows([(late, 1.0), (reached, -1.0)], -target.due)
            members, when = set(target.jobs), Moments([(reached, 1.0)], STEADY)
            for line in self.lines:
                if count := len(members.intersection(line.tasks.tolist())):
                    self.crossings.keep_after(when, _end_of(line, count - 1), 0.0)
                    members.difference_update(line.tasks.tolist() if count == line.size else ())
            for job in sorted(members):
                onward = any(arc.before in members for arc in self.outline.sides[OUT].before[job])
                if not onward and self._single_out(job):
                    self.crossings.keep_after(when, self._moments(np.array([job]), 1.0), 0.0)

    def _tie_orders_and_speeds(self) -> None:
        problem, model = self.problem, self.model
        alone = (line for line in self.lines if len(problem.pools[line.stage.pool].crews) == 1)
        for one, two in pairwise(alone) if problem.same_order else ():
            if one.blocks == two.blocks:
                model.rows(
                    [(one.orders[ENDS].done.ravel(), 1.0), (two.orders[ENDS].done.ravel(), -1.0)],
                    0.0,
                    RowKind.LAZY,
                )
        uniform = {job for group in problem.uniform for job in group if not problem.whole_days}
        for line in self.lines:
            jobs = [problem.jobs[task] for task in line.tasks]
            options = {mode.option for job in jobs for mode in job.modes}
            if line.tasks[0] in uniform and len(options) == 1 and line.has_true_ends:
                rates = np.array([1 / job.quantity for job in jobs]) * jobs[0].quantity
                terms = [
                    (line.orders[ENDS].lengths.T[1:], rates[1:, None]),
                    (line.orders[ENDS].lengths.T[:1], -1.0),
                ]
                model.rows(terms, 0.0, RowKind.EQUAL)

    def _rivals(self) -> Iterator[tuple[int, int]]:
        """Activities of which a resource can take only one at a time."""
        pairs: set[tuple[int, int]] = set()
        for index, resource in enumerate(self.problem.resources):
            demands = self.outline.demands(index)
            loose = [job for job in demands if job not in self._place]
            for one, two in combinations(loose[:_MOST_RIVALS], 2):
                if demands[one] + demands[two] > resource.limit + GRACE:
                    pairs.update([(one, two)] if self._clock(one) is self._clock(two) else [])
        for pair in sorted(pairs)[:_MOST_RIVALS]:
            earlier, later = np.array(pair), np.array(pair[::-1])
            terms = [(self.ends[later], 1.0), (self._days[later], -1.0), (self.ends[earlier], -1.0)]
            first, second = self.model.rows(terms, -NEVER).tolist()
            yield first, second


def _end_of(line: Line, turn: int) -> Moments:
    turns = np.full((2, 1), turn)
    return Moments([(line.times[ENDS, turn], 1.0)], line.clock, line, lambda: turns, (ENDS, ENDS))
