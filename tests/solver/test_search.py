"""The compiled search: its prices against Ipopt's, and its plans against the verifier."""

import random
import sys

import pytest

from benchmarks.families import generate
from linesched_cli.problem.translate import translate
from linesched_cli.project.load import project_from_data
from linesched_cli.solver.best import Best, changeable_cost
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.construct import dispatch, first_plan
from linesched_cli.solver.finish import make_result
from linesched_cli.solver.search import Search, compiler
from linesched_cli.solver.search.drafts import sketch_of
from linesched_cli.solver.search.job import Job
from linesched_cli.solver.search.kernel import Draft, Kernel
from linesched_cli.solver.speeds import best_speeds
from tests.helpers import RULES, random_project
from tests.properties.oracle import cheapest

SOFT_RULES = [rule for rule in RULES if rule not in ("deadline", "hard_milestone", "pins")]


def in_chainage_order(problem):
    durations = [task.initial for task in problem.tasks]
    sequence, starts = dispatch(problem, range(len(problem.site.blocks)), durations)
    return Draft(starts, durations, sequence.crews())


def searched(problem, work):
    search = Search(Best(problem), [in_chainage_order(problem)], Budget(work=work), seed=0)
    search.run()
    return search.draft


def verified(project, problem, draft):
    """The draft's sequence at Ipopt's speeds, once the verifier has passed it."""
    sketch = sketch_of(problem, draft)
    best = Best(problem)
    assert best.offer(best_speeds(problem, sketch.sequence, Budget(), sketch))
    assert make_result(project, best, None).cost.total == pytest.approx(best.cost)
    return best.plan


def test_the_price_of_a_sequence_is_just_above_what_ipopt_finds():
    """Chords lie above the cost curve, by at most a few tenths of a percent."""
    compared = 0
    for seed in range(60):
        rules = random.Random(seed).sample([r for r in RULES if r != "uniform_speed"], 7)
        project = project_from_data(random_project(seed, 3, 5, rules))
        problem = translate(project)
        if problem.order is None or not (draft := searched(problem, 0.01)).valid:
            continue
        plan = verified(project, problem, draft)
        excess = (draft.cost - plan.cost) / changeable_cost(problem, plan)
        assert -1e-5 < excess < 4e-3, seed
        compared += 1
    assert compared >= 40


@pytest.mark.parametrize("seed", range(8))
def test_the_search_alone_reaches_the_optimum_of_a_tiny_project(seed):
    rules = random.Random(seed).sample(SOFT_RULES, 5)
    project = project_from_data(random_project(seed, 2, 3, rules))
    problem = translate(project)
    plan = verified(project, problem, searched(problem, 0.05))
    assert plan.cost == pytest.approx(cheapest(project).cost.total, rel=2e-3)


def test_changes_to_stretches_hold_in_the_whole():
    """Without heat each stretch only gains, so the whole must cost no more after them."""
    gained = 0
    for seed in range(8):
        rules = random.Random(seed).sample([r for r in SOFT_RULES if r != "uniform_speed"], 8)
        problem = translate(project_from_data(random_project(seed, 4, 30, rules)))
        kernel = Kernel(Job(problem), seed)
        assert kernel.start(in_chainage_order(problem))
        costs = [kernel.cost]
        for _ in range(3):
            kernel.anneal_stretches(0.03, heat=0.0, blocks=8)
            costs.append(kernel.cost)
            assert costs[-1] <= costs[-2] * (1 + 1e-6), seed
        gained += costs[-1] < costs[0]
    assert gained >= 6


@pytest.mark.parametrize("family", ["open", "buffered", "site"])
def test_the_search_beats_chainage_order_at_its_best_speeds(family):
    project = project_from_data(generate(family, 6, 60, seed=3))
    problem = translate(project)
    plan = verified(project, problem, searched(problem, 0.8))
    assert plan.cost < 0.999 * first_plan(problem, Budget()).cost


def test_a_flow_shop_of_two_stages_gets_johnsons_order():
    """Short first stages go first and short second stages last: B2, B4, B1, B3 ends on day 18,
    which is the second crew's 17 days of work after the shortest wait for it, 1 day."""
    stages = [[5, 1, 6, 3], [4, 5, 2, 6]]
    data = {
        "name": "Johnson",
        "cost": {"indirect_per_day": 1},
        "blocks": ["B1", "B2", "B3", "B4"],
        "work_types": [{"id": f"W{i}", "quantity": q, "speed": 1} for i, q in enumerate(stages)],
    }
    problem = translate(project_from_data(data))
    kernel = Kernel(Job(problem), seed=0)
    kernel.start(in_chainage_order(problem))
    assert kernel.cost == 22
    kernel.line_up(1e-4, afresh=True)
    assert kernel.cost == 18


def test_a_missing_compiler_is_named_with_its_remedy(monkeypatch, tmp_path):
    monkeypatch.setenv("CC", str(tmp_path / "no-such-cc"))
    monkeypatch.setitem(sys.modules, "ziglang", None)
    with pytest.raises(OSError, match="pip install ziglang"):
        compiler.build_library(tmp_path)
    assert not list(tmp_path.iterdir())
