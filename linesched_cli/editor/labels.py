"""Pins, closures and seasons in the planner's words."""

from __future__ import annotations

from datetime import date
from typing import Any

from linesched_cli import wording
from linesched_cli.charts.layout.timeline import date_text
from linesched_cli.editor.decisions import Entry, Item, pinned_work
from linesched_cli.project.model import Project


def work_name(project: Project, name: str) -> str:
    """`Paving in B3`, or the name of a work type or an activity."""
    kind, _, block = name.partition("@")
    if kind in project.type_index:
        return project.work_type(kind).name + (f" in {block}" if block else "")
    return project.activity(name).name if name in project.activity_index else name


def day_text(written: Any) -> str:
    """A day as the project file has it: a date, or a number."""
    if isinstance(written, int | float):
        return f"day {wording.number(written, 5)}"
    try:
        return date_text(date.fromisoformat(str(written)))
    except ValueError:
        return str(written)


def label_of(project: Project, entry: Entry) -> str:
    item = entry.item
    if entry.section == "pins":
        return _order(project, item) if "order" in item else _pin(project, item)
    if entry.section == "links":
        return f"Link from {work_name(project, item['from'])} to {work_name(project, item['to'])}"
    name = item.get("name") or entry.section.removesuffix("s").capitalize()
    work = [
        work_name(project, w) for key in ("work_types", "activities") for w in item.get(key, ())
    ]
    pace = item.get("pace")
    parts = [
        "closed" if pace is None else f"{pace:.0%} pace" if pace else "work pauses",
        f"for {wording.listing(work, 3)}" if work else "",
        f"in {wording.listing(item['blocks'], 4)}" if "blocks" in item else "",
        f"from {day_text(item['from'])} to {day_text(item['to'])}",
        "every year" if item.get("yearly") else "",
    ]
    return f"{name}: {' '.join(filter(None, parts))}"


def _pin(project: Project, pin: Item) -> str:
    subject = pin.get("task") or pin["work_type"]
    kind = subject.partition("@")[0]
    work = project.work_type(kind) if kind in project.type_index else None
    facts = []
    if "start" in pin:
        facts.append(f"starts on {day_text(pin['start'])}")
    if "speed" in pin:
        facts.append(f"runs at {wording.number(pin['speed'])} {work.unit if work else ''}".strip())
        facts[-1] += " a day"
    if "days" in pin:
        facts.append(f"takes {wording.days(pin['days'])}")
    if "option" in pin:
        options = work.options if work else project.activity(subject).options
        names = {option.id: option.name for option in options}
        facts.append(f"uses {names.get(pin['option'], pin['option'])}")
    if "crew" in pin:
        facts.append(f"is done by crew {pin['crew']}")
    if "direction" in pin:
        facts.append(f"runs {pin['direction']}")
    return f"{work_name(project, subject)} {wording.listing(facts)}"


def _order(project: Project, pin: Item) -> str:
    kind = pin.get("work_type")
    names = pin["order"] if kind else [work_name(project, name) for name in pinned_work(pin)]
    steps = names if len(names) <= 8 else [*names[:5], "…", *names[-2:]]
    return f"{work_name(project, kind) if kind else 'The work'} goes {' → '.join(steps)}"
