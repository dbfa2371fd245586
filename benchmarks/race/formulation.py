"""The model that both peers solve, written once in terms of a few things that each supplies."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from itertools import combinations, permutations
from typing import Any, NamedTuple

from linesched_cli.problem.clock import Clock
from linesched_cli.problem.model import Choice, Job, Lag, Pool, Problem
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.plan import Draft, Plan

Steps = dict[tuple[int, int], Any]
"""For two jobs, the switch that makes the second the next of the first one's crew."""


class Moment(NamedTuple):
    """A time, and by then a clock's days of work and days with a pace above 0."""

    time: Any
    work: Any
    worked: Any


class Formulation(ABC):
    """Every variable is made with its value in `plan`, to start from. With `held`, the crews keep
    the order and the directions that they have there."""

    def __init__(self, problem: Problem, plan: Plan | None, held: bool) -> None:
        self.problem, self.held, self.has_start = problem, held, plan is not None
        naught, no = [0] * len(problem.jobs), [False] * len(problem.jobs)
        days, ahead = [job.longest or 1 for job in problem.jobs], [True] * len(problem.choices)
        self.plan = plan or Plan(
            naught, days, naught, naught, no, days, naught, ahead, (), math.inf
        )
        self.bound = -math.inf
        """What `solve` has proven of every plan that the model allows."""
        self.horizon = self.latest_end()
        self.end = self.real(self.plan.end, 0, self.horizon)
        self.costs = [problem.indirect * self.end, problem.constant]
        self.starts: list[Moment] = []
        self.finishes: list[Moment] = []
        self.days: list[Any] = []
        self.modes: list[list[Any]] = []
        self.backward: dict[int, Any] = {}
        self.steps: Steps = {}
        for index, job in enumerate(problem.jobs):
            self._add_job(index, job)
        self._add_rules()
        for pool in problem.pools:
            self._add_pool(pool)

    @abstractmethod
    def real(self, value: float, low: float, high: float) -> Any: ...

    @abstractmethod
    def switch(self, value: bool) -> Any: ...

    @abstractmethod
    def off(self, switch: Any) -> Any:
        """The switch that is on when this one is not."""

    @abstractmethod
    def require(self, slack: Any, *switches: Any) -> None:
        """A linear expression is at least 0, if all of the switches are on."""

    @abstractmethod
    def inverse(self, days: Any, value: float, low: float, high: float) -> Any:
        """A variable that is at least 1 / days."""

    @abstractmethod
    def at_most(self, limit: int, uses: dict[int, int]) -> None:
        """The jobs that run at once use no more than the limit."""

    @abstractmethod
    def share_out(self, pool: Pool) -> None:
        """No more of its jobs at once than it has crews, which move and wait for nothing."""

    @abstractmethod
    def chain(self, pool: Pool, steps: Steps) -> None:
        """The steps that are taken make at most one chain for each crew, and reach every job."""

    @abstractmethod
    def solve(self, budget: Budget, threads: int, found: Callable[[float], None]) -> bool:
        """Whether it has a solution. `found` is told the cost of each."""

    @abstractmethod
    def value(self, expression: Any) -> float: ...

    def on_grid(self, days: float) -> float:
        return days

    def latest_end(self) -> float:
        """No plan that ends later is cheaper than the one to start from."""
        problem, least = self.problem, self.problem.constant
        for job in problem.jobs:
            pace = max(job.clock.paces)
            least += min(
                m.fixed + m.haste / (m.longest or 1) + (m.per_work_day + m.per_day / pace) * days
                for m in job.modes
                for days in (m.shortest, m.longest)
            )
        paid = (self.plan.cost - least) / problem.indirect if problem.indirect else math.inf
        return min(problem.horizon, paid + 1e-6)

    def draft(self) -> Draft:
        jobs, value = self.problem.jobs, self.value
        starts = [value(start.time) for start in self.starts]
        modes = [
            max(range(len(each)), key=lambda m: value(each[m]), default=0) for each in self.modes
        ]
        chosen = (job.modes[mode] for job, mode in zip(jobs, modes, strict=True))
        days = [
            min(max(value(d), m.shortest), m.longest)
            for d, m in zip(self.days, chosen, strict=True)
        ]
        backward = list(self.plan.backward)
        for job, switch in self.backward.items():
            backward[job] = value(switch) > 0.5
        return Draft(starts, days, self._crews(starts), modes, backward)

    def _crews(self, starts: Sequence[float]) -> Sequence[int]:
        if self.held:
            return self.plan.crews
        follows = {b: a for (a, b), step in self.steps.items() if self.value(step) > 0.5}
        crews = [0] * len(starts)
        for pool in self.problem.pools:
            free, chained = [-1.0] * len(pool.crews), any(job in follows for job in pool.jobs)
            for job in sorted(pool.jobs, key=starts.__getitem__):
                crews[job] = crews[follows[job]] if job in follows else free.index(min(free))
                free[crews[job]] = math.inf if chained else self.value(self.finishes[job].time)
        return crews

    def _equal(self, difference: Any, *switches: Any) -> None:
        self.require(difference, *switches)
        self.require(-difference, *switches)

    def _moment(self, clock: Clock, value: float, low: float) -> Moment:
        """On a clock that bends, each piece of it must be used up before the next begins."""
        time = self.real(value, low, max(low, self.horizon))
        if clock.is_steady:
            return Moment(time, time, time)
        parts: list[Any] = []
        left: Any = None
        for piece in range(clock.piece_at(self.horizon) + 1):
            begin = max(clock.times[piece], 0.0)
            length = min(clock.end_of(piece), self.horizon) - begin
            parts.append(self.real(min(max(value - begin, 0), length), 0, length))
            if piece:
                begun = self.switch(value > begin)
                self.require(-left, begun)
                self.require(-parts[-1], self.off(begun))
            left = length - parts[-1]
        self._equal(time - sum(parts))
        work, worked = (
            sum(rate * part for rate, part in zip(rates, parts, strict=False))
            for rates in (clock.paces, clock.opens)
        )
        return Moment(time, work, worked)

    def _add_job(self, index: int, job: Job) -> None:
        plan, release = self.plan, self.on_grid(self.problem.releases[index])
        start = self._moment(job.clock, plan.starts[index], release)
        finish = self._moment(job.clock, plan.finishes[index], release)
        days = self.real(plan.days[index], self.on_grid(job.shortest), self.on_grid(job.longest))
        self._equal(finish.work - start.work - days)
        self.require(self.end - finish.time)
        mode, switches = job.modes[0], self._mode_switches(index, job)
        if switches:
            ways = list(zip(job.modes, switches, strict=True))
            self._equal(days - sum(self.on_grid(way.longest) * on for way, on in ways))
            self.costs += [way.cost(way.longest) * on for way, on in ways]
        else:
            worked = days if job.clock.is_steady else finish.worked - start.worked
            self.costs.append(mode.fixed + mode.per_work_day * days + mode.per_day * worked)
            if mode.haste:
                inverse = self.inverse(days, plan.days[index], mode.shortest, mode.longest)
                self.costs.append(mode.haste * inverse)
        for closure in job.closures:
            after = self.switch(plan.starts[index] >= closure.end - 1e-6)
            self.require(start.time - closure.end, after)
            self.require(closure.start - finish.time, self.off(after))
        self.starts.append(start)
        self.finishes.append(finish)
        self.days.append(days)
        self.modes.append(switches)

    def _mode_switches(self, index: int, job: Job) -> list[Any]:
        """None for a job with one mode. The jobs of a pool's only crew share theirs."""
        if len(job.modes) == 1:
            return []
        pool = None if job.pool is None else self.problem.pools[job.pool]
        if pool and len(pool.crews) == 1 and min(pool.jobs) < index:
            return self.modes[min(pool.jobs)]
        switches = [self.switch(m == self.plan.modes[index]) for m in range(len(job.modes))]
        self._equal(sum(switches) - 1)
        return switches

    def _add_rules(self) -> None:
        problem = self.problem
        if problem.deadline is not None:
            self.require(problem.deadline - self.end)
        for lag in problem.lags:
            self._add_lag(lag)
        for choice, ahead in zip(problem.choices, self.plan.ahead, strict=True):
            self._add_choice(choice, self.switch(ahead))
        for index, resource in enumerate(problem.resources):
            demands = ((j, d) for j, job in enumerate(problem.jobs) for d in job.modes[0].demands)
            uses = {job: int(demand.amount) for job, demand in demands if demand.resource == index}
            self.at_most(int(min(resource.limit, sum(uses.values()))), uses)
        orders: dict[tuple[int, int], Any] = {}
        for pool in problem.pools if problem.same_order else ():
            for a, b in combinations(pool.jobs, 2):
                one, two = problem.jobs[a], problem.jobs[b]
                if one.work_type == two.work_type:
                    blocks = one.block, two.block
                    orders[blocks] = self.keep_apart(a, b, orders.get(blocks))

    def keep_apart(self, a: int, b: int, first: Any = None) -> Any:
        """Returns the switch that puts `a` first."""
        first = self.switch(self.plan.starts[a] < self.plan.starts[b]) if first is None else first
        self._add_choice(Choice.apart(a, b, "crew"), first)
        return first

    def _add_choice(self, choice: Choice, ahead: Any) -> None:
        for lag in choice.ahead:
            self._add_lag(lag, ahead)
        for lag in choice.behind:
            self._add_lag(lag, self.off(ahead))

    def _add_lag(self, lag: Lag, *switches: Any) -> None:
        for job, backward in ((lag.before, lag.before_backward), (lag.after, lag.after_backward)):
            if backward is not None and not self.held:
                if job not in self.backward:
                    self.backward[job] = self.switch(self.plan.backward[job])
                switches += (self.backward[job] if backward else self.off(self.backward[job]),)
            elif backward not in (None, self.plan.backward[job]):
                return
        for done, reach in lag.ends:
            wait = self._at(lag.after, reach) - self._at(lag.before, done)
            self.require(wait - lag.days, *switches)

    def _at(self, job: int, share: float) -> Any:
        if share in (0, 1):
            return (self.finishes if share else self.starts)[job].time
        return self.starts[job].time + share * self.days[job]

    def _add_pool(self, pool: Pool) -> None:
        plan, jobs = self.plan, pool.jobs
        taken = {(plan.previous[job], job) for job in jobs if plan.previous[job] >= 0}
        routed = {
            (job, lag.after)
            for job in jobs
            for lag in self.problem.leaving[job]
            if lag.rule == "crew"
        }
        if self.held or (self.has_start and len(pool.crews) == 1 and taken <= routed):
            self._add_steps(pool, dict.fromkeys(sorted(taken), 1))
        elif (
            pool.has_moves
            or pool.gangs[0].idle_per_day
            or min(len(pool.gangs), len(pool.crews)) > 1
        ):
            self.add_chains(pool)
        else:
            self.share_out(pool)

    def add_chains(self, pool: Pool) -> None:
        previous = self.plan.previous
        steps = {(a, b): self.switch(previous[b] == a) for a, b in permutations(pool.jobs, 2)}
        self.steps |= steps
        self.chain(pool, steps)
        self._add_steps(pool, steps)

    def _add_steps(self, pool: Pool, steps: Steps) -> None:
        """A step that is certain has a 1 for its switch."""
        pay, several = pool.gangs[0].idle_per_day, len(pool.crews) > 1
        idle = {job: self._idle_before(pool, job) for job in pool.jobs if pay and several}
        moving = []
        for (a, b), step in steps.items():
            days, cost = self.problem.journey(pool, a, b)
            switches = () if isinstance(step, int) else (step,)
            wait = self.starts[b].worked - self.finishes[a].worked - self.on_grid(days)
            self.require(wait, *switches)
            if not self.problem.jobs[b].clock.is_steady:
                self.require(self.starts[b].time - self.finishes[a].time, *switches)
            if idle:
                self.require(idle[b] - wait, *switches)
            for one, two in zip(self.modes[a], self.modes[b], strict=True) if several else ():
                self.require(two - one, *switches)
            moving.append(self.on_grid(days) * step)
            self.costs.append(cost * step)
        if several or not pool.jobs:
            self.costs += [pay * days for days in idle.values()]
        else:
            self.costs.append(pay * self._idle_of_one_crew(pool, sum(moving)))

    def _idle_before(self, pool: Pool, job: int) -> Any:
        plan, worked_at, days = self.plan, self.problem.jobs[job].clock.worked_at, 0.0
        if (last := plan.previous[job]) >= 0 and self.has_start:
            days = worked_at(plan.starts[job]) - worked_at(plan.finishes[last])
            days -= self.problem.journey(pool, last, job)[0]
        return self.real(max(days, 0.0), 0, self.horizon)

    def _idle_of_one_crew(self, pool: Pool, moving: Any) -> Any:
        """Its time on site, less its work and its moves: far tighter than gap by gap."""
        plan, worked_at = self.plan, self.problem.jobs[pool.jobs[0]].clock.worked_at
        first = self.real(worked_at(min(plan.starts[job] for job in pool.jobs)), 0, self.horizon)
        last = self.real(worked_at(plan.reached(pool.jobs)), 0, self.horizon)
        for job in pool.jobs:
            self.require(self.starts[job].worked - first)
            self.require(last - self.finishes[job].worked)
        working = sum(self.finishes[job].worked - self.starts[job].worked for job in pool.jobs)
        if self.problem.jobs[pool.jobs[0]].clock.is_steady:
            working = sum(self.days[job] for job in pool.jobs)
            self.require(self.end - last)
        self.require(idle := last - first - working - moving)
        return idle
