"""One-off activities and their options."""

from __future__ import annotations

from collections.abc import Sequence

from linesched_cli.project.chainage import Notation
from linesched_cli.project.faults import shown
from linesched_cli.project.model import Activity, ActivityOption
from linesched_cli.project.resolve.plant import build_risk, build_uses
from linesched_cli.project.resolve.scope import Scope
from linesched_cli.project.resolve.site import position
from linesched_cli.project.schema import activity as schema
from linesched_cli.project.tree import KeyPath


def build_activities(
    scope: Scope, written: Sequence[schema.Activity], notation: Notation
) -> tuple[Activity, ...]:
    scope.unique(("activities",), "activity", [activity.id for activity in written])
    scope.activities = dict.fromkeys(activity.id for activity in written)
    known = {**scope.quantities, **scope.activities}
    built = []
    for index, activity in enumerate(written):
        path = ("activities", index)
        if activity.id in scope.quantities:
            scope.fault((*path, "id"), f"a work type has the id {shown(activity.id)} already")
        after = scope.ids((*path, "after"), "work type or activity", activity.after, known)
        before = scope.ids((*path, "before"), "work type or activity", activity.before, known)
        if both := [name for name in before if name in after]:
            message = f"{both[0]} is in `after` too; it cannot come both before and after"
            scope.fault((*path, "before"), message)
        if activity.wait_after_elapsed:
            scope.need_calendar((*path, "wait_after_elapsed"), "a wait in calendar days")
        for key in ("wait_after", "wait_after_elapsed"):
            scope.day((*path, key), getattr(activity, key))
        built.append(
            Activity(
                id=activity.id,
                name=activity.name or activity.id,
                stretch=_stretch(scope, path, activity, notation),
                options=_options(scope, path, activity),
                available=scope.day((*path, "available"), activity.available or 0.0) or 0.0,
                after=after,
                before=before,
                keeps_out=scope.ids(
                    (*path, "keeps_out"), "work type", activity.keeps_out, scope.quantities
                ),
                wait_after=activity.wait_after,
                wait_after_elapsed=activity.wait_after_elapsed,
                calendar=scope.crew_calendar((*path, "calendar"), activity.calendar),
                risk=build_risk(scope, (*path, "risk"), activity.risk),
            )
        )
    return tuple(built)


def _stretch(
    scope: Scope, path: KeyPath, activity: schema.Activity, notation: Notation
) -> tuple[float, float] | None:
    if activity.start is None and activity.end is None:
        return None
    if activity.start is None or activity.end is None:
        message = "give both `from` and `to`, the same twice for a point; or neither for the site"
        scope.fault((*path, "from" if activity.end is None else "to"), message)
        return None
    start = position(scope, (*path, "from"), activity.start, notation)
    end = position(scope, (*path, "to"), activity.end, notation)
    if start is None or end is None:
        return None
    if end < start and not scope.is_falling:
        high, low = map(notation.format, (start, end))
        scope.fault((*path, "to"), f"`to` ({low}) is before `from` ({high})")
    return min(start, end), max(start, end)


def _options(scope: Scope, path: KeyPath, activity: schema.Activity) -> tuple[ActivityOption, ...]:
    scope.one_or_options(path, "days", activity.days, activity.options)
    cost = (activity.cost or schema.ActivityCost()).model_dump()
    uses = build_uses(scope, (*path, "uses"), activity.uses)
    if not activity.options:
        low, high = _days(scope, (*path, "days"), 1.0 if activity.days is None else activity.days)
        return (ActivityOption(None, activity.name or activity.id, low, high, **cost, uses=uses),)
    return tuple(
        ActivityOption(
            way.id,
            way.name or way.id,
            *_days(scope, (*path, "options", at, "days"), way.days),
            **cost | (way.cost.model_dump(exclude_unset=True) if way.cost else {}),
            uses=uses
            if way.uses is None
            else build_uses(scope, (*path, "options", at, "uses"), way.uses),
        )
        for at, way in enumerate(activity.options)
    )


def _days(scope: Scope, path: KeyPath, days: float | schema.DaysRange) -> tuple[float, float]:
    low, high = (days.min, days.max) if isinstance(days, schema.DaysRange) else (days, days)
    if low > high:
        scope.fault((*path, "min"), f"min ({low:g}) is above max ({high:g})")
    if high > scope.most_days:
        scope.fault(path, f"{high:g} is beyond the limit of {scope.most_days:,} days")
    return low, high
