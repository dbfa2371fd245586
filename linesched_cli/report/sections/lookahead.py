"""The look-ahead, as a sheet for each crew."""

from __future__ import annotations

import math
from collections.abc import Iterator

from linesched_cli.charts.layout.timeline import date_text
from linesched_cli.report.document import Cell, Column, Part, Table, Text
from linesched_cli.report.lookahead import Stint, look_ahead
from linesched_cli.report.words import Words

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def parts(words: Words, days: range, folded: bool) -> Iterator[Part]:
    stints = {
        crew: kept
        for crew, own in look_ahead(words.result, days).items()
        if (kept := [stint for stint in own if not _is_sliver(stint)])
    }
    if not stints:
        yield Text(
            "No crew is on site on those days. The job runs from "
            f"{words.starting(0)} to {words.ending(words.duration)}."
        )
        return
    yield Text(
        f"From {words.starting(days.start)} to {words.ending(min(days.stop, words.duration))}. "
        "Chainages take the work to be spread evenly over each block."
    )
    columns = [
        Column("Date" if words.project.calendar else "Day"),
        Column("Doing"),
        Column("Chainage"),
        Column("Of day", True),
        Column("To produce", True),
    ]
    for crew in words.routes:
        if crew in stints:
            yield Table(
                columns,
                [_row(words, stint) for stint in stints[crew]],
                f"Crew {crew}",
                tasks=[str(stint.task.id) for stint in stints[crew]],
                sortable=False,
                folded=folded,
            )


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
        doing = (
            f"moving to {task.block}" if stint.doing == "move" else f"idle, {task.block} is next"
        )
        return [day, doing, "", part, ""]
    block = words.project.block(task.block)
    # To about a hundredth of the block: whole metres on a road.
    decimals = max(0, 2 - math.floor(math.log10(block.end - block.start)))
    stretch = words.chainages(*(round(chainage, decimals) for chainage in stint.chainages))
    return [day, words.task(task), stretch, part, words.quantity(task.work_type, stint.quantity, 3)]
