"""Check a result against its project.

The verifier reads the project as the planner wrote it and shares no logic with the solvers, so it
also catches a rule that was translated wrongly for them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from linesched_cli.project.limits import CALENDAR_DAYS
from linesched_cli.project.model import Project, WorkId
from linesched_cli.schedule.late import as_allowed
from linesched_cli.schedule.pace import Work
from linesched_cli.schedule.result import Result
from linesched_cli.schedule.verify import activities, crews, dates, lengths, order, plant, trailing
from linesched_cli.schedule.verify.figures import check_figures
from linesched_cli.schedule.verify.view import View
from linesched_cli.wording import listing, plain

RULES = tuple(
    rule
    for family in (lengths, dates, order, trailing, activities, crews, plant)
    for rule in family.RULES
)

_ABSURD = 1e100
"""Sums and products of larger figures could overflow."""


def verify(project: Project, result: Result) -> list[str]:
    """Each rule that the result breaks and each figure that it has wrong; empty if valid."""
    if result.status in ("infeasible", "unknown"):
        breaches = list(_has_no_schedule(result))
    elif not (breaches := list(_has_the_right_work(project, result))):
        kept, breaches = as_allowed(project, result)
        view = View(kept, result.tasks, result.activities)
        breaches += [breach for rule in RULES for breach in rule(view)]
        breaches += check_figures(project, result)
    return [plain(breach) for breach in breaches]


def _has_no_schedule(result: Result) -> Iterator[str]:
    parts = {
        "tasks": result.tasks or None,
        "activities": result.activities or None,
        "a duration": result.duration,
        "a cost": result.cost.total,
        "a bound": result.bound,
        "a gap": result.gap,
    }
    if given := [name for name, value in parts.items() if value is not None]:
        yield f"the status is {result.status}, but the result has {listing(given)}"


def _has_the_right_work(project: Project, result: Result) -> Iterator[str]:
    """The rules and the cost mean something only with all the work there, and usable figures."""
    yield from _each_once("task", project.tasks, result.tasks)
    yield from _each_once("activity", list(project.activity_index), result.activities)
    for task in result.tasks:
        if not 1 / _ABSURD < task.speed < _ABSURD:
            yield f"{task.id} has an impossible speed of {task.speed:g}"
        if not task.crew:
            yield f"{task.id} has no crew"
        if task.work_type in project.type_index:
            gangs = project.work_type(task.work_type).gangs
            yield from _is_usable(project, task, [gang.id for gang in gangs])
    for done in result.activities:
        if not abs(done.days or 0.0) < _ABSURD:
            yield f"{done.id} has impossible days of work: {done.days:g}"
        if done.id in project.activity_index:
            ways = project.activity(done.id).options
            yield from _is_usable(project, done, [way.id for way in ways])


def _each_once(kind: str, wanted: Sequence[WorkId], given: Sequence[Work]) -> Iterator[str]:
    counts, known = Counter(work.id for work in given), set(wanted)
    yield from (f"{name} is missing from the result" for name in wanted if not counts[name])
    for name, count in counts.items():
        if name not in known:
            yield f"{name} is in the result, but the project has no such {kind}"
        elif count > 1:
            yield f"{name} is in the result {count} times"


def _is_usable(project: Project, work: Work, options: Sequence[str | None]) -> Iterator[str]:
    furthest = 10 * CALENDAR_DAYS if project.calendar else _ABSURD
    if not (abs(work.start) < furthest and abs(work.finish) < furthest):
        yield f"{work.id} has impossible times: from {work.start:g} to {work.finish:g}"
    if work.option not in options:
        given = "no option" if work.option is None else f"the option {work.option}"
        names = listing([name for name in options if name is not None])
        yield f"{work.id} has {given}, but " + (
            f"needs one of {names}" if names else "there are none"
        )
