"""The look-ahead, as a sheet for each crew."""

from __future__ import annotations

import math
from collections.abc import Iterator

from linesched_cli.charts.layout.timeline import date_text
from linesched_cli.report.document import Bullets, Cell, Column, Part, Table, Text
from linesched_cli.report.lookahead import Stint, look_ahead
from linesched_cli.report.words import Words, called, share
from linesched_cli.schedule.fronts import Advance
from linesched_cli.schedule.pace import matcher
from linesched_cli.schedule.result import ScheduledActivity

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def parts(words: Words, days: range, folded: bool) -> Iterator[Part]:
    stints = {
        crew: kept
        for crew, own in look_ahead(words.result, days).items()
        if (kept := [stint for stint in own if not _is_sliver(stint)])
    }
    activities = [
        activity
        for activity in sorted(words.result.activities, key=lambda activity: activity.start)
        if activity.start < days.stop and max(activity.finish, activity.start + 1e-6) > days.start
    ]
    if not (stints or activities):
        yield Text(
            "No work is going on in those days. The job runs from "
            f"{words.starting(0)} to {words.ending(words.duration)}."
        )
        return
    yield Text(
        f"From {words.starting(days.start)} to {words.ending(min(days.stop, words.duration))}."
        + (" Chainages take the work to be spread evenly over each block." if stints else "")
    )
    columns = [
        Column("Date" if words.project.calendar else "Day"),
        Column("Doing"),
        Column("Chainage"),
        Column("Of day", True),
        Column("To produce", True),
    ]
    absent = []
    for crew in (crew for crew in words.routes if crew in stints):
        if all(stint.doing in ("away", "stop") for stint in stints[crew]):
            doings = dict.fromkeys(_not_at_work(words, stint) for stint in stints[crew])
            absent.append(f"{crew}: {'; '.join(doings)}")
            continue
        yield Table(
            columns,
            [_row(words, stint) for stint in stints[crew]],
            f"Crew {crew}",
            tasks=[str(stint.task.id) for stint in stints[crew]],
            sortable=False,
            folded=folded,
        )
    if activities:
        yield _activities(words, activities, days)
    if absent:
        yield Text("These crews do not work on any of those days:")
        yield Bullets(absent)


def _activities(words: Words, activities: list[ScheduledActivity], days: range) -> Table:
    rows: list[list[Cell]] = []
    for activity in activities:
        advance = Advance(words.project, activity)
        done = (share(advance.share_at(day), 1) for day in (days.start, days.stop))
        where = words.stretch(activity.id)
        rows.append([words.task(activity), where, *words.span_cells([activity]), *done])
    columns = [Column("Activity"), Column("Chainage"), *map(words.time_column, ("Start", "Finish"))]
    columns += [Column("Done before", True), Column("Done after", True)]
    return Table(columns, rows, "Activities", tasks=[activity.id for activity in activities])


def _not_at_work(words: Words, stint: Stint) -> str:
    project, task = words.project, stint.task
    if stint.doing != "stop":
        return {
            "move": f"moving to {task.block}",
            "away": f"stood down until {words.starting(task.start)}",
        }.get(stint.doing, f"idle, {task.block} is next")
    for season in (each for each in project.seasons if not each.pace and matcher(each)(task.id)):
        spans = season.spans(project.calendar, stint.day + 1)
        if any(start < stint.day + 1 and stint.day < end for start, end in spans):
            return f"stopped for {called('season', season.name)}"
    for closure in (each for each in project.closures if matcher(each)(task.id)):
        if task.state == "under way" and closure.start < stint.day + 1 and stint.day < closure.end:
            return f"stopped for {called('closure', closure.name)}"
    return "day off"


def _is_sliver(stint: Stint) -> bool:
    """A few minutes that hold next to nothing of the task: no use to a foreman."""
    days = stint.task.finish - stint.task.start
    return stint.share < 0.005 * min(days, 1)


def _row(words: Words, stint: Stint) -> list[Cell]:
    task, part = stint.task, f"{stint.share:.0%}" if stint.share >= 0.01 else "<1%"
    if words.project.calendar:
        on = words.project.calendar.date_of(stint.day)
        day = f"{_WEEKDAYS[on.weekday()]} {date_text(on, year=False)}"
    else:
        day = f"{stint.day}–{stint.day + 1}"
    if stint.chainages is None:
        return [day, _not_at_work(words, stint), "", part, ""]
    block = words.project.block(task.block)
    # To about a hundredth of the block: whole metres on a road.
    decimals = max(0, 2 - math.floor(math.log10(block.end - block.start)))
    stretch = words.chainages(*(round(chainage, decimals) for chainage in stint.chainages))
    return [day, words.task(task), stretch, part, words.quantity(task.work_type, stint.quantity, 3)]
