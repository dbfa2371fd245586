"""From a draft to the cheapest plan of its sequence."""

from __future__ import annotations

from linesched_cli.problem.features import features
from linesched_cli.problem.model import Problem
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.kernel.annealer import Annealer
from linesched_cli.solver.kernel.evaluator import evaluate, read_sequence
from linesched_cli.solver.kernel.layout import layout_of
from linesched_cli.solver.plan import Draft, Plan, cheapest
from linesched_cli.solver.speeds.model import SpeedModel

MOST_ROUNDS = 12
_LEAST_GAIN = 5e-5
"""Of what all the jobs' days are worth: a round that saves less has found nothing."""


def ipopt_seconds(problem: Problem) -> float:
    """About how long one run takes, with the building of its model."""
    lags = len(problem.lags) / (1 + ("directions" in features(problem)))
    return (5e-4 * len(problem.jobs) + 2e-4 * lags) * (1 + ("clocks" in features(problem)))


def best_speeds(
    problem: Problem, draft: Draft, budget: Budget, rounds: int = MOST_ROUNDS
) -> Plan | None:
    """None if no days and times were found that keep every rule.

    Where clocks bend, each round takes the pieces around the last plan, so that a moment can pass
    from one piece into the next.
    """
    best = evaluate(problem, draft)
    if problem.whole_days:
        drafts = (draft, by_chords(problem, draft))
        return cheapest(best, *(_filling_whole_days(problem, each) for each in drafts if each))
    has, profile = features(problem), layout_of(problem).profile
    if profile.rigid and "clocks" not in has:
        return best
    rough, plan = _first_round(problem, draft, budget)
    best = cheapest(plan, best)
    has_pieces = bool(has & {"clocks", "elapsed_lags"})
    crossed = best and rough and _sides(problem, best) != _sides(problem, rough)
    if not (has_pieces or crossed or has & {"resources", "stand_down"}):
        return best
    if budget.work is not None:
        rounds = min(rounds, 2 + int(budget.work / ipopt_seconds(problem)))
    fruitless, gain = 0, _LEAST_GAIN * profile.day * profile.day_rate * len(problem.jobs)
    for turn in range(1, rounds):
        if best is None or fruitless == 1 + has_pieces:
            break
        plan = _optimised(problem, best, budget, lean=(-1) ** turn)
        fruitless = 0 if plan and plan.cost < best.cost - gain else fruitless + 1
        best = cheapest(best, plan)
    return best


def _first_round(problem: Problem, draft: Draft, budget: Budget) -> tuple[Plan | None, Plan | None]:
    """The draft's sequence, at its own times or else pushed apart, and the best plan for that."""
    rough = read_sequence(problem, draft, False)
    if plan := _optimised(problem, rough, budget):
        return rough, plan
    rough = read_sequence(problem, draft, True)
    return rough, _optimised(problem, rough, budget)


def _sides(problem: Problem, plan: Plan) -> list[int]:
    """How many of its closures lie before each job."""
    starts = zip(problem.jobs, plan.starts, strict=True)
    return [sum(c.start + c.end <= 2 * start for c in job.closures) for job, start in starts]


def by_chords(problem: Problem, draft: Draft) -> Draft | None:
    """Nearly the cheapest days and times, from the search's simplex: far quicker than Ipopt."""
    annealer = Annealer(problem, 0)
    annealer.start(draft)
    return None if annealer.best_rank().misses_a_rule else annealer.best()


def _solved(model: SpeedModel, budget: Budget) -> Plan | None:
    """Ipopt leaves a job in the middle of its float, so the times are then worked out anew."""
    model.program.solve(budget)
    draft = model.draft()
    plan = evaluate(model.problem, draft)
    rounded = evaluate(model.problem, _without_noise(model.problem, draft))
    return (
        rounded
        if rounded and (not plan or rounded.cost <= plan.cost + 1e-4 * model.money)
        else plan
    )


def _optimised(problem: Problem, rough: Plan | None, budget: Budget, lean: int = 1) -> Plan | None:
    if rough is None or budget.seconds <= ipopt_seconds(problem) * 0.6:
        return None
    return _solved(SpeedModel(problem, rough, lean), budget)


def _without_noise(problem: Problem, draft: Draft) -> Draft:
    """Days that are all but at a limit go to it. Where speed costs nothing and slowness saves
    nothing, Ipopt stops halfway: those go at the top."""
    paid = (p for p in problem.pools if p.continuous or any(g.idle_per_day for g in p.gangs))
    tied = {job for pool in paid for job in pool.jobs}
    modes = [draft.mode(problem, job) for job in range(len(problem.jobs))]
    tied.update(
        j
        for j, m in enumerate(modes)
        if m.haste or m.per_work_day or any(d.rate for d in m.demands)
    )
    tied.update(lag.after for lag in problem.lags if lag.reach[1] > 0)
    grouped = {job for group in problem.uniform for job in group}
    tied.update(job for group in problem.uniform if tied.intersection(group) for job in group)
    days = list(draft.days)
    for job, mode in enumerate(modes):
        ends = (end for end in (mode.shortest, mode.longest) if abs(days[job] - end) <= 1e-5 * end)
        if job not in tied:
            days[job] = mode.shortest
        elif job not in grouped:
            days[job] = next(ends, days[job])
    return draft.changed(days=days)


def _filling_whole_days(problem: Problem, draft: Draft) -> Plan | None:
    """The same times, with each job as slow as its whole days allow where that saves."""
    plan = evaluate(problem, draft)
    if plan is None:
        return None
    days = list(plan.days)
    for index, job in enumerate(problem.jobs):
        room = job.clock.work_at(plan.finishes[index]) - job.clock.work_at(plan.starts[index])
        days[index] = max(min(room, plan.mode(problem, index).longest), days[index])
    for group in problem.uniform:
        for option in {plan.mode(problem, job).option for job in group}:
            alike = [job for job in group if plan.mode(problem, job).option == option]
            stretch = min(days[job] / plan.days[job] for job in alike)
            for member in alike:
                days[member] = plan.days[member] * stretch
    return cheapest(plan, evaluate(problem, plan.changed(days=days)))
