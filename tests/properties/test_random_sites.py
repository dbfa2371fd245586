"""The properties, on tiny random projects that mix the rules for sites with all the others.

`python -m tests.properties.hunt --sites` tries many more.
"""

import random

import pytest

from tests.helpers import ALL_RULES, SITE_RULES, random_project, random_site
from tests.properties import site_checks


@pytest.mark.parametrize("rule", SITE_RULES)
def test_each_rule_among_others_gets_a_plan_that_nothing_nearby_beats(rule):
    seed = SITE_RULES.index(rule)
    data = random_project(seed, 2, 3, {rule, *random.Random(seed).sample(ALL_RULES, 5)})
    site_checks.solve_gives_an_answer(data)
    site_checks.no_plan_nearby_beats_the_bound(data)


@pytest.mark.parametrize("seed", range(2))
def test_a_further_option_never_makes_the_optimum_dearer(seed):
    site_checks.a_further_option_never_makes_it_dearer(random_site(seed, 2, 3))


@pytest.mark.parametrize("seed", range(2))
def test_no_bound_exceeds_the_plan_for_a_stricter_project(seed):
    site_checks.a_restriction_never_makes_it_cheaper(random_site(seed, 2, 3))


@pytest.mark.parametrize("seed", range(2))
def test_a_calendar_equal_to_the_sites_and_a_pace_of_1_change_nothing(seed):
    site_checks.the_sites_calendar_and_a_pace_of_1_change_nothing(random_site(seed, 2, 3))


@pytest.mark.parametrize("seed", range(2))
def test_the_duration_is_the_same_however_the_line_is_cut(seed):
    """Each crew goes forward at its own even rate over 1,200, so blocks mean nothing.

    It must not pause: a fast crew that waits between blocks lets its follower start sooner.
    """
    draw = random.Random(seed)
    trades = [
        {
            "id": name,
            "speed": draw.choice([40, 60, 100, 150]),
            "route": "forward",
            "continuous": True,
            "wait_after": draw.choice([0, 2]),
            "follow": {"distance": draw.choice([0, 70, 250]), "days": draw.choice([0, 1])},
        }
        for name in "ABC"
    ]
    del trades[0]["follow"]
    durations = []
    for count in (1, 3, 8):
        edges = [0, *sorted(draw.sample(range(50, 1200, 50), count - 1)), 1200]
        blocks = [{"id": f"B{b}", "from": edges[b], "to": edges[b + 1]} for b in range(count)]
        lengths = [block["to"] - block["from"] for block in blocks]
        works = [trade | {"quantity": lengths} for trade in trades]
        data = {"cost": {"indirect_per_day": 1}, "blocks": blocks, "work_types": works}
        durations.append(site_checks.solved(data).duration)
    assert durations == pytest.approx([durations[0]] * 3, abs=1e-4)
