"""The benchmark's generator, its checks and one whole run."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks.__main__ import main
from benchmarks.families import FAMILIES, generate
from benchmarks.race.cases import Case
from benchmarks.race.runs import Run
from benchmarks.race.tables import comparison_table, faults
from linesched_cli.project.load import project_from_data

SOLVED = Run(Case("road", Path(), "optimal", 100.0), "solve", 10, "feasible", cost=101, bound=99)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_seed_decides_a_valid_project(family):
    data = generate(family, 17, 5, seed=3)
    assert data == generate(family, 17, 5, seed=3) != generate(family, 17, 5, seed=4)
    assert len(project_from_data(data).tasks) == 85


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"bound": 100.5}, "is above a schedule"),
        ({"cost": 99.5}, "below the proven optimum"),
        ({"status": "infeasible", "cost": None}, "called infeasible"),
        ({"status": "crashed", "cost": None}, "crashed"),
    ],
)
def test_a_claim_against_the_answer_is_a_fault(change, words):
    assert faults([SOLVED]) == []
    (fault,) = faults([replace(SOLVED, **change)])
    assert words in fault


def test_the_table_measures_other_methods_against_solve():
    dearer = replace(SOLVED, method="iterate", cost=111.1)
    absent = Run(SOLVED.case, "scip", 10, "not installed")
    row = comparison_table([SOLVED, dearer, absent]).splitlines()[-1]
    assert [cell.strip() for cell in row.split("|")[-3:-1]] == ["+10.00%", "not installed"]


def test_a_folder_of_cases_gives_a_table_and_a_plot(tmp_path, capsys):
    work = {"id": "W", "quantity": [2, 3], "speed": 1}
    project = {"cost": {"indirect_per_day": 1}, "blocks": ["A", "B"], "work_types": [work]}
    (tmp_path / "tiny.yaml").write_text(json.dumps(project))
    (tmp_path / "answers.json").write_text('{"tiny": {"status": "best known", "cost": 4}}')
    options = ["--cases", str(tmp_path), "--methods", "chainage", "--out", str(tmp_path / "out")]
    assert main([*options, "--time-limit", "60"]) == 0
    assert "+25.00%" in capsys.readouterr().out
    assert (tmp_path / "out/cost-by-time.png").read_bytes().startswith(b"\x89PNG")


def test_a_folder_without_answers_is_refused(tmp_path, capsys):
    assert main(["--cases", str(tmp_path), "--out", str(tmp_path)]) == 2
    assert "answers.json" in capsys.readouterr().err
