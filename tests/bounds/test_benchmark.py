"""The benchmark's generator, its checks and one whole run."""

import json
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import pytest

from benchmarks.__main__ import main
from benchmarks.families import ALL_FAMILIES, generate
from benchmarks.race.cases import Case
from benchmarks.race.methods import peers_for, reason_to_skip
from benchmarks.race.runs import Run, recorded
from benchmarks.race.tables import comparison_table, faults
from linesched_cli.problem.translate import translate
from linesched_cli.project.load import project_from_data

SOLVED = Run(Case("road", Path(), "optimal", 100.0), "solve", 10, 2, "feasible", cost=101, bound=99)


@pytest.mark.parametrize("family", ALL_FAMILIES)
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


@pytest.mark.parametrize("family", ALL_FAMILIES)
def test_each_family_but_job_has_a_peer(family):
    problem = translate(project_from_data(generate(family, 5, 8, seed=1)))
    able = [peer for peer in peers_for(problem) if reason_to_skip(peer, problem) != "not modelled"]
    assert able == {"gangs": ["scip", "cpsat"], "job": []}.get(family, ["scip"])


def test_the_table_has_ranges_over_seeds_and_counts_wins():
    runs = []
    for seed, (bound, peer) in enumerate([(99, 110), (96, 100.001), (98, 95), (97, None)]):
        case = Case(f"site-5x8-{seed}", Path(), group="site-5x8")
        runs.append(Run(case, "solve", 10, 2, "feasible", cost=100, bound=bound, chainage=107))
        runs.append(Run(case, "scip", 10, 2, "feasible" if peer else "overran", cost=peer))
    (row,) = comparison_table(runs).splitlines()[2:]
    assert [cell.strip() for cell in row.split("|")[1:-1]] == [
        *("site-5x8", "10 s", "4", "1.00 to 4.00%", "+7.00%"),
        *("SCIP", "-5.00 to +10.00%, 1 overran", "", "1-1-1"),
    ]


def _folder_with_a_case(folder):
    """The short block first takes 1 + 3 + 1 days, where chainage order takes 3 + 1 + 3."""
    work_types = [
        {"id": "dig", "quantity": [3, 1], "speed": 1},
        {"id": "lay", "quantity": [1, 3], "speed": 1},
    ]
    project = {"cost": {"indirect_per_day": 1}, "blocks": ["A", "B"], "work_types": work_types}
    (folder / "tiny.yaml").write_text(json.dumps(project))
    (folder / "answers.json").write_text('{"tiny": {"status": "best known", "cost": 6.25}}')
    return ["--cases", str(folder), "--out", str(folder / "out"), "--time-limit", "60"]


def test_a_run_gives_a_table_and_a_plot_and_is_not_repeated(tmp_path, capsys):
    options = _folder_with_a_case(tmp_path)
    assert main(options) == 0
    table, lines = capsys.readouterr().out, (tmp_path / "out/runs.jsonl").read_text()
    assert "-20.00%" in table
    assert (tmp_path / "out/cost-by-time.png").read_bytes().startswith(b"\x89PNG")
    assert main(options) == 0
    assert capsys.readouterr().out == table
    assert (tmp_path / "out/runs.jsonl").read_text() == lines


@pytest.mark.parametrize(("peer", "package"), [("scip", "pyscipopt"), ("cpsat", "ortools")])
def test_a_peer_leaves_chainage_order_and_proves_the_optimum(tmp_path, peer, package):
    if find_spec(package) is None:
        pytest.skip(f"needs {package}")
    assert main([*_folder_with_a_case(tmp_path), "--methods", peer]) == 0
    (run,) = recorded(tmp_path / "out/runs.jsonl")
    assert (run.status, run.cost) == ("optimal", pytest.approx(5))


def test_a_damaged_record_is_refused_by_its_line(tmp_path, capsys):
    (tmp_path / "runs.jsonl").write_text('{"case"')
    assert main(["--tables", "--out", str(tmp_path)]) == 2
    assert "runs.jsonl, line 1" in capsys.readouterr().err


def test_a_folder_without_answers_is_refused(tmp_path, capsys):
    assert main(["--cases", str(tmp_path), "--out", str(tmp_path)]) == 2
    assert "answers.json" in capsys.readouterr().err
