"""The exact method alone, with no first plan to lean on."""

import math
import random
import threading

import pytest

from linesched_cli.errors import InputError
from linesched_cli.problem.translate import translate
from linesched_cli.project.load import load_project, project_from_data
from linesched_cli.solver import exact
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.exact import order_tree
from linesched_cli.solver.exact.dominance import mirrors
from linesched_cli.solver.exact.narrowing import make_frame
from linesched_cli.solver.incumbent import Incumbent
from linesched_cli.solver.results.finish import make_result
from tests.helpers import CASES, random_project
from tests.properties.oracle import cheapest


def proven(project, work=30):
    best = Incumbent(translate(project))
    exact.prove(best, Budget(work=work))
    return make_result(project, best)


def fixed(*quantities, **more):
    """A flow shop: a list of days for each work type, and a cost of 1 a day."""
    works = [{"id": f"W{n + 1}", "quantity": q, "speed": 1} for n, q in enumerate(quantities)]
    blocks = [f"B{n + 1}" for n in range(len(quantities[0]))]
    data = {"name": "Shop", "cost": {"indirect_per_day": 1}, "blocks": blocks, "work_types": works}
    return data | more


@pytest.mark.parametrize(
    ("name", "cost"), [("three-blocks", 91.4736), ("three-blocks-no-buffer", 78.6330)]
)
def test_the_published_example_is_proven(name, cost):
    result = proven(load_project(CASES / "core" / f"{name}.yaml"))
    assert (result.status, result.cost.total) == ("optimal", pytest.approx(cost, abs=1e-4))


@pytest.mark.parametrize("seed", range(7002, 7010))
def test_it_agrees_with_trying_every_order(seed):
    try:
        project = project_from_data(random_project(seed, types=2, blocks=3))
    except InputError:
        pytest.skip("these rules contradict each other on their face")
    result, expected = proven(project), cheapest(project)
    assert result.status == ("optimal" if expected.tasks else "infeasible")
    if expected.tasks:
        assert result.cost.total == pytest.approx(expected.cost.total, rel=2e-4)
        assert result.bound <= expected.cost.total + 1e-5 * abs(expected.cost.total)


def test_a_deadline_that_can_just_be_met_is_not_called_infeasible():
    """Johnson's order B2, B3, B1 takes 1 + 4 + 3 + 1 = 9 days, and no order takes fewer."""
    shop = ([3, 1, 2], [1, 4, 3])
    assert proven(project_from_data(fixed(*shop, deadline=9))).duration == pytest.approx(9)
    assert proven(project_from_data(fixed(*shop, deadline=8.999))).status == "infeasible"


def test_the_horizon_reaches_past_a_late_closure_when_time_is_free():
    """With no indirect cost the slowest speed is cheapest: 100 days, which fit after day 500."""
    data = fixed([10], cost={}, closures=[{"from": 50, "to": 500}])
    data["work_types"][0].update(speed={"min": 0.1, "max": 1}, cost={"per_speed": 10})
    result = proven(project_from_data(data))
    assert (result.status, result.cost.total) == ("optimal", pytest.approx(1))
    assert result.duration == pytest.approx(600)


def test_a_crew_that_a_closure_makes_late_is_proven_so_without_trying_its_orders():
    """48 days of work and 8 of closure do not fit in 55, in any of 40,320 orders."""
    closures = [{"from": 9, "to": 17}, {"from": 2, "to": 14, "blocks": ["B7", "B8"]}]
    data = fixed([5, 3, 4, 12, 6, 8, 6, 4], closures=closures, deadline=55)
    assert proven(project_from_data(data), work=0.5).status == "infeasible"


def test_a_project_that_costs_nothing_is_optimal():
    assert proven(project_from_data(fixed([1, 2], [2, 1], cost={}))).status == "optimal"


def test_a_wait_in_calendar_days_is_put_on_the_weekend():
    """B2, poured first, cures over the weekend. B1 ends on day 9, a Thursday, and may be finished
    from day 10, just as the second crew leaves B2. As working days, the waits would make it 13.
    """
    data = fixed([4, 5], [1, 5], calendar={"start": "2027-03-01"})
    data["work_types"][0]["wait_after_elapsed"] = 2
    result = proven(project_from_data(data))
    assert (result.status, result.duration) == ("optimal", pytest.approx(11))


def test_the_first_and_last_crews_mirror_their_neighbours_only_when_nothing_hinders_them():
    def mirrored(data):
        return list(mirrors(make_frame(translate(project_from_data(data)), 100)))

    data = fixed([1, 2], [3, 4], [5, 6])
    assert mirrored(data) == [{0: 2, 1: 3}, {4: 2, 5: 3}]
    data["work_types"][0]["wait_after"] = [0, 9]
    assert mirrored(data) == [{4: 2, 5: 3}]
    closed = [{"from": 12, "to": 13, "work_types": ["W3"]}]
    assert mirrored(fixed([1, 2], [3, 4], [5, 6], closures=closed)) == [{0: 2, 1: 3}]


def test_unequal_waits_can_need_different_orders():
    """B1 is poured first, for its long wait, and finished last: 1 + 10 + 1 days."""
    data = fixed([1, 1], [1, 8])
    data["work_types"][0]["wait_after"] = [10, 0]
    assert proven(project_from_data(data)).duration == pytest.approx(12)


def test_a_work_limit_stops_it_at_the_same_place_every_time(capfd):
    project = load_project(CASES / "mixed" / "mixed-09.yaml")
    first, second = proven(project, work=0.4), proven(project, work=0.4)
    assert first.status != "optimal"
    assert first.to_json() == second.to_json()
    assert capfd.readouterr() == ("", "")


def test_the_stop_switch_keeps_the_plan_found():
    stop = threading.Event()
    problem = translate(load_project(CASES / "mixed" / "mixed-09.yaml"))
    best = Incumbent(problem, on_progress=lambda cost, _: cost and stop.set())
    exact.prove(best, Budget(stop=stop))
    assert best.plan is not None
    assert -math.inf < best.bound < 522436.84 <= best.cost + 0.01
    assert not best.closed


def test_size_is_judged_by_the_choices_left_open():
    def problem(**more):
        data = fixed([1] * 20, [2] * 20, [3] * 20, same_order=True)
        for work in data["work_types"]:
            work.update(more)
        return translate(project_from_data(data))

    assert exact.is_tractable(problem())
    assert not exact.is_small(problem())
    assert exact.is_small(problem(route="forward"))


def test_the_tree_of_orders_agrees_with_the_model():
    """A closure after the end changes nothing, but leaves the proof to HiGHS."""
    for seed in range(6):
        draw = random.Random(seed)
        data = fixed(*([draw.choice([0, *range(1, 12)]) for _ in range(3)] + [5] for _ in range(4)))
        data["blocks"] = [
            {"id": f"B{n}", "from": n, "to": n + 1, "available": seed % 2 * draw.randrange(9)}
            for n in range(4)
        ]
        data["work_types"][1]["wait_after"] = [draw.randrange(9) for _ in range(4)]
        plain = project_from_data(data)
        closed = project_from_data(data | {"closures": [{"from": 900, "to": 901}]})
        assert order_tree.suits(translate(plain))
        assert not order_tree.suits(translate(closed))
        by_tree, by_model = proven(plain), proven(closed)
        assert by_tree.status == by_model.status == "optimal"
        assert by_tree.duration == pytest.approx(by_model.duration)


def duration(data):
    result = proven(project_from_data(data))
    assert result.status == "optimal"
    return result.duration


def test_a_follower_turns_round_to_keep_close_behind():
    """Both cross the block backward, a day apart. Against each other they would take 9 days."""
    data = fixed([4], [4])
    data["work_types"][0]["direction"] = "backward"
    data["work_types"][1]["follow"] = {"days": 1}
    assert duration(data) == pytest.approx(5)


def test_a_follower_is_held_by_the_bend_that_a_season_puts_in_its_leader():
    """The leader does 2 days' work by day 4 and 2 more by day 6. The follower would catch it half
    way if it started before day 1.5, though the two ends alone would allow day 1."""
    data = fixed([4], [5], seasons=[{"from": 0, "to": 4, "pace": 0.5, "work_types": ["W1"]}])
    for work in data["work_types"]:
        work["direction"] = "forward"
    data["work_types"][1]["follow"] = {}
    assert duration(data) == pytest.approx(6.5)


def test_three_activities_that_fit_in_pairs_are_not_all_under_way_at_once():
    works = [{"id": name, "days": 3, "uses": {"crane": 1}} for name in "abc"]
    data = {"name": "Lifts", "cost": {"indirect_per_day": 1}, "activities": works}
    assert duration(data | {"resources": [{"id": "crane", "limit": 2}]}) == pytest.approx(6)
    assert duration(data | {"resources": [{"id": "crane", "cost_per_peak": 4}]}) == pytest.approx(9)


def test_a_count_limits_the_crews_of_the_fast_option():
    """One fast crew does two blocks in 4 days while a slow one does the third."""
    data = fixed([4, 4, 4])
    options = [{"id": "slow", "speed": 1}, {"id": "fast", "speed": 2, "count": 1}]
    data["work_types"] = [{"id": "W1", "quantity": 4, "crews": 3, "options": options}]
    assert duration(data) == pytest.approx(4)


def test_a_crew_is_stood_down_only_for_the_long_gap():
    """Its starts are pinned, with gaps of 1 and 8 days: 2 in idle pay, then 5 in place of 16."""
    pins = [{"task": f"W1@B{n}", "start": day} for n, day in ((1, 0), (2, 2), (3, 11))]
    data = fixed([1, 1, 1], pins=pins, cost={})
    data["work_types"][0]["cost"] = {"idle_per_day": 2, "stand_down": 5}
    result = proven(project_from_data(data))
    assert (result.status, result.cost.total) == ("optimal", pytest.approx(7))


def test_whole_days_put_each_finish_off_and_a_stop_lets_work_go_on_afterwards():
    """Each 1.5 days' work takes 2, and one of them the stop of 3 days as well."""
    stop = [{"from": 1, "to": 4, "pace": 0}]
    assert duration(fixed([1.5, 1.5], whole_days=True, seasons=stop)) == pytest.approx(7)
