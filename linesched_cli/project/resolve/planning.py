"""Pins and progress."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

from linesched_cli.project.crews import CrewGroup, crew_groups
from linesched_cli.project.faults import shown
from linesched_cli.project.model import Actual, Baseline, Pin, Progress, Project, TaskId
from linesched_cli.project.resolve.scope import Scope
from linesched_cli.project.schema import planning as schema
from linesched_cli.project.text.scalars import narrow
from linesched_cli.project.tree import KeyPath
from linesched_cli.wording import listing

_PINNED = ("start", "speed", "crew")


class Planning:
    """Builds the parts that name single tasks and crews of an otherwise complete project."""

    def __init__(self, scope: Scope, project: Project) -> None:
        self.scope = scope
        self.project = project
        self._groups: dict[TaskId, CrewGroup] = {}

    def pins(self, written: Sequence[schema.Pin]) -> tuple[Pin, ...]:
        """One pin for each pinned task, however many entries name it."""
        fixed: dict[TaskId, dict[str, float | str | None]] = {}
        for index, pin in enumerate(written):
            path = ("pins", index)
            if not self._is_task_pin(path, pin):
                continue
            if task := self.scope.task((*path, "task"), pin.task or ""):
                values = fixed.setdefault(task, {})
                for key in (key for key in _PINNED if getattr(pin, key) is not None):
                    value = self._pinned((*path, key), task, pin, key)
                    if values.setdefault(key, value) != value:
                        self.scope.fault((*path, key), f"{task} has another pinned {key} already")
        return tuple(Pin(task, **values) for task, values in fixed.items())  # type: ignore[arg-type]

    def orders(self, written: Sequence[schema.Pin]) -> tuple[tuple[TaskId, ...], ...]:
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
            names = [f"{work_type}@{n}" if work_type and "@" not in n else n for n in pin.order]
            tasks = [self.scope.task((*path, at), name) for at, name in enumerate(names)]
            self.scope.ids(path, "task", names, set(names))
            orders.append(tuple(filter(None, tasks)))
        return tuple(orders)

    def progress(self, written: schema.Progress | None) -> Progress | None:
        if written is None:
            return None
        day = self._since_start(("progress", "date"), written.date)
        actuals: dict[TaskId, Actual] = {}
        for index, entry in enumerate(written.tasks):
            path = ("progress", "tasks", index)
            actual = self._actual(path, entry, day)
            if actual and actuals.setdefault(actual.task, actual) is not actual:
                self.scope.fault(path, f"{actual.task} is reported twice")
        figures = written.baseline if isinstance(written.baseline, schema.Figures) else None
        baseline = Baseline(figures.cost, figures.duration) if figures else None
        return Progress(day or 0.0, tuple(actuals.values()), baseline)

    def _is_task_pin(self, path: KeyPath, pin: schema.Pin) -> bool:
        given = pin.model_fields_set
        is_task_pin = "task" in given and len(given) > 1 and given <= {"task", *_PINNED}
        if not is_task_pin and given not in ({"order"}, {"order", "work_type"}):
            message = "a pin is either a `task` with its `start`, `speed` or `crew`, or an `order`"
            self.scope.fault(path, message)
        return is_task_pin

    def _pinned(self, path: KeyPath, task: TaskId, pin: schema.Pin, key: str) -> float | str | None:
        if key == "start" and pin.start is not None:
            return self._since_start(path, pin.start)
        if key == "speed" and pin.speed is not None:
            work, block = self.project.work_type(task.work_type), self.scope.blocks[task.block]
            low, high = work.speed_min[block], work.speed_max[block]
            is_mended = ("work_types", self.project.type_index[work.id], "speed")
            if not low <= pin.speed <= high and is_mended not in self.scope.faults.mended:
                message = f"{pin.speed:g} is outside the speeds of {task}, {low:g} to {high:g}"
                self.scope.fault(path, message)
            return pin.speed
        return self._crew(path, task, pin.crew)

    def _crew(self, path: KeyPath, task: TaskId, written: str | None) -> str:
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

    def _since_start(self, path: KeyPath, written: float | date, end: bool = False) -> float | None:
        """A day that must not be moved in silence, as a date before the job would be."""
        calendar = self.scope.calendar
        if isinstance(written, date) and calendar and written < calendar.start:
            self.scope.fault(path, f"{written} is before calendar.start ({calendar.start})")
            return None
        return self.scope.day(path, written, end)

    def _actual(self, path: KeyPath, entry: schema.Actual, day: float | None) -> Actual | None:
        task = self.scope.task((*path, "task"), entry.task)
        start = self._since_start((*path, "start"), entry.start)
        finish = None
        if entry.finish is not None:
            finish = self._since_start((*path, "finish"), entry.finish, end=True)
        if (entry.finish is None) == (entry.remaining is None):
            message = "give either `finish`, or the quantity `remaining` of a task under way"
            self.scope.fault(path, message)
        if task is None or start is None or day is None:
            return None
        status = f"the start of the status day ({self._when(day)})"
        if start >= day:
            self.scope.fault((*path, "start"), f"{task} must have started before {status}")
        elif finish is not None and finish > day:
            message = f"{task} finishes after {status}; move progress.date on, or give `remaining`"
            self.scope.fault((*path, "finish"), message)
        elif finish is not None and finish < start + 1e-6:
            message = f"{task} must finish after it starts, with some working time between"
            self.scope.fault((*path, "finish"), message)
        quantity = self.scope.quantities[task.work_type][self.scope.blocks[task.block]]
        if entry.remaining and entry.remaining > quantity and not self.scope.faults.mended:
            message = f"{entry.remaining:g} is more than the whole quantity of {task}, {quantity:g}"
            self.scope.fault((*path, "remaining"), message)
        crew = self._crew((*path, "crew"), task, entry.crew)
        return Actual(task, crew, start, finish, entry.remaining or 0.0)

    def _when(self, day: float) -> str:
        calendar = self.scope.calendar
        if calendar and day <= self.scope.most_days:
            return str(calendar.start_date(day))
        return f"day {day:g}"
