"""Working days and the dates that they fall on."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache
from typing import TYPE_CHECKING

from linesched_cli.errors import InputError

if TYPE_CHECKING:
    from holidays import HolidayBase

_SNAP = 1e-6
"""A time this close to a whole day counts as that day's edge."""


@dataclass(frozen=True)
class Exceptions:
    """Every date up to `until` on which a calendar departs from its week."""

    until: date
    days_off: frozenset[date]
    extra_workdays: frozenset[date]


SavedDates = Mapping[str | None, Exceptions]
"""By the id of a crew calendar, and under None for the site."""


@dataclass(frozen=True)
class Calendar:
    """Working day k runs from time k to time k + 1, on one date."""

    start: date
    workdays: frozenset[int] = frozenset(range(5))
    """Monday is 0."""
    holidays: tuple[tuple[date, date], ...] = ()
    """Ranges, with both ends included."""
    country: str | None = None
    """An ISO code such as `JP`, or with a region, such as `GB-SCT`."""
    extra_workdays: frozenset[date] = frozenset()
    """Dates that are worked whatever the rest says."""
    saved: Exceptions | None = field(default=None, compare=False, repr=False)
    """The dates that a result was solved with. As far as they reach, they replace the rules."""
    _worked: list[date] = field(default_factory=list, init=False, compare=False, repr=False)

    def is_working(self, on: date) -> bool:
        is_usual = on.weekday() in self.workdays
        if self.saved and on <= self.saved.until:
            return on not in self.saved.days_off if is_usual else on in self.saved.extra_workdays
        if on in self.extra_workdays:
            return True
        if any(first <= on <= last for first, last in self.holidays):
            return False
        if not self.country:
            return is_usual
        # The look-up comes first: it makes the library fill in that year's make-up days.
        public = public_holidays(self.country)
        return on not in public and (is_usual or on in public.weekend_workdays)

    def exceptions(self, until: date) -> Exceptions:
        dates = (self.start + timedelta(n) for n in range((until - self.start).days + 1))
        odd = {on for on in dates if self.is_working(on) != (on.weekday() in self.workdays)}
        days_off = frozenset(on for on in odd if on.weekday() in self.workdays)
        return Exceptions(until, days_off, frozenset(odd - days_off))

    def date_of(self, working_day: int) -> date:
        """The date of a working day, counted from 0."""
        while len(self._worked) <= max(working_day, 0):
            self._add_working_day()
        return self._worked[max(working_day, 0)]

    def day_at_start(self, on: date) -> int:
        """The time at which a date begins; 0 for any date before the job."""
        while not self._worked or self._worked[-1] < on:
            self._add_working_day()
        return bisect_left(self._worked, on)

    def day_at_end(self, on: date) -> int:
        """The time at which a date ends."""
        return self.day_at_start(on) + (on >= self.start and self.is_working(on))

    def start_date(self, time: float) -> date:
        """The first date worked by a task that starts at this time."""
        return self.date_of(math.floor(time + _SNAP))

    def finish_date(self, time: float) -> date:
        """The last date worked by a task that ends at this time."""
        return self.date_of(math.ceil(time - _SNAP) - 1)

    def elapsed_at_start(self, time: float) -> float:
        """Calendar days from day 0 to a start. A working day stands for the whole of its date."""
        return self._elapsed(time, math.floor(time + _SNAP))

    def elapsed_at_finish(self, time: float) -> float:
        """Calendar days from day 0 to a finish: Friday night, where a start is Monday morning."""
        return self._elapsed(time, max(math.ceil(time - _SNAP) - 1, 0))

    def _elapsed(self, time: float, working_day: int) -> float:
        return (self.date_of(working_day) - self.date_of(0)).days + time - max(working_day, 0)

    def _add_working_day(self) -> None:
        try:
            on = self._worked[-1] + timedelta(1) if self._worked else self.start
            while not self.is_working(on):
                on += timedelta(1)
        except OverflowError:
            raise InputError(
                "the job runs past the year 9999; check the quantities, speeds and calendar"
            ) from None
        self._worked.append(on)


@cache
def public_holidays(country: str) -> HolidayBase:
    """A country's public holidays. Raises NotImplementedError for an unknown code."""
    import holidays

    code, _, region = country.partition("-")
    return holidays.country_holidays(code, subdiv=region or None)
