"""From a result to the network that Project XML and XER are written from."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterator, Mapping

from linesched_cli.exchange.calendars import Calendars, WorkCalendar
from linesched_cli.exchange.clock import MINUTES_PER_DAY, Clock, has_date
from linesched_cli.exchange.links import link_up
from linesched_cli.exchange.loading import load
from linesched_cli.exchange.network import Activity, Group, Link, Network
from linesched_cli.exchange.runs import (
    Run,
    TaskRun,
    chainages_of,
    cost_of,
    float_of,
    runs_of,
    span_of,
)
from linesched_cli.project.calendar import Calendar
from linesched_cli.project.model import WorkId
from linesched_cli.schedule.pace import matcher
from linesched_cli.schedule.result import Result


def build_network(result: Result, calendar: Calendar, merge: bool = False) -> Network:
    """The tasks by work type and block, the activities, the milestones and the end of the job."""
    project, clock, runs = result.project, Clock(calendar), runs_of(result, merge)
    status = clock.minute(project.progress.day) if project.progress else None
    duration = max(span_of(run)[1] for run in runs)
    calendars = Calendars(project, calendar, duration)
    activities = {run: _activity(run, clock, calendars, status or 0, duration) for run in runs}
    named = {str(work.id): activities[run] for run in runs for work in run.work}
    for hold in result.holds:
        if hold.side == "not before" and hold.task in named:
            named[hold.task].fields["Held by"] = f"{hold.rule} {hold.name}".strip()
    notes = link_up(result, activities)
    load(result, activities)

    members: dict[str, list[Activity]] = {}
    for run in runs:
        if isinstance(run, TaskRun):
            members.setdefault(run.work[0].work_type, []).append(activities[run])
    groups = [Group(key, project.work_type(key).name, group) for key, group in members.items()]
    if one_offs := [activities[run] for run in runs if not isinstance(run, TaskRun)]:
        groups.append(Group(_unused("activities", members), "Activities", one_offs))
    milestones = list(_milestones(result, activities, clock, calendars.site))
    return Network(
        name=project.name or "Project",
        currency=project.currency if re.fullmatch("[A-Z]{3}", project.currency) else "USD",
        clock=clock,
        calendars=calendars.in_use,
        groups=[*groups, Group(_unused("milestones", members), "Milestones", milestones)],
        status=status,
        notes=notes,
    )


def _activity(run: Run, clock: Clock, calendars: Calendars, status: int, end: float) -> Activity:
    first, (start, finish), slack = run.work[0], span_of(run), float_of(run)
    fields: dict[str, float | str | None] = {"Task cost": cost_of(run), "Task": run.id}
    fields["Start chainage"], fields["End chainage"] = chainages_of(run)
    if isinstance(run, TaskRun):
        work = run.project.work_type(run.work[0].work_type)
        fields |= {"Quantity": run.quantity, "Speed": run.speed, "Unit": work.unit}
        fields |= {"Work type": work.id, "Block": run.blocks, "Direction": run.fronts[0].direction}
    fields["Option"] = first.option
    is_milestone = start == finish and not isinstance(run, TaskRun) and not cost_of(run)
    return Activity(
        id=run.id,
        name=run.name,
        start=clock.minute(start),
        finish=clock.minute(finish),
        calendar=calendars.site if is_milestone else calendars.of(first),
        is_milestone=is_milestone,
        resume=None if first.state == "planned" else status,
        finished=first.state == "finished",
        # The verifier does not check float, so an edited result may have any.
        total_float=None if slack is None else round(min(max(slack, 0), end) * MINUTES_PER_DAY),
        fields={
            label: value for label, value in fields.items() if value is not None and value != ""
        },
    )


def _milestones(
    result: Result, activities: Mapping[Run, Activity], clock: Clock, site: WorkCalendar
) -> Iterator[Activity]:
    def milestone(
        key: str, name: str, counts: Callable[[WorkId], bool], due: float | None
    ) -> Activity:
        # For each activity that counts, how long before its finish it has done its part.
        early: dict[Activity, int] = {}
        for run, activity in activities.items():
            if ends := [work.finish for work in run.work if counts(work.id)]:
                whole = ends[-1] == span_of(run)[1]
                early[activity] = 0 if whole else activity.finish - clock.minute(ends[-1])
        # It follows only the last of each chain, which hold the rest through their own links.
        followed = {
            link.before
            for activity in early
            for link in activity.links
            if link.lag >= 0 and (link.type == "FS" or (link.type == "FF" and not early[activity]))
            if link is next(other for other in activity.links if other.before is link.before)
        }
        reached = max(activity.finish - minutes for activity, minutes in early.items())
        finished = all(activity.finished for activity in early)
        return Activity(
            id=key,
            name=name,
            start=reached,
            finish=reached,
            calendar=site,
            is_milestone=True,
            resume=reached if finished else None,
            finished=finished,
            due=clock.minute(due) if due is not None and has_date(due) else None,
            links=[
                Link(activity, -minutes, "milestone (technical)")
                for activity, minutes in early.items()
                if activity not in followed
            ],
        )

    project, ids = result.project, {activity.id for activity in activities.values()}
    taken = {*ids, *(stone.id for stone in project.milestones)}
    for stone in project.milestones:
        key = _unused(stone.id, taken) if stone.id in ids else stone.id
        yield milestone(key, stone.id, matcher(stone), stone.due)
    yield milestone(_unused("completion", taken), "Completion", lambda _: True, project.deadline)


def _unused(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "'"
    return name
