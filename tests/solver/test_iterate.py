"""Alternating order and speeds."""

import json
from itertools import pairwise

import pytest
from click.testing import CliRunner

from linesched_cli import api
from linesched_cli.commands.main import main
from tests.helpers import CASES

THREE_BLOCKS = CASES / "core" / "three-blocks.yaml"


def iterated(*settings, **options):
    return api.iterate(api.load(THREE_BLOCKS, settings=settings), time_limit=600, **options)


def test_the_published_steps():
    seen = []
    result = iterated(on_step=seen.append)
    assert seen == result.history
    assert [step.step for step in seen[:3]] == ["order", "speed", "order"]
    assert seen[0].duration == pytest.approx(96)
    assert result.cost.total <= 91.79
    assert all(later.cost <= earlier.cost + 1e-9 for earlier, later in pairwise(seen))
    assert (result.status, result.bound) == ("feasible", None)


def test_further_starts_begin_elsewhere_and_the_best_is_kept():
    result = iterated(starts=3, seed=1)
    openings = {step.start: step.cost for step in reversed(result.history)}
    assert len(set(openings.values())) == 3
    assert result.cost.total == pytest.approx(min(step.cost for step in result.history))
    assert iterated(starts=3, seed=1).history == result.history


def test_initial_speeds_that_miss_the_deadline_are_raised():
    """They need 96 days, and the top speeds 64."""
    result = iterated("deadline=70")
    assert result.duration <= 70 + 1e-6
    assert "initial speeds" in result.notes[0]


def test_a_deadline_that_no_speeds_can_meet_is_explained():
    result = iterated("deadline=60")
    assert result.status == "infeasible"
    assert result.conflict.shortest_duration == pytest.approx(64)


def test_the_order_step_takes_the_shortest_order_even_when_time_is_free():
    project = api.load(
        CASES / "core" / "three-blocks-no-buffer.yaml", settings=["cost.indirect_per_day=0"]
    )
    assert api.iterate(project, time_limit=600).history[0].duration == pytest.approx(71)


def test_with_fixed_speeds_the_order_step_is_a_proof():
    result = iterated(*(f"work_types.W{n}.speed=0.25" for n in (1, 2, 3)))
    assert result.status == "optimal"


def test_the_command_shows_each_step_and_keeps_standard_output_for_json():
    shown = CliRunner().invoke(main, ["iterate", str(THREE_BLOCKS)])
    assert shown.stdout.split()[:4] == ["order", "step", "96", "days"]
    piped = CliRunner().invoke(main, ["iterate", str(THREE_BLOCKS), "--json", "-"])
    assert len(json.loads(piped.stdout)["history"]) == len(piped.stderr.splitlines())


def test_a_speed_step_that_there_is_no_time_for_is_not_shown_as_taken(monkeypatch):
    monkeypatch.setattr("linesched_cli.solver.iterate.ipopt_seconds", lambda _: 1e6)
    result = iterated()
    assert [step.step for step in result.history] == ["order"]
    assert result.notes == ["The time ran out before the order and the speeds had settled."]
