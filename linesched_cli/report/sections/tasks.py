"""The critical path and the table of tasks."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from linesched_cli.charts.layout.grid import critical_chain
from linesched_cli.report.critical import Reasons
from linesched_cli.report.document import Cell, Column, Figure, Part, Table, Text
from linesched_cli.report.words import Words, count, tenths
from linesched_cli.schedule.result import ScheduledTask

_MOST_STOPS = 8


def critical_parts(words: Words) -> Iterator[Part]:
    tasks = words.result.tasks
    if all(task.critical is None for task in tasks):
        return
    critical = sum(bool(task.critical) for task in tasks)
    reasons = Reasons(words)
    legs: list[tuple[list[ScheduledTask], str]] = []
    chain = critical_chain(words.result)
    for before, name in pairwise(["", *chain]):
        task = words.named[name]
        link = next((link for link in reasons.drivers(task) if link.before == before), None)
        if link and link.rule == "crew" and legs[-1][0][-1].work_type == task.work_type:
            legs[-1][0].append(task)
        else:
            legs.append(([task], reasons.link(link) if link else "; ".join(reasons.of(task))))
    (first, *_), held_by = legs[0]
    late = first.state == "planned" and first.start > 1e-6 and held_by
    yield Text(
        f"{critical:,} of {count(len(tasks), 'task')} {'is' if critical == 1 else 'are'} critical. "
        + (f"One chain of them, which begins with {held_by}:" if late else "One chain of them:")
    )
    yield Table(
        [
            Column("Work"),
            Column("Blocks"),
            Column("Crew", detail=True),
            words.time_column("Start"),
            words.time_column("Finish"),
            Column("Waits for", detail=True),
        ],
        [
            [
                words.work(leg[0].work_type),
                words.route(leg, _MOST_STOPS),
                leg[0].crew,
                words.start_cell(leg[0].start),
                words.finish_cell(leg[-1].finish),
                reason,
            ]
            for leg, reason in legs
        ],
        tasks=[str(leg[0].id) for leg, _ in legs],
        short=12,
        sortable=False,
    )
    if 2 * critical > len(tasks):
        yield Text(
            "It is usual for most tasks to be critical: a cheapest plan spends float on slower, "
            "cheaper work. Where chains meet, this one comes by the link on which a day is "
            "worth most.",
            aside=True,
            detail=True,
        )


def task_parts(words: Words) -> Iterator[Part]:
    project, reasons = words.project, Reasons(words)
    tasks = sorted(words.result.tasks, key=lambda t: (t.start, project.type_index[t.work_type]))
    columns = [
        Column("Work"),
        Column("Block"),
        Column("Crew", detail=bool(project.calendar)),
        words.time_column("Start"),
        words.time_column("Finish"),
        Column("Days", True, detail=bool(project.calendar)),
        Column("Quantity", True, detail=True),
        Column("Speed", True),
        Column("Float", True),
        words.money_column("Cost", detail=True),
        Column("Held up by", detail=True),
    ]
    yield Table(
        columns,
        [[*_row(words, task), "; ".join(reasons.of(task))] for task in tasks],
        tasks=[str(task.id) for task in tasks],
        short=len(tasks),
    )


def _row(words: Words, task: ScheduledTask) -> list[Cell]:
    quantity = words.quantity_of(task)
    slack = "" if task.float is None else tenths(task.float)
    return [
        words.work(task.work_type),
        Figure(task.block, words.project.block_index[task.block]),
        task.crew,
        words.start_cell(task.start),
        words.finish_cell(task.finish),
        tenths(task.finish - task.start),
        Figure(words.quantity(task.work_type, quantity), quantity),
        Figure(words.speeds(task.work_type, [task.speed]), task.speed),
        slack if task.state == "planned" else Figure(task.state, -1),
        "" if task.cost is None else words.amount(task.cost),
    ]
