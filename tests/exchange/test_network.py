"""Days as minutes on a clock, and the links and constraints that hold them there."""

from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from linesched_cli.exchange.build import build_network
from linesched_cli.exchange.calendars import WorkCalendar
from linesched_cli.exchange.clock import Clock
from linesched_cli.exchange.render import Export
from linesched_cli.exchange.runs import runs_of
from linesched_cli.project.calendar import Calendar
from tests.exchange import plans
from tests.written_plans import link, spread, written

MONDAY = date(2027, 4, 26)
CLOCK = Clock(Calendar(MONDAY))


def activities(result):
    return {a.id: a for a in build_network(result, result.project.calendar).activities}


@pytest.mark.parametrize(
    ("day", "finish", "start"),
    [
        (0.5, "2027-04-26 12:00", "2027-04-26 13:00"),
        (5, "2027-04-30 17:00", "2027-05-03 08:00"),
        (5 + 1e-7, "2027-04-30 17:00", "2027-05-03 08:00"),
        (5 + 1e-4, "2027-05-03 08:01", "2027-05-03 08:01"),
        (5 - 1e-4, "2027-04-30 16:59", "2027-04-30 16:59"),
    ],
)
def test_a_finish_comes_before_a_break_and_a_start_after_it(day, finish, start):
    minute = CLOCK.minute(day)
    assert CLOCK.finish(minute) == datetime.fromisoformat(finish)
    assert CLOCK.start(minute) == datetime.fromisoformat(start)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.integers(1, 400), st.floats(-0.003, 0.003) | st.floats(0, 1))
def test_rounding_never_changes_a_date(whole, part):
    day = whole + part
    minute = CLOCK.minute(day)
    assert abs(minute - day * 480) < 1
    assert CLOCK.start(minute).date() == CLOCK.calendar.start_date(day)
    assert CLOCK.finish(minute).date() == CLOCK.calendar.finish_date(day)


def test_holidays_run_across_a_weekend():
    calendar = Calendar(MONDAY, holidays=((date(2027, 4, 30), date(2027, 4, 30)),), country="JP")
    runs = WorkCalendar("Site", calendar, date(2027, 7, 31), calendar.workdays).holidays
    assert [[on.day for on in run] for run in runs] == [[29, 30, 3, 4, 5], [19]]


def test_only_a_task_that_no_link_drives_is_held():
    blocks = [{"id": "A", "from": 0, "to": 1}, {"id": "B", "from": 1, "to": 2, "available": 10}]
    found = activities(plans.solved(plans.two_trades(blocks=blocks)))
    assert [name for name, activity in found.items() if activity.held] == ["dig@B"]
    assert found["dig@B"].fields["Held by"] == "available B"


def test_work_of_a_few_seconds_gets_a_minute_and_delays_no_later_finish():
    work = {"id": "W", "quantity": [0.25, 0.0001, 0.7499], "speed": 1, "route": "forward"}
    found = activities(plans.solved(plans.two_trades(work_types=[work], blocks=["A", "B", "C"])))
    assert [(a.start, a.finish) for a in found.values()][:3] == [(0, 120), (120, 121), (121, 480)]


def test_two_rules_between_two_tasks_make_one_link_with_the_longer_wait():
    result = plans.lane()
    (first,) = (x for x in result.links if (x.before, x.after) == ("dig@B", "pave@B"))
    second = first.model_copy(update={"wait": 1.25, "rule": "pin", "kind": "managerial"})
    found = activities(result.model_copy(update={"links": [*result.links, second]}))
    (merged,) = (x for x in found["pave@B"].links if x.before.id == "dig@B")
    assert (merged.lag, merged.reason) == (600, "follows (technical), pin (managerial)")


def test_a_link_that_an_edit_has_broken_is_left_out_and_reported():
    result = plans.lane()
    backward = result.links[0].model_copy(update={"before": "pave@B", "after": "dig@A"})
    edited = result.model_copy(update={"links": [*result.links, backward]})
    rendered = Export("mspdi").render(edited)
    assert rendered.content == Export("mspdi").render(result).content
    assert rendered.notes == [
        "links that the result's own dates break were left out: pave@B to dig@A"
    ]


def test_a_result_without_links_keeps_its_dates_by_constraints():
    found = activities(plans.lane().model_copy(update={"links": []}))
    assert [name for name, a in found.items() if a.held] == ["dig@B", "pave@A", "pave@B"]


def test_a_milestone_follows_only_the_last_tasks_and_keeps_its_own_id():
    milestones = [{"id": name, "due": 99_999, "blocks": ["A"]} for name in ("completion", "dig@A")]
    found = activities(plans.solved(plans.two_trades(milestones=milestones)))
    assert list(found)[4:] == ["completion", "dig@A'", "completion'"]
    assert [link.before.id for link in found["completion"].links] == ["pave@A"]
    assert [link.before.id for link in found["completion'"].links] == ["pave@B"]
    assert found["completion"].due is None


def test_dates_that_project_cannot_hold_are_reported():
    result = plans.solved(plans.two_trades(calendar={"start": "1975-01-06"}))
    assert "before 1984" in Export("mspdi").render(result).notes[0]


def test_an_edited_float_or_wait_is_kept_within_the_job():
    result = plans.lane()
    tasks = [task.model_copy(update={"float": 1e308}) for task in result.tasks]
    links = [x.model_copy(update={"wait": -1e15}) for x in result.links]
    last = activities(result.model_copy(update={"tasks": tasks, "links": links}))["pave@B"]
    assert (last.total_float, {link.lag for link in last.links}) == (3120, {-3120})


def test_a_link_that_closes_a_loop_is_left_out_and_a_date_holds_its_place():
    """The second may start no sooner than the first, and the first may end no sooner than it."""
    data = {"name": "Loop", "calendar": {"start": "2027-04-26"}}
    data["activities"] = [{"id": "a", "days": 2}, {"id": "b", "days": 4, "available": 0}]
    links = [link("a", "b", -2, (0, 0)), link("b", "a", 0, (1, 1))]
    result = written(data, {"a": (3, 5), "b": (1, 5)}, links)
    found = activities(result)
    assert [(x.before.id, x.type) for name in "ab" for x in found[name].links] == [("b", "FF")]
    assert (found["a"].held, found["b"].held) == (False, True)
    assert Export("xer").render(result).notes[0].endswith("in their place: a to b")


def test_a_crew_s_hire_move_and_idle_days_fall_on_the_tasks_that_they_lead_to():
    """Hire is 50. It moves for a day at 7 to C, and waits for two more at 10 until C opens."""
    blocks = [
        {"id": n, "from": k, "to": k + 1, "available": 4 * (n == "C")} for k, n in enumerate("ABC")
    ]
    work = {"id": "W", "quantity": {"A": 1, "C": 1}, "speed": 1, "route": "forward"}
    work |= {"move": {"days": 1, "cost": 7}, "cost": {"per_crew": 50, "idle_per_day": 10}}
    data = plans.two_trades(blocks=blocks, work_types=[work], pins=[{"task": "W@A", "start": 0}])
    found = activities(plans.solved(data))
    assert [found[name].cost for name in ("W@A", "W@C")] == pytest.approx([50, 27])


@pytest.mark.parametrize(
    ("third", "runs"),
    [
        ((4, 6), ["W@B1..B3"]),
        ((5, 7), ["W@B1..B2", "W@B3"]),
        ((4, 5, {"speed": 2}), ["W@B1..B2", "W@B3"]),
        ((4, 6, {"direction": "backward"}), ["W@B1..B2", "W@B3"]),
        ((4, 6, {"crew": "W-2"}), ["W@B1..B2", "W@B3"]),
    ],
)
def test_a_wait_a_change_of_speed_a_turn_or_another_crew_ends_a_run(third, runs):
    work = {"id": "W", "quantity": 2, "speed": {"min": 1, "max": 2, "initial": 1}, "crews": 2}
    data = plans.two_trades(blocks=["B1", "B2", "B3"], work_types=[work])
    result = written(data, {"W@B1": (0, 2), "W@B2": (2, 4), "W@B3": third})
    assert [run.id for run in runs_of(result, merge=True)] == runs


def test_a_milestone_inside_a_merged_run_keeps_its_day():
    result = spread(milestones=[{"id": "m", "due": 9, "blocks": ["B1"], "work_types": ["dig"]}])
    network = build_network(result, result.project.calendar, merge=True)
    (stone,) = (activity for activity in network.activities if activity.id == "m")
    assert (stone.finish, [x.lag for x in stone.links]) == (2 * 480, [-4 * 480])


def test_work_on_the_first_day_is_held_there_if_its_links_would_let_it_start_before_the_job():
    data = {"name": "Two", "calendar": {"start": "2027-04-26"}}
    data["activities"] = [{"id": "a", "days": 2}, {"id": "b", "days": 4}]
    found = activities(written(data, {"a": (0, 2), "b": (0, 4)}, [link("a", "b", 0, (1, 1))]))
    assert (found["a"].held, found["b"].held) == (False, True)
