"""Properties that hold for any project. Each takes plain data from `random_project`."""

from __future__ import annotations

import copy
import json
import random
from functools import cache

import pytest

from linesched_cli import api
from linesched_cli.problem.translate import translate
from linesched_cli.project.load import project_from_data
from linesched_cli.schedule.cost import changeable
from linesched_cli.schedule.result import OPTIMAL_GAP, Result
from linesched_cli.schedule.verify import verify
from linesched_cli.solver.bounds import raise_bound
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.incumbent import Incumbent
from tests.generator.common import task_name, tasks_of
from tests.properties.oracle import cheapest

WORK_LIMIT = 10
"""Far more than a tiny project needs to be proven."""
ROUNDING = 1e-5


def solved(data: dict, work_limit: float = WORK_LIMIT) -> Result:
    return _solved(json.dumps(data), work_limit)


@cache
def _solved(text: str, work_limit: float) -> Result:
    return api.solve(project_from_data(json.loads(text)), work_limit=work_limit, threads=1)


@cache
def _by_trying_every_order(text: str) -> Result:
    project = project_from_data(json.loads(text))
    result = cheapest(project).of(project)
    assert verify(project, result) == [], "the oracle and the verifier disagree"
    return result


def solve_finds_the_optimum(data: dict) -> None:
    result, best = solved(data), _by_trying_every_order(json.dumps(data))
    expected = "optimal" if best.tasks else "infeasible"
    assert result.status == expected, f"{figures(result)}; the optimum: {best.cost.total}"
    if best.tasks:
        _does_not_beat(result, best)
        assert result.cost.total <= best.cost.total + leeway(best, OPTIMAL_GAP + ROUNDING)


def no_bound_exceeds_the_optimum(data: dict) -> None:
    """On their own: in `solve`, a good schedule would hide a bound that is too high."""
    best, found = (
        _by_trying_every_order(json.dumps(data)),
        Incumbent(translate(project_from_data(data))),
    )
    raise_bound(found, Budget(work=0.2))
    if best.tasks:
        story = f"bound {found.bound}; the optimum: {best.cost.total}"
        assert found.bound <= best.cost.total + leeway(best, ROUNDING), story


def iterate_claims_nothing_false(data: dict) -> None:
    project, best = project_from_data(data), _by_trying_every_order(json.dumps(data))
    result = api.iterate(project, time_limit=600)
    assert result.status != "infeasible" or not best.tasks, "there is a schedule"
    assert bool(result.tasks) == bool(best.tasks), figures(result)
    if best.tasks:
        _does_not_beat(result, best)
        cheapest_step = min(step.cost for step in result.history)
        assert result.cost.total <= cheapest_step + leeway(best, ROUNDING)


def a_restriction_never_makes_it_cheaper(data: dict) -> None:
    free = solved(data)
    stricter = solved(restricted(data, random.Random(json.dumps(data))))
    if stricter.tasks:
        assert free.tasks, figures(free)
        assert free.bound <= stricter.cost.total + leeway(free, ROUNDING)
        assert free.cost.total <= stricter.cost.total + leeway(free, OPTIMAL_GAP + ROUNDING)


def prices_scale(data: dict) -> None:
    dearer = copy.deepcopy(data)
    for holder in (dearer, *dearer["work_types"]):
        _scale(holder["cost"], list(holder["cost"]), 1e6)
        _scale(holder.get("move", {}), ["cost", "cost_per_length"], 1e6)
    for milestone in dearer.get("milestones", []):
        _scale(milestone, ["penalty_per_day", "bonus_per_day"], 1e6)
    same_optimum(solved(data), solved(dearer), 1e6)


def quantities_scale(data: dict) -> None:
    larger = copy.deepcopy(data)
    for work in larger["work_types"]:
        _scale(work, ["quantity", "speed"], 1e3)
        _scale(work["cost"], ["per_speed", "per_unit", "per_unit_at_max"], 1e-3)
    for entry in (*larger.get("pins", []), *larger.get("progress", {}).get("tasks", [])):
        _scale(entry, ["speed", "remaining"], 1e3)
    same_optimum(solved(data), solved(larger), 1)


def _does_not_beat(result: Result, best: Result) -> None:
    room = leeway(best, ROUNDING)
    story = f"{figures(result)}; the optimum: {best.cost.total}"
    assert result.cost.total >= best.cost.total - room, story
    assert result.bound is None or result.bound <= best.cost.total + room, story


def same_optimum(result: Result, scaled: Result, factor: float) -> None:
    assert scaled.status == result.status, f"{figures(result)}; scaled: {figures(scaled)}"
    if result.tasks:
        room = leeway(result, OPTIMAL_GAP + ROUNDING)
        assert scaled.cost.total / factor == pytest.approx(result.cost.total, abs=room)


def figures(result: Result) -> str:
    return f"{result.status}, cost {result.cost.total}, bound {result.bound}"


def leeway(result: Result, share: float) -> float:
    return share * changeable(result.project, result.cost)


def _scale(holder: dict, keys: list[str], factor: float) -> None:
    for key in keys:
        if isinstance(value := holder.get(key), dict):
            _scale(value, list(value), factor)
        elif isinstance(value, list):
            holder[key] = [item * factor for item in value]
        elif value is not None:
            holder[key] = value * factor


def restricted(data: dict, draw: random.Random) -> dict:
    """The project with one rule more, which changes no price."""
    data = copy.deepcopy(data)
    work, block = task = draw.choice(tasks_of(data))
    restrictions = [
        (data, "same_order", True),
        (data, "deadline", draw.randint(18, 30)),
        (data, "closures", [{"from": (day := draw.randint(8, 16)), "to": day + 3}]),
        (data, "pins", [{"task": task_name(task), "start": draw.randint(16, 24)}]),
        (data["blocks"][block], "available", draw.randint(1, 8)),
        (work, "wait_after", draw.randint(1, 5)),
        (work, "clear_blocks", 1),
        (work, "uniform_speed", True),
    ]
    if "shares_crews_with" not in work:
        restrictions.append((work, "continuous", True))
    holder, key, value = draw.choice([r for r in restrictions if r[1] not in r[0]])
    holder[key] = value
    return data


CHECKS = (
    solve_finds_the_optimum,
    no_bound_exceeds_the_optimum,
    iterate_claims_nothing_false,
    a_restriction_never_makes_it_cheaper,
    prices_scale,
    quantities_scale,
)
