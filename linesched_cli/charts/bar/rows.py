"""The rows of the bar chart, the table beside them, and where its pages break."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from linesched_cli.charts.layout.grid import in_order
from linesched_cli.charts.layout.timeline import date_text
from linesched_cli.charts.view import View, day_text
from linesched_cli.schedule.result import ScheduledTask
from linesched_cli.wording import number


class Group(NamedTuple):
    """A work type, block, zone or crew, with its tasks in order of time."""

    name: str
    tasks: list[ScheduledTask]
    start: float
    finish: float


class Row(NamedTuple):
    group: Group
    tasks: list[ScheduledTask]
    """They do not overlap. A heading has none."""
    cells: dict[str, str]
    """The table's text, by column."""
    opens: bool = False
    """It is the first of its group."""


def summary_rows(view: View) -> list[Row]:
    """For each group a row, or as many as it has tasks going on at once."""
    rows = []
    for group in _groups(view):
        by_crew = view.options.group == "work-type"
        for index, tasks in enumerate(_by_crew(group.tasks) if by_crew else _packed(group.tasks)):
            cells = {"": group.name if index == 0 else ""}
            if by_crew:
                cells |= {"Crew": tasks[0].crew, **_dates(view, tasks[0].start, tasks[-1].finish)}
            elif index == 0:
                cells |= _dates(view, group.start, group.finish)
            rows.append(Row(group, tasks, cells, index == 0))
    return rows


def task_rows(view: View) -> list[Row]:
    """For each group a heading, then a row for each task."""
    rows = []
    for group in _groups(view):
        rows.append(
            Row(group, [], {"": group.name, **_dates(view, group.start, group.finish)}, True)
        )
        for task in group.tasks:
            unit = view.project.work_type(task.work_type).unit
            cells = {
                "": task_names(view, task)[0],
                "Crew": "" if view.options.group == "crew" else task.crew,
                "Per day": f"{number(task.speed, 3)} {unit}".strip(),
                **_dates(view, task.start, task.finish),
                "Float": ""
                if task.float is None or task.state == "finished"
                else _tenths(task.float),
            }
            rows.append(Row(group, [task], cells))
    return rows


def task_names(view: View, task: ScheduledTask) -> list[str]:
    """What tells a task from the others of its group, and then the same more briefly."""
    name = view.project.work_type(task.work_type).name
    if view.options.group == "work-type":
        return [task.block]
    if view.options.group == "block":
        return [name, task.work_type]
    return [f"{name}, {task.block}", task.block]


def into_pages(rows: Sequence[Row], most: int) -> list[list[Row]]:
    """Pages of at most `most` rows. A group that runs over is named again on the next page."""
    pages: list[list[Row]] = [[]]
    for row in rows:
        if len(pages[-1]) >= most - (not row.tasks):  # A heading never ends a page.
            pages.append([])
            if not row.opens:
                name = {"": f"{row.group.name} (continued)"}
                if row.cells[""]:
                    pages[-1].append(Row(row.group, [], name, True))
                else:
                    row = row._replace(cells=row.cells | name, opens=True)
        pages[-1].append(row)
    return pages


def _groups(view: View) -> list[Group]:
    project = view.project
    zone_of = {block: (i, zone.id) for i, zone in enumerate(project.zones) for block in zone.blocks}
    first_type: dict[str, int] = {}

    def place(task: ScheduledTask) -> tuple[int, str]:
        kind = project.type_index[task.work_type]
        if view.options.group == "block":
            return project.block_index[task.block], task.block
        if view.options.group == "zone":
            return zone_of.get(task.block, (len(project.zones), "No zone"))
        if view.options.group == "crew":
            return first_type.setdefault(task.crew, kind), task.crew
        return kind, project.work_types[kind].name

    members: dict[tuple[int, str], list[ScheduledTask]] = {}
    for task in in_order(view.tasks):
        members.setdefault(place(task), []).append(task)
    return [
        Group(name, tasks, tasks[0].start, max(task.finish for task in tasks))
        for (_, name), tasks in sorted(members.items(), key=lambda m: (m[0][0], len(m[0][1]), m[0]))
    ]


def _by_crew(tasks: Sequence[ScheduledTask]) -> list[list[ScheduledTask]]:
    crews = sorted({task.crew for task in tasks}, key=lambda crew: (len(crew), crew))
    return [[task for task in tasks if task.crew == crew] for crew in crews]


def _packed(tasks: Sequence[ScheduledTask]) -> list[list[ScheduledTask]]:
    """As few lanes as will do. A task stays in its crew's lane where that is free."""
    lanes: list[list[ScheduledTask]] = []
    for task in tasks:
        free = [lane for lane in lanes if lane[-1].finish <= task.start + 1e-6]
        if free:
            min(free, key=lambda lane: lane[-1].crew != task.crew).append(task)
        else:
            lanes.append([task])
    return lanes


def _dates(view: View, start: float, finish: float) -> dict[str, str]:
    calendar = view.project.calendar
    return {
        "Start": date_text(calendar.start_date(start)) if calendar else _tenths(start),
        "Finish": date_text(calendar.finish_date(finish)) if calendar else _tenths(finish),
        "Days": _tenths(finish - start),
    }


def _tenths(days: float) -> str:
    """With one decimal, so that a column lines up; with more only where that would show 0."""
    return day_text(days) if 0.005 <= days < 0.05 else f"{days:,.1f}"
