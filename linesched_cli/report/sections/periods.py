"""Cost and quantities by month and by week."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from linesched_cli.report.document import Column, Curve, Figure, Part, Table, Text
from linesched_cli.report.words import Words, figure
from linesched_cli.schedule.periods import WORKING_DAYS, Length, Period, periods


def parts(words: Words, length: Length) -> Iterator[Part]:
    found = periods(words.result, length)
    points = [(p.label, words.amount(p.cost), words.amount(p.cumulative_cost)) for p in found]
    yield Curve(words.in_currency(f"Cost by {length}"), points)
    if words.result.tasks:
        yield _quantities(words, found, length)
    if words.project.calendar is None:
        note = f"With no calendar, a {length} is {found[0].end:g} working days."
        if found[0].end == WORKING_DAYS[length]:
            yield Text(note, aside=True, detail=True)
    elif length == "week":
        yield Text("A week goes by the date of its Monday.", aside=True)


def _quantities(words: Words, found: Sequence[Period], length: Length) -> Table:
    types = [work for work in words.project.work_types if any(work.quantity)]
    titles = [f"{work.name} ({work.unit})" if work.unit else work.name for work in types]
    return Table(
        [Column("Period"), *(Column(title, True) for title in titles)],
        [
            [
                Figure(period.label, index),
                *(
                    figure(amount, 3) if (amount := period.quantities[work.id]) else Figure("", 0)
                    for work in types
                ),
            ]
            for index, period in enumerate(found)
        ],
        f"Quantities by {length}",
        ["Total", *(figure(sum(work.quantity), 3) for work in types)],
        short=0,
        folded=length == "week",
    )
