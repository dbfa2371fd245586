"""The cases in tests/cases, against answers that another solver proved."""

import json
from statistics import fmean

import pytest

from linesched_cli import api
from tests.helpers import CASES, PROJECTS

ANSWERS = {
    f"{path.parent.name}/{name}": answer
    for path in sorted(CASES.glob("*/answers.json"))
    for name, answer in json.loads(path.read_text("utf-8")).items()
}
FOLDERS = sorted({name.partition("/")[0] for name in ANSWERS})
TO_PROVE = [
    *(name for name, answer in ANSWERS.items() if answer["status"] == "infeasible"),
    "core/three-blocks",
    "core/three-blocks-no-buffer",
    "rules/closures",
    "rules/crews",
    "rules/milestones",
    "rules/same-order",
    "rules/uniform-speed",
    "trailing/follow-distance",
    "trailing/keep-up-distance",
    "trailing/two-faces",
    "choices/culvert",
    "choices/options-with-ranges",
    "choices/unlike-crews",
    "choices/mixed-04",
    "time/slow-season",
    "time/whole-days",
]
"""The other proofs are left to the benchmark, since they would take minutes."""
CLOSE = 2e-4


@pytest.mark.parametrize("name", TO_PROVE)
def test_an_answer_is_reached_and_proven(name):
    result = api.solve(api.load(CASES / f"{name}.yaml"), work_limit=60, threads=1)
    assert result.status == ANSWERS[name]["status"]
    if result.status == "optimal":
        assert result.cost.total == pytest.approx(ANSWERS[name]["cost"], rel=CLOSE)


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_brief_search_comes_close_to_every_answer_and_beats_none(folder):
    """A plan below an answer would mean a rule that neither solver nor verifier keeps."""
    above = {}
    for name, answer in ANSWERS.items():
        if name.startswith(f"{folder}/") and answer["status"] == "optimal":
            project = api.load(CASES / f"{name}.yaml")
            result = api.solve(project, work_limit=0.04, threads=1, quick=True)
            assert result.cost.total is not None, name
            above[name] = result.cost.total / answer["cost"] - 1
    assert {name: share for name, share in above.items() if share < -CLOSE} == {}
    assert fmean(share <= CLOSE for share in above.values()) >= 0.7, above
    assert fmean(above.values()) <= 0.01, above


def test_every_case_has_an_answer():
    assert set(CASES.glob("*/*.yaml")) == {CASES / f"{name}.yaml" for name in ANSWERS}


def test_iterate_matches_the_published_method():
    """The study reports 96 days for the first order, and a final cost of 91.79."""
    result = api.iterate(api.load(PROJECTS / "three-blocks.yaml"), time_limit=600)
    assert result.history[0].duration == pytest.approx(96)
    assert 91.47 <= result.cost.total <= 91.79


@pytest.mark.parametrize("path", sorted(PROJECTS.glob("*.yaml")), ids=lambda path: path.stem)
def test_example_gets_a_schedule(path):
    project = api.load(path)
    result = api.solve(project, work_limit=0.02, threads=1, quick=True)
    assert {task.id for task in result.tasks} == set(project.tasks)
