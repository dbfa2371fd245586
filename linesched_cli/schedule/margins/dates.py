"""The dates between which each task or activity must stay."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from linesched_cli.project.model import Closure, Project
from linesched_cli.schedule.margins.runs import CLOSE
from linesched_cli.schedule.margins.tie import Change
from linesched_cli.schedule.pace import Work, matcher
from linesched_cli.schedule.result import Hold, HoldRule, ScheduledTask


class Date(NamedTuple):
    """It bounds a start from below, or a finish from above. A pin fixes a start."""

    rule: HoldRule
    name: str
    side: Literal["not before", "not after"]
    day: float
    change: Change | None = None

    def hold(self, work: Work) -> Hold:
        return Hold(
            rule=self.rule,
            name=self.name,
            task=str(work.id),
            side=self.side,
            day=self.day,
            day_value=0.0,
        )


class Dates:
    def __init__(self, project: Project) -> None:
        self.project = project
        self._closures = [(closure, matcher(closure)) for closure in project.closures]
        self._pins: dict[object, list[float]] = defaultdict(list)
        for pin in project.pins:
            if pin.start is not None:
                self._pins[pin.task].append(pin.start)

    def of(self, work: Work) -> Iterator[Date]:
        """It stays on the side of each closure that it is on. Work under way has no others."""
        project = self.project
        if work.state != "planned":
            yield from (date for date in self._of_closures(work) if date.side == "not after")
            return
        if project.progress:
            yield Date("progress", "", "not before", project.progress.day)
        else:
            yield Date("start", "", "not before", 0.0)
        if isinstance(work, ScheduledTask):
            if day := project.block(work.block).available:
                change = Change("available", work.block)
                yield Date("available", work.block, "not before", day, change)
            yield from self._of_gang(work)
        elif day := project.activity(work.id).available:
            change = Change("activity available", work.id)
            yield Date("available", project.activity(work.id).name, "not before", day, change)
        for day in self._pins.get(work.id, ()):
            yield Date("pin", "", "not before", day)
        yield from self._of_closures(work)

    def closures(self, work: Work) -> list[Closure]:
        return [closure for closure, matches in self._closures if matches(work.id)]

    def _of_gang(self, task: ScheduledTask) -> Iterator[Date]:
        gang = self.project.work_type(task.work_type).gang(task.option)
        which = (task.work_type, gang.id or "")
        if gang.available:
            change = Change("option arrives", *which)
            yield Date("option", gang.name, "not before", gang.available, change)
        if gang.until is not None:
            yield Date(
                "option", gang.name, "not after", gang.until, Change("option leaves", *which)
            )

    def _of_closures(self, work: Work) -> Iterator[Date]:
        """The nearest on each side, and those that a day off it would uncover."""
        closures = self.closures(work)
        ahead = [closure for closure in closures if closure.start >= work.finish - CLOSE]
        behind = [closure for closure in closures if closure.end <= work.start + CLOSE]
        first = min((closure.start for closure in ahead), default=0.0)
        last = max((closure.end for closure in behind), default=0.0)
        for each in (closure for closure in ahead if closure.start < first + 1):
            change = Change("closure starts", each.name)
            yield Date("closure", each.name, "not after", each.start, change)
        for each in (closure for closure in behind if closure.end > last - 1):
            yield Date(
                "closure", each.name, "not before", each.end, Change("closure ends", each.name)
            )
