"""Where the front of each task is at each time: the lines of the coordinate chart."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Literal

from linesched_cli.project.model import Project, TaskId
from linesched_cli.schedule.ground import tasks_by_crew
from linesched_cli.schedule.pace import Work, paces
from linesched_cli.schedule.result import ScheduledTask

Heading = Literal["forward", "backward", "none"]


class Advance:
    """The share of a task or activity that is done, as straight pieces between corners."""

    def __init__(self, project: Project, work: Work) -> None:
        timing = paces(project)
        since, pace = timing.paced_from(work), timing.of(work.id)
        self.times, self.shares = [work.start], [0.0]
        if work.start < since < work.finish:
            self.times.append(since)
            self.shares.append(_share_reported(project, work, timing.started[work.id].remaining))
        if not pace.is_steady and since < work.finish:
            done, total = self.shares[-1], pace.work(since, work.finish)
            for time in pace.changes(since, work.finish) if total > 0 else ():
                self.times.append(time)
                self.shares.append(min(done + (1 - done) * pace.work(since, time) / total, 1.0))
        self.times.append(work.finish)
        self.shares.append(1.0)

    def share_at(self, time: float) -> float:
        """How much is done at this time, from 0 to 1."""
        if not self.times[0] < time < self.times[-1]:
            return float(time >= self.times[-1])
        return _between(self.times, self.shares, bisect_right(self.times, time), time)

    def first_at(self, share: float) -> float:
        """When this share is first done; the start for a share of 0."""
        if share <= 0:
            return self.times[0]
        share = min(share, 1.0)
        return _between(self.shares, self.times, bisect_left(self.shares, share), share)

    def last_at(self, share: float) -> float:
        """When the work goes on from this share; the finish for a share of 1."""
        if share >= 1:
            return self.times[-1]
        share = max(share, 0.0)
        return _between(self.shares, self.times, bisect_right(self.shares, share), share)


class Front(Advance):
    """A task's way across its block, from chainage `low` to `high` or back."""

    def __init__(self, project: Project, task: ScheduledTask, direction: Heading) -> None:
        super().__init__(project, task)
        block = project.block(task.block)
        self.task = task
        self.direction = direction
        self.low, self.high = block.start, block.end

    @cached_property
    def moving_days(self) -> float:
        """Its time without the pauses."""
        pieces = zip(pairwise(self.times), pairwise(self.shares), strict=True)
        return sum(until - since for (since, until), (done, then) in pieces if then > done)

    def reaches(self, chainage: float) -> float:
        """When it first gets to a point of its block."""
        if self.direction == "none":
            return self.task.start
        return self.first_at(self.share_of(chainage))

    def leaves(self, chainage: float) -> float:
        """When it goes on from a point of its block."""
        if self.direction == "none":
            return self.task.finish
        return self.last_at(self.share_of(chainage))

    def share_of(self, chainage: float) -> float:
        """How much is done when the front is at this chainage."""
        gone = self.high - chainage if self.direction == "backward" else chainage - self.low
        return gone / (self.high - self.low)

    def chainage_of(self, share: float) -> float:
        """Where the front is when this share is done."""
        rising = 1 - share if self.direction == "backward" else share
        return self.high if rising >= 1 else self.low + rising * (self.high - self.low)

    def line(self) -> list[tuple[float, float]]:
        """Its corners as (chainage, time), from start to finish. It stands still in pauses.

        With the direction `none` there is no line, but a box: this is then its diagonal.
        """
        return list(zip(map(self.chainage_of, self.shares), self.times, strict=True))


def fronts(project: Project, tasks: Iterable[ScheduledTask]) -> dict[TaskId, Front]:
    """Each task's front. Where a result gives no direction, it is the project's or the crew's."""
    tasks = list(tasks)
    unsaid: dict[TaskId, Heading] = {}
    if any(task.direction is None for task in tasks):
        for chain in tasks_by_crew(project, tasks).values():
            unsaid |= zip((task.id for task in chain), _headings(project, chain), strict=True)
    return {task.id: Front(project, task, task.direction or unsaid[task.id]) for task in tasks}


def _headings(project: Project, chain: Sequence[ScheduledTask]) -> list[Heading]:
    """Those that leave a crew the least travel between its tasks. Ties go with rising chainage."""
    paths: list[tuple[float, float | None, tuple[Heading, ...]]] = [(0.0, None, ())]
    for task in chain:  # Each path is its length, the chainage at which it ends, and its headings.
        block, longer = project.block(task.block), []
        for heading in _open_headings(project, task):
            entry, exit = (
                (block.end, block.start) if heading == "backward" else (block.start, block.end)
            )
            lengths = [round(length + _journey(at, entry), 6) for length, at, _ in paths]
            longer.append((min(lengths), exit, (*paths[lengths.index(min(lengths))][2], heading)))
        paths = [*longer]
    return list(min(paths, key=lambda path: path[0])[2])


def _open_headings(project: Project, task: ScheduledTask) -> list[Heading]:
    if task.direction:
        return [task.direction]
    if (actual := paces(project).started.get(task.id)) and actual.direction != "none":
        return [actual.direction]
    ruled = project.work_type(task.work_type).direction
    if ruled and (direction := ruled[project.block_index[task.block]]) != "free":
        return [direction]
    return ["forward", "backward"]


def _journey(here: float | None, there: float) -> float:
    """The distance, and a trifle more, so that one long jump is preferred to two short ones."""
    return 0.0 if here is None else abs(there - here) + 1e-4 * (there != here)


def _share_reported(project: Project, work: Work, remaining: float) -> float:
    if isinstance(work, ScheduledTask):
        whole = project.work_type(work.work_type).quantity[project.block_index[work.block]]
    else:
        whole = paces(project).status_day - work.start + remaining
    return min(max(1 - remaining / whole, 0.0), 1.0)


def _between(known: list[float], sought: list[float], after: int, value: float) -> float:
    """Read off the straight piece that ends at the corner `after`."""
    part = (value - known[after - 1]) / (known[after] - known[after - 1])
    return sought[after - 1] + part * (sought[after] - sought[after - 1])
