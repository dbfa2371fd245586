"""What is known of a pool's moves, whatever the order of its tasks."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import NamedTuple

from linesched_cli.problem.site import Site
from linesched_cli.solver.bounds.outline import Outline


class Moves(NamedTuple):
    """Days are those between tasks that have not started; the cost is that of all moves."""

    cost: float
    days: float
    most_days: float
    most_first_days: float
    """For the move away from a task that has started."""
    per_day: float
    """No move costs less than this for each day that it takes."""


def forced_moves(outline: Outline, index: int) -> Moves:
    problem = outline.problem
    pool = problem.pools[index]
    if chain := outline.chains.get(index):
        journeys = [problem.journey(pool, a, b) for a, b in pairwise(chain)]
        first = journeys[0][0] if journeys and problem.tasks[chain[0]].started else 0.0
        days = max(sum(days for days, _ in journeys) - first, 0.0)
        return Moves(sum(cost for _, cost in journeys), days, days, first, 0.0)
    move, tasks = pool.move, outline.open_tasks(pool)
    islands = _islands(problem.site, {problem.tasks[task].block for task in tasks})
    count = max(islands - len(pool.crews), 0)
    longest, dearest = problem.longest_journey(pool)
    extremes = ((move.cost, move.days), (dearest, longest))
    per_day = min((cost / days for cost, days in extremes if days > 0), default=math.inf)
    most = longest * (len(tasks) - 1)
    return Moves(count * move.cost, count * move.days, most, longest, per_day if longest else 0.0)


def _islands(site: Site, blocks: set[int]) -> int:
    """How many groups the blocks fall into, between which a crew has to move."""
    count = 0
    while blocks:
        count, edge = count + 1, {blocks.pop()}
        while edge:
            edge = {near for block in edge for near in site.neighbours[block]} & blocks
            blocks -= edge
    return count
