"""The plan as plain data for the page's scripts, which draw it and work nothing out.

Tasks, blocks, work types and crews are referred to by their place in their list. The activities
come last among the tasks, and have neither block nor crew.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from string import ascii_uppercase
from typing import Any

from linesched_cli import wording
from linesched_cli.charts.layout.grid import critical_chain, network_grid
from linesched_cli.charts.layout.timeline import date_text
from linesched_cli.report.critical import Reasons
from linesched_cli.report.page_site import Data, horizon_of, site_data
from linesched_cli.report.words import Words
from linesched_cli.schedule.cuts import cuts
from linesched_cli.schedule.day_values import idle_rates, negligible
from linesched_cli.schedule.fronts import Advance
from linesched_cli.schedule.multipliers import with_least_multipliers
from linesched_cli.schedule.pace import Work, paces
from linesched_cli.schedule.result import Result, ScheduledActivity, ScheduledTask
from linesched_cli.schedule.travel import crew_traces
from linesched_cli.schedule.usage import usage

_TIES = ("link", "max wait")
"""The links that a planner wrote one by one. An activity has one from every task of its stretch,
so of those only the driving ones are drawn."""


def page_data(result: Result) -> Data:
    """All that the report's page draws."""
    work = work_data(with_least_multipliers(result))
    work["cuts"] = [
        {"letter": letter, "day": cut.day}
        for letter, cut in zip(ascii_uppercase, cuts(result), strict=False)
    ]
    return dict(
        compact(site_data(result.project, horizon_of(result.project, work["duration"])) | work)
    )


def work_data(result: Result) -> Data:
    """The part that depends on the schedule, without the cuts of the network."""
    sheet, grid = _Sheet(result), network_grid(result)
    project, place = result.project, sheet.place
    return {
        "duration": sheet.words.duration,
        "reached": {f"milestones.{done.id}": done.reached for done in result.milestones}
        | {"deadline": sheet.words.duration},
        "tasks": [
            sheet.entry(work) | dict(zip(("row", "column"), grid.cells[name], strict=True))
            for name, work in sheet.named.items()
        ],
        "crews": [
            {"name": crew, "tasks": [place[str(task.id)] for task in tasks]}
            for crew, tasks in sheet.words.routes.items()
        ],
        "rows": [
            [project.type_index.get(row.work_type, sheet.activity_type), sheet.crews.get(row.crew)]
            for row in grid.rows
        ],
        "links": [
            [place[k.before], place[k.after], k.kind == "managerial", k.from_share, k.to_share]
            for k in (*grid.links, *grid.returns)
        ],
        "ties": [
            [
                place[link.before],
                place[link.after],
                sheet.advances[link.before].last_at(link.from_share),
                sheet.advances[link.after].first_at(link.to_share),
            ]
            for link in result.links
            if link.rule in _TIES or (link.rule == "activity" and link.driving)
        ],
        "chain": [place[name] for name in critical_chain(result)] if result.links else [],
        "cuts": [],
        "resources": list(_resources(result)),
    }


def compact(value: Any) -> Any:
    """Text without control characters, and numbers no longer than a drawing needs."""
    match value:
        case str():
            return wording.plain(value)
        case float():
            return round(value, 7)
        case dict():
            return {wording.plain(key): compact(item) for key, item in value.items()}
        case list() | tuple():
            return [compact(item) for item in value]
    return value


class _Sheet:
    """Writes the entry of each task and activity."""

    def __init__(self, result: Result) -> None:
        self.project = project = result.project
        self.words = Words(result)
        self.named = self.words.works
        self.place = {name: index for index, name in enumerate(self.named)}
        self.crews = {crew: index for index, crew in enumerate(self.words.routes)}
        self.advances = {name: Advance(project, work) for name, work in self.named.items()}
        self.activity_type = len(project.work_types)
        self._reasons, self._paces = Reasons(self.words), paces(project)
        self._least, self._idle = negligible(result), idle_rates(result)
        self._legs = {leg.task.id: leg for trace in crew_traces(result).values() for leg in trace}
        self._moves = {move.after: move.days for crew in result.crews for move in crew.moves}
        self._waits: dict[str, float] = defaultdict(float)
        for link in result.links:
            if link.rule == "follows":
                self._waits[link.before] = max(self._waits[link.before], link.wait)

    def entry(self, work: Work) -> Data:
        name = str(work.id)
        advance = self.advances[name]
        own = self._task(work) if isinstance(work, ScheduledTask) else self._activity(work)
        return own | {
            "id": name,
            "start": work.start,
            "finish": work.finish,
            "state": work.state,
            "earliest": work.earliest_start,
            "latest": work.latest_start,
            "float": work.float,
            "critical": work.critical,
            "curve": list(zip(advance.times, advance.shares, strict=True)),
            "move": self._moves.get(name),
            "drivers": sorted({self.place[link.before] for link in self._reasons.drivers(work)}),
            "facts": own["facts"] + self._facts(work),
        }

    def _task(self, task: ScheduledTask) -> Data:
        words, leg = self.words, self._legs[task.id]
        gang = self.project.work_type(task.work_type).gang(task.option)
        return {
            "type": self.project.type_index[task.work_type],
            "block": self.project.block_index[task.block],
            "crew": self.crews[task.crew],
            "entry": leg.entry,
            "exit": leg.exit,
            "frontless": task.direction == "none",
            "quantity": words.quantity_of(task),
            "wait": self._waits[str(task.id)],
            "facts": [
                task.crew,
                gang.name if task.option else "",
                words.speeds(task.work_type, [task.speed]),
                words.quantity(task.work_type, words.quantity_of(task)),
                words.chainages(leg.entry, leg.exit),
            ],
        }

    def _activity(self, done: ScheduledActivity) -> Data:
        activity = self.project.activity(done.id)
        low, high = activity.stretch or (None, None)
        return {
            "name": activity.name,
            "type": self.activity_type,
            "block": None,
            "crew": None,
            "entry": low,
            "exit": high,
            "frontless": True,
            "wait": activity.wait_after,
            "facts": [
                "",
                activity.option(done.option).name if done.option else "",
                "",
                "",
                self.words.chainages(*activity.stretch) if activity.stretch else "",
            ],
        }

    def _facts(self, work: Work) -> list[str]:
        """The rest of the lines of its card, in the order of `FACTS` in card.js."""
        words = self.words
        idle = self._idle[work.crew] if isinstance(work, ScheduledTask) else 0.0
        value = (work.day_value or 0.0) - idle
        slack = "" if work.float is None else wording.days(work.float)
        paused = sum(end - start for start, end in self._paces.pauses(work))
        dates = map(date_text, self._paces.dates(work) or ())
        return [
            " to ".join(dates) or f"{words.starting(work.start)} to {words.ending(work.finish)}",
            wording.days(work.finish - work.start),
            wording.days(paused) if paused else "",
            "" if work.state == "planned" else work.state,
            "none: critical" if work.critical else "" if work.state == "finished" else slack,
            "" if work.cost is None else words.money(work.cost),
            words.rate(value) if value > self._least and work.state != "finished" else "",
            "; ".join(self._reasons.of(work)) if work.state == "planned" else "",
        ]


def _resources(result: Result) -> Iterator[Data]:
    for used in usage(result.project, result.tasks, result.activities).values():
        if used.levels:
            yield {
                "name": used.resource.name,
                "unit": used.resource.unit,
                "limit": used.resource.limit,
                "peak": used.peak,
                "levels": [(level.start, level.finish, level.amount) for level in used.levels],
            }
