"""Why there is no schedule. Each project is one crew digging three blocks of 4 days or more."""

import pytest

from linesched_cli.problem.translate import translate
from linesched_cli.project.load import load_project, project_from_data
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.diagnose import explain, shortest
from linesched_cli.solver.exact import find_plan
from linesched_cli.solver.incumbent import Incumbent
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


def mended(project, conflict):
    """The settings of each remedy, once every one is seen to give a schedule."""
    assert [clash.text for clash in conflict.clashes] == conflict.rules
    assert [mend.text for mend in conflict.mends] == conflict.remedies
    for mend in conflict.mends:
        changed = project_from_data(project.document, mend.changes)
        incumbent = Incumbent(translate(changed))
        find_plan(incumbent, Budget(work=5))
        assert incumbent.plan, mend
    return [change for mend in conflict.mends for change in mend.changes]


def test_each_rule_says_where_it_bites_and_each_remedy_how_to_set_it():
    project = dig(deadline=15, closures=[{"from": 6, "to": 10}])
    conflict = explained(project)
    places = {clash.key: (clash.start, clash.end, clash.blocks) for clash in conflict.clashes}
    assert places["deadline"] == (None, 15, [])
    assert places["closures.1"] == (6, 10, ["A", "B", "C"])
    assert {"deadline=18.0", "closures.1.to=7", "work_types.dig.crews=2"} <= set(
        mended(project, conflict)
    )


def pair(dig=(), lay=(), **more):
    """One block of 100 m, dug in 4 days and laid in 8."""
    works = [
        {"id": name, "quantity": days, "speed": 1, "route": "forward"} | dict(keys)
        for name, days, keys in (("dig", 4, dig), ("lay", 8, lay))
    ]
    blocks = [{"id": "A", "from": 0, "to": 100}]
    data = {"name": "Pair", "units": {"length": "m"}, "blocks": blocks, "work_types": works}
    return project_from_data(data | more)


def gangs(**terms):
    """A fast option that digs in 2 days, on some terms."""
    options = [{"id": "own", "speed": 1}, {"id": "hired", "speed": 2} | terms]
    return {"speed": None, "options": options}


BRIDGE = {"id": "bridge", "from": 0, "to": 100, "days": 5}
CRANE = {"uses": {"crane": 1}}
WEEK = {"start": "2027-03-01"}
SHORT_WEEK = [{"id": "short", "workdays": ["mon", "tue", "wed", "thu"]}]
CLASHES = {
    "follow": (
        lambda: pair(lay={"follow": {"days": 3}}, deadline=10),
        "lay stays 3 days behind",
        "let lay follow 2 days behind",
    ),
    "keep_up days": (
        lambda: pair(lay={"follow": {}, "keep_up": [{"with": "dig", "days": 1}]}),
        "lay keeps within 1 day of dig",
        "let lay fall 4 days behind dig",
    ),
    "keep_up distance": (
        lambda: pair(lay={"follow": {}, "keep_up": [{"with": "dig", "distance": 20}]}),
        "lay keeps within 20 m of dig",
        "let lay fall 50 m behind dig",
    ),
    "max_wait": (
        lambda: pair({"wait_after": 3}, links=[{"from": "dig@A", "to": "lay@A", "max_wait": 1}]),
        "a wait of at most 1 day on the link from dig@A to lay@A",
        "allow a wait of 3 days on the link from dig@A to lay@A",
    ),
    "available": (
        lambda: pair(gangs(available=5), deadline=11),
        "option hired of dig comes on day 5",
        "have option hired of dig from day 1",
    ),
    "until": (
        lambda: pair(gangs(until=1), deadline=11),
        "option hired of dig leaves by day 1",
        "keep option hired of dig until day 2",
    ),
    "count": (
        lambda: pair(gangs(count=0), deadline=11),
        "at most 0 crews of option hired of dig",
        "allow 1 crew of option hired of dig",
    ),
    "pinned option": (
        lambda: pair(gangs(), deadline=11, pins=[{"work_type": "dig", "option": "own"}]),
        "the option of dig@A is pinned to own",
        "drop the pin on the option of dig@A",
    ),
    "pinned direction": (
        lambda: pair(
            lay={"follow": {}, "direction": "free"},
            pins=[{"task": "lay@A", "direction": "backward"}],
            deadline=9,
        ),
        "the direction of lay@A is pinned to backward",
        "drop the pin on the direction of lay@A",
    ),
    "limit": (
        lambda: pair(
            CRANE, activities=[BRIDGE | CRANE | {"days": 9}], deadline=12,
            resources=[{"id": "crane", "limit": 1}],
        ),
        "the limit of 1 on crane",
        "raise the limit on crane to 2",
    ),
    "season": (
        lambda: pair(seasons=[{"name": "frost", "from": 2, "to": 6, "pace": 0}], deadline=13),
        "season frost, which stops work from day 2 to day 6",
        "end season frost by day 3",
    ),
    "calendar": (
        lambda: pair(calendar=WEEK | {"crews": "short"}, calendars=SHORT_WEEK, deadline=13),
        "lay works only on the days of calendar short",
        "let lay work on every day that the site is open",
    ),
    "after": (
        lambda: pair(activities=[BRIDGE | {"after": ["lay"]}], deadline=15),
        "bridge comes after lay",
        "do bridge in 3 days",
    ),
    "keeps_out": (
        lambda: pair(activities=[BRIDGE | {"keeps_out": ["lay"]}], deadline=12),
        "bridge keeps lay out",
        "let bridge share its ground with lay",
    ),
}  # fmt: skip


@pytest.mark.parametrize(("build", "rule", "remedy"), CLASHES.values(), ids=CLASHES)
def test_a_rule_of_the_site_is_named_with_the_least_change_to_it(build, rule, remedy):
    project = build()
    conflict = explained(project)
    assert rule in conflict.rules
    assert remedy in conflict.remedies
    mended(project, conflict)
