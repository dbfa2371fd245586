"""Where days are fixed and only the end is paid for, a compiled tree of orders replaces HiGHS.

Such a model's linear relaxation knows next to nothing, while reasoning on days rules out much.
"""

from __future__ import annotations

import weakref

import numpy as np

from linesched_cli.problem.features import Support
from linesched_cli.problem.model import Problem
from linesched_cli.solver.exact.dominance import mirrors
from linesched_cli.solver.exact.frame import Frame
from linesched_cli.solver.kernel.bindings import library
from linesched_cli.solver.plan import Draft

SUPPORT = Support(
    "tree of orders",
    valid="uniform activities gates cross_lags releases deadline shared_pools hire",
    off="speed_ranges options started clocks whole_days overlap_lags upper_lags elapsed_lags "
    "directions choices due_dates closures targets several_crews named_crews idle_pay stand_down "
    "continuous moves quotas routes same_order resources",
)
STEP_WORK = 0.03
"""The units of work that one call of `grow` takes."""
_STEPS = 1.5e6
_LONGEST_QUEUE = 64
_MOST_JOBS = 250
_MOST_SPREAD = 1e5
"""Of the horizon to the shortest task: a cycle of orders shows only once it runs past the end."""
_EXHAUSTED, _FOUND = 1, 2


def suits(problem: Problem) -> bool:
    if not SUPPORT.covers(problem) or len(problem.jobs) > _MOST_JOBS:
        return False
    days = [problem.jobs[job].shortest for pool in problem.pools for job in pool.jobs]
    short = all(len(pool.jobs) <= _LONGEST_QUEUE for pool in problem.pools)
    return short and problem.horizon <= _MOST_SPREAD * min(days, default=0.0)


class OrderTree:
    def __init__(self, frame: Frame) -> None:
        problem = frame.problem
        queues, leaders = _in_step(frame)
        queues += [(index,) for index, job in enumerate(problem.jobs) if job.pool is None]
        order = [job for queue in queues for job in queue]
        self._number = np.argsort(order).astype(np.int32)
        first_job = np.cumsum([0, *map(len, queues)], dtype=np.int32)
        lags = [lag for job in problem.order or () for lag in problem.leaving[job]]
        self._days = [job.shortest for job in problem.jobs]
        releases = [
            max(day, job.modes[0].start_from)
            for day, job in zip(problem.releases, problem.jobs, strict=True)
        ]
        self._arrays = (
            first_job,
            first_job[[leaders.get(queue, queue) for queue in range(len(queues))]],
            np.array(self._days, float)[order],
            np.array(releases, float)[order],
            self._number[[job for lag in lags for job in lag[:2]]],
            np.array([lag.days for lag in lags], float),
        )
        at = [array.ctypes.data for array in self._arrays]
        self._tree = library().order_tree_new(len(queues), *at[:4], len(lags), *at[4:])
        if not self._tree:
            raise MemoryError
        weakref.finalize(self, library().order_tree_free, self._tree)
        self.is_exhausted = False
        """No order ends by the last day that `grow` was given."""

    def grow(self, last_day: float) -> Draft | None:
        """Go on a little, and return a schedule that ends by that day if one turns up."""
        starts, count = np.zeros(len(self._days)), len(self._days)
        state = library().order_tree_grow(self._tree, last_day, _STEPS, starts.ctypes.data)
        self.is_exhausted = state == _EXHAUSTED
        if state != _FOUND:
            return None
        zeros = [0] * count
        return Draft(starts[self._number].tolist(), self._days, zeros, zeros, [False] * count)


def _in_step(frame: Frame) -> tuple[list[tuple[int, ...]], dict[int, int]]:
    """The queues, and the one that each mirrors, place for place."""
    queues, leaders = list(frame.queues), dict[int, int]()
    queue_of = {job: index for index, queue in enumerate(queues) for job in queue}
    for twins in mirrors(frame):
        own, other = (queue_of[job] for job in next(iter(twins.items())))
        is_free = other not in leaders and own not in leaders.values()
        if is_free and len(queues[other]) == len(twins):
            back = {twin: job for job, twin in twins.items()}
            queues[own], leaders[own] = tuple(back[twin] for twin in queues[other]), other
    return queues, leaders
