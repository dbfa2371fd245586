"""What the planner has decided on the page, and the project that comes of it.

Decisions are kept apart from the project and laid over it afresh, so they outlive a change to its
file.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict

from linesched_cli.errors import InputError
from linesched_cli.project.load import project_from_data
from linesched_cli.project.model import Project
from linesched_cli.project.settings import Setting
from linesched_cli.project.tree import Place

Item = dict[str, Any]
Section = Literal["pins", "closures", "seasons", "links"]
SECTIONS: tuple[Section, ...] = ("pins", "closures", "seasons", "links")
"""The lists whose items have no id."""


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Entry(Frozen):
    """One item of a list in the project file."""

    section: Section
    item: Item


class Change(Frozen):
    """One value, as `--set` would change it."""

    steps: tuple[str, ...]
    value: Any

    def apply(self, document: Item) -> Item:
        return Setting(self.steps, self.value, Place("this change")).apply(document)


class Decision(Frozen):
    key: str
    """What it is about. A later decision with the same key takes its place."""
    label: str
    added: tuple[Entry, ...] = ()
    dropped: tuple[Entry, ...] = ()
    changes: tuple[Change, ...] = ()

    @property
    def only_restricts(self) -> bool:
        """Whether every plan that keeps it is a plan without it too, at the same cost."""
        adds = all(entry.section in ("pins", "closures") for entry in self.added)
        return adds and not self.dropped and not self.changes


Decisions = tuple[Decision, ...]


class Listed(NamedTuple):
    """An item of the edited project, and where it comes from."""

    item: Item
    written: Item
    """As it was before later pins took the place of a part of it."""
    owner: Decision | None
    """None for the project file."""


@dataclass(frozen=True)
class Edited:
    """A project with decisions laid over it."""

    base: Project
    decisions: Decisions
    document: Item
    project: Project
    lists: Mapping[Section, Sequence[Listed]]
    set_aside: Mapping[str, str]
    """Why each decision that no longer fits the project is left out, by key."""


def edit(base: Project, decisions: Decisions) -> Edited:
    """Raises `InputError` if the decisions do not make a valid project."""
    document, lists = _compose(base, decisions)
    project = project_from_data(document) if decisions else base
    return Edited(base, decisions, document, project, lists, {})


def edit_what_fits(base: Project, decisions: Decisions) -> Edited:
    """`edit`, with those decisions set aside that a change to the project has overtaken."""
    try:
        return edit(base, decisions)
    except InputError:
        fitting, set_aside = edit(base, ()), {}
    for decision in decisions:
        try:
            fitting = edit(base, (*fitting.decisions, decision))
        except InputError as error:
            set_aside[decision.key] = error.faults[0].message
    return Edited(base, decisions, fitting.document, fitting.project, fitting.lists, set_aside)


def without(decisions: Decisions, key: str) -> Decisions:
    return tuple(decision for decision in decisions if decision.key != key)


def with_decision(decisions: Decisions, new: Decision) -> Decisions:
    """`new` comes last, and what it overrules altogether goes."""
    pins = [entry.item for entry in new.added if entry.section == "pins"]

    def is_overruled(old: Decision) -> bool:
        own = [entry.item for entry in old.added if entry.section == "pins"]
        reordered = any("order" in pin and not _rest_of(pin, pins) for pin in own)
        return reordered or (bool(own) and not any(_rest_of(pin, pins) for pin in own))

    return (*(old for old in without(decisions, new.key) if not is_overruled(old)), new)


def pinned_work(pin: Item) -> list[str]:
    """The tasks and activities that a pin names."""
    if "task" in pin:
        return [pin["task"]]
    kind = pin.get("work_type")
    return [f"{kind}@{name}" if kind and "@" not in name else name for name in pin.get("order", ())]


def plain_copy(value: Any) -> Any:
    """Plain dicts and lists, without the nulls that stand for a key that is left out."""
    if isinstance(value, Mapping):
        return {key: plain_copy(item) for key, item in value.items() if item is not None}
    return [plain_copy(item) for item in value] if isinstance(value, list | tuple) else value


def _compose(base: Project, decisions: Decisions) -> tuple[Item, dict[Section, list[Listed]]]:
    document = dict(base.document)
    lists = {
        section: [Listed(item, item, None) for item in document.get(section, ())]
        for section in SECTIONS
    }
    for decision in decisions:
        for change in decision.changes:
            document = change.apply(document)
        for entry in decision.dropped:
            lists[entry.section] = [
                old for old in lists[entry.section] if old.written != entry.item
            ]
        if pins := [entry.item for entry in decision.added if entry.section == "pins"]:
            lists["pins"] = list(_giving_way(lists["pins"], pins))
        for entry in decision.added:
            lists[entry.section].append(Listed(entry.item, entry.item, decision))
    for section, listed in lists.items():
        document[section] = [one.item for one in listed] or None
    return plain_copy(document), lists


def _giving_way(listed: Sequence[Listed], pins: Sequence[Item]) -> Iterator[Listed]:
    for old in listed:
        if rest := _rest_of(old.item, pins):
            yield old._replace(item=rest)


def _rest_of(old: Item, pins: Sequence[Item]) -> Item | None:
    """What is left of a pin once newer ones hold; None if nothing is."""
    if "order" in old:
        named = set(pinned_work(old))
        orders = (pinned_work(pin) for pin in pins if "order" in pin)
        return None if any(len(named.intersection(order)) > 1 for order in orders) else old
    subject: Item = {key: old[key] for key in ("task", "work_type") if key in old}
    taken = {key for pin in pins if _is_about(pin, subject) for key in pin}
    if "option" in taken:
        taken |= {"speed", "days"}
    rest = {key: value for key, value in old.items() if key not in taken and key not in subject}
    return subject | rest if rest else None


def _is_about(pin: Item, subject: Item) -> bool:
    """A pin on a whole work type is about each of its tasks too."""
    if "task" in pin or "order" in pin:
        return "task" in subject and pin.get("task") == subject["task"]
    kind, is_task, _ = str(subject.get("task", "")).partition("@")
    return bool(pin.get("work_type") == (kind if is_task else subject.get("work_type")))
