"""Orders that need not be tried, because another is never worse.

A crew that waits for nothing may as well take the blocks in the order in which the next crew needs
them, without a pause. Likewise a crew that nothing waits for may take them in the order in which
it gets them. This is the flow shop's rule for its first two and its last two machines.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from linesched_cli.problem.features import Support
from linesched_cli.problem.model import Job, Lag, Pool, Problem
from linesched_cli.solver.exact.frame import Frame

SUPPORT = Support(
    "mirrored orders",
    # Most of these are valid because a crew that they touch is left alone.
    valid="speed_ranges options uniform activities gates started clocks cross_lags overlap_lags "
    "upper_lags elapsed_lags directions choices releases due_dates closures targets deadline "
    "several_crews named_crews shared_pools hire idle_pay stand_down continuous moves quotas "
    "routes resources",
    off="same_order whole_days",
)


def mirrors(frame: Frame) -> Iterator[dict[int, int]]:
    """For each such crew: its jobs, each with the job of the other crew whose place it takes."""
    problem = frame.problem
    for pool in problem.pools if SUPPORT.covers(problem) else ():
        if len(pool.jobs) > 1 and _is_unhindered(problem, pool):
            leaving = [lag for lag in problem.lags if lag.before in pool.jobs]
            entering = [lag for lag in problem.lags if lag.after in pool.jobs]
            if not entering:
                twins = _twins(frame, pool, leaving, opening=True)
                if twins and _may_open(problem, twins):
                    yield twins
            elif not leaving:
                twins = _twins(frame, pool, entering, opening=False)
                if twins and _may_close(problem, twins):
                    yield twins


def _is_unhindered(problem: Problem, pool: Pool) -> bool:
    """One crew, which moves for free and meets no pin and no other crew."""
    jobs = set(pool.jobs)
    return (
        len(pool.crews) == 1
        and not pool.has_moves
        and all(_may_run_on_any_day(problem.jobs[job]) for job in jobs)
        and not any(choice.first in jobs or choice.second in jobs for choice in problem.choices)
        and not any(limit.job in jobs and limit.kind != "start from" for limit in problem.limits)
        and not any(jobs.intersection(route) for route in problem.routes)
    )


def _may_run_on_any_day(job: Job) -> bool:
    tied = any(mode.demands or mode.start_from or mode.end_by < math.inf for mode in job.modes)
    return job.clock.is_steady and not (job.closures or job.started or tied)


def _twins(frame: Frame, pool: Pool, lags: list[Lag], opening: bool) -> dict[int, int] | None:
    """For each job, the one job that all its lags come down to: of one crew, with one wait."""
    if any(lag.elapsed or not lag.is_plain for lag in lags):
        return None
    twins, waits = {}, set()
    for job in pool.jobs:
        own = [lag for lag in lags if job == (lag.before if opening else lag.after)]
        decisive = [lag for lag in own if all(_implies(frame, lag, other) for other in own)]
        if not decisive:
            return None
        twins[job] = decisive[0].after if opening else decisive[0].before
        waits.add(decisive[0].days)
    others = set(twins.values())
    of_one_crew = any(others.issubset(queue) for queue in frame.queues)
    return twins if of_one_crew and len(waits) == 1 and len(others) == len(twins) else None


def _implies(frame: Frame, lag: Lag, other: Lag) -> bool:
    """Of two lags with one end in common, keeping the first keeps the second."""
    nearer = frame.precedes(lag.after, other.after) or frame.precedes(other.before, lag.before)
    return lag.days >= other.days and (nearer or lag[:2] == other[:2])


def _may_open(problem: Problem, twins: dict[int, int]) -> bool:
    """All may start on one day, and no milestone hangs on only some of them."""
    return len({problem.releases[job] for job in twins}) == 1 and all(
        set(twins).issubset(target.jobs)
        or all(twins[job] in target.jobs for job in target.jobs if job in twins)
        for target in problem.targets
    )


def _may_close(problem: Problem, twins: dict[int, int]) -> bool:
    """None has a first day of its own, and no milestone hangs on only some of them."""
    releases = problem.releases
    return all(releases[job] <= releases[twin] for job, twin in twins.items()) and all(
        set(twins).issubset(target.jobs) or set(twins).isdisjoint(target.jobs)
        for target in problem.targets
    )
