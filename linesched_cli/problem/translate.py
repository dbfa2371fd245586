"""From a project to the problem that the solvers know."""

from __future__ import annotations

from dataclasses import replace

from linesched_cli.problem import dates
from linesched_cli.problem.elapsed import pieces
from linesched_cli.problem.model import Problem
from linesched_cli.problem.ordering import Ordering
from linesched_cli.problem.site import Site
from linesched_cli.problem.tasks import spell_out_work
from linesched_cli.project.model import Project

_LONGEST_SCAN = 4000
"""Working days of calendar to read for the floor of an elapsed wait. Past that, it is 0."""


def translate(project: Project) -> Problem:
    site = Site(project.blocks)
    work = spell_out_work(project, site)
    tasks = work.tasks
    ordering = Ordering(project, site, work)
    uniform: dict[int, list[int]] = {}
    for index, task in enumerate(tasks):
        if project.work_types[task.work_type].uniform_speed and not task.finished:
            uniform.setdefault(task.work_type, []).append(index)
    problem = Problem(
        tasks=tasks,
        gates=ordering.gates,
        arcs=tuple(ordering.arcs.values()),
        pairs=tuple(ordering.pairs.values()),
        pools=work.pools,
        limits=tuple(dates.limits(project, tasks)),
        windows=dates.windows(project, tasks),
        targets=tuple(dates.targets(project, tasks)),
        routes=tuple(ordering.routes),
        same_order=project.same_order,
        uniform=tuple(tuple(group) for group in uniform.values() if len(group) > 1),
        indirect=project.indirect_per_day,
        deadline=None if all(task.finished for task in tasks) else project.deadline,
        constant=project.fixed_cost + work.constant,
        unchangeable=project.fixed_cost + _fixed_and_unit_costs(project),
        site=site,
        calendar=project.calendar,
    )
    return _with_elapsed_floors(problem)


def _fixed_and_unit_costs(project: Project) -> float:
    return sum(
        fixed + price * quantity
        for work in project.work_types
        for quantity, fixed, price in zip(work.quantity, work.fixed, work.per_unit, strict=True)
        if quantity > 0
    )


def _with_elapsed_floors(problem: Problem) -> Problem:
    """Give each wait in calendar days the fewest working days that it can take."""
    waits = {arc.elapsed for arc in problem.arcs if arc.elapsed}
    if not waits or problem.calendar is None:
        return problem
    horizon = problem.horizon if problem.deadline is None else problem.deadline
    if horizon > _LONGEST_SCAN:
        return problem
    if problem.deadline is None and any(p.continuous or p.idle_per_day for p in problem.pools):
        horizon = _LONGEST_SCAN  # Such a crew may gain by waiting for a holiday, however far off.
    floors = {
        wait: min(piece.lag for piece in pieces(problem.calendar, wait, 0, horizon))
        for wait in waits
    }
    arcs = (arc._replace(lag=max(arc.lag, floors.get(arc.elapsed, 0.0))) for arc in problem.arcs)
    return replace(problem, arcs=tuple(arcs))
