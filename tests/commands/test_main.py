"""The program as a whole: starting, help, and what becomes of an error."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from linesched_cli import __version__, api
from linesched_cli.commands.main import COMMANDS, main

HEAVY = {"cyipopt", "highspy", "matplotlib", "networkx", "numpy", "pydantic", "pyomo", "rich"}


def python(*arguments):
    command = [sys.executable, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def test_the_module_runs_as_the_command():
    assert python("-m", "linesched_cli", "--version") == f"linesched, version {__version__}\n"


def test_no_help_imports_a_heavy_library():
    script = """
import sys
from linesched_cli.commands.main import COMMANDS, main
for name in COMMANDS:
    main([name, "--help"], standalone_mode=False)
print(*sys.modules)
"""
    loaded = set(python("-c", script).splitlines()[-1].split())
    assert "linesched_cli.commands.tradeoff" in loaded
    assert not loaded & HEAVY


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_each_help_has_an_example_and_fits_80_columns(run, name):
    shown = run(f"{name} --help").stdout
    assert re.search(rf"Examples?:\n +linesched {name}", shown)
    assert max(map(len, shown.splitlines())) <= 80


@pytest.mark.parametrize("name", COMMANDS)
def test_the_manual_names_each_flag(name):
    docs = Path(__file__).parents[2] / "docs"
    pages = ["commands.md", *["charts.md"] * (name == "chart")]
    manual = "".join((docs / page).read_text(encoding="utf-8") for page in pages)
    words = set(re.findall(r"-[-\w]+", manual))
    options = [p for p in main.get_command(None, name).params if p.param_type_name == "option"]
    assert [option.name for option in options if words.isdisjoint(option.opts)] == []


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("slove job.yaml", "Did you mean 'solve'?"),
        ("solve absent.yaml", "absent.yaml: cannot be read"),
        ("solve job.yaml --time-limit nan", "--time-limit"),
        ("solve job.yaml --gap 2", "such as 2% or 0.02"),
        ("solve job.yaml --set dedline=3", "did you mean 'deadline'?"),
        ("solve job.yaml --warm-start job.yaml", "this is not a result file"),
    ],
)
def test_bad_input_exits_with_2_and_says_why(run, line, said):
    done = run(line)
    assert (done.exit_code, done.stdout) == (2, "")
    assert said in done.stderr


def test_a_fault_of_ours_shows_its_traceback_only_when_asked(run, monkeypatch):
    monkeypatch.setattr(api, "solve", lambda *_, **__: 1 / 0)
    done = run("solve job.yaml")
    assert done.exit_code == 1
    assert "ZeroDivisionError" in done.stderr and "--debug" in done.stderr
    for line in ("--debug solve job.yaml", "solve job.yaml --debug"):
        with pytest.raises(ZeroDivisionError):
            run(line)


@pytest.mark.parametrize(
    "line",
    [
        "init other.yaml --from q.csv",
        "check in/job.yaml",
        "solve in/job.yaml",
        "iterate in/job.yaml",
        "export in/job.yaml -o plan.csv",
        "sweep in/job.yaml --crews dig=1 --dry-run --out out",
        "batch in --out out",
    ],
)
def test_what_the_reader_passed_over_is_told_once(run, line):
    Path("q.csv").write_text("block,dig\nA,10\nB,20\nTotal,30\n")
    Path("in").mkdir()
    Path("in/job.yaml").write_text("tables: ../q.csv\nwork_types: [{id: dig, speed: 5}]\n")
    done = run(line)
    assert done.exit_code == 0
    assert done.stderr.count("q.csv: left out as a total or a remark: row 4") == 1
