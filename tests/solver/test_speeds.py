"""The days and times of a given sequence."""

import random

import pytest

from linesched_cli.problem.clock import Clock
from linesched_cli.problem.translate import translate
from linesched_cli.project.load import project_from_data
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.kernel import evaluate
from linesched_cli.solver.search.starts import chainage_drafts
from linesched_cli.solver.speeds import best_speeds
from linesched_cli.solver.speeds.pieces import Crossing
from linesched_cli.solver.speeds.slivers import without_slivers

DIG = {"id": "dig", "quantity": [4, 9], "speed": {"min": 0.1, "max": 10}}


def problem_of(**extra):
    data = {"name": "Two in a row", "cost": {"indirect_per_day": 1}, "blocks": ["B1", "B2"]}
    data["work_types"] = [{**DIG, "cost": {"per_speed": 1}}]
    return translate(project_from_data({**data, **extra}))


def two_in_a_row(**extra):
    problem = problem_of(**extra)
    return best_speeds(problem, next(chainage_drafts(problem)), Budget())


def test_a_critical_task_balances_its_cost_against_a_day():
    """4/d + d is least at d = 2, and 9/d + d at d = 3."""
    plan = two_in_a_row()
    assert plan.days == pytest.approx((2, 3))
    assert plan.cost == pytest.approx(10)


def test_a_deadline_shortens_both_in_proportion():
    assert two_in_a_row(deadline=2.5).days == pytest.approx((1, 1.5))


def test_no_speed_meets_a_deadline_below_the_top_speeds():
    assert two_in_a_row(deadline=1.29) is None
    assert two_in_a_row(deadline=1.3).days == pytest.approx((0.4, 0.9))


def test_work_passes_from_one_pace_into_the_next():
    """From day 1 a day of work takes four, so it costs 4: 4/d + 4d and 9/d + 4d give 1 and 1.5.
    The first draft has both tasks' ends on other sides of day 1."""
    plan = two_in_a_row(seasons=[{"from": 1, "to": 100, "pace": 0.25}])
    assert plan.days == pytest.approx((1, 1.5), rel=1e-4)
    assert plan.end == pytest.approx(7, rel=1e-4)


def test_two_trades_side_by_side_share_a_supply():
    """Each takes its speed of a supply of 2. The job is shortest if 4 and 9 units both take
    6.5 days; one after the other they would take as long."""
    works = [
        {
            "id": name,
            "quantity": quantity,
            "speed": {"min": 0.5, "max": 1.5},
            "after": [],
            "uses": {"mix": {"per_unit": 1}},
        }
        for name, quantity in (("a", [4, 0]), ("b", [0, 9]))
    ]
    problem = problem_of(work_types=works, resources=[{"id": "mix", "limit": 2}])
    assert best_speeds(problem, next(chainage_drafts(problem)), Budget()).end == pytest.approx(6.5)


def test_a_stray_options_file_changes_nothing(tmp_path, monkeypatch):
    (tmp_path / "ipopt.opt").write_text("max_iter 0\n")
    monkeypatch.chdir(tmp_path)
    assert two_in_a_row().cost == pytest.approx(10)


def test_speed_that_costs_nothing_is_used_even_where_time_is_free():
    assert two_in_a_row(cost={}, work_types=[DIG]).days == pytest.approx((0.4, 0.9))


def test_a_time_a_hair_off_a_whole_day_moves_to_it():
    problem = problem_of()
    plan = evaluate(problem, next(chainage_drafts(problem)).changed(days=[1.99997, 3.0006]))
    assert without_slivers(problem, plan).finishes == pytest.approx((2, 5), abs=1e-9)


def test_a_sliver_that_fixed_speeds_force_is_left():
    problem = problem_of(work_types=[{"id": "dig", "quantity": [2.0005, 1.5], "speed": 1}])
    plan = evaluate(problem, next(chainage_drafts(problem)))
    assert without_slivers(problem, plan).end == pytest.approx(3.5005)


@pytest.mark.parametrize("seed", range(10))
def test_a_wait_between_two_clocks_is_straight_as_far_as_its_line_says(seed):
    draw = random.Random(seed)

    def clock():
        starts = draw.sample(range(30), 5)
        return Clock.of((day, day + draw.randint(1, 4), draw.choice((0, 0.5))) for day in starts)

    source, target, days = clock(), clock(), draw.uniform(-2, 5)
    for level in (draw.uniform(0, 25) for _ in range(40)):
        line = Crossing(source, target, days).line(level, last=True)
        for step in (-0.99 * min(line.below, 3), 0.99 * min(line.above, 3)):
            needed = target.work_at(source.time_of(level + step, last=True) + days)
            assert line.value + line.slope * step == pytest.approx(needed, abs=1e-6)
