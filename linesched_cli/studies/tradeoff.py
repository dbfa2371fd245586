"""The time-cost curve: the cheapest plan for each time allowed.

Up to the cheapest duration a point is the project with that deadline. Past it a deadline would
change nothing, so a point is the least direct cost, and the indirect cost is added afterwards.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from linesched_cli.project.model import Project
from linesched_cli.project.working_dates import digest
from linesched_cli.studies.job import Job, Limits
from linesched_cli.studies.outcome import Outcome, Totals
from linesched_cli.studies.store import Study

CHEAPEST = "runs/cheapest"
SHORTEST = "runs/shortest"
_SLACK = 1e-6
"""Days by which a schedule may pass a limit."""
_SAME_COST = 1e-7
_SET_ASIDE = ("deadline", "tidy")
_STEP = 0.05
"""The least reach past the cheapest duration, as a share of it."""


@dataclass(frozen=True)
class Plan:
    """A schedule that some run found, priced with the project's own indirect cost."""

    name: str
    totals: Totals


@dataclass(frozen=True)
class CurvePoint:
    allowed: float
    """Working days."""
    plan: Plan
    """The best for that time, of all that any run found."""
    proven: bool
    gap: float | None


@dataclass(frozen=True)
class Curve:
    points: Sequence[CurvePoint]
    """By rising time; none if the project has no schedule."""
    outcomes: dict[str, Outcome]
    """Of every run, by name."""

    @property
    def cheapest(self) -> CurvePoint:
        """The first point with the least total cost."""
        return min(self.points, key=lambda point: point.plan.totals.cost)


def trace_curve(
    project: Project, study: Study, limits: Limits, count: int, early: Sequence[float] = ()
) -> Curve:
    """About `count` points, and one for each of `early`: working days before the cheapest end.

    The project's deadline is set aside. The runs go in rounds, and each takes its warm start
    from earlier rounds only, so that the curve does not depend on the number of workers.
    """
    search = _Search(project, study, limits)
    free = _document(project, None)
    search.run({CHEAPEST: Job(free, limits), SHORTEST: Job(free, limits, goal="shortest")})
    if not search.plans:
        return Curve([], search.outcomes)
    search.turn = search.cheapest_duration
    times = times_allowed(search.shortest_duration, search.turn, count)
    search.add_points(times)
    # Unless it was proven, the cheapest duration may have moved, so these come last.
    cheapest = search.cheapest_duration
    more = [cheapest - days for days in early if cheapest - days >= search.shortest_duration]
    if cheapest > times[-1] - _STEP * cheapest / 2:
        more.append(cheapest * (1 + _STEP))
    search.add_points(sorted(set(map(_rounded_up, more))))
    return Curve([search.point(time) for time in sorted(search.runs)], search.outcomes)


def times_allowed(shortest: float, cheapest: float, count: int) -> list[float]:
    """Both ends, even steps between them, and a quarter of the points past the cheapest.

    Steps under a hundredth of the duration would show nothing new, so they are left out.
    """
    if not cheapest:
        return [0.0]
    span, past = cheapest - shortest, max(1, count // 4)
    steps = max(1, min(count - past - 1, int(100 * span / cheapest)))
    step = max(span / steps, 2 * _STEP * cheapest / past)
    times = {round(cheapest + step * at, _decimals(step)) for at in range(1, past + 1)}
    times |= {
        round(shortest + span * at / steps, _decimals(span / steps)) for at in range(1, steps)
    }
    if span > 1e-3:
        times.add(_rounded_up(shortest))
    return sorted(times | {_rounded_up(cheapest)})


class _Search:
    """The runs so far, and the plans that they found."""

    def __init__(self, project: Project, study: Study, limits: Limits) -> None:
        self._project, self._study, self._limits = project, study, limits
        self.outcomes: dict[str, Outcome] = {}
        self.plans: list[Plan] = []
        self.runs: dict[float, str] = {}
        """The name of each point's own run, by the time allowed."""
        self.turn = math.inf
        """The duration past which a point is the least direct cost."""

    @property
    def cheapest_duration(self) -> float:
        return min(self.plans, key=lambda plan: plan.totals.cost).totals.duration

    @property
    def shortest_duration(self) -> float:
        return min(plan.totals.duration for plan in self.plans)

    def add_points(self, times: Sequence[float]) -> None:
        """Every other point starts from the nearest plan, and those between from their shorter
        neighbour. One that another's plan then beats is solved again from that plan."""
        if not self.runs and self.best(self.turn).name == CHEAPEST:
            self.runs[_rounded_up(self.turn)] = CHEAPEST
        new = [(time, f"runs/{time:.10g}-days") for time in times if time not in self.runs]
        self.runs.update(new)
        self.run({name: self.job(time, self.nearest(time)) for time, name in new[::2]})
        self.run({name: self.job(time, self.best(time)) for time, name in new[1::2]})
        again = [(time, f"{name}-again") for time, name in new if self.is_beaten(time)]
        self.run({name: self.job(time, self.best(time)) for time, name in again})
        self.runs.update((time, name) for time, name in again if self.outcomes[name].solved)

    def run(self, jobs: dict[str, Job]) -> None:
        dated = {name: replace(job, dates=digest(self._project)) for name, job in jobs.items()}
        for name, outcome in self._study.solve(dated).items():
            self.outcomes[name] = outcome
            if totals := outcome.totals:
                indirect = self._project.indirect_per_day * totals.duration
                cost = totals.direct + indirect + self._project.fixed_cost
                self.plans.append(Plan(name, replace(totals, cost=cost, indirect=indirect)))

    def job(self, time: float, start: Plan) -> Job:
        document = _document(self._project, time, direct_only=self._is_past(time))
        return Job(document, self._limits, warm_start=self._study.store.result_text(start.name))

    def nearest(self, time: float) -> Plan:
        return min(self.plans, key=lambda plan: abs(plan.totals.duration - time))

    def best(self, time: float) -> Plan:
        """The best plan that ends in time.

        More time only adds plans, all longer than the last choice. So one that wins on total
        cost has the lower direct cost too, and the direct cost never rises along the curve.
        """
        return min(self._within(time), key=lambda plan: self._cost(plan, time))

    def is_beaten(self, time: float) -> bool:
        """Whether another run found a better plan for this time than its own run did."""
        if self.outcomes[self.runs[time]].status == "optimal":
            return False
        own = [self._cost(plan, time) for plan in self.plans if plan.name == self.runs[time]]
        return not own or _below(self._cost(self.best(time), time), own[0])

    def point(self, time: float) -> CurvePoint:
        # The gap of the point's own run holds for any plan that is no dearer.
        outcome = self.outcomes[self.runs[time]]
        gap = outcome.totals.gap if outcome.totals else None
        return CurvePoint(time, self.best(time), outcome.status == "optimal", gap)

    def _within(self, time: float) -> list[Plan]:
        return [plan for plan in self.plans if plan.totals.duration <= time + 2 * _SLACK]

    def _cost(self, plan: Plan, time: float) -> float:
        return plan.totals.direct if self._is_past(time) else plan.totals.cost

    def _is_past(self, time: float) -> bool:
        return time > _rounded_up(self.turn)


def _document(project: Project, days: float | None, direct_only: bool = False) -> dict[str, Any]:
    document = {key: value for key, value in project.document.items() if key not in _SET_ASIDE}
    if days is not None:
        document["deadline"] = days
    if direct_only and project.indirect_per_day:
        document["cost"] = {**document["cost"], "indirect_per_day": 0}
        document["name"] = f"{project.name} (without indirect cost)".strip()
    return document


def _rounded_up(days: float) -> float:
    return math.ceil((days - _SLACK / 10) * 1e4) / 1e4


def _decimals(step: float) -> int:
    """Whole days where the steps are long enough."""
    return max(0, -math.floor(math.log10(step / 2)))


def _below(cost: float, other: float) -> bool:
    return cost < other - _SAME_COST * abs(other)
