"""What the peers share: the plan that they start from, and the way back to a checked result."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from benchmarks.race.methods import Trial
from linesched_cli.problem.model import Pool, Problem
from linesched_cli.problem.translate import translate
from linesched_cli.schedule.result import Result
from linesched_cli.solver.best import Best
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.construct import plan_in_order
from linesched_cli.solver.finish import make_result
from linesched_cli.solver.plan import Floats, Sequence
from linesched_cli.solver.speeds import best_speeds


def start(trial: Trial) -> Best:
    """The blocks in chainage order at the initial speeds, if that keeps the rules."""
    problem = translate(trial.project)
    best = Best(problem, on_progress=lambda cost, _: None if cost is None else trial.found(cost))
    if problem.order is not None:
        initial = [task.initial for task in problem.tasks]
        best.offer(plan_in_order(problem, range(len(problem.site.blocks)), initial))
    return best


def chainage(trial: Trial) -> Result:
    """Chainage order at its best speeds."""
    budget, best = Budget.of(trial.seconds), start(trial)
    if best.plan:
        best.offer(best_speeds(best.problem, best.plan.sequence, budget, best.plan))
    return make_result(trial.project, best, None)


def needs_successors(pool: Pool) -> bool:
    return pool.has_moves or pool.idle_per_day > 0


def block_pairs(problem: Problem) -> Iterator[tuple[int, int, tuple[int, int]]]:
    """Each two tasks of a work type and a pool, with their blocks: `same_order` binds them."""
    for pool in problem.pools:
        for a, b in combinations(pool.tasks, 2):
            one, two = problem.tasks[a], problem.tasks[b]
            if one.work_type == two.work_type:
                yield a, b, (one.block, two.block)


def read_sequence(
    problem: Problem, starts: Floats, durations: Floats, follows: dict[int, int]
) -> Sequence:
    """`follows` has the task before each in its crew, where the model decided that."""
    crews = [0] * len(problem.tasks)
    for pool in problem.pools:
        free = [-1.0] * len(pool.crews)
        chained = any(task in follows for task in pool.tasks)
        for task in sorted(pool.tasks, key=starts.__getitem__):
            crews[task] = crews[follows[task]] if task in follows else free.index(min(free))
            free[crews[task]] = float("inf") if chained else starts[task] + durations[task]
    return Sequence.from_times(problem, starts, durations, crews)
