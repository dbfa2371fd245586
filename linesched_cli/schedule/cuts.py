"""Cuts across the critical network, which the report calls slices, and the balance across each.

To end a day sooner, everything critical that is going on at some moment must give up a day. In
the cheapest plan for an order, that costs just what the day saves, unless a speed limit, a wait
or a date holds it. All values are money per working day.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from linesched_cli.schedule.margins.runs import Moment
from linesched_cli.schedule.multipliers import Balance, Multipliers, multipliers
from linesched_cli.schedule.result import Hold, Result, TaskLink


@dataclass(frozen=True)
class Saving:
    """Something that a day gained saves."""

    kind: Literal["indirect", "idle", "milestone", "date", "season"]
    """`season` is what a day gained here grows or shrinks by, through the changes of pace ahead."""
    value: float
    name: str = ""
    """The crew or the milestone."""
    hold: Hold | None = None
    """For a `date`: the deadline, or another day that some task must not pass."""


@dataclass(frozen=True)
class Cut:
    """The critical network at one moment. `price` equals `saving`."""

    day: float
    tasks: tuple[Balance, ...]
    """Tasks and activities."""
    waits: tuple[tuple[TaskLink, float], ...]
    """The waits and moves that are running, each with the value of a day of it. That is negative
    on a greatest wait, which a day gained eases."""
    dates: tuple[Hold, ...]
    """The later dates before which some critical task may not start."""
    savings: tuple[Saving, ...]

    @property
    def price(self) -> float:
        """The value of a day, summed over all that the cut crosses."""
        return (
            sum(part.value for part in self.tasks)
            + sum(value for _, value in self.waits)
            + sum(hold.day_value for hold in self.dates)
        )

    @property
    def saving(self) -> float:
        """What a day gained here saves."""
        return sum(part.value for part in self.savings)


def cuts(result: Result, most: int = 6) -> list[Cut]:
    """Up to `most` different cuts in order of time, spread over what is left of the job.

    None crosses the start or the end of a task. The list is empty if no day has a value.
    """
    found = multipliers(result)
    different: dict[object, Cut] = {}
    for cut in (_cut(found, day) for day in _quiet_days(found, most)) if found else ():
        # Before work that starts late by choice, a day gained is lost again.
        if (cut.tasks or cut.waits or cut.dates) and math.isclose(
            cut.price, cut.saving, rel_tol=1e-3, abs_tol=100 * found.least if found else 0
        ):
            crossed = (tuple(part.task.id for part in cut.tasks), cut.waits, cut.dates)
            different.setdefault(crossed, cut)
    return list(different.values())


def cut_at(result: Result, day: float) -> Cut:
    """The cut at a moment when no task starts or ends."""
    found = multipliers(result)
    return _cut(found, day) if found else Cut(day, (), (), (), ())


def _cut(found: Multipliers, day: float) -> Cut:
    network, least = found.network, found.least

    def is_ahead(moment: Moment | None) -> bool:
        return moment is not None and moment.time > day

    standing = {
        gap.after.work: gap for gap in network.gaps if is_ahead(gap.after) > is_ahead(gap.before)
    }
    waits: dict[TaskLink, float] = {}
    dates: list[Hold] = []
    savings = [
        Saving("milestone", pull.rate, stone.id) if stone else Saving("indirect", pull.rate)
        for pull, stone in network.targets
        if is_ahead(pull.moment)
    ]
    for tie, flow in found.flows:
        value = flow * (is_ahead(tie.after) - is_ahead(tie.before))
        if value and isinstance(link := tie.source, TaskLink):
            gap = standing.pop(link.after, None) if link.rule == "crew" else None
            waits[link] = waits.get(link, 0.0) + value - (gap.rate if gap else 0.0)
        elif value and isinstance(hold := tie.source, Hold):
            hold = hold.model_copy(update={"day_value": abs(value)})
            if value > 0:
                dates.append(hold)
            elif tie.price is not None and tie.slack < 0:
                savings.append(Saving("milestone", -value, hold.name))
            else:
                savings.append(Saving("date", -value, hold.name, hold))
    savings += [Saving("idle", gap.rate, gap.crew) for gap in standing.values()]
    by_seasons = sum(found.by_seasons(run, day) for run in network.runs.live.values())
    savings.append(Saving("season", by_seasons))
    running = (run for run in network.runs.live.values() if run.work.start < day < run.work.finish)
    balances = (found.balance(run, day) for run in running)
    return Cut(
        day,
        tuple(balance for balance in balances if abs(balance.value) > least),
        tuple((link, value) for link, value in waits.items() if abs(value) > least),
        tuple(dates),
        tuple(saving for saving in _merged(savings) if abs(saving.value) > least),
    )


def _merged(savings: list[Saving]) -> Iterator[Saving]:
    """With a milestone's bonus and the rest of its penalty as one."""
    rates: dict[str, float] = {}
    for saving in savings:
        if saving.kind == "milestone":
            rates[saving.name] = rates.get(saving.name, 0.0) + saving.value
        else:
            yield saving
    yield from (Saving("milestone", rate, name) for name, rate in rates.items())


def _quiet_days(found: Multipliers, count: int) -> list[float]:
    """In each of `count` equal parts of the job, the middle of the longest uneventful spell."""
    runs = found.network.runs
    first, last = runs.real.status_day, max(work.finish for work in runs.works.values())
    events = {first, *(time for work in runs.works.values() for time in (work.start, work.finish))}
    events.update(end.time for tie, _ in found.flows for end in (tie.before, tie.after) if end)
    clocks = {runs.clock(name) for name in runs.live}
    events.update(time for clock in clocks for time in clock.changes(first, last))
    longest: dict[int, tuple[bool, float, float]] = {}
    for start, end in pairwise(sorted(time for time in events if first <= time <= last)):
        if end - start > 1e-4:
            middle = (start + end) / 2
            part = int(count * (middle - first) / (last - first))
            spell = (all(clock.at(middle) for clock in clocks), round(end - start, 6), middle)
            longest[part] = max(longest.get(part, spell), spell)
    return [middle for _, _, middle in longest.values()]
