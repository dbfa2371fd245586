"""SCIP on the whole problem: order and speeds together, from the chainage plan."""

from __future__ import annotations

import math
from itertools import combinations, pairwise, permutations
from typing import Any

from pyscipopt import SCIP_EVENTTYPE, Model, quicksum

from benchmarks.race.methods import Trial
from benchmarks.race.peer import block_pairs, needs_successors, read_sequence, start
from linesched_cli.problem.model import Pool, Problem
from linesched_cli.schedule.result import OPTIMAL_GAP, Result
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.finish import make_result
from linesched_cli.solver.plan import Plan
from linesched_cli.solver.timing import at_durations


def solve_whole(trial: Trial) -> Result:
    budget, best = Budget.of(trial.seconds), start(trial)
    problem, whole = best.problem, _Whole(best.problem, best.plan)
    model = whole.model

    def tell(model: Any, _event: Any) -> None:
        trial.found(model.getSolObjVal(model.getBestSol()))

    model.attachEventHandlerCallback(tell, [SCIP_EVENTTYPE.BESTSOLFOUND])
    model.setParams({"limits/time": budget.seconds, "limits/gap": OPTIMAL_GAP / 2})
    model.optimize()
    if model.getNSols():
        starts = [model.getVal(variable) for variable in whole.starts]
        durations = [
            min(max(model.getVal(days), task.shortest), task.longest)
            for days, task in zip(whole.days, problem.tasks, strict=False)
        ]
        follows = {b: a for (a, b), step in whole.steps.items() if model.getVal(step) > 0.5}
        # Its times overlap by its tolerance, so only the sequence and the durations are taken.
        sequence = read_sequence(problem, starts, durations, follows)
        best.offer(at_durations(problem, sequence, durations))
    if model.getStatus() == "infeasible" and best.plan is None:
        best.raise_bound(math.inf)
    elif not model.isInfinity(abs(model.getDualbound())):
        best.raise_bound(min(model.getDualbound(), best.cost))
    return make_result(trial.project, best, None)


class _Whole:
    """A big-M model, with a workload row for each pool. Each variable gets its value in `plan`."""

    def __init__(self, problem: Problem, plan: Plan | None) -> None:
        self.problem, self.model = problem, Model()
        self.model.hideOutput()
        self.given: list[tuple[Any, float]] = []
        self.big = problem.horizon if problem.deadline is None else problem.deadline
        if plan and problem.indirect:
            self.big = min(self.big, (plan.cost - problem.constant) / problem.indirect)
        self.times = [*plan.starts, *[0.0] * problem.gates] if plan else [0.0] * problem.nodes
        self.spans = [*(plan.durations if plan else (t.initial for t in problem.tasks))]
        self.spans += [0.0] * problem.gates
        for arc in (arc for node in problem.order or () for arc in problem.successors[node]):
            ready = self.times[arc.before] + self.spans[arc.before] + arc.lag
            self.times[arc.after] = max(self.times[arc.after], ready)
        self.steps: dict[tuple[int, int], Any] = {}
        self.costs: list[Any] = []
        self._add_tasks()
        self._add_rules()
        for index, pool in enumerate(problem.pools):
            self._add_pool(pool, plan.sequence.chains[index] if plan else ())
        self.model.setObjective(quicksum(self.costs) + problem.constant)
        if plan:
            solution = self.model.createSol()
            for variable, value in self.given:
                self.model.setSolVal(solution, variable, value)
            self.model.addSol(solution)

    def _real(self, value: float, low: float = 0.0, high: float | None = None) -> Any:
        self.given.append((self.model.addVar(lb=low, ub=high), value))
        return self.given[-1][0]

    def _binary(self, value: bool) -> Any:
        self.given.append((self.model.addVar(vtype="B"), float(value)))
        return self.given[-1][0]

    def _add_tasks(self) -> None:
        problem, add = self.problem, self.model.addCons
        opening = zip(self.times, problem.releases, strict=True)
        self.starts = [self._real(time, release, self.big) for time, release in opening]
        self.days: list[Any] = []
        for task, span in zip(problem.tasks, self.spans, strict=False):
            self.days.append(self._real(span, task.shortest, task.longest))
            self.costs.append(task.per_day * self.days[-1])
            if task.haste:
                self.costs.append(self._real(task.haste / span))
                add(self.costs[-1] >= task.haste * self.days[-1] ** -1)
        self.days += [0.0] * problem.gates
        self.ends = [begin + days for begin, days in zip(self.starts, self.days, strict=True)]
        self.end = self._real(max(map(sum, zip(self.times, self.spans, strict=True))), 0, self.big)
        self.costs.append(problem.indirect * self.end)

    def _add_rules(self) -> None:
        problem, add = self.problem, self.model.addCons
        for arc in problem.arcs:
            add(self.starts[arc.after] >= self.ends[arc.before] + arc.lag)
        for pair in problem.pairs:
            self._keep_apart(pair.first, pair.second)
        for task, windows in enumerate(problem.windows):
            add(self.end >= self.ends[task])
            for window in windows:
                after = self._binary(self.times[task] >= window.end - 1e-6)
                add(self.starts[task] >= window.end * after)
                add(self.ends[task] <= window.start + self.big * after)
        orders: dict[tuple[int, int], Any] = {}
        for a, b, blocks in block_pairs(problem) if problem.same_order else ():
            orders[blocks] = self._keep_apart(a, b, orders.get(blocks))

    def _keep_apart(self, a: int, b: int, first: Any = None) -> Any:
        first = self._binary(self.times[a] < self.times[b]) if first is None else first
        self.model.addCons(self.starts[b] >= self.ends[a] - self.big * (1 - first))
        self.model.addCons(self.starts[a] >= self.ends[b] - self.big * first)
        return first

    def _add_pool(self, pool: Pool, chains: tuple[tuple[int, ...], ...]) -> None:
        work = quicksum(self.days[task] for task in pool.tasks)
        self.model.addCons(len(pool.crews) * self.end >= work)
        if len(pool.crews) > 1 or needs_successors(pool):
            self._add_successors(pool, {step for chain in chains for step in pairwise(chain)})
        else:
            for a, b in combinations(pool.tasks, 2):
                self._keep_apart(a, b)

    def _add_successors(self, pool: Pool, taken: set[tuple[int, int]]) -> None:
        add, journey, tasks = self.model.addCons, self.problem.journey, pool.tasks
        waits = {
            b: self.times[b] - self.times[a] - self.spans[a] - journey(pool, a, b)[0]
            for a, b in taken
        }
        idle = {task: self._real(max(waits.get(task, 0.0), 0.0)) for task in tasks}
        steps = {step: self._binary(step in taken) for step in permutations(tasks, 2)}
        for (a, b), step in steps.items():
            days, cost = journey(pool, a, b)
            wait = self.starts[b] - self.ends[a] - days
            add(wait >= -(self.big + days) * (1 - step))
            if pool.idle_per_day:
                add(idle[b] >= wait - self.big * (1 - step))
            self.costs.append(cost * step)
        for task in tasks if steps else ():
            add(quicksum(steps[task, other] for other in tasks if other != task) <= 1)
            add(quicksum(steps[other, task] for other in tasks if other != task) <= 1)
        if steps:
            add(quicksum(steps.values()) >= len(tasks) - len(pool.crews))
        self.costs.append(pool.idle_per_day * quicksum(idle.values()))
        self.steps |= steps
