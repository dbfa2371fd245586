"""What a pool costs beside its work, whatever the order of its tasks: hire, moves and waits."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from linesched_cli.problem.clock import Clock
from linesched_cli.problem.model import Gang, Pool, Problem
from linesched_cli.problem.site import Site
from linesched_cli.solver.bounds.disjunctions import Urgency, at_least, at_most
from linesched_cli.solver.bounds.outline import GRACE, Outline
from linesched_cli.solver.bounds.workload import Team, Workload


class Moves(NamedTuple):
    """Days are those between tasks that have not started; the cost is that of all moves."""

    cost: float
    days: float
    most_days: float
    most_first_days: float
    """For the move away from a task that has started."""
    per_day: float
    """No move costs less than this for each day that it takes."""


def cheapest_gang(problem: Problem, pool: Pool) -> Gang:
    """Each price at its least over the gangs that the pool's crews can be."""
    options = {mode.option for job in pool.jobs for mode in problem.jobs[job].modes}
    gangs = [pool.gangs[option] for option in options] or pool.gangs
    hire, idle, stand_down = map(min, zip(*(gang[:3] for gang in gangs), strict=True))
    return Gang(hire, idle, stand_down)


def least_crews(problem: Problem, pool: Pool) -> int:
    return max(
        len({problem.jobs[task].crew for task in pool.jobs} - {None}), min(len(pool.jobs), 1)
    )


def pay_for_pools(workload: Workload) -> None:
    for index, pool in enumerate(workload.problem.pools):
        gang, hired = cheapest_gang(workload.problem, pool), least_crews(workload.problem, pool)
        workload.constant += gang.per_crew * hired
        if team := workload.pool_teams.get(index):
            _pay_for_more_crews(workload, team, gang, hired)
            _keep_to_one_gang(workload, index, team)
            _pay_between_tasks(workload, index, team, gang)


def _keep_to_one_gang(workload: Workload, index: int, team: Team) -> None:
    """A crew that works alone has the range of days of one option, and at least its least cost."""
    jobs, prices = workload.problem.jobs, workload.outline.prices
    options, *others = {tuple(mode.option for mode in jobs[task].modes) for task in team.tasks}
    if others or len(options) == 1 or len(workload.problem.pools[index].crews) > 1:
        return
    for curve in (curve for curve in workload.stage_curves if curve.days in team.days):
        low, high = prices.low[:, curve.tasks], prices.high[:, curve.tasks]
        costs = prices.fixed[:, curve.tasks] + prices.haste[:, curve.tasks] / high
        costs += prices.per_day[:, curve.tasks] * low
        sums = np.array([low, high, costs]).sum(axis=2).T[: len(options)]
        cases = ({curve.days: (a - GRACE, b + GRACE), curve.cost: at_least(c)} for a, b, c in sums)
        workload.disjunctions.add(Urgency.BROAD, *cases)


def _pay_for_more_crews(workload: Workload, team: Team, gang: Gang, hired: int) -> None:
    """Either a crew is paid for, or the work fits into the layers before it."""
    days = [layer.open_days for layer in team.layers for _ in range(layer.crews)]
    if gang.per_crew and hired < len(days):
        extra = workload.program.column(
            0, len(days) - hired, gang.per_crew / workload.outline.money
        )
        for crews in range(hired, len(days)):
            workload.fit_or(days[:crews], team.days, {extra: at_least(crews + 1 - hired)})


def _pay_for_slow_days(workload: Workload, team: Team, clock: Clock) -> list[tuple[int, float]]:
    """Terms: the days that a slow pace adds to the tasks, which are paid for like any others."""
    if clock.is_steady:
        return []
    jobs, program = workload.problem.jobs, workload.program
    daily = min(mode.per_day for task in team.tasks for mode in jobs[task].modes)
    added = program.column(cost=daily / workload.outline.money)
    slowest = min(filter(None, clock.paces)) / max(clock.paces)
    # The tasks gain no more on the slowest pace than all the days of their layers do.
    terms = [(added, slowest), *((column, slowest - 1) for column in team.days)]
    for layer in team.layers:
        terms += [(column, sign * layer.crews) for column, sign in layer.work]
        terms += [(column, -slowest * sign * layer.crews) for column, sign in layer.worked]
    program.at_least(terms, -GRACE)
    return [(added, 1.0)]


def _pay_between_tasks(workload: Workload, index: int, team: Team, gang: Gang) -> None:
    """Moves, and for a single crew the idle days: all that is neither work nor a move."""
    program, outline, problem = workload.program, workload.outline, workload.problem
    pool, moves, money = problem.pools[index], forced_moves(outline, index), outline.money
    workload.constant += moves.cost
    if moves.days:
        # A crew may move during a closure, so these days count against the whole span.
        spans = [(x, sign * layer.crews) for layer in team.layers for x, sign in layer.worked]
        program.at_least([*spans, *((column, -1.0) for column in team.days)], moves.days)
    clock = outline.clock_of(team.tasks)
    slowed = _pay_for_slow_days(workload, team, clock) if clock else []
    if len(pool.crews) > 1 or not clock or not (gang.idle_per_day or pool.continuous):
        return
    moving = program.column(moves.days, moves.most_days)
    dearer = program.column(cost=1.0)
    program.at_least([(dearer, 1.0), (moving, -moves.per_day / money)], -moves.cost / money)
    idle = [(program.column(cost=gang.idle_per_day / money), 1.0)]
    if gang.stand_down < math.inf:
        away, paid = program.column(), program.column(0.0, 1.0, gang.stand_down / money)
        workload.disjunctions.add(Urgency.BROAD, {away: at_most(0.0)}, {paid: at_least(1.0)})
        idle.append((away, 1.0))
    filled = [(moving, 1.0), *((column, 1.0) for column in team.days)]
    # With whole days, a crew may have to wait for the next morning after each move.
    mornings = len(team.tasks) if problem.whole_days and pool.has_moves and pool.continuous else 0
    pauses = [*filled, *([] if pool.continuous else idle)]
    layer = team.layers[0]
    program.at_least([*pauses, *((x, -sign) for x, sign in layer.work)], -GRACE - mornings)
    if slowed:
        worked = ((column, -sign) for column, sign in layer.worked)
        program.at_least([*pauses, *slowed, *worked], -GRACE - mornings)
    for task in pool.jobs if clock.is_steady else ():
        if problem.jobs[task].started and (longest := outline.most_elapsed(task)) < math.inf:
            free = problem.releases[task] + longest + moves.most_first_days
            program.at_least([*filled, *idle, (team.end, -1.0)], -free)


def forced_moves(outline: Outline, index: int) -> Moves:
    problem = outline.problem
    pool = problem.pools[index]
    if chain := outline.chains.get(index):
        journeys = [problem.journey(pool, a, b) for a, b in pairwise(chain)]
        first = journeys[0][0] if journeys and problem.jobs[chain[0]].started else 0.0
        days = max(sum(days for days, _ in journeys) - first, 0.0)
        return Moves(sum(cost for _, cost in journeys), days, days, first, 0.0)
    move, tasks = pool.move, outline.open_tasks(pool)
    islands = _islands(problem.site, {problem.jobs[task].block for task in tasks})
    count = max(islands - len(pool.crews), 0)
    longest, dearest = problem.longest_journey(pool)
    extremes = ((move.cost, move.days), (dearest, longest))
    per_day = min((cost / days for cost, days in extremes if days > 0), default=math.inf)
    most = longest * (len(tasks) - 1)
    return Moves(count * move.cost, count * move.days, most, longest, per_day if longest else 0.0)


def _islands(site: Site, blocks: set[int]) -> int:
    """How many groups the blocks fall into, between which a crew has to move."""
    count = 0
    while blocks:
        count, edge = count + 1, {blocks.pop()}
        while edge:
            edge = {near for block in edge for near in site.neighbours[block]} & blocks
            blocks -= edge
    return count
