"""The one evaluator of a sequence: its times, its cost, its float, and runs of it."""

from __future__ import annotations

import ctypes
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import IntFlag
from typing import Any

import numpy as np
from numpy.typing import NDArray

from linesched_cli.problem.clock import Clock
from linesched_cli.problem.model import Job, Problem
from linesched_cli.solver.kernel.bindings import library
from linesched_cli.solver.kernel.layout import Layout, layout_of
from linesched_cli.solver.kernel.timetable import Timetable
from linesched_cli.solver.plan import Draft, Plan

_MENDABLE_EXCESS = 0.02
"""A draft may pass a limit by this share, where slower work would mend that."""


@contextmanager
def _opened(layout: Layout) -> Iterator[tuple[int, Timetable]]:
    handle = library().evaluator_open(ctypes.addressof(layout.struct))
    if not handle:
        raise MemoryError("there is not enough memory to evaluate a plan")
    try:
        yield handle, Timetable(layout)
    finally:
        library().evaluator_close(handle)


def evaluate(problem: Problem, draft: Draft, as_given: bool = False) -> Plan | None:
    """The sequence of a draft at its days; None if that breaks a rule.

    The times are the earliest that cost no more than the draft's own, but that trailing crews
    start late rather than stop and go. With `as_given`, no job is earlier than in the draft.
    """
    with _opened(layout_of(problem)) as (handle, timetable):
        library().evaluator_time(handle, timetable.fill(draft), as_given)
        return timetable.plan(timetable.struct.cost) if timetable.struct.valid else None


def read_sequence(problem: Problem, draft: Draft, pushed: bool = False) -> Plan | None:
    """A draft with its sequence spelled out, at an endless cost: its times may break any rule.

    With `pushed`, each job is first put off until those before it allow. None if the sequence
    itself breaks a rule.
    """
    with _opened(layout_of(problem)) as (handle, timetable):
        library().evaluator_read(handle, timetable.fill(draft), _MENDABLE_EXCESS)
        if not timetable.struct.valid:
            return None
        if pushed:
            library().evaluator_time(handle, timetable.fill(draft), True)
        return timetable.plan(math.inf)


def start_ranges(problem: Problem, plan: Plan) -> tuple[list[float], list[float]]:
    """Each job's earliest start, and its latest that keeps the end, the hard dates and what the
    milestones cost. For work under way, the latest is that of what is left of it."""
    with _opened(layout_of(problem)) as (handle, timetable):
        library().evaluator_float(handle, timetable.fill(plan))
        return timetable.entries["earliest"].tolist(), timetable.entries["latest"].tolist()


class Broken(IntFlag):
    """The upper limits that a run does not keep."""

    DEADLINE = 1
    MILESTONE = 2
    UPPER_LAG = 4
    LAST_DAY = 8
    CONTINUITY = 16


@dataclass(frozen=True)
class Runs:
    """The first three have a row for each run and a column for each job."""

    starts: NDArray[np.float64]
    finishes: NDArray[np.float64]
    critical: NDArray[np.bool_]
    """On a chain of jobs, each holding up the next, that sets the end."""
    costs: NDArray[np.float64]
    broken: NDArray[np.int32]
    """`Broken` flags."""


class Simulator:
    """Runs plans with other days of work. Every choice stays, no job starts sooner than planned,
    upper limits are only noted, and a job that overruns into a closure pauses."""

    def __init__(self, problem: Problem) -> None:
        self._layout = Layout(problem)
        paused = {(job.clock, job.closures): job for job in problem.jobs}
        clocks = {key: _paused(job) for key, job in paused.items()}
        self._layout.use_clocks(
            [clocks[job.clock, job.closures] for job in problem.jobs],
            [job.clock for job in problem.jobs],
        )
        self._layout.struct.time_only = False

    def run(self, plan: Plan, days: NDArray[Any]) -> Runs:
        """`days` has a row of every job's days of work for each run."""
        days = np.ascontiguousarray(days, np.float64)
        if days.shape[1:] != (len(plan.days),):
            raise ValueError("a run needs the days of every job")
        runs = Runs(
            np.empty_like(days),
            np.empty_like(days),
            np.empty(days.shape, np.bool_),
            np.empty(len(days)),
            np.empty(len(days), np.int32),
        )
        arrays = (days, runs.starts, runs.finishes, runs.critical, runs.costs, runs.broken)
        with _opened(self._layout) as (handle, timetable):
            addresses = (array.ctypes.data for array in arrays)
            library().evaluator_simulate(handle, timetable.fill(plan), len(days), *addresses)
        return runs


def _paused(job: Job) -> Clock:
    clock = job.clock
    if not job.closures:
        return clock
    changes = [(time, clock.end_of(k), clock.paces[k]) for k, time in enumerate(clock.times[:-1])]
    stops = [(closure.start, closure.end, 0.0) for closure in job.closures]
    return Clock.of([*changes, *stops], clock.known_until)
