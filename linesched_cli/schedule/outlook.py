"""How a plan fares when work takes other times than planned. Chances are shares of 1."""

# pydantic copies a mutable default.
# ruff: noqa: RUF012

from __future__ import annotations

from datetime import date
from typing import Literal

from pydantic import Field

from linesched_cli.schedule.record import Record


class Spread(Record):
    """A figure over all runs. It is at most `p80` in 80% of them."""

    mean: float
    p50: float
    p80: float
    p95: float


class DateChance(Record):
    rule: Literal["deadline", "milestone", "planned end"]
    name: str = ""
    due: float
    hard: bool
    """It counts towards `on_time`."""
    chance: float
    reached: Spread


class Driver(Record):
    """A source of the spread in the duration."""

    kind: Literal["work type", "activity", "delay"]
    id: str
    share: float
    """Its part of the variance, from what it adds to each run's critical path."""


class WorkOutlook(Record):
    id: str
    """A task, as `work type@block`, or an activity."""
    critical: float
    """The share of runs in which it helps to set the end."""
    start: Spread
    finish: Spread


class Outlook(Record):
    """What `risk` found."""

    runs: int
    seed: int
    on_time: float
    """The share of runs that meet the deadline and hard milestones or, with none, the planned
    end."""
    duration: Spread
    cost: Spread
    finish_dates: dict[str, date] | None = None
    """`p50`, `p80` and `p95` of the duration as dates, where there is a calendar."""
    wanted: float | None = None
    """The chance that `solve --confidence` was asked for."""
    dates: list[DateChance] = []
    broken: dict[str, float] = {}
    """For each of `keep_up or max_wait`, `until` and `continuous` that some run breaks, the share
    of runs that do."""
    drivers: list[Driver] = []
    """The largest first."""
    duration_percentiles: list[float] = Field(min_length=101, max_length=101)
    """From the shortest run to the longest, in steps of 1%."""
    cost_percentiles: list[float] = Field(min_length=101, max_length=101)
    work: list[WorkOutlook] = []
    """What is not finished. Starts and finishes are from the first 2,000 runs."""

    def to_json(self) -> str:
        """The text that `risk --json` writes."""
        return self.model_dump_json(indent=1) + "\n"
