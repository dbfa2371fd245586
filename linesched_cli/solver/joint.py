"""The best speeds and order together, with a proof: outer approximation.

HiGHS solves a model whose costs are never too high, so its bound holds for the real problem.
Ipopt gives each sequence that HiGHS finds its true cost, and tangents there join the next round.
"""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, replace

from linesched_cli.problem.model import Problem
from linesched_cli.solver.best import Best, changeable_cost
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.milp import highs
from linesched_cli.solver.milp.frame import (
    Frame,
    floor_cost,
    is_open_ended,
    make_frame,
)
from linesched_cli.solver.milp.model import Model
from linesched_cli.solver.milp.money import cost_scale
from linesched_cli.solver.milp.waits import exact_waits
from linesched_cli.solver.plan import Floats, Plan, Sequence, cheapest
from linesched_cli.solver.speeds import best_speeds
from linesched_cli.solver.timing import at_durations

_FEW_TASKS = 20
_SMALL = 60
_SMALL_WITH_FEW_TASKS = 200
_TRACTABLE = 3000
_MOST_TASKS = 250
_MOST_REFUSALS = 50
_WORK_PER_TASK = 1.5e-3
_TANGENT_ERROR = 1.5
"""In allowed gaps, if every task sat at the worst point between two tangents. Few ever do."""
_NOISE = 1e-6
"""The share of the cost below which HiGHS cannot tell two costs apart."""


def is_small(problem: Problem) -> bool:
    """A proof is likely enough to be worth trying."""
    few = sum(not task.finished for task in problem.tasks) <= _FEW_TASKS
    return _open_choices(problem) <= (_SMALL_WITH_FEW_TASKS if few else _SMALL)


def is_tractable(problem: Problem) -> bool:
    """The model is worth building, to find a first plan or to prove that there is none."""
    return _open_choices(problem) <= _TRACTABLE


def _open_choices(problem: Problem) -> float:
    if len(problem.tasks) > _MOST_TASKS:
        return math.inf
    frame = make_frame(problem, math.inf)
    return 0 if frame is None else frame.open_choices()


def prove(best: Best, budget: Budget, seed: int = 0) -> None:
    """Offer plans to `best` and raise its bound, until the gap is closed or the budget is spent.

    It may end sooner, with the gap open, where waits in calendar days cannot be modelled exactly.
    """
    proof = _Proof(best, budget, seed)
    while not best.closed and proof.has_budget and proof.run_round():
        pass


def find_plan(best: Best, budget: Budget, seed: int = 0) -> float:
    """Like `prove`, but only until there is a plan. Returns the units of work that it took."""
    proof = _Proof(best, budget, seed)
    while best.plan is None and not best.closed and proof.has_budget and proof.run_round():
        pass
    return proof.work


def true_plan(problem: Problem, sketch: Plan, budget: Budget) -> Plan | None:
    """The cheapest valid plan with the sequence of a model's solution."""
    plan = None
    if any(task.shortest < task.longest for task in problem.tasks):
        plan = best_speeds(problem, sketch.sequence, budget, near=sketch)
    if plan and plan.values and not any(arc.elapsed for arc in problem.arcs):
        return plan
    return cheapest(plan, at_durations(problem, sketch.sequence, sketch.durations, budget))


@dataclass(frozen=True)
class _Round:
    """One model, which holds every schedule that costs less than `cutoff`."""

    model: Model
    scale: float
    gap: float
    cutoff: float
    binding: bool
    """Its horizon is proven to be long enough, so its bound holds."""
    exact: bool
    """It has the waits in calendar days as they are, and not only their floors."""


class _Proof:
    def __init__(self, best: Best, budget: Budget, seed: int) -> None:
        self.best, self.problem, self.budget, self.seed = best, best.problem, budget, seed
        self.work = 0.0
        self._touching: list[Floats] = []
        self._seen: set[Sequence] = set()
        self._beyond = False
        """All before an unproven horizon has been tried: now bound what lies past it."""
        self._watched: tuple[float, Floats | None] = (time.monotonic(), None)
        best.raise_bound(floor_cost(self.problem))

    @property
    def has_budget(self) -> bool:
        return not self.budget.spent and (self.budget.work is None or self.work < self.budget.work)

    def run_round(self) -> bool:
        """Solve one model, and say whether another could get further."""
        plan = self.best.plan
        scale = cost_scale(self.problem, plan)
        gap = self.best.wanted_gap * (changeable_cost(self.problem, plan) if plan else scale)
        curved = any(task.haste and task.shortest < task.longest for task in self.problem.tasks)
        cutoff = math.inf if plan is None else plan.cost - (0.9 if curved else 0.05) * gap
        if plan is not None:
            cutoff = min(cutoff, plan.cost - _NOISE * scale)
            self._touching.append(plan.durations)
        self._beyond = self._beyond and is_open_ended(self.problem, cutoff)
        frame = make_frame(
            self.problem, cutoff, 2 * self.problem.horizon if self._beyond else math.inf
        )
        if frame is None:
            self._raise_bound(cutoff, scale)
            return False
        return self._solve(self._build(frame, scale, gap, cutoff))

    def _build(self, frame: Frame, scale: float, gap: float, cutoff: float) -> _Round:
        problem = self.problem
        waits = exact_waits(frame, problem.horizon if self._beyond else math.inf)
        model = Model(frame, waits)
        model.strengthen()
        error = min(max(gap, _NOISE * scale), 1e-3 * scale) if cutoff < math.inf else 1e-2 * scale
        model.price(_TANGENT_ERROR * error / len(problem.tasks), self._touching)
        binding = not waits or self._beyond or not is_open_ended(problem, cutoff)
        return _Round(model, scale, gap, cutoff, binding, waits is not None and not self._beyond)

    def _solve(self, this: _Round) -> bool:
        """Run a model until it gives something new, ruling out each solution that does not."""
        before, ruled_out = self.best.cost, math.inf
        for _ in range(_MOST_REFUSALS):
            outcome = self._run(this, ruled_out)
            is_new = outcome.solution is not None and self._try(this.model, outcome.solution)
            if this.binding:
                self._raise_bound(min(outcome.bound, ruled_out), this.scale)
            if self.best.closed or not self.has_budget:
                return False
            if self.best.cost < before or (is_new and this.exact and before < math.inf):
                return True
            if outcome.solution is None or (not this.exact and before < math.inf):
                break
            ruled_out = min(ruled_out, self._rule_out(this))
        self._beyond = not this.binding
        return self._beyond

    def _run(self, this: _Round, ruled_out: float) -> highs.Outcome:
        def watch(solution: Floats | None, bound: float) -> bool:
            if this.cutoff == math.inf and solution is not None:
                return True  # A plan narrows the frame so much that it pays to start again.
            if self.budget.work is not None:
                return False
            since, tried = self._watched
            if time.monotonic() > since + 1:
                if solution is not None and solution is not tried:
                    self._try(this.model, solution)
                if this.binding:
                    self._raise_bound(min(bound, ruled_out), this.scale)
                self._watched = (time.monotonic(), solution)
            return self.best.closed or (this.cutoff == math.inf and self.best.plan is not None)

        outcome = self._call_highs(this, watch=watch)
        if outcome.bound == math.inf and this.binding:
            # A false `infeasible` would be the worst answer: take a second, different route to it.
            outcome = self._call_highs(this, watch=watch, presolve=True)
        return outcome

    def _call_highs(
        self, this: _Round, watch: highs.Watcher | None = None, presolve: bool = False
    ) -> highs.Outcome:
        budget = self.budget
        if budget.work is not None:
            budget = replace(budget, work=max(budget.work - self.work, 0.0))
        outcome = highs.run(
            this.model.program,
            budget,
            scale=this.scale,
            gap=this.gap / 20,
            cutoff=this.cutoff,
            seed=self.seed,
            presolve=presolve,
            watch=watch,
        )
        self.work += outcome.work
        return outcome

    def _try(self, model: Model, solution: Floats) -> bool:
        """Offer the true plan of a solution, and say whether its sequence is a new, valid one."""
        sketch = model.read(solution)
        plan = true_plan(self.problem, sketch, self.budget)
        self.work += len(sketch.starts) * _WORK_PER_TASK
        self.best.offer(plan)
        if plan is None or plan.sequence in self._seen:
            return False
        self._seen.add(plan.sequence)
        self._touching.append(plan.durations)
        return True

    def _rule_out(self, this: _Round) -> float:
        """Forbid the choices last read, and return what they cost at least.

        A choice of 0.999999 times a big M lets tasks overlap, so a solution can look cheaper than
        it is. With the choices held at whole numbers it cannot.
        """
        program = this.model.program
        with program.with_current_choices():
            held = self._call_highs(this)
        program.forbid_current_choices()
        if held.solution is not None:
            self._try(this.model, held.solution)
        return held.bound

    def _raise_bound(self, bound: float, scale: float) -> None:
        best = self.best
        # Where nothing is left to pay for, the gap allowed is nil, and only noise keeps it open.
        if best.plan and best.cost - _NOISE * scale <= bound < best.enough:
            bound = best.cost
        best.raise_bound(bound if best.plan is None else min(bound, best.cost))
