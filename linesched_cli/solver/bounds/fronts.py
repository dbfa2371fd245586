"""How the front of the work passes from stage to stage, for all of a stage's tasks at once."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from linesched_cli.solver.bounds.arcs import Arc
from linesched_cli.solver.bounds.effort import Effort
from linesched_cli.solver.bounds.outline import IN, Outline
from linesched_cli.solver.bounds.program import Indices, Vector

_CANDIDATES = 24
_EXPANSIONS = 60


class Feed(NamedTuple):
    """The arcs from one stage into another. Short rows repeat their first arc."""

    source: int
    tasks: Indices
    before: Indices
    lags: Vector
    done: Vector
    """The share of the awaited task that must be done."""
    shares: Vector
    """For each arc, 1 / the source's crews; 0 for a repeat."""


class Start(NamedTuple):
    """The first (`rank` 0) or a later start of a stage, and what a day's delay to it costs."""

    stage: int
    rank: int
    weight: float
    floor: float = 0.0


class _Case(NamedTuple):
    total: float
    height: int
    """Less by one for each choice made, so that ties go to the case that is nearest done."""
    serial: int
    leads: Vector
    """Before the last choice."""
    firsts: tuple[Indices, ...]


class Fronts:
    """One side's arcs between stages. Those against the order of the stages are left out."""

    def __init__(self, outline: Outline, side: int, effort: Effort) -> None:
        self.outline, self.side, self.effort = outline, side, effort
        self.order = list(range(len(outline.stages)))[:: 1 if side == IN else -1]
        self.tasks = [np.array(stage.tasks, np.int64) for stage in outline.stages]
        self._stage_of = {t: at for at, stage in enumerate(outline.stages) for t in stage.tasks}
        self._onward = np.array(outline.leads[1 - side])
        self.feeds = [self._feeds(stage) for stage in range(len(outline.stages))]

    def transits(self, source: int) -> dict[int, float]:
        """For each stage that waits for `source`, the least time between their first starts."""
        leads = np.full((1, len(self.outline.shortest)), -np.inf)
        leads[0, self.tasks[source]] = 0.0
        later = self.order[self.order.index(source) + 1 :]
        self._pass_on(leads, self.outline.shortest, later)
        least = {stage: float(leads[0, self.tasks[stage]].min()) for stage in later}
        return {stage: days for stage, days in least.items() if days >= 0}

    def least_weighted_lead(
        self, starts: Sequence[Start], days: Vector, floors: Vector, barred: int | None = None
    ) -> tuple[float, list[int]]:
        """A lower limit on the weighted sum of the starts, and the first tasks that come to it.

        A single crew has one first task, which is not `barred`, and its others wait for that
        one. Search over the first tasks stage by stage, always from the case with the least sum.
        """
        last = max(self.order.index(start.stage) for start in starts)
        single = [stage for stage in self.order[: last + 1] if self._is_one_queue(stage)]
        leads, serial = floors[None, :].copy(), count()
        self._pass_on(leads, days, self.order)
        cases = [_Case(float(self._sums(leads, starts)[0]), 0, next(serial), leads[0], ())]
        for _ in range(_EXPANSIONS):
            if len(cases[0].firsts) == len(single) or self.effort.spent:
                break
            _, height, _, known, firsts = heapq.heappop(cases)
            if firsts:
                known = self._begin(single[len(firsts) - 1], known, days, firsts[-1:])[0]
            options = self._options(single[len(firsts)], known + days, barred)
            sums = self._sums(self._begin(single[len(firsts)], known, days, options), starts)
            for option, total in zip(options, sums.tolist(), strict=True):
                case = _Case(total, height - 1, next(serial), known, (*firsts, option))
                heapq.heappush(cases, case)
        return cases[0].total, [int(first[0]) for first in cases[0].firsts if len(first) == 1]

    def _is_one_queue(self, stage: int) -> bool:
        return self.outline.stages[stage].crews == 1 and len(self.tasks[stage]) > 1

    def _options(self, stage: int, ends: Vector, barred: int | None) -> list[Indices]:
        """Each likely first task of a stage alone, and all the others together."""
        tasks = self.tasks[stage][self.tasks[stage] != barred]
        ranked = tasks[np.argsort(ends[tasks] + self._onward[tasks] / 2, kind="stable")]
        options = [*ranked[:_CANDIDATES, None], ranked[_CANDIDATES:]]
        return [option for option in options if len(option)]

    def _begin(self, stage: int, leads: Vector, days: Vector, options: Sequence[Indices]) -> Vector:
        """For each option, the leads if the stage's first task is among those."""
        tasks, cases = self.tasks[stage], np.tile(leads, (len(options), 1))
        for case, option in zip(cases, options, strict=True):
            case[tasks] = np.maximum(leads[tasks], (leads[option] + days[option]).min())
            case[option] = leads[option]
        self.effort.add(2e-4 + 1.5e-5 * len(options))
        self._pass_on(cases, days, self.order[self.order.index(stage) + 1 :])
        return cases

    def _sums(self, leads: Vector, starts: Sequence[Start]) -> Vector:
        total = np.zeros(len(leads))
        for stage, rank, weight, floor in starts:
            ranked = np.partition(leads[:, self.tasks[stage]], rank, axis=1)
            total += weight * np.maximum(ranked[:, rank], floor)
        return total

    def _pass_on(self, leads: Vector, days: Vector, stages: Sequence[int]) -> None:
        for feed in (feed for stage in stages for feed in self.feeds[stage]):
            starts, work = leads[:, feed.before], days[feed.before] * feed.done
            ready = (starts + (work + feed.lags)).max(axis=2)
            if feed.before.shape[1] > 1:
                in_turn = (work * feed.shares).sum(axis=1) + feed.lags.min(axis=1)
                ready = np.maximum(ready, starts.min(axis=2) + in_turn)
            leads[:, feed.tasks] = np.maximum(leads[:, feed.tasks], ready)
            self.effort.add(3e-5 + 2e-8 * starts.size)

    def _feeds(self, stage: int) -> list[Feed]:
        arcs: dict[int, dict[int, list[Arc]]] = {}
        for task in self.outline.stages[stage].tasks:
            for arc in self.outline.sides[self.side].before[task]:
                source = self._stage_of.get(arc.before, stage)
                if source < stage if self.side == IN else source > stage:
                    arcs.setdefault(source, {}).setdefault(task, []).append(arc)
        feeds = []
        for source, rows in arcs.items():
            sizes = np.array([len(row) for row in rows.values()])
            width = int(sizes.max())
            table = np.array([row + row[:1] * (width - len(row)) for row in rows.values()])
            shares = (np.arange(width) < sizes[:, None]) / self.outline.stages[source].crews
            awaited = table[:, :, 0].astype(np.int64)
            lags, done = table[:, :, 1], table[:, :, 2]
            feeds.append(Feed(source, np.array(list(rows)), awaited, lags, done, shares))
        return feeds
