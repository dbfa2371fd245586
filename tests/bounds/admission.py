"""A relaxation must admit every valid plan, not only stay below the cheapest.

Holding its columns to a plan's figures exposes a wrong row that a loose bound would hide.
"""

import math
import random
from unittest.mock import patch

from linesched_cli.problem.translate import translate
from linesched_cli.project.load import project_from_data
from linesched_cli.solver import bounds
from linesched_cli.solver.best import Best
from linesched_cli.solver.bounds.tree import Case, Tree
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.construct import in_order, keeps_order
from linesched_cli.solver.network import Network
from linesched_cli.solver.passes import earliest_plan, earliest_starts
from linesched_cli.solver.plan import Sequence
from tests.helpers import RULES, random_project

SIZES = [(2, 3), (3, 3), (3, 4), (4, 4), (2, 6), (3, 6), (4, 5), (1, 5)]
TELLING = ["crews", "clear_blocks", "closures", "available", "move", "idle_cost"]


def drawn_problem(seed):
    draw = random.Random(seed)
    rules = draw.sample(RULES, draw.randint(0, 4)) + draw.sample(TELLING, draw.randint(0, 3))
    return translate(project_from_data(random_project(seed, *draw.choice(SIZES), rules)))


def drawn_plans(problem, seed, tries):
    """Valid plans in random orders, which the crews need not share, fast and slow."""
    draw, blocks = random.Random(seed), range(len(problem.site.blocks))
    for _ in range(tries if problem.order else 0):
        kinds = {t.work_type: draw.choice(["shortest", "initial"]) for t in problem.tasks}
        days = [getattr(task, kinds[task.work_type]) for task in problem.tasks]
        order = draw.choice([blocks, blocks[::-1], draw.sample(blocks, len(blocks))])
        sequence = in_order(problem, order, days)
        if draw.random() < 0.5:
            sequence = _shuffled(problem, sequence, days, draw)
        network = Network.of(problem, sequence)
        if keeps_order(problem, sequence) and (plan := earliest_plan(network, days)):
            yield plan


def _shuffled(problem, sequence, days, draw):
    starts = earliest_starts(Network.of(problem, sequence), days)
    if starts is None:
        return sequence
    starts = [start + draw.uniform(0, 6) for start in starts]
    spans = [*days, *[0.0] * problem.gates]
    for arc in (arc for node in problem.order for arc in problem.successors[node]):
        starts[arc.after] = max(starts[arc.after], starts[arc.before] + spans[arc.before])
    return Sequence.from_times(problem, starts, days, sequence.crews())


def grown_trees(problem, work):
    """The bound, and every tree that raising it grew."""
    best, trees = Best(problem), []

    def record(*arguments):
        trees.append(Tree(*arguments))
        return trees[-1]

    with patch.object(bounds, "Tree", record):
        bounds.raise_bound(best, Budget.of(None, work))
    return best.bound, trees


def bound_at(tree, plan, work):
    """The bound over the schedules with the plan's end, leads and days of work."""
    workload = tree.workload
    held = {workload.end: plan.end}
    for gang in workload.gangs:
        starts = sorted(plan.starts[task] for task in gang.tasks)
        tails = sorted(plan.end - plan.starts[task] - plan.durations[task] for task in gang.tasks)
        held[gang.days[0]] = sum(plan.durations[task] for task in gang.tasks)
        for layer, *leads in zip(gang.layers, starts, tails, strict=False):
            held.update(zip(layer.leads, leads, strict=True))
    ranges = {column: (value - 1e-5, value + 1e-5) for column, value in held.items()}
    tree.best, tree.cases = Best(workload.problem), [Case(-math.inf, 1, ranges)]
    tree.effort.budget, tree.effort.done = Budget.of(None, work), 0.0
    tree.grow()
    return tree.best.bound


def check(seed, work=0.3, tries=6):
    """Returns how many plans it tried."""
    problem = drawn_problem(seed)
    bound, trees = grown_trees(problem, work)
    plans = list(drawn_plans(problem, seed, tries))
    for plan in plans:
        most = plan.cost + 1e-7 * abs(plan.cost)
        assert -math.inf < bound <= most
        for tree in trees:
            assert bound_at(tree, plan, work / 10) <= most
    return len(plans)
