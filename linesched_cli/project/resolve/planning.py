"""Pins, and the look-ups that they share with progress."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from typing import Any

from linesched_cli.project.crews import CrewGroup, crew_groups
from linesched_cli.project.faults import shown, unknown
from linesched_cli.project.model import Pin, Project, TaskId, WorkId
from linesched_cli.project.resolve.scope import Scope
from linesched_cli.project.schema import planning as schema
from linesched_cli.project.text.scalars import narrow
from linesched_cli.project.tree import KeyPath
from linesched_cli.wording import listing

_OF_A_TASK = ("start", "speed", "crew", "option", "direction")
_OF_AN_ACTIVITY = ("start", "days", "option")
_PINNED = (*_OF_A_TASK, "days")


class Planning:
    """Builds the parts that name single tasks and crews of an otherwise complete project."""

    def __init__(self, scope: Scope, project: Project) -> None:
        self.scope = scope
        self.project = project
        self._groups: dict[TaskId, CrewGroup] = {}

    def pins(self, written: Sequence[schema.Pin]) -> tuple[Pin, ...]:
        """One pin for each pinned task or activity, however many entries name it."""
        fixed: dict[WorkId, dict[str, Any]] = {}
        rates: dict[WorkId, KeyPath] = {}
        for index, pin in enumerate(written):
            path = ("pins", index)
            for work in self._named(path, pin):
                values = fixed.setdefault(work, {})
                for key in (key for key in _PINNED if getattr(pin, key) is not None):
                    value = self._pinned((*path, key), work, key, getattr(pin, key))
                    if values.setdefault(key, value) != value:
                        self.scope.fault((*path, key), f"{work} has another pinned {key} already")
                    if key in ("speed", "days") and value is not None:
                        rates.setdefault(work, (*path, key))
        pins = {work: Pin(work, **values) for work, values in fixed.items()}
        for work, rate_path in rates.items():
            self._check_rate(rate_path, pins[work])
        return tuple(pins.values())

    def orders(self, written: Sequence[schema.Pin]) -> tuple[tuple[WorkId, ...], ...]:
        orders = []
        for index, pin in enumerate(written):
            if pin.order is None:
                continue
            path, work_type = ("pins", index, "order"), pin.work_type
            if len(pin.order) < 2:
                self.scope.fault(path, "an order needs at least two tasks")
            if work_type and not self.scope.exists(
                ("pins", index, "work_type"), "work type", work_type, self.scope.quantities
            ):
                continue
            names = [self._in_full(name, work_type) for name in pin.order]
            tasks = [self.scope.work((*path, at), name) for at, name in enumerate(names)]
            self.scope.ids(path, "task", names, set(names))
            orders.append(tuple(filter(None, tasks)))
        return tuple(orders)

    def crew(self, path: KeyPath, task: TaskId, written: str | None) -> str:
        if not self._groups:
            self._groups = {t: group for group in crew_groups(self.project) for t in group.tasks}
        group = self._groups.get(task)
        if group is None:  # Only beside a repeated id, which is a fault already.
            return ""
        number = narrow(written or "1")
        name = f"{group.label}-{number}" if number.isdecimal() else written or ""
        index = group.index(name)
        if index is None and not self.scope.faults.mended:
            names = listing([group.name(n) for n in range(group.count)])
            self.scope.fault(path, f"{task} has no crew {shown(written)}; it has {names}")
        return group.name(index or 0)

    def options(self, work: WorkId) -> list[str | None]:
        """The ids of its options; `[None]` if it has none."""
        if isinstance(work, TaskId):
            return [gang.id for gang in self.project.work_type(work.work_type).gangs]
        return [way.id for way in self.project.activity(work).options]

    def option(self, path: KeyPath, work: WorkId, written: str | None) -> str | None:
        known = [name for name in self.options(work) if name]
        if written is None or written in known:
            return written
        if not self.scope.faults.mended:
            message = unknown("option", written, known) if known else f"{work} has no options"
            self.scope.fault(path, message)
        return None

    def since_start(self, path: KeyPath, written: float | date, end: bool = False) -> float | None:
        """A day that must not be moved in silence, as a date before the job would be."""
        calendar = self.scope.calendar
        if isinstance(written, date) and calendar and written < calendar.start:
            self.scope.fault(path, f"{written} is before calendar.start ({calendar.start})")
            return None
        return self.scope.day(path, written, end)

    def _in_full(self, name: str, work_type: str | None) -> str:
        is_activity = name in self.scope.activities and name not in self.scope.blocks
        return name if not work_type or "@" in name or is_activity else f"{work_type}@{name}"

    def _named(self, path: KeyPath, pin: schema.Pin) -> list[WorkId]:
        """The work whose values an entry fixes: none, if it is an order."""
        given = pin.model_fields_set
        if "task" in given and len(given) > 1 and given <= {"task", *_PINNED}:
            work = self.scope.work((*path, "task"), pin.task or "")
            return [work] if work else []
        if given == {"work_type", "option"}:
            name = pin.work_type or ""
            self.scope.exists((*path, "work_type"), "work type", name, self.scope.quantities)
            tasks: list[WorkId] = [task for task in self.project.tasks if task.work_type == name]
            is_known = tasks and self.option((*path, "option"), tasks[0], pin.option)
            return tasks if is_known else []
        if given not in ({"order"}, {"order", "work_type"}):
            message = (
                "a pin is either a `task` with its `start`, `speed`, `crew`, `option`,"
                " `direction` or `days`; a `work_type` with its `option`; or an `order`"
            )
            self.scope.fault(path, message)
        return []

    def _pinned(self, path: KeyPath, work: WorkId, key: str, value: Any) -> Any:
        is_task = isinstance(work, TaskId)
        if key not in (allowed := _OF_A_TASK if is_task else _OF_AN_ACTIVITY):
            kind = "a task" if is_task else "an activity"
            self.scope.fault(path, f"{work} is {kind}; what can be pinned is {listing(allowed)}")
            return None
        if key == "start":
            return self.since_start(path, value)
        if key == "option":
            return self.option(path, work, value)
        if key == "crew" and isinstance(work, TaskId):
            return self.crew(path, work, value)
        if key == "direction" and isinstance(work, TaskId):
            own = self.project.work_type(work.work_type).direction[self.scope.blocks[work.block]]
            if own not in ("free", value):
                message = f"the direction of {work} is {own}; give {work.work_type}"
                self.scope.fault(path, f"{message} `direction: {{{work.block}: free}}` to pin it")
        return value

    def _check_rate(self, path: KeyPath, pin: Pin) -> None:
        """A pinned speed, or an activity's days, must suit an option that the pin allows."""
        work = pin.task
        if isinstance(work, TaskId):
            gangs, at = self.project.work_type(work.work_type).gangs, self.scope.blocks[work.block]
            ranges = {gang.id: (gang.speed_min[at], gang.speed_max[at]) for gang in gangs}
            value, what = pin.speed or 0.0, "speeds"
            mended: KeyPath = ("work_types", self.project.type_index[work.work_type], "speed")
        else:
            ranges = {w.id: (w.days_min, w.days_max) for w in self.project.activity(work).options}
            value, what = pin.days or 0.0, "days"
            mended = ("activities", self.project.activity_index[work])
        allowed = [ranges[pin.option]] if pin.option else list(ranges.values())
        fits = any(low <= value <= high for low, high in allowed)
        if not fits and self.scope.faults.mended.isdisjoint((mended, mended[:2])):
            spans = " or ".join(f"{low:g} to {high:g}" for low, high in allowed)
            self.scope.fault(path, f"{value:g} is outside the {what} of {work}, {spans}")
