"""Rules that every schedule keeps anyway, stated so that the linear relaxation knows them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations

from linesched_cli.problem.model import Window
from linesched_cli.solver.milp.crews import Crews
from linesched_cli.solver.milp.program import Term, is_never, is_settled
from linesched_cli.solver.milp.times import Times

_MOST_IN_DETAIL = 15
"""Rules over each pair of a crew's tasks are worth their number up to this many tasks."""


def count_queue(times: Times, tasks: Sequence[int], moving: Term = 0) -> None:
    """Tasks that take turns need the sum of their days, after a lead-in and before a run-out."""
    program, frame = times.program, times.frame
    soonest, last = min(frame.earliest[t] for t in tasks), max(frame.latest[t] for t in tasks)
    opens, closes = program.number(soonest, last), program.number(soonest, last)
    program.require(closes >= opens + sum(times.days[task] for task in tasks) + moving)
    # Which task is first and which is last settles most of the bound, so HiGHS may branch on it.
    is_first = _pick_one(
        times, {t: [times.goes_first(t, o) for o in tasks if o != t] for t in tasks}
    )
    is_last = _pick_one(
        times, {t: [times.goes_first(o, t) for o in tasks if o != t] for t in tasks}
    )
    program.require(opens >= sum(frame.earliest[task] * x for task, x in is_first.items()))
    program.require(times.end >= closes + sum(frame.tail[task] * x for task, x in is_last.items()))
    for task, first in is_first.items():
        room = frame.latest[task] - frame.shortest[task] - soonest
        program.require(opens >= times.start[task] - room * (1 - first))
    for task, final in is_last.items():
        room = last - frame.earliest[task] - frame.shortest[task]
        program.require(closes <= times.finish(task) + room * (1 - final))
    for task in tasks:
        others = [other for other in tasks if other != task and len(tasks) <= _MOST_IN_DETAIL]
        ahead = sum(_days_if(times, other, times.goes_first(other, task)) for other in others)
        behind = sum(times.days[other] for other in others) - ahead
        program.require(times.start[task] >= opens + ahead)
        program.require(closes >= times.finish(task) + behind)
    for window, sides in times.passed.items():
        if sum(task in sides for task in tasks) > 1:
            _split_at_closure(times, tasks, window, opens, closes)


def _split_at_closure(
    times: Times, tasks: Sequence[int], window: Window, opens: Term, closes: Term
) -> None:
    """The work before a closure must fit before it, and the rest begins only when it is over."""
    program, frame = times.program, times.frame
    passed = {
        task: times.passed.get(own, {}).get(task, int(frame.earliest[task] > own.start))
        for task in tasks
        for own in times.problem.windows[task]
        if own.start <= window.start and own.end >= window.end
    }
    some_before, some_after = program.choice(), program.choice()
    for side in passed.values():
        program.require(some_after >= side)
        program.require(some_before >= 1 - side)
    for a, b in permutations(passed, 2):
        program.require(times.goes_first(a, b) >= passed[b] - passed[a])
    after = sum(_days_if(times, task, side) for task, side in passed.items())
    work = sum(times.days[task] for task in passed)
    program.require(closes >= opens.lb + (window.end - opens.lb) * some_after + after)
    program.require(opens <= closes.ub - (closes.ub - window.start) * some_before - (work - after))
    shut = (window.end - window.start) * (some_before + some_after - 1)
    program.require(closes >= opens + work + shut)


def _pick_one(times: Times, needs: dict[int, list[Term]]) -> dict[int, Term]:
    """1 for the one task whose needs are all 1. A task that cannot be that one is left out."""
    program = times.program
    able = [task for task, terms in needs.items() if not any(map(is_never, terms))]
    picked = {task: program.choice() if len(able) > 1 else 1 for task in able}
    program.require(sum(picked.values()) == 1)
    for task in able:
        for term in needs[task]:
            if not is_settled(term):
                program.require(picked[task] <= term)
    return picked


def count_shared_work(crews: Crews) -> None:
    """The job lasts as long as each of several crews needs for its share."""
    times, frame, program, tasks = crews.times, crews.frame, crews.program, crews.pool.tasks
    lead_in, run_out = min(frame.earliest[t] for t in tasks), min(frame.tail[t] for t in tasks)
    shares = [
        {task: _days_if(times, task, when) for task, when in does.items()}
        for does in crews.does.values()
    ]
    for share in shares:
        program.require(times.end >= lead_in + sum(share.values()) + run_out)
    for task in tasks:
        if not is_settled(times.days[task]):
            program.require(sum(share.get(task, 0) for share in shares) == times.days[task])
        others = [other for other in tasks if other != task]
        ahead = sum(frame.shortest[other] * crews.leads[other, task] for other in others)
        behind = sum(frame.shortest[other] * crews.leads[task, other] for other in others)
        program.require(times.start[task] >= lead_in + ahead)
        program.require(times.end >= times.finish(task) + behind + run_out)


def _days_if(times: Times, task: int, when: Term) -> Term:
    """A task's duration if `when` is 1, and else 0."""
    days, program = times.days[task], times.program
    if is_settled(when) or is_settled(days):
        return days * when
    shortest, longest = times.frame.shortest[task], times.frame.longest[task]
    part = program.number(0, longest)
    program.require(part >= shortest * when)
    program.require(part <= longest * when)
    program.require(days - part >= shortest * (1 - when))
    program.require(days - part <= longest * (1 - when))
    return part
