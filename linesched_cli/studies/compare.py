"""The differences between two plans, A and B. Every change is B less A."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from linesched_cli.project.model import WorkId
from linesched_cli.report.document import Table
from linesched_cli.schedule.result import Result, ScheduledActivity, ScheduledTask
from linesched_cli.studies.table import amount, money_change, signed, table, with_unit
from linesched_cli.wording import days, listing, number, percent

_SAME_DAYS = 0.05
_SAME_SPEED = 5e-4
_TERMS = {
    "per_speed": "speed",
    "per_unit": "unit prices",
    "per_unit_at_max": "unit prices, rise with speed",
    "per_day": "daily rates",
    "task_fixed": "fixed, by task",
    "per_day_saved": "days saved",
    "per_crew": "crew hire",
    "idle": "idle crews",
    "stand_down": "standing down",
    "move": "moves",
    "peak": "peaks of resources",
    "penalty": "penalties",
    "bonus": "bonuses",
}


@dataclass(frozen=True)
class Comparison:
    """Two results that have schedules."""

    a: Result
    b: Result

    def headline(self) -> list[str]:
        a, b = self.a, self.b
        before, after = a.cost.total or 0.0, b.cost.total or 0.0
        if not self._same_currency:
            cost = "is priced in another currency"
        elif money_change(before, after, before) == "0":
            cost = "costs the same"
        else:
            share = f" ({percent(abs((after - before) / before))})" if before else ""
            currency = a.project.currency or b.project.currency
            change = amount(abs(after - before), before, currency)
            cost = f"costs {change}{share} {'more' if after > before else 'less'}"
        longer = (b.duration or 0.0) - (a.duration or 0.0)
        time = f"{days(abs(longer))} {'longer' if longer > 0 else 'less'}"
        lines = [f"B {cost} and takes {time if abs(longer) >= _SAME_DAYS else 'as long'}."]
        dearer, least = (b, before) if after > before else (a, after)
        may_fall = dearer.status != "optimal" and (dearer.bound is None or dearer.bound < least)
        if self._same_currency and before != after and may_fall:
            lines.append("Their gaps overlap, so it is not proven which can be made cheaper.")
        for letter, own, other in (("A", a, b), ("B", b, a)):
            others = _work(other)
            if only := [str(work) for work in _work(own) if work not in others]:
                lines.append(f"Only in {letter}: {listing(only)}.")
        return lines

    def costs(self) -> Table:
        a, b = self.a.cost, self.b.cost
        pairs = [
            (_TERMS.get(term, term), a.terms.get(term, 0.0), b.terms.get(term, 0.0))
            for term in dict.fromkeys([*a.terms, *b.terms])
        ]
        rows = []
        for name, x, y in [*pairs, ("total", a.total or 0.0, b.total or 0.0)]:
            amounts = [amount(x, a.total or 0.0), amount(y, b.total or 0.0)]
            change = money_change(x, y, a.total or 0.0) if self._same_currency else ""
            if amounts != ["0", "0"]:
                rows.append([name, *amounts, change])
        units = [self.a.project.currency, self.b.project.currency]
        return table(["cost", *map(with_unit, "AB", units), "change"], rows)

    def dates(self) -> Table:
        """The end, the milestones, and when each work type and activity starts and ends."""
        a, b = _moments(self.a), _moments(self.b)
        rows = [[name, *self._times(a[name], b[name])] for name in a if name in b]
        unit = "calendar days" if self._dated else "days"
        return table(["date" if self._dated else "day", "A", "B", f"change ({unit})"], rows)

    def speeds(self) -> Table:
        """For each work type, its quantity over its crews' days of work at a pace of 1."""
        a, b = _by_work_type(self.a), _by_work_type(self.b)
        rows = []
        for name in (name for name in a if name in b):
            x, y = _mean_speed(self.a, a[name]), _mean_speed(self.b, b[name])
            crews = [str(len({task.crew for task in tasks})) for tasks in (a[name], b[name])]
            unit = self.a.project.work_type(name).unit
            label = with_unit(name, unit and f"{unit}/day")
            rows.append([label, number(x), number(y), _speed_change(x, y), *crews])
        return table(["mean speed", "A", "B", "change", "crews A", "crews B"], rows)

    def options(self) -> Table:
        """The work types and activities that are done by other options."""
        a, b = _options(self.a), _options(self.b)
        rows = [[name, a[name], b[name]] for name in a if b.get(name, a[name]) != a[name]]
        return table(["options", "A", "B"], rows, words=(0, 1, 2))

    def orders(self, whole: bool = False) -> Table:
        """Each crew's blocks, for the work types whose order differs. Crews are alike, so a
        swap of their names is no difference. Long routes are cut short, unless `whole`."""
        a, b = _by_work_type(self.a), _by_work_type(self.b)
        rows = []
        for name in (name for name in a if name in b):
            routes = _routes(a[name]), _routes(b[name])
            if sorted(routes[0]) != sorted(routes[1]):
                rows.append([name, "A", _written(self.a, routes[0], whole)])
                rows.append(["", "B", _written(self.b, routes[1], whole)])
        return table(["order", "", "blocks, crew by crew"], rows, words=(0, 1, 2))

    def tasks(self) -> Table:
        """The work whose start, speed or days differ; what moved most comes first."""
        later = _work(self.b)
        moved = []
        for x in _work(self.a).values():
            if y := later.get(x.id):
                start = (x.start, x.start_date), (y.start, y.start_date)
                shift = abs(self._shift(*start))
                if shift >= _SAME_DAYS or abs(_rate(y) - _rate(x)) > _SAME_SPEED * _rate(x):
                    written = number if isinstance(x, ScheduledTask) else days
                    rates = written(_rate(x)), written(_rate(y))
                    moved.append((shift, [str(x.id), *self._times(*start), *rates]))
        rows = [row for _, row in sorted(moved, key=lambda pair: -round(pair[0], 1))]
        return table(["task", "start A", "start B", "change", "speed A", "speed B"], rows)

    @property
    def _same_currency(self) -> bool:
        return len({self.a.project.currency, self.b.project.currency} - {""}) < 2

    @property
    def _dated(self) -> bool:
        return bool(self.a.project.calendar and self.b.project.calendar)

    def _shift(self, a: _Moment, b: _Moment) -> float:
        return (b[1] - a[1]).days if a[1] and b[1] else b[0] - a[0]

    def _times(self, a: _Moment, b: _Moment) -> list[str]:
        if self._dated:
            return [str(a[1]), str(b[1]), signed(f"{self._shift(a, b):,.0f}")]
        return [f"{a[0]:,.1f}", f"{b[0]:,.1f}", signed(f"{self._shift(a, b):,.1f}")]


_Moment = tuple[float, date | None]
_Work = ScheduledTask | ScheduledActivity


def _moments(result: Result) -> dict[str, _Moment]:
    calendar = result.project.calendar

    def end(day: float) -> _Moment:
        return day, calendar.finish_date(day) if calendar else None

    moments = {"end of the job": end(result.duration or 0.0)}
    moments |= {f"milestone {each.id}": end(each.reached) for each in result.milestones}
    groups: dict[str, Sequence[_Work]] = {**_by_work_type(result)}
    groups |= {activity.id: [activity] for activity in result.activities}
    for name, work in groups.items():
        first, last = min(work, key=lambda w: w.start), max(work, key=lambda w: w.finish)
        moments[f"{name} starts"] = first.start, first.start_date
        moments[f"{name} ends"] = last.finish, last.finish_date
    return moments


def _work(result: Result) -> dict[WorkId, _Work]:
    every: list[_Work] = [*result.tasks, *result.activities]
    return {work.id: work for work in every}


def _rate(work: _Work) -> float:
    """A task's speed, or an activity's days."""
    if isinstance(work, ScheduledTask):
        return work.speed
    return work.finish - work.start if work.days is None else work.days


def _options(result: Result) -> dict[str, str]:
    """Each activity's option, and those of each work type's crews."""
    chosen = {activity.id: activity.option or "-" for activity in result.activities}
    for name, tasks in _by_work_type(result).items():
        crews = {task.crew: task.option for task in tasks if task.option}
        chosen[name] = ", ".join(sorted(crews.values())) or "-"
    return chosen


def _grouped(
    tasks: Iterable[ScheduledTask], key: Callable[[ScheduledTask], str]
) -> dict[str, list[ScheduledTask]]:
    groups = defaultdict(list)
    for task in tasks:
        groups[key(task)].append(task)
    return dict(groups)


def _by_work_type(result: Result) -> dict[str, list[ScheduledTask]]:
    place = result.project.type_index
    return _grouped(sorted(result.tasks, key=lambda t: place[t.work_type]), lambda t: t.work_type)


def _mean_speed(result: Result, tasks: Sequence[ScheduledTask]) -> float:
    quantities = result.project.work_type(tasks[0].work_type).quantity
    place = result.project.block_index
    return sum(quantities) / sum(quantities[place[task.block]] / task.speed for task in tasks)


def _speed_change(before: float, after: float) -> str:
    return signed(f"{(after - before) / before:.1%}")


def _routes(tasks: Iterable[ScheduledTask]) -> list[list[str]]:
    crews = _grouped(sorted(tasks, key=lambda task: task.start), lambda task: task.crew)
    return [[task.block for task in own] for own in crews.values()]


def _written(result: Result, routes: Sequence[Sequence[str]], whole: bool) -> str:
    words = " | ".join(" ".join(_stretches(result, route)) for route in routes).split(" ")
    return " ".join(words if whole or len(words) <= 24 else [*words[:24], "and so on"])


def _stretches(result: Result, route: Sequence[str]) -> Iterator[str]:
    """Blocks, with four or more in a row along the site as `B1..B9`."""
    places = [result.project.block_index[block] for block in route]
    first = 0
    while first < len(route):
        last = first
        while last + 1 < len(route) and abs(places[last + 1] - places[last]) == 1:
            last += 1
        if last - first >= 3:
            yield f"{route[first]}..{route[last]}"
        else:
            yield from route[first : last + 1]
        first = last + 1
