"""The rules that tie work to days: access dates, pins, the past and milestones."""

from __future__ import annotations

from collections.abc import Iterator

from linesched_cli.problem.model import Limit, Target
from linesched_cli.problem.rules.clocks import Filter
from linesched_cli.problem.rules.work import Work


def limits(work: Work) -> Iterator[Limit]:
    project = work.project
    for index, job in enumerate(work.jobs):
        name = job.id or ""
        if actual := work.actuals.get(name):
            day = work.today if actual.finish is None else actual.start
            yield Limit(index, "start from", day, "progress")
            yield Limit(index, "start by", day, "progress")
            continue
        place = project.blocks[job.block] if job.block >= 0 else project.activity(str(name))
        if place.available > work.today:
            yield Limit(index, "start from", place.available, "available", place.id)
        elif work.today > 0:
            yield Limit(index, "start from", work.today, "progress")
        if (pin := work.pins.get(name)) and pin.start is not None:
            yield Limit(index, "start from", pin.start, "pin")
            yield Limit(index, "start by", pin.start, "pin")


def targets(work: Work) -> Iterator[Target]:
    for milestone in work.project.milestones:
        matches = Filter(milestone)
        matching = [index for index, job in enumerate(work.jobs) if job.id in matches]
        if milestone.penalty_per_day is None:
            # A hard date no longer binds finished work, which all ends before the rest.
            ends = (done.finish or 0.0 for done in work.actuals.values() if done.task in matches)
            left = [index for index in matching if not work.jobs[index].finished]
            if left or max(ends, default=0.0) > milestone.due:
                matching = left
        if matching:
            prices = milestone.penalty_per_day, milestone.bonus_per_day
            yield Target(milestone.id, tuple(matching), milestone.due, *prices)
