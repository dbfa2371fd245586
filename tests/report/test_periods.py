"""Months, weeks and the look-ahead."""

import pytest

from linesched_cli.errors import InputError
from linesched_cli.report.lookahead import days_between, look_ahead
from linesched_cli.schedule.periods import by_month, by_week, spending
from tests.report.plans import dated, random_plans, simple, solved, two_trades


def test_weeks_by_hand():
    """Week 1: fixed 1000, hire 300, cutting 800, the move 70. Week 2: cutting 400, paving 1200.
    Week 3 is the holiday. Week 4: paving 600 and a penalty of 50. And 100 a working day."""
    weeks = by_week(dated())

    assert [week.label for week in weeks] == [
        "2027-04-26",
        "2027-05-03",
        "2027-05-10",
        "2027-05-17",
    ]
    assert [week.cost for week in weeks] == pytest.approx([2670, 2100, 0, 1050], abs=0.01)
    assert [week.quantities["cut"] for week in weeks] == pytest.approx([400, 200, 0, 0])
    assert [(m.label, round(m.cumulative_cost)) for m in by_month(dated())] == [
        ("2027-04", 2670),
        ("2027-05", 5820),
    ]


def test_without_a_calendar_a_week_is_five_days():
    """Filling runs from day 7 to 15, at 25 a day."""
    weeks = by_week(simple())

    assert [week.label for week in weeks] == ["days 0–5", "days 5–10", "days 10–15"]
    assert [week.quantities["fill"] for week in weeks] == pytest.approx([0, 75, 125], abs=0.01)


def test_a_task_under_way_has_its_past_rate_and_then_its_planned_one():
    """By day 5, 40 of the 100 are cut."""
    progress = {"date": 5, "tasks": [{"task": "cut@B1", "start": 0, "remaining": 60}]}
    weeks = by_week(solved(two_trades(progress=progress)))

    assert [week.quantities["cut"] for week in weeks[:2]] == pytest.approx([40, 60])


def test_every_cost_has_its_place_in_time_and_the_periods_add_up():
    for result in random_plans(18):
        total = result.cost.total
        assert spending(result)[-1].amount == pytest.approx(0, abs=1e-6 * total)
        for periods in (by_month(result), by_week(result)):
            assert periods[-1].cumulative_cost == pytest.approx(total)
            for work in result.project.work_types:
                done = sum(period.quantities[work.id] for period in periods)
                assert done == pytest.approx(sum(work.quantity))


def test_the_look_ahead_by_hand():
    days = days_between(dated().project, "2027-04-29", "2027-05-03")
    stints = look_ahead(dated(), days)

    assert days == range(3, 6)
    assert list(stints) == ["cut-1"]
    assert [(s.day, s.doing, s.task.block) for s in stints["cut-1"]] == [
        (3, "work", "B1"),
        (4, "move", "B3"),
        (5, "work", "B3"),
    ]
    assert stints["cut-1"][2].quantity == pytest.approx(100)
    assert stints["cut-1"][2].chainages == pytest.approx((1800, 2000))


def test_the_look_ahead_over_the_whole_job_produces_every_quantity():
    for result in random_plans(18):
        stints = [stint for crew in look_ahead(result, range(999)).values() for stint in crew]
        whole = sum(sum(work.quantity) for work in result.project.work_types)
        assert sum(stint.quantity for stint in stints) == pytest.approx(whole, rel=1e-4)


@pytest.mark.parametrize(
    ("first", "last", "cause"),
    [
        ("5", "5", "no working day"),
        ("2027-05-10", "2027-05-14", "no working day"),
        ("3/4/2027", "9", "neither a day"),
        ("0", "nan", "neither a day"),
        ("0", "2027-02-30", "neither a day"),
        ("0", "9999-12-31", "centuries"),
    ],
)
def test_a_bad_range_is_refused(first, last, cause):
    with pytest.raises(InputError, match=f"--look-ahead: .*{cause}"):
        days_between(dated().project, first, last)
