"""Shares a budget among the search, the bounds and the exact method."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from linesched_cli.problem.model import Problem
from linesched_cli.solver import joint, windows
from linesched_cli.solver.best import Best
from linesched_cli.solver.bounds import quick_bound, raise_bound
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.construct import dispatch, plain_orders
from linesched_cli.solver.plan import cheapest
from linesched_cli.solver.search import Search
from linesched_cli.solver.search.drafts import sketch_of, timed
from linesched_cli.solver.search.kernel import Draft
from linesched_cli.solver.speeds import best_speeds, ipopt_seconds

_QUICK_PROOF = 24
"""Up to this many tasks, the exact method is likely to be done before the bounds would be."""
_WINDOWS_SHARE = 0.1


def work_on(
    best: Best,
    budget: Budget,
    seed: int = 0,
    threads: int = 1,
    starts: Sequence[Draft] = (),
    gentle: bool = False,
    errand: Callable[[], object] = lambda: None,
) -> None:
    """Improve `best` until its gap is closed or the budget is spent.

    `starts` are searched from, with the plain orders unless the search is `gentle`. `errand` is
    other work for the main thread, to be done while the search is running.
    """
    problem = best.problem
    if problem.order is None or any(t.shortest > t.longest * (1 + 1e-9) for t in problem.tasks):
        best.raise_bound(float("inf"))
        return
    starts = [*starts, *([] if gentle else _plain_drafts(problem, budget))]
    for draft in starts:
        if sketch := sketch_of(problem, draft):
            best.offer(timed(problem, sketch))
    if all(task.finished for task in problem.tasks):
        best.raise_bound(best.cost)
        return
    small = joint.is_small(problem)
    windowed = not small and not gentle and _is_priced_roughly(problem)
    # Time is kept for the last run of Ipopt, and for describing the plan.
    working = budget.part(1 - _WINDOWS_SHARE * windowed).less(1.5 * ipopt_seconds(problem))
    if small:
        # The nearer the first plan is to the optimum, the smaller the exact model.
        glance = Budget(working.until, min(3e-6 * len(problem.tasks) ** 3, 0.3), budget.stop)
        search = Search(best, starts, glance, seed, gentle=gentle)
        search.run()
        _polish(best, search.draft, budget)
        starts = [search.draft, *([] if gentle else starts)]
    # Up to a few hundred tasks the search settles early, while the bound goes on rising.
    proving = 0.6 if len(problem.tasks) <= 300 and not gentle else 0.35
    searching = working if budget.work is None else working.part(1 - proving)
    search = Search(best, starts, searching, seed, threads, gentle)

    def prove() -> None:
        if not small:
            best.raise_bound(quick_bound(problem))
        errand()
        if best.closed:
            return
        share = working.part(0.85 if small and budget.work is None else proving)
        _prove(best, share.or_until(search.satisfied), seed, small)

    search.run_beside(prove, upto=0.5)
    if not search.draft.valid and best.plan is None and not small and joint.is_tractable(problem):
        search.run_beside(lambda: joint.find_plan(best, working.part(0.5), seed), upto=0.75)
    search.run()
    if not best.closed:
        _polish(best, search.draft, finishing(problem, budget))
    if best.plan is None:
        best.nearest_end = max(
            map(sum, zip(search.draft.starts, search.draft.durations, strict=False))
        )
    if windowed:
        windows.improve(best, budget if budget.work is None else budget.part(_WINDOWS_SHARE), seed)


def finishing(problem: Problem, budget: Budget) -> Budget:
    """For the last run of Ipopt: a little past the limit, less the time to describe the plan."""
    return budget.with_grace().less(2e-4 * len(problem.tasks))


def _is_priced_roughly(problem: Problem) -> bool:
    """The search holds a uniform speed, and the week of a wait, while it judges a move. HiGHS lets
    them answer; on other jobs its windows find nothing that the search has missed."""
    return bool(problem.uniform) or any(arc.elapsed for arc in problem.arcs)


def _prove(best: Best, budget: Budget, seed: int, small: bool) -> None:
    if not small:
        raise_bound(best, budget)
    elif len(best.problem.tasks) > _QUICK_PROOF:
        raise_bound(best, budget.part(0.4))
        joint.prove(best, budget if budget.work is None else budget.part(0.6), seed)
    else:
        joint.prove(best, budget.part(0.93), seed)
        raise_bound(best, budget if budget.work is None else budget.part(0.07))


def _plain_drafts(problem: Problem, budget: Budget) -> list[Draft]:
    durations = [task.initial for task in problem.tasks]
    types_of_pools = ({problem.tasks[t].work_type for t in pool.tasks} for pool in problem.pools)
    ways = (False, True) if any(len(types) > 1 for types in types_of_pools) else (False,)
    drafts: list[Draft] = []
    for by_type in ways:
        for blocks in plain_orders(problem):
            if not (drafts and budget.spent):
                sequence, starts = dispatch(problem, blocks, durations, by_type)
                drafts.append(Draft(starts, durations, sequence.crews()))
    return drafts


def _polish(best: Best, draft: Draft, budget: Budget) -> None:
    """Offer a draft's sequence at its true best speeds."""
    if sketch := sketch_of(best.problem, draft):
        quick = timed(best.problem, sketch)
        best.offer(cheapest(best_speeds(best.problem, sketch.sequence, budget, sketch), quick))
