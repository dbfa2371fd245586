"""The tutorial works as it is written, and shows the figures that a reader will see."""

import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from linesched_cli.commands.main import main
from tests.helpers import ROOT

TUTORIAL = (ROOT / "docs" / "tutorial.md").read_text("utf-8")


def figures(output):
    """The cost and the duration. Their last digits are free, within the gap."""
    found = re.findall(r"^ +(?:Cost|Duration) +([\d,.]+)", output, re.MULTILINE)
    return [float(figure.replace(",", "")) for figure in found]


def test_tutorial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in re.findall(r"```yaml\n# (\S+)\n(.*?)```", TUTORIAL, re.DOTALL):
        Path(name).write_text(text, "utf-8")
    commands = re.findall(r"^\$ linesched (.*)\n((?:(?!\$|```).*\n)*)", TUTORIAL, re.MULTILINE)
    assert len(commands) == TUTORIAL.count("$ linesched")
    for command, shown in commands:
        run = CliRunner().invoke(main, shlex.split(command))
        assert run.exit_code == (3 if "infeasible" in shown else 0), run.output
        if figures(shown):
            cost, duration = figures(run.output)
            assert figures(shown) == [
                pytest.approx(cost, rel=1e-4),
                pytest.approx(duration, abs=0.3),
            ]
