"""The time axis: working days, with room made for long shutdowns, and its ticks."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import accumulate, pairwise
from typing import NamedTuple

from linesched_cli.project.calendar import Calendar
from linesched_cli.wording import number

# Not the locale's, which would make a chart differ from machine to machine.
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
SHUTDOWN_DAYS = 3
"""A break that takes this many usual working days is a shutdown."""

_SNAP = 1e-6


class Shutdown(NamedTuple):
    """A break from one date to another, both included, that comes before working day `day`."""

    day: int
    first: date
    last: date
    length: float
    """The working days that it would have held."""


class Tick(NamedTuple):
    at: float
    label: str


class Period(NamedTuple):
    """A month or a year on the axis, with its names from the longest to the shortest."""

    start: float
    end: float
    names: tuple[str, ...]


class Timeline:
    """Turns days into places on the axis, which are days too but for the shutdowns before them.

    Weekends and single holidays take no room, so a steady crew draws a straight line.
    """

    def __init__(self, calendar: Calendar | None, last_day: float) -> None:
        self.calendar = calendar
        self.shutdowns = list(_shutdowns(calendar, last_day)) if calendar else []
        self._days = [shutdown.day for shutdown in self.shutdowns]
        self._added = [0.0, *accumulate(shutdown.length for shutdown in self.shutdowns)]

    def start(self, day: float) -> float:
        """The place of a start, which lies after a shutdown on that day."""
        return day + self._added[bisect_right(self._days, day + _SNAP)]

    def finish(self, day: float) -> float:
        """The place of a finish, which lies before a shutdown on that day."""
        return day + self._added[bisect_left(self._days, day - _SNAP)]

    def spells(self, start: float, finish: float) -> list[tuple[float, float]]:
        """The days from `start` to `finish`, cut at each shutdown."""
        inside = self._days[
            bisect_right(self._days, start + _SNAP) : bisect_left(self._days, finish - _SNAP)
        ]
        return list(zip([start, *inside], [*inside, finish], strict=True))

    def line(self, corners: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
        """A line through (value, day) as (value, place), standing still through each shutdown."""
        placed: list[tuple[float, float]] = []
        for (begun, start), (done, finish) in pairwise(corners):
            for first, last in self.spells(start, finish):
                for day, place in ((first, self.start(first)), (last, self.finish(last))):
                    share = (day - start) / (finish - start) if finish > start else 1.0
                    corner = (done if share == 1 else begun + (done - begun) * share, place)
                    if corner not in placed[-1:]:
                        placed.append(corner)
        return placed

    def day_ticks(self, first: float, last: float, most: float) -> list[Tick]:
        """At most about `most` round working days."""
        return [Tick(self.start(day), number(day, 6)) for day in round_values(first, last, most)]

    def date_ticks(self, first: float, last: float, most: float) -> list[Tick]:
        """Days of the month: every date worked, or each week's first, or none if too many."""
        calendar = self.calendar
        if calendar is None or (last - first) / len(calendar.workdays) > most:
            return []
        days = range(math.ceil(first - _SNAP), math.ceil(last))
        if len(days) > most:
            days_shown = [day for day in days if _opens_week(calendar, day)]
        else:
            days_shown = list(days)
        return [Tick(self.start(day), str(calendar.date_of(day).day)) for day in days_shown]

    def months(self, first: float, last: float) -> list[Period]:
        """The months between two days."""
        return [
            Period(start, end, (f"{name} {on.year}", name, name[0]))
            for on, start, end in self._periods(first, last, 1)
            for name in [MONTHS[on.month - 1]]
        ]

    def years(self, first: float, last: float) -> list[Period]:
        """The years between two days."""
        return [
            Period(start, end, (str(on.year), f"'{on.year % 100:02}"))
            for on, start, end in self._periods(first, last, 12)
        ]

    def _periods(
        self, first: float, last: float, months: int
    ) -> Iterator[tuple[date, float, float]]:
        if self.calendar is None:
            return
        opening, closing = self.calendar.start_date(first), self.calendar.finish_date(last)
        counts = range(_month_count(opening) // months * months, _month_count(closing) + 1, months)
        firsts = [date(count // 12, count % 12 + 1, 1) for count in counts]
        edges = [self._place_of(self.calendar, on) for on in firsts[1:]]
        yield from zip(
            firsts, [self.start(first), *edges], [*edges, self.finish(last)], strict=False
        )

    def _place_of(self, calendar: Calendar, on: date) -> float:
        day = calendar.day_at_start(on)
        index = bisect_left(self._days, day)
        if index == len(self._days) or self._days[index] != day:
            return self.start(day)
        shutdown = self.shutdowns[index]
        gone = (on - shutdown.first).days / ((shutdown.last - shutdown.first).days + 1)
        return self.finish(day) + gone * shutdown.length


def round_values(low: float, high: float, most: float) -> list[float]:
    """At most about `most` multiples of 1, 2 or 5 times a power of ten."""
    return multiples(low, high, round_step((high - low) / max(most, 1)))


def round_step(least: float) -> float:
    """The first of 1, 2 and 5 times a power of ten that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(max(least, 1e-12)))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * 0.999)


def multiples(low: float, high: float, step: float) -> list[float]:
    return [
        k * step for k in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    ]


def date_text(on: date, year: bool = True) -> str:
    """`5 Apr 2027`, which no reader takes for the fourth of May."""
    return f"{on.day} {MONTHS[on.month - 1]}" + (f" {on.year}" if year else "")


def _month_count(on: date) -> int:
    return on.year * 12 + on.month - 1


def _opens_week(calendar: Calendar, day: int) -> bool:
    on = calendar.date_of(day)
    if day == 0:
        return on.weekday() == min(calendar.workdays)
    return on.isocalendar()[:2] != calendar.date_of(day - 1).isocalendar()[:2]


def _shutdowns(calendar: Calendar, last_day: float) -> Iterator[Shutdown]:
    for day in range(1, math.ceil(last_day) + 1):
        before, after = calendar.date_of(day - 1), calendar.date_of(day)
        dates_off = (after - before).days - 1
        lost = sum((before.weekday() + 1 + k) % 7 in calendar.workdays for k in range(dates_off))
        if lost >= SHUTDOWN_DAYS:
            yield Shutdown(day, before + timedelta(1), after - timedelta(1), lost)
