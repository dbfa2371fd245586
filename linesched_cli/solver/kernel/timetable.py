"""Drafts and plans, to and from the kernel's timetable."""

from __future__ import annotations

import ctypes
from typing import Any

import numpy as np

from linesched_cli.solver.kernel.bindings import NONE, structs, table
from linesched_cli.solver.kernel.layout import Layout
from linesched_cli.solver.plan import Draft, Handover, Plan


class Timetable:
    """The kernel counts crews over all pools, and a pooled job's modes by gang."""

    def __init__(self, layout: Layout) -> None:
        self.problem = problem = layout.problem
        self.entries = table("Entry", len(problem.jobs))
        self._ahead = np.zeros(len(problem.choices), np.int32)
        self._handovers = table("Handover", 2 * layout.struct.demand_count)
        self.struct = structs()["Timetable"](
            entries=self.entries.ctypes.data,
            ahead=self._ahead.ctypes.data,
            handovers=self._handovers.ctypes.data,
        )
        self.address = ctypes.addressof(self.struct)
        pools = (job.pool for job in problem.jobs)
        self._first_crew = np.array([NONE if p is None else layout.first_crew[p] for p in pools])
        self._narrowed = {
            index: [mode.option for mode in job.modes]
            for index, job in enumerate(problem.jobs)
            if job.pool is not None and len(job.modes) < len(problem.pools[job.pool].gangs)
        }

    def fill(self, draft: Draft) -> int:
        """Returns its address."""
        entries = self.entries
        entries["start"], entries["days"] = draft.starts, draft.days
        entries["crew"] = self._first_crew + np.array(draft.crews) * (self._first_crew != NONE)
        entries["mode"], entries["backward"] = draft.modes, draft.backward
        for job, options in self._narrowed.items():
            entries["mode"][job] = options[draft.modes[job]]
        return self.address

    def draft(self) -> Draft:
        return Draft(**self._draft_fields())

    def plan(self, cost: float) -> Plan:
        handovers = self._handovers[: self.struct.handover_count]
        return Plan(
            **self._draft_fields(),
            finishes=self.entries["finish"].tolist(),
            previous=self.entries["previous"].tolist(),
            ahead=self._ahead.astype(bool).tolist(),
            handovers=[Handover(*row[:3]) for row in handovers.tolist()],
            cost=cost,
        )

    def _draft_fields(self) -> dict[str, Any]:
        entries = self.entries
        modes = entries["mode"].tolist()
        for job, options in self._narrowed.items():
            modes[job] = options.index(modes[job]) if modes[job] in options else 0
        return {
            "starts": entries["start"].tolist(),
            "days": entries["days"].tolist(),
            "crews": (entries["crew"] - self._first_crew).tolist(),
            "modes": modes,
            "backward": entries["backward"].astype(bool).tolist(),
        }
