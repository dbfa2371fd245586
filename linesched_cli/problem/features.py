"""What a problem contains, and which of that each shortcut of the solvers can take.

A bound, a dominance rule or a fast path holds only for some problems. Each declares a `Support`
that answers for every feature, and is off for a feature that it has not been asked about.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import ClassVar

from linesched_cli.problem.model import FINISH, START, Gang, Lag, Mode, Problem, once_per_problem

FEATURES: dict[str, Callable[[Problem], bool]] = {
    # Jobs
    "speed_ranges": lambda p: any(mode.shortest < mode.longest for mode in _modes(p)),
    "options": lambda p: any(len(job.modes) > 1 for job in p.jobs)
    or any(len(pool.gangs) > 1 for pool in p.pools),
    "uniform": lambda p: bool(p.uniform),
    "activities": lambda p: any(job.id is not None and job.block < 0 for job in p.jobs),
    "gates": lambda p: any(job.id is None for job in p.jobs),
    "started": lambda p: any(job.started for job in p.jobs),
    "clocks": lambda p: any(not job.clock.is_steady for job in p.jobs),
    "whole_days": lambda p: p.whole_days,
    # Lags and choices
    "cross_lags": lambda p: any(p.jobs[g.before].block != p.jobs[g.after].block for g in _lags(p)),
    "overlap_lags": lambda p: any(
        lag.done != FINISH or lag.reach != START or lag.days < 0 for lag in _lags(p)
    ),
    "upper_lags": lambda p: any(lag.upper for lag in p.lags),
    "elapsed_lags": lambda p: any(lag.elapsed for lag in p.lags),
    "directions": lambda p: any(
        (lag.before_backward, lag.after_backward) != (None, None) for lag in _lags(p)
    ),
    "choices": lambda p: bool(p.choices),
    # Dates
    "releases": lambda p: len(set(p.releases[: p.work_count])) > 1
    or any(mode.start_from > 0 for mode in _modes(p)),
    "due_dates": lambda p: any(limit.kind != "start from" for limit in p.limits)
    or any(mode.end_by < math.inf for mode in _modes(p)),
    "closures": lambda p: any(job.closures for job in p.jobs),
    "targets": lambda p: bool(p.targets),
    "deadline": lambda p: p.deadline is not None,
    # Crews and resources
    "several_crews": lambda p: any(len(pool.crews) > 1 for pool in p.pools),
    "named_crews": lambda p: any(job.crew is not None for job in p.jobs),
    "shared_pools": lambda p: any(
        len({p.jobs[job].work_type for job in pool.jobs}) > 1 for pool in p.pools
    ),
    "hire": lambda p: any(gang.per_crew for gang in _gangs(p)),
    "idle_pay": lambda p: any(gang.idle_per_day for gang in _gangs(p)),
    "stand_down": lambda p: any(g.idle_per_day and g.stand_down < math.inf for g in _gangs(p)),
    "continuous": lambda p: any(pool.continuous for pool in p.pools),
    "moves": lambda p: any(pool.has_moves for pool in p.pools),
    "quotas": lambda p: bool(p.quotas),
    "routes": lambda p: bool(p.routes),
    "same_order": lambda p: p.same_order,
    "resources": lambda p: bool(p.resources),
}  # fmt: skip


@once_per_problem
def features(problem: Problem) -> frozenset[str]:
    """The names of those that it has."""
    return frozenset(name for name, has in FEATURES.items() if has(problem))


@dataclass(frozen=True)
class Support:
    """`valid` and `off` list features, with spaces between. Together they must name them all."""

    name: str
    valid: str = field(kw_only=True)
    off: str = field(default="", kw_only=True)
    declared: ClassVar[list[Support]] = []

    def __post_init__(self) -> None:
        self.declared.append(self)

    def covers(self, problem: Problem) -> bool:
        return features(problem) <= set(self.valid.split())


def _modes(problem: Problem) -> Iterator[Mode]:
    return (mode for job in problem.jobs for mode in job.modes)


def _gangs(problem: Problem) -> Iterator[Gang]:
    return (gang for pool in problem.pools for gang in pool.gangs)


def _lags(problem: Problem) -> Iterator[Lag]:
    yield from problem.lags
    for choice in problem.choices:
        yield from (*choice.ahead, *choice.behind)
