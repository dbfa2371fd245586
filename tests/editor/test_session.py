"""Gestures, saving and keeping edits, through the server. The project is `LANE`."""

import multiprocessing
import subprocess
import sys

import pytest
from click.testing import CliRunner

from linesched_cli import api
from linesched_cli.commands.main import main
from linesched_cli.editor import background
from linesched_cli.editor.session import Session
from linesched_cli.errors import InputError
from tests.editor.tools import LANE, OPEN, PATIENCE, Client, labels, saved, task, total


def test_the_scenario_holds_only_what_differs_and_batch_takes_it(serve, tmp_path):
    editor = serve(LANE + "calendar: {start: 2027-03-01}\nmilestones: [{id: a.b, due: 30}]\n")
    editor.settled()
    editor.do("start", subject="dig@B3", day="2027-03-12")
    editor.do("milestone", subject="a.b", day=20)
    editor.do("no deadline")
    state = editor.do("crews", subject="lay", value=2)
    scenario = saved(editor)

    assert {key: str(value) for key, value in scenario.items()} == {
        "extends": "lane.yaml",
        "name": "Lane",
        "deadline": "None",
        "work_types": "[{'id': 'lay', 'crews': 2}]",
        "milestones": "[{'id': 'a.b', 'due': datetime.date(2027, 3, 26)}]",
        "pins": "[{'task': 'dig@B3', 'start': datetime.date(2027, 3, 12)}]",
    }
    assert task(state, "dig@B3")["start"] == 9
    out = tmp_path / "out"
    run = CliRunner().invoke(
        main, ["batch", str(editor.path.parent), "--out", str(out), "--jobs", "1"]
    )
    assert run.exit_code == 0, run.output
    assert (out / "mine.json").exists()


def test_a_new_pin_takes_the_place_of_the_projects_own_which_can_be_removed_too(serve):
    editor = serve(OPEN + "pins: [{task: dig@B1, start: 1, speed: 20}]\n")
    assert task(editor.settled(), "dig@B1")["finish"] == pytest.approx(6)

    state = editor.do("start", subject="dig@B1", day=3)
    assert task(state, "dig@B1")["finish"] == pytest.approx(8)
    assert [rule["label"] for rule in state["rules"]][1] == "Digging in B1 runs at 20 m3 a day"

    state = editor.do("remove", keys=["pins.1"])
    assert task(state, "dig@B1")["finish"] == pytest.approx(7, abs=0.05)
    assert saved(editor)["pins"] == [{"task": "dig@B1", "start": 3}]


def test_a_drag_too_far_is_mended_to_the_nearest_day_that_holds(editor):
    """B3 takes 4 days to dig and 2 to lay, and the deadline is day 17."""
    editor.settled()
    state = editor.do("start", subject="dig@B3", day=15)
    nearest, *others = state["clash"]["mends"]

    assert state["clash"]["isProven"]
    assert nearest.endswith("Digging in B3 starts on day 11")
    assert "Take back: Digging in B3 starts on day 15" in others
    assert editor.ask("save", name="none")[0] == 422
    assert editor.do("mend", name=nearest)["figures"]["finish"] == "day 17"
    assert editor.ask("mend", name=nearest)[0] == 422


def test_a_change_that_makes_no_sense_is_refused_and_leaves_nothing(editor):
    revision = editor.settled()["revision"]
    for kind, fields, cause in [
        ("start", {"subject": "dig@B9", "day": 1}, "no task or activity"),
        ("start", {"subject": "dig@B1", "day": "2027-01-01"}, "needs a `calendar`"),
        ("finish", {"subject": "lay@B1", "day": 9}, "fixed speed"),
        ("crews", {"subject": "lay", "value": 1.5}, "whole number"),
        ("crews", {"subject": "lay", "zone": "east", "value": 2}, "east"),
        ("option", {"subject": "lay", "option": "big"}, "option"),
        ("closure", {"start": 5, "end": 2}, "must be after"),
        ("closure", {"start": 1, "end": 2, "blocks": ["B9"]}, "B9"),
        ("order", {"tasks": ["lay@B1", "lay@B1"]}, "B1"),
        ("undo", {}, "nothing to undo"),
    ]:
        status, message = editor.ask(kind, **fields)
        assert (status, cause in message) == (422, True), message

    assert editor.settled()["revision"] == revision
    assert [path.name for path in editor.path.parent.iterdir()] == ["lane.yaml"]


def test_a_change_on_disk_is_picked_up_under_the_edits(serve):
    editor = serve(OPEN)
    editor.settled()
    editor.do("start", subject="dig@B1", day=1)
    editor.do("speed", subject="dig@B3", value=20)

    editor.path.write_text(OPEN + "deadline: soon\n")
    broken = editor.until(lambda state: state["faults"])
    assert "deadline" in broken["faults"][0]
    assert broken["hasPlan"]

    editor.path.write_text(OPEN.replace("to: 300, count: 3", "to: 200, count: 2"))
    editor.until(lambda state: not state["faults"])
    state = editor.settled()
    assert total(state) == 800 + 100 * (1 + 8 + 2)
    assert [bool(rule["setAside"]) for rule in state["rules"]] == [False, True]
    assert saved(editor)["pins"] == [{"task": "dig@B1", "start": 1}]

    editor.path.write_text(OPEN)
    editor.until(lambda state: not state["rules"][1]["setAside"])
    assert task(editor.settled(), "dig@B3")["speed"] == 20


def test_a_killed_server_loses_neither_an_edit_nor_its_undo(serve, tmp_path):
    path = tmp_path / "job" / "lane.yaml"
    path.parent.mkdir()
    path.write_text(LANE)
    command = [sys.executable, "-m", "linesched_cli", "edit", str(path), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            client = Client(process.stdout.readline().strip())
            assert client.ask("deadline", day=20) == client.ask("deadline", day=25) == (204, "")
        finally:
            process.kill()

    editor = serve(None)
    assert labels(editor.settled()) == ["Deadline on day 25"]
    assert labels(editor.do("undo")) == ["Deadline on day 20"]
    assert editor.query != client.query


def test_two_editors_do_not_overwrite_each_other_and_damaged_edits_are_left_alone(serve):
    one, other = serve(), serve(None)
    assert one.ask("deadline", day=20)[0] == 204
    status, message = other.ask("deadline", day=30)
    assert (status, "another `linesched edit`" in message) == (422, True)

    journal = one.path.with_name(".lane.yaml.edits")
    journal.write_text("{")
    with pytest.raises(InputError, match="cannot be read"):
        Session(one.path, api.load(one.path))
    assert journal.read_text() == "{"


def test_a_larger_project_is_improved_in_a_process_that_ends_with_the_editor(serve, monkeypatch):
    """Digging B1 from day 2 costs 2 days at 100."""
    monkeypatch.setattr(background, "LEAST_WORK", 0)
    before = set(multiprocessing.active_children())
    editor = serve()
    assert editor.ask("deadline", day=20)[0] == 204
    editor.settled()
    state = editor.do("start", subject="dig@B1", day=2)
    (process,) = set(multiprocessing.active_children()) - before

    assert state["rules"][1]["price"]["cost"] == "+200 EUR"
    saved(editor)
    editor.stop()
    process.join(PATIENCE)
    assert process.exitcode == 0
