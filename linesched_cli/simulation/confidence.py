"""`solve --confidence`: the plan with the least mean cost among those that keep the hard dates
in a share of runs.

It solves the project as it is, then with the dates pulled in, which settles orders, crews and
options; and then it moves speed and float to where they do most good.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from linesched_cli.errors import InputError
from linesched_cli.project.model import Project
from linesched_cli.schedule.outlook import Outlook
from linesched_cli.schedule.result import Result
from linesched_cli.simulation.assess import assess, require_risk, usual_runs
from linesched_cli.simulation.descent import descend
from linesched_cli.simulation.draws import Floats
from linesched_cli.simulation.replay import Replay
from linesched_cli.simulation.trial import Trial, Verdict
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.incumbent import Incumbent
from linesched_cli.solver.kernel.evaluator import evaluate
from linesched_cli.solver.results.finish import describing_seconds, make_result
from linesched_cli.solver.solve import Options, solve_project
from linesched_cli.wording import chance, days, money

_PLAIN = 0.25
_PULLS = (0.2, 0.08)
_PULLS_ALONE = (0.2, 0.15, 0.1, 0.1, 0.1, 0.1)
"""Shares of the budget for each solve with the dates pulled in. What is left is the descent's."""
_ROOM = 1.01
"""A tighter plan overruns by a little more."""
_MOST_VALUES = 4_000_000


def solve_with_confidence(
    project: Project, wanted: float, budget: Budget, options: Options
) -> Result:
    require_risk(project)
    if not 0 < wanted < 1:
        raise InputError(f"the confidence must be above 0% and below 100%, not {wanted:.0%}")
    plain = solve_project(project, budget.part(_PLAIN), options)
    if plain.duration is None:
        return plain
    replay, plan = Replay.of(plain)
    a_run = replay.seconds_a_run()
    budget = budget.less(describing_seconds(replay.problem) + 3 * usual_runs(project) * a_run)
    allowed = budget.seconds if budget.work is None else budget.work
    runs = min(0.01 * allowed / a_run, _MOST_VALUES / len(replay.jobs))
    trial = Trial(replay, wanted, int(min(max(runs, 500), 10_000)), options.seed, options.cores)
    verdicts = [cheapest := trial.judge(plan)]
    descends = _may_descend(project)
    shares = () if cheapest.holds else _PULLS if descends else _PULLS_ALONE
    verdicts += _pulled_in(trial, plain, cheapest, shares, budget, options)
    if descends:
        rest = budget if budget.work is None else budget.part(1 - _PLAIN - sum(shares))
        verdicts += descend(trial, verdicts[-1], rest)
    best = min(verdicts, key=lambda verdict: verdict.rank)
    result = plain
    if best is not cheapest:
        incumbent = Incumbent(replay.problem)
        incumbent.bound = -math.inf if plain.bound is None else plain.bound
        result = make_result(project, incumbent, best.plan, options.quick)
    outlook = assess(result, seed=options.seed, threads=options.cores)
    outlook = outlook.model_copy(update={"wanted": wanted})
    notes = [*_notes(project, outlook, wanted, best, cheapest, trial), *result.notes]
    return result.model_copy(update={"risk": outlook, "notes": notes})


def _may_descend(project: Project) -> bool:
    """Small changes to every speed would undo a tidy plan or a baseline, and miss whole days."""
    baseline = project.progress and project.progress.baseline
    return not (project.whole_days or project.tidy or (baseline and baseline.work))


def _pulled_in(
    trial: Trial,
    earlier: Result,
    verdict: Verdict,
    shares: tuple[float, ...],
    budget: Budget,
    options: Options,
) -> Iterator[Verdict]:
    """Each hard date comes forward by as much as the runs overran it; by less where that fails."""
    replay, left = trial.replay, 1 - _PLAIN
    dues = np.array([date.due for date in trial.dates])
    possible = aims = dues
    missed = False
    for share in shares:
        if budget.spent:
            return
        planned = np.array([verdict.plan.reached(date.jobs.tolist()) for date in trial.dates])
        # With several dates, each must hold more often than all of them together.
        overrun = verdict.reached - planned + verdict.late - np.max(verdict.reached - dues)
        aims = (aims + possible) / 2 if missed else np.minimum(dues - overrun * _ROOM, dues)
        if replay.project.whole_days:
            aims = np.floor(aims + 0.5)
        own = replace(options, warm_start=earlier, quick=True, on_progress=None)
        part = budget.part(share if budget.work is not None else min(share / left, 1))
        left -= share
        result = solve_project(_with_dates(replay.project, trial, aims), part, own)
        found = result.duration is not None
        plan = evaluate(replay.problem, replay.draft(result), as_given=True) if found else None
        if missed := plan is None:
            possible = np.minimum(possible, planned)
        elif plan:
            earlier, verdict = result, trial.judge(plan)
            yield verdict


def _with_dates(project: Project, trial: Trial, aims: Floats) -> Project:
    """A milestone's bonus stays with its own date, so the earlier date is a milestone beside it."""
    deadline, own = project.deadline, {stone.id: stone for stone in project.milestones}
    stones = list(project.milestones)
    for date, aim in zip(trial.dates, aims.tolist(), strict=True):
        if date.rule == "deadline":
            deadline = aim
        else:
            stones.append(replace(own[date.name], id=f"{date.name}\0", due=aim, bonus_per_day=0.0))
    return replace(project, deadline=deadline, milestones=tuple(stones))


def _notes(
    project: Project,
    outlook: Outlook,
    wanted: float,
    best: Verdict,
    cheapest: Verdict,
    trial: Trial,
) -> Iterator[str]:
    def difference(amount: float) -> str:
        rounded = float(f"{abs(amount):.3g}")
        return f"{money(rounded, project.currency)} {'more' if amount >= 0 else 'less'}"

    if not trial.dates:
        yield "There is no hard date to keep, so this is the least mean cost found."
    elif best.holds or outlook.on_time >= wanted:
        yield f"It is on time in {chance(outlook.on_time)} of {outlook.runs:,} fresh runs."
    else:
        yield (
            f"{chance(wanted)} was NOT reached. The surest plan found is on time in"
            f" {chance(outlook.on_time)} of {outlook.runs:,} fresh runs. It would hold in"
            f" {chance(wanted)} with the hard dates {days(best.late)} later."
        )
    if best is not cheapest:
        holds = f", which is on time in {chance(cheapest.chance)}" if trial.dates else ""
        yield (
            f"Against the plan made without regard to risk{holds}, it costs"
            f" {difference(best.plan.cost - cheapest.plan.cost)} as planned and"
            f" {difference(best.cost - cheapest.cost)} on average."
        )
