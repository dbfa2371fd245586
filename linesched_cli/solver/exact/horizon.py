"""The last day that a model must hold, and whether it is proven that no later day can pay."""

from __future__ import annotations

import math
from typing import NamedTuple

from linesched_cli.problem.features import features
from linesched_cli.problem.model import Problem
from linesched_cli.solver.exact.money import floor_cost


class Horizon(NamedTuple):
    day: float
    is_proven: bool
    """If any schedule costs no more than the cutoff, then one of the cheapest ends by `day`."""
    exact_waits_until: float = math.inf
    """A wait in calendar days that begins later takes only its fewest working days."""


def horizon(problem: Problem, cutoff: float) -> Horizon:
    forced = problem.deadline if problem.deadline is not None else math.inf
    if problem.indirect > 0:
        forced = min(forced, (cutoff - floor_cost(problem)) / problem.indirect)
    known = min(clock.known_until for clock in (problem.dates, *(j.clock for j in problem.jobs)))
    if problem.horizon < min(forced, known) and not _may_gain_by_waiting(problem, cutoff):
        return Horizon(problem.horizon, True)
    return Horizon(forced, True) if forced < known else Horizon(problem.horizon, False)


def relaxed_horizon(problem: Problem) -> Horizon | None:
    """One that holds where `horizon` does not, at the price of waits that are too short."""
    if _has_repeating_clocks(problem):
        return None
    return Horizon(2 * problem.horizon, True, problem.horizon)


def _has_repeating_clocks(problem: Problem) -> bool:
    return any(job.clock.known_until < math.inf for job in problem.jobs)


def _may_gain_by_waiting(problem: Problem, cutoff: float) -> bool:
    """Whether it can pay to put work off past `Problem.horizon`.

    It cannot if all days after the last date are alike, nor if every sequence is cheapest at its
    earliest starts. With no cutoff, all that is asked is whether there is a schedule.
    """
    has = features(problem)
    if "elapsed_lags" not in has and not _has_repeating_clocks(problem):
        return False
    paid_by_the_season = any(
        mode.per_day and not set(job.clock.paces) <= {0.0, 1.0}
        for job in problem.jobs
        for mode in job.modes
    )
    costs_more_early = "idle_pay" in has or paid_by_the_season
    return bool(has & {"continuous", "upper_lags"}) or (costs_more_early and cutoff < math.inf)
