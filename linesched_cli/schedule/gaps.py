"""What each crew does between two tasks, on the days on which it could work."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from linesched_cli.project.seasons import Span
from linesched_cli.schedule.pace import Pace, paces
from linesched_cli.schedule.result import Crew, CrewMove, Result, ScheduledTask, StandDown


class Gap(NamedTuple):
    """The crew moves first, and then stands or is away. Its days off belong to neither."""

    before: ScheduledTask
    after: ScheduledTask
    move: CrewMove | None
    stand_down: StandDown | None
    moving: list[Span]
    spare: list[Span]


def gaps(result: Result) -> Iterator[tuple[Crew, list[Gap]]]:
    """Each crew, with a gap from each of its tasks to the next."""
    named, timing = {str(task.id): task for task in result.tasks}, paces(result.project)
    for crew in result.crews:
        moves = {move.after: move for move in crew.moves}
        away = {stand_down.after: stand_down for stand_down in crew.stand_downs}
        found = []
        for last, name in pairwise(crew.tasks):
            before, after, move = named[last], named[name], moves.get(name)
            days = open_spans(timing.of(after.id), before.finish, after.start)
            moving, spare = _split(days, move.days if move else 0.0)
            found.append(Gap(before, after, move, away.get(name), moving, spare))
        yield crew, found


def open_spans(pace: Pace, start: float, end: float) -> list[Span]:
    """The parts of a time in which the pace is above 0."""
    edges = [start, *(time for pause in pace.pauses(start, end) for time in pause), end]
    return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if b > a]


def length(spans: list[Span]) -> float:
    return sum(end - start for start, end in spans)


def _split(spans: list[Span], days: float) -> tuple[list[Span], list[Span]]:
    first, rest = [], []
    for start, end in spans:
        middle = min(start + max(days, 0.0), end)
        days -= end - start
        first += [(start, middle)] * (middle > start)
        rest += [(middle, end)] * (end > middle)
    return first, rest
