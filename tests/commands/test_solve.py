"""`solve` from the command line."""

import json
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from rich.cells import cell_len

from linesched_cli import api
from linesched_cli.schedule.result import Result

ROAD = Path(__file__).parents[2] / "projects" / "road.yaml"


def saved(name="plan.json"):
    return json.loads(Path(name).read_text(encoding="utf-8"))


def test_the_summary_and_the_result_file(run):
    """The initial speed of 3 is dearer, but no saving is claimed against a mere guess."""
    done = run("solve job.yaml --json plan.json")
    text = " ".join(done.stdout.split())
    assert (done.exit_code, done.stderr) == (0, "")
    assert text.startswith("Lane Cost 200 EUR Duration 10 days Status optimal")
    assert "Saves nothing against chainage order" in text
    assert re.search(r"dig-1 [AB] \(2\), [AB] \(2\) m3/day", text)
    assert saved()["cost"]["total"] == pytest.approx(200)
    assert run("check job.yaml --result plan.json").exit_code == 0


def test_rounding_is_no_saving(run):
    done = run("solve job.yaml --set work_types.dig.speed.initial=2")
    assert "nothing against chainage order" in done.stdout


@pytest.mark.parametrize(("deadline", "code", "status"), [(9, 0, "optimal"), (3, 3, "infeasible")])
def test_standard_output_holds_the_result_alone(run, deadline, code, status):
    """In a process of its own, where whatever a compiled solver printed would show too."""
    line = f"-m linesched_cli solve job.yaml --json - --set deadline={deadline}"
    done = subprocess.run([sys.executable, *line.split()], capture_output=True, text=True)
    assert (done.returncode, json.loads(done.stdout)["status"]) == (code, status)
    assert ("move the deadline to day 4" in done.stderr) == (status == "infeasible")


def test_no_schedule_in_time_exits_with_4(run, monkeypatch):
    monkeypatch.setattr(api, "solve", lambda project, **_: Result(status="unknown").of(project))
    done = run("solve job.yaml --json plan.json")
    assert (done.exit_code, done.stdout, saved()["status"]) == (4, "", "unknown")
    assert "none was proven impossible" in done.stderr


@pytest.mark.parametrize(
    ("setting", "step"),
    [
        ("pins=[{order: [dig@B, dig@A]}]", "pin"),
        ("links=[{from: dig@B, to: dig@A}]", "link"),
        ("zones=[{id: west, blocks: A, after: east}, {id: east, blocks: B}]", "order of zones"),
    ],
)
def test_a_cycle_through_a_route_is_a_project_with_no_schedule(run, setting, step):
    steps = [f"dig@B is before dig@A ({step})", "dig@A is before dig@B (route)"]
    changes = ["--set", "work_types.dig.route=forward", "--set", setting]
    for command in ("solve", "iterate"):
        done = run(f"{command} job.yaml --json -", *changes)
        conflict = json.loads(done.stdout)["conflict"]
        assert (done.exit_code, conflict["rules"]) == (3, steps)
        assert "free the route of dig" in conflict["remedies"]
    checked = run("check job.yaml", *changes)
    assert checked.exit_code == 1
    assert f"a cycle: {', '.join(steps)}" in checked.stderr


@pytest.mark.parametrize("command", ["solve job.yaml --json", "export job.yaml --to csv -o"])
@pytest.mark.parametrize(
    ("output", "cause"),
    [("absent/plan", "does not exist"), (".", "is a folder"), ("job.yaml", "also an input")],
)
def test_an_unwritable_output_is_found_before_solving(run, monkeypatch, command, output, cause):
    monkeypatch.setattr(api, "solve", lambda *_, **__: pytest.fail("it began to solve"))
    done = run(command, output)
    assert done.exit_code == 2
    assert cause in done.stderr


def test_ctrl_c_gives_the_best_schedule_so_far(run, monkeypatch):
    solve = api.solve

    def interrupted(project, *, on_progress, stop, **limits):
        def press(cost, bound):
            if cost is not None and not stop.is_set():
                signal.raise_signal(signal.SIGINT)

        return solve(project, on_progress=press, stop=stop, **limits)

    monkeypatch.setattr(api, "solve", interrupted)
    handler = signal.getsignal(signal.SIGINT)
    done = run("solve --json plan.json", str(ROAD))
    assert (done.exit_code, saved()["status"]) == (0, "feasible")
    assert "Stopped early" in done.stdout
    assert run("check --result plan.json", str(ROAD)).exit_code == 0
    assert signal.getsignal(signal.SIGINT) is handler


def test_a_second_ctrl_c_abandons_the_solve(run, monkeypatch):
    def pressed_twice(*_, **__):
        signal.raise_signal(signal.SIGINT)
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(api, "solve", pressed_twice)
    assert run("solve job.yaml --json plan.json").exit_code == 130
    assert not Path("plan.json").exists()


def test_names_stay_text(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    name = "[red]Lane[/] :smile: $x$ \x1b[2J\x07end"
    job = {
        "name": name,
        "units": {"currency": "\x1b]0;EUR"},
        "blocks": ["[b]", "{0}"],
        "work_types": [{"id": "[/]%s", "unit": "\x9bm", "quantity": 4, "speed": 2}],
    }
    Path("odd.yaml").write_text(json.dumps(job))
    shown = run("solve odd.yaml").stdout
    assert shown.startswith("[red]Lane[/] :smile: $x$  [2J end\n")
    assert all(text in shown for text in ("[/]%s-1", "[b] (2)", "{0} (2)"))
    assert shown.replace("\n", "").isprintable()


@pytest.mark.parametrize("work", ["dig", "a-very-long-name-" * 3, "消波ブロック据付" * 2])
@pytest.mark.parametrize("block", ["B", "第一工区その"])
def test_the_summary_fits_80_columns(run, monkeypatch, work, block):
    monkeypatch.setenv("COLUMNS", "80")
    job = {
        "name": "A long name " * 10,
        "blocks": [f"{block}{number}" for number in range(12)],
        "work_types": [{"id": work, "quantity": 5000, "speed": 1250, "route": "forward"}],
    }
    Path("wide.yaml").write_text(json.dumps(job))
    shown = run("solve wide.yaml --work-limit 0.05").stdout
    assert max(map(cell_len, shown.splitlines())) <= 80
    assert all(f"{name} (1,250)" in shown for name in job["blocks"])


def test_a_terminal_gets_progress_and_no_color_is_heeded(run, monkeypatch):
    assert "\x1b" not in run("solve job.yaml").output
    monkeypatch.setenv("TERM", "xterm-256color")
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("NO_COLOR", "1")
    done = run("solve job.yaml")
    assert "best 200 EUR" in done.stderr
    assert set(re.findall(r"\x1b\[([\d;]*)m", done.output)) <= {"0", "1"}  # Plain and bold.
