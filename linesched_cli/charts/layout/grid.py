"""The network as a grid of work type by order, without the links that others imply."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple, TypeVar

from linesched_cli.schedule.chain import valued_chain
from linesched_cli.schedule.flow import in_flow, is_upper_limit, overlaps
from linesched_cli.schedule.pace import Work
from linesched_cli.schedule.result import Result, ScheduledTask, TaskLink

AnyWork = TypeVar("AnyWork", bound=Work)
Cells = dict[str, tuple[int, int]]

_MOST_ACTIVITY_ROWS = 12


class Row(NamedTuple):
    work_type: str
    """Empty for a row of activities."""
    crew: str
    """Empty where the row holds all of the work type's crews."""


@dataclass(frozen=True)
class Grid:
    """Every link leads to a later column, or straight down to the next row."""

    rows: list[Row]
    cells: Cells
    """The row and column of each task, by `work type@block`, and of each activity, by its id."""
    links: list[TaskLink]
    returns: list[TaskLink] = field(default_factory=list)
    """The driving links that point the other way, since they close a cycle."""

    @property
    def columns(self) -> int:
        return 1 + max((column for _, column in self.cells.values()), default=-1)


def network_grid(
    result: Result, shown: Collection[str] | None = None, by_crew: bool = True
) -> Grid:
    """Lay out the work, or that named in `shown`: a row per work type and crew, then activities."""
    everything: list[Work] = [*result.tasks, *result.activities]
    work = [each for each in everything if shown is None or str(each.id) in shown]
    work = _in_flow(work, result.links)
    row_of = {
        str(task.id): Row(task.work_type, task.crew if by_crew else "")
        for task in work
        if isinstance(task, ScheduledTask)
    }
    place = result.project.type_index
    rows = sorted(set(row_of.values()), key=lambda r: (place[r.work_type], len(r.crew), r.crew))
    row_number = {row: index for index, row in enumerate(rows)}
    links, returns = _sorted_out(work, result.links)
    pairs = [(link.before, link.after) for link in sorted(links, key=lambda x: not x.driving)]
    pairs += [(link.after, link.before) for link in returns]
    arriving: dict[str, list[str]] = {str(each.id): [] for each in work}
    for before, after in pairs:
        arriving[after].append(before)

    cells: Cells = {}
    next_free = [0] * len(rows)
    for name, sources in arriving.items():
        earlier = [cells[before] for before in sources]
        if name in row_of:
            here = row_number[row_of[name]]
        else:
            here = _activity_row(earlier, next_free, len(row_number))
            next_free += [0] * (here == len(next_free))
        below = here - 1 if name in row_of else None
        column = max([next_free[here], *(c if r == below else c + 1 for r, c in earlier)])
        cells[name] = (here, column)
        next_free[here] = column + 1
    _draw_together(cells, pairs)
    return Grid(rows + [Row("", "")] * (len(next_free) - len(rows)), cells, links, returns)


def _activity_row(earlier: Sequence[tuple[int, int]], next_free: Sequence[int], first: int) -> int:
    """Behind the activity that leads to it if that row is free, else the nearest that is."""
    column = max((column + 1 for _, column in earlier), default=0)
    rows = range(first, len(next_free))
    for row, after in earlier:
        if row >= first and next_free[row] == after + 1:
            return row
    if free := [row for row in rows if next_free[row] <= column]:
        return min(free, key=lambda row: sum(abs(row - other) for other, _ in earlier))
    return (
        len(next_free) if len(rows) < _MOST_ACTIVITY_ROWS else min(rows, key=next_free.__getitem__)
    )


def _draw_together(cells: Cells, pairs: Sequence[tuple[str, str]]) -> None:
    """Move each task that no other row leads to up to its followers, to shorten its arrows."""
    led_to = {after for before, after in pairs if cells[before][0] != cells[after][0]}
    followers: dict[str, list[str]] = {}
    for before, after in pairs:
        followers.setdefault(before, []).append(after)
    next_in_row: dict[int, list[str]] = {}
    for name in reversed(cells):
        row = cells[name][0]
        if name in followers and name not in led_to:
            later = (cells[after] for after in followers[name] + next_in_row.get(row, []))
            cells[name] = (row, min(c if r == row + 1 else c - 1 for r, c in later))
        next_in_row[row] = [name]


def chain_grid(result: Result) -> Grid:
    """One critical path, in a single row that belongs to no work type."""
    cells = {name: (0, column) for column, name in enumerate(_driving_chain(result))}
    steps = set(pairwise(cells))
    links = {(x.before, x.after): x for x in _weakest_first(result.links)}
    return Grid([Row("", "")], cells, [link for pair, link in links.items() if pair in steps])


def essential_links(work: Sequence[Work], links: Sequence[TaskLink]) -> list[TaskLink]:
    """The links among `work` that go with its flow, less those that a longer way round implies."""
    return _sorted_out(_in_flow(work, links), links)[0]


def _sorted_out(
    work: Sequence[Work], links: Sequence[TaskLink]
) -> tuple[list[TaskLink], list[TaskLink]]:
    """One link to a pair: those that go with the order of `work`, and driving ones against it.

    A driving link always stays, since it is its wait that holds the second task up. Another goes
    if a way round says as much: only links from finish to start can stand in for such a link.
    """
    place = {str(each.id): index for index, each in enumerate(work)}
    leaving: list[dict[int, TaskLink]] = [{} for _ in place]
    returns: dict[tuple[int, int], TaskLink] = {}
    for link in _weakest_first(links):
        if link.before in place and link.after in place and not _is_aside(link):
            before, after = place[link.before], place[link.after]
            if before < after and (link.driving or not is_upper_limit(link)):
                leaving[before][after] = link
            elif before > after and link.driving:
                returns[before, after] = link

    reach, wholly = [0] * len(place), [0] * len(place)  # A bit for each task that can be reached.
    kept = []
    for before in reversed(range(len(place))):
        for after, link in sorted(leaving[before].items()):
            if link.driving or not (reach if overlaps(link) else wholly)[before] >> after & 1:
                kept.append(link)
            reach[before] |= reach[after] | 1 << after
            if not overlaps(link):
                wholly[before] |= wholly[after] | 1 << after
    return kept[::-1], list(returns.values())


def _is_aside(link: TaskLink) -> bool:
    """A following distance ties a task to every block around. With room, its own will do."""
    blocks = {name.rpartition("@")[2] for name in (link.before, link.after)}
    return link.rule == "follow distance" and not link.driving and len(blocks) > 1


def _weakest_first(links: Iterable[TaskLink]) -> list[TaskLink]:
    return sorted(links, key=lambda x: (x.driving, not overlaps(x), x.kind == "technical"))


def _in_flow(work: Sequence[Work], links: Sequence[TaskLink]) -> list[Work]:
    named = {str(each.id): each for each in in_order(work)}
    pairs = ((link.before, link.after) for link in links if not is_upper_limit(link))
    return [named[name] for name in in_flow(list(named), pairs)]


def critical_chain(result: Result) -> list[str]:
    """The path to the work that ends last on which a day is worth most, if a day has a value."""
    return valued_chain(result) or _driving_chain(result)


def _driving_chain(result: Result) -> list[str]:
    """One path of driving links, from where it begins to the task or activity that ends last."""
    everything: list[Work] = [*result.tasks, *result.activities]
    work = {str(each.id): each for each in everything}
    drivers: dict[str, list[TaskLink]] = {}
    for link in result.links:
        in_turn = overlaps(link) or work[link.before].start <= work[link.after].start
        if link.driving and in_turn:
            drivers.setdefault(link.after, []).append(link)

    def weight(link: TaskLink) -> tuple[bool, bool, float]:
        # A task that was put off to save idle pay only seems to hold up the next.
        before = work[link.before]
        earliest = before.start if before.earliest_start is None else before.earliest_start
        return before.start - earliest < 1e-2, not is_upper_limit(link), link.day_value

    name = max(work, key=lambda name: work[name].finish)
    chain = {name: None}
    while onward := [link for link in drivers.get(name, ()) if link.before not in chain]:
        name = max(onward, key=weight).before
        chain[name] = None
    return list(chain)[::-1]


def in_order(work: Iterable[AnyWork]) -> list[AnyWork]:
    return sorted(work, key=lambda each: (each.start, each.finish))
