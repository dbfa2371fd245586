"""The rows of the bar chart, the table beside them, and where its pages break."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from linesched_cli.charts.layout.grid import in_order
from linesched_cli.charts.layout.lanes import packed
from linesched_cli.charts.layout.timeline import date_text
from linesched_cli.charts.view import View, day_text
from linesched_cli.schedule.pace import Work
from linesched_cli.schedule.result import ScheduledTask
from linesched_cli.wording import number

_MOST_NAMED_ACTIVITIES = 12
"""In a summary, more activities than this share their rows."""


class Group(NamedTuple):
    """A work type, block, zone or crew, or the activities, with its work in order of time."""

    name: str
    work: Sequence[Work]

    @property
    def start(self) -> float:
        return self.work[0].start

    @property
    def finish(self) -> float:
        return max(each.finish for each in self.work)


class Row(NamedTuple):
    group: Group
    work: Sequence[Work]
    """They do not overlap. A heading has none."""
    cells: dict[str, str]
    """The table's text, by column."""
    opens: bool = False
    """It is the first of its group."""
    is_named: bool = False
    """The table says what its one bar is."""


def summary_rows(view: View) -> list[Row]:
    """For each group a row, or as many as it has tasks going on at once."""
    rows = []
    for name, tasks in _task_groups(view):
        group = Group(name, tasks)
        if view.options.group != "work-type":
            rows += _shared_rows(view, group)
            continue
        for index, crew in enumerate(sorted({t.crew for t in tasks}, key=lambda c: (len(c), c))):
            own = [task for task in tasks if task.crew == crew]
            cells = {"": "" if index else name, "Crew": _crew(view, own[0]), **_dates(view, own)}
            rows.append(Row(group, own, cells, index == 0))
    group = _activities(view)
    if len(group.work) > _MOST_NAMED_ACTIVITIES:
        return rows + _shared_rows(view, group)
    return rows + _rows_of(view, group, brief=True)


def task_rows(view: View) -> list[Row]:
    """For each group a heading, then a row for each task or activity."""
    groups = [*(Group(*group) for group in _task_groups(view)), _activities(view)]
    return [row for group in groups for row in _rows_of(view, group)]


def task_names(view: View, work: Work) -> list[str]:
    """What tells a task from the others of its group, and then the same more briefly."""
    if not isinstance(work, ScheduledTask):
        return [view.project.activity(work.id).name, work.id]
    name = view.project.work_type(work.work_type).name
    if view.options.group == "work-type":
        return [work.block]
    if view.options.group == "block":
        return [name, work.work_type]
    return [f"{name}, {work.block}", work.block]


def into_pages(rows: Sequence[Row], most: int) -> list[list[Row]]:
    """Pages of at most `most` rows. A group that runs over is named again on the next page."""
    pages: list[list[Row]] = [[]]
    for row in rows:
        if len(pages[-1]) >= most - (not row.work):  # A heading never ends a page.
            pages.append([])
            if not row.opens:
                name = {"": f"{row.group.name} (continued)"}
                if row.cells[""]:
                    pages[-1].append(Row(row.group, [], name, True))
                else:
                    row = row._replace(cells=row.cells | name, opens=True)
        pages[-1].append(row)
    return pages


def _rows_of(view: View, group: Group, brief: bool = False) -> list[Row]:
    if not group.work:
        return []
    rows = [Row(group, [], {"": group.name, **_dates(view, group.work)}, True)]
    for work in group.work:
        cells = {"": task_names(view, work)[0], **_dates(view, [work])}
        cells["Days"] = _tenths(view.paces.worked_days(work))
        if work.float is not None and work.state != "finished" and not brief:
            cells["Float"] = _tenths(work.float)
        if isinstance(work, ScheduledTask):
            unit = view.project.work_type(work.work_type).unit
            cells["Per day"] = f"{number(work.speed, 3)} {unit}".strip()
            cells["Crew"] = "" if view.options.group == "crew" else _crew(view, work)
        elif work.option is not None:
            cells[""] += f" ({view.project.activity(work.id).option(work.option).name})"
        rows.append(Row(group, [work], cells, is_named=True))
    return rows


def _shared_rows(view: View, group: Group) -> list[Row]:
    lanes = packed(group.work, lambda w: (w.start, w.finish), lambda w: getattr(w, "crew", None))
    heading = {"": group.name, **_dates(view, group.work)}
    return [Row(group, lane, {"": ""} if k else heading, k == 0) for k, lane in enumerate(lanes)]


def _activities(view: View) -> Group:
    return Group("Activities", in_order(view.activities))


def _task_groups(view: View) -> list[tuple[str, list[ScheduledTask]]]:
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
            return first_type.setdefault(task.crew, kind), _crew(view, task)
        return kind, project.work_types[kind].name

    members: dict[tuple[int, str], list[ScheduledTask]] = {}
    for task in in_order(view.tasks):
        members.setdefault(place(task), []).append(task)
    return [(key[1], members[key]) for key in sorted(members, key=lambda k: (k[0], len(k[1]), k))]


def _crew(view: View, task: ScheduledTask) -> str:
    """With the gang that it is, where there was a choice."""
    if task.option is None:
        return task.crew
    return f"{task.crew} ({view.project.work_type(task.work_type).gang(task.option).name})"


def _dates(view: View, work: Sequence[Work]) -> dict[str, str]:
    first, last = work[0], max(work, key=lambda each: each.finish)
    opening, closing = view.paces.dates(first), view.paces.dates(last)
    return {
        "Start": date_text(opening[0]) if opening else _tenths(first.start),
        "Finish": date_text(closing[1]) if closing else _tenths(last.finish),
        "Days": _tenths(last.finish - first.start),
    }


def _tenths(days: float) -> str:
    """With one decimal, so that a column lines up; with more only where that would show 0."""
    return day_text(days) if 0.005 <= days < 0.05 else f"{days:,.1f}"
