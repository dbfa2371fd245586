"""Crews' days off and seasons, as spans of the site's working days."""

from __future__ import annotations

import math
from calendar import monthrange
from dataclasses import dataclass
from datetime import date

from linesched_cli.project.calendar import Calendar

Span = tuple[float, float]


@dataclass(frozen=True)
class CrewCalendar:
    id: str
    days: Calendar
    """The dates that these crews work, if the site is open."""

    def days_off(self, site: Calendar, until: float) -> list[int]:
        """The site's working days before `until` that these crews do not work."""
        return [d for d in range(math.ceil(until)) if not self.days.is_working(site.date_of(d))]


@dataclass(frozen=True)
class Season:
    name: str
    """`season 1`, `season 2` and so on, where the file gives no name."""
    start: float
    end: float
    pace: float
    blocks: tuple[str, ...]
    work_types: tuple[str, ...]
    activities: tuple[str, ...] = ()
    """The three filters are spelled out as a closure's are."""
    yearly: tuple[date, date] | None = None
    """Its first and last date in one year, if it repeats. They stand for `start` and `end`."""

    def spans(self, site: Calendar | None, until: float) -> list[Span]:
        """Each time that it comes round before `until`, in order and not overlapping."""
        if self.yearly is None or site is None:
            return [(self.start, self.end)] if self.start < min(self.end, until) else []
        first, last = self.yearly
        spans: list[Span] = []
        years = range(site.start.year - last.year, site.date_of(int(until)).year - first.year + 1)
        for shift in years:
            start = max(site.day_at_start(_moved(first, shift)), spans[-1][1] if spans else 0)
            end = site.day_at_end(_moved(last, shift))
            if start < min(end, until):
                spans.append((start, end))
        return spans


def _moved(on: date, years: int) -> date:
    """The same date in another year; 29 February becomes the 28th where there is none."""
    year = on.year + years
    return date(year, on.month, min(on.day, monthrange(year, on.month)[1]))
