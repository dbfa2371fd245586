"""Ways to split a case in two, so that neither part holds the relaxation's last solution."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from linesched_cli.solver.bounds.crossings import Limit
from linesched_cli.solver.bounds.lines import ENDS, Leeway, Line
from linesched_cli.solver.bounds.turns import Case, Turns

_SLIGHT = 0.02
"""Of a day, or of a task."""
_CLOSURE_WORTH, _RIVAL_WORTH, _WAY_WORTH, _SPOT_WORTH, _ORDER_WORTH = 0.5, 0.05, 0.8, 0.02, 50.0
"""For each day that is in doubt. One task's turn matters less, the longer its line is."""
_END_WORTH, _FADING = 3.0, 0.7
"""A doubt counts for more at either end of a line, and for less with each turn from there."""
_WAIT_WORTH = 4.0
"""Times one crew's pay."""
_LEAST_PRICE = 0.05


class Split(NamedTuple):
    worth: float
    """A guess at what the bound gains, in the usual cost of a day."""
    cases: Callable[[], list[Case]]


def best_split(turns: Turns, case: Case) -> Split:
    splits = (split for kind in _KINDS for split in kind(turns, case))
    return max(splits, key=lambda split: split.worth, default=Split(0.0, list))


def _on_line(
    turns: Turns, case: Case, line: Line, change: Callable[..., Leeway], *ways: tuple[Any, ...]
) -> Callable[[], list[Case]]:
    at, known = turns.lines.index(line), case.leeways
    return lambda: [
        case._replace(leeways=(*known[:at], change(known[at], *way), *known[at + 1 :]))
        for way in ways
    ]


def _with_rows(case: Case, ways: list[list[int]]) -> Callable[[], list[Case]]:
    return lambda: [case._replace(rows=(*case.rows, *rows)) for rows in ways]


def _at_closures(turns: Turns, case: Case) -> Iterator[Split]:
    """By how many tasks end before it."""
    for line in turns.lines:
        starts, ends = turns.model.values[line.times]
        for index, (closes, opens) in enumerate(line.closures):
            (fewest, most), early = line.leeway.closed[index], int((ends <= closes + _SLIGHT).sum())
            inside = (np.minimum(ends, opens) - np.maximum(starts, closes)).clip(0).sum()
            if fewest < most and inside > _SLIGHT:
                early = min(max(early, fewest), most - 1)
                ways = (index, fewest, early), (index, early + 1, most)
                yield Split(
                    _CLOSURE_WORTH * inside, _on_line(turns, case, line, Leeway.with_closed, *ways)
                )


def _by_crews_that_wait(turns: Turns, case: Case) -> Iterator[Split]:
    for wait in turns.waits:
        if set(wait.rows).isdisjoint(case.rows) and (ways := wait.ways()):
            yield Split(_WAIT_WORTH * wait.pay, _with_rows(case, ways))


def _at_changes_of_pace(turns: Turns, case: Case) -> Iterator[Split]:
    """By whether a moment comes before the point at which a clock bends its row most."""
    table, prices = turns.model.bend, turns.model.multipliers
    worths = table["shortfall"] * (prices[table["row"]] + prices[table["row"] + 1] + _LEAST_PRICE)
    corners = table["corner"]
    worths *= (table["low"] + _SLIGHT < corners) & (corners < table["high"] - _SLIGHT)
    if not worths.any():
        return
    bend = int(worths.argmax())
    limits = [Limit(bend, side, corners[bend]) for side in (0, 1)]
    yield Split(worths[bend], lambda: [case._replace(limits=(*case.limits, x)) for x in limits])


def _between_rivals(turns: Turns, case: Case) -> Iterator[Split]:
    for pair in turns.rivals:
        overlap = -max(map(turns.model.total, pair))
        if overlap > _SLIGHT and set(pair).isdisjoint(case.rows):
            yield Split(_RIVAL_WORTH * overlap, _with_rows(case, [[row] for row in pair]))


def _by_way(turns: Turns, case: Case) -> Iterator[Split]:
    """A line's first turns cannot be its lowest blocks at one time and its highest at another."""
    for line in turns.lines:
        order = line.orders[ENDS]
        if order.bans and all(line.leeway.ways):
            both = turns.model.values[order.anchored[:, :-1]].max(axis=1).min()
            parts = _on_line(turns, case, line, Leeway.with_way, (False,), (True,))
            if both > _SLIGHT:
                yield Split(_WAY_WORTH * both * line.shortest.mean() / line.size, parts)


def _by_turn(turns: Turns, case: Case) -> Iterator[Split]:
    """By whether a task has had its turn by then."""
    values = turns.model.values
    for line in turns.lines:
        order = line.orders[ENDS]
        done = values[order.done].clip(0, 1)
        doubt = np.minimum(done, 1 - done)
        turn = np.arange(line.size)[:, None]
        doubt *= (turn >= line.leeway.turns[0]) & (turn < line.leeway.turns[1])
        if doubt.max() <= _SLIGHT:
            continue
        worth = _ORDER_WORTH * line.shortest.mean() / line.size**3
        near_ends = doubt * _FADING ** np.minimum(turn, np.abs(line.size - 2 - turn))
        at, task = divmod(int(near_ends.argmax()), line.size)
        yield _at_turn(turns, case, line, task, at, _END_WORTH * worth * near_ends.max())
        task = int(doubt.sum(axis=0).argmax())
        chances = np.diff(done[:, task], prepend=0.0)
        mean = float(chances @ np.arange(line.size) / max(chances.sum(), _SLIGHT))
        worth *= doubt[:, task].mean() * (1.5 if order.bans else 1.0)
        yield _at_turn(turns, case, line, task, mean, worth)
    for job, (line, task, _) in turns.spots.items():
        chances = values[line.orders[ENDS].takes[:, task]]
        miss = abs(chances @ values[line.times[ENDS]] - values[turns.ends[job]])
        if miss > _SLIGHT and line.leeway.turns[0, task] < line.leeway.turns[1, task]:
            mean = float(chances @ np.arange(line.size))
            early = values[turns.ends[job]] < chances @ values[line.times[ENDS]]
            yield _at_turn(
                turns, case, line, task, mean - 1 if early else mean + 0.5, _SPOT_WORTH * miss
            )


def _at_turn(turns: Turns, case: Case, line: Line, task: int, turn: float, worth: float) -> Split:
    first, last = line.leeway.turns[:, task]
    edge = min(max(int(turn), first), last - 1)
    ways = (task, first, edge), (task, edge + 1, last)
    return Split(worth, _on_line(turns, case, line, Leeway.with_turns, *ways))


_KINDS = (
    _at_closures,
    _by_crews_that_wait,
    _at_changes_of_pace,
    _between_rivals,
    _by_way,
    _by_turn,
)
