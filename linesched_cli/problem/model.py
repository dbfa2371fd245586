"""The few kinds of thing that every rule of a project becomes. The solvers know nothing else.

Times are the site's working days. A job's `days` are days of work at a pace of 1; its clock turns
them into time.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import Literal, NamedTuple, TypeVar, cast

from linesched_cli.problem.clock import STEADY, Clock
from linesched_cli.problem.site import Site
from linesched_cli.project.model import Direction, Move, WorkId
from linesched_cli.schedule.result import HoldRule, LinkRule

_Kept = TypeVar("_Kept")
Shares = tuple[float, float]
START: Shares = (0.0, 0.0)
FINISH: Shares = (1.0, 1.0)


class Demand(NamedTuple):
    """A job that takes d days holds `amount + rate / d` of a resource from start to finish."""

    resource: int
    amount: float
    rate: float = 0.0

    def at(self, days: float) -> float:
        return self.amount + (self.rate / days if self.rate else 0.0)


@dataclass(frozen=True)
class Mode:
    """One way to do a job. In d days of work it costs `fixed + haste / d + per_work_day * d`, and
    `per_day` for each day from its start to its finish on which its clock runs."""

    shortest: float
    longest: float
    initial: float
    fixed: float = 0.0
    haste: float = 0.0
    per_work_day: float = 0.0
    """Negative where a shorter job costs more."""
    per_day: float = 0.0
    option: int = 0
    """In a pool, the gang that its crew must be; otherwise the activity's option."""
    demands: tuple[Demand, ...] = ()
    start_from: float = 0.0
    end_by: float = math.inf

    def cost(self, days: float) -> float:
        """On a steady clock."""
        haste = self.haste / days if self.haste else 0.0
        return self.fixed + haste + (self.per_work_day + self.per_day) * days


class Closure(NamedTuple):
    """A job ends by `start` or starts from `end`."""

    start: float
    end: float
    name: str
    """Of the closure that begins it."""
    last_name: str = ""
    """Of the closure that ends it, if several run into each other."""


@dataclass(frozen=True)
class Job:
    """A task or an activity; or, with no `id`, a gate or the past part of work under way.

    A gate takes no time. It stands for "all of these have ended", in place of a lag for each pair.
    Work under way stands for what is left of it, and starts on the status day.
    """

    id: WorkId | None
    modes: tuple[Mode, ...]
    """Empty if no way is left to do it."""
    work_type: int = -1
    block: int = -1
    """Like `work_type`, -1 for all but tasks."""
    quantity: float = 0.0
    direction: Direction = "none"
    """`free` is the solver's choice. It matters only to the lags that name a direction."""
    clock: Clock = STEADY
    closures: tuple[Closure, ...] = ()
    """In order, and apart from each other."""
    pool: int | None = None
    """None for all but tasks, and for past work that no crew goes on from."""
    crew: int | None = None
    """The crew of its pool that must do it."""
    started: bool = False
    """Limits fix its start, even inside a stop, and it heads its crew's chain if it has a pool."""
    finished: bool = False
    """Its days are fixed too, on a steady clock, and a continuous crew may pause after it."""

    @cached_property
    def shortest(self) -> float:
        return min((mode.shortest for mode in self.modes), default=0.0)

    @cached_property
    def longest(self) -> float:
        return max((mode.longest for mode in self.modes), default=0.0)


GATE = Job(None, (Mode(0.0, 0.0, 0.0),))


class Lag(NamedTuple):
    """Job `after` reaches the share `reach` of its work no sooner than `days` after job `before`
    leaves the share `done`. A share of 0 is always the start, and of 1 the finish.

    Each is a rising pair of shares: the lag holds at both, and all along the line between them.
    On steady clocks the two ends imply the rest.
    """

    before: int
    after: int
    days: float
    """May be negative."""
    rule: LinkRule
    done: Shares = FINISH
    reach: Shares = START
    elapsed: float = 0.0
    """And no sooner than so many calendar days after. `days` is then a valid floor for that."""
    before_backward: bool | None = None
    after_backward: bool | None = None
    """If not None, the lag holds only where that job's free direction is, or is not, backward."""
    upper: bool = False
    """It limits how far work may fall behind, so it may close a cycle. The others form none,
    unless there is no schedule."""

    @property
    def is_plain(self) -> bool:
        """From finish to start, with a wait from 0 up, whatever the directions."""
        whole = self.done == FINISH and self.reach == START and not self.upper
        always = self.before_backward is None and self.after_backward is None
        return whole and always and self.days >= 0

    @property
    def ends(self) -> tuple[Shares, ...]:
        """The one or two pairs (done, reach) at its ends."""
        return tuple(dict.fromkeys(zip(self.done, self.reach, strict=True)))


class Choice(NamedTuple):
    """Either `first` goes first and the lags `ahead` hold, or `second` does and `behind` hold."""

    first: int
    second: int
    rule: LinkRule
    ahead: tuple[Lag, ...]
    behind: tuple[Lag, ...]

    @classmethod
    def apart(cls, first: int, second: int, rule: LinkRule) -> Choice:
        """Two jobs that may not overlap. Those that a pool's only crew keeps apart need none."""
        ahead, behind = Lag(first, second, 0.0, rule), Lag(second, first, 0.0, rule)
        return cls(first, second, rule, (ahead,), (behind,))

    @property
    def is_plain(self) -> bool:
        return all(lag.is_plain for lag in (*self.ahead, *self.behind))


class Limit(NamedTuple):
    """A day that a job must keep to. Every job also starts from day 0."""

    job: int
    kind: Literal["start from", "start by", "end by"]
    day: float
    rule: HoldRule
    name: str = ""


class Gang(NamedTuple):
    """What a crew may be, for the whole job."""

    per_crew: float = 0.0
    idle_per_day: float = 0.0
    stand_down: float = math.inf
    """The most that one gap between two of its jobs costs in idle pay."""
    quota: int | None = None
    """The one of `Problem.quotas` that it counts against."""


@dataclass(frozen=True)
class Pool:
    """Interchangeable crews. Each does a chain of the pool's jobs, all in the modes of one gang.

    The gap before a job, whether spent moving or idle, is counted in the days on which that job's
    clock runs.
    """

    crews: tuple[str, ...]
    jobs: tuple[int, ...]
    gangs: tuple[Gang, ...]
    continuous: bool
    """A crew's next job starts exactly when it has ended the last and made its move."""
    move: Move
    trails: bool = False
    """Where it costs nothing, its crews start late rather than stop and go."""

    @property
    def has_moves(self) -> bool:
        return self.move != Move()


class Resource(NamedTuple):
    """The demands never sum to more than `limit`, unless started work alone does."""

    name: str
    limit: float
    cost_per_peak: float
    least_peak: float = 0.0
    """What the past has reached already."""


@dataclass(frozen=True)
class Target:
    """A milestone, reached when its last job ends."""

    name: str
    jobs: tuple[int, ...]
    due: float
    penalty: float | None
    """None makes `due` a hard limit."""
    bonus: float

    def cost(self, reached: float) -> float:
        return (reached - self.due) * ((self.penalty or 0.0) if reached > self.due else self.bonus)


@dataclass(frozen=True)
class Problem:
    """Minimise `constant + indirect * end`, plus jobs, crews, moves, gaps, peaks and targets."""

    jobs: tuple[Job, ...]
    """The project's tasks in order, then its activities, then the jobs with no id."""
    lags: tuple[Lag, ...]
    choices: tuple[Choice, ...]
    limits: tuple[Limit, ...]
    pools: tuple[Pool, ...]
    quotas: tuple[int, ...]
    """For each, the most crews that may work as the gangs that name it."""
    resources: tuple[Resource, ...]
    """Only those with a limit or a price."""
    targets: tuple[Target, ...]
    routes: tuple[tuple[int, ...], ...]
    """Two jobs of a route that share a crew keep its order. With one crew, routes are lags."""
    same_order: bool
    """One order of blocks holds for any two unstarted jobs of one work type and one crew."""
    uniform: tuple[tuple[int, ...], ...]
    """In each, the jobs in modes of one option have one quantity per day of work. Where there is
    only one option, their ranges of days already agree."""
    whole_days: bool
    """Work starts on a whole day, and unfinished work lasts until the next whole day. Its shares
    are then spread over all of that time."""
    indirect: float
    deadline: float | None
    constant: float
    unchangeable: float
    """The least that the fixed sums and unit prices can be, which the gap leaves out."""
    site: Site
    dates: Clock = STEADY
    """Working days, as work, against calendar days, as time: the clock of `Lag.elapsed`."""

    @cached_property
    def work_count(self) -> int:
        """The jobs that are tasks or activities."""
        return sum(job.id is not None for job in self.jobs)

    def journey(self, pool: Pool, before: int, after: int) -> tuple[float, float]:
        """The days and the cost of a crew's move between two jobs."""
        return self.site.journey(pool.move, self.jobs[before].block, self.jobs[after].block)

    def longest_journey(self, pool: Pool) -> tuple[float, float]:
        """The days and the cost that no move of a crew exceeds."""
        move, span = pool.move, self.site.span
        return move.days + move.days_per_length * span, move.cost + move.cost_per_length * span

    def ready(self, lag: Lag, time: float) -> float:
        """The first moment for `lag.after`, where `lag.before` leaves its share at `time`."""
        if not lag.elapsed:
            return time + lag.days
        over = self.dates.time_of(time, last=False) + lag.elapsed
        return max(time + lag.days, self.dates.work_at(over))

    @cached_property
    def horizon(self) -> float:
        """A day by which every sequence can end: the last date, then all the work end to end."""
        dates = [limit.day for limit in self.limits]
        dates += [job.closures[-1].end for job in self.jobs if job.closures]
        dates += [mode.start_from for job in self.jobs for mode in job.modes]
        work: dict[Clock, float] = {}
        for job, lags in zip(self.jobs, self.leaving, strict=True):
            move = 0.0 if job.pool is None else self.longest_journey(self.pools[job.pool])[0]
            work[job.clock] = work.get(job.clock, 0.0) + job.longest + move
            waits = (max(lag.days, lag.elapsed + 1 if lag.elapsed else 0.0) for lag in lags)
            work[STEADY] = work.get(STEADY, 0.0) + max(waits, default=0.0) + 3 * self.whole_days
        for job in self.jobs:  # Each may have to wait for its clock.
            work[STEADY] += job.clock.longest_stop if job.clock.known_until < math.inf else 0.0
        dates += [clock.times[-1] for clock in work if clock.known_until == math.inf]
        end = max([0.0, *dates])
        for clock, days in work.items():
            slowest = min(filter(None, clock.paces)) if clock.known_until < math.inf else 1.0
            end = clock.finish(end, days / slowest)
        return min([end, *(clock.known_until for clock in work)])

    @cached_property
    def releases(self) -> tuple[float, ...]:
        """For each job, the first day on which its limits let it start."""
        days = [0.0] * len(self.jobs)
        for limit in self.limits:
            if limit.kind == "start from":
                days[limit.job] = max(days[limit.job], limit.day)
        return tuple(days)

    @cached_property
    def last_starts(self) -> tuple[float, ...]:
        """For each job, the last day on which its limits let it start; may be infinite."""
        return self._last_days("start by")

    @cached_property
    def last_finishes(self) -> tuple[float, ...]:
        return self._last_days("end by")

    def _last_days(self, kind: str) -> tuple[float, ...]:
        days = [math.inf] * len(self.jobs)
        for limit in self.limits:
            if limit.kind == kind:
                days[limit.job] = min(days[limit.job], limit.day)
        return tuple(days)

    @cached_property
    def leaving(self) -> tuple[tuple[Lag, ...], ...]:
        """For each job, the lags from it."""
        lags: list[list[Lag]] = [[] for _ in self.jobs]
        for lag in self.lags:
            lags[lag.before].append(lag)
        return tuple(map(tuple, lags))

    @cached_property
    def order(self) -> tuple[int, ...] | None:
        """The jobs, with all but the upper lags pointing forward. None proves that there is no
        schedule: work would have to end before it starts."""
        return in_order([[lag.after for lag in lags if not lag.upper] for lags in self.leaving])

    @cached_property
    def is_hopeless(self) -> bool:
        """The rules contradict each other on their face."""
        return self.order is None or not all(job.modes for job in self.jobs)


def once_per_problem(function: Callable[[Problem], _Kept]) -> Callable[[Problem], _Kept]:
    """Keeps the answer with the problem, as `cached_property` would, so both are freed together."""
    key = f"{function.__module__}.{function.__name__}"

    @wraps(function)
    def kept(problem: Problem) -> _Kept:
        if key not in problem.__dict__:
            problem.__dict__[key] = function(problem)
        return cast(_Kept, problem.__dict__[key])

    return kept


def in_order(successors: Sequence[Sequence[int]]) -> tuple[int, ...] | None:
    """A topological order; None if there is a cycle."""
    waiting = [0] * len(successors)
    for later in successors:
        for node in later:
            waiting[node] += 1
    order = [node for node, count in enumerate(waiting) if count == 0]
    for node in order:
        for after in successors[node]:
            waiting[after] -= 1
            if waiting[after] == 0:
                order.append(after)
    return tuple(order) if len(order) == len(successors) else None
