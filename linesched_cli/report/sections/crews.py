"""Each crew's route, speeds, and days at work, moving and idle."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from linesched_cli import wording
from linesched_cli.project.crews import crew_groups
from linesched_cli.report.document import Cell, Column, Part, Table, Text
from linesched_cli.report.words import Words, figure, share, tenths
from linesched_cli.schedule.result import ScheduledTask

_FEW_BLOCKS, _FEW_STOPS = 10, 5
"""On a site of more blocks than this, the short report cuts a route to so many stops."""


def parts(words: Words, full: bool) -> Iterator[Part]:
    few_blocks = len(words.project.blocks) <= _FEW_BLOCKS
    most = None if full or few_blocks else _FEW_STOPS
    yield Table(
        [Column("Crew"), Column("Route"), Column("Speed")],
        [
            [crew, words.route(tasks, most), _speeds(words, tasks)]
            for crew, tasks in words.routes.items()
        ],
        short=12,
    )
    if words.result.crews:
        yield _days(words)
    unused = [
        f"{group.count - used} of {group.count} for {group.label}"
        for group in crew_groups(words.project)
        if (used := sum(group.index(crew) is not None for crew in words.routes)) < group.count
    ]
    if unused:
        yield Text(f"Crews left unused: {wording.listing(unused)}.")


def _speeds(words: Words, tasks: Sequence[ScheduledTask]) -> str:
    types = dict.fromkeys(task.work_type for task in tasks)
    return "; ".join(
        (f"{type_id} " if len(types) > 1 else "")
        + words.speeds(type_id, [task.speed for task in tasks if task.work_type == type_id])
        for type_id in types
    )


def _days(words: Words) -> Table:
    crews = {crew.name: crew for crew in words.result.crews}
    rows: list[list[Cell]] = []
    for name, tasks in words.routes.items():
        if crew := crews.get(name):
            days = (crew.working_days, crew.moving_days, crew.idle_days)
            moves = sum(move.cost for move in crew.moves)
            rows.append(
                [
                    name,
                    words.start_cell(tasks[0].start),
                    words.finish_cell(max(task.finish for task in tasks)),
                    *map(tenths, days),
                    share(crew.working_days, sum(days)),
                    figure(len(crew.moves)),
                    words.amount(crew.hire_cost + moves + crew.idle_cost),
                ]
            )
    columns = [
        Column("Crew"),
        words.time_column("First"),
        words.time_column("Last"),
        *(Column(title, True) for title in ("At work", "Moving", "Idle")),
        Column("Busy", True, detail=True),
        Column("Moves", True, detail=True),
        words.money_column("Hire, moves, idle", detail=True),
    ]
    return Table(columns, rows, "Days on site", short=12)
