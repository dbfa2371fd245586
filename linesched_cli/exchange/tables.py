"""A schedule as the tables of a spreadsheet. Times are working days from day 0."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from linesched_cli.exchange.clock import has_date
from linesched_cli.exchange.runs import (
    Run,
    TaskRun,
    chainages_of,
    cost_of,
    float_of,
    runs_of,
    span_of,
)
from linesched_cli.exchange.spreadsheet import Cell
from linesched_cli.project.model import Project
from linesched_cli.schedule.late import missed_in_words
from linesched_cli.schedule.pace import Work, paces
from linesched_cli.schedule.periods import by_month
from linesched_cli.schedule.result import Result
from linesched_cli.schedule.usage import usage


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[Cell]]


def all_tables(result: Result, merge: bool = False) -> list[Table]:
    """The tasks and activities first, then every other table that has rows."""
    makers = (_crew_table, _resource_table, _month_table, _milestone_table, _summary_table)
    return [task_table(result, merge), *(table for make in makers if (table := make(result)).rows)]


def task_table(result: Result, merge: bool = False) -> Table:
    """By work type and block, and then the activities.

    The first eight columns are what a time-location viewer pastes.
    """
    project = result.project
    zones = {block: zone.id for zone in project.zones for block in zone.blocks}
    records = [_row(run) | _further_columns(run, zones) for run in runs_of(result, merge)]
    return _table("Tasks", records)


def _row(run: Run) -> dict[str, Cell]:
    project, first, (start, finish) = run.project, run.work[0], span_of(run)
    tasks, slack = run if isinstance(run, TaskRun) else None, float_of(run)
    low, high = chainages_of(run)
    backward = tasks and tasks.fronts[0].direction == "backward"
    critical = [work.critical for work in run.work if work.critical is not None]
    return {
        "task": run.id,
        "description": run.name,
        **_dates(project, first, run.work[-1]),
        "start_position": high if backward else low,
        "end_position": low if backward else high,
        "work_type": tasks.work[0].work_type if tasks else None,
        "crew": tasks.work[0].crew if tasks else None,
        "block": tasks.blocks if tasks else None,
        "start_chainage": low,
        "end_chainage": high,
        "start": _days(start),
        "finish": _days(finish),
        "duration": _days(finish - start),
        "quantity": tasks.quantity if tasks else None,
        "unit": (tasks and project.work_type(tasks.work[0].work_type).unit) or None,
        "speed": tasks.speed if tasks else None,
        "float": _days(slack),
        "critical": ("yes" if any(critical) else "no") if critical else None,
        "cost": cost_of(run),
        "state": first.state,
    }


def _further_columns(run: Run, zones: Mapping[str, str]) -> dict[str, Cell]:
    """Those that only some projects have, and the direction."""
    project, tasks = run.project, run if isinstance(run, TaskRun) else None
    cells: dict[str, Cell] = {}
    if project.notation.station:
        stations = project.notation.span(*run.stretch) if run.stretch else (None, None)
        cells["start_station"], cells["end_station"] = stations
    if project.blocks and project.blocks[0].across:
        across = tasks and project.block(tasks.work[0].block).across
        cells["across_low"], cells["across_high"] = across or (None, None)
    if zones:
        named = (zones.get(task.block) for task in (tasks.work if tasks else ()))
        cells["zone"] = ", ".join(filter(None, dict.fromkeys(named))) or None
    cells["direction"] = tasks.fronts[0].direction if tasks else None
    if _has_options(project):
        cells["option"] = run.work[0].option
    if project.calendars or project.seasons:
        cells["days_worked"] = _days(sum(paces(project).worked_days(work) for work in run.work))
    return cells


def _has_options(project: Project) -> bool:
    ways = (way for activity in project.activities for way in activity.options)
    return any(work.options for work in project.work_types) or any(way.id for way in ways)


def _dates(project: Project, first: Work, last: Work) -> dict[str, Cell]:
    opening, closing = paces(project).dates(first), paces(project).dates(last)
    return {"start_date": opening and opening[0], "finish_date": closing and closing[1]}


def _resource_table(result: Result) -> Table:
    """A row for each spell in which the same work uses a resource."""
    project = result.project
    records: list[dict[str, Cell]] = [
        {
            "resource": used.resource.id,
            "start_date": project.calendar.start_date(level.start) if project.calendar else None,
            "finish_date": _last_date(project, level.finish),
            "start": _days(level.start),
            "finish": _days(level.finish),
            "amount": level.amount,
            "limit": used.resource.limit,
            "unit": used.resource.unit or None,
            "used_by": ", ".join(str(load.work) for load in level.loads),
        }
        for used in usage(project, result.tasks, result.activities).values()
        for level in used.levels
        if level.amount
    ]
    return _table("Resources", records)


def _crew_table(result: Result) -> Table:
    project, tasks = result.project, {str(task.id): task for task in result.tasks}
    records: list[dict[str, Cell]] = []
    for crew in result.crews:
        route = [tasks[name] for name in crew.tasks]
        start, finish = min(task.start for task in route), max(task.finish for task in route)
        one_type = len({task.work_type for task in route}) == 1
        records.append(
            {
                "crew": crew.name,
                "tasks": len(route),
                **_dates(project, route[0], route[-1]),
                "start": _days(start),
                "finish": _days(finish),
                "working_days": _days(crew.working_days),
                "moving_days": _days(crew.moving_days),
                "idle_days": _days(crew.idle_days),
                "task_cost": sum(task.cost or 0.0 for task in route),
                "hire_cost": crew.hire_cost,
                "move_cost": sum(move.cost for move in crew.moves),
                "idle_cost": crew.idle_cost,
                "route": ", ".join(task.block if one_type else str(task.id) for task in route),
            }
        )
        if _has_options(project):
            records[-1]["option"] = crew.option
        if any(other.stand_downs for other in result.crews):
            records[-1]["stand_down_cost"] = sum(gap.cost for gap in crew.stand_downs)
    return _table("Crews", records)


def _month_table(result: Result) -> Table:
    works = result.project.work_types
    header = ["month", "working_days", "cost", "cumulative_cost"]
    header += [f"{work.name} ({work.unit})" if work.unit else work.name for work in works]
    rows: list[list[Cell]] = [
        [
            month.first_date or month.label,
            _days(month.end - month.start),
            month.cost,
            month.cumulative_cost,
            *(month.quantities[work.id] for work in works),
        ]
        for month in by_month(result)
    ]
    return Table("Months", header, rows)


def _milestone_table(result: Result) -> Table:
    project = result.project
    records: list[dict[str, Cell]] = [
        {
            "milestone": milestone.id,
            "reached_date": _milestone_date(project, milestone.reached),
            "due_date": _milestone_date(project, milestone.due),
            "reached": _days(milestone.reached),
            "due": _days(milestone.due),
            "days_late": _days(milestone.reached - milestone.due),
            "cost": milestone.cost,
        }
        for milestone in result.milestones
    ]
    return _table("Milestones", records)


def _summary_table(result: Result) -> Table:
    project, cost = result.project, result.cost
    end = max(work.finish for work in (*result.tasks, *result.activities))
    facts: dict[str, Cell] = {
        "project": project.name,
        "status": result.status,
        "late": missed_in_words(result) if result.missed else None,
        "start_date": project.calendar.date_of(0) if project.calendar else None,
        "finish_date": _last_date(project, end),
        "duration": _days(end),
        "total_cost": cost.total,
        "direct_cost": cost.direct,
        "indirect_cost": cost.indirect,
        "fixed_cost": cost.fixed,
        "bound": result.bound,
        "gap": result.gap,
        "currency": project.currency,
        "length_unit": project.length_unit,
    }
    rows: list[list[Cell]] = [[key, fact] for key, fact in facts.items() if fact not in (None, "")]
    return Table("Summary", ["item", "value"], rows)


def _table(title: str, records: list[dict[str, Cell]]) -> Table:
    header = list(records[0]) if records else []
    return Table(title, header, [list(record.values()) for record in records])


def _last_date(project: Project, day: float) -> date | None:
    return project.calendar.finish_date(day) if project.calendar else None


def _milestone_date(project: Project, day: float) -> date | None:
    return _last_date(project, day) if has_date(day) else None


def _days(days: float | None) -> float | None:
    """Without the noise that makes 4 days 3.9999999999999996, or none -0."""
    return None if days is None else round(days, 9) + 0.0
