"""Running commands in a folder that holds a small job."""

import shlex

import pytest
from click.testing import CliRunner

from linesched_cli.commands.main import main

JOB = """\
name: Lane
units: {currency: EUR}
cost: {indirect_per_day: 10}
blocks: [A, B]
work_types:
  - {id: dig, unit: m3, quantity: 10, speed: {min: 1, max: 5}, cost: {per_speed: 25}}
"""
"""A task costs 25 v + 10 * 10 / v, which is least at v = 2: 5 days and 100 each."""


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "job.yaml").write_text(JOB)

    def invoke(line, *more):
        return CliRunner().invoke(main, [*shlex.split(line), *more], catch_exceptions=False)

    return invoke
