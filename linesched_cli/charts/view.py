"""The part of a schedule that a chart shows: its days, its blocks and its tasks."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from datetime import date

from linesched_cli.charts import style
from linesched_cli.charts.layers import Layers
from linesched_cli.charts.layout.timeline import Timeline, date_text
from linesched_cli.charts.options import Day, Options
from linesched_cli.errors import Fault, InputError
from linesched_cli.project.chainage import to_chainage
from linesched_cli.project.model import Block, Project
from linesched_cli.schedule.pace import Work, paces
from linesched_cli.schedule.result import Result, ScheduledTask
from linesched_cli.wording import listing, number

_MOST_YEARS = 200
_REACH = 1.3
"""A deadline or milestone further off than this times the duration would squash the work."""


class Selection:
    """The options' window in the project's own numbers. It needs no schedule to be checked."""

    def __init__(self, project: Project, options: Options) -> None:
        self.project = project
        self.start = None if options.start is None else self._day(options.start, "--from")
        self.end = None if options.end is None else self._day(options.end, "--to", at_end=True)
        if self.end is not None and self.end <= (self.start or 0):
            raise InputError(Fault("must be later than --from, and than day 0", key="--to"))
        self.plan_days = [self._day(day, "--plan-day") for day in options.plan_days]
        self.planar = any(block.across for block in project.blocks)
        if self.plan_days and not self.planar:
            raise InputError(
                Fault("is for planar sites, whose blocks have `across`", key="--plan-day")
            )

        low, high = sorted(map(self._chainage, options.chainage or (-math.inf, math.inf)))
        self.blocks = [b for b in self._in_zones(options) if b.start < high and b.end > low]
        self.low, self.high = low, high
        if not project.blocks:
            return
        if not self.blocks or low == high:
            ends = (project.blocks[0].start, max(block.end for block in project.blocks))
            extent = " to ".join(project.notation.span(*ends))
            raise InputError(Fault(f"takes in no block; the site is {extent}", key="--chainage"))
        self.low = max(low, min(block.start for block in self.blocks))
        self.high = min(high, max(block.end for block in self.blocks))

    def _in_zones(self, options: Options) -> list[Block]:
        zones = {zone.id: zone.blocks for zone in self.project.zones}
        for name in options.zones:
            if name not in zones:
                known = f"its zones are {listing(list(zones))}" if zones else "it has no zones"
                raise InputError(Fault(f"the project has no zone {name!r}; {known}", key="--zone"))
        chosen = {block for name in options.zones for block in zones[name]}
        return [block for block in self.project.blocks if not options.zones or block.id in chosen]

    def _day(self, given: Day, key: str, at_end: bool = False) -> float:
        if isinstance(given, str):
            for read in (float, date.fromisoformat):
                with suppress(ValueError):
                    return self._day(read(given), key, at_end)
        elif isinstance(given, date):
            calendar = self.project.calendar
            if calendar is None:
                raise InputError(Fault("a date needs a `calendar`; give a working day", key=key))
            if given.year > calendar.start.year + _MOST_YEARS:
                raise InputError(Fault(f"{given} is centuries after the job starts", key=key))
            return calendar.day_at_end(given) if at_end else calendar.day_at_start(given)
        elif 0 <= given < math.inf:
            return given
        raise InputError(
            Fault(f"{given!r} is neither a working day from 0 nor a date like 2027-04-05", key=key)
        )

    def _chainage(self, given: float | str) -> float:
        if not isinstance(given, str):
            return given
        try:
            return self.project.notation.parse(to_chainage(given))
        except ValueError as error:
            raise InputError(Fault(str(error), key="--chainage")) from None


class View:
    """A schedule seen through a selection."""

    def __init__(self, result: Result, options: Options, chart: str = "coordinate") -> None:
        if not all_work(result):
            raise InputError(f"there is no schedule to draw: the result is {result.status}")
        self.baseline = options.baseline
        if self.baseline and not all_work(self.baseline):
            raise InputError(f"the baseline has no schedule to draw: it is {self.baseline.status}")
        self.result, self.project, self.options = result, result.project, options
        self.selection = selection = Selection(result.project, options)
        self.blocks = {block.id: block for block in selection.blocks}
        self.colours, self.symbols = style.colours(self.project), style.symbols(self.project)
        self.paces = paces(self.project)
        self.duration = max(work.finish for work in all_work(result))

        horizon = max(self._days_of_note()) * 1.03
        self.first, self.last = selection.start or 0.0, min(selection.end or horizon, horizon)
        self.tasks = [task for task in result.tasks if self._shows(task)]
        self.activities = [activity for activity in result.activities if self._shows(activity)]
        self.work: list[Work] = [*self.tasks, *self.activities]
        if not self.work:
            raise InputError(
                f"no task lies in the part chosen; the job runs from {self.start_text(0)} to "
                f"{self.finish_text(self.duration)}"
            )
        self.shown = {work.id for work in self.work}
        self.timeline = Timeline(self.project.calendar, horizon)
        self.layers = self.layers_of(chart)
        self.notes: list[str] = []
        """What the reader should know that the chart leaves out."""

    def layers_of(self, chart: str) -> Layers:
        return Layers(chart, len(self.work), self.options.show, self.options.hide)

    def during(self, start: float, end: float) -> bool:
        return start <= self.last and end >= self.first

    def colour(self, work: Work) -> str:
        return self.colours[work.work_type] if isinstance(work, ScheduledTask) else style.ACTIVITY

    def spells(self, work: Work, least: float = 0.0) -> list[tuple[float, float]]:
        """Its days, cut at each shutdown and at each pause that is longer than `least`."""
        pauses = [pause for pause in self.paces.pauses(work) if pause[1] - pause[0] > least]
        edges = [work.start, *(day for pause in pauses for day in pause), work.finish]
        worked = [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if b > a]
        return [
            spell
            for span in worked or [(work.start, work.finish)]
            for spell in self.timeline.spells(*span)
        ]

    def baseline_day(self, day: float, is_finish: bool = False) -> float:
        """A day of the baseline as this project counts it, so that the two line up by date."""
        ours, theirs = self.project.calendar, self.baseline and self.baseline.project.calendar
        if not ours or not theirs or ours == theirs:
            return day
        whole = max(math.ceil(day - 1e-6) - 1, 0) if is_finish else math.floor(day + 1e-6)
        on = theirs.date_of(whole)
        first, last = ours.day_at_start(on), ours.day_at_end(on)
        return first + (last - first) * (day - whole)

    def start_text(self, day: float) -> str:
        calendar = self.project.calendar
        return date_text(calendar.start_date(day)) if calendar else f"day {day_text(day)}"

    def finish_text(self, day: float) -> str:
        calendar = self.project.calendar
        return date_text(calendar.finish_date(day)) if calendar else f"day {day_text(day)}"

    def part_shown(self) -> list[str]:
        """The selection in words; nothing for the whole job."""
        options, selection, words = self.options, self.selection, []
        if options.zones:
            words.append(f"zone {listing(options.zones)}")
        if options.chainage:
            ends = self.project.notation.span(selection.low, selection.high)
            words.append(f"chainage {' to '.join(ends)}")
        if selection.start or selection.end:
            words.append(f"{self.start_text(self.first)} to {self.finish_text(self.last)}")
        return [*words, "critical tasks only"] if options.critical else words

    def _shows(self, work: Work) -> bool:
        in_time = work.start < self.last and work.finish > self.first
        if work.start == work.finish:
            in_time = self.during(work.start, work.finish)
        return bool(in_time and (work.critical or not self.options.critical) and self._holds(work))

    def _holds(self, work: Work) -> bool:
        if isinstance(work, ScheduledTask):
            return work.block in self.blocks
        stretch, selection = self.project.activity(work.id).stretch, self.selection
        if stretch is None or not (self.options.zones or self.options.chainage):
            return True
        places = [(selection.low, selection.high)]
        if self.options.zones:
            places = [(block.start, block.end) for block in selection.blocks]
        return any(concerns(stretch, *place) for place in places)

    def _days_of_note(self) -> Iterator[float]:
        yield max(self.duration, 1e-6)
        if self.baseline:
            yield self.baseline_day(max(work.finish for work in all_work(self.baseline)), True)
        yield from (finish for band in self.options.risk for _, finish in band.late.values())
        dates = [self.project.deadline, *(milestone.due for milestone in self.project.milestones)]
        yield from (day for day in dates if day is not None and day <= _REACH * self.duration)


def all_work(result: Result) -> list[Work]:
    return [*result.tasks, *result.activities]


def concerns(stretch: tuple[float, float], low: float, high: float) -> bool:
    """Whether a stretch shares some length with another; a point need only touch it."""
    start, end = stretch
    return low <= start <= high if start == end else start < high and end > low


def day_text(day: float) -> str:
    """A day or a number of days, to a tenth."""
    return number(round(day, 1 if abs(day) >= 1 else 2), 9)
