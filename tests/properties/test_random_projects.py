"""The properties, on tiny random projects. `python -m tests.properties.hunt` tries many more."""

import random

import pytest

from linesched_cli import api
from linesched_cli.project.load import project_from_data
from tests.helpers import ALL_RULES, RULES, random_project
from tests.properties import checks

SEEDS = range(10)


@pytest.mark.parametrize("seed", SEEDS)
def test_solve_matches_trying_every_order(seed):
    checks.solve_finds_the_optimum(random_project(seed))


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_beside_a_third_of_the_others(rule):
    seed = 100 + RULES.index(rule)
    others = random.Random(seed).sample(RULES, len(RULES) // 3)
    checks.solve_finds_the_optimum(random_project(seed, 2, 3, {rule, *others}))


@pytest.mark.parametrize("seed", SEEDS)
def test_no_bound_exceeds_the_optimum(seed):
    checks.no_bound_exceeds_the_optimum(random_project(seed))


@pytest.mark.parametrize("seed", range(2))
def test_a_project_too_large_to_prove_gets_a_valid_schedule(seed):
    """Without the rules that can leave it with none."""
    harmless = [r for r in RULES if r not in ("deadline", "hard_milestone", "pins", "continuous")]
    project = project_from_data(
        random_project(seed, 5, 9, random.Random(seed).sample(harmless, 12))
    )
    result = api.solve(project, work_limit=0.1, threads=1)
    assert {task.id for task in result.tasks} == set(project.tasks)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_iterate_is_valid_and_never_beats_the_optimum(seed):
    checks.iterate_claims_nothing_false(random_project(seed))


@pytest.mark.parametrize("seed", SEEDS[1::2])
def test_a_restriction_never_makes_the_optimum_cheaper(seed):
    checks.a_restriction_never_makes_it_cheaper(random_project(seed))


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_prices_a_million_times_as_high(seed):
    checks.prices_scale(random_project(seed))


@pytest.mark.parametrize("seed", SEEDS[1::3])
def test_quantities_and_speeds_a_thousand_times_as_large(seed):
    checks.quantities_scale(random_project(seed))


@pytest.mark.parametrize("rule", ALL_RULES)
def test_a_random_project_has_the_rule_that_is_asked_for(rule):
    """Or the tests above could pass by leaving it out."""
    plain, ruled = (project_from_data(random_project(1, 3, 4, rules)) for rules in ([], [rule]))
    assert ruled != plain
