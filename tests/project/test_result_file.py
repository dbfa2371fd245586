"""Result files: old, damaged, edited and newer."""

import json

import pytest

from linesched_cli.errors import InputError
from linesched_cli.project.load import load_project
from linesched_cli.project.versions import up_to_date
from linesched_cli.schedule.file import is_result_file, read_result, result_from_json, write_result
from linesched_cli.schedule.verify import verify
from tests.project.samples import FORMAT1, load, refusal, road, save

TEXT = (FORMAT1 / "result.json").read_text(encoding="utf-8")


def edited(change):
    data = json.loads(TEXT)
    change(data)
    return json.dumps(data)


def test_format_1_files_still_open():
    project, result = load_project(FORMAT1 / "project.yaml"), read_result(FORMAT1 / "result.json")
    assert result.project == project
    assert project.work_type("cut").quantity == (800.5, 1200, 900)
    assert len(result.tasks) == 8 and verify(project, result) == []


def test_migrations_run_in_turn_from_the_files_format():
    steps = {n: lambda data, n=n: {**data, "steps": [*data["steps"], n]} for n in (1, 2, 3)}
    assert up_to_date({"format": 2, "steps": []}, 4, steps, None)["steps"] == [2, 3]


def test_a_result_survives_writing_and_a_shell_that_saves_utf_16(tmp_path):
    result = result_from_json(TEXT)
    write_result(result, tmp_path / "r.json")
    wide = save(tmp_path, (tmp_path / "r.json").read_text("utf-8").encode("utf-16"), "r.txt")
    assert is_result_file(wide) and read_result(wide).to_json() == result.to_json()


def test_a_result_is_told_from_a_project_by_its_content(tmp_path):
    assert is_result_file(save(tmp_path, TEXT[:200], "cut-short"))
    assert not is_result_file(save(tmp_path, json.dumps(road().document), "project.json"))
    assert not is_result_file(FORMAT1 / "project.yaml") and not is_result_file(tmp_path / "gone")
    assert "this is a result file" in refusal(tmp_path, TEXT)


def test_fields_that_a_later_release_adds_are_passed_over():
    assert result_from_json(edited(lambda data: data.update(weather="fine"))).tasks


DAMAGED = [
    ("", "the file is empty"),
    (TEXT[:500], "cut short"),
    (TEXT.replace('"status"', '"gap": 1, "status"', 1), "the key 'gap' is repeated"),
    ("[" * 100_000, "nested too deeply"),
    ("[1]", "this is not a result file"),
    (edited(lambda r: r.update(format=2, tasks=7)), "upgrade to a newer linesched"),
    (edited(lambda r: r.pop("project")), "does not carry its project"),
    (edited(lambda r: r["project"].update(extends="x.yaml")), "project.extends: only a project"),
    (edited(lambda r: r["project"].update(deadline="x")), "project.deadline: expected a day"),
    (edited(lambda r: r["tasks"][1].pop("start")), "tasks.2.start: this key is required"),
    (edited(lambda r: r["tasks"][0].update(start=False)), "tasks.1.start: expected a number"),
    (edited(lambda r: r["tasks"][0].update(start=float("nan"))), "expected a finite number"),
    (edited(lambda r: r["tasks"][-1].update(start=1)), "edited or damaged"),
    (edited(lambda r: r["tasks"][-1].update(latest_start=1e30)), "a number of days is beyond"),
    (edited(lambda r: r["links"][0].update(to="x@y")), "links: there is no task 'x@y'"),
    (edited(lambda r: r["crews"][0].update(tasks=[])), "crews"),
]


@pytest.mark.parametrize(("text", "message"), DAMAGED, ids=range(len(DAMAGED)))
def test_a_damaged_result_gets_a_clear_message(tmp_path, text, message):
    with pytest.raises(InputError) as caught:
        read_result(save(tmp_path, text, "r.json"))
    assert "r.json" in str(caught.value) and message in str(caught.value)


def with_new_fields():
    """Only the contract's fields. The bridge starts a day after the cut, and ends first."""
    gangs = [{"id": "small", "speed": 1}, {"id": "large", "speed": 2}]
    ways = [{"id": "precast", "days": 2}, {"id": "in situ", "days": 9}]
    project = {
        "cost": {"indirect_per_day": 10},
        "blocks": ["A"],
        "work_types": [{"id": "cut", "quantity": 10, "options": gangs}],
        "activities": [{"id": "bridge", "options": ways}],
        "links": [{"from": "cut@A", "to": "bridge", "type": "SS", "wait": 1}],
    }
    task = {"work_type": "cut", "block": "A", "crew": "cut-1", "start": 0, "finish": 5, "speed": 2}
    return {
        "status": "feasible",
        "duration": 5,
        "cost": {"total": 50},
        "tasks": [{**task, "option": "large", "direction": "backward"}],
        "activities": [{"id": "bridge", "start": 1, "finish": 3, "option": "precast"}],
        "project": project,
    }


def test_activities_options_and_directions_are_read_back():
    link = {"from": "cut@A", "to": "bridge", "wait": 1, "rule": "link", "kind": "technical"}
    data = with_new_fields() | {"links": [{**link, "driving": True, "from_share": 0}]}
    result = result_from_json(result_from_json(json.dumps(data)).to_json())
    assert (result.tasks[0].direction, result.activities[0].option) == ("backward", "precast")
    data["links"][0]["from_share"] = 1
    with pytest.raises(InputError, match="cut@A is not before bridge"):
        result_from_json(json.dumps(data))


def test_started_work_takes_its_options_from_the_baseline(tmp_path):
    earlier = with_new_fields()
    save(tmp_path, json.dumps(earlier), "earlier.json")
    progress = {"date": 2, "baseline": "earlier.json", "reached": {"cut": "40%"}}
    progress["tasks"] = [{"task": "bridge", "start": 1, "complete": "25%"}]
    bridge, cut = load(
        tmp_path, json.dumps(earlier["project"] | {"progress": progress})
    ).progress.tasks
    assert (bridge.option, bridge.remaining) == ("precast", 1.5)
    assert (cut.option, cut.direction, cut.start, cut.remaining) == ("large", "backward", 0, 6)


def test_a_baseline_gives_its_figures_and_its_crews(tmp_path):
    earlier = {
        "status": "feasible",
        "duration": 11,
        "cost": {"total": 1100},
        "tasks": [
            {
                "work_type": "cut",
                "block": "B1",
                "crew": "cut-2",
                "start": 0,
                "finish": 2,
                "speed": 10,
            }
        ],
    }
    save(tmp_path, json.dumps(earlier), "earlier.json")
    actuals = "[{task: cut@B1, start: 0, finish: 3}, {task: cut@B2, start: 0, finish: 3}]"
    text = json.dumps(road("work_types.cut.crews=2").document)[:-1]
    project = load(
        tmp_path, f"{text}, progress: {{date: 4, baseline: earlier.json, tasks: {actuals}}}}}"
    )
    assert [actual.crew for actual in project.progress.tasks] == ["cut-2", "cut-1"]
    assert (project.progress.baseline.cost, project.progress.baseline.duration) == (1100, 11)
    assert project.document["progress"]["tasks"][0]["crew"] == "cut-2"
