"""Why this plan: what the speeds and the order gained, and which work governs the duration."""

from __future__ import annotations

from collections.abc import Iterator

from linesched_cli.charts.layout.rules import has_chainage
from linesched_cli.report.critical import Governor, governors
from linesched_cli.report.document import Cell, Column, Part, Table, Text
from linesched_cli.report.words import Words, share, tenths
from linesched_cli.schedule.result import Figures


def parts(words: Words) -> Iterator[Part]:
    yield from _gains(words)
    yield from _governing(words)


def _gains(words: Words) -> Iterator[Part]:
    comparisons = words.result.comparisons
    initial, best = comparisons.chainage_initial, comparisons.chainage_best
    if initial and best:
        yield Text(
            "Against taking the blocks in chainage order at the initial speeds, the choice of "
            f"speeds {_gain(words, initial.cost - best.cost)} and the choice of order "
            f"{_gain(words, best.cost - words.total)}."
        )
    elif best:
        yield Text(
            "Chainage order at the initial speeds breaks a rule. Against chainage order at its "
            f"best speeds, the choice of order {_gain(words, best.cost - words.total)}."
        )
    elif initial:
        yield Text(
            "Against taking the blocks in chainage order at the initial speeds, this plan "
            f"{_gain(words, initial.cost - words.total)}."
        )
    else:
        yield Text(
            "There is no saving to show: no plan in chainage order was found that keeps the rules."
        )
        return
    plans = {
        "Chainage order, initial speeds": initial,
        "Chainage order, best speeds": best,
        "This plan": Figures(cost=words.total, duration=words.duration),
    }
    rows: list[list[Cell]] = []
    before = None
    for name, plan in plans.items():
        if plan:
            gain = words.amount(before.cost - plan.cost) if before else ""
            rows.append([name, tenths(plan.duration), words.amount(plan.cost), gain])
            before = plan
    columns = [Column("Plan"), Column("Days", True), *map(words.money_column, ("Cost", "Gain"))]
    yield Table(columns, rows, sortable=False)


def _gain(words: Words, gain: float) -> str:
    if abs(gain) <= 1e-6 * abs(words.total):
        return "gains nothing"
    return f"gains {words.money(gain)}" if gain > 0 else f"loses {words.money(-gain)}"


def _governing(words: Words) -> Iterator[Part]:
    ranked = governors(words.result)
    if not ranked:
        return
    first = ranked[0]
    yield Text(
        f"The work that governs the duration most is {words.work(first.work_type)}, above all in "
        f"{_where(words, first)}. It accounts for {first.share:.0%} of the critical days, "
        "counting each by what it would save to gain it."
    )
    yield Table(
        [
            Column("Work type"),
            Column("Share", True),
            Column("Above all in"),
            words.time_column("From", detail=True),
            words.time_column("To", detail=True),
        ],
        [
            [
                words.work(governor.work_type),
                share(governor.share, 1),
                words.blocks(task.block for task in governor.tasks),
                words.start_cell(min(task.start for task in governor.tasks)),
                words.finish_cell(max(task.finish for task in governor.tasks)),
            ]
            for governor in ranked
        ],
        short=0,
    )


def _where(words: Words, governor: Governor) -> str:
    blocks = [words.project.block(task.block) for task in governor.tasks]
    names = words.place(block.id for block in blocks)
    start, end = min(block.start for block in blocks), max(block.end for block in blocks)
    unbroken = abs(sum(block.end - block.start for block in blocks) - (end - start)) < 1e-6
    if unbroken and has_chainage(words.project):
        return f"{names} (chainage {words.chainages(start, end)})"
    return names
