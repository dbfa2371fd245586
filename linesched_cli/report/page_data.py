"""The plan as plain data for the page's scripts, which draw it and work nothing out.

Tasks, blocks, work types and crews are referred to by their place in their list.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from string import ascii_uppercase
from typing import Any

from linesched_cli import wording
from linesched_cli.charts.layout.grid import critical_chain, network_grid
from linesched_cli.charts.layout.timeline import Timeline, date_text
from linesched_cli.charts.style import colour, ink_on
from linesched_cli.problem.site import Site
from linesched_cli.project.model import Closure, Milestone, Project
from linesched_cli.report.critical import Reasons
from linesched_cli.report.words import Words
from linesched_cli.schedule.cuts import cuts
from linesched_cli.schedule.day_values import idle_rates, negligible
from linesched_cli.schedule.multipliers import with_least_multipliers
from linesched_cli.schedule.periods import production
from linesched_cli.schedule.result import Result, ScheduledTask
from linesched_cli.schedule.travel import crew_traces
from linesched_cli.wording import plain

Data = dict[str, Any]


def page_data(result: Result) -> Data:
    words, project = Words(with_least_multipliers(result)), result.project
    site = Site(project.blocks)
    zones = {block: zone.id for zone in project.zones for block in zone.blocks}
    marks = list(_marks(words))
    # A far-off deadline must not squeeze the plan into a corner.
    horizon = max([words.duration, *(m["day"] for m in marks if m["day"] < 1.3 * words.duration)])
    data = {
        "duration": words.duration,
        "horizon": horizon,
        "statusDay": project.progress.day if project.progress else None,
        "calendar": _calendar(words, horizon),
        "chainage": {
            "station": project.notation.station,
            "prefix": project.notation.prefix,
            "unit": project.length_unit,
        },
        "planar": site.planar,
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
        "types": [
            {
                "id": work.id,
                "name": work.name,
                "unit": work.unit,
                "colour": colour(index),
                "ink": ink_on(colour(index)),
                "clears": [site.within(at, work.clear_blocks) for at in range(len(project.blocks))]
                if work.clear_blocks
                else None,
            }
            for index, work in enumerate(project.work_types)
        ],
        "closures": [
            {
                "name": closure.name,
                "from": closure.start,
                "to": closure.end,
                "blocks": _matching_blocks(project, closure),
                "types": [project.type_index[work] for work in closure.work_types],
            }
            for closure in project.closures
        ],
        "marks": marks,
        "cuts": [
            {"letter": letter, "day": cut.day}
            for letter, cut in zip(ascii_uppercase, cuts(result), strict=False)
        ],
        **_network(words),
    }
    return {key: _tidy(value) for key, value in data.items()}


def _network(words: Words) -> Data:
    result, project = words.result, words.project
    grid, reasons, least = network_grid(result), Reasons(words), negligible(result)
    place = {name: index for index, name in enumerate(words.named)}
    legs = {str(leg.task.id): leg for trace in crew_traces(result).values() for leg in trace}
    crews = {crew: index for index, crew in enumerate(words.routes)}
    moving = {move.after: move.days for crew in result.crews for move in crew.moves}
    waits, idle = _waits(words), idle_rates(result)
    return {
        "tasks": [
            {
                "id": name,
                "type": project.type_index[task.work_type],
                "block": project.block_index[task.block],
                "crew": crews[task.crew],
                "start": task.start,
                "finish": task.finish,
                "state": task.state,
                "earliest": task.earliest_start,
                "latest": task.latest_start,
                "float": task.float,
                "critical": task.critical,
                "entry": legs[name].entry,
                "exit": legs[name].exit,
                "production": production(project, task),
                "wait": waits[name],
                "move": moving.get(name),
                "row": grid.cells[name][0],
                "column": grid.cells[name][1],
                "drivers": [place[link.before] for link in reasons.drivers(task)],
                "facts": _facts(words, reasons, task, idle[task.crew], least),
            }
            for name, task in words.named.items()
        ],
        "crews": [
            {"name": crew, "tasks": [place[str(task.id)] for task in tasks]}
            for crew, tasks in words.routes.items()
        ],
        "rows": [[project.type_index[row.work_type], crews[row.crew]] for row in grid.rows],
        "links": [
            [place[link.before], place[link.after], link.kind == "managerial", link.driving]
            for link in grid.links
        ],
        "chain": [place[name] for name in critical_chain(result)] if result.links else [],
    }


def _facts(
    words: Words, reasons: Reasons, task: ScheduledTask, idle_rate: float, least: float
) -> list[str]:
    """The lines of a task's card, in the order of `FACTS` in card.js."""
    block = words.project.block(task.block)
    value = (task.day_value or 0.0) - idle_rate
    slack = "" if task.float is None else wording.days(task.float)
    return [
        task.crew,
        words.speeds(task.work_type, [task.speed]),
        words.quantity(task.work_type, words.quantity_of(task)),
        words.chainages(block.start, block.end),
        f"{words.starting(task.start)} to {words.ending(task.finish)}",
        wording.days(task.finish - task.start),
        "" if task.state == "planned" else task.state,
        "none: critical" if task.critical else "" if task.state == "finished" else slack,
        "" if task.cost is None else words.money(task.cost),
        words.rate(value) if value > least and task.state != "finished" else "",
        "; ".join(reasons.of(task)) if task.state == "planned" else "",
    ]


def _waits(words: Words) -> dict[str, float]:
    """Each task's time buffer, in working days."""
    waits: dict[str, float] = defaultdict(float)
    for link in words.result.links:
        if link.rule == "follows":
            waits[link.before] = max(waits[link.before], link.wait)
    return waits


def _marks(words: Words) -> Iterator[Data]:
    project = words.project
    reached = {done.id: done.reached for done in words.result.milestones}
    for stone in project.milestones:
        blocks = [project.blocks[index] for index in _matching_blocks(project, stone)]
        yield {
            "name": stone.id,
            "day": stone.due,
            "reached": reached.get(stone.id),
            "from": min(block.start for block in blocks),
            "to": max(block.end for block in blocks),
        }
    if project.deadline is not None:
        yield {"name": "Deadline", "day": project.deadline, "reached": None}


def _matching_blocks(project: Project, rule: Closure | Milestone) -> list[int]:
    """The blocks in which the rule has a task to apply to."""
    works = [project.work_type(work) for work in rule.work_types]
    named = sorted(project.block_index[block] for block in rule.blocks)
    return [index for index in named if any(work.quantity[index] for work in works)]


def _calendar(words: Words, horizon: float) -> Data | None:
    calendar = words.project.calendar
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
        "months": [[month.start, month.names[0]] for month in timeline.months(0, horizon)],
    }


def _tidy(value: Any) -> Any:
    """Text without control characters, and numbers no longer than a drawing needs."""
    match value:
        case str():
            return plain(value)
        case float():
            return round(value, 7)
        case dict():
            return {key: _tidy(item) for key, item in value.items()}
        case list() | tuple():
            return [_tidy(item) for item in value]
    return value
