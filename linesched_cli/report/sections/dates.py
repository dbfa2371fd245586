"""The milestones, the deadline and the pins, against the plan."""

from __future__ import annotations

from collections.abc import Iterator

from linesched_cli import wording
from linesched_cli.report.document import Bullets, Cell, Column, Figure, Part, Table, Text
from linesched_cli.report.words import Words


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
    if rows:
        columns = [
            Column("Milestone"),
            words.time_column("Due"),
            words.time_column("Reached"),
            Column("Margin"),
            words.money_column("Penalty less bonus"),
        ]
        yield Table(columns, rows, short=12)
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
    for pin in words.project.pins:
        task = words.named[str(pin.task)]
        fixed = [
            f"starts on {words.starting(pin.start)}" if pin.start is not None else "",
            f"runs at {words.speeds(task.work_type, [pin.speed])}" if pin.speed else "",
            f"is done by {pin.crew}" if pin.crew else "",
        ]
        if task.state == "planned":
            yield f"{words.task(task)} {wording.listing([text for text in fixed if text])}"
    for order in words.project.pinned_orders:
        tasks = [words.named[str(task)] for task in order]
        tasks = [task for task in tasks if task.state == "planned"]
        if len(tasks) > 1:
            one_type = len({task.work_type for task in tasks}) == 1
            lead = f"{words.work(tasks[0].work_type)} takes" if one_type else "The work takes"
            yield f"{lead} the order {words.route(tasks)}"
