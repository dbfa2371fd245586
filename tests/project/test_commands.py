"""`init` and `check`."""

import json
import re

import pytest

from linesched_cli import load, solve
from linesched_cli.project.contradictions import contradictions
from linesched_cli.project.load import Reading, project_from_data
from tests.helpers import random_project
from tests.project.samples import FORMAT1, ROAD, run, save


def test_the_starter_solves_and_its_suggestions_are_valid(tmp_path):
    path = tmp_path / "new.yaml"
    assert run("init", path).exit_code == 0
    assert len(solve(load(path), work_limit=0.01, gap=0.5, threads=1).tasks) == 12
    head, _, body = path.read_text().partition("name:")
    lines = [re.sub(r"^( *)# (?=\w+:|  -)", r"\1", line) for line in body.splitlines()]
    save(tmp_path, head + "name:" + "\n".join(lines), path.name)
    assert load(path).closures and run("check", path).exit_code == 0


def test_init_overwrites_only_when_told_to(tmp_path):
    path = save(tmp_path, "mine")
    refused = run("init", path)
    assert (refused.exit_code, path.read_text()) == (2, "mine") and "--force" in refused.stderr
    assert run("init", path, "--force").exit_code == 0 and "work_types" in path.read_text()


@pytest.mark.parametrize(
    ("table", "ids"),
    [
        (
            "Lot,Cut (m3),Pipe (A),Pipe (B),Notes\nL1,9,1,2,x\nL2,8,,3,\nTotal,17,1,5,",
            ["Cut", "Pipe (A)", "Pipe (B)"],
        ),
        ("block,work type,quantity,max speed\n1,NO,9,3\n1,010,8,3\n2,no,4,2", ["NO", "010"]),
        ("block,a@b,1.10,1.10 speed,available\nA,1,2,3,2027-05-03", ["aatb", "1.10"]),
    ],
)
def test_init_from_a_table(tmp_path, table, ids):
    source, path = save(tmp_path, table, "data/q.csv"), tmp_path / "new.yaml"
    assert run("init", path, "--from", source).exit_code == 0
    assert [work.id for work in load(path).work_types] == ids
    assert "data/q.csv" in path.read_text() and str(tmp_path) not in path.read_text()


def test_init_asks_for_what_the_table_leaves_open(tmp_path):
    source = save(tmp_path, "block;from;to;cut\nA;0+000;0+500;1,234", "q.csv")
    path = tmp_path / "new.yaml"
    refused = run("init", path, "--from", source)
    assert refused.exit_code == 2 and "tables.decimal=point" in refused.stderr and not path.exists()
    run("init", path, "--from", source, "--set=tables.decimal=point", "--set=chainage.station=1000")
    assert (load(path).work_types[0].quantity, load(path).blocks[0].end) == ((1234,), 500)


def test_check_tells_a_valid_project_from_a_malformed_one(tmp_path):
    valid = run("check", save(tmp_path, ROAD))
    assert valid.exit_code == 0 and "6 tasks" in valid.stdout
    assert run("check", save(tmp_path, ROAD + "dedline: 3")).exit_code == 2
    assert run("check", tmp_path / "gone.yaml").exit_code == 2


# At top speed cut takes 2, 3 and 4 days, and pave 2 in each block. With x at the first value the
# rules can just be kept, as far as `check` can see; at the second they cannot.
CONTRADICTIONS = [
    ("deadline: %s", 9, 8.9, "one crew needs 9 days for the work of cut"),
    ("milestones: [{id: m, due: %s, blocks: [B3]}]", 6, 5.9, "it waits for cut@B3"),
    (
        "milestones: [{id: m, due: %s, blocks: [B1]}]\nclosures: [{from: 1, to: 9}]",
        13,
        5,
        "closure 1",
    ),
    ("pins: [{task: cut@B1, start: %s}]\nclosures: [{from: 5, to: 9}]", 9, 8, "inside closure 1"),
    ("pins: [{task: cut@B1, start: %s}]\nclosures: [{from: 5, to: 9}]", 3, 4, "too late to end"),
    ("pins: [{task: pave@B2, start: %s}]", 3, 2, "cannot start before day 3"),
    ("pins: [{task: cut@B1, start: %s}]\nprogress: {date: 4}", 4, 3, "the status day is day 4"),
    ("pins: [{task: cut@B1, start: 0}, {task: cut@B2, start: %s}]", 2, 1, "needs crew cut-1"),
]


@pytest.mark.parametrize(("rules", "possible", "impossible", "message"), CONTRADICTIONS)
def test_check_finds_contradictions(tmp_path, rules, possible, impossible, message):
    assert run("check", save(tmp_path, ROAD + rules % possible)).exit_code == 0
    path = save(tmp_path, ROAD + rules % impossible)
    checked = run("check", path)
    assert checked.exit_code == 1 and "job.yaml:11: " in checked.stderr
    assert message in checked.stderr
    assert load(path).tasks  # It is for `solve` to call this infeasible, with remedies.


def test_check_finds_a_date_before_a_block_is_available(tmp_path):
    checked = run(
        "check", save(tmp_path, ROAD), "--set=blocks.B2.available=50", "--set=deadline=40"
    )
    assert checked.exit_code == 1 and "B2 is available from day 50" in checked.stderr


def test_check_finds_two_speeds_pinned_on_a_uniform_type(tmp_path):
    path = save(tmp_path, ROAD + "pins: [{task: cut@B1, speed: 5}, {task: cut@B2, speed: 6}]")
    assert run("check", path).exit_code == 0
    assert "uniform_speed" in run("check", path, "--set=work_types.cut.uniform_speed=true").stderr


def test_a_contradiction_is_never_found_where_there_is_a_schedule():
    readings = [
        Reading(project_from_data(data), data, ()) for data in map(random_project, range(150))
    ]
    contradicted = [reading.project for reading in readings if contradictions(reading)]
    assert contradicted
    for project in contradicted:
        assert not solve(project, work_limit=0.2, threads=1).tasks, project.name


def minimal_result():
    """Only the fields that every result has, with crews named as another tool might."""
    spans = {"cut": [(0, 2), (2, 5), (5, 9)], "pave": [(2, 4), (5, 7), (9, 11)]}
    tasks = [
        {"work_type": work, "block": f"B{n}", "crew": crew, "start": a, "finish": b, "speed": speed}
        for work, crew, speed in (("cut", "Ann's gang", 10), ("pave", 7, 5))
        for n, (a, b) in enumerate(spans[work], 1)
    ]
    figures = {"duration": 11, "bound": None, "gap": None, "cost": {"total": 1100}}
    return {"format": 1, "status": "feasible", **figures, "tasks": tasks}


def check_result(folder, result):
    return run("check", save(folder, ROAD), "--result", save(folder, json.dumps(result), "r.json"))


def test_check_accepts_a_minimal_result(tmp_path):
    assert check_result(tmp_path, minimal_result()).exit_code == 0


def test_check_fails_a_breach_a_wrong_cost_and_no_schedule(tmp_path):
    early = minimal_result()
    early["tasks"][3].update(start=1, finish=3)
    cheap = {**minimal_result(), "cost": {"total": 1000}}
    empty = {"status": "unknown", "cost": None, "tasks": []}
    for result, message in ((early, "pave@B1"), (cheap, "total cost"), (empty, "no schedule")):
        checked = check_result(tmp_path, result)
        assert checked.exit_code == 1 and message in checked.stderr


def test_check_takes_a_result_that_carries_its_project():
    assert "keeps every rule" in " ".join(run("check", FORMAT1 / "result.json").stdout.split())
