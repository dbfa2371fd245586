"""The hard dates that a late plan misses, and the project as that plan keeps it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from linesched_cli import wording
from linesched_cli.project.model import Milestone, Project
from linesched_cli.schedule.pace import TOLERANCE, Work, matcher
from linesched_cli.schedule.result import MissedDate, Result


def has_hard_dates(project: Project) -> bool:
    """Whether a plan could be late."""
    return (
        project.deadline is not None
        or any(stone.penalty_per_day is None for stone in project.milestones)
        or any(gang.until is not None for work in project.work_types for gang in work.options)
        or any(pin.start is not None for pin in project.pins)
    )


def missed_dates(project: Project, result: Result) -> list[MissedDate]:
    """Read from the schedule itself, whatever the result says of it."""
    return [date for date in _hard_dates(project, result) if date.days > TOLERANCE]


def with_dates_moved(project: Project, missed: Iterable[MissedDate]) -> Project:
    """The project with each of these dates put off to the day on which it is reached."""
    moved = {(date.rule, date.name, date.option): date.reached for date in missed}

    def milestone(stone: Milestone) -> Milestone:
        due = moved.get(("milestone", stone.id, None))
        return stone if due is None else replace(stone, due=due, bonus_per_day=0.0)

    return replace(
        project,
        deadline=moved.get(("deadline", "", None), project.deadline),
        milestones=tuple(map(milestone, project.milestones)),
        work_types=tuple(
            replace(
                work,
                options=tuple(
                    replace(gang, until=moved.get(("option", work.id, gang.id), gang.until))
                    for gang in work.options
                ),
            )
            for work in project.work_types
        ),
        pins=tuple(
            pin
            if pin.start is None
            else replace(pin, start=moved.get(("pin", str(pin.task), None), pin.start))
            for pin in project.pins
        ),
    )


def as_allowed(project: Project, result: Result) -> tuple[Project, list[str]]:
    """The project whose rules a result must keep, and what it misstates about being late."""
    if result.status != "late":
        faults = [f"it lists missed dates, but its status is {result.status}"]
        return project, faults if result.missed else []
    missed = missed_dates(project, result)
    if not missed:
        return project, ["the status is late, but it misses no hard date"]
    said = {(date.rule, date.name, date.option): date for date in result.missed}
    faults = []
    for date in missed:
        own = said.pop((date.rule, date.name, date.option), None)
        if not own or max(abs(own.due - date.due), abs(own.reached - date.reached)) > TOLERANCE:
            faults.append(f"it misses {_by_how_much(date)}, and does not say so")
    faults += [f"it is said to miss {date_in_words(date)}, but does not" for date in said.values()]
    return with_dates_moved(project, missed), faults


def missed_in_words(result: Result, most: int = 4) -> str:
    """`misses the deadline by 4 days and milestone "open" by 1 day`."""
    return f"misses {wording.listing([_by_how_much(date) for date in result.missed], most)}"


def date_in_words(date: MissedDate) -> str:
    return {
        "deadline": "the deadline",
        "milestone": f'milestone "{date.name}"',
        "option": f'the last day of option "{date.option}" of {date.name}',
        "pin": f"the pinned start of {date.name}",
    }[date.rule]


def _by_how_much(date: MissedDate) -> str:
    days = wording.days(date.days) if date.days >= 0.005 else "less than 0.01 days"
    return f"{date_in_words(date)} by {days}"


def _hard_dates(project: Project, result: Result) -> Iterator[MissedDate]:
    works: list[Work] = [*result.tasks, *result.activities]
    if project.deadline is not None and works:
        end = max(work.finish for work in works)
        yield MissedDate(rule="deadline", due=project.deadline, reached=end)
    for stone in project.milestones:
        counts = matcher(stone)
        ends = [work.finish for work in works if counts(work.id)]
        if ends and stone.penalty_per_day is None:
            yield MissedDate(rule="milestone", name=stone.id, due=stone.due, reached=max(ends))
    started = {actual.task for actual in project.progress.tasks} if project.progress else set()
    for kind in project.work_types:
        for gang in (gang for gang in kind.options if gang.until is not None):
            own = (t for t in result.tasks if t.work_type == kind.id and t.option == gang.id)
            if ends := [task.finish for task in own if task.id not in started]:
                yield MissedDate(
                    rule="option",
                    name=kind.id,
                    option=gang.id,
                    due=gang.until or 0.0,
                    reached=max(ends),
                )
    starts = {work.id: work.start for work in works if work.id not in started}
    for pin in project.pins:
        if pin.start is not None and pin.task in starts:
            yield MissedDate(
                rule="pin", name=str(pin.task), due=pin.start, reached=starts[pin.task]
            )
