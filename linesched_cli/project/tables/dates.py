"""Dates in cells, as planning programs and spreadsheets of several languages write them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from linesched_cli.project.faults import shown
from linesched_cli.project.tables.sheet import Cell, Unsettled
from linesched_cli.project.tables.words import words
from linesched_cli.project.text.scalars import YEAR_LAST, date_of, full_year, narrow, to_date

_ORDERS = ("day-first", "month-first")
_MARK = re.compile(r"(?<=[\dMm]) ?(A|\*)$")
"""P6 puts an A after a date that has happened, and a star after one that is imposed."""
_TIME_OF_DAY = re.compile(r"(,? {1,3}|T)\d\d?:\d\d(:\d\d(\.\d+)?)? ?([AaPp][Mm]|Z)?$")
_WEEKDAY = re.compile(r"(?P<name>[^\W\d]{2,10})\.?,? +(?=\d\d?[-/. ]|\d{4}-|[^\W\d]{3})")
_WEEKDAY_BEHIND = re.compile(r" ?\([^\W\d]{1,3}\)$")
_NAMED_MONTH = re.compile(
    r"(\d\d?)(?:st|nd|rd|th|er)?[-./ ]+(?:de )?([^\W\d]{3,10})[-.,/ ]+(?:de )?'?(\d{4}|\d\d)"
)
_WEEKDAYS = (
    "mon mo monday montag lun lundi lunes seg ma",
    "tue tues tu tuesday di die dienstag mar mardi martes ter",
    "wed we wednesday mi mit mittwoch mer mercredi mie miercoles qua wo",
    "thu thur thurs th thursday do don donnerstag jeu jeudi jue jueves gio qui",
    "fri fr friday fre freitag ven vendredi vie viernes sex vr",
    "sat sa saturday samstag sam samedi sab sabado za",
    "sun su sunday so son sonntag dim dimanche dom domingo zo",
)
_MONTHS = (
    "jan ene gen",
    "feb fev",
    "mar mrz maa mrt",
    "apr avr abr",
    "may mai mag mei maj",
    "jun juin giu",
    "jul juil lug",
    "aug aou ago",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec dez dic",
)
"""How their names begin."""
_WEEKDAY_OF = {name: day for day, names in enumerate(_WEEKDAYS) for name in names.split()}


def read_date(text: str, order: str | None) -> date:
    """`order` is that of the table's other dates, if they show one."""
    bare, weekday = _bare(text)
    if match := _NAMED_MONTH.fullmatch(bare):
        for month, names in enumerate(_MONTHS, 1):
            if words(match[2]).startswith(tuple(names.split())):
                return date_of(full_year(match[3]), month, int(match[1]), text)
    if not (match := YEAR_LAST.fullmatch(bare)):
        return to_date(bare)
    if not order and (int(match[1]) != int(match[3]) or (len(match[4]) == 2 and weekday is None)):
        raise Unsettled(f"{shown(text)} may have the day or the month first", "dates", *_ORDERS)
    return _in_order(match, order)


def is_marked_actual(cell: Cell) -> bool:
    mark = _MARK.search(narrow(cell)) if isinstance(cell, str) else None
    return bool(mark and mark[1] == "A")


def date_orders(cells: Iterable[Cell]) -> dict[str, str]:
    """Each order of day and month that some cell proves, with that cell."""
    proofs: dict[str, str] = {}
    for cell in cells:
        bare, weekday = _bare(cell) if isinstance(cell, str) and len(cell) > 5 else ("", None)
        if not (match := YEAR_LAST.fullmatch(bare)):
            continue
        possible = {}
        for order in _ORDERS:
            with suppress(ValueError):
                possible[order] = _in_order(match, order)
        fitting = [order for order, on in possible.items() if on.weekday() == weekday]
        if len(fitting) == 1:
            proofs.setdefault(fitting[0], str(cell))
        elif int(match[3]) > 12:
            if int(match[1]) <= 12:
                proofs.setdefault("month-first", str(cell))
        # With two digits for the year, even the year may come first.
        elif (len(match[4]) == 4 or fitting) and (int(match[1]) > 12 or match[2] == "."):
            proofs.setdefault("day-first", str(cell))
    return proofs


def _in_order(match: re.Match[str], order: str | None) -> date:
    first, second = int(match[1]), int(match[3])
    month, day = (first, second) if order == "month-first" else (second, first)
    return date_of(full_year(match[4]), month, day, match[0])


def _bare(cell: str) -> tuple[str, int | None]:
    """The date alone, and the day of the week if that is written before it."""
    text = _WEEKDAY_BEHIND.sub("", _TIME_OF_DAY.sub("", _MARK.sub("", narrow(cell))))
    match = _WEEKDAY.match(text)
    weekday = _WEEKDAY_OF.get(words(match["name"])) if match else None
    # `Mar 5, 2027` begins with a month, not with a Spanish Tuesday.
    if match is None or weekday is None or re.fullmatch(r"\d\d? +\d{4}", text[match.end() :]):
        return text, None
    return text[match.end() :], weekday
