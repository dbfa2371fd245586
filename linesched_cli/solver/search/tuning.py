"""The figures that steer the search. docs/method-search.md says what each is for."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """Heats and gains are shares of what a typical job's days are worth."""

    loose_tasks: int = 150
    """A stretch has about this many; a job with less than twice as many is annealed whole."""
    whole_share: float = 0.1
    """Of the steps on a job that is annealed in stretches, those that take it whole."""
    shaping_share: float = 0.25
    fresh_odds: float = 0.5
    fresh_odds_at_size: float = 0.25
    """That a search for a shape begins from a plain sweep, and not from the present one."""
    finalists: tuple[int, int] = (4, 8)
    """The fewest and the most shapes of a large job that are annealed before one is chosen. With
    time for fewer, the cheapest bare shape is taken."""
    share_before_trials: float = 0.15
    trial_share: float = 0.3
    trial_work: float = 2e-4
    """For each job: the least that tells one shape from another."""
    trial_heat: float = 0.006
    haste: float = 0.8
    """How far towards their top speeds jobs are tried, where they may be done before a stop."""
    held_share: float = 0.3
    held_seconds: float = 1e-5
    """Times the jobs squared: the most for a search at those speeds."""
    held_heats: tuple[float, float] = (0.3, 0.03)
    crossed_share: float = 0.7
    """Of a cooling in which a job is held on the other side of its closure."""
    heats: tuple[float, float] = (0.05, 0.003)
    hotter_if_small: float = 2.5
    """Below 100 jobs a cooling begins hotter, by up to this factor: there is time for many."""
    heats_if_once: tuple[float, float] = (0.03, 0.001)
    """From 100 jobs, with time for one cooling: it could not rebuild a shape that it melted."""
    rigid_heats: tuple[float, float] = (0.1, 0.16)
    """The range of first heats where no speed softens a change, so that costs move in steps."""
    rigid_cooling: float = 2.7
    cooling_seconds: float = 1e-5
    """Times the jobs to the power 2.5. A longer cooling gains less than another start."""
    rugged_cooling: float = 0.2
    """The share of that where options meet stops, so that good plans lie far apart."""
    least_gain: float = 0.004
    """What a change to a warm start must save."""


TUNING = Tuning()
