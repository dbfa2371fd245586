"""From a project to the problem that the solvers know."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from linesched_cli.problem.model import Problem
from linesched_cli.problem.rules import activities, dates, order, trailing
from linesched_cli.problem.rules.clocks import Clocks
from linesched_cli.problem.rules.crews import Crews, resources
from linesched_cli.problem.rules.network import Network
from linesched_cli.problem.rules.work import Work, least_fixed_cost
from linesched_cli.problem.site import Site
from linesched_cli.project.model import Project

RULES_OF_ORDER = (
    order.follow_in_each_block,
    order.keep_links,
    order.keep_blocks_clear,
    order.hold_one_task_a_block,
    order.finish_zones_in_order,
    order.keep_pinned_orders,
    order.keep_routes,
    order.finish_work_left_behind,
    trailing.follow_closely,
    trailing.keep_up,
    activities.order_activities,
    activities.keep_work_out,
)


def translate(project: Project) -> Problem:
    site, clocks = Site(project.blocks), Clocks(project)
    work = Work(project, clocks)
    crews = Crews(work, site)
    network = Network(work, site, crews.pools)
    for rule in RULES_OF_ORDER:
        rule(network)
    problem = Problem(
        jobs=tuple(network.jobs),
        lags=network.lags(),
        choices=tuple(network.choices.values()),
        limits=(*dates.limits(work), *network.limits),
        pools=tuple(crews.pools),
        quotas=tuple(crews.quotas),
        resources=tuple(resources(work)),
        targets=tuple(dates.targets(work)),
        routes=tuple(network.routes),
        same_order=project.same_order,
        uniform=tuple(work.uniform),
        whole_days=project.whole_days,
        indirect=project.indirect_per_day,
        deadline=None if all(job.finished for job in work.jobs) else project.deadline,
        constant=project.fixed_cost + crews.past_cost,
        unchangeable=least_fixed_cost(project),
        site=site,
    )
    if any(lag.elapsed for lag in problem.lags):
        return _with_elapsed_floors(replace(problem, dates=clocks.dates()))
    return problem


def _with_elapsed_floors(problem: Problem) -> Problem:
    """Give each wait in calendar days the fewest working days that it can take."""
    clock, last = problem.dates, problem.horizon if problem.deadline is None else problem.deadline
    waiting = any(p.continuous or any(g.idle_per_day for g in p.gangs) for p in problem.pools)
    if problem.deadline is None and waiting:
        last = math.inf  # Such a crew may gain by waiting for a holiday, however far off.
    end = clock.time_of(min(last, clock.known_until), last=True)

    far = clock.times[-1] + max(lag.elapsed for lag in problem.lags) + end
    times, work = np.array([*clock.times, far]), np.array([*clock.work, clock.work_at(far)])

    def floor(wait: float) -> float:
        edges = np.concatenate([[0.0, end], times, times - wait])
        begins = edges[(edges >= 0) & (edges <= end)]
        return float((np.interp(begins + wait, times, work) - np.interp(begins, times, work)).min())

    floors = {wait: floor(wait) for wait in {lag.elapsed for lag in problem.lags if lag.elapsed}}
    lags = (
        lag._replace(days=max(lag.days, floors[lag.elapsed])) if lag.elapsed else lag
        for lag in problem.lags
    )
    return replace(problem, lags=tuple(lags))
