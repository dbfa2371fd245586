"""A closure cuts the job in two: what is done before it, and what cannot start until after."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from linesched_cli.solver.bounds.curves import Curve, Share
from linesched_cli.solver.bounds.disjunctions import Urgency, at_least, at_most
from linesched_cli.solver.bounds.outline import GRACE, IN, OUT
from linesched_cli.solver.bounds.workload import Team, Workload

_MOST_SPLITS = 3
_MOST_SHARES = 2000
"""Tasks in a closure, summed over the closures that split the job."""
_MOST_BRANCHED = 40
"""Up to this many tasks in a closure, the side of each is settled by branching."""


class Held(NamedTuple):
    """A column that is 1 if the closure holds a task, and the least time between the two."""

    column: int
    lead: float


class Piece(NamedTuple):
    """A stage's tasks on one side of a closure."""

    curve: Curve
    room: list[int]
    """For each crew, a column: the days that it can have there."""


def split_at_closures(workload: Workload) -> None:
    """Split at the closures that take the most task days."""
    problem = workload.problem
    closed: dict[tuple[float, float], list[int]] = defaultdict(list)
    for index, job in enumerate(problem.jobs):
        for closure in job.closures if not job.started else ():
            closed[closure.start, closure.end].append(index)
    room, within = _MOST_SHARES, 2 * workload.outline.least_duration()
    weighed = sorted(closed, key=lambda w: (w[0] > within, (w[0] - w[1]) * len(closed[w])))
    for closes, opens in weighed[:_MOST_SPLITS]:
        if len(tasks := closed[closes, opens]) <= room:
            room -= len(tasks)
            _split(workload, closes, opens, tasks)


def _split(workload: Workload, closes: float, opens: float, tasks: list[int]) -> None:
    program, outline = workload.program, workload.outline
    late: dict[int, Held] = {}
    early: dict[int, Held] = {}
    for task in tasks:
        fits = outline.time_at(task, outline.leads[IN][task]) <= closes + GRACE
        after, before = program.column(0.0, 1.0), program.column(0.0, float(fits))
        program.equal([(after, 1.0), (before, 1.0)], 1.0)
        late[task], early[task] = Held(after, 0.0), Held(before, 0.0)
        if len(tasks) <= _MOST_BRANCHED:
            workload.disjunctions.add(Urgency.FINE, {after: at_most(0.0)}, {after: at_least(1.0)})
    for side, held in ((IN, late), (OUT, early)):
        _spread(workload, side, held, widely=len(tasks) <= _MOST_BRANCHED)
    for stage, team in enumerate(workload.teams):
        pieces = [
            _add_piece(workload, team, held, side, day)
            for held, side, day in ((late, IN, opens), (early, OUT, closes + GRACE))
            if any(task in held for task in team.tasks)
        ]
        if not pieces:
            continue
        parts = [piece.curve for piece in pieces]
        if set(tasks).issuperset(team.tasks):
            _pay_for_waiting(workload, stage, pieces, opens - closes)
        else:
            others = [part.shares[0]._replace(sign=-1.0) for part in parts]
            parts.append(Curve(program, outline, team.tasks, others, paid=False))
        workload.divide(stage, parts)


def _spread(workload: Workload, side: int, held: dict[int, Held], widely: bool) -> None:
    """What follows a late task is late, and what an early task follows is early."""
    program, days, graph = workload.program, workload.outline.days, workload.outline.sides[side]
    block = {index: task.block for index, task in enumerate(workload.problem.jobs)}
    for node in graph.order:
        arcs = [arc for arc in graph.before[node] if arc.before in held]
        if not widely:
            # One arc, the one in its own block if there is one, needs no column of its own.
            arcs = sorted(arcs, key=lambda arc: block.get(arc[0]) != block.get(node))[:1]
        sources = [(held[before], share * days[before] + lag) for before, lag, share in arcs]
        columns = {source.column for source, _ in sources}
        if sources and node not in held:
            column = min(columns) if len(columns) == 1 else program.column(0.0, 1.0)
            held[node] = Held(column, min(source.lead + step for source, step in sources))
        for column in sorted(columns - {held[node].column}) if sources else ():
            program.at_least([(held[node].column, 1.0), (column, -1.0)], 0.0)


def _add_piece(
    workload: Workload, team: Team, held: dict[int, Held], side: int, day: float
) -> Piece:
    """The held tasks fit into the time that each layer has beyond the closure, if it has any."""
    program = workload.program
    places = [place for place, task in enumerate(team.tasks) if task in held]
    members = [held[team.tasks[place]] for place in places]
    share = Share(np.array(places), np.array([member.column for member in members]), 1.0)
    curve = Curve(program, workload.outline, team.tasks, [share], paid=False)
    lead = min(member.lead for member in members)
    room: list[int] = []
    for layer in team.layers:
        days, shortfall = program.column(), program.column()
        edge, sign = (layer.end, 1.0) if side == IN else (layer.leads[IN], -1.0)
        program.at_least([(edge, sign), (days, -1.0), (shortfall, 1.0)], sign * day + lead)
        workload.disjunctions.add(Urgency.BROAD, {shortfall: at_most(0.0)}, {days: at_most(0.0)})
        room += [days] * layer.crews
    program.at_least([*((days, 1.0) for days in room), (curve.days, -1.0)], 0.0)
    return Piece(curve, room)


def _pay_for_waiting(workload: Workload, stage: int, pieces: list[Piece], length: float) -> None:
    """Of several crews, each that works on both sides stands idle between, but for one move."""
    program, outline = workload.program, workload.outline
    index = outline.stages[stage].pool
    pool = workload.problem.pools[index]
    moving, _ = workload.problem.longest_journey(pool)
    idle = length - moving - 2 * GRACE
    alone = workload.pool_teams[index] is workload.teams[stage]
    steady = all(workload.problem.jobs[task].clock.is_steady for task in pool.jobs)
    pay = min(min(idle * gang.idle_per_day, gang.stand_down) for gang in pool.gangs)
    if not (alone and steady and len(pool.crews) > 1 and pay > 0):
        return
    waiting = [(program.column(cost=pay / outline.money), 1.0)]
    for curve, room in pieces:
        crews = program.column(0.0, len(room))
        waiting.append((crews, -1.0))
        for count in range(len(room)):
            workload.fit_or(room[:count], [curve.days], {crews: at_least(count + 1)})
    program.at_least(waiting, -len(pool.crews))
