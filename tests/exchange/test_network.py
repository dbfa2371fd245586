"""Days as minutes on a clock, and the links and constraints that hold them there."""

from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from linesched_cli.exchange.clock import Clock
from linesched_cli.exchange.network import build_network
from linesched_cli.exchange.render import Export
from linesched_cli.project.calendar import Calendar
from tests.exchange import plans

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
    runs = Clock(calendar).holidays(date(2027, 7, 31))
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
    (link,) = (x for x in result.links if (x.before, x.after) == ("dig@B", "pave@B"))
    second = link.model_copy(update={"wait": 1.25, "rule": "pin", "kind": "managerial"})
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
    links = [link.model_copy(update={"wait": -1e15}) for link in result.links]
    last = activities(result.model_copy(update={"tasks": tasks, "links": links}))["pave@B"]
    assert (last.total_float, {link.lag for link in last.links}) == (6.5 * 480, {0})
