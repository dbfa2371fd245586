"""`risk`, and risk in `solve`, `report` and `batch`. The plan takes 10 days: see conftest."""

import csv
import json
from pathlib import Path

import pytest

RISK = "risk: {low: 0.8, high: 1.5}\n"


@pytest.fixture
def risky(run):
    Path("risky.yaml").write_text(f"extends: job.yaml\ndeadline: 11\n{RISK}")
    return run


def test_a_project_without_risk_is_told_what_to_write(run):
    for line in ("risk job.yaml", "solve job.yaml --confidence 80%"):
        done = run(line)
        assert done.exit_code == 2
        assert RISK.strip() in done.stderr
    advice = done.stderr.partition("--set ")[2].strip()
    assert run(f"risk job.yaml --runs 10 --set {advice}").exit_code == 0


def test_the_figures_are_the_same_from_a_project_and_its_result(risky):
    assert risky("solve risky.yaml --json plan.json").exit_code == 0
    texts = [
        risky(f"risk {name} --runs 400 --json -").stdout for name in ("risky.yaml", "plan.json")
    ]
    first, second = map(json.loads, texts)
    assert first["runs"] == 400
    assert 0.3 < first["on_time"] == second["on_time"] < 0.7
    for figure in ("duration", "cost"):
        assert list(first[figure]) == ["mean", "p50", "p80", "p95"]
        assert first[figure] == pytest.approx(second[figure], rel=1e-4)


def test_it_prints_and_draws(risky):
    done = risky("risk risky.yaml --runs 400 -o curve.svg --bands bands.svg --json risk.json")
    figures = json.loads(Path("risk.json").read_text())
    assert f"meets the deadline in {figures['on_time']:.0%} of 400 runs" in done.stdout
    assert "dig in B" in done.stdout
    assert f"P80: day {figures['duration']['p80']:.1f}" in Path("curve.svg").read_text("utf-8")
    assert "P95" in Path("bands.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("-o curve.txt", ".png"),
        ("-o a.png --bands a.png", "a file of their own"),
        ("--json risky.yaml", "also an input"),
        ("--runs 0", "--runs"),
        ('--set "delays=[{id: d, chance: 20, days: 3}]"', "more than the whole"),
        ('--set "delays=[{id: d, chance: 0.2}]"', "needs `days` or `cost`"),
        ('--set "delays=[{id: d, chance: 0.2, days: {min: 1, likely: 9, max: 3}}]"', "from 1 to 3"),
    ],
)
def test_refusals(risky, flags, words):
    done = risky(f"risk risky.yaml {flags}")
    assert done.exit_code == 2
    assert words in done.stderr


def test_the_report_has_the_section_only_with_risk(risky):
    assert "The chance of each date" in risky("report risky.yaml").stdout
    assert "The chance of each date" not in risky("report job.yaml").stdout


def test_a_plan_solved_with_confidence_carries_what_risk_finds(risky):
    done = risky("solve risky.yaml --confidence 80% --work-limit 0.3 --json plan.json")
    assert "fresh runs" in done.stdout
    carried = json.loads(Path("plan.json").read_text())["risk"]["on_time"]
    assert 0.78 <= carried == json.loads(risky("risk plan.json --json -").stdout)["on_time"]


def test_batch_fails_a_scenario_below_the_threshold(run):
    Path("in").mkdir()
    for name, more in (
        ("safe", f"deadline: 15\n{RISK}"),
        ("tight", f"deadline: 11\n{RISK}"),
        ("silent", ""),
    ):
        Path("in", f"{name}.yaml").write_text(Path("job.yaml").read_text() + more)
    assert run("batch in --out out --jobs 1 --min-chance 80%").exit_code == 1
    with Path("out/summary.csv").open(encoding="utf-8-sig") as file:
        rows = {row["scenario"]: row for row in csv.DictReader(file)}
    assert (rows["safe"]["passed"], float(rows["safe"]["on_time"])) == ("yes", 1)
    assert "of runs, below 80.0%" in rows["tight"]["message"]
    assert RISK.strip() in rows["silent"]["message"]
    assert run("batch in --out out --jobs 1").exit_code == 0
