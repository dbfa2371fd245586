"""One-off delays with a chance."""

from __future__ import annotations

from collections.abc import Sequence

from linesched_cli.project.model import Delay
from linesched_cli.project.resolve.rules import matching
from linesched_cli.project.resolve.scope import Scope
from linesched_cli.project.schema import delay as schema
from linesched_cli.project.tree import KeyPath


def build_delays(scope: Scope, written: Sequence[schema.Delay]) -> tuple[Delay, ...]:
    scope.unique(("delays",), "delay", [delay.id for delay in written])
    delays = []
    for index, delay in enumerate(written):
        path = ("delays", index)
        faults_before = len(scope.faults.found)
        blocks, types, activities = filters = matching(scope, path, delay)
        amounts = (scope.quantities[w][scope.blocks[b]] for w in types for b in blocks)
        if len(scope.faults.found) == faults_before and not activities and not any(amounts):
            scope.fault(path, "no task matches it: these work types have no quantity there")
        days = _days(scope, (*path, "days"), delay.days)
        if not days[-1] and not delay.cost and not scope.faults.mended:
            scope.fault(path, "a delay needs `days` or `cost`, or it changes nothing")
        name = delay.name or delay.id
        delays.append(
            Delay(delay.id, name, delay.chance, days, delay.cost, delay.hits_all, *filters)
        )
    return tuple(delays)


def _days(
    scope: Scope, path: KeyPath, written: float | schema.DelayRange
) -> tuple[float, float, float]:
    if not isinstance(written, schema.DelayRange):
        scope.day(path, written)
        return written, written, written
    fewest, most = written.min, written.max
    likely = (fewest + most) / 2 if written.likely is None else written.likely
    scope.day((*path, "max"), most)
    if most < fewest:
        scope.fault((*path, "max"), f"max ({most:g}) is below min ({fewest:g})")
    elif not fewest <= likely <= most:
        scope.fault((*path, "likely"), f"{likely:g} is not from {fewest:g} to {most:g}")
    return fewest, likely, most
