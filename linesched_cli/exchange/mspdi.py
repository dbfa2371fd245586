"""Microsoft Project XML. The order of the elements is the schema's, and Project insists on it."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, datetime, time
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from linesched_cli.exchange.clock import MINUTES_PER_DAY, SHIFTS
from linesched_cli.exchange.network import NUMBER_FIELDS, TEXT_FIELDS, Activity, Group, Network
from linesched_cli.exchange.text import Fitter, decimal

_NAMESPACE = "http://schemas.microsoft.com/project"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_LONGEST_NAME = 255
_YEARS = range(1984, 2150)

_CALENDAR = 1
_IN_DAYS = 7
_FIXED_DURATION = 1
_FINISH_TO_START = 1
_AS_SOON_AS_POSSIBLE = 0
_START_NO_EARLIER_THAN = 4
_WORK_RESOURCE = 1
_DAILY = 1
_FIELDS = {
    **{label: (188743767 + n, f"Number{n + 1}") for n, label in enumerate(NUMBER_FIELDS)},
    **{label: (188743731 + 3 * n, f"Text{n + 1}") for n, label in enumerate(TEXT_FIELDS)},
}
_BARRED_IN_RESOURCES = str.maketrans("[],;", "()  ")


def mspdi_bytes(network: Network, text: Fitter) -> bytes:
    return _Writer(network, text).write()


def mspdi_notes(network: Network) -> list[str]:
    if network.clock.start(0).year in _YEARS and network.end.year in _YEARS:
        return []
    return [f"Microsoft Project takes no dates before {_YEARS[0]} or after {_YEARS[-1]}"]


class _Writer:
    def __init__(self, network: Network, text: Fitter) -> None:
        self.network, self.clock, self.text = network, network.clock, text
        # A task's UID is also its row, and each group's summary takes the row above its tasks.
        rows = [row for group in network.groups for row in (None, *group.activities)]
        self.uid = {activity: uid for uid, activity in enumerate(rows, 1) if activity}
        self.crew_uid = {crew: uid for uid, crew in enumerate(network.crews, 1)}

    def write(self) -> bytes:
        project = self.project()
        project.set("xmlns", _NAMESPACE)
        SubElement(project, "ExtendedAttributes").extend(
            _element("ExtendedAttribute", FieldID=field, FieldName=name, Alias=label)
            for label, (field, name) in _FIELDS.items()
        )
        SubElement(project, "Calendars").append(self.calendar())
        SubElement(project, "Tasks").extend(self.tasks())
        SubElement(project, "Resources").extend(self.resources())
        SubElement(project, "Assignments").extend(self.assignments())
        indent(project, " ")
        return f"{_DECLARATION}{tostring(project, encoding='unicode')}\n".encode()

    def project(self) -> Element:
        name, status = self.text.fit(self.network.name, _LONGEST_NAME), self.network.status
        return _element(
            "Project",
            SaveVersion=14,
            Name=name,
            Title=name,
            ScheduleFromStart=True,
            StartDate=self.clock.start(0),
            FinishDate=self.network.end,
            CurrencyCode=self.network.currency,
            CalendarUID=_CALENDAR,
            DefaultStartTime=SHIFTS[0][0],
            DefaultFinishTime=SHIFTS[-1][1],
            MinutesPerDay=MINUTES_PER_DAY,
            MinutesPerWeek=MINUTES_PER_DAY * len(self.clock.calendar.workdays),
            DaysPerMonth=4 * len(self.clock.calendar.workdays),
            DefaultTaskType=_FIXED_DURATION,
            DurationFormat=_IN_DAYS,
            StatusDate=None if status is None else self.clock.start(status),
        )

    def calendar(self) -> Element:
        calendar = _element(
            "Calendar", UID=_CALENDAR, Name="Site", IsBaseCalendar=True, BaseCalendarUID=-1
        )
        week = SubElement(calendar, "WeekDays")
        for day_type in range(1, 8):  # From Sunday.
            working = (day_type - 2) % 7 in self.clock.calendar.workdays
            week.append(day := _element("WeekDay", DayType=day_type, DayWorking=working))
            if working:
                SubElement(day, "WorkingTimes").extend(
                    _element("WorkingTime", FromTime=start, ToTime=end) for start, end in SHIFTS
                )
        if holidays := self.network.holidays:
            SubElement(calendar, "Exceptions").extend(_holiday(run[0], run[-1]) for run in holidays)
        return calendar

    def tasks(self) -> Iterator[Element]:
        for number, group in enumerate(self.network.groups, 1):
            yield self.summary(group, str(number))
            for place, activity in enumerate(group.activities, 1):
                yield self.task(activity, f"{number}.{place}")

    def summary(self, group: Group, outline: str) -> Element:
        uid = self.uid[group.activities[0]] - 1
        first = min(group.activities, key=lambda activity: activity.start)
        last = max(group.activities, key=lambda activity: activity.finish)
        return _element(
            "Task",
            UID=uid,
            ID=uid,
            Name=self.text.fit(group.name, _LONGEST_NAME),
            Active=True,
            Manual=False,
            Type=_FIXED_DURATION,
            OutlineNumber=outline,
            OutlineLevel=1,
            Start=self.network.dates(first)[0],
            Finish=self.network.dates(last)[1],
            Duration=_span(last.finish - first.start),
            DurationFormat=_IN_DAYS,
            Summary=True,
            RemainingDuration=_span(last.finish - first.start),
        )

    def task(self, activity: Activity, outline: str) -> Element:
        start, finish = self.network.dates(activity)
        stop, resume = self.progress(activity)
        task = _element(
            "Task",
            UID=self.uid[activity],
            ID=self.uid[activity],
            Name=self.text.fit(activity.name, _LONGEST_NAME),
            Active=True,
            Manual=False,
            Type=_FIXED_DURATION,
            OutlineNumber=outline,
            OutlineLevel=2,
            Start=start,
            Finish=finish,
            Duration=_span(activity.duration),
            DurationFormat=_IN_DAYS,
            Work=_span(activity.duration),
            Stop=stop,
            Resume=resume,
            EffortDriven=False,
            Estimated=False,
            Milestone=activity.is_milestone,
            Summary=False,
            PercentComplete=activity.percent_done,
            PercentWorkComplete=activity.percent_done,
            ActualStart=start if activity.started else None,
            ActualFinish=finish if activity.finished else None,
            ActualDuration=_span(activity.done),
            ActualWork=_span(activity.done),
            RemainingDuration=_span(activity.remaining),
            RemainingWork=_span(activity.remaining),
            ConstraintType=_START_NO_EARLIER_THAN if activity.held else _AS_SOON_AS_POSSIBLE,
            CalendarUID=-1,
            ConstraintDate=start if activity.held else None,
            Deadline=None if activity.due is None else self.clock.finish(activity.due),
            Notes=self.link_notes(activity),
        )
        task.extend(
            _element(
                "PredecessorLink",
                PredecessorUID=self.uid[link.before],
                Type=_FINISH_TO_START,
                LinkLag=10 * link.lag,  # Tenths of a minute.
                LagFormat=_IN_DAYS,
            )
            for link in activity.links
        )
        for label, value in activity.fields.items():
            fitted = self.text.fit(value, _LONGEST_NAME) if isinstance(value, str) else value
            task.append(_element("ExtendedAttribute", FieldID=_FIELDS[label][0], Value=fitted))
        return task

    def progress(self, activity: Activity) -> tuple[datetime | None, datetime | None]:
        """Where the work done stops, and where the rest resumes."""
        if not activity.started:
            return None, None
        stop = self.clock.finish(activity.start + activity.done)
        return stop, stop if activity.finished else self.clock.start(activity.start + activity.done)

    def link_notes(self, activity: Activity) -> str | None:
        """Project's links have no place for their reasons."""
        lines = (f"After {self.text.fit(link.before.id)}: {link.reason}" for link in activity.links)
        return None if activity.is_milestone else "\n".join(lines) or None

    def resources(self) -> Iterator[Element]:
        def tidy(name: str) -> str:
            allowed = name.translate(_BARRED_IN_RESOURCES)
            return self.text.change(name, allowed, "crews lost the [ ] , ; that Project bars")

        for crew, name in self.text.distinct(self.crew_uid, _LONGEST_NAME, tidy).items():
            uid = self.crew_uid[crew]
            yield _element("Resource", UID=uid, ID=uid, Name=name, Type=_WORK_RESOURCE, MaxUnits=1)

    def assignments(self) -> Iterator[Element]:
        for activity, uid in self.uid.items():
            if activity.crew is None:
                continue
            start, finish = self.network.dates(activity)
            stop, resume = self.progress(activity)
            yield _element(
                "Assignment",
                UID=uid,
                TaskUID=uid,
                ResourceUID=self.crew_uid[activity.crew],
                PercentWorkComplete=activity.percent_done,
                ActualFinish=finish if activity.finished else None,
                ActualStart=start if activity.started else None,
                ActualWork=_span(activity.done),
                Finish=finish,
                RemainingWork=_span(activity.remaining),
                Start=start,
                Stop=stop,
                Resume=resume,
                Units=1,
                Work=_span(activity.duration),
            )


def _holiday(first: date, last: date) -> Element:
    period = _element(
        "TimePeriod",
        FromDate=datetime.combine(first, time(0)),
        ToDate=datetime.combine(last, time(23, 59)),
    )
    return _element(
        "Exception",
        EnteredByOccurrences=False,
        TimePeriod=period,
        Occurrences=(last - first).days + 1,
        Name="Holiday",
        Type=_DAILY,
        DayWorking=False,
    )


def _element(tag: str, **children: str | float | datetime | time | Element | None) -> Element:
    """An element with a child for each value that is not None."""
    element = Element(tag)
    for name, value in children.items():
        if isinstance(value, Element):
            element.append(value)
        elif isinstance(value, datetime | time):
            SubElement(element, name).text = value.isoformat()
        elif isinstance(value, str):
            SubElement(element, name).text = value
        elif value is not None:
            SubElement(element, name).text = decimal(value)
    return element


def _span(minutes: int) -> str:
    return f"PT{minutes // 60}H{minutes % 60}M0S"
