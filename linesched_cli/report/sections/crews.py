"""Each crew's route and speeds, and when it arrives, is stood down and leaves."""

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
    if not words.routes:
        return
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
    if any(crew.stand_downs for crew in words.result.crews):
        yield _stand_downs(words)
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
    ) + (f" ({words.option(tasks[0].work_type, tasks[0].option)})" if tasks[0].option else "")


def _days(words: Words) -> Table:
    crews = {crew.name: crew for crew in words.result.crews}
    is_stood_down = any(crew.stand_downs for crew in crews.values())
    rows: list[list[Cell]] = []
    for name, tasks in words.routes.items():
        if crew := crews.get(name):
            days = (crew.working_days, crew.moving_days, crew.idle_days)
            away = [sum(gap.days for gap in crew.stand_downs)] * is_stood_down
            extras = sum(move.cost for move in crew.moves) + sum(g.cost for g in crew.stand_downs)
            rows.append(
                [
                    name,
                    *words.span_cells(tasks),
                    *map(tenths, (*days, *away)),
                    share(crew.working_days, sum(days)),
                    figure(len(crew.moves)),
                    words.amount(crew.hire_cost + extras + crew.idle_cost),
                ]
            )
    columns = [
        Column("Crew"),
        words.time_column("Arrives"),
        words.time_column("Leaves"),
        *(Column(title, True) for title in ("At work", "Moving", "Idle")),
        *[Column("Away", True)] * is_stood_down,
        Column("Busy", True, detail=True),
        Column("Moves", True, detail=True),
        words.money_column("Hire, moves, gaps", detail=True),
    ]
    return Table(columns, rows, "Days on site", short=12)


def _stand_downs(words: Words) -> Table:
    rows: list[list[Cell]] = []
    for crew in words.result.crews:
        for gap in crew.stand_downs:
            before, after = words.named[gap.before], words.named[gap.after]
            pay = words.project.work_type(after.work_type).gang(crew.option).idle_per_day * gap.days
            rows.append(
                [
                    crew.name,
                    words.last_cell(before),
                    words.first_cell(after),
                    f"{before.block} → {after.block}",
                    tenths(gap.days),
                    words.amount(gap.cost),
                    words.amount(pay),
                ]
            )
    columns = [
        Column("Crew"),
        *map(words.time_column, ("Leaves", "Returns")),
        Column("Between", detail=True),
        Column("Days", True),
        words.money_column("Costs"),
        words.money_column("In place of pay"),
    ]
    return Table(columns, rows, "Stood down", short=8)
