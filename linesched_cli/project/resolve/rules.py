"""Links, zones, closures and milestones."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from datetime import date

from linesched_cli.project.model import Closure, Link, Milestone, Zone
from linesched_cli.project.resolve.cycles import refuse_loop
from linesched_cli.project.resolve.scope import Scope
from linesched_cli.project.schema import site, work
from linesched_cli.project.tree import KeyPath


def build_links(scope: Scope, written: Sequence[work.Link]) -> tuple[Link, ...]:
    links = []
    for index, link in enumerate(written):
        before = scope.task(("links", index, "from"), link.before)
        after = scope.task(("links", index, "to"), link.after)
        if link.wait_elapsed:
            scope.need_calendar(("links", index, "wait_elapsed"), "a wait in calendar days")
        scope.day(("links", index, "wait"), link.wait)
        scope.day(("links", index, "wait_elapsed"), link.wait_elapsed)
        if before and after:
            links.append(Link(before, after, link.wait, link.wait_elapsed))
    return tuple(links)


def build_zones(scope: Scope, written: Sequence[site.Zone]) -> tuple[Zone, ...]:
    scope.unique("zones", "zone", [zone.id for zone in written])
    names = dict.fromkeys(zone.id for zone in written)
    zone_of: dict[str, str] = {}
    zones = []
    for index, zone in enumerate(written):
        path = ("zones", index)
        blocks = scope.ids((*path, "blocks"), "block", zone.blocks, scope.blocks)
        if not zone.blocks:
            scope.fault((*path, "blocks"), "a zone needs at least one block")
        for block in blocks:
            if zone_of.setdefault(block, zone.id) != zone.id:
                message = f"{block} is in zone {zone_of[block]} already; a block has one zone"
                scope.fault((*path, "blocks"), message)
        for work_type in zone.crews:
            scope.exists((*path, "crews", work_type), "work type", work_type, scope.quantities)
        after = scope.ids((*path, "after"), "zone", zone.after, names)
        zones.append(Zone(zone.id, blocks, after, dict(zone.crews)))
    if len(names) == len(zones):
        refuse_loop(scope, "zones", "after", {zone.id: zone.after for zone in zones}, "comes after")
    return tuple(zones)


def build_closures(scope: Scope, written: Sequence[site.Closure]) -> tuple[Closure, ...]:
    closures = []
    for index, closure in enumerate(written):
        path = ("closures", index)
        start = scope.day((*path, "from"), closure.start)
        end = scope.day((*path, "to"), closure.end, end=True)
        blocks, work_types = _matching(scope, path, closure)
        if start is None or end is None:
            continue
        if isinstance(closure.start, date) and isinstance(closure.end, date):
            if closure.end < closure.start:
                message = f"`to` ({closure.end}) is before `from` ({closure.start})"
                scope.fault((*path, "to"), message)
        elif end <= start:
            scope.fault((*path, "to"), f"`to` (day {end:g}) must be after `from` (day {start:g})")
        name = closure.name or f"closure {index + 1}"
        closures.append(Closure(name, start, end, blocks, work_types))
    return tuple(closures)


def build_milestones(scope: Scope, written: Sequence[site.Milestone]) -> tuple[Milestone, ...]:
    scope.unique("milestones", "milestone", [milestone.id for milestone in written])
    milestones = []
    for index, milestone in enumerate(written):
        path = ("milestones", index)
        faults_before = len(scope.faults.found)
        blocks, work_types = _matching(scope, path, milestone)
        amounts = (scope.quantities[w][scope.blocks[b]] for w in work_types for b in blocks)
        if len(scope.faults.found) == faults_before and not any(amounts):
            scope.fault(path, "no task matches it: these work types have no quantity there")
        penalty, bonus = milestone.penalty_per_day, milestone.bonus_per_day
        if penalty is not None and bonus > penalty:
            message = f"the bonus ({bonus:g}) cannot be above penalty_per_day ({penalty:g})"
            scope.fault((*path, "bonus_per_day"), message)
        due = scope.day((*path, "due"), milestone.due, end=True) or 0.0
        milestones.append(Milestone(milestone.id, due, blocks, work_types, penalty, bonus))
    return tuple(milestones)


def _matching(
    scope: Scope, path: KeyPath, rule: site.Closure | site.Milestone
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    def chosen(key: str, kind: str, known: Collection[str]) -> tuple[str, ...]:
        names = getattr(rule, key)
        if names == []:
            scope.fault((*path, key), f"an empty list matches no {kind}; leave it out to match all")
        return tuple(known) if names is None else scope.ids((*path, key), kind, names, known)

    return chosen("blocks", "block", scope.blocks), chosen(
        "work_types", "work type", scope.quantities
    )
