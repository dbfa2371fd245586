"""The cases in tests/cases, against answers that another solver proved."""

import json

import pytest

from linesched_cli import api
from linesched_cli.schedule.verify import verify
from tests.helpers import CASES, PROJECTS

ANSWERS = {
    path.with_name(f"{name}.yaml"): answer
    for path in sorted(CASES.glob("*/answers.json"))
    for name, answer in json.loads(path.read_text("utf-8")).items()
}
SLOW = {"branches", "continuous", "idle-cost", "planar"}
SLOW |= {f"mixed-{number:02}" for number in (7, 9, 13, 14, 16, 18, 19, 20)}
"""Left to the benchmark, since their proofs take most of the time."""


@pytest.mark.parametrize("path", [p for p in ANSWERS if p.stem not in SLOW], ids=lambda p: p.stem)
def test_known_answer(path):
    project, answer = api.load(path), ANSWERS[path]
    result = api.solve(project, work_limit=60, threads=1)
    assert verify(project, result) == []
    assert result.status == answer["status"]
    if answer["status"] == "optimal":
        assert result.cost.total == pytest.approx(answer["cost"], rel=2e-4)


def test_every_case_has_an_answer():
    assert set(CASES.glob("*/*.yaml")) == set(ANSWERS)


def test_iterate_matches_the_published_method():
    """The study reports 96 days for the first order, and a final cost of 91.79."""
    result = api.iterate(api.load(PROJECTS / "three-blocks.yaml"), time_limit=600)
    assert result.history[0].duration == pytest.approx(96)
    assert 91.47 <= result.cost.total <= 91.79


@pytest.mark.parametrize("path", sorted(PROJECTS.glob("*.yaml")), ids=lambda path: path.stem)
def test_example_has_a_valid_schedule(path):
    project = api.load(path)
    result = api.solve(project, work_limit=0.5, threads=1)
    assert len(result.tasks) == len(project.tasks)
    assert verify(project, result) == []
