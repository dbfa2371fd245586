"""Cuts that charge for the speed of the lead-in and the run-out.

The workload relaxation takes both at top speed, for nothing. A cut weighs the stages' leads by
what a day on each is worth, and says: either they are longer than that, or the tasks in them
cost more than they would at their stage's own pace. docs/method-bound.md has the proof.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from linesched_cli.problem.model import Lag
from linesched_cli.solver.bounds.curves import Curve
from linesched_cli.solver.bounds.disjunctions import Urgency, at_most
from linesched_cli.solver.bounds.fronts import Start
from linesched_cli.solver.bounds.outline import IN, OUT, Outline
from linesched_cli.solver.bounds.program import Kind, Vector
from linesched_cli.solver.bounds.workload import Workload

_MOST_CASES = 40
_NO_WEIGHT = 1e-4
_MARGIN = 1e-9


class _Front(NamedTuple):
    """One side's weighted starts, and the durations and leads that include the charge."""

    side: int
    starts: list[Start]
    days: Vector
    leads: Vector


class Charges:
    """Cuts on the first `layers` starts and ends of each stage."""

    def __init__(self, workload: Workload, layers: int) -> None:
        self.layers = layers
        self.workload, self.outline, self.program = workload, workload.outline, workload.program
        self.behind = _stages_behind(self.outline)
        sizes = [len(stage.tasks) for stage in self.outline.stages]
        self.major = [stage for stage, size in enumerate(sizes) if 2 * size > max(sizes)]
        self._serial: list[int] = []
        """Columns, each 0 in a case where one stage ends before another starts."""
        self._escape = self._add_cases()
        """A column that is 0 if no task can be in both a lead-in and a run-out."""

    def add_cuts(self) -> bool:
        """Add the cuts that the last solution breaks, and say whether there was one."""
        prices = self.program.prices()
        apart = self._escape is not None and bool((self.program.values[self._serial] > 0).all())
        stages = self.major if apart else range(len(self.behind))
        starts = [self._weighted_starts(side, stages, prices) for side in (IN, OUT)]
        flows = [self._flows(side, starts[side]) for side in (IN, OUT)]
        if not apart:
            flows = [flows[IN] + flows[OUT]] * 2
        fronts = [self._front(s, starts[s], flows[s], prices) for s in (IN, OUT) if starts[s]]
        searched = [self._search(front) for front in fronts]
        added = [
            self._add_cut([front], least, flows[front.side], prices)
            for front, (least, _) in zip(fronts, searched, strict=True)
        ]
        if len(fronts) == 2:
            least = self._least_of_both(fronts, searched)
            escape = self._escape if apart else None
            added.append(self._add_cut(fronts, least, flows[IN] + flows[OUT], prices, escape))
        return any(added)

    def _weighted_starts(self, side: int, stages: Iterable[int], prices: Vector) -> list[Start]:
        return [
            Start(stage, rank, float(prices[layer.leads[side]]))
            for stage in stages
            for rank, layer in enumerate(self.workload.teams[stage].layers[: self.layers])
            if prices[layer.leads[side]] > _NO_WEIGHT
        ]

    def _flows(self, side: int, starts: list[Start]) -> Vector:
        """For each stage, the weight of all the starts that may wait for one of its tasks."""
        behind = self.behind if side == IN else self.behind.T
        flows = np.zeros(len(behind))
        for start in starts:
            flows += start.weight * behind[:, start.stage]
        return flows

    def _front(self, side: int, starts: list[Start], flows: Vector, prices: Vector) -> _Front:
        outline, graph = self.outline, self.outline.sides[side]
        charged, least = np.array(outline.days), outline.prices.least_costs
        for stage in np.flatnonzero(flows).tolist():
            tasks, flow = self.workload.stage_curves[stage].tasks, flows[stage]
            price = max(price for _, price in self._priced_parts(stage, prices))
            extra = least(tasks, price + flow) - least(tasks, price)
            charged[tasks] = extra / flow
        days = charged.tolist()
        leads = graph.leads(days, outline.leads[side])
        for place, start in enumerate(starts):
            members = outline.stages[start.stage].tasks
            if start.rank == 0:
                graph.deepen(members, days, leads)
            else:
                starts[place] = start._replace(floor=graph.second_lead(members, days, leads))
        self.program.effort.add(2e-6 * len(outline.lags) + 1e-4 * len(starts) ** 2)
        return _Front(side, starts, charged, np.array(leads))

    def _search(self, front: _Front, barred: int | None = None) -> tuple[float, list[int]]:
        search = self.workload.fronts[front.side].least_weighted_lead
        return search(front.starts, front.days, front.leads, barred)

    def _least_of_both(self, fronts: list[_Front], found: list[tuple[float, list[int]]]) -> float:
        """If both sides want the same task, one must do without: it is not first and last."""
        (lead_in, firsts), (run_out, lasts) = found
        if not (wanted := [task for task in firsts if task in lasts]):
            return lead_in + run_out
        without = [self._search(front, wanted[len(wanted) // 2])[0] for front in fronts]
        return max(lead_in + run_out, min(without[IN] + run_out, lead_in + without[OUT]))

    def _add_cut(
        self,
        fronts: list[_Front],
        least: float,
        flows: Vector,
        prices: Vector,
        escape: int | None = None,
    ) -> bool:
        teams, floor = self.workload.teams, least * (1 - _MARGIN)
        terms = [
            (teams[start.stage].layers[start.rank].leads[front.side], start.weight)
            for front in fronts
            for start in front.starts
        ]
        for stage in np.flatnonzero(flows).tolist():
            for part, price in self._priced_parts(stage, prices):
                more, least_cost = part.regret(price)
                terms += more
                floor += least_cost
        values = self.program.values
        if sum(values[column] * factor for column, factor in terms) >= floor - 1e-7 * abs(floor):
            return False
        terms += [] if escape is None else [(escape, 1.0)]
        self.program.at_least(terms, floor, Kind.SUPPORT)
        return True

    def _priced_parts(self, stage: int, prices: Vector) -> list[tuple[Curve, float]]:
        """The parts of a stage's first division, each with what a day of its work is worth."""
        whole, values = self.workload.stage_curves[stage], self.program.values
        parts, *others = self.workload.divisions[stage] or [[]]
        spread = sum(prices[part.days] * values[part.days] for more in others for part in more)
        price = float(prices[whole.days] + spread / max(values[whole.days], 1e-9))
        return [(part, price + float(prices[part.days])) for part in parts] or [(whole, price)]

    def _add_cases(self) -> int | None:
        """A task in both a lead-in and a run-out lies between a stage's end and another's start."""
        if not self.workload.transits:
            return None
        program, teams = self.program, self.workload.teams
        pairs = [
            (teams[early].layers[end].end, teams[late].layers[start].leads[IN])
            for early, end in self._outermost(OUT)
            for late, start in self._outermost(IN)
            if (self.behind[early] * self.behind[:, late]).any()
        ]
        if len(pairs) > _MOST_CASES:
            return None
        overlap = _longest_overlap(self.outline)
        if math.isinf(overlap):
            return None
        for end, start in pairs:
            self._serial.append(program.column())
            program.at_least([(start, 1.0), (end, -1.0), (self._serial[-1], 1.0)], -overlap)
        escape = program.column()
        cases = ({column: at_most(0.0)} for column in (escape, *self._serial))
        self.workload.disjunctions.add(Urgency.SIDES, *cases)
        return escape

    def _outermost(self, side: int) -> list[tuple[int, int]]:
        """The stages and layers whose leads are not known to be shorter than another's."""
        waiting, teams = self.workload.transits[side], self.workload.teams
        ranks = {stage: len(teams[stage].layers[: self.layers]) - 1 for stage in self.major}
        return [(s, rank) for s, rank in ranks.items() if rank or not ranks.keys() & waiting[s]]


def _longest_overlap(outline: Outline) -> float:
    """The longest time that a task takes, among those of which a lead may need only a part."""
    arcs = (arc for side in outline.sides for arcs in side.before for arc in arcs)
    return max((outline.most_elapsed(arc.before) for arc in arcs if arc.share < 1), default=0.0)


def _stages_behind(outline: Outline) -> Vector:
    """1 where a task of the row's stage has a chain of lags to one of the column's."""
    stages, graph = outline.stages, outline.sides[IN]
    stage_of = {task: at for at, stage in enumerate(stages) for task in stage.tasks}
    # For each node, a bit for each stage that leads to it directly or through gates.
    sources = [0] * len(graph.order)
    leaving: list[list[Lag]] = [[] for _ in graph.order]
    for lag in outline.lags:
        if not lag.upper:
            leaving[lag.before].append(lag)
    for node in graph.order:
        for lag in leaving[node]:
            sources[lag.after] |= 1 << stage_of[node] if node in stage_of else sources[node]
    behind = np.zeros((len(stages), len(stages)), bool)
    for at, stage in enumerate(stages):
        for bits in {sources[task] for task in stage.tasks}:
            behind[:, at] |= [bool(bits >> source & 1) for source in range(len(stages))]
    for via in range(len(stages)):
        behind |= behind[:, via, None] & behind[via]
    return behind.astype(float)
