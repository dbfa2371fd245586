"""What the site reports of one piece of work, and estimates for the dates that it leaves out."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import Literal

from linesched_cli.project.model import PlannedWork, Project, TaskId, WorkId
from linesched_cli.project.tree import KeyPath

_LEAST_DAYS = 1e-3


@dataclass
class Report:
    path: KeyPath
    work: WorkId
    whole: float
    """A quantity; of an activity, days of work. So is `left`, which is 0 once it has finished."""
    left: float
    rate: float
    """How much of that is usually done in a day."""
    start: float | None = None
    finish: float | None = None
    crew: str = ""
    option: str | None = None
    direction: Literal["forward", "backward", "none"] | None = None

    @property
    def usual_days(self) -> float:
        """For what has been done."""
        return max((self.whole - self.left) / self.rate, _LEAST_DAYS)


@dataclass
class Run:
    """Reports without dates, in the order in which the work was done."""

    reports: list[Report]
    start: float | None = None
    finish: float | None = None
    earliest: float = 0.0

    @property
    def work_type(self) -> str | None:
        work = self.reports[0].work
        return work.work_type if isinstance(work, TaskId) else None


def estimate_dates(
    project: Project,
    runs: list[Run],
    dated: Iterable[Report],
    plan: Mapping[WorkId, PlannedWork],
    day: float,
) -> None:
    """Give each report of the runs a start, and a finish if it has finished.

    A run keeps the rhythm of the earlier plan, or else of the usual speeds, stretched evenly so
    that its front is where it was reported on the status day.
    """
    rhythms = [_rhythm(run, plan) for run in runs]
    starts: dict[str | None, float] = {}
    for report in dated:
        if isinstance(report.work, TaskId) and report.start is not None:
            name = report.work.work_type
            starts[name] = min(starts.get(name, day), report.start)
    reported = {run.work_type: run.start for run in runs if run.start is not None} | starts
    started = {report.work for run in runs for report in run.reports}
    unstarted = {task.work_type for task in project.tasks if task not in started}
    # Followers come first: whatever they follow cannot have started later.
    turn = project.type_index
    for at in sorted(range(len(runs)), key=lambda at: -turn.get(runs[at].work_type or "", 0)):
        run, (times, is_planned) = runs[at], rhythms[at]
        first, last = min(t[0] for t in times), max(t[1] for t in times)
        end = day if run.finish is None else run.finish
        start = run.start
        if start is None:
            start = first if is_planned and first < end else end - (last - first)
            followers = (w.id for w in project.work_types if run.work_type in w.after)
            start = min([start, *(starts.get(follower, day) for follower in followers)])
            leaders = project.work_type(run.work_type).after if run.work_type else ()
            floors = [run.earliest, *(reported.get(leader, 0.0) for leader in leaders)]
            start = max([0.0, start, *(floor for floor in floors if floor < end - _LEAST_DAYS)])
        starts[run.work_type] = min(starts.get(run.work_type, day), start)
        is_moving = run.work_type in unstarted or any(report.left for report in run.reports)
        if run.finish is None and not is_moving:
            end = min(day, start + last - first)
        scale = (end - start) / (last - first)
        for report, (begun, ended) in zip(run.reports, times, strict=True):
            report.start = start + (begun - first) * scale
            report.finish = None if report.left else min(start + (ended - first) * scale, end)


def _rhythm(run: Run, plan: Mapping[WorkId, PlannedWork]) -> tuple[list[tuple[float, float]], bool]:
    """When the part done of each report would start and end, and whether the plan says so."""
    if all(report.work in plan for report in run.reports):
        times = []
        for report in run.reports:
            planned, share = plan[report.work], 1 - report.left / (report.whole or 1)
            days = max(share * (planned.finish - planned.start), _LEAST_DAYS)
            times.append((planned.start, planned.start + days))
        return times, True
    ends = list(accumulate(report.usual_days for report in run.reports))
    return list(zip([0.0, *ends], ends, strict=False)), False
