"""How the plan fares when work takes other times than planned."""

from __future__ import annotations

from collections.abc import Iterator

from linesched_cli import wording
from linesched_cli.report.document import Bullets, Cell, Column, Figure, Part, Table, Text
from linesched_cli.report.words import Words, called, sentence
from linesched_cli.schedule.outlook import DateChance, Driver, Outlook, Spread

_LEVELS = (5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95)
_WORTH_A_ROW = 0.005
_BROKEN = {
    "keep_up or max_wait": "work falls further behind than a `keep_up` or `max_wait` allows",
    "until": "a crew is needed beyond its option's `until`",
    "continuous": "a continuous crew has to wait",
}


def parts(words: Words) -> Iterator[Part]:
    outlook = words.result.risk
    if outlook is None:
        return
    yield Text(_answer(words, outlook))
    yield _spreads(words, outlook)
    yield _dates(words, outlook)
    if outlook.broken:
        yield Bullets(
            [
                f"In {wording.chance(share)} of runs {_BROKEN.get(rule, f'`{rule}` is broken')}."
                for rule, share in outlook.broken.items()
            ]
        )
    if drivers := [driver for driver in outlook.drivers if driver.share >= _WORTH_A_ROW]:
        yield _drivers(words, drivers)
    if outlook.work:
        yield _critical(words, outlook)
    yield _curve(words, outlook)
    yield Text(
        "In a run, crews, orders and options stay as planned, and nothing starts before its planned"
        " start. So a delay is passed on and a gain is often lost. P80 is the figure that 80% of"
        " runs stay within.",
        aside=True,
    )


def _answer(words: Words, outlook: Outlook) -> str:
    hard = [_name(date) for date in outlook.dates if date.hard]
    text = (
        f"This plan meets {wording.listing(hard, 4)} in {wording.chance(outlook.on_time)} of"
        f" {outlook.runs:,} runs. In 80% of them it ends by {words.ending(outlook.duration.p80)}."
    )
    if outlook.wanted is None and outlook.on_time < 0.8 and not outlook.dates[-1].hard:
        text += " `solve --confidence 80%` looks for a plan that holds its dates that often."
    return text


def _spreads(words: Words, outlook: Outlook) -> Table:
    titles = ("Planned", "Mean", "P50", "P80", "P95")
    ends = [words.result.duration or 0.0, *_figures(outlook.duration)]
    rows: list[list[Cell]] = [
        ["Finish" if words.project.calendar else "Finish day", *map(words.finish_cell, ends)],
        [words.in_currency("Cost"), *map(words.amount, [words.total, *_figures(outlook.cost)])],
    ]
    return Table([Column(""), *(Column(title, True) for title in titles)], rows, sortable=False)


def _dates(words: Words, outlook: Outlook) -> Table:
    times = [Column(title, True) for title in ("P50", "P80", "P95")]
    rows: list[list[Cell]] = [
        [
            sentence(_name(date).removeprefix("the ")),
            words.finish_cell(date.due),
            _chance(date.chance),
            *map(words.finish_cell, _figures(date.reached)[1:]),
        ]
        for date in outlook.dates
    ]
    columns = [Column("Date"), words.time_column("Due"), Column("Met in", True), *times]
    return Table(columns, rows, "The chance of each date", short=12)


def _drivers(words: Words, drivers: list[Driver]) -> Table:
    project = words.project
    names = {("work type", work.id): work.name for work in project.work_types}
    names |= {("activity", activity.id): activity.name for activity in project.activities}
    names |= {("delay", delay.id): delay.name for delay in project.delays}
    rows: list[list[Cell]] = [
        [names.get((d.kind, d.id), d.id), d.kind, _chance(d.share), "█" * round(24 * d.share)]
        for d in drivers
    ]
    columns = [Column("Source"), Column("Kind"), Column("Share", True), Column("")]
    return Table(columns, rows, "What drives the spread of the finish", short=6, sortable=False)


def _critical(words: Words, outlook: Outlook) -> Table:
    often = sorted(
        (w for w in outlook.work if w.critical >= _WORTH_A_ROW and w.id in words.works),
        key=lambda work: -work.critical,
    )
    rows: list[list[Cell]] = [
        [
            words.task(work.id),
            _chance(work.critical),
            words.finish_cell(words.works[work.id].finish),
            words.finish_cell(work.finish.p80),
        ]
        for work in often
    ]
    columns = [Column("Work"), Column("Critical in", True), words.time_column("Planned finish")]
    return Table(
        [*columns, words.time_column("P80 finish")],
        rows,
        "How often work sets the end",
        tasks=[work.id for work in often],
        short=6,
        folded=len(rows) > 20,
    )


def _curve(words: Words, outlook: Outlook) -> Table:
    rows: list[list[Cell]] = [
        [
            _chance(level / 100),
            words.finish_cell(outlook.duration_percentiles[level]),
            words.amount(outlook.cost_percentiles[level]),
        ]
        for level in _LEVELS
    ]
    columns = [Column("Chance", True), words.time_column("Ends by"), words.money_column("Within")]
    return Table(columns, rows, "Finish and cost at each chance", short=0, sortable=False)


def _name(date: DateChance) -> str:
    return called("milestone", date.name) if date.rule == "milestone" else f"the {date.rule}"


def _figures(spread: Spread) -> list[float]:
    return [spread.mean, spread.p50, spread.p80, spread.p95]


def _chance(share: float) -> Figure:
    return Figure(wording.chance(share), share)
