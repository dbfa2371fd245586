"""Why there is no schedule. Each project is one crew digging three blocks of 4 days or more."""

import pytest

from linesched_cli.project.load import load_project, project_from_data
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.diagnose import explain, shortest
from tests.helpers import CASES


def dig(work=(), **more):
    digging = {"id": "dig", "quantity": 40, "unit": "m3", "speed": {"min": 5, "max": 10}}
    data = {"name": "Dig", "blocks": ["A", "B", "C"], "work_types": [digging | dict(work)]}
    return project_from_data(data | more)


def explained(project, work=30):
    return explain(project, Budget(work=work))


def test_a_deadline_names_the_speed_and_the_crew_and_each_least_change():
    """12 days of work in 10 needs 20% more speed; two crews need 8 days."""
    conflict = explained(dig(deadline=10, closures=[{"from": 30, "to": 40}]))
    assert conflict.rules == [
        "the deadline of day 10",
        "the top speed of dig",
        "only 1 crew for dig",
    ]
    assert conflict.shortest_duration == pytest.approx(12)
    assert conflict.remedies == [
        "move the deadline to day 12, the earliest possible",
        "raise the top speed of dig by 20%, to 12 m3 a day",
        "add 1 crew to dig, making 2",
    ]


def test_a_milestone_gets_its_date():
    """From Monday 1 March, two blocks take until Wednesday 10 March."""
    opening = {"id": "opening", "due": "2027-03-08", "blocks": ["A", "C"]}
    conflict = explained(dig(milestones=[opening], calendar={"start": "2027-03-01"}))
    assert conflict.rules[0] == "milestone opening, due by day 6 (2027-03-08)"
    assert conflict.remedies[0].startswith("move milestone opening to day 8 (2027-03-10)")
    assert conflict.shortest_duration is None


def test_a_closure_is_shortened_from_either_end():
    """One block fits before day 6 and two need 8 days after: reopen on day 7, or close on day 8."""
    conflict = explained(dig(deadline=15, closures=[{"from": 6, "to": 10, "name": "flood"}]))
    assert "closure flood, from day 6 to day 10" in conflict.rules
    assert "end closure flood by day 7" in conflict.remedies
    assert "put off the start of closure flood to day 8" in conflict.remedies


def test_only_the_pin_at_fault_is_named():
    """A pin at day 2 leaves no room before it, so the three blocks end on day 14."""
    pins = [{"task": "dig@A", "start": 2}, {"task": "dig@B", "speed": 10}]
    conflict = explained(dig(deadline=13, pins=pins))
    assert [rule for rule in conflict.rules if "pin" in rule] == [
        "the start of dig@A is pinned to day 2"
    ]
    assert "drop the pin on the start of dig@A" in conflict.remedies


def test_two_separate_conflicts_need_two_changes():
    """A and C are each due before a closure of their own lets them end."""
    closures = [{"from": 0, "to": 20, "blocks": [name], "name": name} for name in "AC"]
    milestones = [{"id": name, "due": 15, "blocks": [name]} for name in "AC"]
    conflict = explained(dig({"speed": 10}, closures=closures, milestones=milestones))
    assert conflict.rules == ["milestone C, due by day 15", "closure C, from day 0 to day 20"]
    assert conflict.remedies == ["drop milestone A and drop milestone C"]


def test_with_no_budget_every_rule_stays_and_no_proof_is_claimed():
    conflict = explained(dig(deadline=10, closures=[{"from": 30, "to": 40}]), work=0)
    assert any("closure" in rule for rule in conflict.rules)
    assert len(conflict.remedies) == 1
    assert conflict.remedies[0].startswith("move the deadline to day 12, the earliest found")


def test_the_shortest_schedule_ignores_the_deadline_and_does_not_hurry_for_nothing():
    project = load_project(CASES / "core" / "three-blocks.yaml", ["deadline=50"])
    result, proven = shortest(project, Budget(work=30))
    assert (proven, result.duration) == (True, pytest.approx(64))
    assert (result.status, result.bound) == ("feasible", None)
    assert result.project.deadline is None
    at_top_speeds = 3 * (8 * 0.5 + 40 * 0.375 + 10 * 0.5) + 0.5 * 64
    assert result.cost.total < at_top_speeds - 1


def staggered(deadline):
    """120 blocks, of which 30 open on days of their own."""
    blocks = [{"id": f"B{n}", "from": n, "to": n + 1} for n in range(120)]
    for day, block in enumerate(blocks[:30], 1):
        block["available"] = day
    return dig(blocks=blocks, deadline=deadline)


def test_a_large_project_gets_a_short_list_from_little_work():
    """The crew needs 480 days, whenever the blocks open."""
    assert explained(staggered(400), work=0.3).rules == [
        "the deadline of day 400",
        "the top speed of dig",
        "only 1 crew for dig",
    ]


def test_a_long_list_that_was_not_narrowed_down_is_only_counted():
    assert explained(staggered(400), work=0).rules == [
        "the deadline of day 400",
        "some of 32 other rules; a longer limit narrows them down",
    ]
