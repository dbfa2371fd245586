"""Plans that hold their dates."""

import math

import pytest

from linesched_cli import api
from tests.rules.tiny import job, work

SKEWED = {"low": 0.8, "high": 1.5}
P80 = 1.5 - math.sqrt(0.2 * 0.35)
RANGE = {"min": 1, "max": 6}


def confident(project, share=0.8):
    return api.solve(project, confidence=share, work_limit=0.4, threads=1)


def test_one_task_is_shortened_by_its_p80():
    """Left alone it would take 12 days. To end by day 10 in 80% of runs, it has 10 / 1.235."""
    result = confident(
        job(work("A", 12, speed=RANGE, cost={"per_speed": 12}), deadline=10, risk=SKEWED)
    )
    assert result.duration == pytest.approx(10 / P80, rel=0.012)
    assert 0.79 <= result.risk.on_time <= 0.83
    assert (result.status, result.risk.wanted) == ("feasible", 0.8)


def test_only_the_work_with_a_risk_is_hurried():
    """Pulling the deadline in would hurry both lines. B is sure to end in its 10 days."""
    prices = {"speed": RANGE, "cost": {"per_speed": 100}}
    project = job(work("A", 12, 0, risk=SKEWED, **prices), work("B", 0, 12, **prices), deadline=10)
    risky, sure = confident(project).tasks
    assert risky.finish == pytest.approx(10 / P80, rel=0.015)
    assert sure.finish == pytest.approx(10, rel=0.015)


def test_a_hard_milestone_is_protected_too():
    stone = {"id": "first", "due": 10, "work_types": ["A"]}
    first = work("A", 12, speed=RANGE, cost={"per_speed": 100})
    result = confident(job(first, work("B", 5), milestones=[stone], risk=SKEWED))
    assert result.tasks[0].finish == pytest.approx(10 / P80, rel=0.015)


def test_whole_days_are_protected_by_pulling_the_date_in():
    """Eight days end by day 10 in 82% of runs, and nine in 57%."""
    task = work("A", 12, speed=RANGE, cost={"per_speed": 100})
    result = confident(job(task, deadline=10, risk=SKEWED, whole_days=True))
    assert result.risk.on_time >= 0.79
    assert result.duration in (7, 8)


def test_a_chance_that_cannot_be_reached_says_what_can():
    """At top speed it takes 10 days, which are enough in 2 runs of 7."""
    task = work("A", 60, speed=RANGE)
    result = confident(job(task, deadline=10, risk=SKEWED))
    assert result.risk.on_time == pytest.approx(2 / 7, abs=0.015)
    assert result.notes[0].startswith("80% was NOT reached")
    assert "2.4 days later" in result.notes[0]


def test_without_hard_dates_it_is_the_least_mean_cost():
    """The mean cost is 144 / d + 1.1 d, which is least at d = 11.44."""
    result = confident(job(work("A", 12, speed=RANGE, cost={"per_speed": 12}), risk=SKEWED))
    assert result.duration == pytest.approx(12 / math.sqrt(1.1), rel=0.015)
