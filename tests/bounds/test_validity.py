"""No bound may stand above a valid schedule."""

import json
import math
from pathlib import Path

import pytest

from linesched_cli.problem.translate import translate
from linesched_cli.project.load import load_project, project_from_data
from linesched_cli.solver import joint
from linesched_cli.solver.best import Best
from linesched_cli.solver.bounds import quick_bound, raise_bound
from linesched_cli.solver.budget import Budget
from tests.bounds import admission
from tests.helpers import random_project

KNOWN = [
    pytest.param(path.with_name(f"{name}.yaml"), answer, id=name)
    for path in sorted(Path(__file__).parents[1].glob("cases/*/answers.json"))
    for name, answer in json.loads(path.read_text()).items()
]


def bound_of(problem):
    best = Best(problem)
    raise_bound(best, Budget.of(None, 0.08))
    return best.bound


@pytest.mark.parametrize(("path", "answer"), KNOWN)
def test_bounds_are_below_the_proven_optimum_and_near_it(path, answer):
    problem = translate(load_project(path))
    quick, full = quick_bound(problem), bound_of(problem)
    if answer["status"] == "infeasible":
        assert full == math.inf
    else:
        assert max(quick, full) <= answer["cost"] * (1 + 1e-6)
        assert full >= 0.85 * answer["cost"]


@pytest.mark.parametrize("seed", range(10))
def test_bound_is_below_the_exact_method_on_a_random_project(seed):
    problem = translate(project_from_data(random_project(seed, 2, 3)))
    exact = Best(problem)
    joint.prove(exact, Budget.of(None, 1.0))
    assert -math.inf < bound_of(problem) <= exact.cost + 1e-7 * abs(exact.cost)


def test_relaxations_admit_random_plans():
    assert sum(admission.check(seed, work=0.15, tries=4) for seed in range(20)) >= 40
