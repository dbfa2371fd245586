"""How `solve` spends its limits: repeatable work, a wanted gap, a stop, a warm start, pins."""

import copy
import threading

import pytest

import linesched_cli
from benchmarks.families import generate
from linesched_cli import InputError, load, solve
from linesched_cli.project.load import project_from_data
from tests.helpers import PROJECTS

SITE = generate("site", 5, 12, seed=2)


@pytest.fixture(scope="module")
def site_plan():
    return solve(project_from_data(SITE), work_limit=0.5, threads=2)


def orders(result):
    return {crew.name: crew.tasks for crew in result.crews}


def test_the_public_names():
    assert linesched_cli.__all__ == [
        *("InputError", "Project", "Result"),
        *("chart", "iterate", "load", "risk", "solve"),
    ]
    assert all(callable(getattr(linesched_cli, name)) for name in linesched_cli.__all__)


def test_a_work_limit_gives_the_same_file_on_any_number_of_threads(site_plan):
    for threads in (1, 3):
        again = solve(project_from_data(SITE), work_limit=0.5, threads=threads)
        assert again.to_json() == site_plan.to_json()


def test_a_plan_is_measured_against_chainage_order(site_plan):
    others = site_plan.comparisons
    assert site_plan.bound < site_plan.cost.total < others.chainage_best.cost
    assert others.chainage_best.cost < others.chainage_initial.cost


def test_a_wanted_gap_ends_a_solve_that_would_run_for_hours():
    result = solve(project_from_data(SITE), time_limit=1e5, gap=0.4)
    assert result.status == "feasible"
    assert result.gap <= 0.4


def test_a_stop_gives_the_best_plan_so_far_and_says_so():
    stop, costs = threading.Event(), []

    def stop_at_the_third_figure(cost, bound):
        costs.append(cost)
        if len(costs) >= 3:
            stop.set()

    project = project_from_data(SITE)
    result = solve(project, time_limit=1e5, stop=stop, on_progress=stop_at_the_third_figure)
    assert result.cost.total <= min(filter(None, costs)) * (1 + 1e-4)
    assert any("Stopped early" in note for note in result.notes)


def test_a_warm_start_keeps_the_plan_through_a_small_edit(site_plan):
    edited = copy.deepcopy(SITE)
    edited["work_types"][2]["quantity"][5] *= 1.03
    result = solve(project_from_data(edited), work_limit=0.3, warm_start=site_plan)
    assert orders(result) == orders(site_plan)
    assert result.cost.total == pytest.approx(site_plan.cost.total, rel=5e-3)


def test_a_warm_start_takes_in_new_tasks_and_lost_crews(site_plan):
    edited = copy.deepcopy(SITE)
    edited["work_types"].append({"id": "new", "quantity": 10, "speed": {"min": 2, "max": 4}})
    for work in edited["work_types"]:
        work.pop("crews", None)
    result = solve(project_from_data(edited), work_limit=0.3, warm_start=site_plan)
    assert len(result.tasks) == len(site_plan.tasks) + 12
    assert result.notes == []


def test_a_warm_start_from_another_job_is_set_aside(site_plan):
    result = solve(load(PROJECTS / "three-blocks.yaml"), warm_start=site_plan)
    assert result.status == "optimal"
    assert "was not used" in result.notes[0]


def test_the_cost_of_a_pin():
    """One task of 4 days at 100 a day costs 400; pinned to start on day 3 it costs 700."""
    data = {
        "name": "Pinned",
        "cost": {"indirect_per_day": 100},
        "blocks": ["B1"],
        "work_types": [{"id": "dig", "quantity": 4, "speed": 1}],
        "pins": [{"task": "dig@B1", "start": 3}],
    }
    result = solve(project_from_data(data))
    assert result.cost.total == pytest.approx(700)
    assert result.comparisons.without_pins.cost == pytest.approx(400)
    assert result.comparisons.without_pins_proven


@pytest.mark.parametrize("limit", [-1, float("nan"), float("inf")])
def test_a_limit_must_be_a_number(limit):
    with pytest.raises(InputError, match="time limit"):
        solve(load(PROJECTS / "three-blocks.yaml"), time_limit=limit)
