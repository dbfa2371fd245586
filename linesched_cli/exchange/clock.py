"""Fractions of a working day as times on a clock, which planning tools keep to the minute."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from linesched_cli.project.calendar import Calendar

SHIFTS = ((time(8), time(12)), (time(13), time(17)))
"""The standard day of both Microsoft Project and P6."""
MINUTES_PER_SHIFT = 240
MINUTES_PER_DAY = MINUTES_PER_SHIFT * len(SHIFTS)


@dataclass(frozen=True)
class Clock:
    """Counts working minutes from day 0."""

    calendar: Calendar

    def minute(self, day: float) -> int:
        """The nearest minute at which a start and a finish both keep their dates.

        Moments are rounded, never durations, so errors do not add up along a chain of tasks.
        """
        whole = round(day)
        if abs(day - whole) <= 1e-6:
            return max(whole, 0) * MINUTES_PER_DAY
        morning = math.floor(day) * MINUTES_PER_DAY
        # The nudge keeps a moment at exactly half a minute from going either way with float noise.
        nearest = round(day * MINUTES_PER_DAY + 0.001)
        return max(min(max(nearest, morning + 1), morning + MINUTES_PER_DAY - 1), 0)

    def start(self, minute: int) -> datetime:
        """When work starts at this minute: after a break or a night, not before it."""
        day, worked = divmod(minute, MINUTES_PER_DAY)
        shift, worked = divmod(worked, MINUTES_PER_SHIFT)
        return datetime.combine(self.calendar.date_of(day), SHIFTS[shift][0]) + timedelta(
            minutes=worked
        )

    def finish(self, minute: int) -> datetime:
        """When work ends at this minute: before a break or a night, not after it."""
        return self.start(minute - 1) + timedelta(minutes=1) if minute > 0 else self.start(0)


def has_date(due: float) -> bool:
    """A due day more than a century away stands for none, and no tool would take its date."""
    return due < 25_000
