"""How much can be done at once: gangs, plant, crews and their speeds."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from linesched_cli.project.crews import CrewGroup, crew_groups
from linesched_cli.project.model import Option, Project, Resource, WorkType
from linesched_cli.schedule.result import Clash
from linesched_cli.solver.diagnose import edits
from linesched_cli.solver.diagnose.edits import Edit
from linesched_cli.solver.diagnose.rule import (
    MOST_MORE_DAYS,
    Dial,
    Rule,
    may_need_to_go_slowly,
    round_step,
)
from linesched_cli.solver.diagnose.rules.trades import on, with_work
from linesched_cli.solver.diagnose.words import begins, count, ends
from linesched_cli.wording import number

_UNLIMITED = 1000
"""A top speed this many times as high stands for none."""
_MOST_PERCENT_FASTER, _MOST_PERCENT_SLOWER = 200, 90
_MOST_MORE_CREWS = 3
_MOST_MORE_STEPS = 256
"""Of a resource."""


def options(project: Project) -> Iterator[Rule]:
    for work in with_work(project):
        for gang in work.options:
            yield from _option(project, work, gang)


def _option(project: Project, work: WorkType, gang: Option) -> Iterator[Rule]:
    name, first, last = f"option {gang.name} of {work.name}", math.ceil(gang.available), gang.until

    def changed(key: str, value: float | None) -> Edit:
        edit = edits.of_options("work_types", work.id, {gang.id: {key: value}})
        if value is None or key == "count":
            return edit
        day = edits.written_day(project, value, is_end=key == "until")
        return edit.spelled(dict.fromkeys(edit.settings, day))

    def rule(key: str, text: str, freed: float | None, dial: Dial) -> Rule:
        return Rule(on(work, f"options.{gang.id}.{key}", text), changed(key, freed), dials=(dial,))

    if first:
        dial = Dial(
            first,
            lambda sooner: changed("available", first - sooner),
            lambda sooner: f"have {name} from {begins(project, first - sooner)}",
        )
        yield rule("available", f"{name} comes on {begins(project, gang.available)}", 0, dial)
    if last is not None:
        dial = Dial(
            MOST_MORE_DAYS,
            lambda later: changed("until", last // 1 + later),
            lambda later: f"keep {name} until {ends(project, last // 1 + later)}",
        )
        yield rule("until", f"{name} leaves by {ends(project, last)}", None, dial)
    if (most := gang.count) is not None:
        dial = Dial(
            _MOST_MORE_CREWS,
            lambda more: changed("count", most + more),
            lambda more: f"allow {count(most + more, 'crew')} of {name}",
        )
        yield rule("count", f"at most {count(most, 'crew')} of {name}", None, dial)


def resources(project: Project) -> Iterator[Rule]:
    for resource in project.resources:
        if resource.limit is not None:
            yield _limit(project, resource, resource.limit)


def _limit(project: Project, resource: Resource, limit: float) -> Rule:
    step = round_step(limit) if limit % 1 else max(round_step(limit), 1.0)

    def raised(steps: int) -> float:
        return round((round(limit / step, 6) // 1 + steps) * step, 9)

    def amount(value: float) -> str:
        return f"{number(value, 6)} {resource.unit}".strip()

    dial = Dial(
        _MOST_MORE_STEPS,
        lambda steps: edits.of_items("resources", [resource.id], limit=raised(steps)),
        lambda steps: f"raise the limit on {resource.name} to {amount(raised(steps))}",
    )
    works = ((work.id, gang.uses) for work in project.work_types for gang in work.gangs)
    one_offs = ((each.id, way.uses) for each in project.activities for way in each.options)
    types, tasks = (
        list({name: None for name, uses in users for use in uses if use.resource == resource.id})
        for users in (works, one_offs)
    )
    text, key = f"the limit of {amount(limit)} on {resource.name}", f"resources.{resource.id}.limit"
    drop = edits.of_items("resources", [resource.id], limit=None)
    clash = Clash(text=text, tasks=tasks, work_types=types, key=key)
    return Rule(clash, drop, f"lift the limit on {resource.name}", (dial,))


def crews(project: Project) -> Iterator[Rule]:
    for group in crew_groups(project):
        if group.count < len(group.tasks):
            yield _crew_count(project, group)


def _crew_count(project: Project, group: CrewGroup) -> Rule:
    task, now, spare = group.tasks[0], group.count, len(group.tasks) - group.count
    owner = project.work_type(task.work_type).crew_owner
    zones = (zone for zone in project.zones if task.block in zone.blocks)
    sources = ((kind, z.id) for z in zones for kind in (task.work_type, owner) if kind in z.crews)
    owner, zone = next(sources, (owner, ""))
    name = project.work_type(owner).name + (f" in zone {zone}" if zone else "")

    def hire(more: int) -> Edit:
        if not zone:
            return edits.of_crews(owner, crews=now + more)
        return edits.of_entries(
            "zones",
            lambda old: old.id == zone,
            lambda old: replace(old, crews={**old.crews, owner: now + more}),
            {f"zones.{zone}.crews.{owner}": now + more},
        )

    dial = Dial(
        min(spare, _MOST_MORE_CREWS),
        hire,
        lambda more: f"add {count(more, 'crew')} to {name}, making {now + more}",
    )
    family, drop = (f"only {count(now, 'crew')} for {{}}", name), hire(spare)
    clash = Clash(text=family[0].format(name), work_types=[owner], key=next(iter(drop.settings)))
    return Rule(clash, drop, None, (dial,), family)


def lowest_speeds(project: Project) -> Iterator[Rule]:
    matters = may_need_to_go_slowly(project)
    for work in with_work(project):
        if matters or work.continuous:
            yield _speed(project, work, "min")


def top_speeds(project: Project) -> Iterator[Rule]:
    return (_speed(project, work, "max") for work in with_work(project))


def _speed(project: Project, work: WorkType, end: str) -> Rule:
    is_top, field = end == "max", f"speed_{end}"
    sign, word, verb = (1, "top", "raise") if is_top else (-1, "lowest", "cut")

    def scaled(of: WorkType | Option, percent: int) -> tuple[float, ...]:
        return tuple(float(f"{v * (1 + sign * percent / 100):.12g}") for v in getattr(of, field))

    def change(percent: int) -> Edit:
        gangs = {gang.id: {field: scaled(gang, percent)} for gang in work.options}
        parts = (
            edits.of_work(work, **{field: scaled(work, percent)}),
            edits.of_options("work_types", work.id, gangs),
        )
        settings = {}
        for gang in work.gangs:
            key = f"work_types.{work.id}." + (f"options.{gang.id}." if gang.id else "")
            settings[f"{key}speed.{end}"] = edits.by_block(project, work, scaled(gang, percent))
        return edits.together(parts).spelled(settings)

    def say(percent: int) -> str:
        text = f"{verb} the {word} speed of {work.name} by {percent}%"
        speed = edits.by_block(project, work, scaled(work, percent))
        if isinstance(speed, dict) or work.options:
            return text
        return f"{text}, to {' '.join(filter(None, [number(speed, 6), work.unit]))} a day"

    family = (f"the {word} speed of {{}}", work.name)
    clash = on(work, "options" if work.options else "speed", family[0].format(work.name))
    dial = Dial(_MOST_PERCENT_FASTER if is_top else _MOST_PERCENT_SLOWER, change, say)
    return Rule(clash, change(100 * _UNLIMITED if is_top else 99), None, (dial,), family)
