"""`extends` and `--set`."""

import pytest

from linesched_cli.errors import InputError
from linesched_cli.project.load import project_from_data
from tests.project.samples import ROAD, load, refusal, road, save

BASE = "extends: base/road.yaml\n"


@pytest.fixture
def folder(tmp_path):
    save(tmp_path, ROAD + "deadline: 90\nzones: [{id: a, blocks: [B1]}]\n", "base/road.yaml")
    return tmp_path


def test_a_scenario_states_only_what_differs(folder):
    project = load(
        folder,
        BASE
        + """
cost: {fixed: 7}
deadline: null
blocks: [{id: B2, available: 4}]
zones: [{id: a, crews: {cut: 1}}, {id: b, blocks: [B3]}]
work_types:
  - {id: cut, speed: {max: 20}, quantity: {B3: 45}}
  - {id: pave, speed: {max: 6}}
  - {id: mark, quantity: 1, speed: 1}
""",
    )
    cut, pave, mark = project.work_types
    assert (project.indirect_per_day, project.fixed_cost, project.deadline) == (100, 7, None)
    assert [block.available for block in project.blocks] == [0, 4, 0]
    assert [(z.blocks, z.crews) for z in project.zones] == [(("B1",), {"cut": 1}), (("B3",), {})]
    assert (cut.speed_min[0], cut.speed_max[0], cut.quantity) == (5, 20, (20, 30, 45))
    assert (pave.speed_min[0], pave.speed_max[0], mark.after) == (5, 6, ("pave",))
    assert [path.name for path in project.sources] == ["job.yaml", "road.yaml"]
    assert "extends" not in project.document


def test_values_stay_with_their_blocks_when_blocks_come_and_go(folder):
    blocks = "blocks: [{id: B2, remove: true}, {id: B4, from: 3, to: 4}]"
    project = load(folder, BASE + blocks)
    assert [block.id for block in project.blocks] == ["B1", "B3", "B4"]
    assert [work.quantity for work in project.work_types] == [(20, 40, 0), (10, 10, 10)]


def test_an_error_names_the_file_or_setting_that_the_value_came_from(folder):
    save(folder, ROAD.replace("speed: 5", "speed: fast"), "base/road.yaml")
    text = BASE + "work_types:\n  - id: pave\n    crews: 0\n"
    places = [line.split(": ")[0] for line in refusal(folder, text, "deadline=x").splitlines()]
    assert sorted(places) == ["--set deadline=x", "base/road.yaml:10", "job.yaml:4"]


def test_a_misspelt_id_in_a_scenario_gets_a_suggestion(folder):
    message = refusal(folder, BASE + "work_types: [{id: paev, crews: 2}]")
    assert message.startswith("job.yaml:2:") and "did you mean 'pave'?" in message


def test_a_loop_of_files_is_refused(folder):
    save(folder, "extends: ../job.yaml", "base/road.yaml")
    assert "a loop of files: job.yaml extends base/road.yaml extends" in refusal(folder, BASE)


def test_a_missing_file_is_reported_where_it_is_named(folder):
    assert refusal(folder, "name: a\nextends: gone.yaml").startswith("job.yaml:2: gone.yaml cannot")


def test_settings():
    project = road(
        "work_types.pave.crews=2",
        "work_types.cut.quantity.B2=35",
        "work_types.cut.speed.max.B3=12",
        "cost.indirect_per_day=null",
        "deadline=null",
        "links=[{from: cut@B1, to: cut@B2}]",
        "links.1.wait=3",
        "closures=[{name: winter, from: 1, to: 2}]",
        "closures.winter.to=9",
        "zones.east={blocks: [B3]}",
        "zones.east.crews.cut=2",
    )
    cut, pave = project.work_types
    assert (pave.crews, cut.quantity, cut.speed_max) == (2, (20, 35, 40), (10, 10, 12))
    assert (project.indirect_per_day, project.links[0].wait, project.closures[0].end) == (0, 3, 9)
    assert project.zones[0].crews == {"cut": 2}


def test_settings_find_ids_with_dots():
    project = road(
        "blocks=[1.1, 1.10, '1']",
        "work_types.cut.id=2.a",
        "work_types.2.a.quantity.1.10=9",
        "blocks.1.10.available=3",
    )
    assert project.work_type("2.a").quantity == (20, 9, 40)
    assert [block.available for block in project.blocks] == [0, 3, 0]


def test_null_removes_an_item():
    project = road("work_types.pave=null", "blocks.B1=null")
    assert [str(task) for task in project.tasks] == ["cut@B2", "cut@B3"]
    assert project.work_types[0].quantity == (30, 40)


def test_settings_leave_the_document_as_it_was():
    project = road()
    project_from_data(project.document, ["work_types.cut.speed.max=99", "blocks.B1.available=1"])
    assert project.document == road().document


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("deadline", "expected KEY=VALUE"),
        ("deadline=", "null to remove"),
        ("deadlin=null", "did you mean 'deadline'?"),
        ("work_types.paev.crews=2", "did you mean 'pave'?"),
        ("work_types.pave.crew=2", "did you mean 'crews'?"),
        ("work_types.pave.quantity.B9=null", "unknown block 'B9'"),
        ("name.first=a", "name is one value"),
        ("links.0.wait=1", "counted from 1"),
        ("cost={fixed: 1", "is not closed"),
    ],
)
def test_a_faulty_setting_is_named(setting, message):
    with pytest.raises(InputError) as caught:
        road(setting)
    assert str(caught.value).startswith(f"--set {setting}: ") and message in str(caught.value)
