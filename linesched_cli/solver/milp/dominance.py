"""Orders that need not be tried, because another is never worse.

A crew that waits for nothing may as well take the blocks in the order in which the next crew needs
them, without a pause. Likewise a crew that nothing waits for may take them in the order in which
it gets them. This is the flow shop's rule for its first two and its last two machines.
"""

from __future__ import annotations

from collections.abc import Iterator

from linesched_cli.problem.model import Arc, Pool, Problem
from linesched_cli.solver.milp.frame import Frame, queues


def mirrors(frame: Frame) -> Iterator[dict[int, int]]:
    """For each such crew: its tasks, each with the task of the other crew whose place it takes."""
    problem = frame.problem
    for pool in () if problem.same_order else problem.pools:
        if len(pool.tasks) > 1 and _is_unhindered(problem, pool):
            leaving = [arc for arc in problem.arcs if arc.before in pool.tasks]
            entering = [arc for arc in problem.arcs if arc.after in pool.tasks]
            if not entering:
                twins = _twins(frame, pool, leaving, opening=True)
                if twins and _may_open(problem, twins):
                    yield twins
            elif not leaving:
                twins = _twins(frame, pool, entering, opening=False)
                if twins and _may_close(problem, twins):
                    yield twins


def _is_unhindered(problem: Problem, pool: Pool) -> bool:
    """One crew, which moves for free and meets no closure, no pin and no other crew."""
    tasks = set(pool.tasks)
    return (
        len(pool.crews) == 1
        and not pool.has_moves
        and not any(problem.windows[task] or problem.tasks[task].started for task in tasks)
        and not any(pair.first in tasks or pair.second in tasks for pair in problem.pairs)
        and not any(limit.task in tasks and limit.kind != "start from" for limit in problem.limits)
        and not any(tasks.intersection(route) for route in problem.routes)
    )


def _twins(frame: Frame, pool: Pool, arcs: list[Arc], opening: bool) -> dict[int, int] | None:
    """For each task, the one task that all its arcs come down to: of one crew, with one lag."""
    if any(arc.elapsed for arc in arcs):
        return None
    twins, lags = {}, set()
    for task in pool.tasks:
        own = [arc for arc in arcs if task == (arc.before if opening else arc.after)]
        decisive = [arc for arc in own if all(_implies(frame, arc, other) for other in own)]
        if not decisive:
            return None
        twins[task] = decisive[0].after if opening else decisive[0].before
        lags.add(decisive[0].lag)
    others = set(twins.values())
    of_one_crew = any(others.issubset(queue) for queue in queues(frame.problem))
    return twins if of_one_crew and len(lags) == 1 and len(others) == len(twins) else None


def _implies(frame: Frame, arc: Arc, other: Arc) -> bool:
    """Of two arcs with one end in common, keeping the first keeps the second."""
    nearer = frame.precedes(arc.after, other.after) or frame.precedes(other.before, arc.before)
    return arc.lag >= other.lag and (nearer or arc[:2] == other[:2])


def _may_open(problem: Problem, twins: dict[int, int]) -> bool:
    """All may start on one day, and no milestone hangs on only some of them."""
    return len({problem.releases[task] for task in twins}) == 1 and all(
        set(twins).issubset(target.tasks)
        or all(twins[task] in target.tasks for task in target.tasks if task in twins)
        for target in problem.targets
    )


def _may_close(problem: Problem, twins: dict[int, int]) -> bool:
    """None has a first day of its own, and no milestone hangs on only some of them."""
    return all(
        problem.releases[task] <= problem.releases[twin] for task, twin in twins.items()
    ) and all(
        set(twins).issubset(target.tasks) or set(twins).isdisjoint(target.tasks)
        for target in problem.targets
    )
