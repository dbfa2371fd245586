"""From a Pyomo model to Ipopt, through cyipopt.

Pyomo's own bridge needs a compiled library that its wheel lacks. This one covers what the speed
model has: linear constraints, and an objective that is linear but for terms `c / x`.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import cyipopt
import numpy as np
from numpy.typing import NDArray
from pyomo.core import Constraint, Objective, Var
from pyomo.core.expr import DivisionExpression, SumExpression
from pyomo.repn import generate_standard_repn

from linesched_cli.errors import SolverError
from linesched_cli.solver.budget import Budget

Vector = NDArray[np.float64]

_OPTIONS: dict[str, str | int | float] = {
    "sb": "yes",
    "print_level": 0,
    "option_file_name": "",  # Or a stray ipopt.opt would change the answer.
    "jac_c_constant": "yes",
    "jac_d_constant": "yes",
    "mumps_pivot_order": 0,  # Minimum degree: the quickest on these long, thin networks.
    "mu_strategy": "adaptive",
    "tol": 1e-9,
    "constr_viol_tol": 1e-9,
    "acceptable_constr_viol_tol": 1e-9,
    "bound_relax_factor": 1e-11,  # The default adds up along a chain to more than a rule allows.
    "max_iter": 300,
}
_CONVERGED = (0, 1)
_NO_BOUND = 1e20


@dataclass(frozen=True)
class Answer:
    converged: bool
    multipliers: Vector
    """For each constraint, what raising its bounds by 1 would add to the objective."""


def run_ipopt(model: Any, budget: Budget) -> Answer:
    """Minimise, and leave the last point in the model's variables."""
    variables = list(model.component_data_objects(Var))
    constraints = list(model.component_data_objects(Constraint))
    callbacks = _Callbacks(model, variables, constraints, budget)
    lower, upper = callbacks.lower, callbacks.upper
    if np.count_nonzero(lower == upper) >= len(variables) - 1:
        # Ipopt ignores the objective, or gives up, when equalities seem to leave no freedom.
        upper = upper + 1e-9
    problem = cyipopt.Problem(
        n=len(variables),
        m=len(constraints),
        problem_obj=callbacks,
        lb=[variable.lb for variable in variables],
        ub=[variable.ub for variable in variables],
        cl=lower,
        cu=upper,
    )
    for option, value in _OPTIONS.items():
        problem.add_option(option, value)
    point, info = problem.solve(np.array([variable.value for variable in variables], dtype=float))
    for variable, found in zip(variables, point.tolist(), strict=True):
        variable.set_value(found, skip_validation=True)
    return Answer(info["status"] in _CONVERGED, -info["mult_g"])


class _Callbacks:
    def __init__(
        self, model: Any, variables: list[Any], constraints: list[Any], budget: Budget
    ) -> None:
        self.budget = budget
        column = {id(variable): index for index, variable in enumerate(variables)}
        objective = generate_standard_repn(
            next(model.component_data_objects(Objective)).expr, quadratic=False
        )
        self.linear = np.zeros(len(variables))
        self.linear[[column[id(x)] for x in objective.linear_vars]] = objective.linear_coefs
        inverse = np.zeros(len(variables))
        for weight, variable in _inverse_terms(objective.nonlinear_expr):
            inverse[column[id(variable)]] += weight
        self.curved = np.flatnonzero(inverse)
        self.inverse = inverse[self.curved]
        rows: list[int] = []
        columns: list[int] = []
        entries: list[float] = []
        self.lower = np.full(len(constraints), -_NO_BOUND)
        self.upper = np.full(len(constraints), _NO_BOUND)
        for row, constraint in enumerate(constraints):
            low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
            terms = generate_standard_repn(body, quadratic=False)
            rows += [row] * len(terms.linear_vars)
            columns += [column[id(x)] for x in terms.linear_vars]
            entries += terms.linear_coefs
            if low is not None:
                self.lower[row] = low - terms.constant
            if high is not None:
                self.upper[row] = high - terms.constant
        self.rows, self.columns = np.array(rows), np.array(columns)
        self.entries = np.array(entries, dtype=float)

    def objective(self, x: Vector) -> float:
        return float((self.linear * x).sum() + (self.inverse / x[self.curved]).sum())

    def gradient(self, x: Vector) -> Vector:
        gradient = self.linear.copy()
        gradient[self.curved] -= self.inverse / x[self.curved] ** 2
        return gradient

    def constraints(self, x: Vector) -> NDArray[Any]:
        return np.bincount(self.rows, self.entries * x[self.columns], len(self.lower))

    def jacobianstructure(self) -> tuple[NDArray[Any], NDArray[Any]]:
        return self.rows, self.columns

    def jacobian(self, _: Vector) -> Vector:
        return self.entries

    def hessianstructure(self) -> tuple[NDArray[Any], NDArray[Any]]:
        diagonal = np.arange(len(self.linear))
        return diagonal, diagonal

    def hessian(self, x: Vector, _: Vector, factor: float) -> Vector:
        diagonal = np.zeros(len(x))
        diagonal[self.curved] = 2 * factor * self.inverse / x[self.curved] ** 3
        return diagonal

    def intermediate(self, *_: Any) -> bool:
        return not self.budget.spent


def _inverse_terms(expression: Any) -> list[tuple[float, Any]]:
    if expression is None:
        return []
    if isinstance(expression, SumExpression):
        return [term for part in expression.args for term in _inverse_terms(part)]
    if isinstance(expression, DivisionExpression) and expression.args[1].is_variable_type():
        return [(float(expression.args[0]), expression.args[1])]
    raise SolverError(f"the speed model has a term that is not c / x: {expression}")
