"""The parts of a result file that explain its schedule: links, holds, crews and milestones.

The verifier judges the tasks. Charts and reports also follow these parts, so an edit that leaves
them pointing at nothing must be caught when the file is read.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any

from linesched_cli.project import limits
from linesched_cli.project.faults import shown
from linesched_cli.project.model import Project
from linesched_cli.schedule.result import Crew, CrewMove, Result, ScheduledWork, StandDown

_LARGEST = limits.NUMBER**3
_MOST_DAYS = limits.DAYS * limits.WORK_TYPES


def loose_ends(project: Project, result: Result) -> Iterator[str]:
    """What is wrong with a result whose tasks have passed the verifier."""
    yield from _unknown_names(project, result)
    yield from _links_out_of_order(result)
    yield from _crews_at_odds(result)
    yield from _impossible_figures(result)


def _by_name(result: Result) -> dict[str, ScheduledWork]:
    tasks: dict[str, ScheduledWork] = {str(task.id): task for task in result.tasks}
    return tasks | {activity.id: activity for activity in result.activities}


def _gaps(crew: Crew) -> list[CrewMove | StandDown]:
    return [*crew.moves, *crew.stand_downs]


def _unknown_names(project: Project, result: Result) -> Iterator[str]:
    tasks = _by_name(result)
    moves = [move for crew in result.crews for move in _gaps(crew)]
    named = {
        "links": [name for link in result.links for name in (link.before, link.after)],
        "holds": [hold.task for hold in result.holds if hold.task is not None],
        "crews": [name for move in moves for name in (move.before, move.after)],
    }
    for part, names in named.items():
        yield from (f"{part}: there is no task {shown(n)}" for n in names if n not in tasks)
    milestones = {milestone.id for milestone in project.milestones}
    for reached in result.milestones:
        if reached.id not in milestones:
            yield f"milestones: there is no milestone {shown(reached.id)}"


def _links_out_of_order(result: Result) -> Iterator[str]:
    """A link that waits for a finish leads to a later finish. The others may lead back."""
    finish = {name: work.finish for name, work in _by_name(result).items()}
    for link in result.links:
        ends_later = link.from_share == 1 and link.wait >= 0
        if not (0 <= link.from_share <= 1 and 0 <= link.to_share <= 1):
            yield f"links: a share of the link from {link.before} is not between 0 and 1"
        elif link.before == link.after or (
            ends_later and finish.get(link.before, 0) > finish.get(link.after, 0) + 1e-5
        ):
            yield f"links: {link.before} is not before {link.after}"


def _crews_at_odds(result: Result) -> Iterator[str]:
    listed = Counter((crew.name, task) for crew in result.crews for task in crew.tasks)
    done = Counter((task.crew, str(task.id)) for task in result.tasks)
    if result.crews and (listed != done or not all(crew.tasks for crew in result.crews)):
        yield "crews: the crews' lists of tasks differ from the crews that the tasks name"
    options = {task.crew: task.option for task in result.tasks}
    for crew in result.crews:
        if crew.option not in (None, options.get(crew.name)):
            yield f"crews: {shown(crew.name)} has another option than its tasks"


def _impossible_figures(result: Result) -> Iterator[str]:
    work = _by_name(result).values()
    days = [
        *(day for w in work for day in (w.earliest_start, w.latest_start, w.float) if day),
        *(link.wait for link in result.links),
        *(hold.day for hold in result.holds),
        *(day for m in result.milestones for day in (m.due, m.reached)),
        *(move.days for crew in result.crews for move in _gaps(crew)),
    ]
    if any(abs(day) > _MOST_DAYS for day in days):
        yield f"a number of days is beyond {_MOST_DAYS:,}"
    if any(abs(n) > _LARGEST for n in _numbers(result.model_dump(exclude={"document"}))):
        yield f"a figure is beyond {_LARGEST:g}"


def _numbers(value: Any) -> Iterator[float]:
    if isinstance(value, float):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _numbers(item)
