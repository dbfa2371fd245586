"""The speeds of a given sequence, and the pieces of a wait in calendar days."""

from datetime import date

import pytest

from linesched_cli.problem.elapsed import pieces
from linesched_cli.problem.translate import translate
from linesched_cli.project.calendar import Calendar
from linesched_cli.project.load import project_from_data
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.construct import in_order
from linesched_cli.solver.speeds import best_speeds


def two_in_a_row(**extra):
    work = {"id": "dig", "quantity": [4, 9], "speed": {"min": 0.1, "max": 10}}
    data = {
        "name": "Two in a row",
        "cost": {"indirect_per_day": 1},
        "blocks": ["B1", "B2"],
        "work_types": [{**work, "cost": {"per_speed": 1}}],
        **extra,
    }
    problem = translate(project_from_data(data))
    return best_speeds(problem, in_order(problem, [0, 1], [1, 1]), Budget())


def test_a_critical_task_balances_its_cost_against_a_day():
    """4/d + d is least at d = 2, and 9/d + d at d = 3. A day on either is worth 1."""
    plan = two_in_a_row()
    assert plan.durations == pytest.approx((2, 3))
    assert plan.cost == pytest.approx(10)
    assert plan.values.tasks == pytest.approx((1, 1))


def test_a_deadline_adds_its_own_worth_to_the_flow():
    """Half the time takes four times the flow: 1 from the daily cost and 3 from the deadline."""
    plan = two_in_a_row(deadline=2.5)
    assert plan.durations == pytest.approx((1, 1.5))
    assert plan.values.deadline == pytest.approx(3)


def test_no_speed_meets_a_deadline_below_the_top_speeds():
    assert two_in_a_row(deadline=1.29) is None
    assert two_in_a_row(deadline=1.3).durations == pytest.approx((0.4, 0.9))


def test_a_stray_options_file_changes_nothing(tmp_path, monkeypatch):
    (tmp_path / "ipopt.opt").write_text("max_iter 0\n")
    monkeypatch.chdir(tmp_path)
    assert two_in_a_row().cost == pytest.approx(10)


@pytest.mark.parametrize("wait", [0.5, 2, 3.25, 7, 10])
def test_the_pieces_allow_just_what_the_dates_allow(wait):
    calendar = Calendar(date(2027, 3, 3), holidays=((date(2027, 3, 15), date(2027, 3, 17)),))
    found = pieces(calendar, wait, 0, 20)
    for end in (quarter / 4 for quarter in range(1, 80)):
        for start in (end + quarter / 4 for quarter in range(48)):
            on_the_dates = (
                calendar.elapsed_at_start(start) >= calendar.elapsed_at_finish(end) + wait
            )
            in_a_piece = any(
                end <= piece.end_by and start >= max(piece.start_from, end + piece.lag)
                for piece in found
            )
            assert in_a_piece == on_the_dates, (end, start)


def test_speed_that_costs_nothing_is_used_even_where_time_is_free():
    work = {"id": "dig", "quantity": [4, 9], "speed": {"min": 0.1, "max": 10}}
    assert two_in_a_row(cost={}, work_types=[work]).durations == pytest.approx((0.4, 0.9))
