"""A plan's tasks and activities in the planner's terms, and back."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, Literal

from linesched_cli.problem.model import Problem
from linesched_cli.project.model import PlannedWork, Project, TaskId
from linesched_cli.schedule.cost import activity_cost, task_cost
from linesched_cli.schedule.pace import paces
from linesched_cli.schedule.result import ScheduledActivity, ScheduledTask
from linesched_cli.solver.kernel.evaluator import start_ranges
from linesched_cli.solver.kernel.layout import layout_of
from linesched_cli.solver.plan import Plan, travels_backward

TIGHT = 1e-3
"""Days of float or slack that count as none: Ipopt stops just short of its limits."""

Heading = Literal["forward", "backward", "none"]


def scheduled_work(
    project: Project, problem: Problem, plan: Plan
) -> tuple[list[ScheduledTask], list[ScheduledActivity]]:
    actuals = {done.task: done for done in project.progress.tasks} if project.progress else {}
    earliest, latest = start_ranges(problem, plan)
    heading, pace = headings(problem, plan), paces(project)
    found: list[ScheduledTask | ScheduledActivity] = []
    for index, job in enumerate(problem.jobs[: problem.work_count]):
        actual, option = actuals.get(job.id or ""), plan.mode(problem, index).option
        start = actual.start if actual else _whole(plan.starts[index])
        finish = (
            actual.finish if actual and actual.finish is not None else _whole(plan.finishes[index])
        )
        slack = latest[index] - plan.starts[index]
        room = job.clock.work_at(latest[index]) - job.clock.work_at(plan.starts[index])
        slack = slack if room > TIGHT and not job.finished else 0.0
        common: dict[str, Any] = {
            "start": start,
            "finish": finish,
            "state": "finished" if job.finished else "under way" if job.started else "planned",
            "earliest_start": start if actual else min(earliest[index], start),
            "latest_start": start if actual else start + slack,
            "float": slack,
            "critical": slack == 0 and not job.finished,
        }
        work: ScheduledTask | ScheduledActivity
        if isinstance(job.id, TaskId):
            work = ScheduledTask(
                work_type=job.id.work_type,
                block=job.id.block,
                crew=actual.crew
                if actual
                else problem.pools[job.pool or 0].crews[plan.crews[index]],
                speed=job.quantity / plan.days[index],
                direction=heading[index],
                option=project.work_type(job.id.work_type).gangs[option].id,
                **common,
            )
            cost = task_cost(project, work)
        else:
            way = project.activity(str(job.id)).options[option]
            days = None if job.finished else plan.days[index]
            work = ScheduledActivity(id=str(job.id), days=days, option=way.id, **common)
            cost = activity_cost(project, work)
        first, last = pace.dates(work) or (None, None)
        found.append(
            work.model_copy(update={"cost": cost, "start_date": first, "finish_date": last})
        )
    tasks = [work for work in found if isinstance(work, ScheduledTask)]
    return tasks, [work for work in found if isinstance(work, ScheduledActivity)]


def headings(problem: Problem, plan: Plan) -> list[Heading]:
    """The direction of each job. One that is free and that no lag asks about follows its crew."""
    turns = layout_of(problem).turns
    travel = travels_backward(problem, plan)
    return [
        job.direction
        if job.direction != "free"
        else ("backward" if (plan.backward if turns[index] else travel)[index] else "forward")
        for index, job in enumerate(problem.jobs)
    ]


def planned_work(
    tasks: Iterable[ScheduledTask], activities: Iterable[ScheduledActivity]
) -> Iterator[PlannedWork]:
    for task in tasks:
        yield PlannedWork(
            task.id,
            task.start,
            task.finish,
            task.crew,
            task.speed,
            None,
            task.option,
            task.direction,
        )
    for done in activities:
        yield PlannedWork(done.id, done.start, done.finish, days=done.days, option=done.option)


def _whole(time: float) -> float:
    """Without the rounding that a long chain of sums leaves on a whole day."""
    return float(round(time)) if abs(time - round(time)) <= 1e-7 else time
