"""Every recipe in the docs loads, changes the job that it is for, and has a valid schedule."""

import re
from dataclasses import replace

import pytest

from linesched_cli import api
from linesched_cli.schedule.verify import verify
from tests.helpers import ROOT

INTRODUCTION, *SECTIONS = (ROOT / "docs" / "recipes.md").read_text("utf-8").split("\n### … ")


def yaml_in(text):
    [block] = re.findall(r"```yaml\n(.*?)```", text, re.DOTALL)
    return block


@pytest.mark.parametrize("section", SECTIONS, ids=lambda section: section.splitlines()[0])
def test_recipe(section, tmp_path):
    (tmp_path / "job.yaml").write_text(yaml_in(INTRODUCTION), "utf-8")
    (tmp_path / "recipe.yaml").write_text(f"extends: job.yaml\n{yaml_in(section)}", "utf-8")
    job, recipe = api.load(tmp_path / "job.yaml"), api.load(tmp_path / "recipe.yaml")
    assert replace(recipe, name=job.name) != job
    result = api.solve(recipe, work_limit=5, gap=0.5, threads=1)
    assert result.tasks
    assert verify(recipe, result) == []
