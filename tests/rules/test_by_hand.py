"""For each rule, a project whose optimum is worked out by hand in the docstring.

Unless a test says otherwise, a day costs 1 and a quantity is a number of days.
"""

from datetime import date

import pytest

from linesched_cli import api
from tests.properties.oracle import cheapest
from tests.rules.tiny import MONDAY, grid, job, line, work

QUICK_THEN_SLOW = (work("A", 3, 1), work("B", 1, 3))
"""Starting in B2 takes 1 + 3 + 1 = 5 days. Starting in B1 takes 3 + 1 + 3 = 7."""
HASTY = work("A", 12, speed={"min": 1, "max": 6}, cost={"per_speed": 3})
"""At speed v it costs 3v + 12/v, which is least at v = 2: 12, in 6 days."""


def optimum(project, cost):
    """Solve, and see that the solver and the oracle of the property tests both find this cost."""
    result = api.solve(project, work_limit=100, threads=1)
    assert result.status == "optimal"
    assert result.cost.total == pytest.approx(cost, rel=1e-5)
    assert cheapest(project).cost.total == pytest.approx(cost, rel=1e-5)
    return result


def task(result, name):
    return next(task for task in result.tasks if str(task.id) == name)


def test_speed_balances_the_daily_cost():
    """3v + 12/v is least where 3 = 12/v², at v = 2: 6 + 6."""
    assert task(optimum(job(HASTY), 12), "A@B1").speed == pytest.approx(2, rel=1e-3)


def test_top_speed():
    """At 100 a day the best speed would be 20. The top speed of 6 costs 18 + 200."""
    optimum(job(HASTY, per_day=100), 218)


def test_unit_prices():
    """100 units at 2 + (v - 10)/10 each, and 40 a day, cost 100 + 10v + 4000/v.

    That is least at v = 20: 500. The fixed sums add 7 and 11.
    """
    prices = {"per_unit": 2, "per_unit_at_max": 4, "per_day": 30, "fixed": 7}
    digging = work("A", 100, speed={"min": 10, "max": 30}, cost=prices)
    optimum(job(digging, cost={"indirect_per_day": 10, "fixed": 11}), 518)


def test_uniform_speed():
    """Apart, v + 100/v and 4v + 100/v cost 20 + 40. Together 5v + 200/v costs 2√1000."""
    keys = {"speed": {"min": 1, "max": 20}, "cost": {"per_speed": [1, 4]}}
    optimum(job(work("A", 10, 10, **keys), per_day=10), 60)
    optimum(job(work("A", 10, 10, uniform_speed=True, **keys), per_day=10), 2 * 1000**0.5)


def test_free_order():
    """A has 4 days of work and B at least 1 after it. Starting in B2 needs no more."""
    optimum(job(*QUICK_THEN_SLOW), 5)


@pytest.mark.parametrize(("route", "days"), [("forward", 7), ("backward", 5), (["B1", "B2"], 7)])
def test_route(route, days):
    """If A starts in B1, B cannot start before day 3, and has 4 days of work."""
    optimum(job(work("A", 3, 1, route=route), work("B", 1, 3)), days)


@pytest.mark.parametrize(("same_order", "days"), [(False, 12), (True, 14)])
def test_same_order(same_order, days):
    """B1 takes 4, 1, 1, 4 days and B2 takes 1, 4, 4, 1. Either common order needs 14.

    B2 first for A and B, and B1 first for C and D, needs 1 + 4 + 1 + 1 + 4 + 1 = 12.
    """
    types = work("A", 4, 1), work("B", 1, 4), work("C", 1, 4), work("D", 4, 1)
    optimum(job(*types, same_order=same_order), days)


def test_work_types_that_follow_nothing_start_at_opposite_ends():
    """Each has 4 days of work. B would wait 2 more for A if it followed it."""
    optimum(job(work("A", 2, 2), work("B", 2, 2, after=[])), 4)


def test_a_block_holds_one_task():
    """Neither follows the other, but 2 + 3 days cannot overlap."""
    optimum(job(work("A", 2), work("B", 3, after=[])), 5)


def test_wait_after():
    """2 days of A, 1 of waiting, 3 of B. The wait after B holds nothing up."""
    optimum(job(work("A", 2, wait_after=1), work("B", 3, wait_after=9)), 6)


def test_following_passes_through_a_missing_task():
    """B has no task in B1, yet C waits for A there: 2 + 3 + 1. B's own wait does not count."""
    optimum(job(work("A", 2, 0, wait_after=3), work("B", 0, 1, wait_after=9), work("C", 1, 0)), 6)


@pytest.mark.parametrize(("first", "wait", "days"), [(5, 2, 6), (4, 2, 6), (5, 3, 7), (1, 2, 4)])
def test_elapsed_wait(first, wait, days):
    """A starts on a Monday, and B takes a day.

    Two days' curing from Friday night are over on Monday morning, day 5, as they are from
    Thursday night. Three days from Friday night end on Tuesday morning. In mid-week all count.
    """
    optimum(job(work("A", first, wait_after_elapsed=wait), work("B", 1), calendar=MONDAY), days)


def test_clear_blocks():
    """B cannot enter even an end block before A has left two: 2 + 3 days, not 1 + 3."""
    optimum(job(work("A", 1, 1, 1), work("B", 1, 1, 1, clear_blocks=1)), 5)


def test_clear_blocks_keeps_its_own_crews_apart():
    """Three crews could do it in a day, but only the two end blocks may be worked together."""
    optimum(job(work("A", 1, 1, 1, crews=3, clear_blocks=1)), 2)


@pytest.mark.parametrize(("hire", "cost", "crews"), [(1, 6, 2), (5, 13, 1)])
def test_crews(hire, cost, crews):
    """One crew costs 8 + hire, and two cost 4 + 2 × hire."""
    result = optimum(job(work("A", 2, 2, 2, 2, crews=2, cost={"per_crew": hire})), cost)
    assert len({task.crew for task in result.tasks}) == crews


def test_shared_crews():
    """One crew does all four tasks of a day; two would need 3 days."""
    optimum(job(work("A", 1, 1), work("B", 1, 1, shares_crews_with="A")), 4)


def test_move():
    """Skipping 100 takes 1 + 1 days between two tasks of a day, and costs 5 + 10."""
    move = {"days": 1, "days_per_length": 0.01, "cost": 5, "cost_per_length": 0.1}
    optimum(job(work("A", 1, 0, 1, move=move)), 4 + 15)


@pytest.mark.parametrize(("quantity", "days"), [((1, 0, 1, 0), 2), ((1, 0, 0, 1), 4)])
def test_planar_neighbours(quantity, days):
    """B1 and B3 share an edge. B1 and B4 share only a corner: a move of 2 days, over no gap."""
    move = {"days": 2, "days_per_length": 1}
    optimum(job(work("A", *quantity, move=move), blocks=grid(2, 2)), days)


def test_continuous():
    """B's second task cannot start before day 6, so its first runs from 5 to 6. C needs 6 more."""
    optimum(job(work("A", 3, 3), work("B", 1, 1, continuous=True), work("C", 3, 3)), 12)


@pytest.mark.parametrize(("idle", "cost"), [(0.5, 11), (3, 12)])
def test_idle_cost(idle, cost):
    """B stands idle for 2 days in a job of 10, or not at all in a job of 12."""
    optimum(
        job(work("A", 3, 3), work("B", 1, 1, cost={"idle_per_day": idle}), work("C", 3, 3)), cost
    )


def test_link():
    """Two crews could work side by side, but for the link: 2 + 1 + 2."""
    links = [{"from": "A@B1", "to": "A@B2", "wait": 1}]
    optimum(job(work("A", 2, 2, crews=2), links=links), 5)


def test_zone_order():
    """The zones force the start in B1."""
    zones = [{"id": "west", "blocks": ["B1"]}, {"id": "east", "blocks": ["B2"], "after": ["west"]}]
    optimum(job(*QUICK_THEN_SLOW, zones=zones), 7)


def test_zone_crews():
    """B3's own crew is done on day 1, and may not help with the 2 + 2 days elsewhere."""
    zones = [{"id": "east", "blocks": ["B3"], "crews": {"A": 1}}]
    optimum(job(work("A", 2, 2, 1), zones=zones), 4)


def test_available():
    """B2 opens on day 4 and takes 3."""
    optimum(job(work("A", 2, 3), blocks=line(0, 4)), 7)


def test_closure_decides_the_order():
    """Only the task of 2 days fits before the closure. The other runs from 5 to 8."""
    optimum(job(work("A", 3, 2), closures=[{"from": 2, "to": 5}]), 8)


def test_closure_is_worth_hurrying_for():
    """Ending by day 4 needs v = 3 and costs 9 + 4. Waiting until day 10 costs 10 + 12."""
    optimum(job(HASTY, closures=[{"from": 4, "to": 10}]), 13)


def test_deadline():
    """Three days need v = 4: 12 + 3."""
    optimum(job(HASTY, deadline=3), 15)


def test_deadline_that_cannot_be_met():
    """Each crew's work and each block's takes 4 days, but no order takes less than 5."""
    project = job(*QUICK_THEN_SLOW, deadline=4.5)
    result = api.solve(project, work_limit=100, threads=1)
    assert result.status == cheapest(project).status == "infeasible"
    assert result.conflict.shortest_duration == pytest.approx(5)


@pytest.mark.parametrize(("penalty", "cost"), [(None, 7), (0.5, 5.5), (3, 7)])
def test_milestone(penalty, cost):
    """B1 is ready on day 4 in the order that takes 7 days, and on day 5 in the one that takes 5."""
    milestone = {"id": "opening", "due": 4, "blocks": ["B1"]}
    milestone |= {"penalty_per_day": penalty} if penalty else {}
    optimum(job(*QUICK_THEN_SLOW, milestones=[milestone]), cost)


def test_bonus():
    """A day now costs 1 + 3: 3v + 48/v - 30 is least at v = 4."""
    milestone = {"id": "end", "due": 10, "penalty_per_day": 3, "bonus_per_day": 3}
    optimum(job(HASTY, milestones=[milestone]), -6)


def test_calendar():
    """From Saturday 27 February, day 0 is Monday 1 March. With Wednesday off, day 5 is the 9th."""
    calendar = {"start": "2027-02-27", "holidays": ["2027-03-03"]}
    result = optimum(job(work("A", 4), work("B", 2), calendar=calendar), 6)
    assert [(task.start_date, task.finish_date) for task in result.tasks] == [
        (date(2027, 3, 1), date(2027, 3, 5)),
        (date(2027, 3, 8), date(2027, 3, 9)),
    ]


def test_pinned_start():
    """From day 2, the job is otherwise the same: 2 + 12."""
    optimum(job(HASTY, pins=[{"task": "A@B1", "start": 2}]), 14)


def test_pinned_speed():
    """v = 6 costs 18 + 2, where 12 was possible."""
    result = optimum(job(HASTY, pins=[{"task": "A@B1", "speed": 6}]), 20)
    assert result.comparisons.without_pins.cost == pytest.approx(12, rel=1e-4)


def test_pinned_crew():
    """The second crew has to do both long tasks."""
    pins = [{"task": "A@B1", "crew": 2}, {"task": "A@B2", "crew": 2}]
    optimum(job(work("A", 3, 3, 1, crews=2), pins=pins), 6)


def test_pinned_order():
    """The pin forces the start in B1."""
    optimum(job(*QUICK_THEN_SLOW, pins=[{"work_type": "A", "order": ["B1", "B2"]}]), 7)


def test_finished_work_binds_the_rest():
    """A took 5 days for 2 days' work. It cures until day 8, and B takes 1."""
    progress = {"date": 6, "tasks": [{"task": "A@B1", "start": 0, "finish": 5}]}
    optimum(job(work("A", 2, wait_after=3), work("B", 1), progress=progress), 9)


def test_work_under_way():
    """Half was done in 6 days, at a speed of 1: 1.5 + 6. The rest costs 1.5v + 6/v, or 6."""
    progress = {"date": 6, "tasks": [{"task": "A@B1", "start": 0, "remaining": 6}]}
    optimum(job(HASTY, progress=progress), 13.5)


def test_the_past_may_break_the_rules():
    """B began before A. It ends on day 3, and A then takes its 2 days."""
    progress = {"date": 2, "tasks": [{"task": "B@B1", "start": 0, "remaining": 1}]}
    optimum(job(work("A", 2), work("B", 3), progress=progress), 5)
