"""A plan in the planner's terms: its tasks with float, its links, its crews and what holds it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from linesched_cli.problem.elapsed import ready
from linesched_cli.problem.model import Arc, Problem
from linesched_cli.project.model import Project
from linesched_cli.schedule.cost import task_cost
from linesched_cli.schedule.result import (
    Crew,
    CrewMove,
    Hold,
    MilestoneReached,
    ScheduledTask,
    TaskLink,
)
from linesched_cli.solver.network import Network
from linesched_cli.solver.passes import earliest_starts, latest_starts
from linesched_cli.solver.plan import Plan

_TIGHT = 1e-3
"""Days of float or slack that count as none: Ipopt stops just short of its limits."""


def scheduled_tasks(project: Project, network: Network, plan: Plan) -> list[ScheduledTask]:
    problem, calendar = network.problem, project.calendar
    earliest = earliest_starts(network, plan.durations) or plan.starts
    latest = latest_starts(network.with_waits_at(plan.ends), plan)
    actuals = {done.task: done for done in project.progress.tasks} if project.progress else {}
    crews, ends = plan.sequence.crews(), plan.ends
    through = _latest_for_work_under_way(network, plan, latest)
    tasks = []
    for index, task in enumerate(problem.tasks):
        actual = actuals.get(task.id)
        start = actual.start if actual else plan.starts[index]
        finish = actual.finish if actual and actual.finish is not None else ends[index]
        slack = through.get(index, latest[index]) - plan.starts[index]
        slack = slack if slack > _TIGHT and not task.finished else 0.0
        scheduled = ScheduledTask(
            work_type=task.id.work_type,
            block=task.id.block,
            crew=actual.crew if actual else problem.pools[task.pool or 0].crews[crews[index]],
            start=start,
            finish=finish,
            speed=task.quantity / plan.durations[index],
            start_date=calendar.start_date(start) if calendar else None,
            finish_date=calendar.finish_date(finish) if calendar else None,
            state="finished" if task.finished else "under way" if task.started else "planned",
            earliest_start=start if actual else min(earliest[index], start),
            latest_start=start if actual else start + slack,
            float=slack,
            critical=slack == 0 and not task.finished,
            day_value=plan.values.tasks[index] if plan.values else None,
        )
        tasks.append(scheduled.model_copy(update={"cost": task_cost(project, scheduled)}))
    return tasks


def _latest_for_work_under_way(
    network: Network, plan: Plan, latest: list[float]
) -> dict[int, float]:
    """Such a task cannot start later, but what is left of it may have room to slip."""
    room = {}
    for index, task in enumerate(network.problem.tasks):
        if task.started and not task.finished:
            edges = network.successors[index]
            ends = (latest[edge.after] - edge.lag for edge in edges if edge.after < len(latest))
            room[index] = min((plan.end, *ends)) - plan.durations[index]
    return room


def task_links(network: Network, plan: Plan) -> list[TaskLink]:
    """One link for each two tasks that a rule or the sequence joins, with the longest wait."""
    problem, ends = network.problem, plan.ends
    flows = dict(plan.values.edges) if plan.values else {}
    longest: dict[tuple[int, int], Arc] = {}
    for edge in (*_between_tasks(network, plan, flows), *_legs(network)):
        if edge.elapsed and problem.calendar:
            wait = ready(problem.calendar, edge.elapsed, ends[edge.before]) - ends[edge.before]
            edge = edge._replace(lag=max(edge.lag, wait))
        known = longest.get((edge.before, edge.after))
        if (
            known is None
            or edge.lag > known.lag
            or (edge.lag == known.lag and known.rule == "zone")
        ):
            longest[edge.before, edge.after] = edge
    return [
        TaskLink(
            before=str(problem.tasks[before].id),
            after=str(problem.tasks[after].id),
            wait=edge.lag,
            rule=edge.rule,
            kind="managerial" if _is_chosen(problem, edge) else "technical",
            driving=plan.starts[after] - ends[before] - edge.lag <= _TIGHT,
            day_value=flows.get((before, after), 0.0),
        )
        for (before, after), edge in longest.items()
    ]


def _is_chosen(problem: Problem, edge: Arc) -> bool:
    dictated = any(arc.after == edge.after for arc in problem.successors[edge.before])
    return edge.rule in ("crew", "block", "pin") or (edge.rule == "space buffer" and not dictated)


def _legs(network: Network) -> Iterator[Arc]:
    return (Arc(leg.before, leg.after, leg.days, "crew") for leg in network.legs)


def _between_tasks(
    network: Network, plan: Plan, flows: dict[tuple[int, int], float]
) -> Iterator[Arc]:
    """The edges, with each gate replaced by links from the last task of each crew before it to
    the first of each crew after it. Adds the gates' flows to `flows`."""
    problem, count = network.problem, len(network.problem.tasks)
    crews, ends = plan.sequence.crews(), plan.ends
    yield from (edge for edge in network.edges if max(edge.before, edge.after) < count)
    # For each gate, each crew's last task before it, with the flow that it sends there.
    last: dict[int, dict[tuple[int | None, int], tuple[int, float]]] = {}
    for node in problem.order or ():
        arriving = last.get(node, {})
        if node < count:
            arriving = {(problem.tasks[node].pool, crews[node]): (node, 1.0)}
        total = sum(flow for _, flow in arriving.values()) or 1.0
        first: dict[tuple[int | None, int], int] = {}
        for arc in problem.successors[node]:
            if arc.after >= count:
                gate = last.setdefault(arc.after, {})
                for crew, (task, share) in arriving.items():
                    known, flow = gate.get(crew, (task, 0.0))
                    flow += flows.get((node, arc.after), 0.0) * share / total
                    gate[crew] = max(known, task, key=ends.__getitem__), flow
            elif node >= count:
                crew = problem.tasks[arc.after].pool, crews[arc.after]
                first[crew] = min(
                    first.get(crew, arc.after), arc.after, key=plan.starts.__getitem__
                )
        for after in first.values():
            for before, share in arriving.values():
                flow = flows.get((node, after), 0.0) * share / total
                flows[before, after] = flows.get((before, after), 0.0) + flow
                yield Arc(before, after, 0.0, "zone")


def holds(problem: Problem, plan: Plan) -> list[Hold]:
    if plan.values is None:
        return []
    found = [
        Hold(
            rule=limit.rule,
            name=limit.name,
            task=str(problem.tasks[limit.task].id),
            side="not before" if limit.kind == "start from" else "not after",
            day=limit.day,
            day_value=value,
        )
        for limit, value in plan.values.limits
        if limit.task < len(problem.tasks)
    ]
    for target, value in zip(problem.targets, plan.values.targets, strict=True):
        if value > 0:
            last = str(problem.tasks[max(target.tasks, key=plan.ends.__getitem__)].id)
            found.append(
                Hold(
                    rule="milestone",
                    name=target.name,
                    task=last,
                    side="not after",
                    day=target.due,
                    day_value=value,
                )
            )
    if problem.deadline is not None and (value := plan.values.deadline) > 0:
        found.append(Hold(rule="deadline", side="not after", day=problem.deadline, day_value=value))
    return found


def crews(project: Project, problem: Problem, tasks: list[ScheduledTask]) -> list[Crew]:
    by_crew: dict[str, list[ScheduledTask]] = {name: [] for p in problem.pools for name in p.crews}
    for task in sorted(tasks, key=lambda task: (task.state == "planned", _turn(task))):
        by_crew[task.crew].append(task)
    return [_crew(project, problem, name, chain) for name, chain in by_crew.items() if chain]


def _turn(task: ScheduledTask) -> tuple[bool, float]:
    return (False, task.finish) if task.state == "finished" else (True, task.start)


def _crew(project: Project, problem: Problem, name: str, chain: list[ScheduledTask]) -> Crew:
    work = project.work_type(chain[0].work_type)
    moves, idle = [], 0.0
    for last, then in pairwise(chain):
        blocks = project.block_index[last.block], project.block_index[then.block]
        days, cost = problem.site.journey(work.move, *blocks)
        if problem.site.is_move(*blocks):
            moves.append(CrewMove(before=str(last.id), after=str(then.id), days=days, cost=cost))
        idle += max(then.start - last.finish - days, 0.0)
    return Crew(
        name=name,
        tasks=[str(task.id) for task in chain],
        moves=moves,
        working_days=sum(task.finish - task.start for task in chain),
        moving_days=sum(move.days for move in moves),
        idle_days=idle,
        hire_cost=work.per_crew,
        idle_cost=work.idle_per_day * idle,
    )


def milestones(project: Project, tasks: list[ScheduledTask]) -> Iterator[MilestoneReached]:
    for milestone in project.milestones:
        blocks, types = set(milestone.blocks), set(milestone.work_types)
        ends = [task.finish for task in tasks if task.block in blocks and task.work_type in types]
        if ends:
            late = max(ends) - milestone.due
            rate = (milestone.penalty_per_day or 0.0) if late > 0 else milestone.bonus_per_day
            yield MilestoneReached(
                id=milestone.id, due=milestone.due, reached=max(ends), cost=late * rate + 0.0
            )
