"""A small set of rules that cannot all hold."""

from __future__ import annotations

from collections.abc import Callable
from itertools import groupby

from linesched_cli.project.model import Milestone, Project
from linesched_cli.project.order import fixed_order
from linesched_cli.project.resolve.cycles import find_cycle, steps_of
from linesched_cli.schedule.result import Clash, Conflict
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.diagnose import remedies
from linesched_cli.solver.diagnose.rule import Rule
from linesched_cli.solver.diagnose.rules import rules_of
from linesched_cli.solver.diagnose.trials import Trials, most, without
from linesched_cli.solver.diagnose.words import begins
from linesched_cli.wording import listing

_MANY_TASKS = 100
_MOST_LINES = 8
_CONFLICT_SHARE, _REMEDIES_SHARE, _DATES_SHARE = 0.5, 0.85, 0.5
"""Each of what is left when its turn comes. The rest checks the remedies as settings."""


def explain(project: Project, budget: Budget) -> Conflict:
    """Explain a project that is proven to have no schedule.

    A rule leaves the conflict only once the rest are proven to clash without it, and a remedy is
    named only once a schedule has been found with it. So a short budget makes the first list
    longer and the second shorter, and neither wrong.
    """
    trials, rules = Trials(budget), rules_of(project)
    part = trials.part(_CONFLICT_SHARE)
    blamed = rules
    if len(project.tasks) > _MANY_TASKS and part.is_plainly_impossible(project):
        blamed = _narrowed(project, rules, blamed, part.is_plainly_impossible)
    blamed = _narrowed(project, rules, blamed, part.is_impossible)[::-1]
    clashes = _cycle(project) or _clashes(project, blamed, cut_short=part.spent)
    trials.take_back(part)

    part = trials.part(_REMEDIES_SHARE)
    found, shortest = [], None
    dated = [rule for rule in blamed if rule.date is not None]
    for rule in dated:
        if later := remedies.later_date(project, rule, part, _DATES_SHARE / len(dated)):
            found.append(later[1])
            shortest = shortest if isinstance(rule.date, Milestone) else later[0]
    # What is special to this project comes before crews and speeds, of which there are many.
    for rule in sorted(blamed, key=lambda rule: rule.family is not None):
        if rule.date is None and len(found) < remedies.MOST_REMEDIES:
            found += remedies.least_changes(project, rule, part)
    found = found or remedies.several_changes(project, rules, part)
    trials.take_back(part)
    return Conflict(
        rules=[clash.text for clash in clashes],
        remedies=[remedy.text for remedy in found],
        shortest_duration=shortest,
        clashes=clashes,
        mends=list(remedies.mends(project, found, trials)),
    )


def _narrowed(
    project: Project,
    rules: list[Rule],
    blamed: list[Rule],
    is_impossible: Callable[[Project], bool],
) -> list[Rule]:
    """What is left of `blamed`, some of the `rules`, without those that are proven spare."""
    project = without(project, (rule for rule in rules if rule not in blamed))
    groups = [list(group) for _, group in groupby(blamed, _kind)]
    spared = set(most(groups, lambda some: is_impossible(without(project, some))))
    return [rule for rule in blamed if rule not in spared]


def _kind(rule: Rule) -> tuple[bool, bool]:
    return rule.date is None, rule.family is None


def _cycle(project: Project) -> list[Clash]:
    """The steps of a cycle through a route or a pin, if the project has one."""
    cycle = find_cycle(fixed_order(project))
    tasks = [str(arc.before.work) for arc in cycle if arc.before.is_work]
    return [Clash(text=step, tasks=tasks) for step in steps_of(cycle)] if cycle else []


def _clashes(project: Project, blamed: list[Rule], cut_short: bool) -> list[Clash]:
    alike: dict[str, list[Rule]] = {}
    for rule in blamed:
        alike.setdefault(rule.family[0] if rule.family else rule.clash.text, []).insert(0, rule)
    lines = [_in_one_line(rules) for rules in alike.values()]
    if len(lines) > _MOST_LINES:
        # Unless it was narrowed down, a rule's place in the list says nothing of its blame.
        dates = sum(rule.date is not None for rule in blamed)
        shown = min(max(dates, 1), _MOST_LINES - 1) if cut_short else _MOST_LINES - 1
        rest = len(lines) - shown
        unsure = f"some of {rest} other rules; a longer limit narrows them down"
        lines[shown:] = [Clash(text=unsure if cut_short else f"{rest} more rules")]
    if project.progress:
        text = f"the work as it stands on {begins(project, project.progress.day)}"
        lines.append(Clash(text=text, key="progress"))
    if len(lines) < 2:
        lines.append(Clash(text="the time that the work itself takes"))
    return lines


def _in_one_line(rules: list[Rule]) -> Clash:
    if not (family := rules[0].family):
        return rules[0].clash
    return Clash(
        text=family[0].format(listing([rule.family[1] for rule in rules if rule.family])),
        tasks=[task for rule in rules for task in rule.clash.tasks],
        work_types=[kind for rule in rules for kind in rule.clash.work_types],
        key=rules[0].clash.key,
    )
