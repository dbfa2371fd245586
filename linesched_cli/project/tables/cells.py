"""Numbers and dates in cells. What one cell leaves open, the rest of its table may settle."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from linesched_cli.project import units
from linesched_cli.project.chainage import is_chainage, no_chainage, to_chainage
from linesched_cli.project.faults import shown
from linesched_cli.project.tables.dates import read_date
from linesched_cli.project.tables.sheet import Cell, NoValue, Share, Unsettled
from linesched_cli.project.tables.words import NOTHING, words
from linesched_cli.project.text.scalars import narrow, to_date, to_number

_DASHES = {"", "-", "--", "–", "—", "―", "‐", "ー"}
_CURRENCY = re.compile(r"^[$€£¥\\] ?| ?[$€£円]$")
_WITH_UNIT = re.compile(r"([-+]?[\d.,'’ ]*\d) ?((?:[^\W\d]|%).{0,20}?)\??")
_AMID_WORDS = re.compile(
    r"(-?(?:[Bb]au-)?(?:[^\W\d]{1,10}[.:]? ?){0,2})(\d[\d.,'’ ]{0,30}?)((?: ?[^\W\d]{1,10}){0,2})"
)
_FIRST_SERIAL = 30_000
"""Spreadsheets count dates from 1900, so this is in 1982; as a working day it is 115 years on."""


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+|[1-9]\d?(?:[{thousands}]\d\d)+,\d{{3}}"
    digits = rf"(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+]?(?:{digits})(?:[eE][-+]?\d+)?", re.ASCII)


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_PLAIN = {"point": str.maketrans("", "", ", '’"), "comma": str.maketrans(",", ".", ". '’")}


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

    def measure(self, cell: Cell) -> tuple[float, str]:
        """A number, and the unit that the cell has after it."""
        figure, unit = split_measure(cell)
        return self.number(figure), unit

    def chainage(self, cell: Cell) -> float | str:
        if not isinstance(cell, str) or cell.isdecimal() or _possible_decimals(_bare(cell)):
            return self.number(cell)
        text = narrow(cell)
        match = _AMID_WORDS.fullmatch(text)
        if not match or not _possible_decimals(match[2]):
            plain = text.replace(",", ".")
        elif is_chainage(text) and "," in text:
            plain = text
        else:
            # No line is as long as km 12.500 would be with a point for thousands.
            is_km = "km" in text.lower() and re.fullmatch(r"\d+\.\d+", match[2])
            number = float(match[2]) if is_km else self.number(match[2])
            plain = f"{match[1]}{number:.6f}".rstrip("0").rstrip(".") + match[3]
        if not is_chainage(plain):
            raise ValueError(no_chainage(cell))
        return to_chainage(plain)

    def day(self, cell: Cell) -> float | date:
        """A date, or a working day from 0. A time of day is dropped."""
        if isinstance(cell, date):
            return to_date(cell)
        if isinstance(cell, str) and not _possible_decimals(_bare(cell)):
            return read_date(cell, self.dates)
        number = self.number(cell)
        if number >= _FIRST_SERIAL:
            cause = f"{number:.0f} looks like a date that has lost its format"
            raise ValueError(f"{cause}; write it as YYYY-MM-DD")
        return number


def is_blank(cell: Cell) -> bool:
    """Empty, or a dash or a word that stands for nothing."""
    if not isinstance(cell, str) or len(cell) > 14 or cell[:1].isdigit():
        return False
    return narrow(cell) in _DASHES or words(cell) in NOTHING


def split_measure(cell: Cell) -> tuple[Cell, str]:
    """`250 m` is `250` and `m`, if that is a known unit."""
    if isinstance(cell, Share):
        return float(cell[:-1]), "%"
    is_text = isinstance(cell, str) and not cell.isdigit()
    match = _WITH_UNIT.fullmatch(narrow(str(cell))) if is_text else None
    return (match[1], match[2]) if match and units.kind_of(match[2]) else (cell, "")


def is_number(cell: Cell) -> bool:
    """In whatever style, and with or without a unit."""
    if not isinstance(cell, str):
        return not isinstance(cell, date)
    return bool(_possible_decimals(_bare(str(split_measure(cell)[0]))))


def is_figure(cell: Cell) -> bool:
    """A number, a date or a station, in whatever style."""
    if not isinstance(cell, str) or is_number(cell):
        return True
    if not any(map(str.isdigit, cell)):
        return False
    if "+" in cell and is_chainage(narrow(cell).replace(",", ".")):
        return True
    with suppress(ValueError):
        return bool(Style(None, "day-first", False).day(cell))
    return False


def decimal_signs(cells: Iterable[Cell]) -> dict[str, str]:
    """Each decimal sign that some cell proves, with that cell."""
    proofs: dict[str, str] = {}
    for cell in cells:
        if isinstance(cell, str) and not cell.isdigit() and not isinstance(cell, Share):
            text = _bare(str(split_measure(cell)[0]))
            amid = _AMID_WORDS.fullmatch(text)
            is_place = amid and is_chainage(f"{amid[1]}1{amid[3]}")
            signs = _possible_decimals(amid[2] if amid and is_place else text)
            if len(signs) == 1:
                proofs.setdefault(signs[0], cell)
    return proofs


def grouping_sign(column: Sequence[Cell]) -> tuple[str, str] | None:
    """The decimal sign, and a cell that suggests it, where `4,200` stands over `300`.

    Three decimals with a trailing zero would be a fixed format, which writes `300,000`.
    """
    texts = [cell for cell in column if isinstance(cell, str)]
    grouped = next((text for text in texts if re.fullmatch(r"[1-9]\d{0,2}[.,]\d\d0", text)), "")
    if grouped and any(re.fullmatch(r"[1-9]\d\d", text) for text in texts):
        return "point" if "," in grouped else "comma", grouped
    return None


def _bare(text: str) -> str:
    return text if text.isascii() and text.isdigit() else _CURRENCY.sub("", narrow(text))


def _possible_decimals(text: str) -> list[str]:
    return [sign for sign, pattern in _PATTERNS.items() if pattern.fullmatch(text)]
