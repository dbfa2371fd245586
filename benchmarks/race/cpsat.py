"""CP-SAT on the order: alone where speeds are fixed, else in turn with Ipopt on the speeds."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import pairwise, permutations
from typing import Any

from ortools.sat.python import cp_model

from benchmarks.race.methods import Trial
from benchmarks.race.peer import block_pairs, needs_successors, read_sequence, start
from linesched_cli.problem.model import Pool, Problem
from linesched_cli.schedule.result import Result
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.finish import make_result
from linesched_cli.solver.network import Network
from linesched_cli.solver.passes import earliest_starts
from linesched_cli.solver.plan import Floats, Plan, Sequence
from linesched_cli.solver.speeds import best_speeds
from linesched_cli.solver.timing import at_durations

_TICKS = 100
"""In a day, unless all the days are whole."""
_ORDER_SHARE = 0.4
"""Of the time that is left, for one step of the alternation."""


def solve_fixed(trial: Trial) -> Result:
    budget, best = Budget.of(trial.seconds), start(trial)
    durations = [task.initial for task in best.problem.tasks]
    order = _Order(best.problem, durations, best.plan)
    if sequence := order.solve(budget, trial.threads, trial.found):
        best.offer(at_durations(best.problem, sequence, durations))
        if order.ticks == 1:
            best.raise_bound(min(order.bound, best.cost))
    return make_result(trial.project, best, None)


def alternate(trial: Trial) -> Result:
    budget, best = Budget.of(trial.seconds), start(trial)
    problem = best.problem
    while not budget.spent:
        plan, before = best.plan, best.cost
        durations = plan.durations if plan else [task.initial for task in problem.tasks]
        found = _Order(problem, durations, plan).solve(budget.part(_ORDER_SHARE), trial.threads)
        if sequence := found or (plan.sequence if plan else None):
            best.offer(best_speeds(problem, sequence, budget, plan))
        if best.cost >= before * (1 - 1e-6):
            break
    return make_result(trial.project, best, None)


class _Order:
    """The cheapest order at given durations, with a plan's sequence as the hint."""

    def __init__(self, problem: Problem, durations: Floats, plan: Plan | None) -> None:
        self.problem, self.durations = problem, durations
        self.model: Any = cp_model.CpModel()
        self.ticks = 1 if _all_whole(problem, durations) else _TICKS
        self.bound = -math.inf
        self.days = [*map(self._up, durations), *[0] * problem.gates]
        self.horizon = self._up(problem.horizon + problem.nodes / self.ticks)
        last = self.horizon if problem.deadline is None else self._down(problem.deadline)
        new = self.model.new_int_var
        self.starts = [new(self._up(day), self.horizon, "") for day in problem.releases]
        self.ends = [begin + days for begin, days in zip(self.starts, self.days, strict=True)]
        self.end = new(0, last, "")
        self.model.add_max_equality(self.end, self.ends)
        self.spans = [
            self.model.new_fixed_size_interval_var(begin, days, "")
            for begin, days in zip(self.starts, self.days, strict=True)
        ]
        self.hint = self._hinted_starts(plan)
        self.costs = [problem.indirect / self.ticks * self.end]
        self.steps: dict[tuple[int, int], Any] = {}
        self._add_rules()
        for index, pool in enumerate(problem.pools):
            self._add_pool(pool, plan.sequence.chains[index] if plan else ())
        tasks = zip(problem.tasks, durations, strict=True)
        direct = sum(task.haste / days + task.per_day * days for task, days in tasks)
        self.model.minimize(sum(self.costs) + direct + problem.constant)

    def solve(
        self, budget: Budget, threads: int, found: Callable[[float], None] = lambda _: None
    ) -> Sequence | None:
        solver: Any = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = budget.seconds
        solver.parameters.num_workers = threads
        telling = {"on_solution_callback": lambda callback: found(callback.objective_value)}
        callback = type("Telling", (cp_model.CpSolverSolutionCallback,), telling)()
        if solver.solve(self.model, callback) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None
        self.bound = solver.best_objective_bound
        starts = [solver.value(begin) / self.ticks for begin in self.starts]
        follows = {b: a for (a, b), step in self.steps.items() if solver.value(step)}
        return read_sequence(self.problem, starts, self.durations, follows)

    def _up(self, days: float) -> int:
        return math.ceil(days * self.ticks - 1e-6)

    def _down(self, days: float) -> int:
        return math.floor(days * self.ticks + 1e-6)

    def _hinted_starts(self, plan: Plan | None) -> list[int] | None:
        if plan is None:
            return None
        rounded = [days / self.ticks for days in self.days[: len(self.durations)]]
        network = Network.of(self.problem, plan.sequence)
        if not (starts := earliest_starts(network, rounded, dodge_closures=True)):
            return None
        ticks = list(map(self._up, starts))
        for variable, value in zip(self.starts, ticks, strict=True):
            self.model.add_hint(variable, value)
        self.model.add_hint(self.end, max(map(sum, zip(ticks, self.days, strict=True))))
        return ticks

    def _switch(self, hinted: bool) -> Any:
        switch = self.model.new_bool_var("")
        if self.hint:
            self.model.add_hint(switch, hinted)
        return switch

    def _add_rules(self) -> None:
        problem, model, hint = self.problem, self.model, self.hint or [0] * self.problem.nodes
        for arc in problem.arcs:
            model.add(self.starts[arc.after] >= self.ends[arc.before] + self._up(arc.lag))
        for pair in problem.pairs:
            model.add_no_overlap([self.spans[pair.first], self.spans[pair.second]])
        for task, windows in enumerate(problem.windows):
            for window in windows:
                after = self._switch(hint[task] >= self._up(window.end))
                model.add(self.starts[task] >= self._up(window.end)).only_enforce_if(after)
                model.add(self.ends[task] <= self._down(window.start)).only_enforce_if(~after)
        orders: dict[tuple[int, int], Any] = {}
        for a, b, blocks in block_pairs(problem) if problem.same_order else ():
            if blocks not in orders:
                orders[blocks] = self._switch(hint[a] < hint[b])
            model.add(self.starts[b] >= self.ends[a]).only_enforce_if(orders[blocks])
            model.add(self.starts[a] >= self.ends[b]).only_enforce_if(~orders[blocks])

    def _add_pool(self, pool: Pool, chains: tuple[tuple[int, ...], ...]) -> None:
        spans = [self.spans[task] for task in pool.tasks]
        if len(pool.crews) == 1:
            self.model.add_no_overlap(spans)
        else:
            self.model.add_cumulative(spans, [1] * len(spans), len(pool.crews))
        if needs_successors(pool):
            self._add_tours(pool, [chain for chain in chains if chain])

    def _add_tours(self, pool: Pool, chains: list[tuple[int, ...]]) -> None:
        """Each crew's chain is a tour from a depot. Idle time is its span less work and moves."""
        model, idle = self.model, pool.idle_per_day / self.ticks
        node = {task: place for place, task in enumerate(pool.tasks, 1)}
        taken = {step for chain in chains for step in pairwise(chain)}
        arcs, firsts = [], []
        for a, b in permutations(pool.tasks, 2):
            days, cost = self.problem.journey(pool, a, b)
            step = self.steps[a, b] = self._switch((a, b) in taken)
            arcs.append((node[a], node[b], step))
            model.add(self.starts[b] >= self.ends[a] + self._up(days)).only_enforce_if(step)
            self.costs.append((cost - idle * self._up(days)) * step)
        for task in pool.tasks:
            first, last = (self._switch(any(c[i] == task for c in chains)) for i in (0, -1))
            arcs += [(0, node[task], first), (node[task], 0, last)]
            firsts.append(first)
            span = self._if(last, task, self.days[task]) - self._if(first, task, 0)
            self.costs.append(idle * (span - self.days[task]))
        model.add_multiple_circuit(arcs)
        model.add(sum(firsts) <= len(pool.crews))

    def _if(self, switch: Any, task: int, offset: int) -> Any:
        """The task's start plus `offset` if the switch is on, else 0."""
        time = self.model.new_int_var(0, self.horizon + offset, "")
        self.model.add(time == self.starts[task] + offset).only_enforce_if(switch)
        self.model.add(time == 0).only_enforce_if(~switch)
        return time


def _all_whole(problem: Problem, durations: Floats) -> bool:
    days = [*durations, *problem.releases, *(arc.lag for arc in problem.arcs)]
    plain = not any(problem.windows) and not any(map(needs_successors, problem.pools))
    return plain and all(abs(day - round(day)) < 1e-9 for day in days)
