"""A schedule as the tables of a spreadsheet. Times are working days from day 0."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from linesched_cli.exchange.spreadsheet import Cell
from linesched_cli.project.model import Project
from linesched_cli.schedule.periods import by_month
from linesched_cli.schedule.result import Result, ScheduledTask
from linesched_cli.schedule.travel import Leg, crew_traces


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[Cell]]


def description(project: Project, task: ScheduledTask) -> str:
    return f"{project.work_type(task.work_type).name} {task.block}"


def quantity(project: Project, task: ScheduledTask) -> float:
    return project.work_type(task.work_type).quantity[project.block_index[task.block]]


def all_tables(result: Result) -> list[Table]:
    """The tasks first, then every other table that has rows."""
    makers = (task_table, _crew_table, _month_table, _milestone_table, _summary_table)
    return [table for make in makers if (table := make(result)).rows]


def task_table(result: Result) -> Table:
    """By work type and block. The first eight columns are what a time-location viewer pastes."""
    project = result.project
    legs = {leg.task.id: leg for trace in crew_traces(result).values() for leg in trace}
    places = dict(_places(project))
    records = [_task(project, legs[task]) | places[task.block] for task in project.tasks]
    return _table("Tasks", records)


def _task(project: Project, leg: Leg) -> dict[str, Cell]:
    task = leg.task
    block = project.block(task.block)
    return {
        "task": str(task.id),
        "description": description(project, task),
        "start_date": project.calendar.start_date(task.start) if project.calendar else None,
        "finish_date": _last_date(project, task.finish),
        "start_position": leg.entry,
        "end_position": leg.exit,
        "work_type": task.work_type,
        "crew": task.crew,
        "block": task.block,
        "start_chainage": block.start,
        "end_chainage": block.end,
        "start": _days(task.start),
        "finish": _days(task.finish),
        "duration": _days(task.finish - task.start),
        "quantity": quantity(project, task),
        "unit": project.work_type(task.work_type).unit or None,
        "speed": task.speed,
        "float": _days(task.float),
        "critical": None if task.critical is None else "yes" if task.critical else "no",
        "cost": task.cost,
        "state": task.state,
    }


def _places(project: Project) -> Iterator[tuple[str, dict[str, Cell]]]:
    """Each block's columns that only some projects have."""
    zones = {block: zone.id for zone in project.zones for block in zone.blocks}
    for block in project.blocks:
        place: dict[str, Cell] = {}
        if project.notation.station:
            place["start_station"] = project.notation.format(block.start)
            place["end_station"] = project.notation.format(block.end)
        if block.across:
            place["across_low"], place["across_high"] = block.across
        if zones:
            place["zone"] = zones.get(block.id)
        yield block.id, place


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
                "start_date": project.calendar.start_date(start) if project.calendar else None,
                "finish_date": _last_date(project, finish),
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
    end = max(task.finish for task in result.tasks)
    facts: dict[str, Cell] = {
        "project": project.name,
        "status": result.status,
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


def has_date(due: float) -> bool:
    """A due day more than a century away stands for none, and no tool would take its date."""
    return due < 25_000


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
