"""Run a plan many times, and sum up how it fares."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import numpy as np

from linesched_cli.errors import Fault, InputError
from linesched_cli.machine import cores
from linesched_cli.project.model import Project, WorkId
from linesched_cli.schedule.outlook import DateChance, Driver, Outlook, Spread, WorkOutlook
from linesched_cli.schedule.pace import TOLERANCE
from linesched_cli.schedule.result import Result
from linesched_cli.simulation.dates import due_dates, lateness, reached
from linesched_cli.simulation.draws import Batch, Floats
from linesched_cli.simulation.replay import UPPER_LIMITS, Replay
from linesched_cli.solver.kernel.evaluator import Runs

MOST_RUNS = 1_000_000
_KEPT_RUNS = 2_000
"""Runs of which every start and finish is kept, for their percentiles."""
_SMALL_PROJECT = 1_000
_MOST_THREADS = 8


def require_risk(project: Project) -> None:
    """Raises InputError, with what to write, unless there is something to draw."""
    if not project.has_risk:
        message = (
            "the project does not say how much its work may vary. Add a line such as"
            " `risk: {low: 0.8, high: 1.5}`, for work that takes from a fifth less to half as long"
            ' again; or try it with --set "risk={low: 0.8, high: 1.5}"'
        )
        raise InputError(Fault(message, file=str(project.sources[0]) if project.sources else None))


def usual_runs(project: Project) -> int:
    return 10_000 if len(project.tasks) <= _SMALL_PROJECT else 2_000


def with_outlook(result: Result, seed: int = 0, threads: int | None = None) -> Result:
    """The result with its `risk` filled in, if it has a plan and its project has risks."""
    if result.risk or result.duration is None or not result.project.has_risk:
        return result
    return result.model_copy(update={"risk": assess(result, seed=seed, threads=threads)})


def assess(
    result: Result, runs: int | None = None, seed: int = 0, threads: int | None = None
) -> Outlook:
    """How the plan fares in so many runs."""
    project = result.project
    require_risk(project)
    if result.duration is None:
        raise InputError(f"there is no plan to run: the result is {result.status}")
    runs = usual_runs(project) if runs is None else runs
    if not 1 <= runs <= MOST_RUNS or seed < 0:
        raise InputError(f"runs must be from 1 to {MOST_RUNS:,}, and the seed not negative")
    tally = _Tally(result)
    batches, threads = tally.draws.batches(runs, seed), threads or min(cores(), _MOST_THREADS)
    with ThreadPoolExecutor(threads) as pool:
        while some := list(islice(batches, threads)):
            for batch, made in zip(some, pool.map(tally.run, some), strict=True):
                tally.add(batch, made)
    return tally.outlook(seed)


class _Tally:
    """What is kept of the runs so far."""

    def __init__(self, result: Result) -> None:
        self.project, (self.replay, self.plan) = result.project, Replay.of(result)
        self.draws = self.replay.draws
        self.dates = due_dates(self.project, self.replay.jobs, result.duration or 0.0)
        self.runs = 0
        self.critical = np.zeros(len(self.replay.jobs))
        self.broken: Counter[str] = Counter()
        self.kept: dict[str, list[Floats]] = {
            name: [] for name in ("reached", "cost", "added", "start", "finish")
        }

    def run(self, batch: Batch) -> Runs:
        return self.replay.run(self.plan, batch.days(np.array(self.plan.days)))

    def add(self, batch: Batch, runs: Runs) -> None:
        planned = np.array(self.plan.days)
        critical, rows = runs.critical, np.arange(len(runs.costs))
        self.critical += critical.sum(axis=0)
        for rule, flag in UPPER_LIMITS.items():
            self.broken[rule] += int(np.count_nonzero(runs.broken & flag))
        varied = np.where(critical, (batch.factors - 1) * planned, 0.0)
        added = [varied[:, columns].sum(axis=1) for columns in self.draws.sources.values()]
        added += [hit.days * critical[rows[:, None], hit.jobs].sum(axis=1) for hit in batch.hits]
        self.kept["added"].append(np.array(added).reshape(len(added), len(rows)).T)
        self.kept["reached"].append(reached(self.dates, runs.finishes))
        self.kept["cost"].append(runs.costs + batch.cost)
        if self.runs < _KEPT_RUNS:
            self.kept["start"].append(runs.starts)
            self.kept["finish"].append(runs.finishes)
        self.runs += len(rows)

    def outlook(self, seed: int) -> Outlook:
        times, cost = np.concatenate(self.kept["reached"]), np.concatenate(self.kept["cost"])
        ends, spreads = times[:, -1], _spreads(times)
        calendar, duration = self.project.calendar, spreads[-1]
        levels = duration.model_dump(exclude={"mean"})
        return Outlook(
            runs=self.runs,
            seed=seed,
            on_time=float(np.mean(lateness(self.dates, times) <= TOLERANCE)),
            duration=duration,
            cost=_spreads(cost[:, None])[0],
            finish_dates={p: calendar.finish_date(day) for p, day in levels.items()}
            if calendar
            else None,
            dates=[
                DateChance(
                    rule=date.rule,
                    name=date.name,
                    due=date.due,
                    hard=date.hard,
                    chance=float(np.mean(times[:, column] <= date.due + TOLERANCE)),
                    reached=spreads[column],
                )
                for column, date in enumerate(self.dates)
            ],
            broken={rule: count / self.runs for rule, count in self.broken.items() if count},
            drivers=self._drivers(ends),
            duration_percentiles=_percentiles(ends, range(101)).tolist(),
            cost_percentiles=_percentiles(cost, range(101)).tolist(),
            work=self._work(self.replay.jobs),
        )

    def _drivers(self, ends: Floats) -> list[Driver]:
        added = np.concatenate(self.kept["added"])
        parts = np.maximum((ends - ends.mean()) @ added, 0.0)
        if np.ptp(ends) <= TOLERANCE or not parts.any():
            return []
        shares = iter((parts / parts.sum()).tolist())
        types = self.project.type_index
        drivers = [
            Driver(kind="work type" if name in types else "activity", id=name, share=next(shares))
            for name in self.draws.sources
        ]
        drivers += [Driver(kind="delay", id=d.id, share=next(shares)) for d in self.project.delays]
        return sorted((driver for driver in drivers if driver.share), key=lambda d: -d.share)

    def _work(self, jobs: Sequence[WorkId | None]) -> list[WorkOutlook]:
        starts, finishes = (_spreads(np.concatenate(self.kept.pop(k))) for k in ("start", "finish"))
        return [
            WorkOutlook(
                id=str(jobs[column]),
                critical=self.critical[column] / self.runs,
                start=starts[column],
                finish=finishes[column],
            )
            for columns in self.draws.sources.values()
            for column in columns
        ]


def _percentiles(values: Floats, levels: Sequence[int]) -> Floats:
    """Each is the value of some run, so that a date at P80 is met in at least 80% of them."""
    found: Floats = np.percentile(values, levels, axis=0, method="inverted_cdf")
    return found


def _spreads(values: Floats) -> list[Spread]:
    """One for each column."""
    rows = np.vstack([values.mean(axis=0), _percentiles(values, [50, 80, 95])]).T.tolist()
    return [Spread(mean=mean, p50=p50, p80=p80, p95=p95) for mean, p50, p80, p95 in rows]
