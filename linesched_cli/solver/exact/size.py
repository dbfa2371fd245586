"""How much a problem leaves open, which decides whether the exact method is tried on it."""

from __future__ import annotations

import math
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
_BENDS_PER_DECISION = 10
"""The pieces of a clock come in a known order, and a first plan rules most of them out."""


def is_small(problem: Problem) -> bool:
    """A proof is likely enough to be worth trying."""
    if not problem.is_hopeless and order_tree.suits(problem):
        return _open_decisions(problem) <= _SMALL_FOR_THE_TREE
    few = sum(job.id is not None and not job.finished for job in problem.jobs) <= _FEW_JOBS
    return _open_decisions(problem) <= (_SMALL_WITH_FEW_JOBS if few else _SMALL)


def is_tractable(problem: Problem) -> bool:
    """The model is worth building, to find a first plan or to prove that there is none."""
    return is_small(problem) or _open_decisions(problem) <= _TRACTABLE


def bends(frame: Frame) -> int:
    """The pieces of their clocks that the jobs' starts and finishes may come to."""
    count = 0
    for index, job in enumerate(frame.problem.jobs):
        for first, last in (frame.days_at(index, share) for share in (0, 1)):
            count += job.clock.piece_at(last) - job.clock.piece_at(first)
    return count


def _open_decisions(problem: Problem) -> float:
    """About how many binaries a model of it has."""
    if "open_decisions" not in problem.__dict__:
        problem.__dict__["open_decisions"] = _count(problem)  # As `cached_property` would keep it.
    return float(problem.__dict__["open_decisions"])


def _count(problem: Problem) -> float:
    if problem.is_hopeless:
        return 0
    if problem.work_count > _MOST_JOBS:
        return math.inf
    frame = make_frame(problem, horizon(problem, math.inf).day)
    if frame is None:
        return 0
    pairs, count = set(frame.apart), len(problem.choices)
    count -= sum((min(c[:2]), max(c[:2])) in pairs for c in problem.choices)
    for pool in problem.pools:
        pairs.update(combinations(sorted(pool.jobs), 2))
        count += len(pool.jobs) * (len(pool.crews) - 1) + len(pool.crews) * (len(pool.gangs) - 1)
    users: list[set[int]] = [set() for _ in problem.resources]
    for index, job in enumerate(problem.jobs):
        count += len(frame.closures(index)) + (len(job.modes) - 1) * (job.pool is None)
        for demand in (demand for mode in job.modes for demand in mode.demands):
            users[demand.resource].add(index)
    pairs.update(pair for jobs in users for pair in combinations(sorted(jobs), 2))
    turning = {lag.before for lag in all_lags(problem) if lag.before_backward is not None}
    turning |= {lag.after for lag in all_lags(problem) if lag.after_backward is not None}
    count += len(turning) + sum(not frame.is_ordered(a, b) for a, b in pairs)
    return count + bends(frame) / _BENDS_PER_DECISION
