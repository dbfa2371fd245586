"""The days on which a crew neither works nor moves: forbidden, paid, or stood down."""

from __future__ import annotations

import math
from collections.abc import Sequence

from linesched_cli.solver.exact.crews import Crews
from linesched_cli.solver.exact.program import Term


def count_idle_days(crews: Crews) -> None:
    pool, program, jobs = crews.pool, crews.program, crews.problem.jobs
    to_do = [job for job in pool.jobs if not jobs[job].finished]
    rates = {gang.idle_per_day for gang in pool.gangs}
    is_paid = any(rates) and (not pool.continuous or len(to_do) < len(pool.jobs))
    if pool.continuous and to_do:
        if (idle := _in_all(crews, to_do)) is not None:
            program.require(idle <= 0)
        else:
            for gap in _before_each(crews, to_do).values():
                program.require(gap <= 0)
    if is_paid and to_do:
        idle = _in_all(crews, pool.jobs)
        stands_down = any(gang.stand_down < math.inf for gang in pool.gangs)
        if idle is not None and len(rates) == 1 and not stands_down:
            program.pay(max(rates) * idle)
            return
        gaps = _before_each(crews, pool.jobs)
        if idle is not None:
            program.require(sum(gaps.values()) >= idle)
        for job, gap in gaps.items():
            _pay_for_gap(crews, job, gap)


def _in_all(crews: Crews, jobs: Sequence[int]) -> Term | None:
    """At least the idle days between each crew's first and last of these jobs.

    None unless all that are still to do have the same stops, so that the days add up.
    """
    program, times, frame = crews.program, crews.times, crews.frame
    stops, *others = {times.stops(job) for job in jobs if not crews.problem.jobs[job].finished}
    if others:
        return None
    earliest = {job: stops.worked_at(frame.earliest(job)) for job in jobs}
    latest = {job: stops.worked_at(frame.latest(job)) for job in jobs}
    opens, closes = min(earliest.values()), max(latest.values())
    begins = {job: times.at(job, 0).worked for job in jobs}
    ends = {job: times.worked_by_finish(job, stops) for job in jobs}
    busy = crews.moving_days(jobs)
    for job in jobs:
        if crews.problem.jobs[job].finished:
            begins[job] = ends[job]
        else:
            busy += times.worked(job)
    on_site = 0
    for does in crews.does.values():
        arrives, leaves = program.number(opens, closes), program.number(opens, closes)
        program.require(leaves >= arrives)
        for job in jobs:
            if job in does:
                away = 1 - does[job]
                program.require(arrives <= begins[job] + (closes - earliest[job]) * away)
                program.require(leaves >= ends[job] - (latest[job] - opens) * away)
        on_site += leaves - arrives
    idle = program.number(0, (closes - opens) * len(crews.does))
    program.require(idle == on_site - busy)
    return idle


def _before_each(crews: Crews, jobs: Sequence[int]) -> dict[int, Term]:
    """For each job, at least the idle days since its crew finished another of these."""
    program, times, frame = crews.program, crews.times, crews.frame
    gaps = {}
    for job in jobs:
        stops = times.stops(job)
        most = {a: -frame.least_lag(job, 0, a, 1) for a in jobs if (a, job) in crews.steps}
        if most:
            gaps[job] = program.number(0, max(most.values()))
        for last, longest in most.items():
            between = times.at(job, 0).worked - times.worked_by_finish(last, stops)
            step, move = crews.steps[last, job], crews.problem.journey(crews.pool, last, job)[0]
            program.require(gaps[job] >= between - move * step - max(longest, 0.0) * (1 - step))
    return gaps


def _pay_for_gap(crews: Crews, job: int, gap: Term) -> None:
    program, covered = crews.program, 0
    for option, gang in enumerate(crews.pool.gangs):
        working, most = crews.is_done_by(job, option), gap.ub
        if gang.idle_per_day * most > gang.stand_down:
            away = program.binary()
            program.pay(gang.stand_down * away)
            covered += most * away
            working, most = working - away, gang.stand_down / gang.idle_per_day
            program.require(working >= 0)
        paid = program.number(0, most)
        program.require(paid <= most * working)
        program.pay(gang.idle_per_day * paid)
        covered += paid
    program.require(covered >= gap)
