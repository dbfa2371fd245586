"""What Windows, CI runners and installers do to us."""

import json
import os
import runpy
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.tags import mac_platforms

from linesched_cli import api, files
from linesched_cli.commands.main import main
from tests.helpers import PROJECTS, ROOT


@pytest.fixture
def locked(monkeypatch):
    """How many more tries at replacing each file are refused, as Windows does while it is open."""
    refusals, replace = {}, Path.replace

    def refusing(source, target):
        if refusals.get(Path(target).name, 0) > 0:
            refusals[Path(target).name] -= 1
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(files.time, "sleep", lambda _: None)
    return refusals


def after_solving(monkeypatch, action):
    solve = api.solve

    def then(*args, **options):
        result = solve(*args, **options)
        action()
        return result

    monkeypatch.setattr(api, "solve", then)


def test_an_open_output_is_found_before_solving(run, monkeypatch, locked):
    Path("plan.csv").write_text("old")
    locked["plan.csv"] = 99
    monkeypatch.setattr(api, "solve", lambda *_, **__: pytest.fail("it began to solve"))
    done = run("export job.yaml -o plan.csv")
    assert done.exit_code == 2 and "open in another program" in done.stderr
    assert Path("plan.csv").read_text() == "old"


def test_a_brief_lock_is_waited_for(tmp_path, locked):
    locked["plan.csv"] = 3
    files.write_whole(tmp_path / "plan.csv", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["new"]


@pytest.mark.parametrize("line", ["solve job.yaml --json plan.json", "export job.yaml -o plan.csv"])
def test_a_plan_is_kept_when_its_output_is_opened_during_the_solve(run, monkeypatch, locked, line):
    Path("plan-kept.json").write_text("earlier")
    after_solving(monkeypatch, lambda: locked.update({line.split()[-1]: 99}))
    done = run(line)
    assert done.exit_code == 2 and "kept in plan-kept-2.json" in done.stderr
    assert run("check job.yaml --result plan-kept-2.json").exit_code == 0
    assert Path("plan-kept.json").read_text() == "earlier"


def test_sigterm_gives_the_best_schedule_so_far(run, monkeypatch):
    solve = api.solve

    def ended(project, *, on_progress, stop, **limits):
        def end(cost, bound):
            if cost is not None and not stop.is_set():
                signal.raise_signal(signal.SIGTERM)
                signal.raise_signal(signal.SIGTERM)

        return solve(project, on_progress=end, stop=stop, **limits)

    monkeypatch.setattr(api, "solve", ended)
    handler = signal.getsignal(signal.SIGTERM)
    done = run("solve --json plan.json", str(PROJECTS / "road.yaml"))
    assert done.exit_code == 0 and "Stopped early" in done.stdout
    assert json.loads(Path("plan.json").read_text())["status"] == "feasible"
    assert signal.getsignal(signal.SIGTERM) is handler


def test_a_name_in_brackets_is_no_pattern_on_windows(run, monkeypatch):
    import click.core

    Path("job2.yaml").write_text("mine")
    monkeypatch.setattr(sys, "argv", ["linesched", "init", "job[2].yaml", "--force"])
    monkeypatch.setattr(click.core, "os", type("Windows", (), {**vars(os), "name": "nt"}))
    with pytest.raises(SystemExit):
        main()
    assert Path("job[2].yaml").exists() and Path("job2.yaml").read_text() == "mine"


def test_a_pipe_gets_utf_8_whatever_the_code_page(tmp_path):
    (tmp_path / "q.csv").write_text("block,掘削\nB1,10\nB2,20\n", "utf-8")
    done = subprocess.run(
        [sys.executable, "-m", "linesched_cli", "init", "-", "--from", "q.csv"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONIOENCODING": "cp1252", "PYTHONPATH": str(ROOT)},
        capture_output=True,
        check=True,
    )
    assert "掘削" in done.stdout.decode()


@pytest.mark.parametrize(
    ("choice", "python", "system", "machine", "expected"),
    [
        ("", "3.11", "linux", "x86_64", "cyipopt-wheels"),
        ("", "3.13", "win32", "AMD64", "cyipopt-wheels"),
        ("", "3.12", "darwin", "arm64", "cyipopt-wheels"),
        ("", "3.14", "linux", "x86_64", "cyipopt"),
        ("", "3.12", "darwin", "x86_64", "cyipopt"),
        ("", "3.12", "win32", "ARM64", "cyipopt"),
        ("official", "3.11", "linux", "x86_64", "cyipopt"),
    ],
)
def test_each_system_gets_one_build_of_cyipopt(choice, python, system, machine, expected):
    listed = runpy.run_path(str(ROOT / "linesched_cli/metadata_hook.py"))["ipopt_requirements"](
        choice
    )
    here = {"python_version": python, "sys_platform": system, "platform_machine": machine}
    needed = [r.name for r in map(Requirement, listed) if not r.marker or r.marker.evaluate(here)]
    assert needed == [expected]


@pytest.mark.parametrize("target", ["", "10.9", "14.5"])
@pytest.mark.parametrize("python", ["macosx-14.5-arm64", "macosx-10.9-universal2"])
def test_pip_accepts_the_wheel_on_the_mac_that_built_it(monkeypatch, python, target):
    (hook,) = (ROOT / "linesched_cli/solver").glob("*/build_hook.py")
    platform_tag = runpy.run_path(str(hook))["platform_tag"]
    monkeypatch.setattr("sysconfig.get_platform", lambda: python)
    monkeypatch.setattr("platform.machine", lambda: "arm64")
    monkeypatch.setenv("MACOSX_DEPLOYMENT_TARGET", target)
    assert platform_tag() in set(mac_platforms((14, 5), "arm64"))
    assert platform_tag().endswith("arm64")
