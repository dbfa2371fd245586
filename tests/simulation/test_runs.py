"""Runs against cases with a closed form. A quantity is a number of days, and a day costs 1.

With 10,000 runs a chance is right to about 0.005, so the tests allow three times that.
"""

import math
from statistics import NormalDist

import numpy as np
import pytest

from linesched_cli import api
from linesched_cli.project.load import project_from_data
from linesched_cli.simulation.draws import Draws
from tests.helpers import random_site
from tests.rules.tiny import EVERY_DAY, job, reported, schedule, work

SKEWED = {"low": 0.8, "high": 1.5}
EVEN = {"low": 0.5, "high": 1.5, "shared": 0}


def outlook(project, plan, **options):
    return api.risk(schedule(project, plan).of(project), **options)


def about(chance):
    return pytest.approx(chance, abs=0.015)


def sure(days, **keys):
    """A delay that always happens."""
    return [{"id": "D", "chance": 1, "days": days, **keys}]


def test_one_task_has_the_triangle():
    """The mean is (0.8 + 1 + 1.5) / 3, and a share p lies below 1.5 - sqrt((1 - p) 0.7 0.5)."""
    found = outlook(job(work("A", 100), risk=SKEWED), "A@B1 0 100")
    levels = [150 - 100 * math.sqrt((1 - p) * 0.35) for p in (0.5, 0.8, 0.95)]
    assert list(found.duration.model_dump().values()) == pytest.approx([110, *levels], abs=0.8)
    assert found.on_time == about(0.2 / 0.7)
    assert found.cost.p80 == pytest.approx(found.duration.p80)


def test_parallel_work_is_on_time_less_often_than_any_of_it():
    """Each of three is on time in half of the runs, and each is last in a third."""
    project = job(work("A", 9, 0, 0), work("B", 0, 9, 0), work("C", 0, 0, 9), risk=EVEN)
    found = outlook(project, "A@B1 0 9, B@B2 0 9, C@B3 0 9")
    assert found.on_time == about(1 / 8)
    assert [each.critical for each in found.work] == about([1 / 3] * 3)


@pytest.mark.parametrize("shared", [0, 0.5, 1])
def test_tasks_of_one_type_go_wrong_together(shared):
    """Two normal variables of correlation r are both below 0 with 1/4 + asin(r) / 2 pi."""
    project = job(work("A", 9, 9, crews=2), risk=EVEN | {"shared": shared})
    found = outlook(project, "A@B1 0 9, A@B2 0 9 A-2")
    assert found.on_time == about(0.25 + math.asin(shared) / (2 * math.pi))


def test_a_gain_is_lost_and_a_delay_passed_on():
    """B waits for its planned start, so on average A adds its overrun alone: 12 x 0.5 / 6."""
    project = job(work("A", 12, risk=EVEN), work("B", 3))
    found = outlook(project, "A@B1 0 12, B@B1 12 15")
    assert found.duration_percentiles[0] == 15
    assert found.duration.mean == pytest.approx(16, abs=0.05)
    assert [each.critical for each in found.work] == about([0.5, 1])


def test_drivers_share_the_variance():
    """Both only overrun, and B is twice as long: four times the variance."""
    project = job(work("A", 10), work("B", 20), risk={"high": 2})
    drivers = outlook(project, "A@B1 0 10, B@B1 10 30").drivers
    assert {driver.id: driver.share for driver in drivers} == about({"B": 0.8, "A": 0.2})


def test_on_time_needs_every_hard_date_and_no_other():
    """A alone passes the deadline in 1 run of 18, in which it has missed its milestone too."""
    hard = {"id": "west", "due": 9, "work_types": ["A"]}
    soft = {"id": "early", "due": 4, "penalty_per_day": 1}
    project = job(
        work("A", 9, 0), work("B", 0, 12), risk=EVEN, deadline=12, milestones=[hard, soft]
    )
    found = outlook(project, "A@B1 0 9, B@B2 0 12")
    assert found.on_time == about(0.25)
    assert [date.chance for date in found.dates[:3]] == about([0.5 * 17 / 18, 0.5, 0])


def test_a_delay_with_a_chance():
    """In 30% of runs it adds 20 days on average, and 100."""
    flood = {"id": "flood", "chance": "30%", "days": {"min": 10, "max": 30}, "cost": 100}
    found = outlook(job(work("A", 10), delays=[flood]), "A@B1 0 10")
    assert found.on_time == about(0.7)
    assert (found.duration.mean, found.cost.mean) == pytest.approx((16, 46), rel=0.03)


@pytest.mark.parametrize(("hits_all", "end"), [(False, 11), (True, 17)])
def test_a_delay_hits_one_task_or_all_that_match(hits_all, end):
    project = job(
        work("A", 2, 2, 2, 2), delays=sure(3, blocks=["B1", "B2", "B3"], hits_all=hits_all)
    )
    found = outlook(project, "A@B1 0 2, A@B2 2 4, A@B3 4 6, A@B4 6 8", runs=50)
    assert found.duration_percentiles == pytest.approx([end] * 101)


def test_work_that_overruns_into_a_closure_pauses():
    project = job(work("A", 4), closures=[{"from": 5, "to": 10}], delays=sure(2))
    assert outlook(project, "A@B1 0 4", runs=1).duration.mean == pytest.approx(11)


def test_work_that_no_longer_fits_before_a_closure_waits():
    project = job(
        work("A", 2),
        work("B", 3),
        closures=[{"from": 5, "to": 10}],
        delays=sure(1, work_types=["A"]),
    )
    assert outlook(project, "A@B1 0 2, B@B1 2 5", runs=1).duration.mean == pytest.approx(13)


def test_a_run_keeps_to_a_crews_days():
    project = job(work("A", 5, calendar="weekdays"), delays=sure(1), **EVERY_DAY)
    found = outlook(project, "A@B1 0 5", runs=1)
    assert (found.duration.mean, str(found.finish_dates["p80"])) == (8, "2027-03-08")


def test_costs_of_days_follow_the_run_and_those_of_speed_do_not():
    """A takes 4 days for 2: 10 for speed, 40 for its days, and 2 idle days of B at 100."""
    project = job(
        work("A", 2, 2, cost={"per_speed": 5, "per_day": 10}),
        work("B", 2, 2, continuous=True, cost={"idle_per_day": 100}),
        delays=sure(2, work_types=["A"], blocks=["B2"]),
    )
    found = outlook(project, "A@B1 0 2, A@B2 2 4, B@B1 2 4, B@B2 4 6", runs=1)
    assert found.cost.mean == pytest.approx(10 + 20 + 40 + 200 + 8)
    assert found.broken == {"continuous": 1}


def test_only_what_is_left_varies():
    progress = reported(10, ("A@B1", 0, "finish", 4), ("A@B2", 4, "remaining", 2))
    found = outlook(job(work("A", 4, 8), risk=EVEN, progress=progress), "A@B1 0 4, A@B2 4 12")
    assert found.duration_percentiles[::100] == pytest.approx([11, 13], abs=0.05)


def test_the_same_seed_gives_the_same_figures():
    project = job(work("A", 9), risk=EVEN)
    first, again, other = (outlook(project, "A@B1 0 9", runs=300, seed=s) for s in (1, 1, 2))
    assert first == again
    assert first.duration != other.duration


def test_factors_are_the_triangles_of_correlated_normal_variables():
    project = job(work("A", 1, 1), risk=EVEN | {"shared": 0.3})
    factors = np.vstack([b.factors for b in Draws(project, project.tasks).batches(10_000, 0)])
    shares = np.where(factors < 1, 2 * (factors - 0.5) ** 2, 1 - 2 * (1.5 - factors) ** 2)
    normals = np.vectorize(NormalDist().inv_cdf)(shares)
    assert np.cov(normals.T) == pytest.approx(np.array([[1, 0.3], [0.3, 1]]), abs=0.04)


@pytest.mark.parametrize("seed", range(8))
def test_with_no_spread_every_run_is_the_plan(seed):
    project = project_from_data(random_site(seed) | {"risk": {"low": 1, "high": 1}})
    result = api.solve(project, work_limit=0.05, threads=1, quick=True)
    if result.duration is None:
        with pytest.raises(api.InputError, match="no plan to run"):
            api.risk(result)
        return
    found = api.risk(result, runs=2)
    planned = {str(each.id): each.finish for each in (*result.tasks, *result.activities)}
    assert all(each.finish.p95 == pytest.approx(planned[each.id]) for each in found.work)
    assert (found.on_time, found.broken) == (1, {})
    assert found.cost.mean == pytest.approx(result.cost.total)
