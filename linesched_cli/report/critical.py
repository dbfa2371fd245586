"""What holds each task up, and which work type governs the duration."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from linesched_cli import wording
from linesched_cli.report.words import Words, called
from linesched_cli.schedule.day_values import idle_rates, negligible
from linesched_cli.schedule.multipliers import with_least_multipliers
from linesched_cli.schedule.result import Hold, Result, ScheduledTask, TaskLink


@dataclass(frozen=True)
class Governor:
    """A work type's part in setting the duration."""

    work_type: str
    share: float
    """Of the value of all critical working days."""
    tasks: tuple[ScheduledTask, ...]
    """The tasks that carry four fifths of that share."""


class Reasons:
    """Why each task starts when it does."""

    def __init__(self, words: Words) -> None:
        self.words = words
        self._links: dict[str, list[TaskLink]] = defaultdict(list)
        self._holds: dict[str, list[Hold]] = defaultdict(list)
        for link in sorted(words.result.links, key=lambda link: -link.day_value):
            if link.driving:
                self._links[link.after].append(link)
        for hold in words.result.holds:
            if hold.task and hold.side == "not before":
                self._holds[hold.task].append(hold)

    def drivers(self, task: ScheduledTask) -> list[TaskLink]:
        """The links that let it start no sooner, the most valuable first."""
        return self._links[str(task.id)]

    def of(self, task: ScheduledTask) -> list[str]:
        """All that holds the task up. Empty if the result does not say."""
        if task.state != "planned":
            return ["as reported"]
        found = [self.hold(hold) for hold in self._holds[str(task.id)]]
        found += [self.link(link) for link in self.drivers(task)]
        return list(dict.fromkeys(found or self._dates(task) or self._own_choice(task)))

    def link(self, link: TaskLink) -> str:
        before, wait = self.words.named[link.before], wording.days(link.wait)
        if link.rule == "crew":
            origin = before.block
            if before.work_type != self.words.named[link.after].work_type:
                origin += f" ({self.words.work(before.work_type)})"
            return f"its crew, {wait} away in {origin}" if link.wait else f"its crew, in {origin}"
        rule = {
            "follows": "",
            "space buffer": " (space buffer)",
            "link": " (link)",
            "zone": " (zone order)",
            "pin": " (pinned order)",
            "block": " (same block)",
        }[link.rule]
        return f"{self.words.task(before)}{rule}" + (
            f", then a wait of {wait}" if link.wait else ""
        )

    def hold(self, hold: Hold) -> str:
        """A date before which a task may not start."""
        return self._date(hold.rule, hold.name, hold.day)

    def _date(self, rule: str, name: str, day: float) -> str:
        when = self.words.starting(day)
        return {
            "start": "the start of the job",
            "available": f"access to {name} from {when}",
            "closure": f"{called('closure', name)} until {self.words.ending(day)}",
            "pin": f"a start pinned to {when}",
            "progress": f"the status date, {when}",
            "elapsed wait": f"a wait in calendar days, until {when}",
        }.get(rule, when)

    def _own_choice(self, task: ScheduledTask) -> list[str]:
        if self.words.project.work_type(task.work_type).continuous and self.words.result.links:
            return ["a late start, so that its crew never pauses"]
        if task.earliest_start is not None and task.start > task.earliest_start + 1e-6:
            return ["a late start, which saves idle days"]
        return []

    def _dates(self, task: ScheduledTask) -> list[str]:
        """The date that a task starts on, where that date costs nothing and so is no `Hold`."""
        project = self.words.project
        dates = [("start", "", 0.0), ("available", task.block, project.block(task.block).available)]
        dates += [("pin", "", p.start) for p in project.pins if p.task == task.id and p.start]
        dates += [("progress", "", project.progress.day)] if project.progress else []
        dates += [
            ("closure", closure.name, closure.end)
            for closure in project.closures
            if task.block in closure.blocks and task.work_type in closure.work_types
        ]
        return [self._date(*date) for date in dates if abs(date[2] - task.start) < 1e-6][:1]


def governors(result: Result) -> list[Governor]:
    """The work types by how much the plan would pay for their days, the greatest first."""
    result = with_least_multipliers(result)
    project, least, idle = result.project, negligible(result), idle_rates(result)
    today = project.progress.day if project.progress else 0.0
    weighed: dict[str, list[tuple[float, ScheduledTask]]] = defaultdict(list)
    for task in result.tasks:
        value = (task.day_value or 0.0) - idle[task.crew]
        if value > least and task.finish > today:
            weighed[task.work_type].append((value * (task.finish - max(task.start, today)), task))
    sums = {type_id: sum(weight for weight, _ in group) for type_id, group in weighed.items()}
    found = []
    for type_id, group in weighed.items():
        tasks, left = [], 0.8 * sums[type_id]
        for weight, task in sorted(group, key=lambda pair: -pair[0]):
            if left > 0:
                tasks.append(task)
                left -= weight
        found.append(Governor(type_id, sums[type_id] / sum(sums.values()), tuple(tasks)))
    return sorted(found, key=lambda governor: -governor.share)
