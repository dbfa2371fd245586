"""What the keys of a project mean, and what is refused."""

import json

import pytest

from linesched_cli.errors import InputError
from linesched_cli.project.chainage import Notation
from linesched_cli.project.load import load_project, project_from_data
from linesched_cli.project.model import Actual, Block, Pin, TaskId
from linesched_cli.project.write import to_yaml
from tests.project.samples import CALENDAR, FORMAT1, ROAD, load, refusal, road

START = "calendar.start=2027-04-05"


def test_shorthands_are_spelled_out():
    project = road()
    cut, pave = project.work_types
    assert project.blocks[1] == Block("B2", 1, 2)
    assert (cut.after, pave.after) == ((), ("cut",))
    assert cut.speed_initial == (7.5,) * 3
    assert pave.speed_min == pave.speed_max == (5,) * 3


def test_equal_blocks():
    assert road("blocks={from: 100, to: 400, count: 3}").blocks[2] == Block("B3", 300, 400)


@pytest.mark.parametrize(
    ("station", "written", "distance"),
    [(1000, "12+345", 12345), (100, "12+34.5", 1234.5), (20, "No.12+5", 245), (100, "-1+05", -105)],
)
def test_chainage_reads_and_prints_as_written(station, written, distance):
    project = road(f"chainage.station={station}", f"blocks={{from: {written}, to: 1e5, count: 3}}")
    assert project.blocks[0].start == distance
    assert project.notation.format(distance) == written


def test_chainage_in_full_width():
    project = road("chainage.station=20", "blocks={from: Ｎｏ．１, to: Ｎｏ．２＋５, count: 3}")
    assert (project.blocks[0].start, project.blocks[2].end) == (20, 45)
    assert project.notation == Notation(20, "No.")


def test_a_date_means_its_start_or_its_end():
    """Day 0 is Monday 5 April, so Friday the 9th runs from 4 to 5."""
    project = road(
        START,
        "blocks.B2.available=2027-04-09",
        "deadline=2027-04-09",
        "closures=[{from: 2027-04-09, to: 2027-04-09}]",
        "milestones=[{id: m, due: 9 Apr 2027}]",
    )
    closure = project.closures[0]
    assert (project.blocks[1].available, closure.start) == (4, 4)
    assert (project.deadline, closure.end, project.milestones[0].due) == (5, 5, 5)
    assert closure.blocks == ("B1", "B2", "B3")


def test_public_holidays_are_not_worked():
    """Japan's 29 April is a Thursday in 2027, which leaves four working days in that week."""
    assert road("calendar={start: 2027-04-26, country: jp}", "deadline=2027-04-30").deadline == 4


def test_a_sharing_type_takes_its_owners_crews():
    pave = road(
        "work_types.pave.shares_crews_with=cut",
        "work_types.cut.crews=3",
        "work_types.cut.move.days=2",
    ).work_type("pave")
    assert (pave.crew_owner, pave.crews, pave.move.days) == ("cut", 3, 2)


def test_a_route_keeps_the_blocks_that_have_a_task():
    project = road("work_types.cut.quantity.B2=0", "work_types.cut.route=backward")
    assert project.work_type("cut").route == ("B3", "B1")


def test_pins_and_progress():
    project = road(
        START,
        "work_types.cut.crews=2",
        "pins=[{task: cut@B3, crew: 2}, {task: cut@B3, start: 2027-04-13}]",
        "pins.3={work_type: pave, order: [B3, B1]}",
        "progress={date: 2027-04-12, tasks: [{task: cut@B1, start: 0, finish: 2027-04-06}]}",
    )
    assert project.pins == (Pin(TaskId("cut", "B3"), start=6, crew="cut-2"),)
    assert project.pinned_orders == ((("pave", "B3"), ("pave", "B1")),)
    assert project.progress.day == 5
    assert project.progress.tasks == (
        Actual(TaskId("cut", "B1"), "cut-1", 0, 2, direction="forward"),
    )


def test_all_faults_come_at_once_in_the_order_of_the_file(tmp_path):
    text = ROAD.replace("quantity: 10", "quantiy: 10").replace("min: 5", "min: 50")
    text += "links: [{from: cut@B1, to: paev@B2}, {from: cut@B1, wait_elapsed: -1}]\nname: Again\n"
    assert refusal(tmp_path, text).splitlines() == [
        "job.yaml:7: work_types.cut.speed.min: min (50) is above max (10) (in B1, B2 and B3)",
        "job.yaml:9: work_types.pave.quantiy: unknown key 'quantiy'; did you mean 'quantity'?",
        "job.yaml:11: links.2.wait_elapsed: '-1' is negative; it must be 0 or more",
        "job.yaml:11: links.2.to: this key is required, and is missing",
        "job.yaml:11: links.1.to: unknown work type 'paev'; did you mean 'pave'?",
        "job.yaml:12: name: this key is repeated (first on line 1); keep one",
    ]


def test_a_faulty_calendar_is_not_also_called_missing(tmp_path):
    text = ROAD + CALENDAR.replace("start", "strat") + "deadline: 2027-09-01"
    assert refusal(tmp_path, text).count("\n") == 0


def test_very_many_faults_are_cut_short(tmp_path):
    lines = refusal(tmp_path, ROAD + "".join(f"k{n}: 1\n" for n in range(200))).splitlines()
    assert len(lines) == 51 and "more errors" in lines[-1]


def test_a_fault_far_down_a_long_list_keeps_its_position():
    amounts = ["1"] * 300
    amounts[199] = "x"
    with pytest.raises(InputError, match=r"quantity\.200: expected a number"):
        road("blocks={from: 0, to: 1, count: 300}", f"work_types.cut.quantity={amounts}")


REFUSED = {
    "work_types.cut.per_unit=3": "did you mean 'cost.per_unit'?",
    "blocks={from: 0, to: 9, cout: 3}": "did you mean 'count'?",
    "blocks.B1.availble=3": "did you mean 'available'?",
    "blocks=[B1, B2, B1]": "another block has the id 'B1'",
    "blocks=[B1, B2, a@b]": "@ joins a work type to a block",
    'work_types.cut.id="a\\nb"': "control character",
    "work_types.cut.speed={mn: 1, mx: 2}": "unknown key 'mn'; did you mean 'min'?",
    "blocks.B1.availble=3 & blocks.B3.to=2": "must be beyond `from`",
    "blocks=[]": "the list is empty",
    "blocks.B2.from=0.5": "B2 starts at 0.5, before B1 ends at 1",
    "blocks.B2.to=1": "must be beyond `from`",
    "blocks.B2.across=[0, 1]": "needs it too",
    "blocks.B3.to=0+345": "add `chainage: {station: 1000}`",
    "blocks.B3.to=0+345 & chainage.station=100": "not less than a station of 100",
    "blocks={from: 0, to: 1, count: 1e9}": "beyond the limit of 20,000",
    "work_types.cut.quantity=[1, 2]": "2 values for 3 blocks",
    "work_types.cut.quantity={B11: 2}": "unknown block 'B11'; did you mean 'B1'?",
    "work_types.cut.quantity=0 & work_types.pave.quantity=0": "there is no task",
    "work_types.cut.quantity=1e308": "beyond the limit of 1e+18",
    "work_types.cut.quantity=1e10": "takes 2e+09 days, beyond the limit",
    "work_types.cut.quantity=4e6": "takes 1,200,000 days at top speed",
    "work_types.cut.quantity=1e-300": "below the limit",
    "work_types.cut.move.days_per_length=9e5": "a move along the site",
    "work_types.cut.speed.min={B1: 1}": "a speed above 0 (in B2 and B3)",
    "work_types.cut.speed.initial=11": "outside the range",
    "work_types.cut.speed=[1, 2, 3] & work_types.cut.uniform_speed=yes": "no one speed fits",
    "work_types.cut.crews=1.5": "expected a whole number",
    "work_types.cut.route=foward": "did you mean 'forward'?",
    "work_types.cut.route=[B1, B3]": "leaves out B2",
    "work_types.cut.cost={per_unit: 2, per_unit_at_max: 1}": "below per_unit",
    "work_types.cut.wait_after_elapsed=2": "needs a calendar",
    "work_types.pave.shares_crews_with=cut & work_types.pave.crews=1": "set `crews` there",
    "deadline=2027-01-01": "a date needs a calendar",
    f"{START} & calendar.country=XX": "unknown country 'XX'",
    f"{START} & calendar.country=GB-SCO": "did you mean 'SCT'?",
    f"{START} & calendar.workdays=[]": "at least one day",
    f"{START} & deadline=9999-01-01": "outside the years",
    "links=[{from: cut, to: pave@B1}]": "expected a task such as cut@B1",
    "links=[{from: cut@B1, to: pave@B2}] & work_types.cut.quantity.B1=0": "no task cut@B1",
    "zones=[{id: a, blocks: [B1]}, {id: b, blocks: [B1]}]": "B1 is in zone a already",
    "closures=[{from: 5, to: 3}]": "must be after `from`",
    "closures=[{from: 1, to: 3, blocks: []}]": "leave it out to match all",
    "milestones=[{id: m, due: 5, penalty_per_day: 1, bonus_per_day: 2}]": "cannot be above",
    "milestones=[{id: m, due: 5, work_types: cut}] & work_types.cut.quantity=0": "no task matches",
    "pins=[{task: cut@B1}]": "a pin is either",
    "pins=[{task: cut@B1, speed: 11}]": "outside the speeds of cut@B1",
    "pins=[{task: cut@B1, crew: 2}]": "no crew '2'; it has cut-1",
    "pins=[{task: cut@B1, start: 2}, {task: cut@B1, start: 3}]": "another pinned start",
    "progress={date: 5, tasks: [{task: cut@B1, start: 1}]}": "either `finish`",
    "progress={date: 5, tasks: [{task: cut@B1, start: 5, remaining: 1}]}": "must have started",
    "progress={date: 5, tasks: [{task: cut@B1, start: 1, finish: 6}]}": "finishes after",
    "progress={date: 5, tasks: [{task: cut@B1, start: 1, remaining: 21}]}": "whole quantity",
    f"{START} & progress.date=2027-01-01": "before calendar.start",
    # Cycles.
    "work_types.cut.after=[pave]": "a cycle: cut follows pave, pave follows cut. Without `after`",
    "work_types.cut.shares_crews_with=cut": "a cycle: cut uses the crews of cut",
    "zones=[{id: a, blocks: B1, after: b}, {id: b, blocks: B2, after: c},"
    " {id: c, blocks: B3, after: a}]": ("a comes after b, b comes after c, c comes after a"),
    "links=[{from: cut@B1, to: cut@B1}]": "a cycle: cut@B1 is before cut@B1 (link)",
    "links=[{from: pave@B1, to: cut@B1}]": (
        "links.1: a cycle: pave@B1 is before cut@B1 (link), cut@B1 is before pave@B1 (order of"
    ),
}


@pytest.mark.parametrize("settings", REFUSED)
def test_refusals(settings):
    with pytest.raises(InputError) as caught:
        road(*settings.split(" & "))
    assert REFUSED[settings] in str(caught.value)


def test_a_route_makes_no_cycle_where_a_second_crew_can_help():
    project = road(
        "links=[{from: cut@B3, to: cut@B1}]",
        "work_types.cut.route=forward",
        "work_types.cut.crews=2",
    )
    assert len(project.links) == 1


def test_the_past_makes_no_cycle():
    progress = "progress={date: 5, tasks: [{task: pave@B1, start: 1, finish: 3}]}"
    assert road("links=[{from: pave@B1, to: cut@B1}]", progress).progress.day == 5


def test_planar_blocks_may_touch_but_not_overlap():
    blocks = (
        "blocks=[{id: B1, from: 0, to: 2, across: [0, 1]}, {id: B2, from: 0, to: 1,"
        " across: [1, 2]}, {id: B3, from: 1, to: 2, across: [%s, 2]}]"
    )
    assert road(blocks % 1).blocks[2].across == (1, 2)
    with pytest.raises(InputError, match="B3 overlaps B1"):
        road(blocks % 0.9)


def test_too_many_tasks_are_refused_before_they_are_made():
    works = [{"id": f"w{n}", "quantity": 1, "speed": 1} for n in range(100)]
    with pytest.raises(InputError, match="beyond the limit of 500,000"):
        project_from_data({"blocks": {"from": 0, "to": 1, "count": 20_000}, "work_types": works})


def test_the_document_is_complete_and_survives_json_and_yaml(tmp_path):
    odd = ['name="a: #b\\n\\x85\'"', "zones.west.id='null'", "zones.east.after=['null']"]
    project = load_project(FORMAT1 / "project.yaml", odd)
    assert project_from_data(json.loads(json.dumps(project.document))) == project
    assert load(tmp_path, to_yaml(project.document)) == project


@pytest.mark.parametrize("key", ["extends", "tables"])
def test_plain_data_may_name_no_file(key):
    with pytest.raises(InputError, match="only a project file can name another file"):
        project_from_data({**road().document, key: str(FORMAT1 / "project.yaml")})
