"""`linesched report` in a terminal and to files."""

import pytest
import yaml
from click.testing import CliRunner
from rich.cells import cell_len

from linesched_cli import api
from linesched_cli.commands.main import main
from linesched_cli.project.load import project_from_data
from linesched_cli.solver.solve import chainage_result
from tests.report.plans import ODD_NAME, dated, simple, solved, two_trades


def run(*arguments, **options):
    runner = CliRunner(env={"COLUMNS": "80", "FORCE_COLOR": None}, **options)
    return runner.invoke(main, ["report", *map(str, arguments)])


@pytest.fixture
def saved(tmp_path, monkeypatch):
    """Writes a result file, and forbids solving from then on."""

    def save(result):
        monkeypatch.setattr(api, "solve", None)
        (tmp_path / "plan.json").write_text(result.to_json(), encoding="utf-8")
        return tmp_path / "plan.json"

    return save


@pytest.fixture
def project(tmp_path):
    (tmp_path / "job.yaml").write_text(yaml.safe_dump(two_trades()))
    return tmp_path / "job.yaml"


def test_a_project_is_solved_and_explained(project):
    done = run(project, "--work-limit", 2, "--set", "deadline=13")

    assert done.exit_code == 0
    assert done.stdout.startswith("Two trades\nCost      2,550 EUR")
    for title in ("Why this plan", "What a change is worth", "Critical path", "Crews", "Tasks"):
        assert f"\n{title} ==" in done.stdout


def test_names_stay_text_and_fit_80_columns(saved):
    data = two_trades(name="\x1b[2J" + ODD_NAME)
    data["work_types"][0]["name"] = "基礎捨石" * 12
    done = run(saved(solved(data)), "--full")

    assert done.exit_code == 0
    assert ODD_NAME in done.stdout
    assert "\x1b" not in done.stdout
    assert max(map(cell_len, done.stdout.splitlines())) <= 80


def test_an_ascii_terminal_loses_no_sign(saved):
    done = run(saved(dated()), "--full", charset="ascii")

    assert "B1 > B3" in done.stdout
    assert "?" not in done.stdout


def test_a_large_project_stays_short_until_asked(saved):
    types = [{"id": f"W{n}", "quantity": 10, "speed": 2} for n in range(12)]
    data = two_trades(blocks={"from": 0, "to": 2500, "count": 25}, work_types=types)
    plan = saved(chainage_result(project_from_data(data)))
    short, tasks = run(plan).stdout, run(plan, "--section", "tasks").stdout

    assert len(short.splitlines()) < 130
    assert "and 292 more: --section tasks" in short
    assert "Why this plan" not in tasks
    assert len({tuple(line.split()[:2]) for line in tasks.splitlines() if line[:1] == "W"}) == 301


def test_a_look_ahead_between_dates(saved):
    done = run(saved(dated()), "--look-ahead", "2027-05-07", "2027-05-17")
    lines = [" ".join(line.split()) for line in done.stdout.splitlines()]

    assert lines[-2:] == [
        "Fri 7 May Paving in B2 1+600 to 1+800 100% 30 t",
        "Mon 17 May idle, B3 is next 100%",
    ]


@pytest.mark.parametrize(("name", "opening"), [("a.HTML", "<!DOCTYPE html>"), ("a.md", "# Two")])
def test_the_ending_chooses_the_format(saved, tmp_path, name, opening):
    done = run(saved(simple()), "-o", tmp_path / name)

    assert (done.exit_code, done.stdout) == (0, "")
    assert (tmp_path / name).read_text(encoding="utf-8").startswith(opening)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["-o", "plan.pdf"], "must end in .html or .md"),
        (["-o", "nowhere/plan.html"], "does not exist"),
        (["--look-ahead", "2027-05-03", "2027-05-07"], "needs a calendar"),
        (["--section", "crew"], "is not one of"),
    ],
)
def test_bad_usage_is_refused_before_solving(project, monkeypatch, arguments, cause):
    monkeypatch.setattr(api, "solve", None)
    done = run(project, *arguments)

    assert done.exit_code == 2
    assert cause in done.stderr


def test_a_result_cannot_be_watched(saved):
    done = run(saved(simple()), "--watch")

    assert done.exit_code == 2
    assert "follows a project file" in done.stderr


def test_no_schedule_leaves_the_old_report(project, tmp_path):
    (tmp_path / "plan.md").write_text("old")
    done = run(project, "--set", "deadline=11.5", "--work-limit", 2, "-o", tmp_path / "plan.md")

    assert done.exit_code == 3
    assert (tmp_path / "plan.md").read_text() == "old"
