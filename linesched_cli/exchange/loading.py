"""Who and what works on each activity, and at what cost."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise

from linesched_cli.exchange.network import Activity, Assignment, Resource
from linesched_cli.exchange.runs import Run, TaskRun, cost_of
from linesched_cli.schedule.pace import paces
from linesched_cli.schedule.result import Result
from linesched_cli.schedule.usage import usage

_ONE_OFF = "One-off work"


def load(result: Result, activities: Mapping[Run, Activity]) -> None:
    """Assign the crews, with all that they cost, and the resources."""
    project, extras = result.project, _crew_costs(result)
    crews = {task.crew: Resource(task.crew, task.crew) for task in result.tasks}
    # An activity has no crew, but its cost needs a resource to carry it.
    taken = {*crews, *(resource.id for resource in project.resources)}
    name = next(name for n in range(len(taken) + 1) if (name := _ONE_OFF + "'" * n) not in taken)
    one_off = Resource(name, name, most=len(project.activities))
    for run, activity in activities.items():
        cost = (cost_of(run) or 0.0) + sum(extras[str(work.id)] for work in run.work)
        if isinstance(run, TaskRun):
            activity.assignments.append(Assignment(crews[run.work[0].crew], cost=cost))
        elif cost:
            activity.assignments.append(Assignment(one_off, cost=cost))
    _load_resources(result, activities, set(crews))


def _load_resources(result: Result, activities: Mapping[Run, Activity], crews: set[str]) -> None:
    """A run, or a task that changed speed on the status day, takes its mean amount."""
    run_of = {work.id: run for run in activities for work in run.work}
    for used in usage(result.project, result.tasks, result.activities).values():
        ours = used.resource
        name = f"{ours.name} ({ours.unit})" if ours.unit else ours.name
        most = used.peak if ours.limit is None else ours.limit
        resource = Resource(
            f"{ours.id} (plant)" if ours.id in crews else ours.id, name, False, most
        )
        sums: dict[Run, list[float]] = defaultdict(lambda: [0.0, 0.0])
        for work, start, finish, amount in used.loads:
            sums[run_of[work]][0] += amount * (finish - start)
            sums[run_of[work]][1] += finish - start
        for run, (taken, days) in sums.items():
            if taken > 0:
                activities[run].assignments.append(Assignment(resource, taken / days))


def _crew_costs(result: Result) -> dict[str, float]:
    """Hire falls on a crew's first task, and a move, idle days or a stand-down on the next."""
    costs: dict[str, float] = defaultdict(float)
    tasks, timing = {str(task.id): task for task in result.tasks}, paces(result.project)
    for crew in result.crews:
        costs[crew.tasks[0]] += crew.hire_cost
        idle = {
            after: timing.of(tasks[after].id).worked_days(tasks[before].finish, tasks[after].start)
            for before, after in pairwise(crew.tasks)
        }
        for move in crew.moves:
            costs[move.after] += move.cost
            idle[move.after] = idle.get(move.after, 0.0) - move.days
        for gap in crew.stand_downs:
            costs[gap.after] += gap.cost
            idle[gap.after] = 0.0
        total = sum(days for days in idle.values() if days > 0)
        for name, days in idle.items():
            costs[name] += crew.idle_cost * days / total if days > 0 else 0.0
    return costs
