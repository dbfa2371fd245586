"""Rewrites a problem so that what pins, routes and `same_order` have settled is plain to see."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from linesched_cli.problem.model import Lag, Pool, Problem


def settled(problem: Problem) -> Problem:
    """A problem that admits every schedule of this one, at the same cost."""
    if problem.is_hopeless:
        return problem
    problem = _with_a_pool_for_each_named_crew(problem)
    for rule in (_routes_of_named_crews, _common_order):
        if lags := tuple(rule(problem)):
            problem = replace(problem, lags=problem.lags + lags)
    return problem


def with_option(problem: Problem, jobs: tuple[int, ...], option: int) -> Problem:
    """The case in which these jobs are all done in the modes of one option."""
    changed = list(problem.jobs)
    for job in jobs:
        modes = tuple(mode for mode in changed[job].modes if mode.option == option)
        changed[job] = replace(changed[job], modes=modes)
    return replace(problem, jobs=tuple(changed))


def open_options(problem: Problem) -> Iterator[tuple[tuple[int, ...], list[int]]]:
    """The jobs of each crew that works alone and has a choice of gang, with its options."""
    for pool in problem.pools:
        options = {mode.option for job in pool.jobs for mode in problem.jobs[job].modes}
        if len(pool.crews) == 1 and len(options) > 1:
            yield pool.jobs, sorted(options)


def _with_a_pool_for_each_named_crew(problem: Problem) -> Problem:
    jobs = list(problem.jobs)
    pools: list[Pool] = []
    for pool in problem.pools:
        crews = [jobs[job].crew for job in pool.jobs]
        parts = [pool]
        if len(pool.crews) > 1 and None not in crews:
            own = {crew: tuple(j for j in pool.jobs if jobs[j].crew == crew) for crew in crews}
            parts = [replace(pool, crews=(pool.crews[c or 0],), jobs=own[c]) for c in own]
        for part in parts:
            for job in part.jobs:
                crew = jobs[job].crew if part is pool else 0
                if (jobs[job].pool, jobs[job].crew) != (len(pools), crew):
                    jobs[job] = replace(jobs[job], pool=len(pools), crew=crew)
            pools.append(part)
    same = pools == list(problem.pools)
    return problem if same else replace(problem, jobs=tuple(jobs), pools=tuple(pools))


def _routes_of_named_crews(problem: Problem) -> Iterator[Lag]:
    for route in problem.routes:
        last: dict[tuple[int | None, int], int] = {}
        for task in route:
            job = problem.jobs[task]
            if job.crew is not None:
                if (job.pool, job.crew) in last:
                    yield Lag(last[job.pool, job.crew], task, 0.0, "crew")
                last[job.pool, job.crew] = task


def _common_order(problem: Problem) -> Iterator[Lag]:
    """With `same_order`, the order that binds one crew binds all that work alone."""
    if not problem.same_order:
        return
    rounds: dict[tuple[int, int], dict[int, int]] = {}
    for index, job in enumerate(problem.jobs):
        if job.pool is not None and not job.started and len(problem.pools[job.pool].crews) == 1:
            rounds.setdefault((job.pool, job.work_type), {})[job.block] = index
    later: dict[int, set[int]] = {}
    for tasks in rounds.values():
        for block, task in tasks.items():
            for lag in problem.leaving[task]:
                then = problem.jobs[lag.after].block
                if lag.is_plain and tasks.get(then) == lag.after:
                    later.setdefault(block, set()).add(then)
    for tasks in rounds.values():
        for block, task in tasks.items():
            # Through blocks in which this type has no work, on to those in which it has.
            found = sorted(later.get(block, ()))
            for then in found:
                if then not in tasks:
                    found += sorted(later.get(then, set()).difference(found))
            yield from (Lag(task, tasks[then], 0.0, "crew") for then in found if then in tasks)
