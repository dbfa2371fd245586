"""The random part of runs: a factor for each task and activity, and the delays that happen.

The draws depend on the project and the seed alone, so all plans of a project meet the same runs.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linesched_cli.project.model import Delay, Project, Risk, TaskId, WorkId
from linesched_cli.schedule.pace import matcher, paces

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

BATCH = 250
"""Runs that are drawn together. More runs only add batches, so the first ones stay the same."""
_WIDEST = 6.0
"""Standard deviations that the table of factors covers, either way."""
_STEPS = 2**15


class Hit(NamedTuple):
    """What one delay does in each run of a batch."""

    days: Floats
    """0 where it does not happen."""
    jobs: Indices
    """For each run, a row with the jobs that it hits."""


class Batch(NamedTuple):
    factors: Floats
    """A row for each run, and a column for each job."""
    hits: list[Hit]
    """For each of the project's delays."""
    cost: Floats
    """The delays' own cost."""

    def days(self, planned: Floats) -> Floats:
        """The days of work that each job takes in each run."""
        days = self.factors * planned
        for hit in self.hits:
            days[np.arange(len(days))[:, None], hit.jobs] += hit.days[:, None]
        return days


class Draws:
    """Draws for these jobs of a project. Finished work is left as it is."""

    def __init__(self, project: Project, jobs: Sequence[WorkId | None]) -> None:
        self._count = len(jobs)
        self._delays = project.delays
        column = {job: index for index, job in enumerate(jobs)}
        started = paces(project).started
        work: list[WorkId] = [*project.tasks, *project.activity_index]
        open_jobs = [job for job in work if job not in started or started[job].finish is None]
        self.sources: dict[str, list[int]] = {}
        """The unfinished jobs of each work type and activity."""
        for job in open_jobs:
            name = job.work_type if isinstance(job, TaskId) else job
            self.sources.setdefault(name, []).append(column[job])
        self._risks = {work.id: work.risk for work in project.work_types}
        self._risks |= {activity.id: activity.risk for activity in project.activities}
        self._exposed = [
            np.array([column[job] for job in filter(matcher(delay), open_jobs)], dtype=np.intp)
            for delay in project.delays
        ]

    def batches(self, runs: int, seed: int, stream: int = 0) -> Iterator[Batch]:
        """Each stream of a seed has runs of its own."""
        for number, first in enumerate(range(0, runs, BATCH)):
            whole, size = self._batch([seed, stream, number]), min(BATCH, runs - first)
            hits = [Hit(hit.days[:size], hit.jobs[:size]) for hit in whole.hits]
            yield Batch(whole.factors[:size], hits, whole.cost[:size])

    def _batch(self, key: list[int]) -> Batch:
        random = np.random.default_rng(key)
        factors = np.ones((BATCH, self._count))
        for name, columns in self.sources.items():
            # Drawn with or without a risk, so that a change to one leaves the others' runs alone.
            normals = random.standard_normal((BATCH, len(columns) + 1), dtype=np.float32)
            if (risk := self._risks[name]) and risk.low < risk.high:
                factors[:, columns] = _factors(risk, normals[:, :1], normals[:, 1:])
        cost, hits = np.zeros(BATCH), []
        for delay, exposed in zip(self._delays, self._exposed, strict=True):
            luck, length, place = random.random((3, BATCH))
            happens = (luck < delay.chance) & bool(len(exposed))
            cost += happens * delay.cost
            hits.append(Hit(happens * triangle(*delay.days, length), _hit(delay, exposed, place)))
        return Batch(factors, hits, cost)


def triangle(low: float, likely: float, high: float, shares: Floats) -> Floats:
    """The values below which these shares of a triangular distribution lie."""
    width = high - low
    rising = low + np.sqrt(shares * width * (likely - low))
    falling = high - np.sqrt((1 - shares) * width * (high - likely))
    return np.where(shares * width < likely - low, rising, falling)


def _hit(delay: Delay, exposed: Indices, place: Floats) -> Indices:
    if delay.hits_all or not len(exposed):
        return np.broadcast_to(exposed, (len(place), len(exposed)))
    return exposed[(place * len(exposed)).astype(np.intp), None]


def _factors(risk: Risk, common: NDArray[np.float32], own: NDArray[np.float32]) -> Floats:
    scale = _STEPS / (2 * _WIDEST)
    steps = own * (scale * math.sqrt(1 - risk.shared))
    steps += common * (scale * math.sqrt(risk.shared)) + _STEPS / 2
    return _table(risk.low, risk.high).take(steps.astype(np.intp), mode="clip")


@cache
def _normal_shares() -> Floats:
    middles = (np.arange(_STEPS) + 0.5) * (2 * _WIDEST / _STEPS) - _WIDEST
    return np.array([math.erfc(-z / math.sqrt(2)) / 2 for z in middles.tolist()])


@lru_cache(maxsize=64)
def _table(low: float, high: float) -> Floats:
    """The factor for each small step of a normal variable, since numpy has no error function."""
    return triangle(low, 1.0, high, _normal_shares())
