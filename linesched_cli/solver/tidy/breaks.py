"""Trading cost for fewer jumps and changes of speed."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace

from linesched_cli.problem.features import features
from linesched_cli.problem.model import Problem
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.incumbent import Incumbent, changeable_cost
from linesched_cli.solver.kernel.evaluator import evaluate
from linesched_cli.solver.kernel.layout import layout_of
from linesched_cli.solver.plan import Plan, travels_backward
from linesched_cli.solver.search import Search
from linesched_cli.solver.search.run import polished, searched
from linesched_cli.solver.search.starts import plain_drafts
from linesched_cli.solver.tidy.steady import own_steps, steadied

_SPEED_CHANGE = 0.01
_EQUAL_COST = 1e-7
"""Of the changeable cost."""
_TIE_PRICE = 1e-4
"""Of a jump, where it only settles ties, as a share of what a typical job's days are worth."""
_TIE_WORK = 2e-3
"""For each job."""
_MOST_SINGLE_TURNS = 40
_PRICE_ROUNDS = 3
_SEARCH_SHARE = 0.65
_SECONDS_PER_TASK = 0.12
"""Longer than this, tidying seldom gains."""


def jumps(problem: Problem, plan: Plan) -> int:
    """Tasks of one work type are numbered along the site, so a jump skips a number."""
    steps, jobs = own_steps(problem, plan), problem.jobs
    if problem.site.planar:
        return sum(problem.site.is_move(jobs[last].block, jobs[job].block) for last, job in steps)
    return sum(abs(last - job) > 1 for last, job in steps)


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
    plan = min(equal, key=lambda each: jumps(problem, each))
    if jumps(problem, plan) and not budget.spent:
        profile = layout_of(problem).profile
        price = _TIE_PRICE * profile.day * profile.day_rate
        work = min(_TIE_WORK * problem.work_count, budget.work or math.inf)
        search = Search(
            Incumbent(problem),
            [plan],
            replace(budget, work=work).less(budget.seconds / 3),
            seed,
            1,
            True,
            price,
        )
        search.run()
        for draft in search.drafts[:1]:
            rough = evaluate(problem, draft)
            if rough is None or jumps(problem, rough) < jumps(problem, plan):
                found = polished(problem, draft, budget)
                fewer = (
                    found and found.cost <= most and jumps(problem, found) < jumps(problem, plan)
                )
                plan = found if found and fewer else plan
    travel, turns = travels_backward(problem, plan), layout_of(problem).turns
    against = [job for job, way in enumerate(travel) if turns[job] and way != plan.backward[job]]
    singly = [[job] for job in against] if 1 < len(against) <= _MOST_SINGLE_TURNS else []
    for turned in [against, *singly] if against else ():
        backward = [travel[j] if j in turned else way for j, way in enumerate(plan.backward)]
        found = evaluate(problem, plan.changed(backward=backward))
        if found and found.cost <= most:
            plan = found
            if turned is against:
                break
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
    The price rises while the jumps take less than half of the share, and falls if they take more.
    """
    room = share * changeable_cost(problem, cheapest) * (1 - 1e-3)
    most, found = cheapest.cost + room, [cheapest]
    budget = budget.part(1, 0.2 + _SECONDS_PER_TASK * problem.work_count)
    steadies = "speed_ranges" in features(problem)

    def consider(plan: Plan | None, time: Budget) -> None:
        if plan and plan.cost <= most:
            found.append(plan)
            if steadies and (steady := steadied(problem, plan, most, time)):
                found.append(steady)

    plain = min(filter(None, others), key=lambda plan: plan.cost, default=None)
    consider(plain, budget.part(0.15))
    start, price = cheapest, room / max(jumps(problem, cheapest), 1)
    rounds = _PRICE_ROUNDS if jumps(problem, cheapest) and room > 0 else 0
    for turn in range(rounds):
        part = budget.part(1 / (rounds - turn) if budget.work is None else 1 / rounds)
        if budget.spent or not min(count_breaks(problem, plan) for plan in found):
            break
        starts = [start, *plain_drafts(searched(problem), cheapest)]
        search = Search(
            Incumbent(problem),
            starts,
            part.part(_SEARCH_SHARE if steadies else 0.9),
            seed + turn,
            threads,
            jump_price=price,
        )
        search.run()
        plan = polished(problem, search.drafts[0], part) if search.drafts else None
        consider(plan, part)
        affordable = plan is not None and plan.cost <= cheapest.cost + room * (
            0.5 if steadies else 1
        )
        start = plan if plan and plan.cost <= most else start
        price *= (2.5, 1.7, 1.3)[turn] ** (1 if affordable else -1)
    if len(found) <= 2:
        consider(cheapest, budget.with_grace(0.5))
    return min(found, key=lambda plan: (count_breaks(problem, plan), plan.cost))
