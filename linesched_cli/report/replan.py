"""How a re-plan differs from the earlier plan, and where each difference comes from."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from linesched_cli import wording
from linesched_cli.project.model import PlannedWork
from linesched_cli.report.critical import Reasons
from linesched_cli.report.words import Words, count, later
from linesched_cli.schedule.pace import Work
from linesched_cli.schedule.result import ScheduledTask

MOVED = 0.5
"""Days by which a start or finish must move to count."""
_OTHER_SPEED = 0.02
CHOSEN = "chosen with the new plan, and not forced"


class Replan:
    def __init__(self, words: Words, earlier: Sequence[PlannedWork]) -> None:
        self.words, self.reasons = words, Reasons(words)
        self.earlier = {str(work.id): work for work in earlier}

    def has_moved(self, work: Work) -> bool:
        """Whether it is new, or any of what is left of it has moved."""
        was = self.earlier.get(str(work.id))
        if work.state == "finished" or was is None:
            return work.state != "finished"
        start = work.start - was.start if work.state == "planned" else 0.0
        return max(abs(start), abs(work.finish - was.finish)) > MOVED

    def changes(self, crew: str, tasks: Sequence[ScheduledTask]) -> Iterator[str]:
        """What is different about the tasks that a crew still has to do."""
        words, earlier = self.words, self.earlier
        pairs = [(task, earlier[str(task.id)]) for task in tasks if str(task.id) in earlier]
        own = [task for task, was in pairs if was.crew == crew]
        if new := [task for task in tasks if str(task.id) not in earlier]:
            yield f"new work in {words.route(new, 4)}"
        if taken := [task for task, was in pairs if was.crew != crew]:
            yield f"takes over {words.route(taken, 4)}"
        if given := self.handed_on(crew):
            yield f"hands on {words.route(given, 4)}"
        if own != sorted(own, key=lambda task: earlier[str(task.id)].start):
            yield f"new order {words.route(tasks, 6)}"
        if any(was.option != task.option for task, was in pairs if was.crew == crew):
            yield f'now "{words.option(tasks[0].work_type, tasks[0].option)}"'
        ratios = [(task, task.speed / was.speed - 1) for task, was in pairs if was.speed]
        for word, sign in (("faster", 1), ("slower", -1)):
            if changed := [sign * ratio for _, ratio in ratios if sign * ratio > _OTHER_SPEED]:
                most = f"{'up to ' * (len(changed) > 1)}{max(changed):.0%}"
                yield f"{count(len(changed), 'task')} {most} {word}"
        if turned := [t for t, was in pairs if was.direction and was.direction != t.direction]:
            yield f"the other way through {words.route(turned, 4)}"

    def handed_on(self, crew: str) -> list[ScheduledTask]:
        """The tasks still to start that this crew had, and another now has."""
        had = (name for name, was in self.earlier.items() if was.crew == crew)
        tasks = (self.words.named[name] for name in had if name in self.words.named)
        return [task for task in tasks if task.crew != crew and task.state == "planned"]

    def cause(self, work: Work) -> str:
        """Follows the links that hold it up, back to the first thing that moved."""
        seen = set()
        while str(work.id) not in seen:
            seen.add(str(work.id))
            name, was = self.words.task(work), self.earlier.get(str(work.id))
            if was is None:
                return f"{name} is new"
            if work.state != "planned":
                ends = "ended" if work.state == "finished" else "is under way, and ends"
                return f"{name} {ends} {later(work.finish - was.finish)} than planned"
            shift = work.start - was.start
            if abs(shift) <= MOVED / 2:
                return self._own_length(work, was)
            drivers = self.reasons.drivers(work)
            moved = [link for link in drivers if self._shift(link.before) * shift > 0]
            if not moved:
                return self._new_wait(work) if shift > 0 else CHOSEN
            work = self.words.works[moved[0].before]
        return CHOSEN

    def _new_wait(self, work: Work) -> str:
        name, progress = self.words.task(work), self.words.project.progress
        if progress and work.start < progress.day + 1e-4:
            return f"{name} had not started by the status date"
        waits = [*self.reasons.dates(work), *map(self.reasons.link, self.reasons.drivers(work))]
        return f"{name} now waits for {waits[0]}" if waits else CHOSEN

    def _shift(self, name: str) -> float:
        """How far its finish has moved, or else its start; 0 if neither has."""
        work, was = self.words.works[name], self.earlier.get(name)
        shifts = (work.finish - was.finish, work.start - was.start) if was else (MOVED,)
        return next((shift for shift in shifts if abs(shift) > MOVED / 2), 0.0)

    def _own_length(self, work: Work, was: PlannedWork) -> str:
        more = (work.finish - work.start) - (was.finish - was.start)
        name, days = self.words.task(work), wording.days(abs(more))
        if abs(more) <= MOVED / 2:
            return CHOSEN
        return f"{name} now takes {days} {'more' if more > 0 else 'less'}"
