"""One-off activities: what they come after and before, whom they keep out, and their days."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from linesched_cli.project.model import Activity, Project
from linesched_cli.schedule.result import Clash
from linesched_cli.solver.diagnose import edits
from linesched_cli.solver.diagnose.edits import Edit
from linesched_cli.solver.diagnose.rule import Dial, Rule
from linesched_cli.solver.diagnose.rules.trades import WAITS
from linesched_cli.solver.diagnose.words import count

_TIES = {
    "after": ("{} comes after {}", "let {} start without waiting for {}"),
    "before": ("{} comes before {}", "let {1} go on without waiting for {0}"),
    "keeps_out": ("{} keeps {} out", "let {} share its ground with {}"),
}


def on(activity: Activity, key: str, text: str) -> Clash:
    return Clash(text=text, tasks=[activity.id], key=f"activities.{activity.id}.{key}")


def ties(project: Project) -> Iterator[Rule]:
    for activity in project.activities:
        for key in _TIES:
            yield from (_tie(project, activity, key, other) for other in getattr(activity, key))
        yield from (_wait(activity, key, unit) for key, unit in WAITS if getattr(activity, key))


def _tie(project: Project, activity: Activity, key: str, other: str) -> Rule:
    is_activity = other in project.activity_index
    names = activity.name, (project.activity if is_activity else project.work_type)(other).name
    text, remedy = (sentence.format(*names) for sentence in _TIES[key])
    place = {"tasks": [activity.id, other]} if is_activity else {"work_types": [other]}
    clash = on(activity, key, text).model_copy(update=place)

    def rest(old: Activity) -> tuple[str, ...]:
        return tuple(name for name in getattr(old, key) if name != other)

    drop = edits.of_entries(
        "activities",
        lambda old: old.id == activity.id,
        lambda old: replace(old, **{key: rest(old)}),
        {clash.key: rest(activity)},
    )
    return Rule(clash, drop, remedy)


def _wait(activity: Activity, key: str, unit: str) -> Rule:
    name, wait = activity.name, getattr(activity, key)
    whole = math.ceil(wait)
    dial = Dial(
        whole - 1,
        lambda less: edits.of_items("activities", [activity.id], **{key: whole - less}),
        lambda less: f"cut the wait after {name} to {count(whole - less, unit)}",
    )
    clash = on(activity, key, f"the wait of {count(wait, unit)} after {name}")
    return Rule(clash, dial.turn(whole), f"drop the wait after {name}", (dial,))


def lengths(project: Project) -> Iterator[Rule]:
    for activity in project.activities:
        if all(way.days_min for way in activity.options):
            yield _length(activity)


def _length(activity: Activity) -> Rule:
    way = min(activity.options, key=lambda option: option.days_min)
    whole, how = math.ceil(way.days_min), f" as {way.name}" if way.id else ""
    family = ("the days that {} must take", activity.name)
    key = f"options.{way.id}.days" if way.id else "days"
    clash = on(activity, key, family[0].format(activity.name))

    def cut(less: int) -> Edit:
        least = whole - less
        most = way.days_max if way.days_min < way.days_max else least
        values = {"days_min": least, "days_max": most}
        written = {"min": least, "max": most} if least < most else least
        return edits.of_options("activities", activity.id, {way.id: values}).spelled(
            {clash.key: written}
        )

    dial = Dial(whole - 1, cut, lambda n: f"do {activity.name}{how} in {count(whole - n, 'day')}")
    return Rule(clash, cut(whole), None, (dial,), family)
