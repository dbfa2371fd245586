"""No bound may stand above a valid schedule."""

import json
import math
import random
from itertools import permutations, product
from pathlib import Path

import pytest

from benchmarks.families import generate
from linesched_cli.problem.model import Lag
from linesched_cli.problem.translate import translate
from linesched_cli.project.load import load_project, project_from_data
from linesched_cli.solver import exact
from linesched_cli.solver.bounds import quick_bound, raise_bound
from linesched_cli.solver.bounds.arcs import needed
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.incumbent import Incumbent
from linesched_cli.solver.search import improve
from tests.bounds import admission
from tests.helpers import ALL_RULES, random_project, random_site

KNOWN = [
    pytest.param(path.with_name(f"{name}.yaml"), answer, id=name)
    for path in sorted(Path(__file__).parents[1].glob("cases/*/answers.json"))
    for name, answer in json.loads(path.read_text()).items()
]


def bound_of(problem):
    best = Incumbent(problem)
    raise_bound(best, Budget.of(None, 0.03))
    return best.bound


@pytest.mark.parametrize(("path", "answer"), KNOWN)
def test_bounds_are_below_the_proven_optimum_and_near_it(path, answer):
    problem = translate(load_project(path))
    quick, full = quick_bound(problem), bound_of(problem)
    if answer["status"] == "infeasible":
        assert full == math.inf
    else:
        assert max(quick, full) <= answer["cost"] * (1 + 1e-6)
        assert full >= 0.8 * answer["cost"]


@pytest.mark.parametrize("seed", range(6))
def test_bound_is_below_the_exact_method_on_a_random_project(seed):
    problem = translate(
        project_from_data((random_site if seed % 2 else random_project)(seed, 2, 3))
    )
    proven = Incumbent(problem)
    if not problem.is_hopeless:
        exact.prove(proven, Budget.of(None, 0.3), 0)
    assert -math.inf < bound_of(problem) <= proven.cost + 1e-7 * abs(proven.cost)


def test_relaxations_admit_random_plans():
    assert sum(admission.check(seed, work=0.03, tries=2) for seed in range(24)) >= 40


def least_duration(days, waits, same_order):
    """By trying every order of the blocks for every work type."""
    orders = list(permutations(range(len(days[0]))))
    every = (
        [[order] * len(days) for order in orders]
        if same_order
        else product(orders, repeat=len(days))
    )

    def end(chosen):
        ready = [0.0] * len(days[0])
        for own, wait, order in zip(days, waits, chosen, strict=True):
            time = 0.0
            for block in order:
                time = max(time, ready[block]) + own[block]
                ready[block] = time + wait
        return time

    return min(map(end, every))


@pytest.mark.parametrize("seed", range(10))
def test_the_search_finds_the_least_duration_of_a_flow_shop(seed):
    draw, same_order = random.Random(seed), seed % 2 == 0
    types, blocks = (5, 6) if same_order else draw.choice([(5, 3), (3, 4)])
    unit = 1 if seed % 4 < 2 else 0.37
    days = [[unit * draw.randint(1, 20) for _ in range(blocks)] for _ in range(types)]
    waits = [draw.choice([0, 0, 3]) for _ in days]
    data = {
        "cost": {"indirect_per_day": 1},
        "blocks": [f"B{block}" for block in range(blocks)],
        "same_order": same_order,
        "work_types": [
            {"id": f"W{kind}", "quantity": days[kind], "speed": 1, "wait_after": waits[kind]}
            for kind in range(types)
        ],
    }
    best = Incumbent(translate(project_from_data(data)))
    raise_bound(best, Budget.of(None, 1.0))
    least = least_duration(days, waits, same_order)
    assert best.closed
    assert best.bound <= least + 1e-9
    assert best.cost == pytest.approx(least, rel=1e-4)


def gap_by_turns(seed, work):
    """Against the search's plan, on a project that the relaxation by turns is used for."""
    draw = random.Random(seed)
    rules = [draw.choice(["move", "follow"]), *draw.sample(admission.TELLING, 2)]
    rules += draw.sample(ALL_RULES, 3)
    size = draw.choice([(2, 4), (3, 3), (3, 4), (2, 5)])
    problem = translate(project_from_data(random_project(seed, *size, rules)))
    found, proven = Incumbent(problem), Incumbent(problem)
    if not problem.is_hopeless:
        improve(found, Budget.of(None, 0.02), 0)
    raise_bound(proven, Budget.of(None, work))
    return 1 - proven.bound / found.cost if found.plan else math.nan


def test_branching_on_turns_stays_below_the_search():
    gaps = [gap for seed in range(8) if not math.isnan(gap := gap_by_turns(seed, 0.15))]
    assert len(gaps) >= 5
    assert min(gaps) >= -1e-7


@pytest.mark.parametrize(
    ("family", "seed", "work", "gap"),
    [("site", 1, 0.9, 0.05), ("buffered", 2, 0.2, 0.002), ("job", 2, 0.7, 0.06)],
)
def test_a_fixed_amount_of_work_proves_this_gap(family, seed, work, gap):
    """The limits are a little above today's gaps. The first needs the crews that wait out a
    closure, the second the work out of turn, and the third the cases for a stop."""
    problem = translate(project_from_data(generate(family, 5, 8, seed)))
    found, proven = Incumbent(problem), Incumbent(problem)
    improve(found, Budget.of(None, 0.1), 0, hastily=True)
    proven.offer(found.plan)
    raise_bound(proven, Budget.of(None, work))
    assert 0 < 1 - proven.bound / found.cost < gap


def test_a_lag_at_one_share_holds_within_rounding_of_it():
    lag = Lag(0, 1, 0.0, "activity", (0.5, 0.5), (0.3, 0.3))
    assert needed([lag], False, False, 0.3 - 1e-13) == 0.5
