"""The first few and the last few tasks of each stage, position by position.

A quick first block only gets a crew started: it stands idle unless the second and the third
follow in time. Each position takes a mix of tasks. Stages need not agree on an order, but one
that takes a block out of turn waits longer for it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from linesched_cli.problem.clock import STEADY
from linesched_cli.solver.bounds.curves import Curve, Share
from linesched_cli.solver.bounds.disjunctions import Urgency, at_least, at_most
from linesched_cli.solver.bounds.fronts import Feed
from linesched_cli.solver.bounds.outline import GRACE, IN, OUT, Stage
from linesched_cli.solver.bounds.workload import Workload

_PLACES_A_UNIT = 1000
"""Tasks times positions that take one unit of work, as measured on generated projects."""
_MOST_WORK = 10
_PLANS = ((4, 6), (3, 5), (3, 4), (2, 5), (2, 4), (2, 3))
"""Positions in a stage that no space buffer draws on, and in any stage; the largest first."""

Depths = tuple[int, int]
"""How many positions a stage has at its start and at its end."""
Waits = dict[int, dict[int, float]]
"""For each task of a stage, those of another that it waits for, each with the days between."""


@dataclass(frozen=True)
class Queue:
    """One end of a stage. Times count from that end of the project, as if it were day 0."""

    crews: int
    starts: list[int]
    """Columns: the p-th start."""
    ends: list[int]
    """The p-th end, which with several crews may be another task's."""
    places: list[dict[int, int]]
    """For each p and task, a column that is 1 if the task is the p-th to end."""
    curves: list[Curve]
    """Of the p-th task to end."""

    def among(self, task: int, count: int, factor: float) -> list[tuple[int, float]]:
        """Terms that come to `factor` if the task is among the first `count`, else to 0."""
        return [(place[task], factor) for place in self.places[:count]]


def affordable_depths(workload: Workload, work: float, cases: int) -> list[Depths] | None:
    """The most positions that this much work can solve for these cases; None if too few."""
    sizes = [len(team.tasks) for team in workload.teams]

    def work_for(places: float) -> float:
        return float((places / _PLACES_A_UNIT) ** 2)

    work = min(work, _MOST_WORK)
    behind = [_buffers_behind(workload, side) for side in (IN, OUT)]
    for base, most in _PLANS:
        depths = [
            _fitted(stage, [min(base + buffers[at], most) for buffers in behind])
            for at, stage in enumerate(workload.outline.stages)
        ]
        places = sum(size * sum(pair) for size, pair in zip(sizes, depths, strict=True))
        if work_for(places) * (1 + cases / 16) <= work:
            return depths
    return depths if work_for(places) <= work else None


def _buffers_behind(workload: Workload, side: int) -> list[int]:
    """For each stage, how many more of its tasks the space buffers make later stages wait for."""
    fronts, more = workload.fronts[side], [0] * len(workload.teams)
    for stage in reversed(fronts.order):
        for feed in fronts.feeds[stage]:
            wide = feed.before.shape[1] > 1
            more[feed.source] = max(more[feed.source], more[stage] + wide)
    return more


def _fitted(stage: Stage, wanted: list[int]) -> Depths:
    """A position for each crew at least, and no task in both ends; none if that cannot be."""
    depths = [max(depth, stage.crews) for depth in wanted]
    while sum(depths) + stage.crews - 1 > len(stage.tasks):
        depths[depths.index(max(depths))] -= 1
    return (depths[IN], depths[OUT]) if min(depths) >= stage.crews else (0, 0)


def add_positions(workload: Workload, depths: list[Depths]) -> None:
    queues = [_add_stage(workload, stage, pair) for stage, pair in enumerate(depths)]
    for side, fronts in enumerate(workload.fronts):
        single: dict[int, tuple[Queue, Waits]] = {}
        """For a stage with several crews, the nearest one before it that has one."""
        for stage in (stage for stage in fronts.order if queues[stage]):
            queue = queues[stage][side]
            for feed in (feed for feed in fronts.feeds[stage] if queues[feed.source]):
                if (feed.done < 1).any():
                    continue
                source, waits = queues[feed.source][side], _waits(feed)
                own = _in_own_block(workload, waits)
                if len(own) < len(queue.places[0]):
                    continue
                _link(workload, source, queue, own, 0)
                if _widens(workload, waits):
                    _link(workload, source, queue, waits, 1)
                if source.crews > 1 and feed.source in single:
                    source, earlier = single[feed.source]
                    own = _through(workload, own, earlier)
                    _link(workload, source, queue, own, 0)
                if source.crews == 1:
                    single[stage] = source, own


def _add_stage(workload: Workload, stage: int, depths: Depths) -> list[Queue]:
    program, team, whole = workload.program, workload.teams[stage], workload.stage_curves[stage]
    crews = workload.outline.stages[stage].crews
    if not all(depths) or len(team.layers) < crews:
        return []
    queues = [_add_queue(workload, stage, side, depths[side]) for side in (IN, OUT)]
    for task in team.tasks:
        program.at_least((term for q in queues for term in q.among(task, len(q.ends), -1.0)), -1.0)
    parts = [curve for queue in queues for curve in queue.curves]
    taken = [part.shares[0]._replace(sign=-1.0) for part in parts]
    parts.append(Curve(program, workload.outline, team.tasks, taken, paid=False))
    workload.divide(stage, parts)
    room = [(whole.days, -1.0)]
    for layer in team.layers:
        room += [(layer.end, 1.0), (layer.leads[IN], -1.0)]
    for queue in queues:
        for end, start in zip(queue.ends, queue.starts[crews:], strict=False):
            program.at_least([(start, 1.0), (end, -1.0)], 0.0)
            room += [(start, -1.0), (end, 1.0)]
    for closes, opens, _ in team.layers[0].closed:
        room.append((_add_closure(workload, queues, closes, opens), -float(crews)))
    program.at_least(room, 0.0)
    return queues


def _add_closure(workload: Workload, queues: list[Queue], closes: float, opens: float) -> int:
    """A closure falls within one of the queues, or else between them: returns the days there."""
    program, disjunctions, first, last = workload.program, workload.disjunctions, *queues

    def day_of(lead: int) -> int:
        day = program.column()
        program.equal([(day, 1.0), (lead, 1.0), (workload.end, -1.0)], 0.0)
        return day

    lost, before, after = program.column(), at_most(closes + GRACE), at_least(opens)
    within = {first.starts[-1]: after}, {day_of(last.starts[-1]): before}
    disjunctions.add(Urgency.BROAD, {lost: at_least(opens - closes - GRACE)}, *within)
    if first.crews == 1:
        spans = [*zip(first.starts, first.ends, strict=True)]
        spans += zip(map(day_of, last.ends), map(day_of, last.starts), strict=True)
        for start, end in spans:
            disjunctions.add(Urgency.BROAD, {end: before}, {start: after})
    return lost


def _add_queue(workload: Workload, stage: int, side: int, depth: int) -> Queue:
    program, outline, team = workload.program, workload.outline, workload.teams[stage]
    crews, everyone = len(team.layers), np.arange(len(team.tasks))
    starts = [layer.leads[side] for layer in team.layers]
    starts += [program.column() for _ in range(depth - crews)]
    queue = Queue(crews, starts, [program.column() for _ in starts], [], [])
    total: list[tuple[int, float]] = []
    for position, (start, end) in enumerate(zip(starts, queue.ends, strict=True)):
        place = {task: program.column(0.0, 1.0) for task in team.tasks}
        program.equal(((column, 1.0) for column in place.values()), 1.0)
        share = Share(everyone, np.array(list(place.values())), 1.0)
        curve = Curve(program, outline, team.tasks, [share], paid=False)
        own = [(end, 1.0), (start, -1.0), (curve.days, -1.0)]
        if crews == 1:
            (program.equal if outline.clock_of(team.tasks) is STEADY else program.at_least)(own, 0)
        else:
            total += own
            program.at_least(total, 0.0)
            program.at_least([(end, 1.0), (queue.ends[max(position - 1, 0)], -1.0)], 0.0)
        leads = ((column, -outline.leads[side][task]) for task, column in place.items())
        program.at_least([(end, 1.0), (curve.days, -1.0), *leads], 0.0)
        for column in place.values() if position == 0 else ():
            workload.disjunctions.add(Urgency.FINE, {column: at_most(0.0)}, {column: at_least(1.0)})
        queue.places.append(place)
        queue.curves.append(curve)
    return queue


def _link(workload: Workload, source: Queue, queue: Queue, waits: Waits, shift: int) -> None:
    """p tasks start only after the p + `shift` or more that they wait for have ended."""
    program = workload.program
    lags = {task: min(before.values()) for task, before in waits.items()}
    least = min(lags.values())
    total: list[tuple[int, float]] = []
    for p in range(min(len(queue.starts), len(source.ends) - shift)):
        total += [(queue.ends[p], 1.0), (queue.curves[p].days, -1.0)]
        total += [(source.ends[p + shift], -1.0)]
        total += [(column, -lags[task]) for task, column in queue.places[p].items()]
        count, delay = p + 1 + shift, []
        if count >= source.crews:
            delay = _out_of_turn(workload, source, queue, waits, p + 1, shift)
        if source.crews > 1:
            if delay and queue.crews == 1:
                work = [(curve.days, -1.0) for curve in source.curves[:count]]
                work += [(start, -1.0) for start in source.starts[: source.crews]]
                terms = [(queue.starts[p], float(source.crews)), *work, *delay]
                program.at_least(terms, source.crews * least)
            delay = []
        ready = [(queue.starts[p], 1.0), (source.ends[p + shift], -1.0)]
        program.at_least([*ready, *(delay if queue.crews == 1 else ())], least)
        if queue.crews > 1 or max(lags.values()) > least:
            program.at_least([*total, *delay], 0.0)


def _out_of_turn(
    workload: Workload, source: Queue, queue: Queue, waits: Waits, count: int, shift: int
) -> list[tuple[int, float]]:
    """Minus the days of the awaited tasks that are not among their stage's first few."""
    waiting: dict[int, list[int]] = {}
    for task, awaited in waits.items():
        for before in awaited:
            waiting.setdefault(before, []).append(task)
    program, delay = workload.program, []
    for before, tasks in waiting.items():
        late = program.column(0.0, 1.0)
        delay.append((late, -workload.outline.days[before]))
        done = [(late, 1.0), *source.among(before, count + shift, 1.0)]
        # Only one task is first, so there the tasks' shares add up.
        for group in [tasks] if count == 1 else ([task] for task in tasks):
            program.at_least([*done, *(x for t in group for x in queue.among(t, count, -1.0))], 0)
    return delay


def _waits(feed: Feed) -> Waits:
    rows = zip(feed.tasks.tolist(), feed.before.tolist(), feed.lags.tolist(), strict=True)
    return {task: dict(zip(before, lags, strict=True)) for task, before, lags in rows}


def _in_own_block(workload: Workload, waits: Waits) -> Waits:
    tasks = workload.problem.jobs
    return {
        task: {before: lag}
        for task, awaited in waits.items()
        for before, lag in awaited.items()
        if tasks[before].block == tasks[task].block
    }


def _through(workload: Workload, waits: Waits, earlier: Waits) -> Waits:
    """Two steps in each block as one, with the task between at top speed."""
    return {
        task: {first: lag + workload.outline.days[via] + more}
        for task, awaited in waits.items()
        for via, lag in awaited.items()
        for first, more in earlier[via].items()
    }


def _widens(workload: Workload, waits: Waits) -> bool:
    """Whether any set of the tasks, short of all, waits for more tasks than it has."""
    tasks = workload.problem.jobs
    import networkx as nx  # Slow to load, and small projects seldom come here.

    graph = nx.DiGraph((tasks[t].block, tasks[b].block) for t in waits for b in waits[t])
    return len(graph) == len(waits) and nx.is_strongly_connected(graph)
