"""Tidy plans, ties between plans of equal cost, and re-plans that keep to their baseline."""

import json

import pytest

from benchmarks.families import generate
from linesched_cli import load, solve
from linesched_cli.project.load import project_from_data
from linesched_cli.schedule.cost import changeable

SITE = generate("site", 5, 10, seed=2)


def count(breaks):
    return breaks.jumps + breaks.speed_changes


@pytest.fixture(scope="module")
def plain():
    return solve(project_from_data(SITE), work_limit=0.4, quick=True)


def test_a_share_of_the_cost_buys_far_fewer_breaks():
    result = solve(project_from_data({**SITE, "tidy": "3%"}), work_limit=0.8, quick=True)
    cheapest = result.comparisons.untidy.cost
    assert cheapest < result.cost.total <= cheapest + 0.03 * changeable(result.project, result.cost)
    assert count(result.breaks) <= 0.35 * count(result.comparisons.untidy_breaks)


def test_the_bound_of_a_tidy_plan_is_that_of_the_cheapest():
    """Speeds of 2 and 3 cost 10. One speed for both, 2.55, costs 10.2, which is 2% more."""
    work = {
        "id": "dig",
        "quantity": [4, 9],
        "speed": {"min": 1, "max": 9},
        "cost": {"per_speed": 1},
    }
    data = {
        "name": "x",
        "cost": {"indirect_per_day": 1},
        "blocks": ["A", "B"],
        "work_types": [work],
    }
    tidy = solve(project_from_data({**data, "tidy": "2.5%"}), work_limit=0.2)
    assert (tidy.status, count(tidy.breaks)) == ("feasible", 0)
    assert (tidy.cost.total, tidy.bound) == pytest.approx((2 * 26**0.5, 10), rel=2e-4)
    assert solve(project_from_data({**data, "tidy": "1%"}), work_limit=0.2).status == "optimal"


@pytest.mark.parametrize("seed", range(3))
def test_of_equal_plans_the_one_with_unbroken_lines_is_taken(seed):
    """The slow leader sets the end in any order. The quick follower could stop and go behind it."""
    works = [
        {"id": "dig", "quantity": 4, "speed": 1},
        {"id": "lay", "quantity": 4, "speed": 2, "follow": {"days": 1}},
    ]
    data = {"name": "x", "cost": {"indirect_per_day": 1}, "work_types": works}
    data["blocks"] = {"from": 0, "to": 500, "count": 5}
    result = solve(project_from_data(data), work_limit=0.3, seed=seed)
    assert (result.duration, result.breaks.jumps) == (pytest.approx(21), 0)
    assert {task.direction for task in result.tasks} == {"forward"}
    assert [task.start for task in result.tasks[5:]] == pytest.approx([11, 13, 15, 17, 19])


def replanned(tmp_path, baseline, day, seed=0, **changes):
    """With the progress that the baseline has on this day."""
    reported = []
    for task in (task for task in baseline.tasks if task.start < day):
        left = (task.finish - day) * task.speed
        state = {"remaining": left} if left > 0 else {"finish": task.finish}
        reported.append({"task": str(task.id), "start": task.start, **state})
    (tmp_path / "plan.json").write_text(baseline.to_json())
    progress = {"date": day, "baseline": "plan.json", "tasks": reported}
    (tmp_path / "job.yaml").write_text(json.dumps({**SITE, "progress": progress, **changes}))
    return solve(load(tmp_path / "job.yaml"), work_limit=0.3, seed=seed, quick=True)


@pytest.mark.parametrize("seed", [1, 2])
def test_a_job_that_is_on_programme_keeps_its_plan(plain, tmp_path, seed):
    result = replanned(tmp_path, plain, 21.3, seed)
    assert [t.start for t in result.tasks] == pytest.approx(
        [t.start for t in plain.tasks], abs=0.01
    )
    assert [t.crew for t in result.tasks] == [t.crew for t in plain.tasks]


def test_a_baseline_is_left_for_a_clear_gain(plain, tmp_path):
    """At a tenth of the daily cost, the old speeds are far too fast."""
    cheaper = {"indirect_per_day": SITE["cost"]["indirect_per_day"] / 10}
    assert replanned(tmp_path, plain, 21.3, cost=cheaper).duration > plain.duration + 3
