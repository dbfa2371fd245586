"""The compiled search, through ctypes, which lets other threads run while it does."""

from __future__ import annotations

import ctypes
import os
import weakref
from ctypes import c_double, c_int32, c_uint64, c_void_p
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from linesched_cli.errors import SolverError
from linesched_cli.solver.plan import Floats
from linesched_cli.solver.search.compiler import SOURCES, build_library, library_name
from linesched_cli.solver.search.job import NEVER, NONE, Job

_NANOSECONDS = 1e9
"""The kernel's count of effort to one unit of work."""

_SIGNATURES = {
    "search_open": (c_void_p, [c_void_p, c_uint64, c_void_p]),
    "search_close": (None, [c_void_p]),
    "search_start": (c_double, [c_void_p] * 4 + [c_double]),
    "search_whole": (c_double, [c_void_p, c_double, c_double]),
    "search_stretches": (c_double, [c_void_p, c_double, c_double, c_int32]),
    "search_outline": (
        c_double,
        [c_void_p, c_double, c_double, c_double, c_int32, c_int32, c_int32],
    ),
    "search_flowline": (c_double, [c_void_p, c_double, c_int32]),
    "search_work": (c_double, [c_void_p]),
    "search_best": (c_double, [c_void_p] * 5),
}


@cache
def library() -> ctypes.CDLL:
    """The library that installing built; in a bare checkout, one built into the user's cache."""
    name = library_name()
    path = SOURCES / name
    try:
        if not path.exists():
            path = Path(
                os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "linesched", name
            )
        loaded = ctypes.CDLL(str(path if path.exists() else build_library(path.parent)))
    except OSError as error:
        raise SolverError(f"the search could not be compiled or loaded: {error}") from error
    for function, (returns, takes) in _SIGNATURES.items():
        getattr(loaded, function).restype = returns
        getattr(loaded, function).argtypes = takes
    return loaded


@dataclass(frozen=True)
class Draft:
    """A schedule as the search knows it: priced by chords, and perhaps missing a hard rule."""

    starts: Floats
    durations: Floats
    crews: list[int]
    """Counted within each task's pool."""
    cost: float = NEVER
    valid: bool = False

    @property
    def rank(self) -> tuple[bool, float]:
        return not self.valid, self.cost


class Kernel:
    """One annealing run. Only one thread at a time may call it, but any may `halt` it."""

    def __init__(self, job: Job, seed: int) -> None:
        self.job, self._library, self._stop = job, library(), c_int32(0)
        self._handle = self._library.search_open(
            ctypes.byref(job.struct), seed % 2**64, ctypes.byref(self._stop)
        )
        if not self._handle:
            raise MemoryError("there is not enough memory for the search")
        weakref.finalize(self, self._library.search_close, self._handle).atexit = False
        self._first = [
            NONE if t.pool is None else job.first_crew[t.pool] for t in job.problem.tasks
        ]
        self.cost = NEVER
        """Of the schedule at which it stands."""

    @property
    def work(self) -> float:
        return float(self._library.search_work(self._handle)) / _NANOSECONDS

    def halt(self) -> None:
        """End the present call and any later one at once."""
        self._stop.value = 1

    def start(self, draft: Draft, below: float = NEVER) -> bool:
        """Go on from this schedule, if its sequence can cost less than `below`."""
        count = len(self._first)
        crews = (first + crew for first, crew in zip(self._first, draft.crews, strict=True))
        cost = self._library.search_start(
            self._handle,
            (c_double * count)(*draft.starts[:count]),
            (c_double * count)(*draft.durations),
            (c_int32 * count)(*crews),
            below,
        )
        self.cost = cost if cost < NEVER else self.cost
        return bool(cost < NEVER)

    def anneal(self, work: float, heat: float) -> None:
        self.cost = self._library.search_whole(self._handle, work * _NANOSECONDS, heat)

    def anneal_stretches(self, work: float, heat: float, blocks: int) -> None:
        self.cost = self._library.search_stretches(self._handle, work * _NANOSECONDS, heat, blocks)

    def reshape(
        self,
        work: float,
        heat: float,
        likeness: float,
        abreast: bool,
        afresh: bool,
        regardless: bool,
    ) -> None:
        self.cost = self._library.search_outline(
            self._handle, work * _NANOSECONDS, heat, likeness, abreast, afresh, regardless
        )

    def line_up(self, work: float, afresh: bool) -> None:
        self.cost = self._library.search_flowline(self._handle, work * _NANOSECONDS, afresh)

    def best_rank(self) -> tuple[bool, float]:
        valid = c_int32()
        cost = self._library.search_best(self._handle, None, None, None, ctypes.byref(valid))
        return not valid.value, cost

    def best(self) -> Draft:
        count = len(self._first)
        starts, days, crews = (c_double * count)(), (c_double * count)(), (c_int32 * count)()
        valid = c_int32()
        cost = self._library.search_best(self._handle, starts, days, crews, ctypes.byref(valid))
        own = [crew - first for first, crew in zip(self._first, crews, strict=True)]
        return Draft(starts[:], days[:], own, cost, bool(valid.value))
