"""An earlier result, laid over a project that may have changed since."""

from __future__ import annotations

from statistics import fmean

from linesched_cli.problem.model import Problem, Task
from linesched_cli.schedule.result import Result, ScheduledTask
from linesched_cli.solver.search.drafts import allowed
from linesched_cli.solver.search.kernel import Draft


def warm_draft(problem: Problem, earlier: Result) -> Draft | None:
    """Each task keeps its time, speed and crew where it can. None if too few tasks are known.

    A new task goes with the others of its block, or of the nearest block that had any.
    """
    known = {task.id: task for task in earlier.tasks}
    middles: dict[int, list[float]] = {}
    for task in problem.tasks:
        if old := known.get(task.id):
            middles.setdefault(task.block, []).append((old.start + old.finish) / 2)
    if 2 * sum(map(len, middles.values())) < len(problem.tasks):
        return None
    starts, durations, crews = [], [], []
    for index, task in enumerate(problem.tasks):
        old = known.get(task.id)
        days = task.quantity / old.speed if old else task.initial
        days = max(min(days, task.longest), task.shortest)
        if old:
            middle = (old.start + old.finish) / 2
        else:
            middle = fmean(middles[min(middles, key=lambda block: abs(block - task.block))])
        release = problem.releases[index]
        starts.append(release if task.started else middle - days / 2)
        durations.append(days)
        crews.append(_crew(problem, task, old))
    return Draft(starts, allowed(problem, durations), crews)


def _crew(problem: Problem, task: Task, old: ScheduledTask | None) -> int:
    if task.pool is None or task.crew is not None:
        return task.crew or 0
    names = problem.pools[task.pool].crews
    return names.index(old.crew) if old and old.crew in names else task.block % len(names)
