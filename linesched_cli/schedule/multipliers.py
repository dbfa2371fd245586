"""The least multipliers that fit a plan.

The multipliers are a flow of money per day through the network. Where a chain of work runs from
one date to another with no slack and at its top speeds, any amount may be added along it, and
Ipopt adds a good deal. What a day of room would really save is the least flow that fits, so the
surplus is found as a maximum flow from the first dates to the last, and taken off.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import TypeVar

from linesched_cli.schedule.day_values import balance_of, idle_rates, negligible
from linesched_cli.schedule.result import Hold, Result, ScheduledTask, TaskLink

Node = tuple[str, str]
Arc = tuple[Node, Node]
Valued = TypeVar("Valued", ScheduledTask, TaskLink, Hold)

_SOURCE, _SINK = ("source", ""), ("sink", "")
_SAME_DAY = 1e-4


def with_least_multipliers(result: Result) -> Result:
    """The result with the surplus taken off its day values; itself if there is none."""
    least = negligible(result)
    if not any(hold.side == "not after" and hold.day_value > least for hold in result.holds):
        return result
    surplus = _greatest_flow({arc: room for arc, room in _rooms(result) if room > 0})
    if sum(flow for (_, head), flow in surplus.items() if head == _SINK) <= least:
        return result

    def less(item: Valued, arc: Arc) -> Valued:
        amount = surplus.get(arc, 0.0) - surplus.get((arc[1], arc[0]), 0.0)
        if item.day_value is None or not amount:
            return item
        return item.model_copy(update={"day_value": item.day_value - amount})

    return result.model_copy(
        update={
            "tasks": [less(task, _task_arc(task)) for task in result.tasks],
            "links": [less(link, _link_arc(link)) for link in result.links],
            "holds": [less(hold, _hold_arc(i, hold)) for i, hold in enumerate(result.holds)],
        }
    )


def _greatest_flow(rooms: dict[Arc, float]) -> dict[Arc, float]:
    import networkx as nx

    graph: nx.DiGraph[Node] = nx.DiGraph()
    graph.add_nodes_from((_SOURCE, _SINK))
    graph.add_edges_from((*arc, {"capacity": room}) for arc, room in rooms.items())
    # The default method can fail on capacities that are not whole numbers.
    _, flows = nx.maximum_flow(graph, _SOURCE, _SINK, flow_func=nx.flow.edmonds_karp)
    return {(tail, head): flow for tail, heads in flows.items() for head, flow in heads.items()}


def _task_arc(task: ScheduledTask) -> Arc:
    return ("start", str(task.id)), ("finish", str(task.id))


def _link_arc(link: TaskLink) -> Arc:
    return ("finish", link.before), ("start", link.after)


def _hold_arc(index: int, hold: Hold) -> Arc:
    own = ("hold", str(index))
    return (_SOURCE, own) if hold.side == "not before" else (own, _SINK)


def _rooms(result: Result) -> Iterator[tuple[Arc, float]]:
    """How far the flow on each arc may fall; on an arc turned round, how far it may rise."""
    yield from _rooms_of_tasks(result)
    yield from _rooms_of_links(result)
    yield from _rooms_of_dates(result)


def _rooms_of_tasks(result: Result) -> Iterator[tuple[Arc, float]]:
    """Only a task that can go no faster may be worth more than its day costs."""
    project, idle = result.project, idle_rates(result)
    for task in result.tasks:
        if task.state == "finished":
            continue
        balance, (start, finish) = balance_of(project, task, idle[task.crew]), _task_arc(task)
        if balance.limit in ("fixed speed", "pinned speed"):
            yield (start, finish), math.inf
        elif balance.limit == "top speed" and not project.work_type(task.work_type).uniform_speed:
            yield (start, finish), balance.value - balance.cost
        else:
            continue
        yield (finish, start), math.inf


def _rooms_of_links(result: Result) -> Iterator[tuple[Arc, float]]:
    for link in result.links:
        if link.driving:
            finish, start = _link_arc(link)
            yield (finish, start), link.day_value
            yield (start, finish), math.inf


def _rooms_of_dates(result: Result) -> Iterator[tuple[Arc, float]]:
    milestones = {milestone.id: milestone for milestone in result.project.milestones}
    for index, hold in enumerate(result.holds):
        own, kept = ("hold", str(index)), 0.0
        if hold.side == "not before":
            yield (own, ("start", hold.task or "")), math.inf
        elif hold.rule in ("deadline", "milestone"):
            stone = milestones.get(hold.name) if hold.rule == "milestone" else None
            kept = stone.bonus_per_day if stone else 0.0
            for task in result.tasks:
                counts = not stone or (
                    task.work_type in stone.work_types and task.block in stone.blocks
                )
                if counts and abs(task.finish - hold.day) < _SAME_DAY:
                    yield (("ends", str(task.id)), own), math.inf
        else:
            side = "start" if hold.rule in ("pin", "progress") else "finish"
            yield ((side, hold.task or ""), own), math.inf
        yield _hold_arc(index, hold), hold.day_value - kept
    for name, flow in _flows_to_the_end(result).items():
        yield (("finish", name), ("ends", name)), flow


def _flows_to_the_end(result: Result) -> dict[str, float]:
    """What each task passes to the end of the job or to a milestone: all that is left over."""
    left: dict[str, float] = defaultdict(float)
    last = {task.crew: str(task.id) for task in sorted(result.tasks, key=lambda task: task.finish)}
    for crew, rate in idle_rates(result).items():
        left[last[crew]] -= rate
    for task in result.tasks:
        left[str(task.id)] += task.day_value or 0.0
    for link in result.links:
        left[link.before] -= link.day_value
    for hold in result.holds:
        if hold.task and hold.side == "not after" and hold.rule in ("closure", "elapsed wait"):
            left[hold.task] -= hold.day_value
    return left
