"""A stretch of a plan as a problem of its own.

The tasks that start before the stretch stay where they are. Those that start after it move as one
body, together with the end of the job. Within it every duration is free, and so is the order of
the tasks of a small core.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import pairwise

from linesched_cli.problem.model import Arc, Limit, Pair, Problem, Target, Task
from linesched_cli.solver.milp.model import Model
from linesched_cli.solver.network import Network
from linesched_cli.solver.plan import Plan, Sequence


class Window:
    def __init__(self, whole: Problem, plan: Plan, inside: list[int], core: Collection[int]):
        """`inside` is a run of the tasks in order of their starts, and holds the `core`."""
        self.whole, self.plan, self.inside, self.core = whole, plan, set(inside), set(core)
        self._opens = (plan.starts[inside[0]], inside[0])
        self._ends, self._end, self._crew = plan.ends, plan.end, plan.sequence.crews()
        self._reach = plan.reached(core) - min(plan.starts[task] for task in core)
        chains = [[self._cut(chain) for chain in pool] for pool in plan.sequence.chains]
        self.tasks = sorted(self.inside.union(*(chain for pool in chains for chain in pool)))
        """Those inside, and each crew's last before and first after, by their number outside."""
        gates = range(len(whole.tasks), whole.nodes)
        self._index = {node: index for index, node in enumerate([*self.tasks, *gates])}
        self._chains = tuple(tuple(map(self._renumber, pool)) for pool in chains)
        self._arcs: list[Arc] = []
        self._pairs: list[Pair] = []
        self._routes = [self._renumber(route) for route in whole.routes]
        self._limits = list(self._own_limits())
        self._tails: dict[int, float] = {}
        self._forward: list[bool] = []
        self._split_rules()
        self._keep_crew_order()
        self.problem = self._problem()

    @property
    def durations(self) -> list[float]:
        return [self.plan.durations[task] for task in self.tasks]

    @property
    def cost(self) -> float:
        """What the plan costs now, as the window's problem counts it."""
        passed = tuple(self.plan.sequence.passed[task] for task in self.tasks)
        network = Network.of(self.problem, Sequence(self._chains, tuple(self._forward), passed))
        rest = self._end - self.plan.reached(self.tasks)
        starts = [self.plan.starts[task] for task in self.tasks]
        return network.cost(starts, self.durations) + self.whole.indirect * rest

    def tie(self, model: Model) -> None:
        """Join the model of this window's problem to the work that comes after it."""
        program, times = model.program, model.times
        for node, tail in self._tails.items():
            program.require(times.end >= times.finish(node) + tail)
        for index, task in enumerate(self.tasks):
            if self._is_after(task):
                program.require(
                    times.end - times.start[index] == self._end - self.plan.starts[task]
                )
        times.end.bounds = (self._end - self._room_to_advance(), self._end)

    def merge(self, part: Plan, end: float) -> Plan:
        """A sketch of the whole plan with this part in it, and the rest moved to `end`."""
        starts = [
            start + (end - self._end if self._is_after(task) else 0.0)
            for task, start in enumerate(self.plan.starts)
        ]
        durations, crews = list(self.plan.durations), list(self._crew)
        for task, *found in zip(self.tasks, part.starts, part.durations, strict=True):
            starts[task], durations[task] = found
        for task, crew in zip(self.tasks, part.sequence.crews(), strict=True):
            crews[task] = crew
        sequence = Sequence.from_times(self.whole, starts, durations, crews)
        return Plan(sequence, tuple(starts), tuple(durations), self.plan.cost)

    def _is_before(self, node: int) -> bool:
        return node < len(self._ends) and (self.plan.starts[node], node) < self._opens

    def _is_after(self, node: int) -> bool:
        return node < len(self._ends) and node not in self.inside and not self._is_before(node)

    def _cut(self, chain: tuple[int, ...]) -> list[int]:
        before = [task for task in chain if self._is_before(task)]
        after = [task for task in chain if self._is_after(task)]
        return before[-1:] + [task for task in chain if task in self.inside] + after[:1]

    def _renumber(self, tasks: Collection[int]) -> tuple[int, ...]:
        return tuple(self._index[task] for task in tasks if task in self._index)

    def _own_limits(self) -> Iterator[Limit]:
        for limit in self.whole.limits:
            if limit.task in self.inside:
                yield limit._replace(task=self._index[limit.task])
        for index, task in enumerate(self.tasks):
            reach = 0.0 if self._is_before(task) else self._reach
            yield Limit(index, "start from", self.plan.starts[task] - reach, "pin")
            yield Limit(index, "end by", self._ends[task] + reach, "pin")

    def _split_rules(self) -> None:
        for arc in self.whole.arcs:
            self._keep(arc)
        for pair, forward in zip(self.whole.pairs, self.plan.sequence.forward, strict=True):
            if pair.first in self.core and pair.second in self.core:
                self._pairs.append(
                    Pair(self._index[pair.first], self._index[pair.second], pair.rule)
                )
                self._forward.append(forward)
            else:
                before, after = pair[:2] if forward else pair[1::-1]
                self._keep(Arc(before, after, 0.0, pair.rule))

    def _keep(self, arc: Arc) -> None:
        """An arc stays one inside the window, and becomes a limit or a tail across its edge."""
        before, after, lag = arc.before, arc.after, arc.lag
        if self._is_after(before) or self._is_before(after):
            return
        if arc.elapsed:
            lag = max(lag, min(self.plan.starts[after] - self._ends[before], arc.elapsed))
        if self._is_before(before):
            if not self._is_after(after):
                day = self._ends[before] + lag
                self._limits.append(Limit(self._index[after], "start from", day, "pin"))
        elif self._is_after(after):
            tail = lag + self._end - self.plan.starts[after]
            self._tails[self._index[before]] = max(self._tails.get(self._index[before], 0.0), tail)
        else:
            self._arcs.append(Arc(self._index[before], self._index[after], lag, arc.rule))

    def _keep_crew_order(self) -> None:
        """Two tasks of a crew keep their order, unless both are in the core."""
        core = set(self._renumber(self.core))
        for pool in self._chains:
            for chain in pool:
                kept = [task for task in chain if task not in core]
                self._arcs += [Arc(a, b, 0.0, "crew") for a, b in pairwise(kept)]
                for task in sorted(core.intersection(t for other in pool for t in other)):
                    start = self.plan.starts[self.tasks[task]]
                    place = sum(self.plan.starts[self.tasks[other]] < start for other in kept)
                    if len(pool) == 1:
                        around = (*kept[:place][-1:], task, *kept[place:][:1])
                        self._arcs += [Arc(a, b, 0.0, "crew") for a, b in pairwise(around)]
                    else:
                        self._routes.append((*kept[:place], task, *kept[place:]))

    def _room_to_advance(self) -> float:
        """Days by which the end can come forward before a date holds the work outside."""
        whole, plan = self.whole, self.plan
        room = self._end
        for task, passed in enumerate(plan.sequence.passed):
            if self._is_before(task):
                room = min(room, self._end - self._ends[task])
            elif self._is_after(task):
                reopens = whole.windows[task][passed - 1].end if passed else 0.0
                room = min(room, plan.starts[task] - max(whole.releases[task], reopens))
        return max(room, 0.0)

    def _task(self, task: int, held: set[int]) -> Task:
        found = self.whole.tasks[task]
        if task in held or task not in self.inside:
            days = self.plan.durations[task]
            found = replace(found, shortest=days, longest=days)
        if task not in self.core:
            found = replace(found, crew=self._crew[task])
        return replace(found, started=True) if self._is_before(task) else found

    def _targets(self) -> Iterator[Target]:
        """The milestones that the window must keep, or that it decides."""
        for target in self.whole.targets:
            tasks = self._renumber([task for task in target.tasks if task in self.inside])
            if max(target.tasks, key=self._ends.__getitem__) in self.inside:
                yield replace(target, tasks=tasks)
            elif tasks:
                due = max(target.due, self.plan.reached(target.tasks))
                yield replace(target, tasks=tasks, due=due, bonus=0.0)

    def _problem(self) -> Problem:
        whole = self.whole
        free = [group for group in whole.uniform if self.inside.issuperset(group)]
        held = {task for group in whole.uniform if group not in free for task in group}
        return replace(
            whole,
            tasks=tuple(self._task(task, held) for task in self.tasks),
            arcs=tuple(self._arcs),
            pairs=tuple(self._pairs),
            pools=tuple(replace(pool, tasks=self._renumber(pool.tasks)) for pool in whole.pools),
            limits=tuple(self._limits),
            windows=tuple(whole.windows[task] for task in self.tasks),
            targets=tuple(self._targets()),
            routes=tuple(route for route in self._routes if len(route) > 1),
            uniform=tuple(map(self._renumber, free)),
            deadline=self._end,
            constant=0.0,
            unchangeable=0.0,
        )
