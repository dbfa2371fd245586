"""Ways out of a change that cannot hold, each with the decisions that it would leave."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from linesched_cli.editor import pinning
from linesched_cli.editor.days import day_of
from linesched_cli.editor.decisions import (
    SECTIONS,
    Change,
    Decision,
    Decisions,
    Edited,
    Entry,
    Item,
    Section,
    plain_copy,
    with_decision,
    without,
)
from linesched_cli.editor.gestures import Drag, decide
from linesched_cli.editor.labels import label_of
from linesched_cli.project.settings import parse_setting
from linesched_cli.schedule.result import Result

_MOST_HALVINGS = 8
_MOST_REMOVALS = 6


class Mend(NamedTuple):
    text: str
    decisions: Decisions


class Dragged(NamedTuple):
    """The last gesture, with the project and the plan on which it was made."""

    drag: Drag
    edited: Edited
    plan: Result


def nearest(dragged: Dragged, holds: Callable[[Decisions], bool]) -> Mend | None:
    """The drag cut short: the day nearest to where it ended for which a plan is found."""
    drag, edited, plan = dragged
    if drag.kind == "finish":
        return None
    wanted = day_of(edited.project, drag.day, at_end=drag.kind in ("deadline", "milestone"))
    step = 1.0 if wanted % 1 == 0 else 0.1

    def decisions_at(steps: int) -> Decisions:
        return decide(drag.model_copy(update={"day": round(steps * step, 1)}), edited, plan)

    bad, began = round(wanted / step), _day_before(dragged) / step
    good = math.ceil(began - 1e-6) if began > bad else math.floor(began + 1e-6)
    found = None
    for _ in range(_MOST_HALVINGS):
        if abs(good - bad) <= 1:
            break
        middle = (good + bad) // 2
        if holds(decisions_at(middle)):
            good = found = middle
        else:
            bad = middle
    if found is None and (good == bad or not holds(decisions_at(good))):
        return None
    decisions = decisions_at(good)
    if not decisions or decisions[-1] in edited.decisions:
        return None
    return Mend(f"The nearest day found that holds: {decisions[-1].label}", decisions)


def removals(edited: Edited, holds: Callable[[Decisions], bool]) -> Iterator[Mend]:
    """Each of the latest decisions without which a plan is found."""
    for decision in edited.decisions[::-1][:_MOST_REMOVALS]:
        rest = without(edited.decisions, decision.key)
        if decision.key not in edited.set_aside and holds(rest):
            yield Mend(f"Take back: {decision.label}", rest)


def from_settings(edited: Edited, text: str, settings: Sequence[str]) -> Mend:
    """A remedy of the solver's, which is written as `--set` changes to the edited project."""
    text, document, changes = text[:1].upper() + text[1:], edited.document, []
    for setting in map(parse_setting, settings):
        document = setting.apply(document)
        if setting.steps[0] not in SECTIONS:
            changes.append(Change(steps=setting.steps, value=plain_copy(setting.value)))
    decisions, dropped, added = edited.decisions, [], []
    for section in SECTIONS:
        for index, item in _changed(edited, section, plain_copy(document).get(section, [])):
            listed = edited.lists[section][index]
            old = Entry(section=section, item=listed.written)
            new = [Entry(section=section, item=item)] if item else []
            if listed.owner is None:
                dropped.append(old)
                added += new
            else:
                decisions = tuple(_replacing(edited, decisions, listed.owner.key, old, new))
    if changes or dropped:
        key = ".".join(changes[0].steps) if len(changes) == 1 and not dropped else text
        mend = Decision(
            key=key, label=text, added=tuple(added), dropped=tuple(dropped), changes=tuple(changes)
        )
        decisions = with_decision(decisions, mend)
    return Mend(text, decisions)


def _changed(edited: Edited, section: Section, after: list[Item]) -> list[tuple[int, Item | None]]:
    """The place of each item that is no longer as it was, and what has become of it."""
    before = [listed.item for listed in edited.lists[section]]
    gone = [index for index, item in enumerate(before) if item not in after]
    new = [item for item in after if item not in before]
    return [(index, new[turn] if turn < len(new) else None) for turn, index in enumerate(gone)]


def _replacing(
    edited: Edited, decisions: Decisions, key: str, old: Entry, new: list[Entry]
) -> Iterator[Decision]:
    for decision in decisions:
        if decision.key != key:
            yield decision
        elif added := (*(entry for entry in decision.added if entry != old), *new):
            label = "; ".join(label_of(edited.project, entry) for entry in added)
            yield decision.model_copy(update={"added": added, "label": label})
        elif decision.dropped or decision.changes:
            yield decision.model_copy(update={"added": ()})


def _day_before(dragged: Dragged) -> float:
    """Where the plan had what was dragged."""
    drag, edited, plan = dragged
    if drag.kind == "start":
        return pinning.planned(edited.project, plan, drag.subject).start
    if drag.kind == "run":
        return pinning.run_of(plan, drag.subject)[0].start
    reached = {done.id: done.reached for done in plan.milestones if drag.kind == "milestone"}
    return reached.get(drag.subject, plan.duration or 0.0)
