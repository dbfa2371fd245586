"""What the page can ask for, and the decisions that each request leaves."""

from __future__ import annotations

from datetime import date
from typing import Annotated, Any, Literal

from pydantic import Field

from linesched_cli import wording
from linesched_cli.editor import pinning
from linesched_cli.editor.days import day_of, written_finish, written_start
from linesched_cli.editor.decisions import (
    Change,
    Decision,
    Decisions,
    Edited,
    Entry,
    Frozen,
    plain_copy,
    with_decision,
    without,
)
from linesched_cli.editor.labels import day_text, label_of, work_name
from linesched_cli.errors import InputError
from linesched_cli.schedule.result import Result

Day = Annotated[float, Field(ge=0, le=100_000)] | date


class Drag(Frozen):
    """Something is put on a day. `run` is a crew's tasks, by the start of the first."""

    kind: Literal["start", "finish", "run", "deadline", "milestone"]
    subject: str = ""
    day: Day


class Dial(Frozen):
    """A figure is set; null takes the rule away. An activity's `speed` is its days."""

    kind: Literal["speed", "crews", "follow", "tidy"]
    subject: str = ""
    zone: str | None = None
    value: Annotated[float, Field(ge=0, le=1e15)] | None


class Order(Frozen):
    kind: Literal["order"]
    tasks: Annotated[list[str], Field(min_length=2)]


class Choice(Frozen):
    """The option of a work type or an activity; null leaves it to the solver."""

    kind: Literal["option"]
    subject: str
    option: str | None


class Span(Frozen):
    """A closure or a season. With the `key` of one that was drawn before, it replaces that."""

    kind: Literal["closure", "season"]
    key: str | None = None
    name: str = ""
    start: Day
    end: Day
    blocks: list[str] | None = None
    work_types: list[str] | None = None
    activities: list[str] | None = None
    pace: float = 0.5
    yearly: bool = False


class Remove(Frozen):
    """Decisions by their keys, and items of the project file as `pins.3`."""

    kind: Literal["remove"]
    keys: list[str]


class NoDeadline(Frozen):
    kind: Literal["no deadline"]


Gesture = Drag | Dial | Order | Choice | Span | Remove | NoDeadline


def decide(gesture: Gesture, edited: Edited, plan: Result | None) -> Decisions:
    """The decisions after a gesture on `plan`. Raises `InputError` if it makes no sense."""
    if isinstance(gesture, Remove):
        return _removed(edited, gesture.keys)
    if isinstance(gesture, Choice) and gesture.option is None:
        return _removed(edited, _option_pins(edited, gesture.subject))
    decision = _decision(gesture, edited, plan)
    if decision.changes and _is_as_written(edited, decision.changes[0]):
        return without(edited.decisions, decision.key)
    return with_decision(edited.decisions, decision)


def _decision(gesture: Gesture, edited: Edited, plan: Result | None) -> Decision:
    project = edited.project
    match gesture:
        case Drag(kind="deadline"):
            due = written_finish(project, day_of(project, gesture.day, at_end=True))
            return _setting(f"Deadline on {day_text(due)}", due, "deadline")
        case Drag(kind="milestone", subject=name):
            _need("milestone", name, [milestone.id for milestone in project.milestones])
            due = written_finish(project, day_of(project, gesture.day, at_end=True))
            return _setting(f"{name} is due on {day_text(due)}", due, "milestones", name, "due")
        case Drag(kind="start"):
            return pinning.start(project, plan, gesture.subject, day_of(project, gesture.day))
        case Drag(kind="run"):
            return pinning.run(project, plan, gesture.subject, day_of(project, gesture.day))
        case Drag():
            day = day_of(project, gesture.day, at_end=True)
            return pinning.finish(project, plan, gesture.subject, day)
        case Dial(kind="speed"):
            return pinning.speed(project, plan, gesture.subject, gesture.value or 0.0)
        case Dial():
            return _dial(gesture, edited)
        case Order():
            return pinning.order(project, gesture.tasks)
        case Choice():
            return pinning.option(project, gesture.subject, gesture.option or "")
        case Span():
            return _span(gesture, edited)
    return _setting("No deadline", None, "deadline")


def _dial(dial: Dial, edited: Edited) -> Decision:
    project, value = edited.project, dial.value
    if dial.kind == "tidy":
        share = f"{round(100 * value, 2):g}%" if value else None
        label = f"Up to {share} more for a tidier plan" if share else "The cheapest plan"
        return _setting(label, round(value, 4) if value else None, "tidy")
    _need("work type", dial.subject, list(project.type_index))
    name, steps = work_name(project, dial.subject), ("work_types", dial.subject)
    if dial.kind == "follow":
        if value is None:
            return _setting(f"{name} waits for each whole block", None, *steps, "follow")
        distance = f"{wording.number(value)} {project.length_unit}".strip()
        written = next(w for w in edited.base.document["work_types"] if w["id"] == dial.subject)
        follow = written.get("follow", {}) | {"distance": _short(value)}
        return _setting(f"{name} follows at {distance}", follow, *steps, "follow")
    if value is None or value < 1 or value % 1:
        raise InputError("the number of crews is a whole number, from 1")
    label = f"{name} has up to {value:g} crew{'s' * (value > 1)}"
    if dial.zone is None:
        return _setting(label, int(value), *steps, "crews")
    return _setting(
        f"{label} in {dial.zone}", int(value), "zones", dial.zone, "crews", dial.subject
    )


def _span(span: Span, edited: Edited) -> Decision:
    project, keys = edited.project, {decision.key for decision in edited.decisions}
    section: Literal["closures", "seasons"] = "seasons" if span.kind == "season" else "closures"
    taken = keys | {listed.item.get("name") for listed in edited.lists[section]}
    fresh = next(n for i in range(1, len(taken) + 2) if (n := f"{span.kind} {i}") not in taken)
    item = {
        "name": span.name.strip() or fresh,
        "from": _written(edited, span.start, at_end=False),
        "to": _written(edited, span.end, at_end=True),
        "pace": _short(span.pace) if span.kind == "season" else None,
        "yearly": True if span.kind == "season" and span.yearly else None,
        "blocks": span.blocks,
        "work_types": span.work_types,
        "activities": span.activities,
    }
    entry = Entry(section=section, item=plain_copy(item))
    key = span.key if span.key is not None and span.key in keys else fresh
    return Decision(key=key, label=label_of(project, entry), added=(entry,))


def _written(edited: Edited, day: float | date, at_end: bool) -> Any:
    """A typed date stays as it is, since a season that repeats is about dates and not days."""
    project = edited.project
    number = day_of(project, day, at_end)
    if isinstance(day, date):
        return day.isoformat()
    return written_finish(project, number) if at_end else written_start(project, number)


def _removed(edited: Edited, keys: list[str]) -> Decisions:
    decisions = edited.decisions
    in_file = {
        f"{section}.{number}": Entry(section=section, item=one.written)
        for section, listed in edited.lists.items()
        for number, one in enumerate(listed, 1)
        if one.owner is None
    }
    for key in keys:
        if entry := in_file.get(key):
            label = f"Without: {label_of(edited.project, entry)}"
            drop = Decision(key=f"without {entry.model_dump_json()}", label=label, dropped=(entry,))
            decisions = with_decision(decisions, drop)
        else:
            decisions = without(decisions, key)
    return decisions


def _option_pins(edited: Edited, subject: str) -> list[str]:
    return [
        one.owner.key if one.owner else f"pins.{number}"
        for number, one in enumerate(edited.lists["pins"], 1)
        if "option" in one.item
        and subject == (one.item.get("work_type") or one.item["task"].partition("@")[0])
    ]


def _setting(label: str, value: Any, *steps: str) -> Decision:
    return Decision(key=".".join(steps), label=label, changes=(Change(steps=steps, value=value),))


def _is_as_written(edited: Edited, change: Change) -> bool:
    """Whether a value is back at what the project file says, or at its default of one crew."""
    written = dict(edited.base.document)
    if change.steps[0] == "work_types" and change.steps[-1] == "crews":
        return bool(edited.base.work_type(change.steps[1]).crews == change.value)
    return bool(plain_copy(change.apply(written)) == plain_copy(written))


def _need(kind: str, name: str, known: list[str]) -> None:
    if name not in known:
        raise InputError(f"the project has no {kind} {name!r}")


def _short(value: float) -> float:
    return int(value) if value % 1 == 0 else value
