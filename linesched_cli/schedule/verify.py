"""Check a result against its project.

The verifier reads the project as the planner wrote it and shares no logic with the solvers, so it
also catches a rule that was translated wrongly for them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from linesched_cli.project.model import Project
from linesched_cli.schedule import verify_crews, verify_order, verify_tasks
from linesched_cli.schedule.result import Result, ScheduledTask
from linesched_cli.schedule.verify_figures import check_figures
from linesched_cli.schedule.verify_view import View
from linesched_cli.wording import listing, plain

RULES = (*verify_tasks.RULES, *verify_order.RULES, *verify_crews.RULES)

_ABSURD = 1e100
"""Sums and products of larger figures could overflow."""


def verify(project: Project, result: Result) -> list[str]:
    """Each rule that the result breaks and each figure that it has wrong; empty if valid."""
    if result.status in ("infeasible", "unknown"):
        breaches = list(_has_no_schedule(result))
    elif not (breaches := list(_has_the_right_tasks(project, result.tasks))):
        view = View(project, result.tasks)
        breaches = [breach for rule in RULES for breach in rule(view)]
        breaches += check_figures(project, result)
    return [plain(breach) for breach in breaches]


def _has_no_schedule(result: Result) -> Iterator[str]:
    parts = {
        "tasks": result.tasks or None,
        "a duration": result.duration,
        "a cost": result.cost.total,
        "a bound": result.bound,
        "a gap": result.gap,
    }
    if given := [name for name, value in parts.items() if value is not None]:
        yield f"the status is {result.status}, but the result has {listing(given)}"


def _has_the_right_tasks(project: Project, tasks: Sequence[ScheduledTask]) -> Iterator[str]:
    """The rules and the cost mean something only once each task is there, with usable figures."""
    counts, wanted = Counter(task.id for task in tasks), set(project.tasks)
    yield from (f"{name} is missing from the result" for name in project.tasks if not counts[name])
    for name, count in counts.items():
        if name not in wanted:
            yield f"{name} is in the result, but the project has no such task"
        elif count > 1:
            yield f"{name} is in the result {count} times"
    for task in tasks:
        if not 1 / _ABSURD < task.speed < _ABSURD:
            yield f"{task.id} has an impossible speed of {task.speed:g}"
        if not (abs(task.start) < _ABSURD and abs(task.finish) < _ABSURD):
            yield f"{task.id} has impossible times: from {task.start:g} to {task.finish:g}"
        if not task.crew:
            yield f"{task.id} has no crew"
