"""A relaxation must admit every valid plan, not only stay below the cheapest.

Holding its columns to a plan's figures exposes a wrong row that a loose bound would hide.
"""

import math
import random
from dataclasses import replace
from itertools import chain, product
from unittest.mock import patch

import numpy as np

from linesched_cli.problem.translate import translate
from linesched_cli.project.load import project_from_data
from linesched_cli.solver import bounds
from linesched_cli.solver.bounds.branches import Branch
from linesched_cli.solver.bounds.lines import work_at
from linesched_cli.solver.bounds.outline import Outline
from linesched_cli.solver.bounds.settle import open_options, settled, with_option
from linesched_cli.solver.bounds.tree import Case, Tree
from linesched_cli.solver.bounds.turns import Turns
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.incumbent import Incumbent
from linesched_cli.solver.kernel import evaluate
from linesched_cli.solver.search.starts import _swept, untimed
from tests.helpers import RULES, SITE_RULES, random_project

SIZES = [(2, 3), (3, 3), (3, 4), (4, 4), (2, 6), (3, 6), (4, 5), (1, 5)]
TELLING = ["crews", "clear_blocks", "closures", "available", "move", "idle_cost", "follow"]
NEAR = 1e-4


def drawn_problem(seed):
    draw = random.Random(seed)
    rules = draw.sample(RULES, draw.randint(0, 3)) + draw.sample(TELLING, draw.randint(0, 3))
    rules += draw.sample(SITE_RULES, draw.randint(0, 3))
    return translate(project_from_data(random_project(seed, *draw.choice(SIZES), rules)))


def drawn_plans(problem, seed, tries):
    """Valid plans in random orders, which the crews need not share, fast and slow."""
    draw, blocks = random.Random(seed), tuple(range(len(problem.site.blocks)))
    for _ in range(0 if problem.is_hopeless else tries):
        model = untimed(problem)
        kinds = {job.work_type: draw.choice(["shortest", "initial"]) for job in problem.jobs}
        days = [
            getattr(model.mode(problem, i), kinds[j.work_type]) for i, j in enumerate(problem.jobs)
        ]
        order = draw.choice([blocks, blocks[::-1], tuple(draw.sample(blocks, len(blocks)))])
        for draft in _swept(problem, replace(model, days=days), [order]):
            jolted = replace(
                draft,
                starts=[start + draw.uniform(0, 8) for start in draft.starts],
                backward=[way != (draw.random() < 0.2) for way in draft.backward],
            )
            plan = draw.random() < 0.6 and evaluate(problem, jolted)
            if plan := plan or evaluate(problem, draft):
                yield plan


def with_options_of(problem, plan):
    problem = settled(problem)
    for jobs, _ in list(open_options(problem)):
        problem = with_option(problem, jobs, plan.mode(problem, jobs[0]).option)
    return problem


def grown_trees(problem, work):
    """The bound, and every tree that raising it grew."""
    incumbent, trees = Incumbent(problem), []

    def record(*arguments):
        trees.append(Tree(*arguments))
        return trees[-1]

    with patch.object(bounds, "Tree", record), patch.object(bounds, "is_affordable", lambda *_: 0):
        bounds.raise_bound(incumbent, Budget.of(None, work))
    return incumbent.bound, trees


def programme_at(tree, plan, work):
    """The bound over the schedules with the plan's end, leads and days of work."""
    workload, problem = tree.workload, tree.workload.problem
    held = {workload.end: plan.end}
    for team in workload.teams:
        starts = sorted(plan.starts[task] for task in team.tasks)
        tails = sorted(plan.end - plan.finishes[task] for task in team.tasks)
        if not problem.whole_days:
            paces = workload.outline.prices.top_pace
            held[team.days[0]] = sum(plan.days[task] / paces[task] for task in team.tasks)
        for layer, *leads in zip(team.layers, starts, tails, strict=False):
            held.update(zip(layer.leads, leads, strict=True))
    ranges = {column: (value - NEAR, value + NEAR) for column, value in held.items()}
    tree.effort.budget, tree.effort.done = Budget.of(None, work), 0.0
    tree.branch = Branch(problem, Incumbent(problem), tree.effort, [])
    tree.branch.family.append(tree.branch)
    tree.cases = [Case(-math.inf, 1, ranges)]
    tree.grow()
    return tree.branch.bound


def turns_at(problem, plan):
    """The bound by turns over the schedules with the plan's orders and times."""
    outline = Outline(problem)
    outline.deepen()
    if not outline.stages:
        return -math.inf
    turns, leeways = Turns(outline, plan.end + NEAR), []
    for line, leeway in zip(turns.lines, turns.root.leeways, strict=True):
        times = work_at(line.clock, np.array([plan.starts, plan.finishes])[:, line.tasks])
        windows = leeway.times.copy()
        for event in range(1 + line.has_true_ends):
            windows[0, event] = np.maximum(windows[0, event], np.sort(times[event]) - NEAR)
            windows[1, event] = np.minimum(windows[1, event], np.sort(times[event]) + NEAR)
        leeway = replace(leeway, times=windows)
        for turn, task in enumerate(np.argsort(times[1])) if line.has_true_ends else ():
            leeway = leeway.with_turns(task, turn, turn)
        for index, (closes, _) in enumerate(line.closures):
            leeway = leeway.with_closed(index, *[int((times[1] <= closes + NEAR).sum())] * 2)
        leeways.append(leeway)
    case = turns.root._replace(leeways=tuple(leeways))
    turns.narrow(case)
    ways = product(*(wait.ways() or [[]] for wait in turns.waits))
    return min(bound_in(turns, case._replace(rows=tuple(chain(*rows)))) for rows in ways)


def bound_in(turns, case):
    if not turns.narrow(case):
        return math.inf
    turns.model.multipliers[:] = 0
    heats = np.geomspace(0.1, 0.003, 8)
    return turns.cost(max(turns.model.improve(heat, 60)[0] for heat in heats))


def check(seed, work=0.3, tries=6):
    """Returns how many plans it tried."""
    whole = drawn_problem(seed)
    plans = list(drawn_plans(whole, seed, tries))
    if plans:
        problem = with_options_of(whole, plans[0])
        bound, trees = grown_trees(problem, work)
    for plan in plans:
        most = plan.cost + 1e-7 * abs(plan.cost)
        assert -math.inf < bound <= most
        assert turns_at(problem, plan) <= most
        for tree in trees:
            assert programme_at(tree, plan, work / 10) <= most
    return len(plans)
