"""How much a problem leaves open, which decides whether the exact method is tried on it."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import combinations

from linesched_cli.problem.model import Problem
from linesched_cli.solver.exact import order_tree
from linesched_cli.solver.exact.frame import Frame
from linesched_cli.solver.exact.horizon import horizon
from linesched_cli.solver.exact.lags import all_lags
from linesched_cli.solver.exact.narrowing import make_frame

_FEW_JOBS = 20
_SMALL = 60
_SMALL_WITH_FEW_JOBS = 200
_SMALL_FOR_THE_TREE = 6500
_TRACTABLE = 3000
_MOST_JOBS = 250
_NEAR_MISS = 2
_MOST_PIECES = 10_000
"""Of their clocks up to the horizon, summed over the jobs."""
_BENDS_PER_DECISION = 10
"""The pieces of a clock come in a known order, and a first plan rules most of them out."""


def is_small(problem: Problem) -> bool:
    """A proof is likely enough to be worth trying."""
    if not problem.is_hopeless and order_tree.suits(problem):
        return _has_at_most(problem, _SMALL_FOR_THE_TREE)
    few = sum(job.id is not None and not job.finished for job in problem.jobs) <= _FEW_JOBS
    return _has_at_most(problem, _SMALL_WITH_FEW_JOBS if few else _SMALL)


def is_tractable(problem: Problem) -> bool:
    """The model is worth building, to find a first plan or to prove that there is none."""
    return _has_at_most(problem, _TRACTABLE) or is_small(problem)


def bends(frame: Frame) -> int:
    """The pieces of their clocks that the jobs' starts and finishes may come to."""
    count = 0
    for index, job in enumerate(frame.problem.jobs):
        for first, last in (frame.days_at(index, share) for share in (0, 1)):
            count += job.clock.piece_at(last) - job.clock.piece_at(first)
    return count


def _has_at_most(problem: Problem, decisions: int) -> bool:
    """Dates can settle much, but finding that out is costly: it is tried only for a near miss."""
    if problem.is_hopeless:
        return True
    if problem.work_count > _MOST_JOBS:
        return False
    last_day = horizon(problem, math.inf).day
    if sum(job.clock.piece_at(last_day) for job in problem.jobs) > _MOST_PIECES:
        return False
    later = _followers(problem)
    count = _open_decisions(problem, lambda a, b: bool(later[a] >> b & 1 or later[b] >> a & 1))
    if count == 0:
        return True
    is_steady = all(job.clock.is_steady and not job.closures for job in problem.jobs)
    if count > _NEAR_MISS * decisions or (count <= decisions and is_steady):
        return count <= decisions
    frame = make_frame(problem, last_day)
    if frame is None:
        return True
    dated = sum(len(frame.closures(job)) for job in range(len(problem.jobs)))
    dated += bends(frame) // _BENDS_PER_DECISION
    return _open_decisions(problem, frame.is_ordered) + dated <= decisions


def _followers(problem: Problem) -> list[int]:
    """For each job, a bit for each that plain lags put after it."""
    later = [0] * len(problem.jobs)
    for job in reversed(problem.order or ()):
        for lag in problem.leaving[job]:
            if lag.is_plain:
                later[job] |= later[lag.after] | 1 << lag.after
    return later


def _open_decisions(problem: Problem, is_ordered: Callable[[int, int], bool]) -> int:
    """About how many binaries a model has, beside those for closures and clocks."""
    pairs, count = {(min(choice[:2]), max(choice[:2])) for choice in problem.choices}, 0
    for pool in problem.pools:
        pairs.update(combinations(sorted(pool.jobs), 2))
        count += len(pool.jobs) * (len(pool.crews) - 1) + len(pool.crews) * (len(pool.gangs) - 1)
    users: list[set[int]] = [set() for _ in problem.resources]
    for index, job in enumerate(problem.jobs):
        count += (len(job.modes) - 1) * (job.pool is None)
        for demand in (demand for mode in job.modes for demand in mode.demands):
            users[demand.resource].add(index)
    pairs.update(pair for jobs in users for pair in combinations(sorted(jobs), 2))
    turning = {lag.before for lag in all_lags(problem) if lag.before_backward is not None}
    turning |= {lag.after for lag in all_lags(problem) if lag.after_backward is not None}
    jobs = problem.jobs
    unstarted = ((a, b) for a, b in pairs if not (jobs[a].started or jobs[b].started))
    return count + len(turning) + sum(not is_ordered(a, b) for a, b in unstarted)
