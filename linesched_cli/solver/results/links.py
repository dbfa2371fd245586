"""A plan's sequence as links between its tasks and activities."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from linesched_cli.problem.model import Lag, Problem
from linesched_cli.project.model import Project
from linesched_cli.schedule.result import TaskLink
from linesched_cli.solver.plan import Plan
from linesched_cli.solver.results.work import TIGHT
from linesched_cli.solver.speeds.pieces import Crossing

_CHOSEN = ("crew", "block", "pin", "resource", "keeps out")


class _Point(NamedTuple):
    """One pair of shares of a lag, with the wait there in working days."""

    done: float
    reach: float
    wait: float
    slack: float


def task_links(project: Project, problem: Problem, plan: Plan) -> list[TaskLink]:
    """One for each rule and pair of shares, with the longest wait."""
    dictated = {lag[:2] for lag in problem.lags}
    links: dict[object, TaskLink] = {}
    for lag, name in _between_work(problem, plan):
        chosen = lag.rule in _CHOSEN or (lag.rule == "space buffer" and lag[:2] not in dictated)
        for point in _points(problem, plan, lag):
            key = (*lag[:2], lag.rule, point.done, point.reach, name)
            if key not in links or point.wait > links[key].wait:
                links[key] = TaskLink(
                    before=str(problem.jobs[lag.before].id),
                    after=str(problem.jobs[lag.after].id),
                    wait=point.wait,
                    rule=lag.rule,
                    kind="managerial" if chosen else "technical",
                    driving=point.slack <= TIGHT,
                    from_share=_of_the_whole(project, problem, lag.before, point.done),
                    to_share=_of_the_whole(project, problem, lag.after, point.reach),
                    name=name,
                )
    return list(links.values())


def _between_work(problem: Problem, plan: Plan) -> Iterator[tuple[Lag, str]]:
    count, lags = problem.work_count, list(plan.lags(problem))
    steps = set(plan.steps())
    for lag in lags:
        if max(lag[:2]) < count and not (lag.rule == "crew" and lag[:2] in steps):
            yield lag, ""
    yield from ((lag, "") for lag in _past_gates(problem, plan, lags))
    for last, job in plan.steps():
        own = problem.jobs[job]
        days = problem.journey(problem.pools[own.pool or 0], last, job)[0]
        yield Lag(last, job, days, "crew"), ""
    for resource, before, after in plan.handovers:
        if (before, after) not in steps:
            yield Lag(before, after, 0.0, "resource"), problem.resources[resource].name


def _past_gates(problem: Problem, plan: Plan, lags: list[Lag]) -> Iterator[Lag]:
    """For each gate, lags from the last job of each crew before it to the first of each after."""
    count = problem.work_count
    leaving: dict[int, list[Lag]] = {}
    for lag in lags:
        if max(lag[:2]) >= count:
            leaving.setdefault(lag.before, []).append(lag)
    last: dict[int, dict[object, int]] = {}
    for job in problem.order or ():
        own: dict[object, int] = {(problem.jobs[job].pool, plan.crews[job]): job}
        arriving = own if job < count else last.get(job, {})
        first: dict[object, Lag] = {}
        for lag in leaving.get(job, ()):
            if lag.after >= count:
                gate = last.setdefault(lag.after, {})
                for crew, task in arriving.items():
                    gate[crew] = max(gate.get(crew, task), task, key=plan.finishes.__getitem__)
            else:
                crew = problem.jobs[lag.after].pool, plan.crews[lag.after]
                first[crew] = min(first.get(crew, lag), lag, key=lambda g: plan.starts[g.after])
        for lag in first.values():
            yield from (lag._replace(before=before) for before in arriving.values())


def _points(problem: Problem, plan: Plan, lag: Lag) -> list[_Point]:
    """Its ends and, where the clocks bend its line, the tightest point between them."""
    before, after = (problem.jobs[job].clock for job in lag[:2])
    (low, high), (bottom, top) = (
        [clock.work_at(time) for time in (plan.starts[job], plan.finishes[job])]
        for clock, job in ((before, lag.before), (after, lag.after))
    )

    def point(done: float, reach: float) -> _Point:
        left = before.time_of(low + done * (high - low), last=done < 1)
        left = plan.finishes[lag.before] if done == 1 else left
        ready = problem.ready(lag, left)
        if lag.rule == "crew" and lag.days:  # A move takes days on which the next job could run.
            slack = after.worked_at(plan.starts[lag.after]) - after.worked_at(left) - lag.days
        else:
            slack = bottom + reach * (top - bottom) - after.work_at(ready)
        return _Point(done, reach, ready - left if lag.elapsed else lag.days, slack)

    points = [point(*end) for end in lag.ends]
    crossing = Crossing.of(problem, lag)[-1]
    if len(points) == 2 and not crossing.is_straight and high > low:
        (first, last), (near, far) = lag.done, lag.reach
        shares = (
            (level - low) / (high - low)
            for level, _ in crossing.knees(*(low + s * (high - low) for s in lag.done))
        )
        between = [point(s, near + (far - near) * (s - first) / (last - first)) for s in shares]
        tightest = min([*points, *between], key=lambda each: each.slack)
        points += [tightest] if tightest.slack <= TIGHT < min(each.slack for each in points) else []
    return points


def _of_the_whole(project: Project, problem: Problem, job: int, share: float) -> float:
    own = problem.jobs[job]
    if own.block < 0 or not own.started or own.finished:
        return share
    return 1 - (1 - share) * own.quantity / project.work_types[own.work_type].quantity[own.block]
