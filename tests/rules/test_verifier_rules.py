"""Break each rule in a valid schedule, and see the verifier name that rule and no other."""

import pytest

from linesched_cli.schedule.verify import RULES, verify
from linesched_cli.schedule.verify.view import View
from tests.rules.breaches_choices import CHOICES
from tests.rules.breaches_time import TIME
from tests.rules.breaches_trailing import TRAILING
from tests.rules.tiny import MONDAY, grid, job, line, reported, schedule, work

RANGE = {"min": 1, "max": 2}
WEST_MIDDLE_EAST = [
    {"id": "west", "blocks": ["B1"]},
    {"id": "middle", "blocks": ["B2"], "after": ["west"]},
    {"id": "east", "blocks": ["B3"], "after": ["middle"]},
]
EAST_CREW = [{"id": "east", "blocks": ["B2"], "crews": {"A": 1}}]
LINK = {"from": "A@B1", "to": "A@B2"}


ON_TWO_TASKS = reported(2, ("A@B1", 0, "remaining", 3), ("A@B3", 1, "remaining", 1))

# The project, a valid schedule, the same with one rule broken, and what the verifier must say.
CASES = {
    "top speed": (
        job(work("A", 4, speed=RANGE)),
        "A@B1 0 2",
        "A@B1 0 1.6",
        "A@B1 has a speed of 2.5, above its top speed of 2",
    ),
    "lowest speed": (job(work("A", 4, speed=RANGE)), "A@B1 0 4", "A@B1 0 5", "below its lowest"),
    "uniform speed": (
        job(work("A", 4, 2, speed=RANGE, uniform_speed=True)),
        "A@B1 0 4, A@B2 4 6",
        "A@B1 0 4, A@B2 4 5",
        "A has a uniform speed, but works at 2 in B2 and at 1 in B1",
    ),
    "day 0": (job(work("A", 2)), "A@B1 0 2", "A@B1 -1 1", "the job starts on day 0"),
    "available": (
        job(work("A", 2), blocks=line(3)),
        "A@B1 3 5",
        "A@B1 2 4",
        "A@B1 starts on day 2, 1 day too early: B1 is available from day 3",
    ),
    "into a closure": (
        job(work("A", 2), closures=[{"from": 2, "to": 5, "name": "winter"}]),
        "A@B1 0 2",
        "A@B1 0.5 2.5",
        "into the closure from day 2 to day 5 (winter)",
    ),
    "across a closure of one block": (
        job(work("A", 4, 4), closures=[{"from": 2, "to": 3, "blocks": ["B2"]}]),
        "A@B1 0 4, A@B2 4 8",
        "A@B2 0 4, A@B1 4 8",
        "A@B2 runs from day 0 to day 4, into the closure",
    ),
    "deadline": (job(work("A", 2), deadline=3), "A@B1 1 3", "A@B1 2 4", "the deadline is day 3"),
    "hard milestone": (
        job(work("A", 2, 2), milestones=[{"id": "opening", "due": 2, "blocks": ["B2"]}]),
        "A@B2 0 2, A@B1 2 4",
        "A@B1 0 2, A@B2 2 4",
        "A@B2 ends on day 4, 2 days too late: milestone opening is due on day 2",
    ),
    "following": (
        job(work("A", 2), work("B", 1)),
        "A@B1 0 2, B@B1 2 3",
        "B@B1 0 1, A@B1 1 3",
        "B@B1 starts on day 0, 3 days too early: it follows A@B1",
    ),
    "following a type that is listed later, through a missing task": (
        job(work("C", 1, 0, after=["B"]), work("B", 0, 1, after=["A"]), work("A", 1, 0, after=[])),
        "A@B1 0 1, C@B1 1 2, B@B2 0 1",
        "A@B1 1 2, C@B1 0 1, B@B2 0 1",
        "it follows A@B1",
    ),
    "wait": (
        job(work("A", 2, wait_after=1), work("B", 1)),
        "A@B1 0 2, B@B1 3 4",
        "A@B1 0 2, B@B1 2.99999 3.99999",
        "0.00001 days too early: it follows A@B1, which ends on day 2, with a wait of 1 day",
    ),
    "elapsed wait": (
        job(work("A", 2, wait_after_elapsed=2), work("B", 1), calendar=MONDAY),
        "A@B1 3 5, B@B1 5 6",
        "A@B1 2 4, B@B1 4 5",
        "it must wait 2 calendar days after A@B1",
    ),
    "link": (
        job(work("A", 1, 1), links=[LINK | {"wait": 2}]),
        "A@B1 0 1, A@B2 3 4",
        "A@B1 0 1, A@B2 2 3",
        "a link puts it after A@B1",
    ),
    "elapsed link": (
        job(work("A", 1, 1), links=[LINK | {"wait_elapsed": 3}], calendar=MONDAY),
        "A@B1 4 5, A@B2 6 7",
        "A@B1 4 5, A@B2 5.5 6.5",
        "0.5 calendar days too early",
    ),
    "zone order, through a zone with no task": (
        job(work("A", 1, 0, 1), work("B", 0, 1, 0), zones=WEST_MIDDLE_EAST),
        "A@B1 0 1, A@B3 1 2, B@B2 0 1",
        "A@B3 0 1, A@B1 1 2, B@B2 0 1",
        "zone east comes after A@B1",
    ),
    "one task in a block": (
        job(work("A", 2), work("B", 2, after=[])),
        "B@B1 0 2, A@B1 2 4",
        "B@B1 0 2, A@B1 1 3",
        "B@B1 and A@B1 overlap for 1 day from day 1, but block B1 holds one task at a time",
    ),
    "space buffer ahead": (
        job(work("A", 0, 1), work("B", 1, 0, clear_blocks=1)),
        "A@B2 0 1, B@B1 1 2",
        "A@B2 1 2, B@B1 0 1",
        "B@B1 starts 2 days before A@B2 ends, inside the space buffer of B@B1",
    ),
    "space buffer behind": (
        job(work("A", 1, 0, 0, 0, clear_blocks=2), work("B", 0, 0, 1, 1)),
        "B@B4 0 1, A@B1 1 2, B@B3 2 3",
        "B@B3 0 1, A@B1 1 2, B@B4 2 3",
        "B@B3 starts 2 days before A@B1 ends",
    ),
    "space buffer and unrelated work": (
        job(work("A", 2, 0, clear_blocks=1), work("B", 0, 2, after=[])),
        "B@B2 0 2, A@B1 2 4",
        "B@B2 0 2, A@B1 1 3",
        "overlap for 1 day from day 1, inside the space buffer of A@B1",
    ),
    "space buffer on a planar site, which leaves out a corner": (
        job(work("A", 1, 0, 0, 0, clear_blocks=1), work("B", 0, 0, 1, 1), blocks=grid(2, 2)),
        "A@B1 0 1, B@B4 0 1, B@B3 1 2",
        "A@B1 0 1, B@B3 0 1, B@B4 1 2",
        "B@B3 starts 1 day before A@B1 ends",
    ),
    "a crew of another work type": (
        job(work("A", 1), work("B", 1)),
        "A@B1 0 1 red, B@B1 1 2 blue",
        "A@B1 0 1 red, B@B1 1 2 red",
        "crew red does both A@B1 and B@B1, but A and B have separate crews",
    ),
    "a crew outside its zone": (
        job(work("A", 1, 1), zones=EAST_CREW),
        "A@B1 0 1 red, A@B2 1 2 blue",
        "A@B1 0 1 red, A@B2 1 2 red",
        "A and A in zone east have separate crews",
    ),
    "too many crews": (
        job(work("A", 1, 1, 1, crews=2)),
        "A@B1 0 1 x, A@B2 0 1 y, A@B3 1 2 y",
        "A@B1 0 1 x, A@B2 0 1 y, A@B3 1 2 z",
        "A is done by 3 crews (x, y and z), but has at most 2",
    ),
    "too many shared crews in a zone": (
        job(work("A", 0, 1), work("B", 0, 1, shares_crews_with="A"), zones=EAST_CREW),
        "A@B2 0 1 x, B@B2 1 2 x",
        "A@B2 0 1 x, B@B2 1 2 y",
        "A in zone east is done by 2 crews",
    ),
    "a shared crew in two places": (
        job(work("A", 2, 0), work("B", 0, 1, shares_crews_with="A")),
        "A@B1 0 2, B@B2 2 3",
        "A@B1 0 2, B@B2 0.5 1.5",
        "crew A-1 is busy with A@B1 until day 2",
    ),
    "move": (
        job(work("A", 1, 1, 1, move={"days": 1, "days_per_length": 0.01})),
        "A@B2 0 1, A@B1 1 2, A@B3 4 5",
        "A@B2 0 1, A@B1 1 2, A@B3 3.5 4.5",
        "crew A-1 needs 2 days to move from A@B1",
    ),
    "move along and across": (
        job(work("A", 1, *[0] * 7, 1, move={"days_per_length": 0.05}), blocks=grid(3, 3)),
        "A@B1 0 1, A@B9 8 9",
        "A@B1 0 1, A@B9 7 8",
        "needs 7 days to move",
    ),
    "continuous": (
        job(work("A", 1, 0, 1, continuous=True, move={"days": 1})),
        "A@B1 0 1, A@B3 2 3",
        "A@B1 0 1, A@B3 3 4",
        "crew A-1 is continuous, but stands idle for 1 day between A@B1 and A@B3",
    ),
    "route, which binds each crew apart": (
        job(work("A", 1, 1, crews=2, route="forward")),
        "A@B2 0 1, A@B1 1 2 A-2",
        "A@B2 0 1, A@B1 1 2",
        "crew A-1 takes A@B2 before A@B1, against the route of A",
    ),
    "same order, where no two work types disagree but three do": (
        job(work("A", 1, 1, 0), work("B", 0, 1, 1), work("C", 1, 0, 1), same_order=True),
        "A@B1 0 1, A@B2 1 2, B@B2 2 3, B@B3 3 4, C@B1 4 5, C@B3 5 6",
        "A@B1 0 1, A@B2 1 2, B@B2 2 3, B@B3 3 4, C@B3 4 5, C@B1 5 6",
        "C takes B3 before B1",
    ),
    "pinned start": (
        job(work("A", 1), pins=[{"task": "A@B1", "start": 2}]),
        "A@B1 2 3",
        "A@B1 3 4",
        "is pinned to day 2",
    ),
    "pinned speed": (
        job(work("A", 3, speed=RANGE), pins=[{"task": "A@B1", "speed": 1.5}]),
        "A@B1 0 2",
        "A@B1 0 3",
        "is pinned to 1.5",
    ),
    "pinned crew": (
        job(work("A", 1, crews=2), pins=[{"task": "A@B1", "crew": 2}]),
        "A@B1 0 1 A-2",
        "A@B1 0 1 A-1",
        "is pinned to crew A-2",
    ),
    "pinned order": (
        job(work("A", 1, 1), pins=[{"order": ["A@B2", "A@B1"]}]),
        "A@B2 0 1, A@B1 1 2",
        "A@B1 0 1, A@B2 1 2",
        "it is pinned after A@B2",
    ),
    "status day": (
        job(work("A", 1, 1), progress=reported(4, ("A@B1", 0, "finish", 3))),
        "A@B1 0 3, A@B2 4 5",
        "A@B1 0 3, A@B2 3 4",
        "it is not reported as started, and the status day is day 4",
    ),
    "reported start": (
        job(work("A", 2), progress=reported(4, ("A@B1", 1, "remaining", 1))),
        "A@B1 1 5",
        "A@B1 2 5",
        "was reported from day 1",
    ),
    "reported finish": (
        job(work("A", 2), progress=reported(4, ("A@B1", 0, "finish", 3))),
        "A@B1 0 3",
        "A@B1 0 2",
        "was reported to day 3",
    ),
    "reported crew": (
        job(work("A", 2, crews=2), progress=reported(4, ("A@B1", 0, "finish", 3))),
        "A@B1 0 3",
        "A@B1 0 3 A-2",
        "was reported with crew A-1",
    ),
    "a block taken by work that began too soon": (
        job(work("A", 1), work("B", 3), progress=reported(1, ("B@B1", 0, "remaining", 2))),
        "B@B1 0 3, A@B1 3 4",
        "B@B1 0 3, A@B1 1 2",
        "block B1 holds one task at a time",
    ),
    "a continuous crew that is at work": (
        job(work("A", 3, 1, continuous=True), progress=reported(1, ("A@B1", 0, "remaining", 2))),
        "A@B1 0 3, A@B2 3 4",
        "A@B1 0 3, A@B2 4 5",
        "is continuous",
    ),
    "a crew on two tasks, which goes on from the one that it began last": (
        job(work("A", 5, 0, 2, 1, move={"days": 9}), progress=ON_TWO_TASKS),
        "A@B1 0 5, A@B3 1 3, A@B4 5 6",
        "A@B1 0 5, A@B3 1 3, A@B4 4.5 5.5",
        "crew A-1 is busy with A@B1 until day 5",
    ),
    "a crew on two tasks, which holds up the other crews": (
        job(work("A", 5, 0, 2, 1, crews=2), progress=ON_TWO_TASKS),
        "A@B1 0 5, A@B3 1 3, A@B4 5 6 A-2",
        "A@B1 0 5, A@B3 1 3, A@B4 3 4 A-2",
        "crew A-1 is reported on several tasks at once, so A waits for A@B1 until day 5",
    ),
    "work under way and a closure to come": (
        job(
            work("A", 8, speed=RANGE),
            closures=[{"from": 1, "to": 3}, {"from": 5, "to": 9}],
            progress=reported(2, ("A@B1", 0, "remaining", 4)),
        ),
        "A@B1 0 5",
        "A@B1 0 10",
        "into the closure from day 5",
    ),
}
CASES |= TRAILING | CHOICES | TIME


@pytest.mark.parametrize("name", CASES)
def test_a_broken_rule_is_caught(name):
    project, valid, broken, words = CASES[name]
    assert verify(project, schedule(project, valid)) == []
    [breach] = verify(project, schedule(project, broken))
    assert words in breach


def test_the_cases_break_every_rule():
    results = [(case[0], schedule(case[0], case[2])) for case in CASES.values()]
    views = [View(project, result.tasks, result.activities) for project, result in results]
    never = [rule.__name__ for rule in RULES if not any(list(rule(view)) for view in views)]
    assert never == []


def test_a_speed_that_does_not_fit_the_duration():
    project = job(work("A", 4, speed=RANGE))
    result = schedule(project, "A@B1 0 4")
    hurried = result.model_copy(update={"tasks": [result.tasks[0].model_copy(update={"speed": 2})]})
    assert verify(project, hurried) == [
        "A@B1 takes 2 days at a speed of 2, but is given 2 days more"
    ]


def test_a_wait_binds_every_follower():
    project = job(work("A", 1, wait_after=5), work("B", 1), work("C", 1))
    breaches = verify(project, schedule(project, "A@B1 0 1, B@B1 1 2, C@B1 2 3"))
    assert [breach.split()[0] for breach in breaches] == ["B@B1", "C@B1"]


@pytest.mark.parametrize(("early", "valid"), [(0.9e-6, True), (1.1e-6, False)])
def test_rules_hold_to_a_millionth_of_a_day(early, valid):
    project = job(work("A", 1), work("B", 1))
    result = schedule(project, f"A@B1 0 1, B@B1 {1 - early} {2 - early}")
    assert (verify(project, result) == []) is valid


def test_the_past_may_break_any_rule():
    project = job(
        work("A", 1, 1, 1, route="forward", continuous=True, clear_blocks=1, uniform_speed=True),
        work("B", 1, 0, 0),
        blocks=line(0, 5, 0),
        closures=[{"from": 1, "to": 3}],
        milestones=[{"id": "first", "due": 6.5, "blocks": ["B2"]}],
        pins=[{"task": "A@B1", "start": 7}],
        progress=reported(
            8, ("A@B2", 0, "finish", 7), ("A@B1", 1, "finish", 5), ("B@B1", 0, "finish", 2)
        ),
    )
    result = schedule(project, "A@B2 0 7, A@B1 1 5, B@B1 0 2, A@B3 9 10")
    assert verify(project, result) == []
