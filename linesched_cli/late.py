"""A plan for a job that cannot keep its hard dates: the least late, and then the cheapest.

The solver is only ever given ordinary projects. In the first, each hard date is a milestone with
a steep penalty. In the second, the dates that this misses are hard again, on the days reached.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from linesched_cli.errors import SolverError
from linesched_cli.project.model import Closure, Milestone, Pin, Project, TaskId, WorkId, WorkType
from linesched_cli.schedule import tally
from linesched_cli.schedule.cost import price
from linesched_cli.schedule.late import has_hard_dates, missed_dates, with_dates_moved
from linesched_cli.schedule.result import Comparisons, Result
from linesched_cli.schedule.verify import verify

OnProgress = Callable[[float | None, float | None], None]

_STEEP = 10
"""A day late costs this many times what the whole job could."""
_OWN = "\0"
"""Opens the names of the milestones made here, which no project file can hold."""


class _Patience(threading.Event):
    """Set by `stop`, or at a time by which no plan has been found."""

    def __init__(self, stop: threading.Event, seconds: float | None, show: OnProgress | None):
        super().__init__()
        self._stop, self._show = stop, show
        self._until = None if seconds is None else time.monotonic() + seconds

    def is_set(self) -> bool:
        until = self._until
        if self._stop.is_set() or (until is not None and time.monotonic() > until):
            self.set()
        return super().is_set()

    def on_progress(self, cost: float | None, bound: float | None) -> None:
        if cost is not None:
            self._until = None
        if self._show:
            self._show(cost, bound)


def solve_allowing_late(
    project: Project,
    solve: Callable[..., Result],
    *,
    time_limit: float | None,
    work_limit: float | None,
    warm_start: Result | None,
    on_progress: OnProgress | None,
    stop: threading.Event | None,
) -> Result:
    """The result of `solve` if that has a plan, and otherwise the least late one that is found.

    A plan that keeps the dates must turn up within half of `time_limit`.
    """
    stop, began = stop or threading.Event(), time.monotonic()

    def run(changed: Project, part: float, **options: Any) -> Result:
        left = None if time_limit is None else max(began + time_limit - time.monotonic(), 0.0)
        return solve(
            changed,
            time_limit=None if left is None else part * max(left, (time_limit or 0.0) / 4),
            work_limit=None if work_limit is None else part * work_limit,
            **{"stop": stop, "warm_start": warm_start} | options,
        )

    if not has_hard_dates(project):
        return run(project, 1.0, on_progress=on_progress)
    patience = _Patience(stop, time_limit and time_limit / 2, on_progress)
    on_time = run(project, 1.0, stop=patience, on_progress=patience.on_progress)
    if on_time.duration is not None or stop.is_set():
        return on_time
    least = run(_with_penalties(project, free_pins=False), 0.6, gap=0.0)
    if least.status == "infeasible" and any(pin.start is not None for pin in project.pins):
        least = run(_with_penalties(project, free_pins=True), 0.6, gap=0.0)
    if least.duration is None:
        return _without_plan(on_time, least)
    moved = with_dates_moved(project, missed_dates(project, least))
    part = 1.0 if work_limit is None else 0.5
    cheapest = run(moved, part, warm_start=least, on_progress=on_progress)
    late = _marked(project, cheapest if cheapest.duration is not None else _bare(least))
    if late.missed:
        notes = [*_doubts(on_time, least), *late.notes]
        late = late.model_copy(update={"conflict": on_time.conflict, "notes": notes})
    if breaches := verify(project, late):
        raise SolverError(f"the verifier refused the late schedule: {'; '.join(breaches[:3])}")
    return late.of(project)


def _with_penalties(project: Project, free_pins: bool) -> Project:
    """The project with a steep penalty in place of each hard date."""
    rate = _STEEP * _dearest(project) or 1.0
    blocks, types = tuple(project.block_index), tuple(project.type_index)
    stones = [
        replace(stone, penalty_per_day=rate + stone.bonus_per_day)
        if stone.penalty_per_day is None
        else stone
        for stone in project.milestones
    ]
    if project.deadline is not None:
        everything = tuple(project.activity_index)
        stones.append(Milestone(_OWN, project.deadline, blocks, types, rate, 0.0, everything))
    works = []
    for work in project.work_types:
        kept, until = _with_last_gang_staying(work)
        works.append(kept)
        if until is not None:
            stones.append(Milestone(_OWN + work.id, until, blocks, (work.id,), rate))
    pins, closures = list(project.pins), list(project.closures)
    started = {actual.task for actual in project.progress.tasks} if project.progress else set()
    for index, pin in enumerate(pins if free_pins else ()):
        if pin.start is not None and pin.task not in started:
            # A milestone is on a finish, so it stands where the soonest finish would be.
            name, (block, kind, activity) = f"{_OWN}{index}@", _filters(pin.task)
            due = pin.start + _shortest(project, pin)
            stones.append(Milestone(name, due, block, kind, rate, 0.0, activity))
            closures.append(Closure(name, 0.0, pin.start, block, kind, activity))
            pins[index] = replace(pin, start=None)
    return replace(
        project,
        deadline=None,
        milestones=tuple(stones),
        work_types=tuple(works),
        pins=tuple(pins),
        closures=tuple(closures),
        tidy=None,
        progress=project.progress and replace(project.progress, baseline=None),
    )


def _with_last_gang_staying(work: WorkType) -> tuple[WorkType, float | None]:
    """Where every gang must leave, the last to go may stay on; with the day that it was to go."""
    untils = [gang.until for gang in work.options if gang.until is not None]
    if not untils or len(untils) < len(work.options):
        return work, None
    last = max(untils)
    gangs = (replace(gang, until=None) if gang.until == last else gang for gang in work.options)
    return replace(work, options=tuple(gangs)), last


def _filters(work: WorkId) -> tuple[tuple[str, ...], tuple[str, ...], tuple[str, ...]]:
    """The blocks, work types and activities that match one task or activity alone."""
    return ((work.block,), (work.work_type,), ()) if isinstance(work, TaskId) else ((), (), (work,))


def _shortest(project: Project, pin: Pin) -> float:
    if not isinstance(pin.task, TaskId):
        return pin.days or min(way.days_min for way in project.activity(pin.task).options)
    work, block = project.work_type(pin.task.work_type), project.block_index[pin.task.block]
    return work.quantity[block] / (pin.speed or work.speed_max[block])


def _dearest(project: Project) -> float:
    """Roughly the most that the job could cost, with the dearest day that could be gained."""
    total = project.indirect_per_day + sum(m.penalty_per_day or 0.0 for m in project.milestones)
    peaks = {resource.id: resource.cost_per_peak for resource in project.resources}
    for task in project.tasks:
        work, at = project.work_type(task.work_type), project.block_index[task.block]
        quantity = work.quantity[at]
        for gang in (gang for gang in work.gangs if gang.speed_min[at] > 0):
            top, slowest = gang.speed_max[at], quantity / gang.speed_min[at]
            haste = gang.per_speed[at] * top + gang.per_unit_at_max[at] * quantity
            haste += sum(peaks[u.resource] * (u.amount + u.per_unit * top) for u in gang.uses)
            daily = gang.per_day[at] + gang.idle_per_day + project.indirect_per_day
            total += haste * (1 + top / quantity) + daily * slowest
            total += gang.fixed[at] + gang.per_crew + work.move.cost
    for way in (way for activity in project.activities for way in activity.options):
        total += way.fixed + (way.per_day + way.per_day_saved) * way.days_max
        total += sum(peaks[use.resource] * use.amount for use in way.uses)
    return total


def _bare(result: Result) -> Result:
    """The schedule, without the figures that the steep penalties are part of."""
    return result.model_copy(
        update={
            "status": "feasible",
            "bound": None,
            "gap": None,
            "tasks": [t.model_copy(update={"day_value": None}) for t in result.tasks],
            "activities": [a.model_copy(update={"day_value": None}) for a in result.activities],
            "links": [link.model_copy(update={"day_value": 0.0}) for link in result.links],
            "holds": [],
            "comparisons": Comparisons(),
            "notes": [],
        }
    )


def _marked(project: Project, result: Result) -> Result:
    """A result of a changed project, in the terms of the project itself."""
    missed, cost = missed_dates(project, result), price(project, result.tasks, result.activities)
    reached = tally.milestones(project, result.tasks, result.activities)
    update: dict[str, Any] = {"cost": cost, "missed": missed, "milestones": reached}
    if cost.terms.get("bonus") != result.cost.terms.get("bonus"):
        update |= {"status": "feasible", "bound": None, "gap": None}
    return result.model_copy(update=update | ({"status": "late"} if missed else {}))


def _doubts(on_time: Result, least: Result) -> Iterator[str]:
    if on_time.status != "infeasible":
        yield "It is not proven that the dates cannot be kept: a longer limit may find a way."
    elif least.status != "optimal":
        yield "No plan keeps the dates. A longer limit may find one that is less late."


def _without_plan(on_time: Result, least: Result) -> Result:
    if least.status != "infeasible":
        note = "No late plan was found in time either: give a longer limit."
        return on_time.model_copy(update={"notes": [note]})
    note = "Being late would not help: other rules clash."
    return on_time.model_copy(update={"status": "infeasible", "notes": [note]})
