"""Where the money goes: by kind of cost and by work type."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from linesched_cli.report.document import Cell, Column, Figure, Part, Table, Text
from linesched_cli.report.words import Words, count, share
from linesched_cli.schedule.result import ScheduledTask

_TERMS = {
    "per_unit": "Unit prices",
    "per_unit_at_max": "Rise in unit prices with speed",
    "per_speed": "Plant and labour for speed",
    "per_day": "Day rates",
    "task_fixed": "Set-up and lump sums",
    "per_day_saved": "Shortening of activities",
    "per_crew": "Hire of crews",
    "move": "Moves",
    "idle": "Idle days",
    "stand_down": "Standing crews down",
    "peak": "Peaks of plant and resources",
    "penalty": "Milestone penalties",
    "bonus": "Milestone bonuses",
    "indirect": "Indirect cost",
    "fixed": "Fixed cost",
}


def parts(words: Words) -> Iterator[Part]:
    cost = words.result.cost
    if cost.direct is not None and cost.indirect is not None:
        yield Text(
            f"Direct {words.money(cost.direct)}, indirect {words.money(cost.indirect)} (at "
            f"{words.money(words.project.indirect_per_day)} a day) and fixed "
            f"{words.money(cost.fixed or 0.0)}."
        )
    terms = {name: cost.terms.get(term, 0.0) for term, name in _TERMS.items()}
    rows: list[list[Cell]] = [
        [name, words.amount(amount), share(amount, words.total)]
        for name, amount in terms.items()
        if abs(amount) > 1e-9 * abs(words.total)
    ]
    if rows:
        yield Table(
            [Column("Kind of cost"), words.money_column("Cost"), Column("Share", True)],
            rows,
            total=["Total", words.amount(words.total), ""],
        )
    if words.result.tasks:
        yield _by_work_type(words)


def _by_work_type(words: Words) -> Table:
    tasks_of: dict[str, list[ScheduledTask]] = defaultdict(list)
    for task in words.result.tasks:
        tasks_of[task.work_type].append(task)
    rows: list[list[Cell]] = []
    for work in words.project.work_types:
        if tasks := tasks_of[work.id]:
            quantity = sum(map(words.quantity_of, tasks))
            priced = [task.cost for task in tasks if task.cost is not None]
            rows.append(
                [
                    work.name,
                    Figure(words.quantity(work.id, quantity), quantity),
                    *words.span_cells(tasks),
                    words.amount(sum(priced)) if priced else "",
                ]
            )
    if activities := words.result.activities:
        priced = [activity.cost for activity in activities if activity.cost is not None]
        cost = words.amount(sum(priced)) if priced else ""
        rows.append([count(len(activities), "activity"), "", *words.span_cells(activities), cost])
    columns = [
        Column("Work type"),
        Column("Quantity", True),
        words.time_column("Start"),
        words.time_column("Finish"),
        words.money_column("Its tasks"),
    ]
    return Table(columns, rows, "By work type", short=0)
