"""A plan's numbers and names in the planner's words, with units and sensible rounding."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import groupby

from linesched_cli import wording
from linesched_cli.charts.layout.timeline import date_text
from linesched_cli.report.document import Column, Figure
from linesched_cli.schedule.pace import Work, paces
from linesched_cli.schedule.result import Figures, Result, ScheduledTask


def count(number: int, noun: str) -> str:
    plural = f"{noun[:-1]}ies" if noun.endswith("ity") else f"{noun}s"
    return f"{number:,} {noun if number == 1 else plural}"


def sentence(text: str) -> str:
    """Our own words with a capital. A text that opens with a user's id must not come here."""
    return text[:1].upper() + text[1:]


def called(noun: str, name: str) -> str:
    """`closure "spring tides"`, but `closure 2` as it is."""
    return name if name.lower().startswith(noun) else f'{noun} "{name}"'


def tenths(value: float) -> Figure:
    """Days in a column."""
    return Figure(f"{round(value, 1) + 0.0:,.1f}", value)


def figure(value: float, digits: int = 4) -> Figure:
    return Figure(wording.number(value, digits), value)


def roughly(value: float) -> Figure:
    """The value of a day: three figures, or four from a thousand on."""
    return Figure(wording.number(float(f"{value:.4g}"), 3), value)


def share(part: float, whole: float) -> Figure:
    ratio = part / whole if whole else 0.0
    return Figure(f"{round(ratio, 3) + 0.0:.1%}", ratio)


def subject_of(work: Work) -> str:
    """The id of a task's work type, or of the activity."""
    return work.work_type if isinstance(work, ScheduledTask) else work.id


def later(days: float) -> str:
    """`2 days later`, `1 day sooner` or `at the same time`."""
    if abs(days) < 0.005:
        return "at the same time"
    return f"{wording.days(abs(days))} {'later' if days > 0 else 'sooner'}"


class Words:
    """Writes about one result, which has a schedule."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self.project = result.project
        self.total = result.cost.total or 0.0
        self.named = {str(task.id): task for task in result.tasks}
        self.works: dict[str, Work] = {**self.named, **{a.id: a for a in result.activities}}
        self.duration = max(work.finish for work in self.works.values())
        size = abs(self.total)
        self._decimals = 0 if size >= 10_000 else 2 if size >= 100 else 4

    @cached_property
    def routes(self) -> dict[str, list[ScheduledTask]]:
        """Each crew's tasks in order; the crews in the order of the work types."""
        order = self.project.type_index
        by_type = sorted(self.result.tasks, key=lambda t: (order[t.work_type], len(t.crew), t.crew))
        routes: dict[str, list[ScheduledTask]] = {task.crew: [] for task in by_type}
        for task in sorted(self.result.tasks, key=lambda task: task.start):
            routes[task.crew].append(task)
        return routes

    @property
    def size(self) -> str:
        """`12 tasks and 2 activities`."""
        kinds = {"task": len(self.result.tasks), "activity": len(self.result.activities)}
        return " and ".join(count(many, noun) for noun, many in kinds.items() if many)

    @property
    def cheapest(self) -> Figures:
        """The plan that the what-ifs are changes of: this one, unless it was tidied."""
        return self.result.comparisons.untidy or Figures(cost=self.total, duration=self.duration)

    def is_nothing(self, money: float) -> bool:
        """Whether a difference in cost is only the solvers' rounding."""
        return abs(money) <= 1e-6 * abs(self.total)

    def amount(self, value: float) -> Figure:
        """Money in a column: the same decimals throughout, to suit the size of the total."""
        return Figure(f"{round(value, self._decimals) + 0.0:,.{self._decimals}f}", value)

    def money(self, value: float) -> str:
        text = self.amount(value).text
        text = text.rstrip("0").rstrip(".") if "." in text else text
        return f"{text} {self.project.currency}".strip()

    def rate(self, value: float) -> str:
        """The value of a day, which is known to fewer figures than a cost."""
        return f"{roughly(value).text} {self.project.currency}".strip()

    def money_column(self, title: str, detail: bool = False) -> Column:
        return Column(self.in_currency(title), True, detail)

    def in_currency(self, title: str) -> str:
        return f"{title} ({self.project.currency})" if self.project.currency else title

    def work(self, subject: str) -> str:
        """The name of a work type or an activity."""
        is_activity = subject in self.project.activity_index
        return (self.project.activity if is_activity else self.project.work_type)(subject).name

    def task(self, work: Work | str) -> str:
        """`Paving in B3`, or the name of an activity."""
        work = self.works[work] if isinstance(work, str) else work
        name = self.work(subject_of(work))
        return f"{name} in {work.block}" if isinstance(work, ScheduledTask) else name

    def option(self, subject: str, option: str | None) -> str:
        """The name of a work type's gang, or of a way to do an activity."""
        if subject in self.project.activity_index:
            return self.project.activity(subject).option(option).name
        return self.project.work_type(subject).gang(option).name

    def resource(self, resource_id: str) -> str:
        names = {resource.id: resource.name for resource in self.project.resources}
        return names.get(resource_id, resource_id)

    def length(self, value: float) -> str:
        return f"{wording.number(value)} {self.project.length_unit}".strip()

    def stretch(self, activity_id: str) -> str:
        """Where an activity is; empty if that is nowhere in particular."""
        stretch = self.project.activity(activity_id).stretch
        return self.chainages(*stretch) if stretch else ""

    def where(self, names: Iterable[str]) -> str:
        """The blocks of some tasks, and then the stretches of the activities among them."""
        works = [self.works[name] for name in dict.fromkeys(names)]
        blocks = [work.block for work in works if isinstance(work, ScheduledTask)]
        places = [self.stretch(w.id) for w in works if not isinstance(w, ScheduledTask)]
        return "; ".join(filter(None, [self.blocks(blocks) if blocks else "", *places[:2]]))

    def quantity_of(self, task: ScheduledTask) -> float:
        work = self.project.work_type(task.work_type)
        return work.quantity[self.project.block_index[task.block]]

    def quantity(self, type_id: str, value: float, digits: int = 4) -> str:
        return f"{wording.number(value, digits)} {self.project.work_type(type_id).unit}".strip()

    def speeds(self, type_id: str, values: Sequence[float]) -> str:
        """`120 m3/day`, or the range `95–120 m3/day`."""
        ends = dict.fromkeys(wording.number(value, 3) for value in (min(values), max(values)))
        unit = self.project.work_type(type_id).unit
        return "–".join(ends) + (f" {unit}/day" if unit else "/day")

    def starting(self, time: float) -> str:
        """The date of a start, or its day."""
        calendar = self.project.calendar
        return date_text(calendar.start_date(time)) if calendar else _day(time)

    def ending(self, time: float) -> str:
        """The date of a finish, or its day."""
        calendar = self.project.calendar
        return date_text(calendar.finish_date(time)) if calendar else _day(time)

    def start_cell(self, time: float) -> Figure:
        calendar = self.project.calendar
        return Figure(calendar.start_date(time).isoformat(), time) if calendar else tenths(time)

    def finish_cell(self, time: float) -> Figure:
        calendar = self.project.calendar
        return Figure(calendar.finish_date(time).isoformat(), time) if calendar else tenths(time)

    def first_cell(self, work: Work) -> Figure:
        """The first date on which it is worked, or the day of its start."""
        dates = paces(self.project).dates(work)
        return Figure(dates[0].isoformat(), work.start) if dates else tenths(work.start)

    def last_cell(self, work: Work) -> Figure:
        dates = paces(self.project).dates(work)
        return Figure(dates[1].isoformat(), work.finish) if dates else tenths(work.finish)

    def span_cells(self, works: Sequence[Work]) -> tuple[Figure, Figure]:
        """From the first date on which any of these is worked to the last."""
        first, last = min(works, key=lambda w: w.start), max(works, key=lambda w: w.finish)
        return self.first_cell(first), self.last_cell(last)

    def time_column(self, title: str, detail: bool = False) -> Column:
        return Column(title if self.project.calendar else f"{title} day", True, detail)

    def chainages(self, start: float, end: float) -> str:
        notation = self.project.notation
        unit = self.project.length_unit if notation.station is None else ""
        ends = notation.span(start, end) if start <= end else notation.span(end, start)[::-1]
        return f"{' to '.join(ends) if start != end else ends[0]} {unit}".strip()

    def blocks(self, ids: Iterable[str], most: int = 6) -> str:
        """A set of blocks in the order of the site: `B1 to B4 and B7`."""
        indices = sorted({self.project.block_index[block] for block in ids})
        runs = self._runs(indices)
        if len(runs) <= most:
            return wording.listing(runs)
        if self.project.blocks[0].across is not None:
            return f"{len(indices)} of the {len(self.project.blocks)} blocks"
        first, last = (self.project.blocks[index].id for index in (indices[0], indices[-1]))
        return f"{len(indices)} of the blocks from {first} to {last}"

    def place(self, ids: Iterable[str]) -> str:
        """The same after `in`, where a name such as `bog` needs the word `block` before it."""
        chosen = set(ids)
        names = self.blocks(chosen)
        if any(letter.isdigit() for letter in names):
            return names
        return f"block{'s' * (len(chosen) > 1)} {names}"

    def route(self, tasks: Sequence[ScheduledTask], most: int | None = None) -> str:
        """Blocks in the order taken: `B4 to B1 → B7`, with the work type where it changes."""
        mixed = len({task.work_type for task in tasks}) > 1
        legs: list[str] = []
        for type_id, run in groupby(tasks, lambda task: task.work_type):
            first, *rest = self._runs([self.project.block_index[task.block] for task in run])
            legs += [f"{type_id} in {first}" if mixed else first, *rest]
        if most and len(legs) > most:
            legs[most - 2 : -1] = [f"({len(legs) - most + 1} more)"]
        return " → ".join(legs)

    def _runs(self, indices: Sequence[int]) -> list[str]:
        """Block ids, with three or more in a row, either way, cut down to the first and last."""
        runs: list[list[int]] = []
        linear = self.project.blocks[0].across is None
        for index in indices:
            if runs and linear and abs(index - runs[-1][-1]) == 1:
                runs[-1].append(index)
            else:
                runs.append([index])
        names = []
        for run in runs:
            ids = [self.project.blocks[index].id for index in run]
            names += [f"{ids[0]} to {ids[-1]}"] if len(ids) > 2 else ids
        return names


def _day(time: float) -> str:
    return f"day {wording.number(round(time, 1), 9)}"
