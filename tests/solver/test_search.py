"""The compiled search: its prices against Ipopt's, and a floor on what it finds for given work."""

import random
from dataclasses import replace

import pytest

from benchmarks.families import generate
from linesched_cli.problem.translate import translate
from linesched_cli.project.load import project_from_data
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.incumbent import Incumbent, changeable_cost
from linesched_cli.solver.kernel.annealer import Annealer
from linesched_cli.solver.kernel.bindings import NEVER
from linesched_cli.solver.results.finish import make_result
from linesched_cli.solver.search import Search, worker
from linesched_cli.solver.search.run import polished
from linesched_cli.solver.search.starts import chainage_drafts, plain_drafts
from tests.helpers import RULES, random_project
from tests.properties.oracle import cheapest

SOFT_RULES = [rule for rule in RULES if rule not in ("deadline", "hard_milestone", "pins")]
PRICED_EXACTLY = [rule for rule in RULES if rule != "uniform_speed" and "elapsed" not in rule]


def problem_of(data):
    return translate(project_from_data(data))


def searched(problem, work):
    search = Search(Incumbent(problem), list(plain_drafts(problem)), Budget(work=work), seed=0)
    search.run()
    return search.found[0]


def verified(project, problem, draft):
    """The draft's sequence at Ipopt's speeds, once the verifier has passed it."""
    incumbent = Incumbent(problem)
    assert incumbent.offer(polished(problem, draft, Budget()))
    assert make_result(project, incumbent).cost.total == pytest.approx(incumbent.cost, rel=3e-5)
    return incumbent.plan


def started(problem, seed=0):
    annealer = Annealer(problem, seed)
    annealer.start(next(chainage_drafts(problem)))
    return annealer


def test_the_price_of_a_sequence_is_just_above_what_ipopt_finds():
    """Chords lie above the cost curve, by at most a few tenths of a percent."""
    compared = 0
    for seed in range(20):
        rules = random.Random(seed).sample(PRICED_EXACTLY, 7)
        project = project_from_data(random_project(seed, 3, 5, rules))
        problem = translate(project)
        if problem.is_hopeless or (found := searched(problem, 0.01))[0].misses_a_rule:
            continue
        plan = verified(project, problem, found[1])
        excess = (found[0].cost - plan.cost) / changeable_cost(problem, plan)
        assert -1e-5 < excess < 4e-3, seed
        compared += 1
    assert compared >= 12


@pytest.mark.parametrize("seed", range(8))
def test_the_search_alone_reaches_the_optimum_of_a_tiny_project(seed):
    rules = random.Random(seed).sample([r for r in SOFT_RULES if "elapsed" not in r], 5)
    project = project_from_data(random_project(seed, 2, 3, rules))
    problem = translate(project)
    plan = verified(project, problem, searched(problem, 0.05)[1])
    assert plan.cost == pytest.approx(cheapest(project).cost.total, rel=2e-3)


def test_changes_to_stretches_hold_in_the_whole():
    """Without heat each stretch only gains, so the whole must cost no more after them."""
    gained = 0
    for seed in range(8):
        rules = random.Random(seed).sample([r for r in SOFT_RULES if r in PRICED_EXACTLY], 8)
        annealer = started(problem_of(random_project(seed, 4, 30, rules)), seed)
        costs = [annealer.cost]
        for _ in range(3):
            annealer.anneal_stretches(0.03, heat=0.0, blocks=8)
            costs.append(annealer.cost)
            assert costs[-1] <= costs[-2] * (1 + 1e-6), seed
        gained += costs[-1] < costs[0]
    assert gained >= 6


@pytest.mark.parametrize(
    ("family", "saving"), [("open", 0.02), ("buffered", 0.012), ("site", 0.033)]
)
def test_a_fixed_amount_of_work_saves_this_much_on_chainage_order(family, saving):
    """The floors are a little below what it saves today. Work is counted, not timed."""
    project = project_from_data(generate(family, 6, 24, seed=3))
    problem = translate(project)
    plan = verified(project, problem, searched(problem, 0.5)[1])
    assert (
        plan.cost < (1 - saving) * polished(problem, next(chainage_drafts(problem)), Budget()).cost
    )


def test_a_long_job_goes_on_from_the_shape_that_annealed_best(monkeypatch):
    problem = problem_of(generate("site", 4, 76, seed=1))
    monkeypatch.setattr(worker, "TUNING", replace(worker.TUNING, trial_work=2e-5))
    line = worker.Worker(problem, 0, plain_drafts(problem), Budget(work=0.5), gentle=False)
    starts, start = [], line.annealer.start

    def note(draft, below=NEVER):
        start(draft, below)
        starts.append(line.annealer.cost)

    monkeypatch.setattr(line.annealer, "start", note)
    while line.progress < 1:
        line.step()
    *trials, chosen = starts[len(plain_drafts(problem)) :]
    assert len(trials) >= 2
    assert line.rank.cost <= chosen < min(trials)


@pytest.mark.parametrize("more", [-1, 1])
def test_a_job_is_held_on_the_other_side_of_its_closure(more):
    problem = problem_of(generate("site", 5, 8, seed=1))
    annealer = started(problem)
    annealer.anneal(0.01, heat=0.0)

    def late():
        starts = zip(problem.jobs, annealer.present().starts, strict=True)
        return sum(start > closure.start for job, start in starts for closure in job.closures)

    before = late()
    annealer.hold(more)
    annealer.anneal(0.03, heat=0.0)
    assert late() == before + more


def test_the_simplex_starts_from_the_last_sequence():
    """Pricing the same sequence again then takes a small part of the first time's work."""
    problem = problem_of(generate("buffered", 8, 40, seed=1))
    annealer = Annealer(problem, 0)
    annealer.start(next(chainage_drafts(problem)))
    first = annealer.work
    annealer.start(annealer.best())
    assert annealer.work - first < first / 4


def test_the_search_tunes_a_uniform_speed():
    """At one speed v, 12 units cost 300/v in days and 2 × 6v in speed: least at v = 5, for 120.
    The initial speed, 10.5, costs 155."""
    work = {"id": "dig", "quantity": [4, 8], "speed": {"min": 1, "max": 20}, "uniform_speed": True}
    data = {"name": "x", "cost": {"indirect_per_day": 25}, "blocks": ["A", "B"]}
    annealer = started(problem_of({**data, "work_types": [{**work, "cost": {"per_speed": 6}}]}))
    assert annealer.cost > 150
    annealer.anneal(0.005, heat=0.0)
    assert annealer.cost == pytest.approx(120, rel=1e-4)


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
    annealer = started(problem_of(data))
    assert annealer.cost == 22
    annealer.order_as_flow_shop(1e-4, afresh=True)
    assert annealer.cost == 18


def test_activities_are_packed_within_a_limit():
    """Ten pieces that cut a rectangle of 4 cranes by 9 days fit into it again."""
    pieces = [(3, 2), (2, 3), (4, 1), (1, 4), (2, 2), (1, 2), (3, 1), (1, 3), (2, 1), (1, 2)]
    activities = [
        {"id": f"A{i}", "days": days, "uses": {"crane": cranes}}
        for i, (days, cranes) in enumerate(pieces)
    ]
    data = {"name": "x", "cost": {"indirect_per_day": 1}, "activities": activities}
    problem = problem_of({**data, "resources": [{"id": "crane", "limit": 4}]})
    assert started(problem).cost > 9
    assert searched(problem, 0.02)[0].cost == 9
