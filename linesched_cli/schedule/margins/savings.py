"""What each change to the project saves, found by timing the plan again with its order kept.

The cost of haste is a convex curve, and the programme has chords of it, which lie above. So a
saving that is found can be had: a new solve, which may also change the order, gains no less.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from linesched_cli.schedule.margins.network import Network
from linesched_cli.schedule.margins.program import Group, Program
from linesched_cli.schedule.margins.tie import SPEED_STEP, Change, Tie
from linesched_cli.schedule.result import Hold, ScheduledTask

_CORNERS = (0.003, 0.01, 0.025, 0.05, 0.08, 0.12, 0.17, 0.23, 0.3, 0.4, 0.55, 0.75, 1.0, 1.5, 2.5)
"""The logarithms of the stretches between which the chords run, each way."""
_LARGE = 1000
"""With more runs than this there are fewer chords, and only the likeliest changes are priced."""
_LIKELIEST = 8


class Worth(NamedTuple):
    change: Change
    saving: float
    works: tuple[str, ...]
    """The tasks and activities at which it tells."""


class Savings(NamedTuple):
    changes: list[Worth]
    """Every change that saves something, the best first."""
    by_speeds: float
    """What other speeds and starts would save with no change at all. The figures come on top."""
    is_rough: bool
    """Days off or whole days make savings come in steps, of which these figures are the mean."""


def savings(network: Network, least: float) -> Savings | None:
    """Savings up to `least` are left out. None if the programme cannot be solved."""
    program, is_large = Program(network), len(network.runs.live) > _LARGE
    rows: dict[Change, list[tuple[int, Tie, float]]] = defaultdict(list)
    for tie in network.ties:
        row = program.keep(tie, tie.slack)
        for change, days in tie.eased_by:
            rows[change].append((row, tie, days))
    columns: dict[Change, list[tuple[Group, float]]] = defaultdict(list)
    for group in program.groups.values():
        quicker = list(_quicker(network, group))
        for change, stretch in quicker:
            columns[change].append((group, stretch))
        lowest = min([group.stretches[0], *(stretch for _, stretch in quicker)])
        _add_haste(program, group, _corners(network, group, lowest, is_large))
    solver = program.solver()
    if (cost := solver.least_cost()) is None:
        return None
    of_rows, of_columns = solver.multipliers()

    def slopes(change: Change) -> Iterator[tuple[float, list[str]]]:
        """The cost is convex, so a change saves no more than the sum of these."""
        yield network.rebates.get(change, 0.0), []
        for row, tie, days in rows.get(change, ()):
            yield of_rows[row] * days, _where(tie)
        for group, stretch in columns.get(change, ()):
            days = (group.stretches[0] - stretch) * group.length
            yield max(of_columns[group.column], 0.0) * days, [str(r.work.id) for r in group.runs]

    def set_step(change: Change, step: float) -> None:
        solver.change(
            (
                (row, low := -tie.slack - step * days, low if tie.exact else math.inf)
                for row, tie, days in rows.get(change, ())
            ),
            (
                (group.column, *_in_days(group, stretch if step else group.stretches[0]))
                for group, stretch in columns.get(change, ())
            ),
        )

    most = {change: sum(slope for slope, _ in slopes(change)) for change in (*rows, *columns)}
    likely = sorted((change for change in most if most[change] > least), key=lambda c: -most[c])
    found = []
    for change in likely[: _LIKELIEST if is_large else None]:
        set_step(change, 1.0)
        eased = solver.least_cost()
        set_step(change, 0.0)
        if eased is not None and (saving := cost - eased + network.rebates.get(change, 0)) > least:
            works = (name for slope, names in slopes(change) if slope > 0 for name in names)
            found.append(Worth(change, saving, tuple(dict.fromkeys(works))))
    penalties = sum(tie.price * max(-tie.slack, 0.0) for tie in network.ties if tie.price)
    found.sort(key=lambda worth: -worth.saving)
    return Savings(found, max(penalties - cost, 0.0), network.goes_in_steps)


def _where(tie: Tie) -> list[str]:
    if isinstance(tie.source, Hold):
        return [tie.source.task] if tie.source.task else []
    return (
        [tie.source.after if tie.source.rule == "crew" else tie.source.before] if tie.source else []
    )


def _quicker(network: Network, group: Group) -> Iterator[tuple[Change, float]]:
    """The change that lets a group be shorter, with the least stretch that it allows."""
    run, names = group.runs[0], {each.limits[0] for each in group.runs}
    if isinstance(run.work, ScheduledTask):
        if names <= {"top speed", "fixed speed"} and not network.project.whole_days:
            yield Change("top speed", run.work.work_type), group.stretches[0] / (1 + SPEED_STEP)
    elif run.limits[0] == "shortest length":
        day = 1 / network.runs.share_worked(run.work) / run.length
        if run.shortest > day * (1 + 1e-9):
            yield Change("activity days", run.work.id), run.shortest - day


def _in_days(group: Group, shortest: float) -> tuple[float, float]:
    return (shortest - 1) * group.length, (group.stretches[1] - 1) * group.length


def _corners(network: Network, group: Group, lowest: float, is_large: bool) -> list[float]:
    shortest, longest = group.stretches
    steps = _CORNERS[1::3] if is_large else _CORNERS
    inner = [math.exp(sign * step) for step in steps for sign in (-1, 1)]
    if network.project.whole_days:
        inner = [1 + round((each - 1) * group.length) / group.length for each in inner]
    return sorted({lowest, shortest, 1.0, longest, *(x for x in inner if shortest < x < longest)})


def _add_haste(program: Program, group: Group, corners: list[float]) -> None:
    """The group's days are the sum of a column for each chord, measured outwards from now."""
    program.bound(group.column, *_in_days(group, group.stretches[0]))
    if not group.haste:
        return
    terms = {group.column: -1.0}
    for low, high in pairwise(corners):
        slope, days = -group.haste / (low * high * group.length), (high - low) * group.length
        terms[program.column(slope, *((-days, 0.0) if high <= 1 else (0.0, days)))] = 1.0
    program.row(0.0, 0.0, terms)
