"""Finding rules that go round in a circle, and spelling the circle out."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import TypeVar

from linesched_cli.project.model import Project
from linesched_cli.project.order import Arc, Node, fixed_order
from linesched_cli.project.resolve.scope import Scope

Item = TypeVar("Item", bound=Hashable)
_MOST_STEPS = 12
_SINGLE = ("link", "activity")
_SECTIONS = ("pins", "links", "activities", "zones", "work_types")
_CHOICES = ("route", "pin")


def refuse_loop(
    scope: Scope,
    section: str,
    key: str,
    refers_to: Mapping[str, Iterable[str]],
    verb: str,
    advice: str = "",
) -> bool:
    """Add a fault if the items of a section refer to each other in a circle."""
    loop = _find_loop(refers_to)
    if loop:
        position = {name: index for index, name in enumerate(refers_to)}
        # The first in the file refers forwards, so it is one that has the key written out.
        names = loop[:0:-1]
        first = names.index(min(names, key=position.__getitem__))
        names = [*names[first:], *names[: first + 1]]
        steps = _shortened([f"{one} {verb} {other}" for one, other in pairwise(names)])
        scope.fault((section, position[names[0]], key), f"a cycle: {', '.join(steps)}{advice}")
    return bool(loop)


def refuse_task_cycle(scope: Scope, project: Project) -> None:
    """Add a fault if links, activities, zones and `after` put a task before itself.

    A route or a pin is a planner's choice. A cycle through one is no slip of the pen but a
    project with no schedule, which `check` and `solve` explain.
    """
    if not project.links and not project.activities:
        return  # Zones and `after` have been checked, and they cannot contradict each other.
    if cycle := find_cycle(arc for arc in fixed_order(project) if arc.rule not in _CHOICES):
        scope.fault(cycle[0].path, spell_out(cycle))


def find_cycle(arcs: Iterable[Arc]) -> list[Arc]:
    """The arcs of a cycle, from the most specific rule on; empty if there is none."""
    into: dict[Node, dict[Node, Arc]] = {}
    for arc in arcs:
        into.setdefault(arc.after, {}).setdefault(arc.before, arc)
    cycle = [into[after][before] for before, after in pairwise(_find_loop(into))]
    ranks = [_SECTIONS.index(str(arc.path[0])) for arc in cycle]
    first = ranks.index(min(ranks)) if ranks else 0
    return cycle[first:] + cycle[:first]


def spell_out(cycle: list[Arc]) -> str:
    return f"a cycle: {', '.join(steps_of(cycle))}"


def steps_of(cycle: list[Arc]) -> list[str]:
    """A cycle in words. Each run of arcs that one rule makes is one step."""
    steps: list[Arc] = []
    for arc in cycle:
        if steps and (steps[-1].rule == arc.rule not in _SINGLE or not arc.before.is_work):
            steps[-1] = steps[-1]._replace(after=arc.after)
        else:
            steps.append(arc)
    if len(steps) > 1 and not steps[0].before.is_work:
        steps[0] = steps[0]._replace(before=steps.pop().before)
    return _shortened([f"{step.before} is before {step.after} ({step.rule})" for step in steps])


def _find_loop(earlier: Mapping[Item, Iterable[Item]]) -> list[Item]:
    """Items of which each is earlier than the next, and the last is the first again."""
    try:
        TopologicalSorter(earlier).prepare()
    except CycleError as error:
        return list(error.args[1])
    return []


def _shortened(steps: list[str]) -> list[str]:
    if len(steps) <= _MOST_STEPS:
        return steps
    return [*steps[: _MOST_STEPS - 2], f"{len(steps) - _MOST_STEPS + 1} more steps", steps[-1]]
