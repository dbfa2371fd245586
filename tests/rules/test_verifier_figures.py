"""The verifier on a result's list of tasks and on its figures, and the pricing behind them."""

import ast
from datetime import date

import pytest

from linesched_cli.schedule.cost import gap, task_cost
from linesched_cli.schedule.result import Cost, Result
from linesched_cli.schedule.verify import verify
from tests.helpers import ROOT
from tests.rules.tiny import MONDAY, job, schedule, work

PRICES = {"per_speed": 3, "per_unit": 5, "per_unit_at_max": 7, "per_day": 2, "fixed": 10}
PROJECT = job(
    work(
        "A",
        *(4, 0, 6),
        speed={"min": 1, "max": 3},
        move={"days": 1, "cost": 20, "cost_per_length": 0.1},
        cost=PRICES | {"per_crew": 50, "idle_per_day": 4},
    ),
    cost={"indirect_per_day": 10, "fixed": 1000},
    calendar=MONDAY,
    milestones=[
        {"id": "first", "due": 3, "blocks": ["B1"], "penalty_per_day": 9, "bonus_per_day": 6},
        {"id": "last", "due": 5, "penalty_per_day": 8},
    ],
)
PLAN = "A@B1 0 2, A@B3 5 7"
TOTAL, CHANGEABLE = 1277, 213


def with_first_task(**changes):
    result = schedule(PROJECT, PLAN)
    tasks = [result.tasks[0].model_copy(update=changes), *result.tasks[1:]]
    return result.model_copy(update={"tasks": tasks})


def test_every_cost_term():
    """Speeds of 2 and 3, for 2 days each. Of the 3 days between them, 1 is the move."""
    result = schedule(PROJECT, PLAN)
    assert result.cost.terms == pytest.approx(
        {
            "per_speed": 3 * (2 + 3),
            "per_unit": 5 * (4 + 6),
            "per_unit_at_max": 4 * 1 + 6 * 2,
            "per_day": 2 * 4,
            "task_fixed": 2 * 10,
            "per_day_saved": 0,
            "stand_down": 0,
            "peak": 0,
            "per_crew": 50,
            "idle": 4 * 2,
            "move": 20 + 10,
            "penalty": 8 * 2,
            "bonus": -6,
            "indirect": 70,
            "fixed": 1000,
        }
    )
    assert (result.cost.total, result.cost.direct) == pytest.approx((TOTAL, TOTAL - 1070))
    assert task_cost(PROJECT, result.tasks[0]) == pytest.approx(6 + 20 + 4 + 4 + 10)


def test_work_under_way_is_priced_pro_rata():
    """2 of 8 were done at 0.5, below the range, at 5 each. 6 are left, at 3 and 7 each."""
    project = job(
        work("A", 8, speed={"min": 1, "max": 3}, cost=PRICES),
        progress={"date": 4, "tasks": [{"task": "A@B1", "start": 0, "remaining": 6}]},
    )
    [task] = schedule(project, "A@B1 0 6").tasks
    per_speed = 3 * (0.25 * 0.5 + 0.75 * 3)
    assert task_cost(project, task) == pytest.approx(per_speed + 2 * 5 + 6 * 7 + 2 * 6 + 10)


def test_the_gap_leaves_out_what_cannot_change_and_bonuses():
    cost = schedule(PROJECT, PLAN).cost
    assert gap(PROJECT, cost, TOTAL - CHANGEABLE / 10) == pytest.approx(0.1)
    assert gap(PROJECT, cost, TOTAL) == gap(PROJECT, cost, TOTAL + 1e-9) == 0


def test_there_is_no_gap_when_nothing_can_change():
    project = job(work("A", 2, cost={"per_unit": 5}), per_day=0)
    assert gap(project, schedule(project, "A@B1 0 2").cost, 9.99) == 0


def test_a_result_from_another_program():
    task = {"work_type": "A", "crew": "the gang"}
    result = {
        "format": 1,
        "status": "optimal",
        "duration": 7,
        "bound": TOTAL - 0.02,
        "gap": 0.02 / CHANGEABLE,
        "cost": {"total": TOTAL},
        "tasks": [
            task | {"block": "B3", "start": 5, "finish": 7, "speed": 3, "start_date": "2027-03-08"},
            task | {"block": "B1", "start": 0, "finish": 2, "speed": 2},
        ],
    }
    assert verify(PROJECT, Result.model_validate(result)) == []


@pytest.mark.parametrize(
    ("figures", "words"),
    [
        ({"duration": 7.001}, "the duration is given as 7.001 days"),
        ({"duration": None}, "gives no duration"),
        ({"finish_date": date(2027, 3, 10)}, "is given as 2027-03-10, but is 2027-03-09"),
        ({"cost": Cost()}, "gives no total cost"),
        ({"cost": Cost(total=TOTAL - 0.01)}, "the total cost is given as 1,276.99"),
        ({"cost": Cost(total=TOTAL, direct=1)}, "the direct cost is given as 1, but comes to 207"),
        ({"cost": Cost(total=TOTAL, terms={"idle": 12})}, "the cost term idle"),
        ({"bound": TOTAL + 0.01}, "is above this schedule's cost"),
        ({"bound": TOTAL - 21.3, "gap": 21.3 / TOTAL}, "the cost and the bound make 10.0000%"),
        ({"gap": 0.0}, "no bound to measure it from"),
        ({"status": "optimal"}, "no bound to prove it"),
        ({"status": "optimal", "bound": TOTAL - 0.03}, "the gap of 0.0141% is above 0.01%"),
        ({"status": "infeasible"}, "but the result has tasks, a duration and a cost"),
    ],
)
def test_a_wrong_figure_is_caught(figures, words):
    [breach] = verify(PROJECT, schedule(PROJECT, PLAN, **figures))
    assert words in breach


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"start_date": date(2027, 3, 2)}, "the start date of A@B1"),
        ({"finish_date": date(2027, 3, 3)}, "the finish date of A@B1"),
        ({"cost": 45.0}, "the cost of A@B1 is given as 45, but comes to 44"),
        ({"speed": 0.0}, "an impossible speed"),
        ({"finish": 1e308}, "impossible times"),
        ({"crew": ""}, "A@B1 has no crew"),
    ],
)
def test_a_wrong_field_of_a_task_is_caught(changes, words):
    [breach] = verify(PROJECT, with_first_task(**changes))
    assert words in breach


@pytest.mark.parametrize(
    ("block", "second"),
    [
        ("B3", "A@B3 is in the result 2 times"),
        ("B2", "A@B2 is in the result, but the project has no such task"),
        ("\x1b[2J", "A@ [2J is in the result, but the project has no such task"),
    ],
)
def test_missing_repeated_and_extra_tasks(block, second):
    breaches = verify(PROJECT, with_first_task(block=block))
    assert breaches == ["A@B1 is missing from the result", second]


@pytest.mark.parametrize("status", ["infeasible", "unknown"])
def test_a_result_with_no_schedule_breaks_nothing(status):
    assert verify(PROJECT, Result(status=status)) == []


def test_the_verifier_shares_nothing_with_the_solvers():
    """Follow its imports all the way, those inside functions too."""
    reached = ["linesched_cli.schedule.verify", "linesched_cli.schedule.cost"]
    for module in reached:
        place = ROOT.joinpath(*module.split("."))
        source = place / "__init__.py" if place.is_dir() else place.with_suffix(".py")
        for node in ast.walk(ast.parse(source.read_text("utf-8") if source.exists() else "")):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                names = {prefix + alias.name for alias in node.names} | {prefix.rstrip(".")}
                reached += [n for n in names if n.startswith("linesched_cli.") and n not in reached]
    assert "linesched_cli.schedule.verify.order" in reached
    forbidden = ("linesched_cli.problem", "linesched_cli.solver")
    assert [module for module in reached if module.startswith(forbidden)] == []
