"""Rules that every schedule keeps anyway, stated so that the linear relaxation knows them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations

from linesched_cli.problem.model import Closure
from linesched_cli.solver.exact.crews import Crews
from linesched_cli.solver.exact.program import Term, is_never, is_settled
from linesched_cli.solver.exact.times import Times

_MOST_IN_DETAIL = 15
"""Rules over each pair of a crew's jobs are worth their number up to this many jobs."""


def count_queue(times: Times, jobs: Sequence[int], moving: Term = 0) -> None:
    """Jobs that take turns need the sum of their days, after a lead-in and before a run-out."""
    program, frame = times.program, times.frame
    soonest, last = min(map(frame.earliest, jobs)), max(map(frame.latest, jobs))
    opens, closes = program.number(soonest, last), program.number(soonest, last)
    program.require(closes >= opens + sum(map(times.span, jobs)) + moving)
    # Which job is first and which is last settles most of the bound, so HiGHS may branch on it.
    is_first = _pick_one(times, {j: [times.before(j, o) for o in jobs if o != j] for j in jobs})
    is_last = _pick_one(times, {j: [times.before(o, j) for o in jobs if o != j] for j in jobs})
    program.require(opens >= sum(frame.earliest(job) * x for job, x in is_first.items()))
    program.require(times.end >= closes + sum(frame.tail(job) * x for job, x in is_last.items()))
    for job, first in is_first.items():
        program.require(
            opens >= times.start[job] - (frame.days_at(job, 0)[1] - soonest) * (1 - first)
        )
    for job, final in is_last.items():
        program.require(
            closes <= times.finish[job] + (last - frame.days_at(job, 1)[0]) * (1 - final)
        )
    for job in jobs:
        others = [other for other in jobs if other != job and len(jobs) <= _MOST_IN_DETAIL]
        ahead = sum(_span_if(times, other, times.before(other, job)) for other in others)
        behind = sum(map(times.span, others)) - ahead
        program.require(times.start[job] >= opens + ahead)
        program.require(closes >= times.finish[job] + behind)
    for closure, sides in times.passed.items():
        if sum(job in sides for job in jobs) > 1:
            _split_at_closure(times, jobs, closure, opens, closes)


def _split_at_closure(
    times: Times, jobs: Sequence[int], closure: Closure, opens: Term, closes: Term
) -> None:
    """The work before a closure must fit before it, and the rest begins only when it is over."""
    program, frame = times.program, times.frame
    passed = {
        job: times.passed.get(own, {}).get(job, int(frame.earliest(job) > own.start))
        for job in jobs
        for own in times.problem.jobs[job].closures
        if own.start <= closure.start and own.end >= closure.end
    }
    some_before, some_after = program.binary(), program.binary()
    for side in passed.values():
        program.require(some_after >= side)
        program.require(some_before >= 1 - side)
    for a, b in permutations(passed, 2):
        program.require(times.before(a, b) >= passed[b] - passed[a])
    after = sum(_span_if(times, job, side) for job, side in passed.items())
    work = sum(map(times.span, passed))
    program.require(closes >= opens.lb + (closure.end - opens.lb) * some_after + after)
    program.require(opens <= closes.ub - (closes.ub - closure.start) * some_before - (work - after))
    shut = (closure.end - closure.start) * (some_before + some_after - 1)
    program.require(closes >= opens + work + shut)


def _pick_one(times: Times, needs: dict[int, list[Term]]) -> dict[int, Term]:
    """1 for the one job whose needs are all 1. A job that cannot be that one is left out."""
    program = times.program
    able = [job for job, terms in needs.items() if not any(map(is_never, terms))]
    picked = dict(zip(able, program.one_of(len(able)), strict=True))
    for job in able:
        for term in needs[job]:
            if not is_settled(term):
                program.require(picked[job] <= term)
    return picked


def count_shared_work(crews: Crews) -> None:
    """The project lasts as long as each of several crews needs for its share."""
    times, frame, program, jobs = crews.times, crews.frame, crews.program, crews.pool.jobs
    lead_in, run_out = min(map(frame.earliest, jobs)), min(map(frame.tail, jobs))
    shares = [
        {job: _span_if(times, job, when) for job, when in does.items()}
        for does in crews.does.values()
    ]
    for share in shares:
        program.require(times.end >= lead_in + sum(share.values()) + run_out)
    for job in jobs:
        if not is_settled(times.span(job)):
            program.require(sum(share.get(job, 0) for share in shares) == times.span(job))
        others = [other for other in jobs if other != job]
        ahead = sum(frame.span(other)[0] * crews.leads[other, job] for other in others)
        behind = sum(frame.span(other)[0] * crews.leads[job, other] for other in others)
        times.at_least(times.start[job], lead_in + ahead)
        program.require(times.end >= times.finish[job] + behind + run_out)


def _span_if(times: Times, job: int, when: Term) -> Term:
    return times.program.product(times.span(job), times.frame.span(job), when)
