"""The tables that studies show, and the columns that their CSV files share."""

from __future__ import annotations

import math
from collections.abc import Sequence

from linesched_cli.exchange.spreadsheet import Cell
from linesched_cli.report.document import Column, Table
from linesched_cli.studies.outcome import Outcome, Totals
from linesched_cli.wording import money, percent

FIGURES = ("status", "cost", "duration", "finish_date", "bound", "gap", "direct", "indirect")
"""CSV columns. They hold no timings, so that the same study gives the same bytes."""


def table(
    heads: Sequence[str], rows: Sequence[Sequence[str]], words: Sequence[int] = (0,)
) -> Table:
    """A table without its empty columns. Those in `words` align left, as figures do not."""
    kept = [at for at in range(len(heads)) if any(row[at] for row in rows)]
    columns = [Column(heads[at], numeric=at not in words) for at in kept]
    return Table(columns, [[row[at] for at in kept] for row in rows])


def figures(outcome: Outcome) -> list[Cell]:
    """The cells under `FIGURES`."""
    totals = outcome.totals
    return [outcome.status, *(getattr(totals, name) if totals else None for name in FIGURES[1:])]


def in_words(totals: Totals | None) -> list[str]:
    """Cost, days, end date and gap."""
    if not totals:
        return [""] * 4
    gap = "" if totals.gap is None else percent(totals.gap)
    return [money(totals.cost), f"{totals.duration:,.1f}", str(totals.finish_date or ""), gap]


def signed(text: str) -> str:
    """A difference, with its plus sign; nothing but `0` where it rounds to that."""
    if not any(digit in text for digit in "123456789"):
        return "0"
    return text if text.startswith("-") else f"+{text}"


def amount(value: float, total: float, currency: str = "") -> str:
    """A part of a total cost, no finer than that total is written."""
    decimals = max(0, 5 - math.floor(math.log10(abs(total) or 1)))
    return money(round(value, decimals), currency)


def money_change(before: float, after: float, total: float) -> str:
    return signed(amount(after - before, total))


def with_unit(head: str, unit: str) -> str:
    return f"{head} ({unit})" if unit else head
