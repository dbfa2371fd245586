"""The earlier plan, laid on today's project."""

from __future__ import annotations

import math
from datetime import date

from linesched_cli.project.calendar import Calendar
from linesched_cli.project.crews import crew_groups
from linesched_cli.project.model import Baseline, PlannedWork, TaskId, WorkId
from linesched_cli.project.resolve.planning import Planning
from linesched_cli.project.schema import planning as schema


def build_baseline(planning: Planning, written: object) -> Baseline | None:
    """What the project no longer has is left out in silence: that is what re-planning is for."""
    if not isinstance(written, schema.Figures):
        return None
    project = planning.project
    groups = {task: group for group in crew_groups(project) for task in group.tasks}
    known: dict[str, WorkId] = {str(task): task for task in groups}
    known |= {name: name for name in project.activity_index}
    work: dict[WorkId, PlannedWork] = {}
    for entry in written.work:
        if (name := known.get(entry.task)) is None:
            continue
        crew = entry.crew or ""
        is_crew = isinstance(name, TaskId) and groups[name].index(crew) is not None
        work[name] = PlannedWork(
            name,
            *_times(project.calendar, entry),
            crew if is_crew else "",
            entry.speed,
            entry.days,
            entry.option if entry.option in planning.options(name) else None,
            entry.direction,
        )
    last = max(written.work, key=lambda entry: entry.finish, default=None)
    shift = _times(project.calendar, last)[1] - last.finish if last else 0.0
    return Baseline(written.cost, written.duration + shift, tuple(work.values()))


def _times(calendar: Calendar | None, entry: schema.Planned) -> tuple[float, float]:
    """The same dates and times of day, though holidays or the start may have changed."""
    start, finish = entry.start, entry.finish
    if calendar and entry.start_date and calendar.start_date(start) != entry.start_date:
        start = _on(calendar, entry.start_date, start - math.floor(start + 1e-6))
    if calendar and entry.finish_date and calendar.finish_date(finish) != entry.finish_date:
        finish = _on(calendar, entry.finish_date, finish - math.ceil(finish - 1e-6) + 1)
    return start, max(start, finish)


def _on(calendar: Calendar, on: date, share: float) -> float:
    start = calendar.day_at_start(on)
    return start + share * (calendar.day_at_end(on) - start)
