"""The balance across a cut."""

import pytest

from linesched_cli.schedule.cuts import cut_at, cuts
from linesched_cli.schedule.multipliers import multipliers
from tests.report.plans import dated, random_plans, simple, solved, three_blocks, two_trades


def test_a_free_task_a_wait_and_a_top_speed():
    """Cutting balances at 1600 / 4² = 100. Filling would give a day for 3600 / 8² = 56.25."""
    cutting, waiting, filling = cuts(simple())

    assert [(part.cost, part.limit) for part in cutting.tasks] == [(pytest.approx(100, 1e-4), None)]
    assert not waiting.tasks
    assert [value for _, value in waiting.waits] == [pytest.approx(100, 1e-4)]
    assert filling.tasks[0].cost == pytest.approx(56.25, 1e-4)
    assert filling.tasks[0].limit == "top speed"
    assert [cut.saving for cut in (cutting, waiting, filling)] == [100, 100, 100]


def test_a_deadline_adds_to_what_a_day_saves():
    """With 13 days, cutting must take 2, and a day less on it costs 1600 / 2² = 400."""
    cut = cut_at(solved(two_trades(deadline=13)), 1)

    assert cut.tasks[0].cost == pytest.approx(400, 1e-4)
    assert {saving.kind: saving.value for saving in cut.savings} == pytest.approx(
        {"indirect": 100, "date": 300}, 1e-4
    )


def test_a_deadline_with_no_slack_is_worth_what_a_day_more_would_save():
    """At top speeds the job takes 13 days. Given a day more, cutting would ease off from 2 days,
    at 1600 / 2² = 400 a day. Any multiplier above that fits the plan too."""
    data = two_trades(deadline=13)
    data["work_types"][0]["speed"]["max"] = 50

    assert [cut.saving for cut in cuts(solved(data))] == pytest.approx([400] * 3, 1e-4)


def test_before_a_closure_that_holds_the_end_no_task_is_worth_hurrying():
    cut = cut_at(dated(), 2)

    assert not cut.tasks
    assert [hold.name for hold in cut.dates] == ["fair"]
    assert cut.price == pytest.approx(100 + 50, 1e-4)


def test_the_published_example_balances_at_its_daily_cost():
    found = cuts(three_blocks())
    free = [cut for cut in found if all(part.limit is None for part in cut.tasks)]

    assert 2 <= len(free) < len(found) <= 6
    for cut in free:
        assert sum(part.cost for part in cut.tasks) == pytest.approx(0.5, 1e-4)


def test_a_project_in_which_time_costs_nothing_has_no_cuts():
    assert cuts(solved(two_trades(cost={}))) == []


def test_every_cut_balances_under_any_mix_of_rules():
    assert sum(map(check_balance, random_plans(18))) > 70


def check_balance(result):
    days = [result.duration * (step + 0.4142) / 8 for step in range(8)]
    today = result.project.progress.day if result.project.progress else 0
    found, name = [cut_at(result, day) for day in days if day > today], result.project.name
    savings = multipliers(result).savings
    is_cheapest = not savings.is_rough and savings.by_speeds < 1e-7 * abs(result.cost.total)
    for cut in found:
        assert cut.price == pytest.approx(cut.saving, rel=2e-3, abs=0.05), name
        for part in cut.tasks:
            assert part.limit != "chosen speed" or not is_cheapest, name
            if part.limit is None:
                assert part.cost == pytest.approx(part.value, rel=4e-3, abs=0.5), name
    return sum(bool(cut.tasks) for cut in found)
