"""Running HiGHS on a Pyomo model: silent, on one thread, and within a budget.

Pyomo's own interfaces redirect the process's output and have no way to stop a run from another
thread, so the model is handed to highspy directly.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from pyomo.repn import generate_standard_repn

from linesched_cli.errors import SolverError
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.exact.program import Program

_Status = highspy.HighsModelStatus
Options = dict[str, bool | int | float | str]
_OPTIONS: Options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}
# The time goes into the proof. On models this small, these aids cost more than they save.
_TUNING: Options = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_find_analytic_centre": False,
    "mip_pscost_minreliable": 1,
    "mip_detect_symmetry": False,
    "mip_allow_cut_separation_at_nodes": False,
}
_STOPPED = (_Status.kTimeLimit, _Status.kInterrupt)

# Units of work for each entry of the matrix: to build it, and from one of HiGHS's questions to
# the next, at the root and in the tree.
_BUILD_WORK = 1.2e-5
_ROOT_WORK = 3e-6
_TREE_WORK = 5e-7

Watcher = Callable[[Sequence[float] | None, float], bool]
"""Gets the best solution and the bound while HiGHS runs, and says whether to stop."""


@dataclass(frozen=True)
class Outcome:
    bound: float
    """At most the cutoff."""
    solution: Sequence[float] | None
    """The best one below the cutoff."""
    cost: float
    work: float


def load(program: Program, solution: Sequence[float]) -> None:
    """Put a solution into the model's variables."""
    for variable, value in zip(program.pyomo.variables.values(), solution, strict=True):
        variable.set_value(value, skip_validation=True)


def run(
    program: Program,
    budget: Budget,
    *,
    scale: float,
    gap: float,
    cutoff: float = math.inf,
    seed: int = 0,
    presolve: bool = False,
    watch: Watcher | None = None,
) -> Outcome:
    """Look for the cheapest solution below `cutoff`, to within `gap`.

    `scale` is about the cost that is at stake. HiGHS sees it as 1000, whatever the currency.
    """
    if program.contradictory:
        return Outcome(cutoff, None, math.inf, 0.0)
    money = scale / 1000
    lp, offset = _matrix(program, money)
    options = _OPTIONS | {
        "presolve": "on" if presolve else "off",
        "random_seed": seed % 2**31,
        "time_limit": budget.seconds,
        "mip_abs_gap": gap / money,
    }
    is_mixed = bool(lp.integrality_)
    if is_mixed:
        options["objective_bound"] = (cutoff - offset) / money
    highs = highspy.Highs()
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SolverError(f"HiGHS refused the option {name} = {value}")
    for name, value in _TUNING.items():
        highs.setOptionValue(name, value)  # An older HiGHS lacks some, and is only slower for it.
    highs.passModel(lp)
    monitor = _Monitor(highs, budget, watch, lambda cost: min(cost * money + offset, cutoff))
    if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == _Status.kNotset:
        # The first run in a thread fixes its number of workers, and another caller chose more.
        highspy.Highs.resetGlobalScheduler(True)
        highs.run()

    status, info = highs.getModelStatus(), highs.getInfo()
    work = monitor.work
    if status == _Status.kInfeasible:
        return Outcome(cutoff, None, math.inf, work)
    if status in (_Status.kNotset, _Status.kModelError, _Status.kLoadError):
        raise SolverError(f"HiGHS refused the model: {highs.modelStatusToString(status)}")
    finished = status == _Status.kOptimal
    solved = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    cost = info.objective_function_value * money + offset if solved else math.inf
    bound = cost if finished else -math.inf
    if is_mixed and (finished or status in _STOPPED):
        bound = info.mip_dual_bound * money + offset
    solution = list(highs.getSolution().col_value) if cost < cutoff else None
    return Outcome(min(bound, cutoff), solution, cost, work)


class _Monitor:
    """Answers HiGHS, which asks at every step whether to go on. The steps measure its work."""

    def __init__(
        self, highs: Any, budget: Budget, watch: Watcher | None, in_money: Callable[[float], float]
    ) -> None:
        self.budget, self.watch, self.in_money = budget, watch, in_money
        self.entries = highs.getNumNz() + 200
        self.work: float = self.entries * _BUILD_WORK
        self.solution: Sequence[float] | None = None
        highs.cbMipImprovingSolution.subscribe(self._keep)
        highs.cbMipInterrupt.subscribe(self._answer)

    def _keep(self, event: Any) -> None:
        self.solution = event.data_out.mip_solution.tolist()

    def _answer(self, event: Any) -> None:
        state, budget = event.data_out, self.budget
        self.work += self.entries * (_TREE_WORK if state.mip_node_count > 0 else _ROOT_WORK)
        if (
            budget.spent
            or (budget.work is not None and self.work >= budget.work)
            or (self.watch and self.watch(self.solution, self.in_money(state.mip_dual_bound)))
        ):
            event.interrupt()


def _matrix(program: Program, money: float) -> tuple[Any, float]:
    """The model as HiGHS takes it, and the constant of its objective."""
    variables = list(program.pyomo.variables.values())
    column = {id(variable): index for index, variable in enumerate(variables)}
    starts, indices, values, lower, upper = [0], [], [], [], []
    for rule in program.pyomo.rules.values():
        low, body, high = rule.to_bounded_expression(evaluate_bounds=True)
        row = generate_standard_repn(body, quadratic=False)
        indices += [column[id(variable)] for variable in row.linear_vars]
        values += row.linear_coefs
        starts.append(len(values))
        lower.append(-math.inf if low is None else low - row.constant)
        upper.append(math.inf if high is None else high - row.constant)
    objective = generate_standard_repn(program.pyomo.cost.expr, quadratic=False)
    costs = np.zeros(len(variables))
    costs[[column[id(variable)] for variable in objective.linear_vars]] = objective.linear_coefs

    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(variables), len(lower)
    lp.col_cost_ = costs / money
    lp.col_lower_, lp.col_upper_ = np.array([variable.bounds for variable in variables]).T.copy()
    lp.row_lower_, lp.row_upper_ = lower, upper
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = starts, indices, values
    if any(variable.is_integer() for variable in variables):
        kinds = highspy.HighsVarType
        lp.integrality_ = [
            kinds.kInteger if variable.is_integer() else kinds.kContinuous for variable in variables
        ]
    return lp, float(objective.constant)
