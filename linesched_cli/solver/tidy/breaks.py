"""Trading cost for fewer jumps and changes of speed."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace

from linesched_cli.problem.features import features
from linesched_cli.problem.model import Problem
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.incumbent import Incumbent, changeable_cost
from linesched_cli.solver.kernel.evaluator import evaluate, read_sequence
from linesched_cli.solver.kernel.layout import layout_of
from linesched_cli.solver.plan import Plan, travels_backward
from linesched_cli.solver.search import Search
from linesched_cli.solver.search.averaging import searched
from linesched_cli.solver.search.run import polished
from linesched_cli.solver.search.starts import plain_drafts_like
from linesched_cli.solver.tidy.steady import eased, own_steps, steadied

_SPEED_CHANGE = 0.01
_EQUAL_COST = 1e-7
"""Of the changeable cost."""
_TIE_PRICE = 1e-4
"""Of a jump, where it only settles ties, as a share of what a typical job's days are worth."""
_TIE_WORK = 2e-3
"""For each job."""

_PRICE_STEPS = (1.6, 1.0)
"""For each search, the factor on the price of a jump after it."""
_JUMPS_SHARE = 0.4
_CREEPING_SHARE = 0.22
"""Of the time."""
_WORTH_CREEPING = 0.92
"""Speeds stay exactly level, unless letting them creep leaves only this share of the breaks."""
_SEARCH_SHARE = 0.65
_SECONDS_PER_TASK = 0.12
"""Longer than this, tidying seldom gains."""


def jumps(problem: Problem, plan: Plan) -> int:
    """Tasks of one work type are numbered along the site, so a jump skips a number."""
    steps, jobs = own_steps(problem, plan), problem.jobs
    if problem.site.planar:
        return sum(problem.site.is_move(jobs[last].block, jobs[job].block) for last, job in steps)
    return sum(abs(last - job) > 1 for last, job in steps)


def _turns(problem: Problem, plan: Plan) -> int:
    """The fronts that run against their crews' travel."""
    ways = zip(
        layout_of(problem).turns, travels_backward(problem, plan), plan.backward, strict=True
    )
    return sum(free and travel != backward for free, travel, backward in ways)


def _detours(problem: Problem, plan: Plan) -> float:
    return jumps(problem, plan) + _turns(problem, plan) / 2


def count_breaks(problem: Problem, plan: Plan) -> int:
    def haste(job: int) -> float:
        return plan.mode(problem, job).shortest / plan.days[job]

    changes = (abs(haste(a) - haste(b)) > _SPEED_CHANGE for a, b in own_steps(problem, plan))
    return jumps(problem, plan) + sum(changes)


def straightened(
    problem: Problem, plan: Plan, others: Iterable[Plan | None], budget: Budget, seed: int
) -> Plan:
    """Of the plans that cost no more, one whose crews' lines are the least broken."""
    most = plan.cost + _EQUAL_COST * changeable_cost(problem, plan)
    equal = [plan, *(other for other in others if other and other.cost <= most)]
    plan = min(equal, key=lambda each: _detours(problem, each))
    turned = evaluate(problem, plan.changed(backward=travels_backward(problem, plan)))
    plan = turned if turned and turned.cost <= most and _turns(problem, plan) else plan
    if _detours(problem, plan) and not budget.spent:
        profile = layout_of(problem).profile
        price = _TIE_PRICE * profile.day * profile.day_rate
        work = min(_TIE_WORK * problem.work_count, budget.work or math.inf)
        searching = replace(budget, work=work).less(budget.seconds / 3)
        search = Search(Incumbent(problem), [plan], searching, seed, 1, True, price)
        search.run()
        for draft in search.drafts[:1]:
            rough = read_sequence(problem, draft)
            if rough and _detours(problem, rough) < _detours(problem, plan):
                same_days = evaluate(problem, draft.changed(days=plan.days))
                found = (
                    same_days
                    if same_days and same_days.cost <= most
                    else polished(problem, draft, budget, hastily=True)
                )
                plan = found if found and found.cost <= most else plan
    return plan


def tidied(
    problem: Problem,
    cheapest: Plan,
    share: float,
    others: Iterable[Plan | None],
    budget: Budget,
    seed: int,
    threads: int,
) -> Plan:
    """The plan with the fewest breaks found that costs up to `share` of the changeable cost more.

    Jumps get a price and go to the search; what that leaves of the share goes on steady speeds.
    The price rises if the jumps take little of the share, and falls if they take more.
    """
    room = share * changeable_cost(problem, cheapest) * (1 - 1e-3)
    most, found = cheapest.cost + room, [cheapest]
    budget = budget.part(1, 0.2 + _SECONDS_PER_TASK * problem.work_count)
    steadies = "speed_ranges" in features(problem)
    sequences: list[tuple[int, Plan]] = []
    whole = budget
    if steadies and budget.work is None:
        budget = budget.part(1 - _CREEPING_SHARE)

    def consider(plan: Plan | None, time: Budget) -> None:
        if plan and plan.cost <= most:
            steady = steadied(problem, plan, most, time) if steadies else None
            found.extend(filter(None, (plan, steady)))
            sequences.append((count_breaks(problem, found[-1]), plan))

    def rank(plan: Plan) -> tuple[int, int, float]:
        return count_breaks(problem, plan), _turns(problem, plan), plan.cost

    start = min(
        (plan for plan in (*others, cheapest) if plan and plan.cost <= most),
        key=lambda plan: _detours(problem, plan),
    )
    if not _detours(problem, start):
        consider(start, budget.part(0.4))
    price = 2 * room / max(_detours(problem, cheapest), 1)
    rounds = len(_PRICE_STEPS) if _detours(problem, cheapest) and room > 0 else 0
    for turn, step in enumerate(_PRICE_STEPS[:rounds]):
        if budget.spent or not min(count_breaks(problem, plan) for plan in found):
            break
        part = budget.part(1 / (rounds - turn + 0.4) if budget.work is None else 1 / rounds)
        starts = [start, cheapest, *plain_drafts_like(searched(problem), cheapest)]
        searching = part.part(_SEARCH_SHARE if steadies else 0.9)
        search = Search(Incumbent(problem), starts, searching, seed + turn, threads, False, price)
        search.run()
        plan = polished(problem, search.drafts[0], part, hastily=True) if search.drafts else None
        consider(plan, budget.part(0.6))
        allowed = cheapest.cost + room * (_JUMPS_SHARE if steadies else 1)
        start = plan if plan and plan.cost <= most else start
        price = price * step if plan and plan.cost <= allowed else price / step
    if not sequences:
        consider(cheapest, budget.with_grace(0.5))
    best = min(found, key=rank)
    if steadies and sequences and best.cost > cheapest.cost:
        creeping = eased(
            problem, min(sequences, key=lambda each: each[0])[1], most, whole.with_grace(0.5)
        )
        if creeping and count_breaks(problem, creeping) <= _WORTH_CREEPING * rank(best)[0] - 1:
            return creeping
    return best
