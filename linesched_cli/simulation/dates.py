"""The dates that runs are judged by."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from linesched_cli.project.model import Project, WorkId
from linesched_cli.schedule.pace import matcher, paces
from linesched_cli.simulation.draws import Floats, Indices


class DueDate(NamedTuple):
    rule: Literal["deadline", "milestone", "planned end"]
    name: str
    due: float
    hard: bool
    jobs: Indices


def due_dates(project: Project, jobs: Sequence[WorkId | None], planned_end: float) -> list[DueDate]:
    """Those with work still to do, and the planned end. That is hard if no other date is."""
    started = paces(project).started
    open_jobs = [
        (column, job)
        for column, job in enumerate(jobs)
        if job is not None and (job not in started or started[job].finish is None)
    ]
    everything = np.array([column for column, job in enumerate(jobs) if job is not None])
    dates = []
    if project.deadline is not None and open_jobs:
        columns = np.array([column for column, _ in open_jobs])
        dates.append(DueDate("deadline", "", project.deadline, True, columns))
    for stone in project.milestones:
        matches = matcher(stone)
        if len(columns := np.array([column for column, job in open_jobs if matches(job)])):
            hard = stone.penalty_per_day is None
            dates.append(DueDate("milestone", stone.id, stone.due, hard, columns))
    alone = not any(date.hard for date in dates)
    return [*dates, DueDate("planned end", "", planned_end, alone, everything)]


def reached(dates: Sequence[DueDate], finishes: Floats) -> Floats:
    """When each date is reached: a row for each run, and a column for each date."""
    columns = [finishes[:, date.jobs].max(axis=1) for date in dates]
    return np.array(columns).reshape(len(dates), len(finishes)).T


def lateness(dates: Sequence[DueDate], times: Floats) -> Floats:
    """For each run, the most days by which it misses a hard date; negative if it has room."""
    hard = [column for column, date in enumerate(dates) if date.hard]
    late: Floats = (times[:, hard] - [dates[column].due for column in hard]).max(
        axis=1, initial=-np.inf
    )
    return late
