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
from linesched_cli.solver.bounds.positions import add_positions, affordable_depths
from linesched_cli.solver.bounds.timetable import Timetable, singles_out_tasks
from linesched_cli.solver.bounds.tree import Tree
from linesched_cli.solver.bounds.workload import Workload
from linesched_cli.solver.budget import Budget

__all__ = ["quick_bound", "raise_bound"]

_WORTH_ITS_SIZE = 2e-3
"""The share of the cost that splitting at closures must gain for the rest to be built on it."""
_ROUGH = 1e-4
_MOST_STAGES = 200
"""For the steps whose time grows faster than the number of stages."""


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
    if len(outline.stages) <= _MOST_STAGES:
        outline.deepen()
        effort.add(2e-5 * len(outline.stages) * min(len(outline.stages), 30))
    tree = _first_tree(outline, best, effort)
    detailed = singles_out_tasks(tree.workload)
    share = 0.4 if detailed else 1.0
    _charge_leads(tree, share / 4)
    if any(best.problem.windows) and tree.can_grow:
        split = _first_tree(outline, best, effort)
        split_at_closures(split.workload)
        _charge_leads(split, share / 3)
        if split.bound > tree.bound + _WORTH_ITS_SIZE * abs(tree.bound - tree.workload.constant):
            tree = split
            tree.grow(share * 0.9)
    if detailed and tree.can_grow:
        tree.cutters = []
        tree.refiners.append(Timetable(tree.workload, best.plan).refine)
        tree.grow(share=0.8)
    if tree.can_grow and (depths := affordable_depths(tree.workload, effort.left, tree.contenders)):
        add_positions(tree.workload, depths)
        tree.cutters, tree.precision = [], _ROUGH
    if tree.can_grow:
        tree.grow()


def _first_tree(outline: Outline, best: Best, effort: Effort) -> Tree:
    tree = Tree(Workload(outline, effort), best)
    tree.grow(share=0.0)
    return tree


def _charge_leads(tree: Tree, share: float) -> None:
    if tree.can_grow:
        split_at_access_dates(tree.workload)
    if tree.can_grow and len(tree.workload.gangs) <= _MOST_STAGES:
        layers = max((len(gang.layers[:2]) for gang in tree.workload.gangs), default=0)
        tree.cutters = [Charges(tree.workload, count + 1).add_cuts for count in range(layers)]
        tree.grow(share)


def _outline(best: Best) -> Outline | None:
    """None, and an infinite bound, if the rules contradict each other on their face."""
    problem = best.problem
    if problem.order is not None and all(t.shortest <= t.longest + GRACE for t in problem.tasks):
        outline = Outline(problem)
        if not outline.misses_hard_date():
            return outline
    best.raise_bound(math.inf)
    return None
