"""For each rule of a real site, a project whose optimum is worked out by hand in the docstring.

A day costs 1, a quantity is a number of days, and blocks are 100 long. Day 0 is a Monday.
"""

import pytest

from linesched_cli import api
from tests.rules.breaches_choices import hiring
from tests.rules.tiny import EVERY_DAY, job, reported, work

CLOSE = {"follow": {"days": 0}}
ON = {"route": "forward"}
WEEKDAYS = {"calendar": "weekdays"}


def cheapest(project, proven=True):
    result = api.solve(project, work_limit=0.5, threads=1)
    assert result.status == "optimal" or not proven
    return pytest.approx(result.cost.total, rel=1e-4)


def test_following_by_days():
    """B ends a day after A has left the far edge: 4 + 1, where whole blocks would take 6."""
    assert cheapest(job(work("A", 4), work("B", 2, follow={"days": 1}))) == 5


def test_following_by_distance():
    """A ends on day 8, with B no further than 150. The last 50 take B a day."""
    assert cheapest(job(work("A", 4, 4), work("B", 2, 2, follow={"distance": 50}))) == 9


def test_a_follower_that_must_come_the_other_way():
    """B starts where A ends."""
    project = job(work("A", 4, direction="forward"), work("B", 2, direction="backward", **CLOSE))
    assert cheapest(project) == 6


def test_keeping_up_slows_the_leader():
    """B takes 6 days and ends at most 2 after A. So A takes at least 4, at 10 a day: 40 + 6."""
    hurried = work("A", 6, speed={"min": 1, "max": 6}, cost={"per_day": 10})
    follower = work("B", 6, keep_up=[{"with": "A", "days": 2}], **CLOSE)
    assert cheapest(job(hurried, follower)) == 46


def test_a_limit_on_open_trench_makes_the_leader_idle():
    """A reaches 200 only once B has left 50, on day 2 at best. Its 1 + 1 days fit that, and it
    reaches 300 once B has left 150, on day 6: 3 idle days at 10, beside B's 12 days."""
    leader = work("A", 1, 1, 1, cost={"idle_per_day": 10}, **ON)
    follower = work("B", 4, 4, 4, keep_up=[{"with": "A", "distance": 150}], **CLOSE, **ON)
    assert cheapest(job(leader, follower)) == 42


def test_beside():
    """Both are in the block at once."""
    assert cheapest(job(work("A", 4), work("B", 3, after=[], beside=["A"]))) == 4


def test_a_link_from_finish_to_finish():
    """B ends 1 day after A, and works beside it until then."""
    link = {"from": "A@B1", "to": "B@B2", "type": "FF", "wait": 1}
    assert cheapest(job(work("A", 4, 0), work("B", 0, 3), links=[link])) == 5


def test_a_culvert_holds_a_front_only_where_it_stands():
    """A may reach 75 on day 5, and needs one more day."""
    culvert = {"id": "X", "days": 5, "from": 75, "to": 75, "before": ["A"]}
    assert cheapest(job(work("A", 4), activities=[culvert])) == 6


def test_an_option_that_pays():
    """The small gang costs 8 days. The big one costs 4 days and 3 to hire."""
    gangs = [{"id": "small", "speed": 1}, {"id": "big", "speed": 2, "cost": {"per_crew": 3}}]
    assert cheapest(job(hiring(gangs, 8))) == 7


def test_a_second_crane_is_hired_only_if_it_pays():
    """One crane: 6 days and its price. Two: 3 days and twice its price."""
    lifts = (work("A", 3, 0, uses={"crane": 1}), work("B", 0, 3, uses={"crane": 1}))
    assert cheapest(job(*lifts, resources=[{"id": "crane", "cost_per_peak": 2}])) == 3 + 4
    assert cheapest(job(*lifts, resources=[{"id": "crane", "cost_per_peak": 5}])) == 6 + 5


def test_standing_down():
    """B1 must be done by day 1 and B2 opens on day 9. Eight idle days would cost 80."""
    project = job(
        work("A", 1, 1, cost={"idle_per_day": 10, "stand_down": 25}),
        closures=[{"from": 1, "to": 20, "blocks": ["B1"]}, {"from": 0, "to": 9, "blocks": ["B2"]}],
        deadline=15,
    )
    assert cheapest(project) == 10 + 25


def test_work_pauses_for_winter():
    """80 days, a stop of 110, and the last 20."""
    assert cheapest(job(work("A", 100), seasons=[{"from": 80, "to": 190, "pace": 0}])) == 210


def test_work_under_way_pauses_for_a_closure():
    """Three of the four days left fit before day 5; the last follows day 9."""
    progress = reported(2, ("A@B1", 0, "remaining", 4))
    assert cheapest(job(work("A", 8), closures=[{"from": 5, "to": 9}], progress=progress)) == 10


def test_a_seven_day_follower_behind_a_five_day_leader():
    """A stands at 50 until day 7. B needs 6 days from there, and A only 5: day 13.

    By the block's edges alone it would be day 12.
    """
    project = job(work("A", 10, **WEEKDAYS), work("B", 12, **CLOSE), **EVERY_DAY)
    assert cheapest(project, proven=False) == 13


def test_a_five_day_follower_behind_a_seven_day_leader():
    """On Friday night A is at 5/9, so B, which needs 9 days too, can have done only 5 of them
    by day 7: day 11. Two days' wait cost that much again, and then a weekend: day 15."""
    assert cheapest(job(work("A", 9), work("B", 9, **CLOSE, **WEEKDAYS), **EVERY_DAY)) == 11
    waits = work("B", 9, follow={"days": 2}, **WEEKDAYS)
    assert cheapest(job(work("A", 9), waits, **EVERY_DAY)) == 15


def test_a_fast_five_day_follower_is_held_at_its_weekend():
    """A is halfway on day 5 and ends on day 10. B's 4 days could end then too, if it had done
    one of them before the weekend, at 25, which A left on day 2.5."""
    assert cheapest(job(work("A", 10), work("B", 4, **CLOSE, **WEEKDAYS), **EVERY_DAY)) == 10


def test_whole_days():
    """1.5 days and 1.2 days each take 2."""
    assert cheapest(job(work("A", 1.5), work("B", 1.2), whole_days=True)) == 4
