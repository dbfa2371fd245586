"""Why this plan: what the speeds and the order gained, and which work governs the duration."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from linesched_cli.charts.layout.rules import has_chainage
from linesched_cli.report.critical import governors
from linesched_cli.report.document import Cell, Column, Part, Table, Text
from linesched_cli.report.words import Words, share, tenths
from linesched_cli.schedule.result import Figures, ScheduledTask


def parts(words: Words) -> Iterator[Part]:
    yield from _gains(words)
    yield from _governing(words)


def _gains(words: Words) -> Iterator[Part]:
    others = words.result.comparisons
    steady, best, cheapest = others.chainage_steady, others.chainage_best, words.cheapest
    plain = steady or others.chainage_initial
    if not words.result.tasks:
        return
    speeds = "one steady rate for each trade" if steady else "the initial speeds"
    if plain and best:
        yield Text(
            f"Against taking the blocks in chainage order at {speeds}, the choice of speeds "
            f"{_gain(words, plain.cost - best.cost)} and the choice of order "
            f"{_gain(words, best.cost - cheapest.cost)}."
        )
    elif best:
        yield Text(
            "No plan in chainage order at steady speeds was found. Against chainage order at its "
            f"best speeds, the choice of order {_gain(words, best.cost - cheapest.cost)}."
        )
    elif plain:
        yield Text(
            f"Against taking the blocks in chainage order at {speeds}, this plan "
            f"{_gain(words, plain.cost - words.total)}."
        )
    else:
        yield Text("No valid plan in chainage order was found to measure this one against.")
        return
    plans = {
        f"Chainage order, {'steady rates' if steady else 'initial speeds'}": plain,
        "Chainage order, best speeds": best,
        "The cheapest plan found": others.untidy,
        "This plan": Figures(cost=words.total, duration=words.duration),
    }
    rows: list[list[Cell]] = []
    before = None
    for name, plan in plans.items():
        if plan:
            less = before.cost - plan.cost if before else 0.0
            gain = words.amount(0.0 if words.is_nothing(less) else less) if before else ""
            rows.append([name, tenths(plan.duration), words.amount(plan.cost), gain])
            before = plan
    columns = [Column("Plan"), Column("Days", True), *map(words.money_column, ("Cost", "Gain"))]
    yield Table(columns, rows, sortable=False)


def _gain(words: Words, gain: float) -> str:
    if words.is_nothing(gain):
        return "gains nothing"
    return f"gains {words.money(gain)}" if gain > 0 else f"loses {words.money(-gain)}"


def _governing(words: Words) -> Iterator[Part]:
    ranked = governors(words.result)
    if not ranked:
        return
    first = ranked[0]
    place = f", above all in {_where(words, first.tasks)}" if first.tasks else ""
    yield Text(
        f"The work that governs the duration most is {words.work(first.subject)}{place}. It "
        f"accounts for {first.share:.0%} of the critical days, counting each by what it would "
        "save to gain it."
    )
    table = Table(
        [
            Column("Work"),
            Column("Share", True),
            Column("Above all in"),
            words.time_column("From", detail=True),
            words.time_column("To", detail=True),
        ],
        [
            [
                words.work(governor.subject),
                share(governor.share, 1),
                words.where(str(work.id) for work in governor.works),
                *words.span_cells(governor.works),
            ]
            for governor in ranked
        ],
        short=0,
    )
    yield table.without_empty_columns()


def _where(words: Words, tasks: Sequence[ScheduledTask]) -> str:
    blocks = [words.project.block(task.block) for task in tasks]
    names = words.place(block.id for block in blocks)
    start, end = min(block.start for block in blocks), max(block.end for block in blocks)
    unbroken = abs(sum(block.end - block.start for block in blocks) - (end - start)) < 1e-6
    if unbroken and has_chainage(words.project):
        return f"{names} (chainage {words.chainages(start, end)})"
    return names
