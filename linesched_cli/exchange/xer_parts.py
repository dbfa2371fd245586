"""The plain parts of XER: tables, values, and a calendar's days and hours."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime
from itertools import chain

from linesched_cli.exchange.calendars import WorkCalendar
from linesched_cli.exchange.clock import SHIFTS
from linesched_cli.exchange.text import decimal

Value = str | float | datetime | None
Row = Mapping[str, Value]

_DAY_ZERO = date(1899, 12, 30)


def hours(minutes: float) -> float:
    return minutes / 60


def calendar_data(days: WorkCalendar) -> str:
    shifts = [_node(n, f"s|{start:%H:%M}|f|{end:%H:%M}") for n, (start, end) in enumerate(SHIFTS)]
    # P6 numbers the days of the week from 1 for Sunday.
    week = [_node(n, "", shifts if (n - 2) % 7 in days.week else []) for n in range(1, 8)]
    worked = set(days.extra_workdays)
    holidays = [
        _node(n, f"d|{(on - _DAY_ZERO).days}", shifts if on in worked else [])
        for n, on in enumerate(sorted(chain(worked, *days.holidays)))
    ]
    parts = [_node("DaysOfWeek", "", week), _node("Exceptions", "", holidays)]
    return _node("CalendarData", "", parts)


def _node(name: str | int, attributes: str, children: Iterable[str] = ()) -> str:
    """The nested notation of a calendar's days and hours."""
    return f"(0||{name}({attributes})({''.join(children)}))"


def table(name: str, rows: Iterable[Row]) -> Iterator[str]:
    for index, row in enumerate(rows):
        if index == 0:
            yield line("%T", [name])
            yield line("%F", row)
        yield line("%R", row.values())


def line(kind: str, values: Iterable[Value]) -> str:
    return "\t".join([kind, *map(_written, values)])


def _written(value: Value) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return value.replace('"', '""')
    return value.isoformat(" ", "minutes") if isinstance(value, datetime) else decimal(value)
