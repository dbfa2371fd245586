"""Several lanes of search at once, beside whatever else the main thread has to do."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace

from linesched_cli.problem.model import Problem
from linesched_cli.solver.best import Best
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.plan import Plan, cheapest
from linesched_cli.solver.search.drafts import draft_of, sketch_of, timed
from linesched_cli.solver.search.job import Job
from linesched_cli.solver.search.kernel import Draft
from linesched_cli.solver.search.lane import Lane
from linesched_cli.solver.timing import at_durations

_LANES_UNDER_A_WORK_LIMIT = 2
"""Fixed, so that the answer does not depend on the number of cores."""


class Search:
    """Improves on `starts` within `budget`. It reads `best`, and leaves it to the caller to offer
    it `draft`. A `gentle` search makes only changes that clearly pay, and ends when none does."""

    def __init__(
        self,
        best: Best,
        starts: Sequence[Draft],
        budget: Budget,
        seed: int,
        threads: int = 1,
        gentle: bool = False,
    ) -> None:
        self.best, self.budget, self.threads = best, budget, threads
        count = threads if budget.work is None else _LANES_UNDER_A_WORK_LIMIT
        share = budget if budget.work is None else replace(budget, work=budget.work / count)
        job = Job(best.problem)
        self.lanes = [Lane(job, 64 * seed + i, starts, share, gentle) for i in range(count)]
        self.draft = min(starts, key=lambda draft: draft.rank)
        self.satisfied = threading.Event()
        """A draft closes the gap, so other work can end. Not set under a work limit."""

    @property
    def is_done(self) -> bool:
        return self._is_enough(self.draft) or all(lane.progress >= 1 for lane in self.lanes)

    def run_beside(self, task: Callable[[], object], upto: float) -> None:
        """Search on the other cores while `task` runs; under a work limit, until `upto` instead."""
        if self.best.closed:
            task()
        elif self.budget.work is None:
            self._run(self.lanes[: self.threads - 1], 1.0, task)
        elif self.threads > 1:
            self._run(self.lanes, upto, task)
        else:
            task()
            self._run(self.lanes, upto)

    def run(self, upto: float = 1.0) -> None:
        """Search until this share of the budget is gone, or the gap is closed."""
        reached = min(lane.progress for lane in self.lanes)
        while reached < upto and not self.is_done:
            # Under a work limit the gap is looked at only at these marks, which no clock moves.
            reached = min(reached + 0.05, upto)
            self._run(self.lanes, upto if self.budget.work is None else reached)

    def _is_enough(self, draft: Draft) -> bool:
        best = self.best
        if best.closed or not draft.valid:
            return best.closed
        return draft.cost - best.bound <= best.wanted_gap * (draft.cost - best.problem.unchangeable)

    def _run(
        self, lanes: list[Lane], upto: float, task: Callable[[], object] | None = None
    ) -> None:
        by_clock, over = self.budget.work is None, threading.Event()

        def advance(lane: Lane) -> None:
            while lane.progress < upto and not over.is_set():
                lane.step()
                if lane.best.valid:
                    self.best.hear_of(lane.best.cost)
                if by_clock and self._is_enough(lane.best):
                    self.satisfied.set()
                    over.set()

        if self.best.closed:
            return
        with ThreadPoolExecutor(max(self.threads - bool(task), 1)) as pool:
            running = [pool.submit(advance, lane) for lane in lanes]
            try:
                if task:
                    task()
                    if by_clock:
                        over.set()
                while not (self.budget.spent or self.best.closed) and wait(running, 0.02).not_done:
                    pass
            finally:
                if not all(future.done() for future in running) and not over.is_set():
                    self._halt()
                over.set()
        for future in running:
            future.result()
        if by_clock or not self.best.closed:
            self.draft = min(self.draft, *(lane.best for lane in self.lanes), key=lambda d: d.rank)

    def _halt(self) -> None:
        for lane in self.lanes:
            lane.kernel.halt()


def improve_order(problem: Problem, plan: Plan, budget: Budget, seed: int) -> Plan:
    """The cheapest order found for a problem whose durations are held at those of `plan`."""
    best = Best(problem)
    best.offer(plan)
    search = Search(best, [draft_of(plan)], budget.part(0.85), seed)
    search.run()
    sketch = sketch_of(problem, search.draft)
    if sketch is None or search.draft.cost >= plan.cost:
        return plan
    exact = at_durations(problem, sketch.sequence, sketch.durations, budget)
    return cheapest(plan, timed(problem, sketch), exact) or plan
