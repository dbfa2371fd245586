"""Lower bounds on the cost of every valid schedule. docs/method-bound.md proves them."""

from __future__ import annotations

import math
from collections.abc import Iterator

from linesched_cli.problem.features import Support, features
from linesched_cli.problem.model import Problem
from linesched_cli.solver.bounds.access import split_at_access_dates
from linesched_cli.solver.bounds.ascent import is_affordable, raise_by_turns
from linesched_cli.solver.bounds.branches import Branch
from linesched_cli.solver.bounds.charges import Charges
from linesched_cli.solver.bounds.closures import split_at_closures
from linesched_cli.solver.bounds.crews import pay_for_pools
from linesched_cli.solver.bounds.effort import Effort
from linesched_cli.solver.bounds.outline import Outline
from linesched_cli.solver.bounds.settle import open_options, settled, with_option
from linesched_cli.solver.bounds.shop import search_shop
from linesched_cli.solver.bounds.timetable import Timetable, singles_out_tasks
from linesched_cli.solver.bounds.tree import Tree
from linesched_cli.solver.bounds.workload import Workload
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.incumbent import Incumbent

__all__ = ["quick_bound", "raise_bound"]

_SUPPORT = Support(
    "the relaxations",
    valid="speed_ranges options uniform activities gates started clocks whole_days cross_lags"
    " overlap_lags upper_lags elapsed_lags directions choices releases due_dates closures targets"
    " deadline several_crews named_crews shared_pools hire idle_pay stand_down continuous moves"
    " quotas routes same_order resources",
)
_WORTH_ITS_SIZE = 2e-3
"""The share of the cost that splitting at closures must gain for the rest to be built on it."""
_MOST_STAGES = 200
"""For the steps whose time grows faster than the number of stages."""
_SHARE_FOR_OPTIONS, _SHARE_FOR_ONE_OPTION = 0.4, 0.02
_TIMETABLE_WORK = 8
"""The outlines that could be made in the time that it takes to build and solve a timetable."""


def quick_bound(problem: Problem) -> float:
    """The workload bound with no search; infinite if it shows that there is no schedule."""
    incumbent = Incumbent(problem)
    if _SUPPORT.covers(problem):
        _bound_roughly(_root(incumbent, Effort(Budget())), share=0.0)
    return incumbent.bound


def raise_bound(incumbent: Incumbent, budget: Budget) -> None:
    """Raise the bound until no more is to be gained, the gap is closed or the budget spent."""
    effort = Effort(budget)
    if incumbent.closed or effort.spent or not _SUPPORT.covers(incumbent.problem):
        return
    branches = _root(incumbent, effort).family
    steps: dict[Branch, Iterator[None]] = {}
    while not (incumbent.closed or effort.spent):
        branch = min(branches, key=lambda each: each.bound)
        steps.setdefault(branch, _steps(branch))
        if next(steps[branch], True) and branch is min(branches, key=lambda each: each.bound):
            return


def _root(incumbent: Incumbent, effort: Effort) -> Branch:
    root = Branch(settled(incumbent.problem), incumbent, effort, [])
    root.family.append(root)
    return root


def _bound_roughly(branch: Branch, share: float) -> None:
    if not branch.effort.spent and (outline := _outline(branch)):
        _tree(outline, branch, thorough=False).grow(share)


def _steps(branch: Branch) -> Iterator[None]:
    """From the cheap relaxations to the dear. After each step another branch may be the weakest."""
    problem, effort = branch.problem, branch.effort
    options = [] if problem.is_hopeless else list(open_options(problem))
    splitting = sum(len(ways) for _, ways in options) * _work_of_outline(problem)
    if (
        options
        and effort.used < _SHARE_FOR_OPTIONS
        and splitting < _SHARE_FOR_OPTIONS * effort.left
    ):
        jobs, ways = options[0]
        for part in branch.split([with_option(problem, jobs, way) for way in ways]):
            _bound_roughly(part, share=effort.used + _SHARE_FOR_ONE_OPTION)
        return
    if not (outline := _outline(branch)):
        return
    if len(outline.stages) <= _MOST_STAGES:
        outline.deepen()
        effort.add(2e-5 * len(outline.stages) * min(len(outline.stages), 30))
    branch.take_share()
    tree = _first_tree(outline, branch)
    if tree.can_grow:
        search_shop(outline, branch)
    has_choice = len(outline.chains) < len(problem.pools) or "clocks" in features(problem)
    by_turns = not options and has_choice and is_affordable(outline, branch.left)
    detailed = singles_out_tasks(tree.workload, beside_turns=by_turns)
    tree = _sum_up_stages(tree, 0.2 if by_turns else 0.4 if detailed else 1.0)
    yield
    branch.take_share()
    if detailed and tree.can_grow and branch.left > _TIMETABLE_WORK * _work_of_outline(problem):
        tree.cutters = []
        tree.refiners.append(Timetable(tree.workload).refine)
        tree.grow(share=0.3 if by_turns else 0.8)
        yield
    if by_turns and tree.can_grow and math.isfinite(branch.bound):
        yield from raise_by_turns(outline, branch)
    branch.take_share()
    if tree.can_grow:
        tree.grow()


def _sum_up_stages(tree: Tree, share: float) -> Tree:
    """The relaxations whose size depends on the number of stages. Returns the strongest."""
    outline, branch = tree.workload.outline, tree.branch
    _charge_leads(tree, share / 4)
    if any(job.closures for job in outline.problem.jobs) and tree.can_grow:
        split = _first_tree(outline, branch)
        split_at_closures(split.workload)
        _charge_leads(split, share / 3)
        if split.bound > tree.bound + _WORTH_ITS_SIZE * abs(tree.bound - tree.workload.constant):
            split.grow(share * 0.9)
            return split
    return tree


def _tree(outline: Outline, branch: Branch, thorough: bool = True) -> Tree:
    workload = Workload(outline, branch.effort, thorough)
    pay_for_pools(workload)
    return Tree(workload, branch)


def _first_tree(outline: Outline, branch: Branch) -> Tree:
    tree = _tree(outline, branch)
    tree.grow(share=0.0)
    return tree


def _charge_leads(tree: Tree, share: float) -> None:
    if tree.can_grow:
        split_at_access_dates(tree.workload)
    if tree.can_grow and len(tree.workload.teams) <= _MOST_STAGES:
        layers = max((len(team.layers[:2]) for team in tree.workload.teams), default=0)
        tree.cutters = [Charges(tree.workload, count + 1).add_cuts for count in range(layers)]
        tree.grow(share)


def _work_of_outline(problem: Problem) -> float:
    return 8e-5 * len(problem.jobs) + 1e-5 * len(problem.lags)


def _outline(branch: Branch) -> Outline | None:
    """None, and an infinite bound, if the rules contradict each other on their face."""
    problem = branch.problem
    branch.effort.add(_work_of_outline(problem))
    if not problem.is_hopeless and not (outline := Outline(problem)).misses_hard_date():
        return outline
    branch.raise_bound(math.inf)
    return None
