"""Each crew's way along the site."""

from __future__ import annotations

from typing import NamedTuple

from linesched_cli.schedule.fronts import fronts
from linesched_cli.schedule.result import Result, ScheduledTask


class Leg(NamedTuple):
    """A task with the chainages at which its crew enters and leaves the block.

    A task whose direction is `none` has no front; it is given the block's ends, rising.
    """

    task: ScheduledTask
    entry: float
    exit: float


def crew_traces(result: Result) -> dict[str, list[Leg]]:
    """Each crew's tasks in order of time."""
    traces: dict[str, list[Leg]] = {}
    lines = fronts(result.project, result.tasks).values()
    for front in sorted(lines, key=lambda front: (front.task.start, front.task.finish)):
        leg = Leg(front.task, front.chainage_of(0), front.chainage_of(1))
        traces.setdefault(front.task.crew, []).append(leg)
    return traces
