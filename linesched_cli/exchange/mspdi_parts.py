"""The plain elements of Project XML: values, spans of time and calendars."""

from __future__ import annotations

from datetime import date, datetime, time
from xml.etree.ElementTree import Element, SubElement

from linesched_cli.exchange.calendars import WorkCalendar
from linesched_cli.exchange.clock import SHIFTS
from linesched_cli.exchange.text import decimal

_DAILY = 1


def element(tag: str, **children: str | float | datetime | time | Element | None) -> Element:
    """An element with a child for each value that is not None."""
    parent = Element(tag)
    for name, value in children.items():
        if isinstance(value, Element):
            parent.append(value)
        elif isinstance(value, datetime | time):
            SubElement(parent, name).text = value.isoformat()
        elif isinstance(value, str):
            SubElement(parent, name).text = value
        elif value is not None:
            SubElement(parent, name).text = decimal(value)
    return parent


def span(minutes: float) -> str:
    whole, seconds = divmod(round(minutes * 60), 60)
    return f"PT{whole // 60}H{whole % 60}M{seconds}S"


def base_calendar(uid: int, name: str, days: WorkCalendar) -> Element:
    calendar = element("Calendar", UID=uid, Name=name, IsBaseCalendar=True, BaseCalendarUID=-1)
    week = SubElement(calendar, "WeekDays")
    for day_type in range(1, 8):  # From Sunday.
        working = (day_type - 2) % 7 in days.week
        hours = _working_times() if working else None
        week.append(element("WeekDay", DayType=day_type, DayWorking=working, WorkingTimes=hours))
    odd = [(run[0], run[-1], False) for run in days.holidays]
    odd += [(on, on, True) for on in days.extra_workdays]
    if odd:
        SubElement(calendar, "Exceptions").extend(_exception(*each) for each in sorted(odd))
    return calendar


def _working_times() -> Element:
    hours = Element("WorkingTimes")
    hours.extend(element("WorkingTime", FromTime=start, ToTime=end) for start, end in SHIFTS)
    return hours


def _exception(first: date, last: date, working: bool) -> Element:
    period = element(
        "TimePeriod",
        FromDate=datetime.combine(first, time(0)),
        ToDate=datetime.combine(last, time(23, 59)),
    )
    return element(
        "Exception",
        EnteredByOccurrences=False,
        TimePeriod=period,
        Occurrences=(last - first).days + 1,
        Name="Extra workday" if working else "Holiday",
        Type=_DAILY,
        DayWorking=working,
        WorkingTimes=_working_times() if working else None,
    )
