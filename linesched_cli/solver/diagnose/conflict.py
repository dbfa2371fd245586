"""A small set of rules that cannot all hold, and the least change to one of them that would do."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import reduce
from itertools import groupby

from linesched_cli.project.model import Milestone, Project
from linesched_cli.project.order import fixed_order
from linesched_cli.project.resolve.cycles import find_cycle, steps_of
from linesched_cli.schedule.result import Conflict
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.diagnose.rules import Dial, Rule, rules_of
from linesched_cli.solver.diagnose.trials import Trials
from linesched_cli.solver.diagnose.words import begins, ends
from linesched_cli.wording import listing

_MANY_TASKS = 100
_MOST_LINES = 8
_MOST_REMEDIES = 8


def explain(project: Project, budget: Budget) -> Conflict:
    """Explain a project that is proven to have no schedule.

    A rule leaves the conflict only once the rest are proven to clash without it, and a remedy is
    named only once a schedule has been found with it. So a short budget makes the first list
    longer and the second shorter, and neither wrong.
    """
    trials, rules = Trials(budget), rules_of(project)
    part = trials.part(0.5)
    clash = rules
    if len(project.tasks) > _MANY_TASKS and part.is_plainly_impossible(project):
        clash = _narrowed(project, rules, clash, part.is_plainly_impossible)
    clash = _narrowed(project, rules, clash, part.is_impossible)[::-1]
    lines = _cycle(project) or _lines(project, clash, cut_short=part.spent)
    trials.take_back(part)

    remedies: list[str] = []
    shortest = None
    dated = [rule for rule in clash if rule.date is not None]
    for rule in dated:
        day, remedy = _later_date(project, rule, trials, 0.5 / len(dated))
        remedies += [remedy] if remedy else []
        shortest = shortest if isinstance(rule.date, Milestone) else day
    for rule in _by_promise(rule for rule in clash if rule.date is None):
        if len(remedies) < _MOST_REMEDIES:
            remedies += _least_changes(project, rule, trials)
    if not remedies:
        remedies = _several_changes(project, rules, trials)
    return Conflict(rules=lines, remedies=remedies, shortest_duration=shortest)


def _narrowed(
    project: Project, rules: list[Rule], clash: list[Rule], is_impossible: Callable[[Project], bool]
) -> list[Rule]:
    """What is left of `clash`, some of the `rules`, without those that it is proven not to need."""
    project = _without(project, (rule for rule in rules if rule not in clash))
    groups = [list(group) for _, group in groupby(clash, _kind)]
    spared = _most(groups, lambda some: is_impossible(_without(project, some)))
    return [rule for rule in clash if rule not in spared]


def _kind(rule: Rule) -> tuple[bool, bool]:
    return rule.date is None, rule.family is None


def _without(project: Project, rules: Iterable[Rule]) -> Project:
    return reduce(lambda changed, rule: rule.drop(changed), rules, project)


def _most(groups: list[list[Rule]], holds: Callable[[list[Rule]], bool]) -> list[Rule]:
    """As many rules as `holds` allows, taken group by group and halving a group that fails."""
    taken: list[Rule] = []
    waiting = [group for group in groups if group]
    while waiting:
        group = waiting.pop(0)
        if holds(taken + group):
            taken += group
        elif len(group) > 1:
            waiting[:0] = group[: len(group) // 2], group[len(group) // 2 :]
    return taken


def _by_promise(rules: Iterable[Rule]) -> list[Rule]:
    """What is special to this project comes before crews and speeds, of which there are many."""
    return sorted(rules, key=lambda rule: rule.family is not None)


def _later_date(
    project: Project, rule: Rule, trials: Trials, share: float
) -> tuple[float | None, str | None]:
    """The first day found that a deadline or a milestone could be, and the remedy in words."""
    if isinstance(rule.date, Milestone):
        name = f"milestone {rule.date.id}"
        best = trials.soonest(project, rule.date.id, share)
    else:
        name = "the deadline"
        best = trials.soonest(rule.drop(project), None, share)
    if best.plan is None:
        return None, None
    day = math.ceil(best.cost * 100 - 1e-5) / 100
    if best.closed:
        proof = "the earliest possible"
    elif best.bound > 0:
        proof = f"the earliest found; before day {math.floor(best.bound)} is impossible"
    else:
        proof = "the earliest found; an earlier day may be possible"
    return best.cost, f"move {name} to {ends(project, day)}, {proof}"


def _least_changes(project: Project, rule: Rule, trials: Trials) -> list[str]:
    found = [text for dial in rule.dials if (text := _least_turn(project, dial, trials))]
    if not found and rule.without and trials.is_possible(rule.drop(project)):
        return [rule.without]
    return found


def _least_turn(project: Project, dial: Dial, trials: Trials) -> str | None:
    too_few, enough = 0, dial.steps
    if enough < 1 or not trials.is_possible(dial.turn(project, enough)):
        return None
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        if trials.is_possible(dial.turn(project, middle)):
            enough = middle
        else:
            too_few = middle
    return dial.say(enough)


def _several_changes(project: Project, rules: list[Rule], trials: Trials) -> list[str]:
    """Where no one change is enough: a few rules that it would do to drop together."""
    optional = [rule for rule in rules if rule.without]
    if not trials.is_possible(_without(project, optional)):
        return []

    def can_keep(kept: list[Rule]) -> bool:
        return trials.is_possible(_without(project, (r for r in optional if r not in kept)))

    kept = _most([optional], can_keep)
    changes = [rule.without or "" for rule in optional if rule not in kept]
    return [listing(changes, len(changes))] if 0 < len(changes) <= _MOST_REMEDIES else []


def _cycle(project: Project) -> list[str]:
    """The steps of a cycle through a route or a pin, if the project has one."""
    cycle = find_cycle(fixed_order(project))
    return steps_of(cycle) if cycle else []


def _lines(project: Project, clash: list[Rule], cut_short: bool) -> list[str]:
    entries: dict[str, list[str]] = {}
    for rule in clash:
        if rule.family:
            entries.setdefault(rule.family[0], []).insert(0, rule.family[1])
        else:
            entries[rule.text] = []
    lines = [text.format(listing(names)) if names else text for text, names in entries.items()]
    if len(lines) > _MOST_LINES:
        # Unless it was narrowed down, a rule's place in the list says nothing of its blame.
        dates = sum(rule.date is not None for rule in clash)
        shown = min(max(dates, 1), _MOST_LINES - 1) if cut_short else _MOST_LINES - 1
        rest = len(lines) - shown
        lines[shown:] = [
            f"some of {rest} other rules; a longer limit narrows them down"
            if cut_short
            else f"{rest} more rules"
        ]
    if project.progress:
        lines.append(f"the work as it stands on {begins(project, project.progress.day)}")
    if len(lines) < 2:
        lines.append("the time that the work itself takes")
    return lines
