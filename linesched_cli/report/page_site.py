"""The project as plain data for the page's scripts: the site, the calendar and the dated rules."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

from linesched_cli import wording
from linesched_cli.charts.layout.timeline import Timeline, date_text
from linesched_cli.charts.style import ACTIVITY, colour, ink_on
from linesched_cli.project.model import Closure, Milestone, Project
from linesched_cli.project.seasons import Season, Span
from linesched_cli.schedule.ground import Ground

Data = dict[str, Any]

_REACH = 1.3
"""A date further off than this times the duration would squeeze the plan into a corner."""


def horizon_of(project: Project, duration: float) -> float:
    """The last day that the charts show."""
    dates = [project.deadline, *(milestone.due for milestone in project.milestones)]
    return max([duration, *(day for day in dates if day is not None and day < _REACH * duration)])


def site_data(project: Project, horizon: float) -> Data:
    zones = {block: zone.id for zone in project.zones for block in zone.blocks}
    return {
        "horizon": horizon,
        "statusDay": project.progress.day if project.progress else None,
        "calendar": _calendar(project, horizon),
        "chainage": {
            "station": project.notation.station,
            "prefix": project.notation.prefix,
            "unit": project.length_unit,
            "runs": [
                [None if math.isinf(end) else end for end in run] for run in project.notation.runs
            ],
        },
        "hasSite": bool(project.tasks),
        "planar": any(block.across is not None for block in project.blocks),
        "blocks": [
            {
                "id": block.id,
                "from": block.start,
                "to": block.end,
                "across": block.across,
                "available": block.available,
                "zone": zones.get(block.id),
            }
            for block in project.blocks
        ],
        "types": list(_types(project)),
        "restrictions": list(_restrictions(project, horizon)),
        "marks": list(_marks(project)),
    }


def start_text(project: Project, day: float) -> str:
    calendar = project.calendar
    return date_text(calendar.start_date(day)) if calendar else f"day {wording.number(day, 5)}"


def finish_text(project: Project, day: float) -> str:
    calendar = project.calendar
    return date_text(calendar.finish_date(day)) if calendar else f"day {wording.number(day, 5)}"


def _types(project: Project) -> Iterator[Data]:
    """The work types, and after them one entry that stands for all the activities."""
    ground, place = Ground(project), project.block_index
    for index, work in enumerate(project.work_types):
        around = (ground.around(block.id, work.clear_blocks) for block in project.blocks)
        yield {
            "id": work.id,
            "name": work.name,
            "unit": work.unit,
            "colour": colour(index),
            "ink": ink_on(colour(index)),
            "clears": [[place[b] for b in near] for near in around] if work.clear_blocks else None,
        }
    if project.activities:
        yield {
            "id": "",
            "name": "Activities",
            "unit": "",
            "colour": ACTIVITY,
            "ink": ink_on(ACTIVITY),
            "clears": None,
        }


def _restrictions(project: Project, horizon: float) -> Iterator[Data]:
    """Closures, and seasons, which have a pace."""
    for number, closure in enumerate(project.closures, 1):
        spans = [(closure.start, closure.end)]
        yield _restriction(project, closure, spans, "closed") | {
            "key": f"closures.{number}",
            "pace": None,
        }
    for number, season in enumerate(project.seasons, 1):
        effect = f"{season.pace:.0%} pace" if season.pace else "work pauses"
        yield _restriction(project, season, season.spans(project.calendar, horizon), effect) | {
            "key": f"seasons.{number}",
            "pace": season.pace,
        }


def _restriction(
    project: Project, rule: Closure | Season, spans: Sequence[Span], effect: str
) -> Data:
    blocks = _matching_blocks(project, rule)
    types = sorted(project.type_index[work] for work in rule.work_types) if blocks else []
    names = [project.work_types[index].name for index in types]
    if len(types) == len(project.work_types):
        names = []
    if not types or names:
        names += [project.activity(activity).name for activity in rule.activities]
    everything = not types and len(rule.activities) == len(project.activities)
    when = [f"{start_text(project, a)} to {finish_text(project, b)}" for a, b in spans if a < b]
    return {
        "name": rule.name,
        "effect": effect
        + (f" for {wording.listing(names, 4)}" if names and not everything else ""),
        "when": wording.listing(when, 3),
        "spans": [span for span in spans if span[0] < span[1]],
        "blocks": blocks,
        "types": types,
        "activities": rule.activities,
    }


def _marks(project: Project) -> Iterator[Data]:
    for stone in project.milestones:
        blocks = [project.blocks[index] for index in _matching_blocks(project, stone)]
        ends = [end for block in blocks for end in (block.start, block.end)]
        ends += [end for name in stone.activities for end in project.activity(name).stretch or ()]
        yield {
            "key": f"milestones.{stone.id}",
            "name": stone.id,
            "day": stone.due,
            "stretch": (min(ends), max(ends)) if ends else None,
        }
    if project.deadline is not None:
        yield {"key": "deadline", "name": "Deadline", "day": project.deadline, "stretch": None}


def _matching_blocks(project: Project, rule: Closure | Season | Milestone) -> list[int]:
    """The blocks in which the rule has a task to apply to."""
    works = [project.work_type(work) for work in rule.work_types]
    named = sorted(project.block_index[block] for block in rule.blocks)
    return [index for index in named if any(work.quantity[index] for work in works)]


def _calendar(project: Project, horizon: float) -> Data | None:
    calendar = project.calendar
    if calendar is None:
        return None
    timeline = Timeline(calendar, horizon)
    return {
        "dates": [calendar.date_of(day).isoformat() for day in range(math.ceil(horizon) + 1)],
        "shutdowns": [
            {
                "day": shutdown.day,
                "length": shutdown.length,
                "name": f"No work {date_text(shutdown.first, False)} to {date_text(shutdown.last)}",
            }
            for shutdown in timeline.shutdowns
        ],
        "months": [month.start for month in timeline.months(0, horizon)],
    }
