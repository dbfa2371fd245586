"""`solve`: chooses among the exact method, the search and the bounds."""

from __future__ import annotations

import math
import threading
from dataclasses import dataclass, replace

from linesched_cli.problem.translate import translate
from linesched_cli.project.model import Project
from linesched_cli.schedule.result import Comparisons, Figures, Result
from linesched_cli.solver.best import Best, OnProgress
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.construct import first_plan, plan_in_order
from linesched_cli.solver.finish import make_result
from linesched_cli.solver.speeds import best_speeds


@dataclass(frozen=True)
class Options:
    gap: float = 0.0
    seed: int = 0
    threads: int | None = None
    warm_start: Result | None = None
    on_progress: OnProgress | None = None


def make_budget(
    time_limit: float | None, work_limit: float | None, stop: threading.Event | None
) -> Budget:
    seconds = 60.0 if time_limit is None and work_limit is None else time_limit
    return replace(Budget.of(seconds, work_limit), stop=stop or threading.Event())


def chainage_result(project: Project) -> Result | None:
    problem = translate(project)
    best = Best(problem)
    best.offer(
        plan_in_order(problem, range(len(project.blocks)), [t.initial for t in problem.tasks])
    )
    return make_result(project, best, None) if best.plan else None


def solve_project(project: Project, budget: Budget, options: Options) -> Result:
    problem = translate(project)
    best = Best(problem, options.gap, options.on_progress)
    plain = plan_in_order(problem, range(len(project.blocks)), [t.initial for t in problem.tasks])
    tuned = plain and best_speeds(problem, plain.sequence, budget)
    best.offer(tuned)
    best.offer(first_plan(problem, budget))
    try:
        from linesched_cli.solver import joint
    except ImportError:
        pass
    else:
        if joint.is_small(problem):
            joint.prove(best, budget, options.seed)
    a, b = (p and Figures(cost=p.cost, duration=p.end) for p in (plain, tuned))
    return make_result(
        project, best, Budget(), comparisons=Comparisons(chainage_initial=a, chainage_best=b)
    )
