"""Cuts that charge for the speed of the lead-in and the run-out.

The workload relaxation takes both at top speed, for nothing. A cut weighs the stages' leads by
what a day on each is worth, and says: either they are longer than that, or the tasks in them
cost more than they would at their stage's own pace. docs/method-bound.md has the proof.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from linesched_cli.solver.bounds.choices import Urgency, at_most
from linesched_cli.solver.bounds.curves import Curve
from linesched_cli.solver.bounds.outline import IN, OUT
from linesched_cli.solver.bounds.program import Kind, Ranges, Vector
from linesched_cli.solver.bounds.workload import Workload

_MOST_CASES = 12
_NO_WEIGHT = 1e-4
_MARGIN = 1e-9


class Charges:
    def __init__(self, workload: Workload) -> None:
        self.workload, self.outline, self.program = workload, workload.outline, workload.program
        self.behind = self._stages_behind()
        """Whether a task of the first stage must end before some task of the second starts."""
        largest = max((len(stage.tasks) for stage in self.outline.stages), default=0)
        self.major = np.array([2 * len(stage.tasks) > largest for stage in self.outline.stages])
        self.escape = self._add_cases()
        """A column that is 0 if no task can be in both a lead-in and a run-out."""

    def add_cuts(self, ranges: Ranges) -> bool:
        """Add the cuts that the last solution breaks, and say whether there was one."""
        prices = self.program.prices()
        weights = [
            np.array([prices[gang.layers[0].leads[side]] for gang in self.workload.gangs])
            for side in (IN, OUT)
        ]
        weights = [np.where(weight > _NO_WEIGHT, weight, 0.0) for weight in weights]
        apart = self.escape is not None and not any(case in ranges for case in self._cases)
        if apart:
            weights = [weight * self.major for weight in weights]
        flows = [
            (self.behind * weights[IN]).sum(axis=1),
            (self.behind.T * weights[OUT]).sum(axis=1),
        ]
        if not apart:
            flows = [flows[IN] + flows[OUT]] * 2
        floors = {
            side: self._least_lead(side, weights[side], flows[side], prices)
            for side in (IN, OUT)
            if weights[side].any()
        }
        groups = [[side] for side in floors] + ([[IN, OUT]] if len(floors) == 2 else [])
        added = False
        for sides in groups:
            terms, floor = self._regrets(sum(flows[side] for side in sides) > 0, prices)
            for side in sides:
                floor += floors[side] * (1 - _MARGIN)
                leads = (gang.layers[0].leads[side] for gang in self.workload.gangs)
                terms += zip(leads, weights[side].tolist(), strict=True)
            values = self.program.values
            if sum(values[column] * factor for column, factor in terms) < floor * (1 - 1e-7):
                if apart and self.escape is not None and len(sides) == 2:
                    terms.append((self.escape, 1.0))
                self.program.at_least(terms, floor, Kind.SUPPORT)
                added = True
        return added

    def _regrets(
        self, charged: Sequence[bool], prices: Vector
    ) -> tuple[list[tuple[int, float]], float]:
        terms: list[tuple[int, float]] = []
        floor = 0.0
        for stage in np.flatnonzero(charged):
            for part, price in self._priced_parts(int(stage), prices):
                more, least = part.regret(price)
                terms += more
                floor += least
        return terms, floor

    def _priced_parts(self, stage: int, prices: Vector) -> list[tuple[Curve, float]]:
        """The parts of a stage's first division, each with what a day of its work is worth."""
        whole, values = self.workload.stage_curves[stage], self.program.values
        parts, *others = self.workload.divisions[stage] or [[]]
        spread = sum(prices[part.days] * values[part.days] for more in others for part in more)
        price = float(prices[whole.days] + spread / values[whole.days])
        return [(part, price + float(prices[part.days])) for part in parts] or [(whole, price)]

    def _least_lead(self, side: int, weights: Vector, flows: Vector, prices: Vector) -> float:
        """The least weighted lead, with each task at a duration that includes its charge."""
        outline = self.outline
        charged = np.array(outline.days)
        for stage in map(int, np.flatnonzero(flows)):
            tasks, flow = self.workload.stage_curves[stage].tasks, flows[stage]
            price = max(price for _, price in self._priced_parts(stage, prices))
            extra = outline.least_costs(tasks, price + flow) - outline.least_costs(tasks, price)
            charged[tasks] = extra / flow
        days = charged.tolist()
        leads = outline.sides[side].leads(days, outline.leads[side])
        for stage in np.flatnonzero(weights):
            outline.sides[side].deepen(outline.stages[stage].tasks, days, leads)
        self.program.effort.add(2e-6 * len(outline.arcs) + 1e-4 * len(weights) ** 2)
        return self.workload.fronts[side].least_weighted_lead(weights, charged, np.array(leads))

    def _stages_behind(self) -> Vector:
        stages, graph = self.outline.stages, self.outline.sides[IN]
        stage_of = {task: at for at, stage in enumerate(stages) for task in stage.tasks}
        sources = [0] * len(graph.order)
        """For each node, a bit for each stage that leads to it directly or through gates."""
        behind = np.zeros((len(stages), len(stages)), bool)
        for node in graph.order:
            for before, _ in graph.before[node]:
                sources[node] |= 1 << stage_of[before] if before in stage_of else sources[before]
        for at, stage in enumerate(stages):
            for bits in {sources[task] for task in stage.tasks}:
                behind[:, at] |= [bool(bits >> source & 1) for source in range(len(stages))]
        for via in range(len(stages)):
            behind |= behind[:, via, None] & behind[via]
        return behind.astype(float)

    def _add_cases(self) -> int | None:
        """A task in both would mean that one stage ends before another starts."""
        self._cases: list[int] = []
        major = np.flatnonzero(self.major).tolist()
        transits = self.workload.transits
        if not transits:
            return None
        ending = [s for s in major if not any(o in transits[OUT][s] for o in major)]
        starting = [s for s in major if not any(o in transits[IN][s] for o in major)]
        pairs = [
            (a, b) for a in ending for b in starting if (self.behind[a] * self.behind[:, b]).any()
        ]
        if len(pairs) > _MOST_CASES:
            return None
        program, gangs = self.program, self.workload.gangs
        for ends, starts in pairs:
            self._cases.append(program.column())
            terms = [(gangs[starts].start, 1.0), (gangs[ends].end, -1.0), (self._cases[-1], 1.0)]
            program.at_least(terms, 0.0)
        escape = program.column()
        cases = ({column: at_most(0.0)} for column in (escape, *self._cases))
        self.workload.choices.add(Urgency.SIDES, *cases)
        return escape
