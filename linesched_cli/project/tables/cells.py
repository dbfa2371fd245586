"""Numbers and dates in cells. What one cell leaves open, the rest of its table may settle."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from linesched_cli.project.chainage import to_chainage
from linesched_cli.project.faults import shown
from linesched_cli.project.tables.sheet import Cell, NoValue
from linesched_cli.project.text.scalars import (
    YEAR_LAST,
    date_of,
    full_year,
    narrow,
    to_date,
    to_number,
)

_DASHES = {"", "-", "--", "–", "—", "―", "‐", "ー"}
_CURRENCY = re.compile(r"^[$€£¥\\] ?| ?[$€£円]$")
_TIME_OF_DAY = re.compile(r"[T ]{1,3}\d\d?:\d\d(:\d\d(\.\d+)?)? ?([AaPp][Mm]|Z)?$")
_FIRST_SERIAL = 30_000
"""Spreadsheets count dates from 1900, so this is in 1982; as a working day it is 115 years on."""


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+|[1-9]\d?(?:[{thousands}]\d\d)+,\d{{3}}"
    digits = rf"(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+]?(?:{digits})(?:[eE][-+]?\d+)?", re.ASCII)


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_PLAIN = {"point": str.maketrans("", "", ", '’"), "comma": str.maketrans(",", ".", ". '’")}


class Unsettled(ValueError):
    """A cell that can be read in two ways, and the key of the table that would settle it."""

    def __init__(self, cause: str, key: str, *choices: str) -> None:
        super().__init__(f"{cause}; give the table {' or '.join(f'`{key}: {c}`' for c in choices)}")
        self.key = key


@dataclass(frozen=True)
class Style:
    """How a table writes numbers and dates; None where it does not show."""

    decimal: str | None
    dates: str | None
    is_comma_separated: bool

    def number(self, cell: Cell) -> float:
        if isinstance(cell, NoValue):
            raise ValueError(
                "this formula has no stored value; open the workbook in a spreadsheet and save it"
            )
        if not isinstance(cell, str) or cell.isdecimal():
            return to_number(cell)
        text = _bare(cell)
        signs = _possible_decimals(text)
        if not signs:
            raise ValueError(f"expected a number, not {shown(cell)}")
        if self.decimal and self.decimal not in signs:
            raise ValueError(f"{shown(cell)} does not fit this table's decimal {self.decimal}")
        values = [to_number(text.translate(_PLAIN[s])) for s in signs if self.decimal in (s, None)]
        # A program that writes 1.234 for a thousand does not put commas between cells.
        if len(set(values)) > 1 and not (self.is_comma_separated and "," not in text):
            cause = f"{shown(cell)} may be {values[0]:g} or {values[1]:g}"
            raise Unsettled(cause, "decimal", "point", "comma")
        return values[0]

    def chainage(self, cell: Cell) -> float | str:
        if not isinstance(cell, str) or cell.isdecimal() or _possible_decimals(_bare(cell)):
            return self.number(cell)
        return to_chainage(narrow(cell).replace(",", "."))

    def day(self, cell: Cell) -> float | date:
        """A date, or a working day from 0. A time of day is dropped."""
        if isinstance(cell, date):
            return to_date(cell)
        if isinstance(cell, str) and not _possible_decimals(_bare(cell)):
            return self._date(_TIME_OF_DAY.sub("", narrow(cell)))
        number = self.number(cell)
        if number >= _FIRST_SERIAL:
            cause = f"{number:.0f} looks like a date that has lost its format"
            raise ValueError(f"{cause}; write it as YYYY-MM-DD")
        return number

    def _date(self, text: str) -> date:
        if not (match := YEAR_LAST.fullmatch(text)):
            return to_date(text)
        first, second, year = int(match[1]), int(match[3]), match[4]
        if not self.dates and (first != second or len(year) == 2):
            cause = f"{shown(text)} may have the day or the month first"
            raise Unsettled(cause, "dates", "day-first", "month-first")
        month, day = (first, second) if self.dates == "month-first" else (second, first)
        return date_of(full_year(year), month, day, text)


def is_blank(cell: Cell) -> bool:
    """Empty, or the dash that stands for nothing."""
    return isinstance(cell, str) and len(cell) < 3 and narrow(cell) in _DASHES


def is_figure(cell: Cell) -> bool:
    """A number or a date, in whatever style."""
    if not isinstance(cell, str) or _possible_decimals(_bare(cell)):
        return True
    with suppress(ValueError):
        return bool(Style(None, "day-first", False).day(cell))
    return False


def decimal_signs(cells: Iterable[Cell]) -> dict[str, str]:
    """Each decimal sign that some cell proves, with that cell."""
    proofs: dict[str, str] = {}
    for cell in cells:
        if isinstance(cell, str) and not cell.isdigit():
            signs = _possible_decimals(_bare(cell))
            if len(signs) == 1:
                proofs.setdefault(signs[0], cell)
    return proofs


def date_orders(cells: Iterable[Cell]) -> dict[str, str]:
    """Each order of day and month that some cell proves, with that cell."""
    proofs: dict[str, str] = {}
    for cell in cells:
        match = YEAR_LAST.fullmatch(_TIME_OF_DAY.sub("", narrow(str(cell))))
        # With two digits for the year, even the year may come first.
        if match and len(match[4]) == 4:
            if int(match[3]) > 12:
                proofs.setdefault("month-first", match[0])
            elif int(match[1]) > 12 or match[2] == ".":
                proofs.setdefault("day-first", match[0])
    return proofs


def _bare(text: str) -> str:
    return text if text.isascii() and text.isdigit() else _CURRENCY.sub("", narrow(text))


def _possible_decimals(text: str) -> list[str]:
    return [sign for sign, pattern in _PATTERNS.items() if pattern.fullmatch(text)]
