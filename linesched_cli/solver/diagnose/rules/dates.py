"""The days on which work may be done, and those by which it must be."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from linesched_cli.project.model import Closure, Milestone, Project
from linesched_cli.project.seasons import Season
from linesched_cli.schedule.result import Clash
from linesched_cli.solver.diagnose import edits
from linesched_cli.solver.diagnose.edits import Edit
from linesched_cli.solver.diagnose.rule import Dial, Rule
from linesched_cli.solver.diagnose.rules import activities, trades
from linesched_cli.solver.diagnose.words import begins, ends, span
from linesched_cli.wording import listing, number

_EVERY_DAY = "site-days"
"""The id of the calendar that a remedy adds, where leaving one out would mean the default."""


def working_days(project: Project) -> Iterator[Rule]:
    if project.whole_days:
        clash = Clash(text="all work starts and ends on whole days", key="whole_days")
        yield Rule(clash, edits.of_project(whole_days=False), "let work start within a day")
    text = "{} works only on the days of calendar {}"
    for work in trades.with_work(project):
        if work.calendar:
            clash = trades.on(work, "calendar", text.format(work.name, work.calendar))
            yield _calendar(project, clash, work.name, edits.of_work(work, calendar=None))
    for activity in project.activities:
        if activity.calendar:
            clash = activities.on(
                activity, "calendar", text.format(activity.name, activity.calendar)
            )
            drop = edits.of_items("activities", [activity.id], calendar=None)
            yield _calendar(project, clash, activity.name, drop)


def _calendar(project: Project, clash: Clash, name: str, drop: Edit) -> Rule:
    if (project.document.get("calendar") or {}).get("crews"):
        drop = drop.spelled({f"calendars.{_EVERY_DAY}": {}, clash.key: _EVERY_DAY})
    return Rule(clash, drop, f"let {name} work on every day that the site is open")


def access_dates(project: Project) -> Iterator[Rule]:
    for day in sorted({block.available for block in project.blocks if block.available > 0}):
        ids = [block.id for block in project.blocks if block.available == day]
        text = f"no work in {listing(ids)} before {begins(project, day)}"
        clash = Clash(text=text, blocks=ids, start=0.0, end=day, key=f"blocks.{ids[0]}.available")
        yield _access_date(project, clash, "blocks", ids, f"open {listing(ids)}")
    for activity in project.activities:
        if day := activity.available:
            text = f"{activity.name} starts no sooner than {begins(project, day)}"
            clash = activities.on(activity, "available", text)
            clash = clash.model_copy(update={"start": 0.0, "end": day})
            yield _access_date(
                project, clash, "activities", [activity.id], f"start {activity.name}"
            )


def _access_date(
    project: Project, clash: Clash, section: str, ids: Sequence[str], verb: str
) -> Rule:
    whole = math.ceil(clash.end or 0)

    def advance(sooner: int) -> Edit:
        edit = edits.of_items(section, ids, available=float(whole - sooner))
        day = edits.written_day(project, whole - sooner, is_end=False)
        return edit.spelled(dict.fromkeys(edit.settings, day))

    dial = Dial(whole, advance, lambda sooner: f"{verb} by {begins(project, whole - sooner)}")
    return Rule(clash, advance(whole), dials=(dial,))


def closures(project: Project) -> Iterator[Rule]:
    for position, closure in enumerate(project.closures, 1):
        name, key = _named("closure", closure), f"closures.{position}"
        clash = _over(project, closure, f"{name}, {span(project, closure.start, closure.end)}", key)
        dials = _shortenings(project, "closures", closure, name, key)
        yield Rule(clash, edits.removal("closures", closure, key), f"lift {name}", dials)


def seasons(project: Project) -> Iterator[Rule]:
    for position, season in enumerate(project.seasons, 1):
        if season.pace < 1:
            name, key = _named("season", season), f"seasons.{position}"
            effect = (
                f"slows work to a pace of {number(season.pace)}" if season.pace else "stops work"
            )
            when = "each year" if season.yearly else span(project, season.start, season.end)
            clash = _over(project, season, f"{name}, which {effect} {when}", key)
            dials = () if season.yearly else _shortenings(project, "seasons", season, name, key)
            remedy = f"work through {name} at the full pace"
            yield Rule(clash, edits.removal("seasons", season, key), remedy, dials)


def _named(kind: str, rule: Closure | Season) -> str:
    return rule.name if rule.name.startswith(kind) else f"{kind} {rule.name}"


def _over(project: Project, rule: Closure | Season | Milestone, text: str, key: str) -> Clash:
    start: float | None = None
    if isinstance(rule, Milestone):
        end = rule.due
    elif isinstance(rule, Season) and rule.yearly:
        start, end = (rule.spans(project.calendar, 400) or [(0.0, 0.0)])[0]
    else:
        start, end = rule.start, rule.end
    return Clash(
        text=text,
        tasks=list(rule.activities),
        work_types=list(rule.work_types),
        blocks=list(rule.blocks),
        start=start,
        end=end,
        key=key,
    )


def _shortenings(
    project: Project, section: str, rule: Closure | Season, name: str, key: str
) -> tuple[Dial, ...]:
    first, last = math.floor(rule.start), math.ceil(rule.end)

    def moved(day: int, is_end: bool) -> Edit:
        new = replace(rule, end=day) if is_end else replace(rule, start=day)
        settings = {f"{key}.{'to' if is_end else 'from'}": edits.written_day(project, day, is_end)}
        return edits.of_entries(section, lambda old: old is rule, lambda _: new, settings)

    return (
        Dial(
            last - first - 1,
            lambda sooner: moved(last - sooner, is_end=True),
            lambda sooner: f"end {name} by {ends(project, last - sooner)}",
        ),
        Dial(
            last - first - 1,
            lambda later: moved(first + later, is_end=False),
            lambda later: f"put off the start of {name} to {begins(project, first + later)}",
        ),
    )


def due_dates(project: Project) -> Iterator[Rule]:
    for milestone in project.milestones:
        if milestone.penalty_per_day is None:
            name, key = f"milestone {milestone.id}", f"milestones.{milestone.id}"
            clash = _over(project, milestone, f"{name}, due by {ends(project, milestone.due)}", key)
            yield Rule(
                clash, edits.removal("milestones", milestone, key), f"drop {name}", date=milestone
            )
    if (day := project.deadline) is not None:
        clash = Clash(text=f"the deadline of {ends(project, day)}", end=day, key="deadline")
        yield Rule(clash, edits.of_project(deadline=None), "drop the deadline", date=day)


def moved_to(project: Project, rule: Rule, day: float) -> Edit:
    """A deadline or a hard milestone on a later day."""
    edit = edits.of_project(deadline=day)
    if isinstance(rule.date, Milestone):
        edit = edits.of_items("milestones", [rule.date.id], due=day)
    return edit.spelled(dict.fromkeys(edit.settings, edits.written_day(project, day, is_end=True)))
