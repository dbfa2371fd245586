"""Lower bounds on the cost of every valid schedule. docs/method-bound.md proves them."""

from __future__ import annotations

import math

from linesched_cli.problem.model import Problem
from linesched_cli.solver.best import Best
from linesched_cli.solver.bounds.access import split_at_access_dates
from linesched_cli.solver.bounds.charges import Charges
from linesched_cli.solver.bounds.closures import split_at_closures
from linesched_cli.solver.bounds.effort import Effort
from linesched_cli.solver.bounds.outline import GRACE, Outline
from linesched_cli.solver.bounds.positions import add_positions, affordable_depth
from linesched_cli.solver.bounds.timetable import Timetable, singles_out_tasks
from linesched_cli.solver.bounds.tree import Tree
from linesched_cli.solver.bounds.workload import Workload
from linesched_cli.solver.budget import Budget

__all__ = ["quick_bound", "raise_bound"]


def quick_bound(problem: Problem) -> float:
    """The workload bound with no search; infinite if it shows that there is no schedule."""
    best = Best(problem)
    if outline := _outline(best):
        Tree(Workload(outline, Effort(Budget()), thorough=False), best).grow(share=0.0)
    return best.bound


def raise_bound(best: Best, budget: Budget) -> None:
    """Raise `best.bound` until no more is to be gained, the gap is closed or the budget spent."""
    effort = Effort(budget)
    if best.closed or effort.spent or not (outline := _outline(best)):
        return
    outline.deepen()
    workload = Workload(outline, effort)
    tree = Tree(workload, best)
    tree.grow(share=0.0)
    detailed = singles_out_tasks(workload)
    if tree.can_grow:
        split_at_closures(workload)
        split_at_access_dates(workload)
        tree.grow(Charges(workload).add_cuts, share=0.4 if detailed else 1.0)
    if detailed and tree.can_grow:
        tree.refiners.append(Timetable(workload, best.plan).refine)
        tree.grow(share=0.8)
    if (depth := affordable_depth(len(best.problem.tasks), effort.left)) and tree.can_grow:
        add_positions(workload, depth)
    if tree.can_grow:
        tree.grow()


def _outline(best: Best) -> Outline | None:
    """None, and an infinite bound, if the rules contradict each other on their face."""
    problem = best.problem
    if problem.order is not None and all(t.shortest <= t.longest + GRACE for t in problem.tasks):
        outline = Outline(problem)
        if not outline.misses_hard_date():
            return outline
    best.raise_bound(math.inf)
    return None
