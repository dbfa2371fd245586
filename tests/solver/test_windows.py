"""Re-solving a plan window by window."""

import pytest

from linesched_cli.problem.translate import translate
from linesched_cli.project.load import project_from_data
from linesched_cli.solver import windows
from linesched_cli.solver.best import Best
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.construct import plan_in_order
from linesched_cli.solver.finish import make_result
from linesched_cli.solver.milp.window import Window
from linesched_cli.solver.speeds import best_speeds
from tests.helpers import random_project


def two_trades(first, second):
    works = [
        {"id": "W1", "quantity": first, "speed": 1},
        {"id": "W2", "quantity": second, "speed": 1},
    ]
    blocks = {"from": 0, "to": 1000, "count": len(first)}
    data = {"name": "Two", "cost": {"indirect_per_day": 1}, "blocks": blocks, "work_types": works}
    problem = translate(project_from_data(data))
    days = [task.shortest for task in problem.tasks]
    return problem, plan_in_order(problem, range(len(first)), days)


def test_it_finds_the_better_order():
    """The second trade has 23 days of work, and can start on day 1 if B3 goes first."""
    problem, plan = two_trades([6, 5, 1, 4, 3], [4, 4, 7, 4, 4])
    best = Best(problem)
    best.offer(plan)
    windows.improve(best, Budget(work=2))
    assert (plan.cost, best.cost) == (pytest.approx(30), pytest.approx(24))


def test_a_window_holds_only_its_tasks_and_each_crew_s_neighbours():
    problem, plan = two_trades([2] * 200, [2] * 200)
    inside = sorted(range(400), key=plan.starts.__getitem__)[200:220]
    window = Window(problem, plan, inside, inside[8:12])
    assert len(window.problem.tasks) == 20 + 2 * 2
    assert window.cost == pytest.approx(plan.cost)


@pytest.mark.parametrize(
    "rules",
    [
        ["crews", "move", "idle_cost"],
        ["same_order", "continuous", "uniform_speed", "wait_after"],
        ["shared_crews", "clear_blocks", "elapsed_wait"],
    ],
)
def test_it_mends_a_poor_plan_and_keeps_every_rule(rules, monkeypatch):
    monkeypatch.setattr(windows, "_INSIDE", 10)
    monkeypatch.setattr(windows, "_CORE", 6)
    project = project_from_data(random_project(3, types=3, blocks=8, rules=rules))
    best = Best(translate(project))
    days = [task.initial for task in best.problem.tasks]
    poor = plan_in_order(best.problem, [3, 0, 5, 1, 7, 2, 6, 4], days)
    best.offer(poor := best_speeds(best.problem, poor.sequence, Budget()))
    windows.improve(best, Budget(work=0.6))
    assert best.cost < poor.cost
    assert best.plan.sequence != poor.sequence
    assert make_result(project, best, None).status == "feasible"
