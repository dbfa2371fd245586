"""Times a hair off a whole day, which would put work on a date that it barely touches."""

from __future__ import annotations

from linesched_cli.problem.model import Problem
from linesched_cli.solver.incumbent import changeable_cost
from linesched_cli.solver.kernel.evaluator import evaluate
from linesched_cli.solver.plan import Draft, Plan

SLIVER = 1e-3
_CLEAR = 1.05 * SLIVER
_ROUNDING = 1e-7
_MOST_ROUNDS = 6
_MOST_COST = 2e-5
"""Of the changeable cost."""


def without_slivers(problem: Problem, plan: Plan) -> Plan:
    """Each such time moves to the whole day, or clear of it, where the rules allow."""
    most = plan.cost + _MOST_COST * changeable_cost(problem, plan)
    tried: set[tuple[int, bool]] = set()
    for _ in range(_MOST_ROUNDS):
        found = _slivers(problem, plan)
        if not found:
            break
        groups = [found, *([one] for one in found[:8] if len(found) > 1)]
        for group in groups:
            mended = evaluate(problem, _moved(problem, plan, group, tried), as_given=True)
            if mended and mended.cost <= most:
                plan = mended
                if group is found:
                    break
        tried.update(found)
    return plan


def _off(time: float) -> float:
    return time - round(time)


def _slivers(problem: Problem, plan: Plan) -> list[tuple[int, bool]]:
    """Each as its job, and whether it is the finish."""
    return [
        (job, is_finish)
        for job, own in enumerate(problem.jobs[: problem.work_count])
        for is_finish, time in ((False, plan.starts[job]), (True, plan.finishes[job]))
        if _ROUNDING < abs(_off(time)) < SLIVER and not (own.finished if is_finish else own.started)
    ]


def _moved(
    problem: Problem, plan: Plan, slivers: list[tuple[int, bool]], tried: set[tuple[int, bool]]
) -> Draft:
    """A time that came back from the whole day is put off until it is clear of it."""
    starts, finishes, days = list(plan.starts), list(plan.finishes), list(plan.days)
    for job, is_finish in slivers:
        times = finishes if is_finish else starts
        times[job] = round(times[job]) + (_CLEAR if (job, is_finish) in tried else 0.0)
    group_of = {job: group for group in problem.uniform for job in group}
    for job in sorted({job for job, _ in slivers}):
        clock, mode = problem.jobs[job].clock, plan.mode(problem, job)
        wanted = clock.work_at(finishes[job]) - clock.work_at(starts[job])
        if job in group_of:
            # All of one speed change together, so only its first sliver in a round is mended.
            for other in group_of[job] if days[job] == plan.days[job] else ():
                same = plan.mode(problem, other).option == mode.option
                days[other] *= wanted / plan.days[job] if same else 1.0
        elif mode.shortest <= wanted <= mode.longest:
            days[job] = wanted
        elif (job, True) in slivers and (job, False) not in slivers:
            starts[job] += finishes[job] - plan.finishes[job]
    for group in problem.uniform:
        if not all(
            plan.mode(problem, j).shortest <= days[j] <= plan.mode(problem, j).longest
            for j in group
        ):
            for job in group:
                days[job] = plan.days[job]
    return plan.changed(starts=starts, days=days)
