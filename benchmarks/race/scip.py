"""SCIP: a big-M model with convex costs, and a workload row for each pool."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import combinations
from typing import Any

from pyscipopt import SCIP_EVENTTYPE, Model, quicksum

from benchmarks.race.formulation import Formulation, Steps
from linesched_cli.problem.model import Pool, Problem
from linesched_cli.schedule.result import OPTIMAL_GAP
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.plan import Plan


class Scip(Formulation):
    def __init__(self, problem: Problem, plan: Plan | None, held: bool) -> None:
        self.model = Model()
        self.model.hideOutput()
        self.given: list[tuple[Any, float]] = []
        super().__init__(problem, plan, held)
        for pool in problem.pools:
            work = quicksum(
                self.days[job] / max(problem.jobs[job].clock.paces) for job in pool.jobs
            )
            self.require(len(pool.crews) * self.end - work)
        self.model.setObjective(quicksum(self.costs))

    def real(self, value: float, low: float, high: float) -> Any:
        self.given.append((self.model.addVar(lb=low, ub=high), value))
        return self.given[-1][0]

    def switch(self, value: bool) -> Any:
        self.given.append((self.model.addVar(vtype="B"), float(value)))
        return self.given[-1][0]

    def off(self, switch: Any) -> Any:
        return 1 - switch

    def require(self, slack: Any, *switches: Any) -> None:
        if switches:
            least = sum(
                min(factor * term[0].getLbOriginal(), factor * term[0].getUbOriginal())
                if len(term)
                else factor
                for term, factor in slack.terms.items()
            )
            slack = slack - min(least, 0) * (len(switches) - quicksum(switches))
        self.model.addCons(slack >= 0)

    def inverse(self, days: Any, value: float, low: float, high: float) -> Any:
        inverse = self.real(1 / value, 1 / high, 1 / low)
        self.model.addCons(inverse >= days**-1)
        return inverse

    def at_most(self, limit: int, uses: dict[int, int]) -> None:
        """Only for a limit of 1."""
        for a, b in combinations(uses, 2):
            self.keep_apart(a, b)

    def share_out(self, pool: Pool) -> None:
        if len(pool.crews) > 1:
            self.add_chains(pool)
        elif (
            not self.problem.same_order
            or len({self.problem.jobs[j].work_type for j in pool.jobs}) > 1
        ):
            for a, b in combinations(pool.jobs, 2):
                self.keep_apart(a, b)

    def chain(self, pool: Pool, steps: Steps) -> None:
        for job in pool.jobs if steps else ():
            others = [other for other in pool.jobs if other != job]
            self.require(1 - quicksum(steps[job, other] for other in others))
            self.require(1 - quicksum(steps[other, job] for other in others))
        if steps:
            self.require(quicksum(steps.values()) - len(pool.jobs) + len(pool.crews))

    def solve(self, budget: Budget, threads: int, found: Callable[[float], None]) -> bool:
        model = self.model
        if self.has_start:
            solution = model.createSol()
            for variable, value in self.given:
                model.setSolVal(solution, variable, value)
            model.addSol(solution)

        def tell(model: Any, _event: Any) -> None:
            found(model.getSolObjVal(model.getBestSol()))

        model.attachEventHandlerCallback(tell, [SCIP_EVENTTYPE.BESTSOLFOUND])
        model.setParams({"limits/time": budget.seconds, "limits/gap": OPTIMAL_GAP / 2})
        # Its own calls of Ipopt can run far past the limit, and its plan is polished anyway.
        model.setParam("nlp/disable", True)
        model.optimize()
        if model.getStatus() == "infeasible" and not self.has_start:
            self.bound = math.inf
        elif not model.isInfinity(abs(model.getDualbound())):
            self.bound = model.getDualbound()
        return bool(model.getNSols())

    def value(self, expression: Any) -> float:
        return float(self.model.getVal(expression))
