"""Links, zones, closures, seasons and milestones."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from datetime import date

from linesched_cli.project.model import Closure, Link, Milestone, Zone
from linesched_cli.project.resolve.cycles import refuse_loop
from linesched_cli.project.resolve.scope import Scope
from linesched_cli.project.schema import site, work
from linesched_cli.project.schema.delay import Delay
from linesched_cli.project.seasons import Season, Span
from linesched_cli.project.tree import KeyPath


def build_links(scope: Scope, written: Sequence[work.Link]) -> tuple[Link, ...]:
    links = []
    for index, link in enumerate(written):
        path = ("links", index)
        before = scope.work((*path, "from"), link.before)
        after = scope.work((*path, "to"), link.after)
        if link.wait_elapsed:
            scope.need_calendar((*path, "wait_elapsed"), "a wait in calendar days")
        for key in ("wait", "wait_elapsed", "max_wait"):
            scope.day((*path, key), abs(getattr(link, key) or 0.0))
        if link.max_wait is not None and link.max_wait < link.wait:
            message = f"max_wait ({link.max_wait:g}) is below wait ({link.wait:g})"
            scope.fault((*path, "max_wait"), message)
        if before and before == after and (link.type != "FS" or link.wait < 0):
            scope.fault((*path, "to"), f"a link joins two different things, but both are {after}")
        elif before and after:
            links.append(
                Link(before, after, link.wait, link.wait_elapsed, link.type, link.max_wait)
            )
    return tuple(links)


def build_zones(scope: Scope, written: Sequence[site.Zone]) -> tuple[Zone, ...]:
    scope.unique(("zones",), "zone", [zone.id for zone in written])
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
        zones.append(Zone(zone.id, blocks, after, dict(zone.crews), zone.route))
    if len(names) == len(zones):
        refuse_loop(scope, "zones", "after", {zone.id: zone.after for zone in zones}, "comes after")
    return tuple(zones)


def build_closures(scope: Scope, written: Sequence[site.Closure]) -> tuple[Closure, ...]:
    closures = []
    for index, closure in enumerate(written):
        path = ("closures", index)
        span, filters = _span(scope, path, closure), matching(scope, path, closure)
        if span:
            closures.append(Closure(closure.name or f"closure {index + 1}", *span, *filters))
    return tuple(closures)


def build_seasons(scope: Scope, written: Sequence[site.Season]) -> tuple[Season, ...]:
    seasons = []
    for index, season in enumerate(written):
        path = ("seasons", index)
        span, filters = _span(scope, path, season), matching(scope, path, season)
        yearly = _yearly(scope, path, season) if season.yearly else None
        if span:
            name = season.name or f"season {index + 1}"
            seasons.append(Season(name, *span, season.pace, *filters, yearly))
    return tuple(seasons)


def build_milestones(scope: Scope, written: Sequence[site.Milestone]) -> tuple[Milestone, ...]:
    scope.unique(("milestones",), "milestone", [milestone.id for milestone in written])
    milestones = []
    for index, milestone in enumerate(written):
        path = ("milestones", index)
        faults_before = len(scope.faults.found)
        blocks, work_types, activities = matching(scope, path, milestone)
        amounts = (scope.quantities[w][scope.blocks[b]] for w in work_types for b in blocks)
        if len(scope.faults.found) == faults_before and not activities and not any(amounts):
            scope.fault(path, "no task matches it: these work types have no quantity there")
        penalty, bonus = milestone.penalty_per_day, milestone.bonus_per_day
        if penalty is not None and bonus > penalty:
            message = f"the bonus ({bonus:g}) cannot be above penalty_per_day ({penalty:g})"
            scope.fault((*path, "bonus_per_day"), message)
        due = scope.day((*path, "due"), milestone.due, end=True) or 0.0
        milestones.append(
            Milestone(milestone.id, due, blocks, work_types, penalty, bonus, activities)
        )
    return tuple(milestones)


def _span(scope: Scope, path: KeyPath, rule: site.Closure | site.Season) -> Span | None:
    start = scope.day((*path, "from"), rule.start)
    end = scope.day((*path, "to"), rule.end, end=True)
    if start is None or end is None:
        return None
    if isinstance(rule.start, date) and isinstance(rule.end, date):
        if rule.end < rule.start:
            scope.fault((*path, "to"), f"`to` ({rule.end}) is before `from` ({rule.start})")
    elif end <= start:
        scope.fault((*path, "to"), f"`to` (day {end:g}) must be after `from` (day {start:g})")
    return start, end


def _yearly(scope: Scope, path: KeyPath, season: site.Season) -> tuple[date, date] | None:
    first, last = season.start, season.end
    if not isinstance(first, date) or not isinstance(last, date):
        scope.fault((*path, "yearly"), "a season that repeats needs dates for `from` and `to`")
        return None
    if (last.year - 1, last.month, last.day) >= (first.year, first.month, first.day):
        message = "a season that repeats lasts a year at most; give the dates of one such season"
        scope.fault((*path, "to"), message)
    elif not season.pace and (last - first).days >= 364:
        scope.fault((*path, "pace"), "this stops the work all year round, so it would never end")
    return first, last


def matching(
    scope: Scope, path: KeyPath, rule: site.Closure | site.Season | site.Milestone | Delay
) -> tuple[tuple[str, ...], tuple[str, ...], tuple[str, ...]]:
    """Its blocks, work types and activities."""
    names_tasks = rule.blocks is not None or rule.work_types is not None

    def chosen(key: str, kind: str, known: Collection[str], default: bool) -> tuple[str, ...]:
        names = getattr(rule, key)
        if names is None:
            return tuple(known) if default else ()
        if not names and (key != "activities" or not names_tasks):
            scope.fault((*path, key), f"an empty list matches no {kind}; leave it out to match all")
        return scope.ids((*path, key), kind, names, known)

    matches_tasks = names_tasks or rule.activities is None
    return (
        chosen("blocks", "block", scope.blocks, matches_tasks),
        chosen("work_types", "work type", scope.quantities, matches_tasks),
        chosen("activities", "activity", scope.activities, not names_tasks),
    )
