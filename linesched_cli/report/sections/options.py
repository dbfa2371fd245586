"""Which gang does each trade, which way each activity is done, and what the others would cost."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from linesched_cli.report.document import Cell, Column, Part, Table, Text
from linesched_cli.report.words import Words, later
from linesched_cli.schedule.result import WhatIf


def chosen(words: Words) -> dict[str, str]:
    """For each work type and activity with options: `2 × large gang and small gang`."""
    taken: dict[str, Counter[str | None]] = {}
    for first, *_ in words.routes.values():
        if first.option:
            taken.setdefault(first.work_type, Counter())[first.option] += 1
    taken |= {each.id: Counter([each.option]) for each in words.result.activities if each.option}
    return {
        subject: " and ".join(
            f"{number} × " * (number > 1) + words.option(subject, option)
            for option, number in options.items()
        )
        for subject, options in taken.items()
    }


def parts(words: Words) -> Iterator[Part]:
    choices = chosen(words)
    if not choices:
        return
    others = {subject: _others(words, subject) for subject in choices}
    columns = [Column("Work"), Column("Chosen"), Column("Next best")]
    columns += [words.money_column("Costs more"), Column("The job ends")]
    rows: list[list[Cell]] = [
        [words.work(subject), choice, *(_cells(words, own[0]) if own else ["", "", ""])]
        for (subject, choice), own in zip(choices.items(), others.values(), strict=True)
    ]
    yield Table(columns, rows, short=12).without_empty_columns()
    if any(others.values()):
        yield Text(
            "The next best is a valid plan with that one choice changed. It is the cheapest that "
            "was found, so the true difference may be less: pin the option and solve to be sure.",
            aside=True,
        )
    if not all(others.values()):
        yield Text(
            "Where no next best is given, no plan with another option was worked out. To price "
            "one, pin it and solve again.",
            aside=True,
        )
    rest = [[words.work(w.subject), *_cells(words, w)] for own in others.values() for w in own[1:]]
    if rest:
        columns = [columns[0], Column("Option"), *columns[3:]]
        yield Table(columns, rest, "The other options", short=0, folded=True)


def _others(words: Words, subject: str) -> list[WhatIf]:
    tried = words.result.comparisons.what_ifs
    own = (each for each in tried if each.change == "option" and each.subject == subject)
    return sorted(own, key=lambda what_if: what_if.cost)


def _cells(words: Words, what_if: WhatIf) -> list[Cell]:
    return [
        words.option(what_if.subject, what_if.option),
        words.amount(what_if.cost - words.cheapest.cost),
        later(what_if.duration - words.cheapest.duration),
    ]
