"""How the front of the work passes from stage to stage, for all of a stage's tasks at once."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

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
    shares: Vector
    """For each arc, 1 / the source's crews; 0 for a repeat."""


class Fronts:
    """One side's arcs between stages. Those against the order of the stages are left out."""

    def __init__(self, outline: Outline, side: int, effort: Effort) -> None:
        self.outline, self.side, self.effort = outline, side, effort
        self.order = list(range(len(outline.stages)))[:: 1 if side == IN else -1]
        self.tasks = [np.array(stage.tasks, np.int64) for stage in outline.stages]
        self._stage_of = {t: at for at, stage in enumerate(outline.stages) for t in stage.tasks}
        self.feeds = [self._feeds(stage) for stage in range(len(outline.stages))]

    def transits(self, source: int) -> dict[int, float]:
        """For each stage that waits for `source`, the least time between their first starts."""
        leads = np.full((1, len(self.outline.shortest)), -np.inf)
        leads[0, self.tasks[source]] = 0.0
        later = self.order[self.order.index(source) + 1 :]
        self._pass_on(leads, self.outline.shortest, later)
        least = {stage: float(leads[0, self.tasks[stage]].min()) for stage in later}
        return {stage: days for stage, days in least.items() if days >= 0}

    def least_weighted_lead(self, weights: Vector, days: Vector, floors: Vector) -> float:
        """A lower limit on the sum over the stages of weight * first start, at these durations.

        Each crew has one first task, and all its others wait for that one. Search over the
        first tasks stage by stage, always going on from the case with the least sum.
        """
        last = max(place for place, stage in enumerate(self.order) if weights[stage] > 0)
        single = [p for p in range(last) if self.outline.stages[self.order[p]].crews == 1]
        leads, serial = floors[None, :].copy(), count()
        self._pass_on(leads, days, self.order)
        cases = [(float(self._sums(leads, weights)[0]), 0, next(serial), leads[0], -1)]
        for _ in range(_EXPANSIONS):
            if -cases[0][1] == len(single) or self.effort.spent:
                break
            _, depth, _, known, option = heapq.heappop(cases)
            if option >= 0:
                known = self._begin(single[-depth - 1], known, days, slice(option, option + 1))[0]
            sums = self._sums(self._begin(single[-depth], known, days, slice(None)), weights)
            for option, total in enumerate(sums.tolist()):
                heapq.heappush(cases, (total, depth - 1, next(serial), known, option))
        return cases[0][0]

    def _begin(self, place: int, leads: Vector, days: Vector, options: slice) -> Vector:
        """The leads for each likely first task of a stage, and for any other being first."""
        tasks = self.tasks[self.order[place]]
        ends = leads[tasks] + days[tasks]
        onward = np.array(self.outline.leads[1 - self.side])[tasks]
        ranked = np.argsort(ends + onward / 2, kind="stable")
        groups = [*ranked[:_CANDIDATES, None], ranked[_CANDIDATES:]]
        groups = [group for group in groups if len(group)][options]
        cases = np.tile(leads, (len(groups), 1))
        for case, group in zip(cases, groups, strict=True):
            case[tasks] = np.maximum(leads[tasks], ends[group].min())
            case[tasks[group]] = leads[tasks[group]]
        self._pass_on(cases, days, self.order[place + 1 :])
        return cases

    def _sums(self, leads: Vector, weights: Vector) -> Vector:
        total = np.zeros(len(leads))
        for stage in np.flatnonzero(weights):
            total += weights[stage] * leads[:, self.tasks[stage]].min(axis=1)
        return total

    def _pass_on(self, leads: Vector, days: Vector, stages: Sequence[int]) -> None:
        for feed in (feed for stage in stages for feed in self.feeds[stage]):
            starts, work = leads[:, feed.before], days[feed.before]
            ready = (starts + (work + feed.lags)).max(axis=2)
            if feed.before.shape[1] > 1:
                in_turn = (work * feed.shares).sum(axis=1) + feed.lags.min(axis=1)
                ready = np.maximum(ready, starts.min(axis=2) + in_turn)
            leads[:, feed.tasks] = np.maximum(leads[:, feed.tasks], ready)
            self.effort.add(3e-5 + 2e-8 * starts.size)

    def _feeds(self, stage: int) -> list[Feed]:
        arcs: dict[int, dict[int, list[tuple[int, float]]]] = {}
        for task in self.outline.stages[stage].tasks:
            for before, lag in self.outline.sides[self.side].before[task]:
                source = self._stage_of.get(before, stage)
                if source < stage if self.side == IN else source > stage:
                    arcs.setdefault(source, {}).setdefault(task, []).append((before, lag))
        feeds = []
        for source, rows in arcs.items():
            sizes = np.array([len(row) for row in rows.values()])
            width = int(sizes.max())
            table = np.array([row + row[:1] * (width - len(row)) for row in rows.values()])
            shares = (np.arange(width) < sizes[:, None]) / self.outline.stages[source].crews
            before = table[:, :, 0].astype(np.int64)
            feeds.append(Feed(source, np.array(list(rows)), before, table[:, :, 1], shares))
        return feeds
