"""The least change to one rule of a conflict that is found to give a schedule."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from linesched_cli.errors import InputError
from linesched_cli.project.load import project_from_data
from linesched_cli.project.model import Milestone, Project
from linesched_cli.schedule.result import Mend
from linesched_cli.solver.diagnose.edits import Edit, together
from linesched_cli.solver.diagnose.rule import Dial, Rule
from linesched_cli.solver.diagnose.rules.dates import moved_to
from linesched_cli.solver.diagnose.trials import Trials, most, without
from linesched_cli.solver.diagnose.words import ends
from linesched_cli.wording import listing

MOST_REMEDIES = 8


class Remedy(NamedTuple):
    text: str
    edit: Edit


def later_date(
    project: Project, rule: Rule, trials: Trials, share: float
) -> tuple[float, Remedy] | None:
    """The first day found that a deadline or a milestone could be, and the remedy."""
    if isinstance(rule.date, Milestone):
        name = f"milestone {rule.date.id}"
        best = trials.soonest(project, rule.date.id, share)
    else:
        name = "the deadline"
        best = trials.soonest(rule.drop.apply(project), None, share)
    if best.plan is None:
        return None
    day = math.ceil(best.cost * 100 - 1e-5) / 100
    if best.closed:
        proof = "the earliest possible"
    elif best.bound > 0:
        proof = f"the earliest found; before day {math.floor(best.bound)} is impossible"
    else:
        proof = "the earliest found; an earlier day may be possible"
    text = f"move {name} to {ends(project, day)}, {proof}"
    return best.cost, Remedy(text, moved_to(project, rule, day))


def least_changes(project: Project, rule: Rule, trials: Trials) -> list[Remedy]:
    found = [remedy for dial in rule.dials if (remedy := _least_turn(project, dial, trials))]
    if not found and rule.without and trials.is_possible(rule.drop.apply(project)):
        return [Remedy(rule.without, rule.drop)]
    return found


def _least_turn(project: Project, dial: Dial, trials: Trials) -> Remedy | None:
    too_few, enough = 0, dial.steps
    if enough < 1 or not trials.is_possible(dial.turn(enough).apply(project)):
        return None
    while enough - too_few > 1 and not trials.spent:
        middle = (too_few + enough) // 2
        if trials.is_possible(dial.turn(middle).apply(project)):
            enough = middle
        else:
            too_few = middle
    return Remedy(dial.say(enough), dial.turn(enough))


def several_changes(project: Project, rules: list[Rule], trials: Trials) -> list[Remedy]:
    """Where no one change is enough: a few rules that it would do to drop together."""
    optional = [rule for rule in rules if rule.without]
    if not trials.is_possible(without(project, optional)):
        return []

    def can_keep(kept: list[Rule]) -> bool:
        return trials.is_possible(without(project, (r for r in optional if r not in kept)))

    kept = most([optional], can_keep)
    dropped = [rule for rule in optional if rule not in kept]
    if not 0 < len(dropped) <= MOST_REMEDIES:
        return []
    text = listing([rule.without or "" for rule in dropped], len(dropped))
    return [Remedy(text, together(rule.drop for rule in dropped))]


def mends(project: Project, remedies: list[Remedy], trials: Trials) -> Iterator[Mend]:
    """The remedies whose settings are found to give the same project, or one with a schedule."""
    for text, edit in remedies:
        try:
            written = project_from_data(project.document, edit.changes)
        except InputError:
            continue
        if written == edit.apply(project) or trials.is_possible(written):
            yield Mend(text=text, changes=edit.changes)
