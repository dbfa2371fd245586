"""The keys for trailing crews, activities, options, plant, seasons and risk."""

from datetime import date

import pytest

from linesched_cli.errors import InputError
from linesched_cli.project.contradictions import contradictions
from linesched_cli.project.load import project_from_data, read_project
from linesched_cli.project.model import KeepUp, Pin, Risk, TaskId, Use

SITE = """\
calendar: {start: 2027-03-01, workdays: [mon, tue, wed, thu, fri, sat], crews: short}
calendars: [{id: short, workdays: [mon, tue, wed, thu, fri]}, {id: long}]
risk: {low: 0.8, high: 1.5}
resources: [{id: crane, limit: 1}, {id: asphalt}]
blocks: {from: 0, to: 300, count: 3}
work_types:
  - {id: cut, quantity: 10, speed: 5, calendar: long, risk: {high: 2}}
  - id: pave
    quantity: 10
    follow: {distance: 50}
    cost: {per_unit: 3, per_day: 7, stand_down: 40}
    uses: {asphalt: {per_unit: 2}}
    options:
      - {id: small, speed: [1, 2, 3]}
      - {id: large, speed: {min: 4, max: 5}, cost: {per_day: 9}, uses: {crane: 1}, until: 50}
  - {id: fence, quantity: 10, speed: 5, after: [], beside: cut}
activities:
  - id: bridge
    from: 120
    to: 160
    after: cut
    cost: {fixed: 5, per_day: 1}
    options: [{id: precast, days: 4, cost: {fixed: 8}}, {id: cast, days: {min: 6, max: 9}}]
"""


@pytest.fixture
def read(tmp_path):
    (tmp_path / "site.yaml").write_text(SITE)

    def scenario(changes="", *settings):
        (tmp_path / "job.yaml").write_text(f"extends: site.yaml\n{changes}")
        return read_project(tmp_path / "job.yaml", settings)

    return scenario


def test_options_take_the_terms_that_they_do_not_replace(read):
    project = read().project
    pave = project.work_type("pave")
    small, large = pave.options
    assert (small.per_day[0], large.per_day[0], large.per_unit[0]) == (7, 9, 3)
    assert (small.uses, large.uses) == ((Use("asphalt", per_unit=2),), (Use("crane", 1),))
    assert (large.stand_down, large.until) == (40, 50)
    assert (pave.speed_min, pave.speed_max) == ((1, 2, 3), (5, 5, 5))
    precast, cast = project.activity("bridge").options
    assert (precast.fixed, precast.per_day, cast.fixed, cast.days_max) == (8, 1, 5, 9)
    assert project_from_data(project.document) == project


def test_defaults_for_calendar_and_risk_are_filled_in(read):
    project = read().project
    assert [work.calendar for work in project.work_types] == ["long", "short", "short"]
    assert project.work_type("cut").risk == Risk(1, 2)
    assert project.activity("bridge").risk == Risk(0.8, 1.5)
    assert project.calendars[0].days_off(project.calendar, 12) == [5, 11]


def test_direction_comes_from_the_key_then_the_zone_then_the_route(read):
    zone = "zones: [{id: east, blocks: [B2, B3], route: backward}]"
    settings = ("work_types.cut.route=forward", "work_types.cut.direction.B3=none")
    cut, pave, _ = read(zone, *settings).project.work_types
    assert cut.direction == ("forward", "backward", "none")
    assert pave.direction == ("free", "backward", "backward")


def test_beside_holds_both_ways_and_says_when_it_does_nothing(read):
    reading = read("", "work_types.pave.beside=[cut]")
    assert [work.beside for work in reading.project.work_types] == [("fence",), (), ("cut",)]
    assert "`beside` does nothing for pave and cut" in reading.notes[0]


@pytest.mark.parametrize(
    ("filters", "matched"),
    [
        ("", (3, 3, 1)),
        ("blocks: B1", (1, 3, 0)),
        ("activities: bridge", (0, 0, 1)),
        ("activities: bridge, work_types: cut", (3, 1, 1)),
    ],
)
def test_filters(read, filters, matched):
    rule = f"from: 2026-12-20, to: 2027-01-05, pace: 50%, yearly: true, {filters}"
    (season,) = read(f"seasons: [{{{rule}}}]").project.seasons
    assert (len(season.blocks), len(season.work_types), len(season.activities)) == matched
    assert (season.pace, season.yearly) == (0.5, (date(2026, 12, 20), date(2027, 1, 5)))


def test_a_project_of_activities_alone():
    project = project_from_data({"activities": [{"id": "design", "days": 3}], "tidy": "2%"})
    assert (project.blocks, project.tasks, project.tidy) == ((), (), 0.02)
    assert project_from_data(project.document) == project


def test_pins(read):
    project = read(
        "pins: [{work_type: pave, option: large}, {task: bridge, days: 7},"
        " {work_type: cut, order: [B1, bridge, B3]}]"
    ).project
    assert project.pins[0] == Pin(TaskId("pave", "B1"), option="large")
    assert project.pins[3:] == (Pin("bridge", days=7),)
    assert project.pinned_orders == ((("cut", "B1"), "bridge", ("cut", "B3")),)


def test_progress_takes_the_crews_travel_and_option(read):
    project = read("""\
progress:
  date: 9
  tasks:
    - {task: pave@B3, start: 0, finish: 2}
    - {task: pave@B2, start: 2, remaining: 1, option: large}
    - {task: cut@B1, start: 0, finish: 1}
    - {task: bridge, start: 1, remaining: 20}
""").project
    assert [(a.option, a.direction) for a in project.progress.tasks] == [
        ("large", "backward"),
        ("large", "backward"),
        (None, "forward"),
        ("precast", "none"),
    ]


def test_scenarios_and_settings_reach_into_options_and_the_new_lists(read):
    project = read(
        """\
blocks: [{id: B1, remove: true}]
resources: [{id: crane, limit: 2}]
work_types: [{id: pave, options: [{id: large, speed: {max: {B3: 8}}}, {id: own, speed: 2}]}]
activities: [{id: bridge, options: [{id: cast, remove: true}]}]
""",
        "work_types.pave.options.small.speed.B2=1.5",
        "work_types.pave.options.hired={speed: 6}",
        "work_types.pave.keep_up.1={with: cut, days: 3}",
        "activities.test={days: 2, after: bridge}",
        "calendars.long.holidays=[2027-03-02]",
        "seasons.1={from: 3, to: 5, pace: 0}",
    ).project
    pave = project.work_type("pave")
    assert {option.id: option.speed_max for option in pave.options} == {
        "small": (1.5, 3),
        "large": (5, 8),
        "own": (2, 2),
        "hired": (6, 6),
    }
    assert pave.keep_up == (KeepUp("cut", days=3),)
    assert [len(activity.options) for activity in project.activities] == [1, 1]
    assert [resource.limit for resource in project.resources] == [2, None]
    assert project.calendars[1].days_off(project.calendar, 5) == [1]
    assert project.seasons[0].end == 5


REFUSED = [
    ("work_types.pave.speed=3", "either `speed` or `options`"),
    ("work_types.pave.options=null", "pave.speed: this key is required"),
    ("work_types.pave.options=[]", "at least one option"),
    ("work_types.pave.options.large.id=small", "another option has the id"),
    ("work_types.pave.options.large.speed.min=9", "options.large.speed.min: min (9) is above"),
    ("work_types.pave.options.large.available=60", "`until` is before `available`"),
    ("work_types.pave.options.large.cots=1", "did you mean 'cost'?"),
    ("work_types.fence.shares_crews_with=pave", "options cannot be shared"),
    ("work_types.cut.direction=up", "unknown direction 'up'"),
    ("work_types.cut.direction=[forward, none]", "2 values for 3 blocks"),
    ("work_types.pave.keep_up=[{with: cut}]", "give the `days` or the `distance`"),
    ("work_types.pave.keep_up=[{with: pave, days: 1}]", "name the other work type"),
    ("work_types.pave.keep_up=[{with: cut, distance: 9}]", "give both `route: forward`"),
    ("work_types.cut.uses.crain=1", "did you mean 'crane'?"),
    ("work_types.cut.calendar=lang", "did you mean 'long'?"),
    ("calendar.crews=shrt", "did you mean 'short'?"),
    ("calendars.long.workdays=[sat, sun]", "the site is shut on sun. List every day"),
    ("activities.cut={days: 1}", "a work type has the id 'cut'"),
    ("activities.a@b={days: 1}", "cannot be an id"),
    ("activities.test={name: Test}", "test.days: this key is required"),
    ("activities.test={dys: 1}", "did you mean 'days'?"),
    ("activities.test={days: {min: 3, max: 2}}", "min (3) is above max (2)"),
    ("activities.test={days: 1, uses: {crane: {per_unit: 1}}}", "expected a number"),
    ("activities.bridge.to=null", "give both `from` and `to`"),
    ("activities.bridge.to=100", "is before `from`"),
    ("activities.bridge.before=cut", "both before and after"),
    ("activities.bridge.keeps_out=bridge", "unknown work type"),
    ("activities.test={days: 1, after: pave, before: cut}", "a cycle: "),
    ("links=[{from: brige, to: cut@B1}]", "did you mean 'bridge'?"),
    ("links=[{from: bridge, to: cut@B1, type: FX}]", "unknown link type"),
    ("links=[{from: bridge, to: cut@B1, wait: 3, max_wait: 2}]", "is below wait"),
    ("links=[{from: pave@B1, to: cut@B1}]", "a cycle: "),
    ("seasons=[{from: 1, to: 5, pace: 0, yearly: true}]", "needs dates"),
    ("seasons=[{from: 2027-01-01, to: 2028-01-01, pace: 1, yearly: true}]", "a year at most"),
    ("seasons=[{from: 2027-01-01, to: 2027-12-31, pace: 0, yearly: true}]", "all year round"),
    ("seasons=[{from: 1, to: 5, pace: 60}]", "0.5 or 50%"),
    ("risk.low=1.2", "is above 1"),
    ("risk.high=0.9", "is not from 1"),
    ("tidy=2", "2% or 0.02"),
    ("pins=[{task: bridge, speed: 1}]", "bridge is an activity"),
    ("pins=[{task: bridge, days: 5}]", "outside the days of bridge, 4 to 4 or 6 to 9"),
    ("pins=[{task: pave@B1, option: small, speed: 4}]", "outside the speeds of pave@B1, 1 to 1"),
    ("pins=[{task: cut@B1, option: small}]", "cut@B1 has no options"),
    ("progress={date: 5, tasks: [{task: bridge, start: 0, finish: 1, crew: 1}]}", "has no crew"),
]


@pytest.mark.parametrize(("setting", "message"), REFUSED)
def test_a_mistake_gets_one_message(read, setting, message):
    with pytest.raises(InputError) as refused:
        read("", setting)
    assert [message in str(fault) for fault in refused.value.faults] == [True]


def test_keeping_up_by_distance_is_refused_where_a_zone_turns_the_crews_round(read):
    both = """\
work_types:
  - {id: cut, route: forward}
  - {id: pave, route: forward, keep_up: [{with: cut, distance: 90}]}
zones: [{id: east, blocks: [B3], route: %s}]
"""
    assert read(both % "forward").project.work_type("pave").keep_up == (KeepUp("cut", None, 90),)
    with pytest.raises(InputError, match="zone east has `route: backward`"):
        read(both % "backward")


ONE_BLOCK = """\
blocks: [{id: B1, from: 0, to: 100}]
work_types:
  - {id: cut, quantity: 10, speed: 1}
  - {id: pave, quantity: 10, speed: 2, follow: {days: 1}}
"""


@pytest.mark.parametrize(
    ("text", "possible", "impossible", "why"),
    [
        ("deadline: %s", 11, 10.5, "cannot overtake"),
        ("seasons: [{from: 0, to: 99, pace: 2}]\ndeadline: %s", 6, 5.5, "cannot overtake"),
        ("activities: [{id: test, days: 2, after: pave}]\ndeadline: %s", 13, 12, "test cannot end"),
        (
            "activities: [{id: pipe, days: %s, from: 0, to: 0.5, after: cut}]\ndeadline: 11",
            10,
            12,
            "pipe cannot end",
        ),
        ("pins: [{task: cut@B1, start: 0}, {task: pave@B1, start: %s}]", 6, 0.5, "waits for cut"),
        ("whole_days: true\npins: [{task: cut@B1, start: %s}]", 1, 1.5, "no part of a day"),
        ("links: [{from: cut@B1, to: pave@B1, type: SS, wait: %s}]\ndeadline: 12", 7, 8, "(link)"),
        (
            "resources: [{id: crane, limit: %s}]\nactivities: [{id: a, days: 1, uses: {crane: 2}}]",
            2,
            1,
            "a alone needs at least 2",
        ),
    ],
)
def test_contradictions_are_found_only_where_there_is_no_schedule(
    tmp_path, text, possible, impossible, why
):
    """The cut takes 10 days; the paving ends a day behind it, and so starts on day 6."""

    def found(value):
        (tmp_path / "job.yaml").write_text(ONE_BLOCK + text % value)
        return [fault.message for fault in contradictions(read_project(tmp_path / "job.yaml"))]

    assert found(possible) == []
    assert why in found(impossible)[0]


def test_links_that_go_round_are_no_cycle_where_they_leave_room(tmp_path):
    links = "links: [{from: pave@B1, to: cut@B1, type: SS, wait: -8}]"
    (tmp_path / "job.yaml").write_text(ONE_BLOCK + links)
    assert contradictions(read_project(tmp_path / "job.yaml")) == []
