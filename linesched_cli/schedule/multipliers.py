"""The least multipliers that fit a plan: a flow of money per day through its tight ties.

Where a chain of work runs from one date to another with no slack and at its top speeds, any
amount may be added along it, and an interior-point method adds a good deal. So the multipliers
are not taken from the solver. They are the dual solution of a linear programme of the plan's
slopes, in which every hard date has a little room, so that the least flow is the cheapest.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from linesched_cli.schedule.day_values import idle_rates
from linesched_cli.schedule.margins.network import Network
from linesched_cli.schedule.margins.program import Program
from linesched_cli.schedule.margins.runs import CLOSE, Limit, Run
from linesched_cli.schedule.margins.savings import Savings, savings
from linesched_cli.schedule.margins.tie import TIGHT, Pull, Tie
from linesched_cli.schedule.pace import Work
from linesched_cli.schedule.result import Hold, Result, ScheduledActivity, ScheduledTask, TaskLink

_STRETCH, _DATE, _ANY_TIE = 1e3, 1.0, 1e-3
"""The room given to each, which ranks the aims: to fit the prices of speed, to put the least on
hard dates, and to send the least round any cycle."""
_SCRAP, _STEP = 4.0, 0.25
"""Where work goes in steps, a tie with a few days of slack may be what holds the plan. It is then
weighed against changes of a quarter of a day to each task."""

Valued = TypeVar("Valued", ScheduledTask, ScheduledActivity)


@dataclass(frozen=True)
class Balance:
    """The two sides of a day less on one task or activity, in money per working day."""

    task: Work
    cost: float
    """What it costs to do it in a day less, by the project's prices."""
    value: float
    """What that day is worth to the rest of the plan. It equals `cost` unless `limit` holds."""
    limit: Limit | None


class Multipliers:
    """Get them from `multipliers`."""

    def __init__(self, network: Network, flows: list[tuple[Tie, float]]) -> None:
        self.network = network
        pulls = network.pulls
        rates = [abs(rate) for _, rate in (*flows, *pulls)]
        self.least = 1e-5 * max(rates) + 1e-12
        """The value of a day below which a figure is only rounding."""
        self.flows = [(tie, flow) for tie, flow in flows if abs(flow) > self.least]
        """What a day more of slack on each tie saves."""
        for tie, flow in self.flows:
            pulls += [Pull(tie.before, flow)] if tie.before else []
            pulls += [Pull(tie.after, -flow)] if tie.after else []
        self._pulls: dict[str, list[Pull]] = defaultdict(list)
        for pull in pulls:
            if pull.moment.pace:
                self._pulls[pull.moment.work].append(pull)

    def day_value(self, run: Run) -> float:
        """What the rest of the plan gains if it takes a day less, taken evenly from all of it."""
        pulls = self._pulls.get(str(run.work.id), ())
        return sum(rate * moment.done / moment.pace for moment, rate in pulls) / run.length

    def balance(self, run: Run, day: float) -> Balance:
        """The balance of a day that it gains at this time."""
        name, runs = str(run.work.id), self.network.runs
        cost = run.haste / run.length + run.saved - run.per_day / runs.finish(name).pace
        mean, pace = self.day_value(run), runs.clock(name).at(day)
        ahead = (pull for pull in self._pulls.get(name, ()) if pull.moment.time > day)
        value = sum(rate / moment.pace for moment, rate in ahead)
        limit = run.limit(faster=mean >= cost)
        if limit is None and not self._is_level(mean, cost):
            limit = "chosen speed"
        elif not self._is_level(mean, value) and (limit is None or self._is_level(mean, cost)):
            limit = "even speed"
        return Balance(run.work, cost * pace, value * pace, limit)

    def by_seasons(self, run: Run, day: float) -> float:
        """What the changes of pace that it has ahead add to the worth of a day gained now."""
        name, runs = str(run.work.id), self.network.runs
        if run.work.finish <= day or runs.clock(name).is_steady:
            return 0.0
        ahead = [pull for pull in self._pulls.get(name, ()) if pull.moment.time > day]
        pace, start = runs.clock(name).at(day), runs.start(name)
        if start.time > day:
            pace = start.pace
            ahead += [Pull(runs.finish(name), run.per_day), Pull(start, -run.per_day)]
        return sum(rate * (pace / moment.pace - 1) for moment, rate in ahead)

    @cached_property
    def savings(self) -> Savings | None:
        """What each change to the project saves."""
        return savings(self.network, 10 * self.least)

    @cached_property
    def result(self) -> Result:
        """The result with these as the day values of its work, its links and its dates."""
        result, live = self.network.result, self.network.runs.live
        idle, along = idle_rates(result), defaultdict[object, float](float)
        for tie, flow in self.flows:
            if isinstance(tie.source, TaskLink):
                along[_key(tie.source)] += flow

        def valued(work: Valued, idle_rate: float) -> Valued:
            run = live.get(str(work.id))
            return work.model_copy(
                update={"day_value": idle_rate + (self.day_value(run) if run else 0)}
            )

        links = [
            link
            if link.day_value == (value := along.get(_key(link), 0.0))
            else link.model_copy(update={"day_value": value})
            for link in result.links
        ]
        return result.model_copy(
            update={
                "tasks": [valued(task, idle[task.crew]) for task in result.tasks],
                "activities": [valued(activity, 0.0) for activity in result.activities],
                "links": links,
                "holds": list(self._holds()),
            }
        )

    def _holds(self) -> Iterator[Hold]:
        """A pinned start holds from either side. A milestone's bonus is part of its value."""
        bonuses = {stone.id: pull.rate for pull, stone in self.network.targets if stone}
        for tie, flow in self.flows:
            if isinstance(hold := tie.source, Hold):
                bonus = bonuses.get(hold.name, 0.0) if hold.rule == "milestone" else 0.0
                side = hold.side if flow > 0 else "not after"
                yield hold.model_copy(update={"side": side, "day_value": abs(flow) + bonus})

    def _is_level(self, one: float, other: float) -> bool:
        return abs(one - other) <= 2e-3 * max(abs(one), abs(other)) + 100 * self.least


_last: list[tuple[Result, Multipliers | None]] = []


def multipliers(result: Result) -> Multipliers | None:
    """None for a file that gives a schedule without its network. The last are kept."""
    for known, found in _last[:]:
        if known is result or (found and found.__dict__.get("result") is result):
            return found
    works: list[Work] = [*result.tasks, *result.activities]
    found = _fitted(Network(result)) if any(w.critical is not None for w in works) else None
    _last[:] = [(result, found)]
    return found


def with_least_multipliers(result: Result) -> Result:
    """The result with these multipliers on its work, links and dates; itself if there are none."""
    found = multipliers(result)
    return found.result if found else result


def _fitted(network: Network) -> Multipliers | None:
    program = Program(network)
    for group in program.groups.values():
        shortest, longest = group.stretches
        low, high = shortest < 1 - CLOSE, longest > 1 + CLOSE
        program.bound(group.column, -_STRETCH * low, _STRETCH * high)
        program.costs[group.column] -= group.haste / group.length
    reach = _SCRAP if network.goes_in_steps else TIGHT
    tight = [tie for tie in network.ties if tie.slack <= reach]
    for tie in tight:
        if tie.slack < -TIGHT:  # A milestone that stays late, whatever else moves.
            program.keep(tie, -1e7)
        else:
            slack = tie.slack / _STEP * _STRETCH if tie.slack > TIGHT else 0.0
            program.keep(tie, slack, _ANY_TIE if tie.after else _DATE)
    solver = program.solver()
    if solver.least_cost() is None:
        return None
    return Multipliers(network, list(zip(tight, solver.multipliers()[0], strict=True)))


def _key(link: TaskLink) -> object:
    return link.before, link.after, link.rule, link.from_share, link.to_share
