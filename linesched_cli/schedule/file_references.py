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
from linesched_cli.schedule.result import Result

_LARGEST = limits.NUMBER**3
_MOST_DAYS = limits.DAYS * limits.WORK_TYPES


def loose_ends(project: Project, result: Result) -> Iterator[str]:
    """What is wrong with a result whose tasks have passed the verifier."""
    yield from _unknown_names(project, result)
    yield from _links_out_of_order(result)
    yield from _crews_at_odds(result)
    yield from _impossible_figures(result)


def _unknown_names(project: Project, result: Result) -> Iterator[str]:
    tasks = {str(task.id) for task in result.tasks}
    moves = [move for crew in result.crews for move in crew.moves]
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
    """Links that all lead to a later end cannot form a cycle."""
    finish = {str(task.id): task.finish for task in result.tasks}
    for link in result.links:
        if (
            link.before == link.after
            or finish.get(link.before, 0) > finish.get(link.after, 0) + 1e-5
        ):
            yield f"links: {link.before} is not before {link.after}"


def _crews_at_odds(result: Result) -> Iterator[str]:
    listed = Counter((crew.name, task) for crew in result.crews for task in crew.tasks)
    done = Counter((task.crew, str(task.id)) for task in result.tasks)
    if result.crews and (listed != done or not all(crew.tasks for crew in result.crews)):
        yield "crews: the crews' lists of tasks differ from the crews that the tasks name"


def _impossible_figures(result: Result) -> Iterator[str]:
    days = [
        *(day for t in result.tasks for day in (t.earliest_start, t.latest_start, t.float) if day),
        *(link.wait for link in result.links),
        *(hold.day for hold in result.holds),
        *(day for m in result.milestones for day in (m.due, m.reached)),
        *(move.days for crew in result.crews for move in crew.moves),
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
