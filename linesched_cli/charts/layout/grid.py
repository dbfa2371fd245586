"""The network as a grid of work type by order, without the links that others imply."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from linesched_cli.schedule.result import Result, ScheduledTask, TaskLink


class Row(NamedTuple):
    work_type: str
    crew: str
    """Empty where the row holds all of the work type's crews."""


@dataclass(frozen=True)
class Grid:
    """Every link leads to a later column, or straight down to the next row."""

    rows: list[Row]
    cells: dict[str, tuple[int, int]]
    """The row and column of each task, by `work type@block`."""
    links: list[TaskLink]

    @property
    def columns(self) -> int:
        return 1 + max((column for _, column in self.cells.values()), default=-1)


def network_grid(
    result: Result, shown: Collection[str] | None = None, by_crew: bool = True
) -> Grid:
    """Lay out the tasks, or those named in `shown`, with a row per work type and crew."""
    tasks = [task for task in in_order(result.tasks) if shown is None or str(task.id) in shown]
    row_of = {str(task.id): Row(task.work_type, task.crew if by_crew else "") for task in tasks}
    place = result.project.type_index
    rows = sorted(set(row_of.values()), key=lambda r: (place[r.work_type], len(r.crew), r.crew))
    row_number = {row: index for index, row in enumerate(rows)}
    links = essential_links(tasks, result.links)
    arriving: dict[str, list[str]] = {name: [] for name in row_of}
    for link in links:
        arriving[link.after].append(link.before)

    cells: dict[str, tuple[int, int]] = {}
    next_free = [0] * len(rows)
    for name, row in row_of.items():
        here = row_number[row]
        earlier = (cells[before] for before in arriving[name])
        column = max([next_free[here], *(c if r == here - 1 else c + 1 for r, c in earlier)])
        cells[name] = (here, column)
        next_free[here] = column + 1
    _draw_together(cells, links)
    return Grid(rows, cells, links)


def _draw_together(cells: dict[str, tuple[int, int]], links: Sequence[TaskLink]) -> None:
    """Move each task that no other row leads to up to its followers, to shorten its arrows."""
    led_to = {link.after for link in links if cells[link.before][0] != cells[link.after][0]}
    followers: dict[str, list[str]] = {}
    for link in links:
        followers.setdefault(link.before, []).append(link.after)
    next_in_row: dict[int, list[str]] = {}
    for name in reversed(cells):
        row = cells[name][0]
        if name in followers and name not in led_to:
            later = (cells[after] for after in followers[name] + next_in_row.get(row, []))
            cells[name] = (row, min(c if r == row + 1 else c - 1 for r, c in later))
        next_in_row[row] = [name]


def chain_grid(result: Result) -> Grid:
    """One critical path, in a single row that belongs to no work type."""
    cells = {name: (0, column) for column, name in enumerate(critical_chain(result))}
    steps = set(pairwise(cells))
    tasks = [task for task in result.tasks if str(task.id) in cells]
    links = [link for link in result.links if (link.before, link.after) in steps]
    return Grid([Row("", "")], cells, essential_links(tasks, links))


def essential_links(tasks: Sequence[ScheduledTask], links: Sequence[TaskLink]) -> list[TaskLink]:
    """The links among `tasks`, one to a pair, less those that a longer way round implies.

    A driving link stays even so, since it is its wait that holds the second task up.
    """
    place = {str(task.id): index for index, task in enumerate(in_order(tasks))}
    leaving: list[dict[int, TaskLink]] = [{} for _ in place]
    for link in sorted(links, key=lambda link: (link.driving, link.kind == "technical")):
        if link.before in place and place.get(link.after, -1) > place[link.before]:
            leaving[place[link.before]][place[link.after]] = link

    reach = [0] * len(place)  # A bit for each task that can be reached.
    kept = []
    for before in reversed(range(len(place))):
        for after, link in sorted(leaving[before].items()):
            if link.driving or not reach[before] >> after & 1:
                kept.append(link)
            reach[before] |= reach[after] | 1 << after
    return kept[::-1]


def critical_chain(result: Result) -> list[str]:
    """One path of driving links, from where it begins to the task that ends last."""
    tasks = {str(task.id): task for task in result.tasks}
    drivers: dict[str, list[TaskLink]] = {}
    for link in result.links:
        if link.driving and tasks[link.before].start < tasks[link.after].start:
            drivers.setdefault(link.after, []).append(link)

    def weight(link: TaskLink) -> tuple[bool, float]:
        # A task that was put off to save idle pay only seems to hold up the next.
        before = tasks[link.before]
        earliest = before.start if before.earliest_start is None else before.earliest_start
        return before.start - earliest < 1e-2, link.day_value

    chain = [max(tasks, key=lambda name: tasks[name].finish)]
    while chain[-1] in drivers:
        chain.append(max(drivers[chain[-1]], key=weight).before)
    return chain[::-1]


def in_order(tasks: Sequence[ScheduledTask]) -> list[ScheduledTask]:
    """By start, which is an order in which every link points forward."""
    return sorted(tasks, key=lambda task: (task.start, task.finish))
