import json
import os
from pathlib import Path
from xml.etree import ElementTree

import pytest

from linesched_cli import api
from linesched_cli.studies.scenarios import read_folder
from tests.helpers import PROJECTS
from tests.studies.tools import contents, one_task, summary, write

BATCH = "batch in --out out --work-limit 1"


def test_failures_are_rows_and_stop_nothing(cli, monkeypatch):
    solve = api.solve
    monkeypatch.setattr(api, "solve", lambda p, **o: 1 / 0 if p.name == "bug" else solve(p, **o))
    write("in/bug.yaml", one_task())
    write("in/good.yaml", one_task())
    write("in/late.yaml", one_task(deadline=2))
    write("in/typo.yaml", "blocks: [B1]\nwork_tipes: []\n")
    done = cli(BATCH, "--junit", "out/junit.xml", status=1)

    table = summary()
    statuses = {"bug": "crashed", "good": "optimal", "late": "infeasible", "typo": "broken"}
    assert {name: row["status"] for name, row in table.items()} == statuses
    assert float(table["good"]["cost"]) == pytest.approx(20)
    assert "typo.yaml:2" in table["typo"]["message"]
    assert json.loads(Path("out/late.json").read_text())["status"] == "infeasible"
    suite = ElementTree.parse("out/junit.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("4", "3")
    failures = {case.get("name"): f.get("type") for case in suite for f in case.iter("failure")}
    assert failures == {name: status for name, status in statuses.items() if name != "good"}
    assert "1 of 4" in Path("out/summary.md").read_text()
    assert "Traceback" not in done.output
    assert "Traceback" in cli(BATCH, "--debug", status=1).output


def test_what_a_real_folder_holds(cli):
    for name in ("a.yaml", "a.yml", "a.yaml.yaml", "east/a.yaml", "west/a.YML", "v1.2.yaml"):
        write(f"in/{name}", one_task(name=name))
    write("in/prices.yaml", {"cost": {"indirect_per_day": 4}})
    write("in/child.yaml", {**one_task(), "cost": {}, "extends": "prices.yaml"})
    for name in (".git/x.yaml", ".hidden.yaml", "notes.txt", "answers.json", "out/best.yaml"):
        write(f"in/{name}", "not: a project")
    Path("in/empty.yaml").mkdir()
    Path("in/east/loop").symlink_to("..")
    done = cli("batch in --out in/out --work-limit 1")

    files = {"a.yaml": "a.yaml", "a.yml": "a.yml", "a.yaml.yaml": "a.yaml.yaml"}
    files |= {"east/a": "east/a.yaml", "west/a": "west/a.YML", "v1.2": "v1.2.yaml"}
    assert set(summary("in/out")) == {*files, "child"}
    for name, file in files.items():
        assert json.loads(Path(f"in/out/{name}.json").read_text())["project"]["name"] == file
    assert float(summary("in/out")["child"]["cost"]) == pytest.approx(40)
    assert "others extend: in/prices.yaml" in done.text


def test_a_pipe_or_a_dead_link_is_a_broken_scenario(cli):
    write("in/good.yaml", one_task())
    os.mkfifo("in/pipe.yaml")
    Path("in/link.yaml").symlink_to("nowhere.yaml")
    cli(BATCH, status=1)
    assert [row["status"] for row in summary().values()] == ["optimal", "broken", "broken"]


def test_names_stay_text(cli):
    write("in/=1+1|<b>[red]\x1b.yaml", one_task())
    done = cli(BATCH, "--junit", "junit.xml")
    assert "[red]" in done.output and "\x1b" not in done.output
    assert list(summary()) == ["'=1+1|<b>[red] "]
    assert r"=1+1\|\<b\>\[red\]" in Path("out/summary.md").read_text()
    assert ElementTree.parse("junit.xml").find(".//testcase").get("name") == "=1+1|<b>[red] "


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("batch nowhere --out out", "no such folder"),
        ("batch in/a.yaml --out out", "is a file"),
        ("batch empty --out out", "no project files"),
        ("batch in --out in/a.yaml", "cannot be written"),
        ("batch in --out out --junit missing/junit.xml", "does not exist"),
        ("batch in --out out --junit in/a.yaml", "also an input"),
        ("batch in --out out --junit out/summary.csv", "choose another name"),
        ("batch in --out out --junit out/a.json", "choose another name"),
        ("batch in --out out --set deadline", "KEY=VALUE"),
        ("batch in --out out --cost-tolerance 1%", "needs a --baseline"),
        ("batch in --out out --jobs 2 --scheduler x", "--jobs or --scheduler"),
    ],
)
def test_bad_usage_is_refused_before_solving(cli, workers, line, words):
    write("in/a.yaml", one_task())
    Path("empty").mkdir()
    assert words in cli(line, status=2).text
    assert not workers.jobs


def test_only_what_changed_is_solved_again(cli, workers):
    write("base.yaml", one_task())
    write("in/child.yaml", {"extends": "../base.yaml"})
    write("in/own.yaml", one_task())
    cli(BATCH)
    first = contents("out")
    write("in/own.yaml", json.dumps(one_task()) + "  # a comment")
    assert "2 unchanged" in cli(BATCH).text
    assert not workers.jobs and contents("out") == first

    write("base.yaml", one_task(indirect=4))
    cli(BATCH)
    assert list(workers.jobs) == ["child"]
    write("out/own.json", "{")
    cli(BATCH)
    assert list(workers.jobs) == ["own"] and contents("out")["own.json"] == first["own.json"]
    for change in ("--fresh", "--seed=1", "--set=deadline=8"):
        cli(BATCH, change)
        assert len(workers.jobs) == 2


def test_charts_and_report_are_added_without_solving_and_never_left_stale(cli, monkeypatch):
    write("in/a.yaml", one_task())
    cli(BATCH)
    monkeypatch.setattr(api, "solve", None)
    cli(BATCH, "--charts", "--format", "svg", "--report")
    made = contents("out")
    assert all(b"<svg" in made[f"a.{kind}.svg"] for kind in ("bar", "coordinate", "network"))
    assert b"<html" in made["a.html"]

    write("out/a.html", "my own notes")
    write("in/a.yaml", "broken: true")
    cli(BATCH, status=1)
    assert set(contents("out")) == {"a.html", "summary.csv", "summary.md"}


def test_a_result_that_cannot_be_written_fails_alone(cli):
    write("in/a.yaml", one_task())
    write("in/b.yaml", one_task())
    Path("out/a.json").mkdir(parents=True)
    cli(BATCH, status=1)
    assert [row["passed"] for row in summary().values()] == ["no", "yes"]


def test_the_shipped_scenarios_are_valid_and_all_differ(tmp_path):
    projects = [s.project for s in read_folder(PROJECTS / "scenarios", tmp_path).scenarios]
    assert len(projects) > 3 and all(isinstance(each, api.Project) for each in projects)
    assert len({json.dumps({**p.document, "name": ""}) for p in projects}) == len(projects)


def test_a_change_in_the_holiday_tables_is_solved_again(cli, workers, monkeypatch):
    write("in/a.yaml", one_task(calendar={"start": "2027-03-01", "country": "IE"}))
    for again in (["a"], []):
        cli("batch in --out out --work-limit 1")
        assert list(workers.jobs) == again
    monkeypatch.setattr("linesched_cli.project.working_dates._of_country", lambda *_: "revised")
    cli("batch in --out out --work-limit 1")
    assert list(workers.jobs) == ["a"]
