"""The critical path and the tables of activities and tasks."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from linesched_cli.charts.layout.grid import critical_chain
from linesched_cli.report.critical import Reasons
from linesched_cli.report.document import Cell, Column, Figure, Part, Table, Text
from linesched_cli.report.words import Words, subject_of, tenths
from linesched_cli.schedule.chain import valued_chain
from linesched_cli.schedule.multipliers import with_least_multipliers
from linesched_cli.schedule.pace import Work, paces
from linesched_cli.schedule.result import ScheduledTask, TaskLink

_MOST_STOPS = 8


def critical_parts(words: Words) -> Iterator[Part]:
    works = words.works.values()
    if all(work.critical is None for work in works):
        return
    critical = sum(bool(work.critical) for work in works)
    legs = _legs(words)
    (first, *_), held_by = legs[0]
    late = first.state == "planned" and first.start > 1e-6 and held_by
    yield Text(
        f"Of {words.size}, {critical:,} {'is' if critical == 1 else 'are'} critical. "
        + (f"One chain of them, which begins with {held_by}:" if late else "One chain of them:")
    )
    table = Table(
        [
            Column("Work"),
            Column("Where"),
            Column("Crew", detail=True),
            words.time_column("Start"),
            words.time_column("Finish"),
            Column("Waits for", detail=True),
        ],
        [
            [words.work(subject_of(leg[0])), *_place(words, leg), *words.span_cells(leg), reason]
            for leg, reason in legs
        ],
        tasks=[str(leg[0].id) for leg, _ in legs],
        short=12,
        sortable=False,
    )
    yield table.without_empty_columns()
    if any(one[-1].finish > then[0].start + 1e-3 for (one, _), (then, _) in pairwise(legs)):
        yield Text(
            "Where two rows overlap in time, the chain passes from one to the other while both "
            "are at work, so only a part of each sets the end.",
            aside=True,
        )
    if 2 * critical > len(works) and words.result.tasks:
        yield Text(
            "It is usual for most tasks to be critical: a cheapest plan spends float on slower, "
            "cheaper work. Where chains meet, this one comes by the link on which a day is "
            "worth most.",
            aside=True,
            detail=True,
        )


def _legs(words: Words) -> list[tuple[list[Work], str]]:
    """The chain, with a crew's run of tasks as one, and what each part of it waits for."""
    reasons = Reasons(words)
    legs: list[tuple[list[Work], str]] = []
    result = with_least_multipliers(words.result)
    chain = valued_chain(result) or critical_chain(result)
    steps: dict[tuple[str, str], list[TaskLink]] = {step: [] for step in pairwise(["", *chain])}
    for link in result.links:
        if link.driving or link.day_value:
            steps.get((link.before, link.after), []).append(link)
    for (_, name), links in steps.items():
        work = words.works[name]
        links.sort(key=lambda link: -link.day_value)
        same_type = bool(legs) and subject_of(legs[-1][0][-1]) == subject_of(work)
        if same_type and any(link.rule == "crew" for link in links):
            legs[-1][0].append(work)
        else:
            holds = [h for h in result.holds if h.task == name and h.side == "not before"]
            dates = [reasons.hold(hold) for hold in holds if work.state == "planned"]
            why = reasons.link(links[0]) if links else "; ".join(dates[:1] or reasons.of(work))
            legs.append(([work], why))
    return legs


def _place(words: Words, leg: list[Work]) -> tuple[str, str]:
    """Where, and by which crew."""
    tasks = [work for work in leg if isinstance(work, ScheduledTask)]
    if not tasks:
        return words.stretch(subject_of(leg[0])), ""
    return words.route(tasks, _MOST_STOPS), tasks[0].crew


def activity_parts(words: Words) -> Iterator[Part]:
    activities = sorted(words.result.activities, key=lambda activity: activity.start)
    if not activities:
        return
    reasons = Reasons(words)
    columns = [
        Column("Activity"),
        Column("Chainage", detail=True),
        Column("Option", detail=True),
        words.time_column("Start"),
        words.time_column("Finish"),
        Column("Days", True),
        Column("Float", True),
        words.money_column("Cost", detail=True),
        Column("Held up by", detail=True),
    ]
    rows: list[list[Cell]] = [
        [
            words.task(activity),
            words.stretch(activity.id),
            words.option(activity.id, activity.option) if activity.option else "",
            *words.span_cells([activity]),
            tenths(paces(words.project).worked_days(activity)),
            _float(activity),
            words.amount(activity.cost) if activity.cost else "",
            "; ".join(reasons.of(activity)),
        ]
        for activity in activities
    ]
    names = [activity.id for activity in activities]
    yield Table(columns, rows, tasks=names, short=len(rows)).without_empty_columns()


def task_parts(words: Words) -> Iterator[Part]:
    if not words.result.tasks:
        return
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
    return [
        words.work(task.work_type),
        Figure(task.block, words.project.block_index[task.block]),
        task.crew,
        *words.span_cells([task]),
        tenths(paces(words.project).worked_days(task)),
        Figure(words.quantity(task.work_type, quantity), quantity),
        Figure(words.speeds(task.work_type, [task.speed]), task.speed),
        _float(task),
        "" if task.cost is None else words.amount(task.cost),
    ]


def _float(work: Work) -> Cell:
    if work.state != "planned":
        return Figure(work.state, -1)
    return "" if work.float is None else tenths(work.float)
