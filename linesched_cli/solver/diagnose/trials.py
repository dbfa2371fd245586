"""Trying changed copies of a project, within one budget."""

from __future__ import annotations

import math
from dataclasses import replace

from linesched_cli.problem.model import Problem
from linesched_cli.problem.translate import translate
from linesched_cli.project.model import Project
from linesched_cli.solver import joint
from linesched_cli.solver.best import Best
from linesched_cli.solver.bounds import quick_bound, raise_bound
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.diagnose.race import race, racing
from linesched_cli.solver.order import plain_plan

_SHARE = 0.15
"""Of what is left, the most that one trial may take."""


class Trials:
    """Each answer is True only with a proof: a schedule, or that there can be none."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget

    @property
    def spent(self) -> bool:
        return self.budget.spent or (self.budget.work is not None and self.budget.work <= 0)

    def part(self, share: float) -> Trials:
        """Trials with a share of what is left."""
        part = self.budget.part(share)
        self._charge(part.work or 0.0)
        return Trials(part)

    def take_back(self, part: Trials) -> None:
        """Have the work that a part did not use. Time comes back by itself."""
        self._charge(-(part.budget.work or 0.0))

    def is_possible(self, project: Project) -> bool:
        return not self.spent and self._settle(project, bound=False).plan is not None

    def is_impossible(self, project: Project) -> bool:
        return not self.spent and self._settle(project, bound=True).bound == math.inf

    def is_plainly_impossible(self, project: Project) -> bool:
        """By the workload alone: weaker than `is_impossible`, and many times as quick at size."""
        if self.spent:
            return False
        self._charge(0.002 + len(project.tasks) * 5e-5)
        return quick_bound(racing(translate(project))) == math.inf

    def soonest(self, project: Project, milestone: str | None, share: float) -> Best:
        """A race for the end of the job or for a milestone: its cost is the day reached."""
        return race(racing(translate(project), milestone), self.part(share).budget)

    def _settle(self, project: Project, bound: bool) -> Best:
        problem = _own_crews(racing(translate(project)))
        best, budget = Best(problem), self.budget.part(_SHARE)
        self._charge(0.002 + len(problem.tasks) * 2e-4)
        if best.offer(plain_plan(problem, [task.shortest for task in problem.tasks], budget)):
            return best
        if bound and not joint.is_small(problem):
            part = budget.part(0.5, 0.2 + len(problem.tasks) * 2e-4)
            raise_bound(best, part)
            self._charge(part.work or 0.0)
        if not best.closed and joint.is_tractable(problem):
            self._charge(
                joint.find_plan(best, budget if joint.is_small(problem) else budget.part(0.3))
            )
        return best

    def _charge(self, work: float) -> None:
        if self.budget.work is not None:
            self.budget = replace(self.budget, work=self.budget.work - work)


def _own_crews(problem: Problem) -> Problem:
    """Where there are crews enough, give each task its own: nothing else is ever easier."""
    tasks = list(problem.tasks)
    for pool in problem.pools:
        taken = {tasks[task].crew for task in pool.tasks}
        spare = [crew for crew in range(len(pool.crews)) if crew not in taken]
        loose = [task for task in pool.tasks if tasks[task].crew is None]
        # A task between two others can make a move shorter or fill a continuous crew's gap.
        helps = taken != {None} and (pool.continuous or pool.has_moves)
        if len(spare) >= len(loose) and not helps:
            for task, crew in zip(loose, spare, strict=False):
                tasks[task] = replace(tasks[task], crew=crew)
    return replace(problem, tasks=tuple(tasks))
