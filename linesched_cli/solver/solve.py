"""`solve`: the cheapest plan, the plans to measure it against, or the reason why there is none."""

from __future__ import annotations

import math
import threading
from dataclasses import dataclass, replace

from linesched_cli.errors import InputError
from linesched_cli.machine import cores
from linesched_cli.problem.translate import translate
from linesched_cli.project.model import Project
from linesched_cli.schedule.result import Comparisons, Figures, Result
from linesched_cli.solver import chainage
from linesched_cli.solver.best import Best, OnProgress
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.diagnose import explain
from linesched_cli.solver.finish import make_result
from linesched_cli.solver.plan import Plan, cheapest
from linesched_cli.solver.portfolio import finishing, work_on
from linesched_cli.solver.search.kernel import Draft
from linesched_cli.solver.warm import warm_draft
from linesched_cli.wording import days

_MOST_THREADS = 8
_PINNED_SHARE = 0.75
"""Of the budget; the rest finds out what the pins cost."""


@dataclass(frozen=True)
class Options:
    gap: float = 0.0
    seed: int = 0
    threads: int | None = None
    warm_start: Result | None = None
    on_progress: OnProgress | None = None

    @property
    def cores(self) -> int:
        return self.threads or min(cores(), _MOST_THREADS)


def make_budget(
    time_limit: float | None,
    work_limit: float | None,
    stop: threading.Event | None,
    default: float = 60.0,
) -> Budget:
    for name, limit in (("time", time_limit), ("work", work_limit)):
        if limit is not None and not 0 <= limit < math.inf:
            raise InputError(f"the {name} limit must be a number from 0 up, not {limit}")
    seconds = default if time_limit is None and work_limit is None else time_limit
    return replace(Budget.of(seconds, work_limit), stop=stop or threading.Event())


def solve_project(project: Project, budget: Budget, options: Options) -> Result:
    problem = translate(project)
    best = Best(problem, options.gap, options.on_progress)
    has_pins = bool(project.pins or project.pinned_orders)
    own = budget.part(_PINNED_SHARE) if has_pins else budget
    warm = warm_draft(problem, options.warm_start) if options.warm_start else None
    comparisons: dict[str, Figures | bool | None] = {}

    def measure_chainage_order() -> None:
        plain = chainage.at_initial_speeds(problem, own)
        tuned = chainage.at_best_speeds(problem, own)
        comparisons.update(chainage_initial=_figures(plain), chainage_best=_figures(tuned))
        best.offer(cheapest(plain, tuned))

    starts = [warm] if warm else []
    work_on(best, own, options.seed, options.cores, starts, bool(warm), measure_chainage_order)
    if best.plan is None:
        return _without_schedule(project, best, budget)
    if has_pins and not budget.spent:
        rest = budget if budget.work is None else budget.part(1 - _PINNED_SHARE)
        free = _without_pins(project, best, rest, options)
        comparisons["without_pins"] = _figures(free.plan if free.cost < best.cost else best.plan)
        comparisons["without_pins_proven"] = free.closed and options.gap == 0
    return make_result(
        project,
        best,
        finishing(problem, budget),
        comparisons=Comparisons.model_validate(comparisons),
        notes=_notes(best, budget, options, warm),
    )


def chainage_result(project: Project) -> Result | None:
    """The blocks in chainage order at the initial speeds; None if that breaks a rule."""
    best = Best(translate(project))
    best.offer(chainage.at_initial_speeds(best.problem, Budget()))
    return make_result(project, best, None) if best.plan else None


def _figures(plan: Plan | None) -> Figures | None:
    return Figures(cost=plan.cost, duration=plan.end) if plan else None


def _without_pins(project: Project, pinned: Best, budget: Budget, options: Options) -> Best:
    free = Best(translate(replace(project, pins=(), pinned_orders=())), options.gap)
    carried = warm_draft(free.problem, make_result(project, pinned, None))
    work_on(free, budget, options.seed, options.cores, [carried] if carried else [])
    return free


def _without_schedule(project: Project, best: Best, budget: Budget) -> Result:
    if best.bound < math.inf:
        notes = [
            "It was stopped early." if budget.stop.is_set() else "A longer limit may find one."
        ]
        if project.deadline is not None and (best.nearest_end or 0) > project.deadline:
            late = days((best.nearest_end or 0) - project.deadline)
            notes.append(f"The nearest attempt misses the deadline by {late}.")
        return make_result(project, best, None, notes=notes)
    return make_result(project, best, None, conflict=explain(project, budget.with_grace()))


def _notes(best: Best, budget: Budget, options: Options, warm: Draft | None) -> list[str]:
    notes = []
    if budget.stop.is_set() and not best.closed:
        notes.append("Stopped early: this is the best schedule found so far.")
    if options.warm_start and not warm:
        notes.append("The warm start has too few of this project's tasks, and was not used.")
    if not best.closed and any(arc.elapsed for arc in best.problem.arcs):
        notes.append(
            "Waits in calendar days hold on the real dates. The bound may count them at their "
            "shortest, so part of the gap may never close."
        )
    return notes
