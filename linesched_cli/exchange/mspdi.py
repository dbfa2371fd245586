"""Microsoft Project XML. The order of the elements is the schema's, and Project insists on it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from linesched_cli.exchange.clock import MINUTES_PER_DAY, SHIFTS
from linesched_cli.exchange.mspdi_parts import base_calendar, element, span
from linesched_cli.exchange.network import (
    NUMBER_FIELDS,
    TEXT_FIELDS,
    Activity,
    Assignment,
    Group,
    Link,
    Network,
    Resource,
)
from linesched_cli.exchange.text import Fitter

_NAMESPACE = "http://schemas.microsoft.com/project"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_LONGEST_NAME, _LONGEST_CALENDAR_NAME = 255, 51
_YEARS = range(1984, 2150)

_CALENDAR = 1
_IN_DAYS = 7
_FIXED_DURATION = 1
_LINK_TYPES = {"FF": 0, "FS": 1, "SF": 2, "SS": 3}
_AS_SOON_AS_POSSIBLE = 0
_START_NO_EARLIER_THAN = 4
_WORK_RESOURCE = 1
_PER_HOUR = 2
_PRORATED = 3
_CENTS = 100
"""Costs are in hundredths; rates are not."""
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
        self.calendar_uid = {days: uid for uid, days in enumerate(network.calendars, _CALENDAR)}
        self.resource_uid = {resource: uid for uid, resource in enumerate(network.resources, 1)}
        self.resource_names, self.rates = self.named_resources(), network.hourly_rates

    def write(self) -> bytes:
        project = self.project()
        project.set("xmlns", _NAMESPACE)
        SubElement(project, "ExtendedAttributes").extend(
            element("ExtendedAttribute", FieldID=field, FieldName=name, Alias=label)
            for label, (field, name) in _FIELDS.items()
        )
        SubElement(project, "Calendars").extend(self.calendars())
        SubElement(project, "Tasks").extend(self.tasks())
        SubElement(project, "Resources").extend(self.resources())
        SubElement(project, "Assignments").extend(self.assignments())
        indent(project, " ")
        return f"{_DECLARATION}{tostring(project, encoding='unicode')}\n".encode()

    def project(self) -> Element:
        name, status = self.text.fit(self.network.name, _LONGEST_NAME), self.network.status
        return element(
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

    def calendars(self) -> Iterator[Element]:
        """The base calendars, and for each resource one of its own that rests on the site's."""
        names = self.text.distinct(
            (days.name for days in self.calendar_uid), _LONGEST_CALENDAR_NAME
        )
        for days, uid in self.calendar_uid.items():
            yield base_calendar(uid, names[days.name], days)
        for resource, uid in self.resource_uid.items():
            yield element(
                "Calendar",
                UID=len(self.calendar_uid) + uid,
                Name=self.resource_names[resource][:_LONGEST_CALENDAR_NAME],
                IsBaseCalendar=False,
                BaseCalendarUID=_CALENDAR,
            )

    def tasks(self) -> Iterator[Element]:
        for number, group in enumerate(self.network.groups, 1):
            yield self.summary(group, str(number))
            for place, activity in enumerate(group.activities, 1):
                yield self.task(activity, f"{number}.{place}")

    def summary(self, group: Group, outline: str) -> Element:
        uid = self.uid[group.activities[0]] - 1
        first = min(group.activities, key=lambda activity: activity.start)
        last = max(group.activities, key=lambda activity: activity.finish)
        return element(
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
            Duration=span(last.finish - first.start),
            DurationFormat=_IN_DAYS,
            Summary=True,
            RemainingDuration=span(last.finish - first.start),
        )

    def task(self, activity: Activity, outline: str) -> Element:
        start, finish = self.network.dates(activity)
        stop, resume = self.progress(activity)
        units = sum(given.units for given in activity.assignments) or 1
        paid = sum(self.paid(activity, given) for given in activity.assignments)
        on_site_days = self.calendar_uid[activity.calendar] == _CALENDAR
        task = element(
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
            Duration=span(activity.duration),
            DurationFormat=_IN_DAYS,
            Work=span(units * activity.duration),
            Stop=stop,
            Resume=resume,
            EffortDriven=False,
            Estimated=False,
            Milestone=activity.is_milestone,
            Summary=False,
            # A resource has one rate. What this task costs beyond that, or short of it, goes here.
            FixedCost=_CENTS * (activity.cost - paid),
            FixedCostAccrual=_PRORATED,
            PercentComplete=activity.percent_done,
            PercentWorkComplete=activity.percent_done,
            Cost=_CENTS * activity.cost,
            ActualStart=start if activity.started else None,
            ActualFinish=finish if activity.finished else None,
            ActualDuration=span(activity.done),
            ActualCost=_CENTS * activity.cost * activity.share_done,
            ActualWork=span(units * activity.done),
            RemainingDuration=span(activity.remaining),
            RemainingCost=_CENTS * activity.cost * (1 - activity.share_done),
            RemainingWork=span(units * activity.remaining),
            ConstraintType=_START_NO_EARLIER_THAN if activity.held else _AS_SOON_AS_POSSIBLE,
            CalendarUID=-1 if on_site_days else self.calendar_uid[activity.calendar],
            ConstraintDate=start if activity.held else None,
            Deadline=None if activity.due is None else self.clock.finish(activity.due),
            IgnoreResourceCalendar=not on_site_days,
            Notes=self.link_notes(activity),
        )
        task.extend(
            element(
                "PredecessorLink",
                PredecessorUID=self.uid[link.before],
                Type=_LINK_TYPES[link.type],
                LinkLag=10 * link.lag,  # Tenths of a minute.
                LagFormat=_IN_DAYS,
            )
            for link in _links(activity)
        )
        for label, value in activity.fields.items():
            fitted = self.text.fit(value, _LONGEST_NAME) if isinstance(value, str) else value
            task.append(element("ExtendedAttribute", FieldID=_FIELDS[label][0], Value=fitted))
        return task

    def progress(self, activity: Activity) -> tuple[datetime | None, datetime | None]:
        """Where the work done stops, and where the rest resumes."""
        if activity.resume is None:
            return None, None
        calendar, clock = activity.calendar, self.clock
        stop = clock.finish(max(calendar.stopped(activity.resume), activity.start))
        return stop, stop if activity.finished else clock.start(calendar.resumes(activity.resume))

    def link_notes(self, activity: Activity) -> str | None:
        """Project's links have no place for their reasons."""
        lines = (f"After {self.text.fit(x.before.id)}: {x.reason}" for x in _links(activity))
        return None if activity.is_milestone else "\n".join(lines) or None

    def paid(self, activity: Activity, given: Assignment) -> float:
        """What Project makes of an assignment's cost: its hours at its resource's rate."""
        return self.rates[given.resource] * given.units * activity.duration / 60

    def named_resources(self) -> dict[Resource, str]:
        def tidy(name: str) -> str:
            allowed = name.translate(_BARRED_IN_RESOURCES)
            return self.text.change(name, allowed, "crews lost the [ ] , ; that Project bars")

        uses = Counter(resource.name for resource in self.resource_uid)
        wanted = {r: r.name if uses[r.name] == 1 else r.id for r in self.resource_uid}
        fitted = self.text.distinct(wanted.values(), _LONGEST_NAME, tidy)
        return {resource: fitted[name] for resource, name in wanted.items()}

    def resources(self) -> Iterator[Element]:
        for resource, uid in self.resource_uid.items():
            yield element(
                "Resource",
                UID=uid,
                ID=uid,
                Name=self.resource_names[resource],
                Type=_WORK_RESOURCE,
                MaxUnits=resource.most,
                StandardRate=self.rates[resource],
                StandardRateFormat=_PER_HOUR,
                CalendarUID=len(self.calendar_uid) + uid,
            )

    def assignments(self) -> Iterator[Element]:
        pairs = ((activity, given) for activity in self.uid for given in activity.assignments)
        for uid, (activity, given) in enumerate(pairs, 1):
            start, finish = self.network.dates(activity)
            stop, resume = self.progress(activity)
            cost = _CENTS * self.paid(activity, given)
            yield element(
                "Assignment",
                UID=uid,
                TaskUID=self.uid[activity],
                ResourceUID=self.resource_uid[given.resource],
                PercentWorkComplete=activity.percent_done,
                ActualCost=cost * activity.share_done,
                ActualFinish=finish if activity.finished else None,
                ActualStart=start if activity.started else None,
                ActualWork=span(given.units * activity.done),
                Cost=cost,
                Finish=finish,
                RemainingCost=cost * (1 - activity.share_done),
                RemainingWork=span(given.units * activity.remaining),
                Start=start,
                Stop=stop,
                Resume=resume,
                Units=given.units,
                Work=span(given.units * activity.duration),
            )


def _links(activity: Activity) -> Iterable[Link]:
    """Project allows one link between two tasks, so each pair keeps its tightest."""
    tightest: dict[Activity, Link] = {}
    for link in activity.links:
        tightest.setdefault(link.before, link)
    return tightest.values()
