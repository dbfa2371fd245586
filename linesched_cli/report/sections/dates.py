"""The milestones, the deadline and the pins, against the plan."""

from __future__ import annotations

from collections.abc import Iterator

from linesched_cli import wording
from linesched_cli.report.document import Bullets, Cell, Column, Figure, Part, Table, Text
from linesched_cli.report.words import Words, sentence, subject_of
from linesched_cli.schedule.late import date_in_words
from linesched_cli.schedule.result import ScheduledTask


def parts(words: Words) -> Iterator[Part]:
    project = words.project
    hard = {stone.id for stone in project.milestones if stone.penalty_per_day is None}
    rows: list[list[Cell]] = [
        [
            *_row(words, done.id + (" (hard)" if done.id in hard else ""), done.due, done.reached),
            words.amount(done.cost) if abs(done.cost) > 1e-9 * abs(words.total) else "",
        ]
        for done in words.result.milestones
    ]
    if project.deadline is not None:
        rows.append([*_row(words, "Deadline", project.deadline, words.duration), ""])
    rows += [
        [*_row(words, sentence(date_in_words(date)), date.due, date.reached), ""]
        for date in words.result.missed
        if date.rule in ("option", "pin")
    ]
    if rows:
        columns = [
            Column("Milestone"),
            words.time_column("Due"),
            words.time_column("Reached"),
            Column("Margin"),
            words.money_column("Penalty less bonus"),
        ]
        yield Table(columns, rows, short=12).without_empty_columns()
    if pins := list(_pins(words)):
        yield Text("The plan keeps these pins:")
        yield Bullets(pins)


def _row(words: Words, name: str, due: float, reached: float) -> list[Cell]:
    early = due - reached
    margin = f"{wording.days(abs(early))} {'early' if early > 0 else 'late'}"
    return [
        name,
        words.finish_cell(due),
        words.finish_cell(reached),
        Figure(margin if abs(early) >= 0.005 else "just in time", early),
    ]


def _pins(words: Words) -> Iterator[str]:
    """Those that still hold: a pin lapses once its task has started."""
    missed = {date.name for date in words.result.missed if date.rule == "pin"}
    for pin in words.project.pins:
        work = words.works[str(pin.task)]
        subject, start = subject_of(work), None if str(work.id) in missed else pin.start
        fixed = [
            f"starts on {words.starting(start)}" if start is not None else "",
            f"runs at {words.speeds(subject, [pin.speed])}" if pin.speed else "",
            f"takes {wording.days(pin.days)}" if pin.days is not None else "",
            f"goes {pin.direction}" if pin.direction else "",
            f"is done by {pin.crew}" if pin.crew else "",
            f'has the option "{words.option(subject, pin.option)}"' if pin.option else "",
        ]
        if work.state == "planned" and any(fixed):
            yield f"{words.task(work)} {wording.listing([text for text in fixed if text])}"
    for order in words.project.pinned_orders:
        works = [work for name in order if (work := words.works[str(name)]).state == "planned"]
        tasks = [work for work in works if isinstance(work, ScheduledTask)]
        if len(tasks) < len(works) > 1:
            yield f"The work takes the order {' → '.join(map(words.task, works))}"
        elif len(tasks) > 1:
            one_type = len({task.work_type for task in tasks}) == 1
            lead = f"{words.work(tasks[0].work_type)} takes" if one_type else "The work takes"
            yield f"{lead} the order {words.route(tasks)}"
