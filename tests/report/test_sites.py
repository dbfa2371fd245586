"""The report on trailing crews, activities, gangs, plant, calendars and seasons, by hand."""

import pytest

from linesched_cli.report.build import build
from linesched_cli.report.lookahead import look_ahead
from linesched_cli.report.save import render
from linesched_cli.schedule.cuts import cut_at
from linesched_cli.schedule.multipliers import multipliers
from linesched_cli.schedule.periods import by_week, share_out, spending
from tests.report.plans import rows, section, solved, steady, two_trades

KILOMETRE = [{"id": "B1", "from": 0, "to": 1000}]


def savings(result):
    return {worth.change[:2]: worth.saving for worth in multipliers(result).savings.changes}


def trailing(**follow):
    """Digging takes 10 days and laying 5, so laying is held at the far end."""
    lay = {"id": "lay", "quantity": 5, "route": "forward", "follow": follow}
    dig = {"id": "dig", "quantity": 10, "route": "forward"}
    return solved(steady(KILOMETRE, dig, lay, units={"length": "m"}))


def test_the_critical_path_passes_through_a_lag_inside_a_task():
    result = trailing(days=2)

    assert rows(result, "critical") == [
        ["dig", "B1", "dig-1", "0.0", "10.0", "the start of the job"],
        ["lay", "B1", "lay-1", "7.0", "12.0", "dig in B1, which it trails by 2 days"],
    ]
    assert savings(result)["follow days", "lay"] == pytest.approx(100)
    assert rows(result, "why", -1)[0][:2] == ["dig", "100.0%"]


def test_what_following_more_closely_is_worth():
    """Laying does its last 300 m after digging has ended: 100 m less is half a day."""
    result = trailing(distance=300)

    assert rows(result, "worth", -1) == [["lay", "300 m", "100 m", "50", "0.5 days sooner"]]
    assert [(part.task.work_type, part.value) for part in cut_at(result, 11).tasks] == [
        ("lay", pytest.approx(100))
    ]
    assert [part.task.work_type for part in cut_at(result, 8).tasks] == ["dig"]


def two_lifts():
    lifts = [{"id": name, "days": 4, "uses": {"crane": 1}} for name in ("east", "west")]
    lifts[1]["available"] = 1
    deck = {"id": "deck", "days": {"min": 2, "max": 5}, "after": ["east", "west"]}
    return solved(
        {
            "name": "Bridge",
            "cost": {"indirect_per_day": 100},
            "resources": [{"id": "crane", "limit": 1}],
            "activities": [*lifts, deck | {"cost": {"per_day_saved": 60}}],
        }
    )


def test_a_project_of_activities_alone():
    """The lifts take turns at the crane, and the deck is shortened at 60 a day."""
    result = two_lifts()

    assert build(result).headlines[0][1:] == ("1,180", "3 activities")
    assert rows(result, "critical") == [
        ["east", "0.0", "4.0", "the start of the job"],
        ["west", "4.0", "8.0", "crane, from east"],
        ["deck", "8.0", "10.0", "west"],
    ]
    assert savings(result)["activity days", "deck"] == pytest.approx(40)
    assert [(p.cost, p.limit) for p in cut_at(result, 9).tasks] == [(60, "shortest length")]
    assert [week.cost for week in by_week(result)] == pytest.approx([500, 680])
    assert "deck" in render(result, "html")


def test_the_crane_is_named_as_the_bottleneck_and_a_second_is_priced():
    """With two, the lifts end on day 5 and not 8."""
    assert section(two_lifts(), "plant")[1].items == [
        "crane is a bottleneck. Critical work waits for it: west until day 4.",
        "With 1 more of crane, a plan was found that saves 300 and ends 3 days sooner.",
    ]


def test_the_chosen_gang_and_the_next_best():
    """The large gang takes 4 days at 100 + 120, and the small one 10 at 100 + 20."""
    gangs = [
        {"id": "small", "speed": 2, "cost": {"per_day": 20}},
        {"id": "large", "speed": 5, "cost": {"per_day": 120}},
    ]
    data = steady(["B1"], {"id": "cut", "quantity": 20, "options": gangs})
    del data["work_types"][0]["speed"]

    assert rows(solved(data), "options") == [["cut", "large", "small", "320.00", "6 days later"]]


def test_a_crew_that_is_stood_down():
    """Ten days of waiting would cost 300, and sending it away costs 120."""
    prices = {"idle_per_day": 30, "stand_down": 120}
    blocks = [{"id": "B1", "from": 0, "to": 1}, {"id": "B2", "from": 1, "to": 2, "available": 14}]
    data = steady(blocks, {"id": "cut", "quantity": 4, "cost": prices})
    result = solved(data | {"milestones": [{"id": "m", "due": 4, "blocks": ["B1"]}]})

    assert rows(result, "crews", 2) == [
        ["cut-1", "4.0", "14.0", "B1 → B2", "10.0", "120.00", "300.00"]
    ]
    assert {stint.doing for stint in look_ahead(result, range(5, 9))["cut-1"]} == {"away"}
    assert share_out(spending(result), [0, 4, 14, 18]) == pytest.approx([520, 1000, 400])


def test_nothing_is_produced_or_spent_on_a_crews_day_off():
    """The site is open all week. From Friday, three days of lining end on Tuesday."""
    week = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
    lining = {"id": "line", "quantity": 3, "calendar": "weekdays", "cost": {"per_unit": 7}}
    result = solved(
        steady(
            KILOMETRE,
            lining,
            calendar={"start": "2027-05-07", "workdays": week},
            calendars=[{"id": "weekdays", "workdays": week[:5]}],
        )
    )

    assert [(row[0], row[1], row[-1]) for row in rows(result, "look-ahead")] == [
        ("Fri 7 May", "line in B1", "1"),
        ("Sat 8 May", "day off", ""),
        ("Sun 9 May", "day off", ""),
        ("Mon 10 May", "line in B1", "1"),
        ("Tue 11 May", "line in B1", "1"),
    ]
    assert [each.quantities["line"] for each in by_week(result)] == pytest.approx([1, 2])
    assert share_out(spending(result), range(6)) == pytest.approx([107, 100, 100, 107, 107])
    assert rows(result, "tasks")[0][3:6] == ["2027-05-07", "2027-05-11", "3.0"]


def test_a_day_gained_before_a_slow_season_is_worth_two():
    """From day 9 on, filling goes at half pace. Cutting then balances at 1600 / d² = 200."""
    result = solved(two_trades(seasons=[{"name": "wet", "from": 9, "to": 99, "pace": 0.5}]))
    cut = cut_at(result, 1)

    assert [(part.cost, part.limit) for part in cut.tasks] == [(pytest.approx(200, 1e-3), None)]
    assert {each.kind: each.value for each in cut.savings} == pytest.approx(
        {"indirect": 100, "season": 100}
    )
    assert savings(result)["wait", "cut"] == pytest.approx(200, 1e-3)


def test_a_task_that_waits_for_spring_says_so():
    stop = {"name": "winter", "from": 0, "to": 6, "pace": 0}
    result = solved(steady(["B1"], {"id": "cut", "quantity": 4}, seasons=[stop]))

    assert rows(result, "tasks")[0][-1] == 'season "winter" until day 6'


def test_the_critical_path_leads_to_a_date_and_not_to_a_start_that_saves_idle_pay():
    """Laying in B2 waits for digging until day 10, so its crew puts B1 off to just before."""
    dig = {"id": "dig", "quantity": [1, 9], "route": "forward"}
    lay = {"id": "lay", "quantity": 2, "route": "forward", "cost": {"idle_per_day": 500}}

    assert [row[:2] for row in rows(solved(steady(["B1", "B2"], dig, lay)), "critical")] == [
        ["dig", "B1 → B2"],
        ["lay", "B2"],
    ]
