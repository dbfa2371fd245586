"""Shares a budget among the search, the bounds and the exact method."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from linesched_cli.solver import exact
from linesched_cli.solver.bounds import quick_bound, raise_bound
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.incumbent import Incumbent
from linesched_cli.solver.kernel.evaluator import evaluate
from linesched_cli.solver.plan import Draft
from linesched_cli.solver.search import Search, first_plan
from linesched_cli.solver.search.averaging import searched
from linesched_cli.solver.search.run import polishing_seconds
from linesched_cli.solver.search.starts import plain_drafts


@dataclass(frozen=True)
class Shares:
    """Of one core's time."""

    proving: float = 0.85
    """Up to `few_hundred` jobs the search settles early, while the bound goes on rising."""
    proving_at_size: float = 0.5
    proving_shared: float = 0.6
    proving_at_size_shared: float = 0.4
    """The same, where the search has no core of its own or both draw on one work limit."""
    proving_last: float = 0.5
    """With one thread and a limit below `short_limit` seconds the plan comes first, and this is a
    share of what that leaves."""
    glance: float = 0.3
    """Of a unit of work, or of a smaller work limit: the search before an exact model."""
    polishing: float = 0.3
    """The most that is kept for Ipopt at the end."""
    short_limit: float = 5.0
    few_hundred: int = 300
    quick_proof: int = 24
    """Up to this many jobs, the exact method is likely to be done before the bounds would be."""


SHARES = Shares()


def work_on(
    incumbent: Incumbent,
    budget: Budget,
    seed: int = 0,
    threads: int = 1,
    starts: Sequence[Draft] = (),
    gentle: bool = False,
    proves: bool = True,
    beside: Callable[[], object] = lambda: None,
) -> None:
    """Improve the incumbent until its gap is closed or the budget is spent.

    `starts` are searched from, with the plain orders unless the search is `gentle`. `beside` is
    other work for the main thread, to be done while the search is running.
    """
    problem = incumbent.problem
    if problem.is_hopeless:
        incumbent.raise_bound(float("inf"))
        return
    for draft in starts:
        incumbent.offer(evaluate(problem, draft))
    if not (gentle and incumbent.plan):
        incumbent.offer(first_plan(problem, budget))
        starts = [*starts, *plain_drafts(searched(problem))]
    if all(job.finished or job.id is None for job in problem.jobs):
        incumbent.raise_bound(incumbent.cost)
        return
    small = proves and exact.is_small(problem)
    working = budget.less(min(polishing_seconds(problem), SHARES.polishing * budget.seconds))
    if small:
        # The nearer the first plan is to the optimum, the smaller the exact model.
        most = SHARES.glance * (1.0 if budget.work is None else min(budget.work, 1.0))
        glance = Budget(working.until, min(1e-5 * problem.work_count**3, most), budget.stop)
        search = Search(incumbent, starts, glance, seed, gentle=gentle)
        search.run()
        search.offer(budget)
        starts = [*search.drafts[:1], *([] if gentle else starts)]
    by_clock = budget.work is None
    plan_first = threads == 1 and by_clock and not small and working.seconds < SHARES.short_limit
    proving = (
        SHARES.proving_last
        if plan_first
        else _proving_share(
            at_size=not small and (gentle or problem.work_count > SHARES.few_hundred),
            is_shared=not by_clock or (threads == 1 and not small),
        )
    )
    searching = working if by_clock or not proves else working.part(1 - proving)
    search = Search(incumbent, starts, searching, seed, threads, gentle)

    def prove() -> None:
        if not small:
            incumbent.raise_bound(quick_bound(problem))
        beside()
        if not incumbent.closed:
            _prove(incumbent, working.part(proving).or_until(search.satisfied), seed, small)

    if proves and plan_first:
        search.run()
        search.offer(budget)
        working = budget.with_grace(0.2)
        prove()
    elif proves:
        search.run_beside(prove, upto=0.5)
    lost = incumbent.plan is None and all(rank.misses_a_rule for rank, _ in search.found)
    if proves and lost and not small and not incumbent.closed and exact.is_tractable(problem):
        search.run_beside(lambda: exact.find_plan(incumbent, working.part(0.5), seed), upto=0.75)
    search.run()
    if not incumbent.closed:
        search.offer(budget.with_grace(0.5))
    if incumbent.plan is None and search.drafts:
        draft = search.drafts[0]
        ends = zip(problem.jobs, draft.starts, draft.days, strict=True)
        incumbent.nearest_end = max(job.clock.finish(start, days) for job, start, days in ends)


def _proving_share(at_size: bool, is_shared: bool) -> float:
    if at_size:
        return SHARES.proving_at_size_shared if is_shared else SHARES.proving_at_size
    return SHARES.proving_shared if is_shared else SHARES.proving


def _prove(incumbent: Incumbent, budget: Budget, seed: int, small: bool) -> None:
    if not small:
        raise_bound(incumbent, budget)
    elif incumbent.problem.work_count > SHARES.quick_proof:
        raise_bound(incumbent, budget.part(0.4))
        exact.prove(incumbent, budget if budget.work is None else budget.part(0.6), seed)
    else:
        exact.prove(incumbent, budget.part(0.93), seed)
        raise_bound(incumbent, budget if budget.work is None else budget.part(0.07))
