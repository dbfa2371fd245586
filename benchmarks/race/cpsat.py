"""CP-SAT: intervals, circuits and cumulatives, with time on a grid and chords for curved costs."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from ortools.sat.python import cp_model

from benchmarks.race.formulation import Formulation, Steps
from linesched_cli.problem.features import features
from linesched_cli.problem.model import Pool, Problem
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.plan import Plan

_TICKS = 100
"""In a day, unless all the days are whole."""
_FINE = 10_000
"""What a row is multiplied by, to make its fractions whole numbers."""
_CHORDS = 6
_HINT_SHARE = 0.15
"""Of the time, at most, to move the plan to start from onto the grid."""


class CpSat(Formulation):
    def __init__(self, problem: Problem, plan: Plan | None, held: bool) -> None:
        self.model: Any = cp_model.CpModel()
        self.solver: Any = cp_model.CpSolver()
        self.ticks = 1 if _all_whole(problem) else _TICKS
        self.switches: list[tuple[Any, bool]] = []
        super().__init__(problem, plan, held)
        self.model.minimize(cp_model.LinearExpr.sum(self.costs))

    def on_grid(self, days: float) -> float:
        return math.ceil(days * self.ticks - 1e-6) / self.ticks

    def latest_end(self) -> float:
        rounding = 0 if self.ticks == 1 else 3 * len(self.problem.jobs) / self.ticks
        return super().latest_end() + rounding

    def real(self, value: float, low: float, high: float) -> Any:
        return self._in_units(value, low, high, self.ticks)

    def _in_units(self, value: float, low: float, high: float, units: int) -> Any:
        least, most = round(low * units), round(high * units)
        variable = self.model.new_int_var(least, most, "")
        if self.has_start:
            self.model.add_hint(variable, min(max(round(value * units), least), most))
        return variable if units == 1 else variable * (1 / units)

    def switch(self, value: bool) -> Any:
        self.switches.append((switch := self.model.new_bool_var(""), value))
        if self.has_start:
            self.model.add_hint(switch, value)
        return switch

    def off(self, switch: Any) -> Any:
        return ~switch

    def require(self, slack: Any, *switches: Any) -> None:
        flat, scale = cp_model.FlatFloatExpr(slack), self.ticks * _FINE
        factors = [round(factor * scale) for factor in flat.coeffs]
        common = math.gcd(*factors) or 1
        row = cp_model.LinearExpr.weighted_sum(flat.vars, [f // common for f in factors])
        self.model.add(row >= -(round(flat.offset * scale) // common)).only_enforce_if(switches)

    def inverse(self, days: Any, value: float, low: float, high: float) -> Any:
        inverse = self._in_units(1 / value, 1 / high, 1 / low + 2 / _FINE, _FINE)
        for a, b in pairwise(low * (high / low) ** (k / _CHORDS) for k in range(_CHORDS + 1)):
            self.require(a * b * inverse + days - a - b)
        return inverse

    def share_out(self, pool: Pool) -> None:
        self.at_most(len(pool.crews), dict.fromkeys(pool.jobs, 1))

    def at_most(self, limit: int, uses: dict[int, int]) -> None:
        times = ((self.starts[job].time, self.days[job], self.finishes[job].time) for job in uses)
        spans = [self.model.new_interval_var(*map(_variable, each), "") for each in times]
        if limit == 1 and set(uses.values()) == {1}:
            self.model.add_no_overlap(spans)
        else:
            self.model.add_cumulative(spans, list(uses.values()), limit)

    def chain(self, pool: Pool, steps: Steps) -> None:
        """Each crew's chain is a tour from a depot."""
        self.share_out(pool)
        node = {job: place for place, job in enumerate(pool.jobs, 1)}
        previous = {job: self.plan.previous[job] for job in pool.jobs}
        firsts = [(0, node[job], self.switch(previous[job] < 0)) for job in pool.jobs]
        lasts = [(node[job], 0, self.switch(job not in previous.values())) for job in pool.jobs]
        arcs = [*firsts, *lasts, *((node[a], node[b], step) for (a, b), step in steps.items())]
        if len(pool.crews) == 1:
            self.model.add_circuit(arcs)
        else:
            self.model.add_multiple_circuit(arcs)
            self.model.add(sum(first for _, _, first in firsts) <= len(pool.crews))

    def solve(self, budget: Budget, threads: int, found: Callable[[float], None]) -> bool:
        self.solver.parameters.num_workers = threads
        if self.has_start and self.ticks > 1:
            self._mend_hint(budget.part(_HINT_SHARE))
        telling = {"on_solution_callback": lambda callback: found(callback.objective_value)}
        callback = type("Telling", (cp_model.CpSolverSolutionCallback,), telling)()
        solved = self._solved(self.model, budget, callback)
        if solved and self.ticks == 1:
            self.bound = self.solver.best_objective_bound
        return solved

    def _solved(self, model: Any, budget: Budget, callback: Any = None) -> bool:
        self.solver.parameters.max_time_in_seconds = budget.seconds
        status = self.solver.solve(model, callback)
        if status == cp_model.MODEL_INVALID:
            raise ValueError(f"CP-SAT refused the model: {model.validate()}")
        return status in (cp_model.OPTIMAL, cp_model.FEASIBLE)

    def _mend_hint(self, budget: Budget) -> None:
        """Rounded times overlap, and CP-SAT makes little of a hint that breaks a rule."""
        fixed = self.model.clone()
        for switch, value in self.switches:
            fixed.add(fixed.get_bool_var_from_proto_index(switch.index) == int(value))
        if self._solved(fixed, budget):
            self.model.clear_hints()
            for index, number in enumerate(self.solver.response_proto.solution):
                self.model.add_hint(self.model.get_int_var_from_proto_index(index), number)

    def value(self, expression: Any) -> float:
        return float(self.solver.float_value(expression))


def _variable(days: Any) -> Any:
    """The whole number of ticks behind a variable in days."""
    return cp_model.FlatFloatExpr(days).vars[0]


def _all_whole(problem: Problem) -> bool:
    """Then a grid of whole days loses nothing, and CP-SAT's bound holds."""
    modes = [mode for job in problem.jobs for mode in job.modes]
    lags = [*problem.lags, *(lag for c in problem.choices for lag in (*c.ahead, *c.behind))]
    days = [*(mode.longest for mode in modes), *problem.releases, *(lag.days for lag in lags)]
    between = {"speed_ranges", "overlap_lags", "closures", "moves", "deadline"}
    return not features(problem) & between and all(abs(d - round(d)) < 1e-9 for d in days)
