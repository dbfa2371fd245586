"""The site's calendar and the crews'."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cache

from linesched_cli.project.calendar import Calendar, public_holidays
from linesched_cli.project.faults import shown, unknown
from linesched_cli.project.resolve.scope import Scope
from linesched_cli.project.schema import site as schema
from linesched_cli.project.schema.root import ProjectFile
from linesched_cli.project.seasons import CrewCalendar
from linesched_cli.project.tree import KeyPath
from linesched_cli.wording import listing

_MONDAY_TO_FRIDAY = frozenset(range(5))


def build_calendar(scope: Scope, file: ProjectFile) -> Calendar | None:
    """The site was open on every date on which work is reported to have started or finished."""
    written = file.calendar
    if written is None:
        return None
    site = _calendar(scope, ("calendar",), written, written.start, frozenset(), None)
    if site.saved:
        return site
    if site.country and "workdays" not in written.model_fields_set:
        _note_weekend(scope, site.country, site.start.year)
    worked = {on for on in _reported_dates(file) if on >= site.start and not site.is_working(on)}
    if worked:
        scope.note(
            ("progress",),
            f"work is reported on {listing([f'{on:%a} {on}' for on in sorted(worked)])}, when the"
            " calendar has none; such a date counts as a working day",
        )
    return replace(site, extra_workdays=site.extra_workdays | worked)


def build_crew_calendars(scope: Scope, file: ProjectFile) -> tuple[CrewCalendar, ...]:
    scope.calendars = [calendar.id for calendar in file.calendars]
    scope.unique(("calendars",), "calendar", scope.calendars)
    site = scope.calendar
    if site is None or file.calendar is None:
        if file.calendars:
            scope.need_calendar(("calendars",), "a crew's calendar")
        return ()
    scope.default_calendar = scope.crew_calendar(("calendar", "crews"), file.calendar.crews)
    calendars = []
    for index, written in enumerate(file.calendars):
        path = ("calendars", index)
        days = _calendar(scope, path, written, site.start, site.workdays, written.id)
        if shut := [schema.WEEKDAYS[day] for day in sorted(days.workdays - site.workdays)]:
            scope.fault(
                (*path, "workdays"),
                f"the site is shut on {listing(shut, 7)}. List every day on which anyone works in"
                " calendar.workdays; put the shorter week in `calendars` too, and name it in"
                " calendar.crews for all other crews",
            )
        if shut := [str(on) for on in sorted(days.extra_workdays) if not site.is_working(on)]:
            message = f"the site is shut on {listing(shut)}; add that to calendar.extra_workdays"
            scope.fault((*path, "extra_workdays"), message)
        calendars.append(CrewCalendar(written.id, _with_the_sites_extra_days(days, site)))
    return tuple(calendars)


def _with_the_sites_extra_days(days: Calendar, site: Calendar) -> Calendar:
    """Crews that work the site's whole week also work the dates that it adds."""
    if days.workdays != site.workdays:
        return days
    extra = {on for on in site.extra_workdays if not any(a <= on <= b for a, b in days.holidays)}
    country = days.country or site.country
    return replace(days, extra_workdays=days.extra_workdays | extra, country=country)


def _reported_dates(file: ProjectFile) -> Iterator[date]:
    if file.progress is None:
        return
    lists = (f if isinstance(f, list) else [f] for f in file.progress.reached.values())
    fronts = [front for fronts in lists for front in fronts]
    for report in (*file.progress.tasks, *fronts):
        yield from (day for day in (report.start, report.finish) if isinstance(day, date))


def _calendar(
    scope: Scope,
    path: KeyPath,
    written: schema.Calendar | schema.CrewCalendar,
    start: date,
    usual: frozenset[int],
    name: str | None,
) -> Calendar:
    named, saved = written.workdays, scope.saved_dates.get(name)
    workdays = usual if named is None else frozenset(map(schema.WEEKDAYS.index, named))
    if not workdays:
        scope.fault((*path, "workdays"), "name at least one day that is worked")
    holidays = []
    for index, off in enumerate(written.holidays):
        first, last = (off, off) if isinstance(off, date) else (off.start, off.end)
        if last < first:
            scope.fault((*path, "holidays", index), f"`to` ({last}) is before `from` ({first})")
        holidays.append((first, last))
    country = None
    if written.country:
        try:
            country = country_code(written.country)
        except ValueError as error:
            if not saved:  # A result opens even where its region has been renamed since.
                scope.fault((*path, "country"), str(error))
    if country and not saved and (regions := _regions_with_more(country, start.year)):
        scope.note(
            (*path, "country"),
            f"{country} gives only the holidays that all its regions share. {listing(regions, 60)}"
            f" have more: name yours, as in `country: {country}-{regions[0]}`",
        )
    week = workdays or usual or _MONDAY_TO_FRIDAY
    return Calendar(start, week, tuple(holidays), country, frozenset(written.extra_workdays), saved)


def country_code(written: str) -> str:
    """The code as the tables of holidays spell it. Raises ValueError if they lack it."""
    country, _, region = written.partition("-")
    country, region = country.strip().upper(), region.strip()
    try:
        # The library looks a code up among all its names, so only a plain code may reach it.
        if not (country.isalpha() and len(country) in (2, 3)):
            raise NotImplementedError
        tables = public_holidays(country)
    except NotImplementedError:
        advice = "use an ISO code such as JP or GB-SCT"
        raise ValueError(f"unknown country {shown(written)}; {advice}") from None
    if not region:
        return country
    known = {name.casefold(): name for name in (*tables.subdivisions_aliases, *tables.subdivisions)}
    code = f"{country}-{known.get(region.casefold(), region.upper())}"
    try:
        public_holidays(code)
    except NotImplementedError:
        raise ValueError(unknown(f"region of {country}", region, tables.subdivisions)) from None
    return code


@cache
def _regions_with_more(code: str, year: int) -> list[str]:
    import holidays

    if "-" in code:
        return []

    def days_off(region: str | None) -> set[date]:
        return set(holidays.country_holidays(code, subdiv=region, years=year))

    shared = days_off(None)
    return [region for region in public_holidays(code).subdivisions if days_off(region) - shared]


def _note_weekend(scope: Scope, code: str, year: int) -> None:
    import holidays

    country, _, region = code.partition("-")
    weekend = set(holidays.country_holidays(country, subdiv=region or None, years=year).weekend)
    if weekend != {5, 6}:
        off = listing([schema.WEEKDAYS[day] for day in sorted(weekend)])
        week = [schema.WEEKDAYS[(max(weekend) + 1 + n) % 7] for n in range(7)]
        worked = ", ".join(day for day in week if schema.WEEKDAYS.index(day) not in weekend)
        scope.note(
            ("calendar", "country"),
            f"the weekend in {country} is {off}, but the site works Monday to Friday unless told"
            f" otherwise; give the calendar `workdays: [{worked}]`, or the days that you work",
        )
