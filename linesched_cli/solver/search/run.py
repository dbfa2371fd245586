"""Several workers at once, beside whatever else the main thread has to do."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace

from linesched_cli.problem.features import Support, features
from linesched_cli.problem.model import Problem
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.incumbent import Incumbent
from linesched_cli.solver.kernel.annealer import Rank
from linesched_cli.solver.plan import Draft, Plan, cheapest
from linesched_cli.solver.search.averaging import searched
from linesched_cli.solver.search.starts import plain_drafts
from linesched_cli.solver.search.worker import Worker
from linesched_cli.solver.speeds import best_speeds, ipopt_seconds
from linesched_cli.solver.speeds.optimise import MOST_ROUNDS

PRICED_FROM_ABOVE = Support(
    "taking the search's price for a plan's",
    valid="""speed_ranges options uniform activities gates started cross_lags upper_lags choices
    releases due_dates closures targets deadline several_crews named_crews shared_pools hire
    idle_pay stand_down continuous moves quotas routes same_order resources""",
    off="clocks whole_days overlap_lags elapsed_lags directions",
)
_FEW_ROUNDS = 2
_WORKERS_UNDER_A_WORK_LIMIT = 2
"""Fixed, so that the answer does not depend on the number of cores."""


def polished(problem: Problem, draft: Draft, budget: Budget, hastily: bool = False) -> Plan | None:
    """A draft of the search at its true best speeds, and on the real days."""
    model = searched(problem)
    if model is not problem:
        draft = best_speeds(model, draft, budget.part(0.5), _FEW_ROUNDS) or draft
    return best_speeds(problem, draft, budget, _FEW_ROUNDS if hastily else MOST_ROUNDS)


def polishing_seconds(problem: Problem) -> float:
    bends = bool(features(problem) & {"clocks", "elapsed_lags"})
    rounds = 1.3 if not bends else 3 if searched(problem) is problem else 6
    return rounds * ipopt_seconds(problem)


class Search:
    """Improves on `starts` within `budget`. It reads the incumbent, and offers it nothing until
    `offer`. A `gentle` search makes only changes that clearly pay, and ends when none does."""

    def __init__(
        self,
        incumbent: Incumbent,
        starts: Sequence[Draft],
        budget: Budget,
        seed: int,
        threads: int = 1,
        gentle: bool = False,
        jump_price: float = 0.0,
    ) -> None:
        self.incumbent, self.budget, self.threads = incumbent, budget, threads
        count = threads if budget.work is None else _WORKERS_UNDER_A_WORK_LIMIT
        share = budget if budget.work is None else replace(budget, work=budget.work / count)
        model = searched(incumbent.problem)
        self.workers = [
            Worker(model, 64 * seed + i, starts, share, gentle, jump_price) for i in range(count)
        ]
        self.found: list[tuple[Rank, Draft]] = []
        """Each worker's best, the best first."""
        self.satisfied = threading.Event()
        """A draft closes the gap, so other work can end. Not set under a work limit."""
        self._is_trusted = PRICED_FROM_ABOVE.covers(model) and not jump_price
        self._offered: list[Rank] = []

    @property
    def is_done(self) -> bool:
        enough = any(self._is_enough(rank) for rank, _ in self.found)
        return enough or self.incumbent.closed or all(w.progress >= 1 for w in self.workers)

    @property
    def drafts(self) -> list[Draft]:
        return [draft for _, draft in self.found]

    def offer(self, budget: Budget, hastily: bool = False) -> None:
        """Polish the best draft for the incumbent; others too, where the prices may mislead."""
        plans: list[Plan | None] = []
        for rank, draft in self.found[: 1 if self._is_trusted or hastily else 2]:
            if rank not in self._offered and not (plans and budget.spent):
                self._offered.append(rank)
                plans.append(polished(self.incumbent.problem, draft, budget, hastily))
        self.incumbent.offer(cheapest(*plans))

    def run_beside(self, task: Callable[[], object], upto: float) -> None:
        """Search on the other cores while `task` runs; under a work limit, until `upto` instead."""
        if self.incumbent.closed:
            task()
        elif self.budget.work is None:
            self._run(self.workers[: self.threads - 1], 1.0, task)
        elif self.threads > 1:
            self._run(self.workers, upto, task)
        else:
            task()
            self._run(self.workers, upto)

    def run(self, upto: float = 1.0) -> None:
        """Search until this share of the budget is gone, or the gap is closed."""
        reached = min(worker.progress for worker in self.workers)
        while reached < upto and not self.is_done:
            # Under a work limit the gap is looked at only at these marks, which no clock moves.
            reached = min(reached + 0.05, upto)
            self._run(self.workers, upto if self.budget.work is None else reached)

    def _is_enough(self, rank: Rank) -> bool:
        incumbent = self.incumbent
        if rank.misses_a_rule or not self._is_trusted:
            return False
        room = incumbent.wanted_gap * (rank.cost - incumbent.problem.unchangeable)
        return rank.cost - incumbent.bound <= room

    def _run(
        self, workers: list[Worker], upto: float, task: Callable[[], object] | None = None
    ) -> None:
        incumbent, by_clock, over = self.incumbent, self.budget.work is None, threading.Event()

        def advance(worker: Worker) -> None:
            while worker.progress < upto and not over.is_set():
                worker.step()
                if self._is_trusted and not worker.rank.misses_a_rule:
                    incumbent.hear_of(worker.rank.cost)
                if by_clock and not worker.rank.misses_a_rule:
                    incumbent.hoped = min(incumbent.hoped, worker.rank.cost)
                if by_clock and (incumbent.closed or self._is_enough(worker.rank)):
                    self.satisfied.set()
                    over.set()

        if incumbent.closed:
            return
        with ThreadPoolExecutor(max(self.threads - bool(task), 1)) as pool:
            running = [pool.submit(advance, worker) for worker in workers]
            try:
                if task:
                    task()
                    if by_clock:
                        over.set()
                while not (self.budget.spent or incumbent.closed) and wait(running, 0.02).not_done:
                    pass
            finally:
                if not all(future.done() for future in running) and not over.is_set():
                    for worker in self.workers:
                        worker.annealer.halt()
                over.set()
        for future in running:
            future.result()
        if by_clock or not incumbent.closed:
            found = [(worker.rank, worker.best) for worker in self.workers if worker.best]
            self.found = sorted(found, key=lambda each: each[0])


def improve(incumbent: Incumbent, budget: Budget, seed: int = 0, hastily: bool = False) -> None:
    """Search from the incumbent's plan and the plain orders, and offer what is found."""
    problem = incumbent.problem
    if problem.is_hopeless or all(job.finished or not job.id for job in problem.jobs):
        return
    starts = [*filter(None, [incumbent.plan]), *plain_drafts(searched(problem))]
    search = Search(incumbent, starts, budget.less(polishing_seconds(problem)), seed)
    search.run()
    search.offer(budget.with_grace(ipopt_seconds(problem)), hastily)
