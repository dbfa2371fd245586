"""Drives every part of the C kernel on random projects. `make kernel` runs it under sanitizers."""

import numpy as np

from linesched_cli.problem.translate import translate
from linesched_cli.project.load import project_from_data
from linesched_cli.solver.kernel.annealer import Annealer
from linesched_cli.solver.kernel.evaluator import Simulator, evaluate, start_ranges
from linesched_cli.solver.search.starts import plain_drafts
from tests.helpers import random_project, random_site


def exercise(problem, seed):
    annealer = Annealer(problem, seed, jump_price=seed % 2)
    for draft in plain_drafts(problem):
        annealer.start(draft, annealer.cost)
    if problem.pools:
        annealer.reshape(3e-4, 1.0, 0.3, 0.5, abreast=True, afresh=True, leave=False)
        annealer.order_as_flow_shop(1e-4, afresh=True)
    annealer.anneal(2e-3, 100.0)
    if len(problem.site.blocks) > 8 and any(
        mode.shortest < mode.longest for job in problem.jobs for mode in job.modes
    ):
        annealer.anneal_stretches(2e-3, 10.0, 4)
    plan = None if annealer.best_rank().misses_a_rule else evaluate(problem, annealer.best())
    if plan:
        start_ranges(problem, plan)
        Simulator(problem).run(plan, np.outer([0.7, 1.4], plan.days))
    return plan is not None


def main():
    projects = [random_project(seed) for seed in range(30)]
    projects += [random_site(seed) for seed in range(90)]
    projects += [random_site(seed, 4, 14) for seed in range(30)]
    problems = [translate(project_from_data(data)) for data in projects]
    planned = sum(exercise(p, seed) for seed, p in enumerate(problems) if not p.is_hopeless)
    print(f"The kernel planned {planned} of {len(problems)} random projects.")
    assert planned > len(problems) / 2


if __name__ == "__main__":
    main()
