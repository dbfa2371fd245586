"""The best speeds and order together, with a proof: outer approximation.

HiGHS solves a model whose costs are never too high, so its bound holds for the real problem.
Ipopt gives each sequence that HiGHS finds its true cost, and tangents there join the next round.
"""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

from linesched_cli.problem.model import Problem
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.exact import highs, order_tree
from linesched_cli.solver.exact.effort import is_curved
from linesched_cli.solver.exact.frame import SLACK, Frame
from linesched_cli.solver.exact.horizon import Horizon, horizon, relaxed_horizon
from linesched_cli.solver.exact.lessons import Lessons
from linesched_cli.solver.exact.model import Model
from linesched_cli.solver.exact.money import cost_scale, floor_cost
from linesched_cli.solver.exact.narrowing import make_frame
from linesched_cli.solver.exact.size import bends
from linesched_cli.solver.incumbent import Incumbent, changeable_cost
from linesched_cli.solver.kernel import evaluate
from linesched_cli.solver.plan import Draft, Plan, cheapest
from linesched_cli.solver.speeds import best_speeds

_MOST_REFUSALS = 50
_MOST_BENDS = 5_000
_MOST_DAYS_OF_WAITS = 10_000
"""On which waits in calendar days may begin, summed. Beyond it, their floors stand in."""
_WORK_PER_JOB = 1.5e-3
_TANGENT_ERROR = 1.5
"""In allowed gaps, if every job sat at the worst point between two tangents. Few ever do."""
_COARSEST, _COARSEST_WITH_NO_PLAN = 1e-3, 1e-2
"""The most error in all, as a share of the cost at stake."""
_CUTOFF_IF_CURVED, _CUTOFF_IF_STRAIGHT = 0.9, 0.05
"""How far the cutoff lies below the incumbent, in allowed gaps."""
_HIGHS_GAP = 0.05
"""In allowed gaps."""
_NOISE = 1e-6
"""The share of the cost below which HiGHS cannot tell two costs apart."""
_SECONDS_BETWEEN_LOOKS = 1.0


def prove(incumbent: Incumbent, budget: Budget, seed: int = 0) -> None:
    """Offer plans and raise the bound, until the gap is closed or the budget is spent.

    It may end sooner, with the gap open, where the model can only be a relaxation.
    """
    proof = _Proof(incumbent, budget, seed)
    while not incumbent.closed and proof.has_budget and proof.run_round():
        pass


def find_plan(incumbent: Incumbent, budget: Budget, seed: int = 0) -> float:
    """Like `prove`, but only until there is a plan. Returns the units of work that it took."""
    proof = _Proof(incumbent, budget, seed)
    while not (incumbent.plan or incumbent.closed) and proof.has_budget and proof.run_round():
        pass
    return proof.work


def _true_plan(problem: Problem, draft: Draft, budget: Budget) -> Plan | None:
    """The cheapest valid plan with the sequence of a model's solution."""
    ranges = any(mode.shortest < mode.longest for job in problem.jobs for mode in job.modes)
    polished = best_speeds(problem, draft, budget) if ranges else None
    return cheapest(polished, evaluate(problem, draft))


@dataclass(frozen=True)
class _Round:
    """One model, which holds every schedule that costs less than `cutoff` within its horizon."""

    model: Model
    scale: float
    gap: float
    cutoff: float
    binding: bool
    """Its horizon is proven to be long enough, so its bound holds."""
    exact: bool
    """It has the waits in calendar days as they are, and not only their floors."""


class _Proof:
    def __init__(self, incumbent: Incumbent, budget: Budget, seed: int) -> None:
        self.incumbent, self.problem = incumbent, incumbent.problem
        self.budget, self.seed, self.work = budget, seed, 0.0
        self._lessons = Lessons(self.problem)
        self._beyond: Horizon | None = None
        """Set once all before an unproven horizon has been tried, to bound what lies past it."""
        self._watched: tuple[float, Sequence[float] | None] = (time.monotonic(), None)
        self._tree: order_tree.OrderTree | None = None
        self._tree_suits = not self.problem.is_hopeless and order_tree.suits(self.problem)
        incumbent.raise_bound(math.inf if self.problem.is_hopeless else floor_cost(self.problem))

    @property
    def has_budget(self) -> bool:
        return not self.budget.spent and (self.budget.work is None or self.work < self.budget.work)

    def run_round(self) -> bool:
        """Solve one model, and say whether another could get further."""
        problem, plan = self.problem, self.incumbent.plan
        scale = cost_scale(problem, plan)
        gap = self.incumbent.wanted_gap * (changeable_cost(problem, plan) if plan else scale)
        cutoff, error = math.inf, _COARSEST_WITH_NO_PLAN * scale
        if plan is not None:
            curved = any(is_curved(mode) for job in problem.jobs for mode in job.modes)
            below = (_CUTOFF_IF_CURVED if curved else _CUTOFF_IF_STRAIGHT) * gap
            cutoff = plan.cost - max(below, _NOISE * scale)
            error = min(max(gap, _NOISE * scale), _COARSEST * scale)
            self._lessons.touch(plan)
        last = horizon(problem, cutoff)
        last = last if last.is_proven else self._beyond or last
        if self._tree:
            return self._grow(self._tree, last.day, cutoff, scale)
        frame = make_frame(problem, last.day)
        if frame is None:
            if last.is_proven:
                self._raise_bound(cutoff, scale)
            return self._look_beyond(last.is_proven)
        if self._tree_suits:
            self._tree = order_tree.OrderTree(frame)
            return True
        if bends(frame) > _MOST_BENDS:
            return False
        until = last.exact_waits_until if _days_of_waits(frame) <= _MOST_DAYS_OF_WAITS else -1.0
        model = Model(frame, self._lessons, _TANGENT_ERROR * error / len(problem.jobs), until)
        return self._solve(_Round(model, scale, gap, cutoff, last.is_proven, until == math.inf))

    def _grow(self, tree: order_tree.OrderTree, day: float, cutoff: float, scale: float) -> bool:
        draft = tree.grow(day + SLACK / 10)
        self.work += order_tree.STEP_WORK
        if draft:
            plan = evaluate(self.problem, draft)
            self.incumbent.offer(plan)
            if plan is None or plan.cost > cutoff:  # It is within rounding of the last day.
                self._tree, self._tree_suits = None, False
        elif tree.is_exhausted:
            self._raise_bound(cutoff, scale)
        return not tree.is_exhausted

    def _look_beyond(self, was_binding: bool) -> bool:
        if was_binding:
            return False
        if self.incumbent.plan is None and make_frame(self.problem, math.inf) is None:
            self.incumbent.raise_bound(math.inf)
        self._beyond = relaxed_horizon(self.problem)
        return self._beyond is not None

    def _solve(self, this: _Round) -> bool:
        """Run a model until it gives something new, ruling out each solution that does not."""
        incumbent, ruled_out = self.incumbent, math.inf
        cost, lessons = incumbent.cost, self._lessons.count
        for _ in range(_MOST_REFUSALS):
            outcome = self._run(this, ruled_out)
            if outcome.solution is not None:
                self._try(this.model, outcome.solution)
            if this.binding:
                self._raise_bound(min(outcome.bound, ruled_out), this.scale)
            if incumbent.closed or not self.has_budget:
                return False
            if incumbent.cost < cost or (self._lessons.count > lessons and this.exact):
                return True
            if outcome.solution is None or (not this.exact and cost < math.inf):
                break
            ruled_out = min(ruled_out, self._rule_out(this))
        return self._look_beyond(this.binding)

    def _run(self, this: _Round, ruled_out: float) -> highs.Outcome:
        incumbent = self.incumbent

        def watch(solution: Sequence[float] | None, bound: float) -> bool:
            if this.cutoff == math.inf and solution is not None:
                return True  # A plan narrows the frame so much that it pays to start again.
            if self.budget.work is not None:
                return False
            since, tried = self._watched
            if time.monotonic() > since + _SECONDS_BETWEEN_LOOKS:
                if solution is not None and solution is not tried:
                    self._try(this.model, solution)
                if this.binding:
                    self._raise_bound(min(bound, ruled_out), this.scale)
                self._watched = (time.monotonic(), solution)
            return incumbent.closed or (this.cutoff == math.inf and incumbent.plan is not None)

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
            gap=this.gap * _HIGHS_GAP,
            cutoff=this.cutoff,
            seed=self.seed,
            presolve=presolve,
            watch=watch,
        )
        self.work += outcome.work
        return outcome

    def _try(self, model: Model, solution: Sequence[float]) -> None:
        """Offer the true plan of a solution, and learn where the model was too lenient."""
        draft = model.read(solution, self._lessons)
        plan = _true_plan(self.problem, draft, self.budget)
        self.work += len(draft.starts) * _WORK_PER_JOB
        self.incumbent.offer(plan)
        if plan is not None:
            self._lessons.touch(plan)
        if any(d.rate for job in self.problem.jobs for m in job.modes for d in m.demands):
            self._lessons.touch(draft)  # It may be a hair over a limit, and so read as another.

    def _rule_out(self, this: _Round) -> float:
        """Forbid the binaries last read, and return what they cost at least.

        A binary of 0.999999 times a big M lets jobs overlap, so a solution can look cheaper than
        it is. With the binaries held at whole numbers it cannot.
        """
        program = this.model.program
        with program.with_current_binaries():
            held = self._call_highs(this)
        program.forbid_current_binaries()
        if held.solution is not None:
            self._try(this.model, held.solution)
        return held.bound

    def _raise_bound(self, bound: float, scale: float) -> None:
        incumbent = self.incumbent
        # Where nothing is left to pay for, the gap allowed is nil, and only noise keeps it open.
        if incumbent.plan and incumbent.cost - _NOISE * scale <= bound < incumbent.enough:
            bound = incumbent.cost
        incumbent.raise_bound(min(bound, incumbent.cost))


def _days_of_waits(frame: Frame) -> float:
    begins = (frame.days_at(lag.before, lag.done[1]) for lag in frame.problem.lags if lag.elapsed)
    return sum(last - first for first, last in begins)
