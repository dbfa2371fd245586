"""The result's links as links between the ends of activities, with lags that keep the dates."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from linesched_cli.exchange.clock import MINUTES_PER_DAY
from linesched_cli.exchange.network import Activity, Link
from linesched_cli.exchange.runs import Run, span_of
from linesched_cli.project.model import LinkType
from linesched_cli.schedule.flow import in_flow, is_upper_limit
from linesched_cli.schedule.fronts import Advance
from linesched_cli.schedule.result import Result, TaskLink
from linesched_cli.wording import listing

_TIGHT = 1e-4
"""A link with less room than this, in days, drives its second task."""
_TYPES: tuple[LinkType, ...] = ("FS", "SS", "FF", "SF")
_TRAILING = ("follow days", "follow distance")


class Tie(NamedTuple):
    """A link between the ends of two runs. Its wait and its room to spare are in days."""

    type: LinkType
    wait: float
    room: float
    reason: str


def link_up(result: Result, activities: Mapping[Run, Activity]) -> list[str]:
    """Give the activities their links, and hold those that no link drives. Returns notes."""
    run_of = {str(work.id): run for run in activities for work in run.work}
    advance = {str(w.id): Advance(result.project, w) for run in activities for w in run.work}
    into: dict[Run, dict[Run, list[Tie]]] = {run: {} for run in activities}
    broken: list[str] = []
    pairs: list[tuple[Run, Run]] = []
    for link in result.links:
        before, after = run_of[link.before], run_of[link.after]
        leaves = advance[link.before].last_at(link.from_share)
        room = advance[link.after].first_at(link.to_share) - leaves - link.wait
        if before is after:
            continue
        if link.driving and is_upper_limit(link):
            activities[after].fields["Held by"] = f"{link.rule} {link.before}"
        if room > -_TIGHT:
            pairs += [] if is_upper_limit(link) else [(before, after)]
            into[after].setdefault(before, []).extend(_ties(link, room, before, after))
        elif not (activities[after].started or is_upper_limit(link)):
            broken.append(f"{link.before} to {link.after}")

    longest = max(activity.finish for activity in activities.values())
    placed, looping = set(), []
    for run in in_flow(sorted(activities, key=span_of), pairs):
        looping += [f"{other.id} to {run.id}" for other in into[run] if other not in placed]
        ties = {activities[other]: each for other, each in into[run].items() if other in placed}
        _link(activities[run], ties, longest)
        placed.add(run)

    notes = []
    if broken:
        notes += [f"links that the result's own dates break were left out: {listing(broken, 3)}"]
    if looping:
        notes += [
            "links that would close a loop, which the other tool refuses, were left out, and "
            f"start dates hold the plan in their place: {listing(looping, 3)}"
        ]
    return notes


def _ties(link: TaskLink, room: float, before: Run, after: Run) -> Iterator[Tie]:
    """Its own type if it joins two ends. From or to a point inside, both SS and FF."""
    reason = f"{link.rule} ({link.kind})"
    ends = _end(before, link.before, link.from_share) + _end(after, link.after, link.to_share)
    own = next((kind for kind in _TYPES if kind == ends), None)
    if own:
        yield Tie(own, link.wait, room, reason)
    if own is None or (link.rule in _TRAILING and own in ("SS", "FF")):
        for kind, one, other in zip(_TYPES[1:3], span_of(before), span_of(after), strict=True):
            wait = other - one - room
            if own and own != kind:  # Side by side, both ends keep the same days apart.
                wait = min(wait, link.wait)
            if own != kind:
                yield Tie(kind, wait, other - one - wait, reason)


def _end(run: Run, name: str, share: float) -> str:
    if share <= 0 and name == str(run.work[0].id):
        return "S"
    return "F" if share >= 1 and name == str(run.work[-1].id) else "inside"


def _link(activity: Activity, ties: Mapping[Activity, list[Tie]], longest: int) -> None:
    follows = (b for b in ties if any(tie.type == "FS" and tie.wait >= 0 for tie in ties[b]))
    _settle(activity, max((before.finish for before in follows), default=0))
    # Project lets a link to a finish, or a negative lag, pull a start to before the job's own.
    driven = not ties and activity.start <= activity.calendar.resumes(0)
    for before, each in ties.items():
        # The tools allow one link of a type between two activities, where rules may give several.
        found = []
        for kind in _TYPES:
            if alike := [tie for tie in each if tie.type == kind]:
                lag, spare = _lag(before, activity, min(alike, key=lambda tie: tie.room), longest)
                reason = ", ".join(dict.fromkeys(tie.reason for tie in alike))
                found.append(Link(before, lag, reason, kind, spare))
                driven |= not spare
        activity.links += sorted(found, key=lambda link: link.spare)
    activity.held = not (driven or activity.started)
    if not activity.held:
        activity.fields.pop("Held by", None)


def _settle(activity: Activity, free: int) -> None:
    """Move its ends onto its own working time, and to no sooner than `free`.

    Work shorter than a minute is given one, or the tools would take it for a milestone.
    """
    calendar = activity.calendar
    activity.start = max(activity.start, free)
    if activity.is_milestone:
        activity.finish = activity.start
    else:
        if not activity.started:
            activity.start = calendar.resumes(activity.start)
        last = activity.start if activity.finished else max(activity.start, activity.resume or 0)
        activity.finish = max(calendar.stopped(activity.finish), calendar.resumes(last) + 1)
    if activity.resume is not None:
        activity.resume = (
            activity.finish if activity.finished else max(activity.resume, activity.start)
        )


def _lag(before: Activity, after: Activity, tie: Tie, longest: int) -> tuple[int, int]:
    """The lag, and the minutes to spare. A driving link has none: it takes up the rounding."""
    first, last, calendar = before.end(tie.type[0]), after.end(tie.type[1]), after.calendar
    lag = gap = calendar.between(first, last)
    if tie.room >= _TIGHT:
        ready = first + max(round(tie.wait * MINUTES_PER_DAY), -longest)
        lag = min(calendar.between(first, ready), gap)
    if lag == gap == 0 and first > last:
        lag = -1  # With no lag at all, it would wait for a moment that lies in its days off.
    return lag, gap - lag
