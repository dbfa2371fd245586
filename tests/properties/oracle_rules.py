"""The rules of a project as inequalities, for the oracle alone and with no regard to size."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise, permutations, product

import networkx as nx

from linesched_cli.project.model import Project, TaskId
from linesched_cli.schedule.ground import Ground

Terms = tuple[tuple[tuple, float], ...]
"""A linear sum: variables such as `("start", task)`, each with its factor."""
Row = tuple[Terms, float]
"""A sum, and the least that it may be."""

END = ("end",)
HORIZON = 500
"""No tiny project needs more days, and the limit keeps the search finite."""


def start(task):
    return "start", task


def finish(task):
    return "finish", task


def at_least(variable, value) -> Row:
    return ((variable, 1.0),), value


def at_most(variable, value) -> Row:
    return ((variable, -1.0),), -value


def equal(terms: Terms, value) -> list[Row]:
    return [(terms, value), (times(-1, terms), -value)]


def times(factor: float, terms: Terms) -> Terms:
    return tuple((variable, factor * own) for variable, own in terms)


def between(before: TaskId, after: TaskId) -> Terms:
    return (start(after), 1.0), (finish(before), -1.0)


def duration(task: TaskId) -> Terms:
    """For a task under way, `start` stands for the status day."""
    return (finish(task), 1.0), (start(task), -1.0)


class Rules:
    """`rows` hold in every order. `choices` are lists of rows, of which one must hold."""

    def __init__(self, project: Project) -> None:
        self.project, self.ground = project, Ground(project)
        self.today = project.progress.day if project.progress else 0.0
        self.actual = {a.task: a for a in project.progress.tasks} if project.progress else {}
        self.finished = [t for t, a in self.actual.items() if a.finish is not None]
        self.open = [t for t in project.tasks if t not in self.finished]
        self.planned = [t for t in project.tasks if t not in self.actual]
        self.rows: list[Row] = [at_most(END, HORIZON)]
        self.choices: list[list[Row]] = []
        self.elapsed: list[tuple[TaskId, TaskId, float]] = []
        self.prices: Terms = ((END, project.indirect_per_day),)
        for add in (self._tasks, self._pairs, self._links, self._dates, self._pins):
            add()

    def value(self, task: TaskId, field: str) -> float:
        work = self.project.work_type(task.work_type)
        return getattr(work, field)[self.project.block_index[task.block]]

    def left(self, task: TaskId) -> float:
        under_way = task in self.actual and task not in self.finished
        return self.actual[task].remaining if under_way else self.value(task, "quantity")

    def durations(self, task: TaskId) -> tuple[float, float]:
        left = self.left(task)
        return left / self.value(task, "speed_max"), left / self.value(task, "speed_min")

    def haste(self, task: TaskId) -> float:
        """The cost that grows with speed is this, divided by the duration."""
        left = self.left(task)
        per_speed = self.value(task, "per_speed") * left / self.value(task, "quantity")
        if width := self.value(task, "speed_max") - self.value(task, "speed_min"):
            rise = self.value(task, "per_unit_at_max") - self.value(task, "per_unit")
            per_speed += left * rise / width
        return per_speed * left

    def _tasks(self) -> None:
        for task in self.project.tasks:
            self.rows.append((((END, 1.0), (finish(task), -1.0)), 0.0))
        for task in self.finished:
            self.rows += equal(((start(task), 1.0),), self.actual[task].start)
            self.rows += equal(((finish(task), 1.0),), self.actual[task].finish)
        for task in self.open:
            shortest, longest = self.durations(task)
            self.rows += [(duration(task), shortest), (times(-1, duration(task)), -longest)]
            self.prices += (
                (("haste", task), 1.0),
                *times(self.value(task, "per_day"), duration(task)),
            )
            if task in self.actual:
                self.rows += equal(((start(task), 1.0),), self.today)
            else:
                opens = max(self.today, self.project.block(task.block).available)
                self.rows.append(at_least(start(task), opens))
        for work in self.project.work_types:
            if work.uniform_speed:
                for a, b in pairwise(t for t in self.open if t.work_type == work.id):
                    ratio = self.left(a) / self.left(b)
                    self.rows += equal(duration(a) + times(-ratio, duration(b)), 0.0)

    def _pairs(self) -> None:
        project = self.project
        follows = _closure({work.id: work.after for work in project.work_types})
        zone_follows = _closure({zone.id: zone.after for zone in project.zones})
        zone = {block: zone.id for zone in project.zones for block in zone.blocks}
        for a, b in permutations(project.tasks, 2):
            if b in self.actual:
                continue
            leads = follows.has_edge(b.work_type, a.work_type)
            if a.block == b.block and leads:
                self._wait(a, b, self.value(a, "wait_after"), self.value(a, "wait_after_elapsed"))
            zone_leads = zone_follows.has_edge(zone.get(b.block), zone.get(a.block))
            if a.work_type == b.work_type and zone_leads:
                self._wait(a, b)
            if a.block == b.block or self._in_buffer(a, b) or self._in_buffer(b, a):
                if leads or a in self.actual:
                    self._wait(a, b)
                else:
                    self.choices.append([(between(a, b), 0.0), (between(b, a), 0.0)])

    def _in_buffer(self, task: TaskId, other: TaskId) -> bool:
        steps = self.project.work_type(task.work_type).clear_blocks
        return other.block in self.ground.around(task.block, steps)

    def _wait(self, before: TaskId, after: TaskId, days=0.0, elapsed=0.0) -> None:
        self.rows.append((between(before, after), days))
        if elapsed:
            self.elapsed.append((before, after, elapsed))

    def _links(self) -> None:
        for link in self.project.links:
            if link.after in self.planned:
                self._wait(link.before, link.after, link.wait, link.wait_elapsed)

    def _dates(self) -> None:
        if self.project.deadline is not None:
            self.rows += [at_most(finish(task), self.project.deadline) for task in self.open]
        for closure in self.project.closures:
            for task in _matching(closure, self.open):
                ends_by = at_most(finish(task), closure.start)
                if task in self.planned:
                    self.choices.append([ends_by, at_least(start(task), closure.end)])
                elif closure.start > self.today:
                    self.rows.append(ends_by)
        for milestone in self.project.milestones:
            slopes = [milestone.bonus_per_day, milestone.penalty_per_day]
            if milestone.penalty_per_day is None:
                due = milestone.due
                self.rows += [at_most(finish(t), due) for t in _matching(milestone, self.open)]
                if any(self.actual[t].finish > due for t in _matching(milestone, self.finished)):
                    continue
                slopes.pop()
            paid = ("milestone", milestone.id)
            self.prices += ((paid, 1.0),)
            for task, slope in product(_matching(milestone, self.project.tasks), slopes):
                self.rows.append((((paid, 1.0), (finish(task), -slope)), -slope * milestone.due))

    def _pins(self) -> None:
        for pin in self.project.pins:
            if pin.task in self.planned and pin.start is not None:
                self.rows += equal(((start(pin.task), 1.0),), pin.start)
            if pin.task in self.planned and pin.speed is not None:
                self.rows += equal(duration(pin.task), self.left(pin.task) / pin.speed)
        for order in self.project.pinned_orders:
            for before, after in pairwise(task for task in order if task in self.planned):
                self._wait(before, after)

    def elapsed_choices(self, values: dict) -> Iterator[list[Row]]:
        """For each wait in calendar days, the ways to keep it, seen from the times in hand.

        The first task ends before its present run of working days, or the second starts after
        its own, or else the days off between the two are no more than they are now.
        """
        for before, after, wait in self.elapsed:
            first = last = math.ceil(values[finish(before)] - 1e-7) - 1
            while first > 0 and self._days_off(first - 1) == self._days_off(last):
                first -= 1
            begins = beyond = math.floor(values[start(after)] + 1e-7)
            while beyond <= HORIZON and self._days_off(beyond) == self._days_off(begins):
                beyond += 1
            yield [
                at_most(finish(before), first),
                at_least(start(after), beyond),
                (between(before, after), wait + self._days_off(last) - self._days_off(begins)),
            ]

    def _days_off(self, working_day: int) -> int:
        calendar = self.project.calendar
        return (calendar.date_of(working_day) - calendar.date_of(0)).days - working_day


def _closure(after: dict) -> nx.DiGraph:
    return nx.transitive_closure(nx.DiGraph({name: list(names) for name, names in after.items()}))


def _matching(rule, tasks) -> list[TaskId]:
    return [t for t in tasks if t.block in rule.blocks and t.work_type in rule.work_types]
