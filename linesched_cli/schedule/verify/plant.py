"""The rules on what is hired: options for crews, and limits on resources."""

from __future__ import annotations

from collections.abc import Iterator

from linesched_cli.schedule.pace import TOLERANCE
from linesched_cli.schedule.usage import usage
from linesched_cli.schedule.verify.view import View, day, too_early, too_late
from linesched_cli.wording import listing, number


def crews_keep_one_option(view: View) -> Iterator[str]:
    for crew, (first, *others) in view.by_crew.items():
        for task in others:
            if task.option != first.option and not view.has_started(task):
                yield (
                    f"crew {crew} is the option {first.option} in {first.id}, "
                    f"but {task.option} in {task.id}"
                )
                break


def options_are_not_too_many(view: View) -> Iterator[str]:
    for work in view.project.work_types:
        for option in (option for option in work.options if option.count is not None):
            hired = [
                first
                for first, *_ in view.by_crew.values()
                if (first.work_type, first.option) == (work.id, option.id)
            ]
            if len(hired) > (option.count or 0) and not all(map(view.has_started, hired)):
                yield (
                    f"{work.id} has {len(hired)} crews of the option {option.id} "
                    f"({listing(sorted(task.crew for task in hired))}), but at most {option.count}"
                )


def options_are_on_hire(view: View) -> Iterator[str]:
    for task in view.planned_tasks:
        if task.option is not None:
            gang = view.gang(task)
            hire = f"the option {gang.id} is available"
            if gang.available > 0:
                yield from too_early(task, gang.available, f"{hire} from {day(gang.available)}")
            if gang.until is not None:
                yield from too_late(task, gang.until, f"{hire} until {day(gang.until)}")


def resources_stay_within_limits(view: View) -> Iterator[str]:
    if all(resource.limit is None for resource in view.project.resources):
        return
    for name, used in usage(view.project, view.tasks.values(), view.activities.values()).items():
        if (limit := used.resource.limit) is None:
            continue
        over = [
            level
            for level in used.levels
            if level.amount > limit * (1 + TOLERANCE)
            and any(load.work not in view.started for load in level.loads)
        ]
        if worst := max(over, key=lambda level: level.amount, default=None):
            users = listing([str(load.work) for load in worst.loads])
            yield (
                f"the use of {name} is {number(worst.amount, 7)} from {day(worst.start)} to "
                f"{day(worst.finish)} ({users}), but its limit is {number(limit, 7)}"
            )


RULES = (
    crews_keep_one_option,
    options_are_not_too_many,
    options_are_on_hire,
    resources_stay_within_limits,
)
