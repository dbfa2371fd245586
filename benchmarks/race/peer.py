"""A peer's run: from the chainage plan, through its model, to a verified result."""

from __future__ import annotations

from benchmarks.race.formulation import Formulation
from benchmarks.race.methods import Trial
from linesched_cli.problem.features import features
from linesched_cli.problem.translate import translate
from linesched_cli.schedule.result import Result
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.incumbent import Incumbent
from linesched_cli.solver.results.finish import make_result
from linesched_cli.solver.search.starts import chainage_drafts
from linesched_cli.solver.speeds import best_speeds

_OPEN_IN_A_FIXED_ORDER = {"options", "resources", "clocks", "closures"}
_FIXED_ORDER_SHARE = 0.5
_POLISH_SECONDS = 2.0
"""The most that a peer's last plan may take to polish, after its time is up."""


def solve_with(peer: type[Formulation], trial: Trial) -> Result:
    """First with the crews held to chainage order, if that leaves anything to choose; then free.

    The peer's times are on a grid or overlap by its tolerance, so Ipopt works them out anew.
    """
    budget, problem = Budget.of(trial.seconds), translate(trial.project)
    best = Incumbent(problem, on_progress=lambda cost, _: trial.found(cost) if cost else None)
    for draft in chainage_drafts(problem):
        best.offer(best_speeds(problem, draft, budget.part(0.2)))
    staged = best.plan and features(problem) & _OPEN_IN_A_FIXED_ORDER
    for held in (True, False) if staged else (False,):
        if budget.spent:
            break
        part = budget.part(_FIXED_ORDER_SHARE) if held else budget
        model = peer(problem, best.plan, held)
        if model.solve(part, trial.threads, trial.found):
            best.offer(best_speeds(problem, model.draft(), Budget.of(_POLISH_SECONDS)))
        if not held:
            best.raise_bound(min(model.bound, best.cost))
    return make_result(trial.project, best, quick=True)
