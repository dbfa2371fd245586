"""Where only the duration costs money and no speed is open: a search for the least duration."""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from linesched_cli.problem.features import Support
from linesched_cli.solver.bounds.branches import Branch
from linesched_cli.solver.bounds.leads import taking_turns
from linesched_cli.solver.bounds.outline import IN, OUT, Outline
from linesched_cli.solver.kernel import evaluate
from linesched_cli.solver.kernel.bindings import library, structs
from linesched_cli.solver.plan import Draft

_SUPPORT = Support(
    "the search for the least duration",
    valid="uniform activities gates started whole_days cross_lags choices releases deadline"
    " named_crews shared_pools same_order",
    off="speed_ranges options clocks overlap_lags upper_lags elapsed_lags directions due_dates"
    " closures targets several_crews hire idle_pay stand_down continuous moves quotas routes"
    " resources",
)
_MOST_JOBS_IN_PAIRS = 600
_MOST_BLOCKS_IN_ORDER = 600
_EFFORT_A_UNIT = 1e9
_GRAIN = 2e-5
"""The share of the duration by which a schedule must be shorter, unless days are whole."""
_FIRST_STEP = 2e-3
_GROWTH = 2.5
"""Each limit that is tried should take about so many times the effort of the last."""
_POLL = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_double)


def search_shop(outline: Outline, branch: Branch) -> None:
    """Rule out ever later ends, until a schedule is found."""
    problem, effort = outline.problem, branch.effort
    shop = Shop(outline) if _SUPPORT.covers(problem) and problem.indirect else None
    if shop is None or shop.search is None:
        return
    fixed = problem.constant + sum(job.modes[0].cost(job.shortest) for job in problem.jobs)
    least = max(outline.least_duration(), (branch.bound - fixed) / problem.indirect)
    whole = outline.has_whole_days()
    grain, step, last_work = 1.0 if whole else _GRAIN * least, _FIRST_STEP * least, 1e-3

    def poll(work: float) -> bool:
        effort.add(work / _EFFORT_A_UNIT)
        return not branch.closed and effort.used < branch.until(1.0)

    while least > 0 and poll(0.0):
        limit, before = (
            min(least + step, (branch.cost - fixed) / problem.indirect - grain),
            effort.done,
        )
        complete, limit, starts = shop.run(max(limit, least), grain, whole, poll)
        if starts is not None:
            branch.incumbent.offer(evaluate(branch.incumbent.problem, _draft(branch, starts)))
        if complete:
            least = max(least, limit + grain * whole)
            branch.raise_bound(fixed + problem.indirect * least)
        if starts is not None or not complete:
            break
        work = max(effort.done - before, 1e-3)
        step, last_work = step * (1.5 if work < _GROWTH * last_work else 0.7), work
        step = max(step, grain * (not whole))


def _draft(branch: Branch, starts: list[float]) -> Draft:
    jobs = branch.incumbent.problem.jobs
    days, crews = [job.shortest for job in jobs], [job.crew or 0 for job in jobs]
    return Draft(starts, days, crews, [0] * len(jobs), [False] * len(jobs))


class Shop:
    def __init__(self, outline: Outline) -> None:
        problem, graph = outline.problem, outline.sides[IN]
        arcs = [(a.before, job, a.days) for job in graph.order for a in graph.before[job]]
        waits = [wait for _, _, wait in arcs]
        queues = _flow_line(outline, {arc[:2] for arc in arcs})
        self.search: Any = library().shop_try_orders
        if queues:
            between = {(before, after): wait for before, after, wait in arcs}
            waits = [0.0] * len(problem.jobs)
            for pair in (
                pair for one, two in pairwise(queues) for pair in zip(one, two, strict=True)
            ):
                waits[pair[0]] = between[pair]
        else:
            queues = [*map(outline.open_tasks, problem.pools), *taking_turns(problem).values()]
            queues = [queue for queue in queues if len(queue) > 1]
            fits = queues and len(problem.jobs) <= _MOST_JOBS_IN_PAIRS
            self.search = library().shop_try_pairs if fits else None
        self._times = np.zeros(len(problem.jobs))
        self._arrays = {
            "starts": np.cumsum([0, *map(len, queues)], dtype=np.int32),
            "members": np.array([job for queue in queues for job in queue], np.int32),
            "arcs": np.array([arc[:2] for arc in arcs], np.int32),
            "waits": np.array(waits, float),
            "days": np.array(outline.days),
            "heads": np.array(outline.leads[IN]),
            "tails": np.array(outline.leads[OUT]),
            "times": self._times,
        }
        addresses = {name: array.ctypes.data for name, array in self._arrays.items()}
        self._struct = structs()["Shop"](len(problem.jobs), len(queues), len(arcs), **addresses)

    def run(
        self, limit: float, grain: float, whole: bool, poll: Callable[[float], bool]
    ) -> tuple[bool, float, list[float] | None]:
        """Whether it was complete; a day by which, if so, no schedule ends; the best starts."""
        shop, callback = self._struct, _POLL(poll)
        margin = 1e-7 * limit
        shop.limit = (np.floor(limit + margin) if whole else limit) + margin
        shop.grain, shop.found = grain - margin * whole, 0
        shop.poll = ctypes.cast(callback, ctypes.c_void_p)
        complete = bool(self.search(ctypes.addressof(shop)))
        limit = round(shop.limit) if whole else shop.limit
        return complete, limit, self._times.tolist() if shop.found else None


def _flow_line(outline: Outline, arcs: set[tuple[int, int]]) -> list[list[int]]:
    """Each stage's tasks block by block, if all follow each other in one order of blocks."""
    problem = outline.problem
    queues = [sorted(stage.tasks, key=lambda t: problem.jobs[t].block) for stage in outline.stages]
    blocks = {tuple(problem.jobs[task].block for task in queue) for queue in queues}
    if not problem.same_order or len(blocks) != 1 or len(queues[0]) > _MOST_BLOCKS_IN_ORDER:
        return []
    chained = all(arcs.issuperset(zip(one, two, strict=True)) for one, two in pairwise(queues))
    return queues if chained else []
