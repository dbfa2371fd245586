"""Prices, records and dates under options, plant, activities and calendars, worked out by hand."""

from datetime import date

import pytest

from linesched_cli.schedule import tally
from linesched_cli.schedule.breaks import breaks
from linesched_cli.schedule.cost import activity_cost, changeable
from linesched_cli.schedule.fronts import fronts
from linesched_cli.schedule.pace import paces
from linesched_cli.schedule.result import Breaks
from linesched_cli.schedule.verify import verify
from tests.rules.breaches_choices import hiring
from tests.rules.tiny import EVERY_DAY, grid, job, reported, schedule, work


def paid(project, plan):
    """The terms of a valid plan that are not 0, without the indirect cost."""
    result = schedule(project, plan)
    assert verify(project, result) == []
    return {term: cost for term, cost in result.cost.terms.items() if cost and term != "indirect"}


def test_an_option_replaces_terms_of_the_same_name():
    """Its unit price of 7 is 2 above the least, so 8 of the 28 could change."""
    big = {"id": "big", "speed": 2, "cost": {"per_unit": 7, "per_crew": 30}}
    project = job(hiring([{"id": "small", "speed": 1}, big], 4, cost={"per_unit": 5, "per_day": 3}))
    assert paid(project, "A@B1 0 2 option=big") == {"per_unit": 28, "per_day": 6, "per_crew": 30}
    assert changeable(project, schedule(project, "A@B1 0 2 option=big").cost) == 8 + 6 + 30 + 2


def test_each_gap_costs_the_lesser_of_idle_pay_and_standing_down():
    """A day idle costs 10. The second gap is a day's move and 4 spare days, sent away for 25."""
    prices = {"idle_per_day": 10, "stand_down": 25}
    project = job(work("A", 1, 1, 0, 1, cost=prices, move={"days": 1, "cost": 7}))
    plan = "A@B1 0 1, A@B2 2 3, A@B4 8 9"
    assert paid(project, plan) == {"idle": 10, "stand_down": 25, "move": 7}
    [crew] = tally.crews(project, schedule(project, plan).tasks)
    assert (crew.working_days, crew.moving_days, crew.idle_days) == (3, 1, 1)
    assert [(away.after, away.days) for away in crew.stand_downs] == [("A@B4", 4)]


def test_days_off_are_not_paid_and_slow_days_are():
    """Days 3 to 9 hold four that are worked; days 9 to 15 hold four that are idle."""
    project = job(
        work("A", 3, 1, calendar="weekdays", cost={"per_day": 100, "idle_per_day": 1}),
        seasons=[{"from": 7, "to": 9, "pace": 0.5}],
        **EVERY_DAY,
    )
    assert paid(project, "A@B1 3 9, A@B2 15 16") == {"per_day": 500, "idle": 4}


def test_whole_days_are_paid_for_and_the_speed_is_the_works_own():
    project = job(work("A", 3, speed=2, cost={"per_day": 10, "per_speed": 1}), whole_days=True)
    assert paid(project, "A@B1 0 2 speed=2") == {"per_day": 20, "per_speed": 2}


def test_an_activity_and_the_peak_of_a_resource():
    """X saves 2 of 5 days. Its 3 hands join A's 1 + 2 x 2 for a peak of 8."""
    prices = {"fixed": 100, "per_day": 10, "per_day_saved": 7}
    project = job(
        work("A", 4, speed=2, uses={"hands": {"per_unit": 2}}),
        work("B", 1, after=[], beside=["A"], uses={"hands": 1}),
        activities=[
            {"id": "X", "days": {"min": 2, "max": 5}, "cost": prices, "uses": {"hands": 3}}
        ],
        resources=[{"id": "hands", "cost_per_peak": 1000}],
        milestones=[{"id": "m", "due": 3, "activities": ["X"], "penalty_per_day": 9}],
    )
    plan = "A@B1 0 2, B@B1 1 2, X 1 4"
    terms = {"task_fixed": 100, "per_day": 30, "per_day_saved": 14, "peak": 8000, "penalty": 9}
    assert paid(project, plan) == terms
    assert activity_cost(project, schedule(project, plan).activities[0]) == 144


def test_dates_are_those_that_the_crew_works():
    """From Friday night to the next Monday morning but one: Monday 8th to Friday 12th."""
    project = job(work("A", 5, calendar="weekdays"), **EVERY_DAY)
    [task] = schedule(project, "A@B1 5 14").tasks
    assert paces(project).dates(task) == (date(2027, 3, 8), date(2027, 3, 12))


def test_a_front_goes_evenly_until_the_status_day_and_then_by_its_pace():
    project = job(
        work("A", 8, route="backward"),
        closures=[{"from": 5, "to": 9}],
        progress=reported(4, ("A@B1", 0, "remaining", 2)),
    )
    [front] = fronts(project, schedule(project, "A@B1 0 10").tasks).values()
    assert front.line() == [(100, 0), (25, 4), (12.5, 5), (12.5, 9), (0, 10)]
    assert (front.reaches(12.5), front.leaves(12.5)) == (5, 9)


def test_breaks():
    """B1 to B3 passes no work, B3 to B5 passes B4. Only the last speed differs by over 1%."""
    project = job(work("A", 1, 0, 1, 1, 1, speed={"min": 0.5, "max": 1}))
    result = schedule(project, "A@B1 0 1, A@B3 1 2.005, A@B5 3 4, A@B4 4 6")
    assert breaks(project, result.tasks) == Breaks(jumps=1, speed_changes=1)
    wrong = result.model_copy(update={"breaks": Breaks(jumps=0, speed_changes=1)})
    assert "are given as 0 and 1, but come to 1 and 1" in verify(project, wrong)[0]


def test_on_a_planar_site_a_step_to_a_corner_is_a_jump():
    project = job(work("A", 1, 1, 1, 1), blocks=grid(2, 2))
    tasks = schedule(project, "A@B1 0 1, A@B2 1 2, A@B3 2 3, A@B4 3 4").tasks
    assert breaks(project, tasks).jumps == 1


@pytest.mark.parametrize(
    ("field", "changes", "words"),
    [
        ("tasks", {"option": None}, "A@B1 has no option, but needs one of small"),
        ("activities", {"option": "huge"}, "X has the option huge, but there are none"),
        ("activities", {"id": "Y"}, "X is missing from the result"),
        ("activities", {"cost": 3.0}, "the cost of X is given as 3, but comes to 0"),
    ],
)
def test_a_wrong_field_is_caught(field, changes, words):
    project = job(hiring([{"id": "small", "speed": 1}], 1), activities=[{"id": "X", "days": 1}])
    result = schedule(project, "A@B1 0 1 option=small, X 0 1")
    changed = [getattr(result, field)[0].model_copy(update=changes)]
    assert verify(project, result.model_copy(update={field: changed}))[0] == words
