"""The whole model: one function for each kind of rule, and the way back to a sequence."""

from __future__ import annotations

import collections.abc
from itertools import combinations, pairwise, permutations

from pyomo.core import value

from linesched_cli.problem.model import Target
from linesched_cli.solver.milp import cuts
from linesched_cli.solver.milp.crews import Crews
from linesched_cli.solver.milp.dominance import mirrors
from linesched_cli.solver.milp.frame import SLACK, Frame, queues
from linesched_cli.solver.milp.highs import load
from linesched_cli.solver.milp.program import Program, Term, is_never, is_settled
from linesched_cli.solver.milp.tangents import pay_for_speed
from linesched_cli.solver.milp.times import Times
from linesched_cli.solver.milp.waits import Waits, keep_elapsed_wait
from linesched_cli.solver.plan import Floats, Plan, Sequence

_MOST_IN_RINGS = 12
"""Rules over triples are worth their number up to this many blocks."""


class Model:
    """Every rule of a problem, and every cost but the tasks' own, which `price` adds.

    An elapsed wait is exact if `waits` has its pieces, and else only as long as its arc's lag.
    """

    def __init__(self, frame: Frame, waits: Waits | None = None) -> None:
        self.problem, self.program = frame.problem, Program()
        self.times = times = Times(self.program, frame)
        _keep_arcs(times)
        _keep_limits(times)
        blocks = _BlockOrder(times)
        for a, b in sorted(frame.apart):
            times.keep_apart(a, b, blocks.shared_choice(a, b))
        self.crews = [Crews(times, pool) for pool in self.problem.pools if pool.tasks]
        for crews in self.crews:
            blocks.keep(crews)
        _keep_out_of_closures(times)
        _keep_speeds_uniform(times)
        for arc, pieces in (waits or {}).items():
            keep_elapsed_wait(times, arc, pieces)
        for target in self.problem.targets:
            _pay_for_milestone(times, target)
        self.program.pay(self.problem.constant + self.problem.indirect * times.end)

    def strengthen(self) -> None:
        """Add what helps a proof, and leave out orders that are never better than others."""
        first = self.times.goes_first
        for twins in mirrors(self.times.frame):
            for a, b in combinations(twins, 2):
                self.program.require(first(a, b) - first(twins[a], twins[b]) == 0)
        for tasks in queues(self.problem):
            if len(tasks) > 1:
                crews = next(crews for crews in self.crews if tasks[0] in crews.pool.tasks)
                cuts.count_queue(self.times, tasks, crews.moving_days(tasks))
        for crews in self.crews:
            if len(crews.does) > 1:
                cuts.count_shared_work(crews)

    def price(self, error: float, touching: collections.abc.Sequence[Floats]) -> None:
        """Add the tasks' costs, each to within `error` and exact at each set of durations."""
        for task in range(len(self.problem.tasks)):
            pay_for_speed(self.times, task, error, (durations[task] for durations in touching))
        self.program.minimise()

    def read(self, solution: Floats) -> Plan:
        """A solution as a sketch of a plan: it may overlap a little, and its cost is too low."""
        load(self.program, solution)
        tasks, times = self.problem.tasks, self.times
        starts = tuple(float(value(start)) for start in times.start[: len(tasks)])
        durations = tuple(
            min(max(float(value(days)), task.shortest), task.longest)
            for days, task in zip(times.days, tasks, strict=False)
        )
        crew_of = [0] * len(tasks)
        for crews in self.crews:
            for crew, its_tasks in crews.does.items():
                for task, does in its_tasks.items():
                    if value(does) > 0.5:
                        crew_of[task] = crew
        sequence = Sequence.from_times(self.problem, starts, durations, crew_of)
        return Plan(sequence, starts, durations, float(value(self.program.pyomo.cost)))


def _keep_arcs(times: Times) -> None:
    program, problem = times.program, times.problem
    arcs = [(arc.before, arc.after, arc.lag) for arc in problem.arcs]
    for before, after, lag in arcs + [(a, b, 0.0) for a, b in times.frame.deduced]:
        program.require(times.start[after] >= times.finish(before) + lag)
    for task in range(len(problem.tasks)):
        program.require(times.end >= times.finish(task) + times.frame.tail[task])


def _keep_limits(times: Times) -> None:
    """The frame has the deadline, the hard milestones and every limit but `start by`."""
    for task in range(len(times.problem.tasks)):
        times.program.require(times.finish(task) <= times.frame.latest[task])
    for limit in times.problem.limits:
        if limit.kind == "start by":
            start = times.start[limit.task]
            rounding = start.lb - SLACK <= limit.day < start.lb
            times.program.require(start <= (start.lb if rounding else limit.day))


class _BlockOrder:
    """The one order of blocks that `same_order` asks for."""

    def __init__(self, times: Times) -> None:
        self.program, self.problem = times.program, times.problem
        self._first: dict[tuple[int, int], Term] = {}
        self._queue = {task: tasks for tasks in queues(self.problem) for task in tasks}
        if not self.problem.same_order:
            return
        blocks = sorted({task.block for task in self.problem.tasks if not task.started})
        for a, b in combinations(blocks, 2):
            self._first[a, b] = self.program.choice()
            self._first[b, a] = 1 - self._first[a, b]
        if len(blocks) <= _MOST_IN_RINGS:
            for a, b, c in combinations(blocks, 3):
                ring = self._first[a, b] + self._first[b, c] + self._first[c, a]
                self.program.require((1, ring, 2))
            return
        place = {block: self.program.number(1, len(blocks)) for block in blocks}
        for a, b in permutations(blocks, 2):
            self.program.require(place[b] >= place[a] + 1 - len(blocks) * self._first[b, a])

    def _between(self, a: int, b: int) -> Term | None:
        one, two = self.problem.tasks[a], self.problem.tasks[b]
        if one.work_type != two.work_type or one.started or two.started:
            return None
        return self._first.get((one.block, two.block))

    def shared_choice(self, a: int, b: int) -> Term | None:
        """The order of their blocks, if that is also the order of the two tasks."""
        return self._between(a, b) if b in self._queue.get(a, ()) else None

    def keep(self, crews: Crews) -> None:
        for (a, b), leads in crews.leads.items():
            first = self._between(a, b)
            shared = self.shared_choice(a, b) is not None and not is_settled(leads)
            if first is not None and not is_never(leads) and not shared:
                self.program.require(leads <= first)


def _keep_out_of_closures(times: Times) -> None:
    for task in range(len(times.problem.tasks)):
        sides = []
        for window in times.frame.windows(task):
            sides.append(passed := times.program.choice())
            times.passed.setdefault(window, {})[task] = passed
            times.start_from(task, window.end, passed)
            times.end_by(task, window.start, 1 - passed)
        for earlier, later in pairwise(sides):
            times.program.require(earlier >= later)


def _keep_speeds_uniform(times: Times) -> None:
    tasks = times.problem.tasks
    for group in times.problem.uniform:
        for a, b in pairwise(group):
            difference = times.days[a] * (tasks[b].quantity / tasks[a].quantity) - times.days[b]
            times.program.require(
                abs(difference) <= SLACK * (1 + tasks[b].quantity / tasks[a].quantity)
                if is_settled(difference)
                else difference == 0
            )


def _pay_for_milestone(times: Times, target: Target) -> None:
    program, frame = times.program, times.frame
    soonest = max(frame.earliest[task] + frame.shortest[task] for task in target.tasks)
    latest = max(frame.latest[task] for task in target.tasks)
    reached = program.number(soonest, latest)
    for task in target.tasks:
        program.require(reached >= times.finish(task))
    for queue in queues(times.problem):
        if len(tasks := [task for task in queue if task in target.tasks]) > 1:
            opens = min(frame.earliest[task] for task in tasks)
            program.require(reached >= opens + sum(times.days[task] for task in tasks))
    program.pay(target.bonus * (reached - target.due))
    if target.penalty is not None:
        late = program.number(0, latest - target.due)
        program.require(late >= reached - target.due)
        program.pay((target.penalty - target.bonus) * late)
