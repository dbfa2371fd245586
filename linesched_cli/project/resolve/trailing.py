"""How crews trail each other: directions, `keep_up` and `beside`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import cast

from linesched_cli.project.model import Direction, KeepUp, WorkType, Zone
from linesched_cli.project.resolve.scope import Scope
from linesched_cli.project.schema import work as schema
from linesched_cli.project.tree import KeyPath

_ONE_WAY = ("forward", "backward")


def with_trailing(
    scope: Scope,
    written: Sequence[schema.WorkType],
    built: Sequence[WorkType],
    zones: Sequence[Zone],
) -> tuple[WorkType, ...]:
    """The work types with the keys that depend on other types and on zones."""
    routed = {block: zone for zone in zones if zone.route for block in zone.blocks}
    beside = _beside(scope, written, built)
    return tuple(
        replace(
            work,
            direction=_directions(scope, ("work_types", index, "direction"), own, routed),
            keep_up=tuple(_keep_up(scope, index, written, routed)),
            beside=tuple(other.id for other in built if frozenset((work.id, other.id)) in beside),
        )
        for index, (own, work) in enumerate(zip(written, built, strict=True))
    )


def _directions(
    scope: Scope, path: KeyPath, work: schema.WorkType, routed: dict[str, Zone]
) -> tuple[Direction, ...]:
    own = work.route if work.route in _ONE_WAY else "free"
    default = tuple(routed[block].route if block in routed else own for block in scope.block_ids)
    return cast("tuple[Direction, ...]", scope.spread(path, work.direction, default))


def _keep_up(
    scope: Scope, index: int, written: Sequence[schema.WorkType], routed: dict[str, Zone]
) -> Iterator[KeepUp]:
    work = written[index]
    for at, rule in enumerate(work.keep_up):
        path = ("work_types", index, "keep_up", at)
        if rule.days is None and rule.distance is None:
            scope.fault(path, "give the `days` or the `distance` by which it may fall behind")
        if not scope.exists((*path, "with"), "work type", rule.leader, scope.quantities):
            continue
        if rule.leader == work.id:
            scope.fault((*path, "with"), "name the other work type, with which this one keeps up")
        if rule.days is not None:
            scope.day((*path, "days"), rule.days)
            yield KeepUp(rule.leader, days=rule.days)
        if rule.distance is not None:
            leader = next(other for other in written if other.id == rule.leader)
            _check_one_way(scope, (*path, "distance"), work, leader, routed)
            yield KeepUp(rule.leader, distance=rule.distance)


def _check_one_way(
    scope: Scope,
    path: KeyPath,
    work: schema.WorkType,
    leader: schema.WorkType,
    routed: dict[str, Zone],
) -> None:
    """`Behind` has a meaning only where both travel the same way."""
    if any(mended[2:] == ("route",) for mended in scope.faults.mended):
        return
    needs = f"a distance needs {work.id} and {leader.id} to travel the same way"
    if work.route not in _ONE_WAY or work.route != leader.route:
        scope.fault(path, f"{needs}; give both `route: forward`, or both `route: backward`")
        return
    for block, zone in routed.items():
        has_work = any(scope.quantities[w.id][scope.blocks[block]] for w in (work, leader))
        if has_work and zone.route != work.route:
            message = f"{needs} everywhere, but zone {zone.id} has `route: {zone.route}`"
            scope.fault(path, f"{message}; remove that, or keep up in `days`")
            return


def _beside(
    scope: Scope, written: Sequence[schema.WorkType], built: Sequence[WorkType]
) -> set[frozenset[str]]:
    """The pairs that may share a block. The key does nothing where one follows the other."""
    follows = _leaders(built) if any(work.beside for work in written) else {}
    pairs = set()
    for index, work in enumerate(written):
        path = ("work_types", index, "beside")
        for other in scope.ids(path, "work type", work.beside, scope.quantities):
            if other == work.id:
                scope.fault(path, "a work type has one task in a block; name another type")
            elif other in follows.get(work.id, ()) or work.id in follows.get(other, ()):
                scope.notes.append(
                    f"`beside` does nothing for {work.id} and {other}, since one follows the"
                    " other; change `after`, or let it trail with `follow`"
                )
            else:
                pairs.add(frozenset((work.id, other)))
    return pairs


def _leaders(built: Sequence[WorkType]) -> dict[str, set[str]]:
    """All that each type follows, directly or not."""
    after = {work.id: work.after for work in built}
    leaders: dict[str, set[str]] = {}
    try:
        for name in TopologicalSorter(after).static_order():
            leaders[name] = set(after[name]).union(*(leaders[other] for other in after[name]))
    except CycleError:  # A fault already.
        return {}
    return leaders
