"""Solving a grid and ranking its runs, with what is proven about the ranking."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from linesched_cli.exchange.spreadsheet import Cell, csv_bytes
from linesched_cli.project.model import Project
from linesched_cli.project.working_dates import digest
from linesched_cli.report.document import Table
from linesched_cli.studies.grid import Axis, Point
from linesched_cli.studies.job import Job, Limits
from linesched_cli.studies.outcome import RESULT, Outcome, Totals
from linesched_cli.studies.store import Study
from linesched_cli.studies.table import FIGURES, figures, in_words, money_change, table, with_unit
from linesched_cli.wording import listing

_SAME_COST = 1e-7
"""As a share of the cost: the solvers' rounding."""
_SAME_DAYS = 0.01


@dataclass(frozen=True)
class Ranked:
    """A run that has a schedule."""

    rank: int
    point: Point
    outcome: Outcome
    totals: Totals
    efficient: bool
    """No other run is as cheap and shorter, or as short and cheaper."""
    rivals: tuple[int, ...]
    """The ranks below it whose gap reaches under its cost: they may yet prove cheaper."""


@dataclass(frozen=True)
class Sweep:
    axes: Sequence[Axis]
    ranking: Sequence[Ranked]
    unranked: Sequence[tuple[Point, Outcome]]


def solve_grid(
    axes: Sequence[Axis], points: Sequence[Point], study: Study, limits: Limits
) -> Sweep:
    jobs = {
        p.name: Job(p.project.document, limits, dates=digest(p.project))
        if isinstance(p.project, Project)
        else p.project
        for p in points
    }
    return rank(axes, points, study.solve(jobs))


def rank(axes: Sequence[Axis], points: Sequence[Point], outcomes: Mapping[str, Outcome]) -> Sweep:
    """Cheapest first. Of runs that cost the same, the one with the fewest crews and zones leads."""
    solved = [(point, totals) for point in points if (totals := outcomes[point.name].totals)]
    level, levels = -math.inf, {}
    for point, totals in sorted(solved, key=lambda run: run[1].cost):
        if _below(level, totals.cost):
            level = totals.cost
        levels[point.name] = level
    solved.sort(key=lambda run: (levels[run[0].name], _resources(axes, run[0])))
    ranking = []
    for place, (point, totals) in enumerate(solved, 1):
        rivals = [
            number
            for number, (other, theirs) in enumerate(solved[place:], place + 1)
            if outcomes[other.name].status != "optimal"
            and (theirs.bound is None or _below(theirs.bound, totals.cost))
        ]
        efficient = not any(_beats(theirs, totals) for _, theirs in solved)
        ranking.append(Ranked(place, point, outcomes[point.name], totals, efficient, tuple(rivals)))
    unranked = [(point, outcomes[point.name]) for point in points if point.name not in levels]
    return Sweep(axes, ranking, unranked)


def doubts(sweep: Sweep, most: int = 3) -> list[str]:
    """Sentences on how far the ranking is proven."""
    unsure = [run for run in sweep.ranking if run.rivals]
    pairs = [f"{run.rank} against {listing(list(map(str, run.rivals)))}" for run in unsure[:most]]
    if len(unsure) > most:
        pairs.append("and more in sweep.csv")
    lines = []
    if unsure:
        lines.append(f"The ranking is not proven where gaps overlap: {'; '.join(pairs)}.")
        lines.append("A higher limit narrows the gaps.")
    if any(outcome.status != "infeasible" for _, outcome in sweep.unranked) and sweep.ranking:
        lines.append("Some runs gave no answer, so it is not proven that the winner beats them.")
    elif not unsure and len(sweep.ranking) > 1:
        lines.append("The ranking is proven: no run can turn out cheaper than one above it.")
    return lines


def free_crews(project: Project, axes: Sequence[Axis]) -> list[str]:
    """The work types that the grid gives more crews, although a crew costs nothing to hire."""
    more = [axis for axis in axes if axis.is_count and axis.values != ("1",)]
    return [
        work.id
        for work in project.work_types
        if work.crew_owner == work.id
        and not any(gang.per_crew for gang in work.gangs)
        and any(axis.option == "--zones" or axis.label == work.id for axis in more)
        and all(axis.key != f"work_types.{work.id}.cost.per_crew" for axis in axes)
    ]


def as_table(sweep: Sweep, currency: str, most: int) -> Table:
    """The first `most` of the ranking; `*` marks an efficient run."""
    rows = []
    for run in sweep.ranking[:most]:
        least = sweep.ranking[0].totals.cost
        cost, duration, _, gap = in_words(run.totals)
        extra = money_change(least, run.totals.cost, least) if run.rank > 1 else ""
        mark = f"{run.rank}{'*' * run.efficient}"
        values = map(Axis.shown, sweep.axes, run.point.values)
        rows.append([mark, *values, cost, extra, duration, gap])
    keys = [axis.label.replace(".", " ") for axis in sweep.axes]
    heads = ["rank", *keys, with_unit("cost", currency), "extra", "days", "gap"]
    return table(heads, rows, words=range(len(keys) + 1))


def as_csv(sweep: Sweep) -> bytes:
    keys = [axis.key for axis in sweep.axes]
    rows: list[list[Cell]] = [
        ["rank", *keys, *FIGURES, "efficient", "not_proven_against", "result", "message"]
    ]
    for run in sweep.ranking:
        facts = ["yes" if run.efficient else "no", " ".join(map(str, run.rivals))]
        file = run.point.name + RESULT
        rows.append([run.rank, *run.point.values, *figures(run.outcome), *facts, file, ""])
    for point, outcome in sweep.unranked:
        file = "" if outcome.failed_to_run else point.name + RESULT
        rows.append([None, *point.values, *figures(outcome), "", "", file, outcome.message])
    return csv_bytes(rows)


def _resources(axes: Sequence[Axis], point: Point) -> int:
    pairs = zip(axes, point.values, strict=True)
    return sum(int(value) for axis, value in pairs if axis.is_count)


def _below(cost: float, other: float) -> bool:
    return cost < other - _SAME_COST * abs(other)


def _beats(one: Totals, other: Totals) -> bool:
    if _below(other.cost, one.cost) or one.duration > other.duration + _SAME_DAYS:
        return False
    return _below(one.cost, other.cost) or one.duration < other.duration - _SAME_DAYS
