"""What a change is worth, against solving again with that change made."""

import pytest

from linesched_cli import api
from linesched_cli.schedule.multipliers import multipliers
from tests.helpers import random_project
from tests.report.changes import changed
from tests.report.plans import quickly, random_plans, simple, solved, two_trades


def savings(result):
    return {worth.change[:2]: worth.saving for worth in multipliers(result).savings.changes}


def test_the_wait_outranks_the_top_speed():
    """A day off the wait saves the 100. At 1% faster, filling takes 8 / 1.01 days, which saves
    7.92 and costs 4.50."""
    assert list(savings(simple()).items()) == [
        (("wait", "cut"), pytest.approx(100, 1e-4)),
        (("top speed", "fill"), pytest.approx(3.42, 1e-3)),
    ]


def test_a_figure_is_for_the_whole_day_and_not_its_first_minute():
    """With 13 days, cutting takes 2 and the slope is 1600 / 2² - 100 = 300. But a third day saves
    only 1600 / 2 - 1600 / 3 - 100 = 166.67."""
    assert 165 < savings(solved(two_trades(deadline=13)))["deadline", ""] <= 166.67


def with_work(index, **changes):
    data = two_trades(deadline=14)
    data["work_types"][index] |= changes
    return data


@pytest.mark.parametrize(
    ("kind", "data"),
    [
        ("deadline", two_trades(deadline=14)),
        ("wait", two_trades(deadline=14)),
        (
            "elapsed wait",
            with_work(0, wait_after=0, wait_after_elapsed=1)
            | {"calendar": {"start": "2027-05-03"}, "deadline": 11.5},
        ),
        ("available", two_trades(blocks=[{"id": "B1", "from": 0, "to": 400, "available": 2}])),
        ("top speed", two_trades(deadline=14)),
        ("milestone", two_trades(milestones=[{"id": "m", "due": 14}])),
        ("closure ends", two_trades(closures=[{"name": "c", "from": 0, "to": 2}])),
        ("pin earlier", two_trades(pins=[{"task": "fill@B1", "start": 9}])),
        ("link", two_trades(links=[{"from": "cut@B1", "to": "fill@B1", "wait": 3.5}])),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_where_the_order_cannot_change_a_new_solve_saves_just_that(kind, data):
    before = solved(data)
    worth = next(w for w in multipliers(before).savings.changes if w.change.kind == kind)
    after = api.solve(changed(before.project, worth.change), work_limit=2, threads=1)

    assert worth.saving == pytest.approx(before.cost.total - after.cost.total, rel=0.03)


def check_against_solving(result):
    """Returns the kinds of change that were checked."""
    found = multipliers(result).savings
    for worth in found.changes if not found.is_rough else ():
        project = changed(result.project, worth.change)
        promised = result.cost.total - found.by_speeds - worth.saving
        leeway = 1e-3 * worth.saving + 2e-6 * abs(promised)
        again = api.solve(project, work_limit=0.05, threads=1, quick=True, warm_start=result)
        if again.duration is None or again.cost.total > promised + leeway:
            again = api.solve(project, work_limit=5, threads=1)
        assert again.cost.total <= promised + leeway, (project.name, worth)
        yield worth.change.kind


def test_no_figure_is_more_than_a_new_solve_saves():
    kinds = {kind for plan in random_plans(14) for kind in check_against_solving(plan)}

    assert len(kinds) >= 5


@pytest.mark.parametrize("crew", ["continuous", "uniform_speed"])
def test_nor_along_a_crew_that_is_tied_together_under_a_tight_deadline(crew):
    """The deadline is the shortest that can be kept, where any large multiplier fits."""
    checked = []
    for seed in range(3):
        data = random_project(seed, 2, 3, [crew, "wait_after"])
        soonest = quickly(data | {"cost": {"indirect_per_day": 1e7}}).duration
        checked += check_against_solving(quickly(data | {"deadline": soonest + 1e-6}))

    assert checked.count("deadline") >= 2
