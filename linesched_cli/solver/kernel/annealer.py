"""The compiled search."""

from __future__ import annotations

import ctypes
import weakref
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from linesched_cli.problem.model import Problem
from linesched_cli.solver.kernel.bindings import NEVER, library
from linesched_cli.solver.kernel.layout import layout_of
from linesched_cli.solver.kernel.timetable import Timetable
from linesched_cli.solver.plan import Draft

_NANOSECONDS = 1e9
"""The kernel's count of effort to one unit of work."""


class Rank(NamedTuple):
    """How good a draft is, as the search prices it. The least is the best."""

    misses_a_rule: bool = True
    cost: float = NEVER


class Annealer:
    """One annealing run. Only one thread at a time may call it, but any may `halt` it."""

    def __init__(
        self, problem: Problem, seed: int, jump_price: float = 0.0, held: bool = False
    ) -> None:
        """With `held`, every job keeps the days that it starts with, and starts when it can."""
        self._layout, self._library, self._stop = layout_of(problem), library(), ctypes.c_int32(0)
        self._struct = self._layout.variant(jump_price=jump_price)
        self._struct.time_only &= not jump_price
        self._struct.rigid |= held
        self._timetable = Timetable(self._layout)
        self._handle = self._library.annealer_open(
            ctypes.addressof(self._struct), seed % 2**64, ctypes.addressof(self._stop)
        )
        if not self._handle:
            raise MemoryError("there is not enough memory for the search")
        weakref.finalize(self, self._library.annealer_close, self._handle).atexit = False
        self.cost = NEVER
        """Of the schedule at which it stands."""

    @property
    def work(self) -> float:
        return float(self._library.annealer_work(self._handle)) / _NANOSECONDS

    def halt(self) -> None:
        """End the present call and any later one at once."""
        self._stop.value = 1

    def sweep(self, draft: Draft, blocks: Sequence[int], interleaved: bool) -> Draft | None:
        """The same work at the same days, with each work type taking the blocks in this order as
        far as the rules let it. With `interleaved`, work that shares goes block by block."""
        line, timetable = np.array(blocks, np.int32), self._timetable.fill(draft)
        done = self._library.annealer_sweep(self._handle, timetable, line.ctypes.data, interleaved)
        return self._timetable.draft() if done else None

    def start(self, draft: Draft, below: float = NEVER) -> None:
        """Go on from this draft, if its sequence can cost less than `below`."""
        self.cost = self._library.annealer_start(self._handle, self._timetable.fill(draft), below)

    def anneal(self, work: float, heat: float) -> None:
        self.cost = self._library.annealer_whole(self._handle, work * _NANOSECONDS, heat)

    def hold(self, more: int) -> None:
        """Keep so many more jobs after their closures than there are now; at 0, let go."""
        self._library.annealer_hold(self._handle, more)

    def anneal_stretches(self, work: float, heat: float, blocks: int) -> None:
        self.cost = self._library.annealer_stretches(
            self._handle, work * _NANOSECONDS, heat, blocks
        )

    def reshape(
        self,
        work: float,
        heat: float,
        likeness: float,
        haste: float,
        abreast: bool,
        afresh: bool,
        leave: bool,
    ) -> None:
        """With `leave`, the shape found replaces the present schedule even if it is dearer."""
        self.cost = self._library.annealer_shape(
            self._handle, work * _NANOSECONDS, heat, likeness, haste, abreast, afresh, leave
        )

    def order_as_flow_shop(self, work: float, afresh: bool) -> None:
        self.cost = self._library.annealer_flow_shop(self._handle, work * _NANOSECONDS, afresh)

    def present(self) -> Draft:
        self._library.annealer_present(self._handle, self._timetable.address)
        return self._timetable.draft()

    def best_rank(self) -> Rank:
        self._library.annealer_best(self._handle, self._timetable.address, False)
        return Rank(not self._timetable.struct.valid, self._timetable.struct.cost)

    def best(self) -> Draft:
        self._library.annealer_best(self._handle, self._timetable.address, True)
        return self._timetable.draft()
