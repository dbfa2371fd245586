"""Resources, the use of them, and risk."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from linesched_cli.project.model import Resource, Risk, Use
from linesched_cli.project.resolve.scope import Scope
from linesched_cli.project.schema import plant as schema
from linesched_cli.project.tree import KeyPath

_MOST_FACTOR = 20


def build_resources(scope: Scope, written: Sequence[schema.Resource]) -> tuple[Resource, ...]:
    scope.unique(("resources",), "resource", [resource.id for resource in written])
    scope.resources = [resource.id for resource in written]
    return tuple(
        Resource(r.id, r.name or r.id, r.unit or "", r.limit, r.cost_per_peak) for r in written
    )


def build_uses(
    scope: Scope, path: KeyPath, written: Mapping[str, float | schema.UseBySpeed]
) -> tuple[Use, ...]:
    uses = (
        Use(name, per_unit=use.per_unit) if isinstance(use, schema.UseBySpeed) else Use(name, use)
        for name, use in written.items()
        if scope.declared((*path, name), "resource", name, scope.resources)
    )
    return tuple(use for use in uses if use.amount or use.per_unit)


def build_risk(scope: Scope, path: KeyPath, written: schema.Risk | None) -> Risk | None:
    """The project's default, where none is written."""
    if written is None:
        return scope.risk
    meaning = "it multiplies the planned days, as in `{low: 0.8, high: 1.5}`"
    if written.low > 1:
        scope.fault((*path, "low"), f"{written.low:g} is above 1; {meaning}")
    if not 1 <= written.high <= _MOST_FACTOR:
        scope.fault((*path, "high"), f"{written.high:g} is not from 1 to {_MOST_FACTOR}; {meaning}")
    return Risk(written.low, written.high, written.shared)
