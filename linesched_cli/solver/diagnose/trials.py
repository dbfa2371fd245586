"""Trying changed copies of a project, within one budget."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

from linesched_cli.problem.model import Problem
from linesched_cli.problem.translate import translate
from linesched_cli.project.model import Project
from linesched_cli.solver import exact
from linesched_cli.solver.bounds import quick_bound, raise_bound
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.diagnose.edits import together
from linesched_cli.solver.diagnose.race import race, racing
from linesched_cli.solver.diagnose.rule import Rule
from linesched_cli.solver.incumbent import Incumbent
from linesched_cli.solver.search import first_plan

_SHARE = 0.15
"""Of what is left, the most that one trial may take."""
_BOUNDS_SHARE, _LARGE_MODEL_SHARE = 0.5, 0.3
"""Of a trial that is too large for a proof to be likely."""
_BOUNDS_WORK = 0.2
_WORK_PER_TRIAL, _WORK_PER_JOB, _PLAIN_WORK_PER_JOB = 2e-3, 2e-4, 5e-5


def without(project: Project, rules: Iterable[Rule]) -> Project:
    return together(rule.drop for rule in rules).apply(project)


def most(groups: list[list[Rule]], holds: Callable[[list[Rule]], bool]) -> list[Rule]:
    """As many rules as `holds` allows, taken group by group and halving a group that fails."""
    taken: list[Rule] = []
    waiting = [group for group in groups if group]
    while waiting:
        group = waiting.pop(0)
        if holds(taken + group):
            taken += group
        elif len(group) > 1:
            waiting[:0] = group[: len(group) // 2], group[len(group) // 2 :]
    return taken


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
        problem = racing(translate(project))
        self._charge(_WORK_PER_TRIAL + len(problem.jobs) * _PLAIN_WORK_PER_JOB)
        return problem.is_hopeless or quick_bound(problem) == math.inf

    def soonest(self, project: Project, milestone: str | None, share: float) -> Incumbent:
        """A race for the end of the project or for a milestone: its cost is the day reached."""
        return race(racing(translate(project), milestone), self.part(share).budget)

    def _settle(self, project: Project, bound: bool) -> Incumbent:
        problem = _own_crews(racing(translate(project)))
        best, budget = Incumbent(problem), self.budget.part(_SHARE)
        self._charge(_WORK_PER_TRIAL + len(problem.jobs) * _WORK_PER_JOB)
        if problem.is_hopeless:
            best.raise_bound(math.inf)
        if best.closed or best.offer(first_plan(problem, budget)):
            return best
        is_small = exact.is_small(problem)
        if bound and not is_small:
            part = budget.part(_BOUNDS_SHARE, _BOUNDS_WORK + len(problem.jobs) * _WORK_PER_JOB)
            raise_bound(best, part)
            self._charge(part.work or 0.0)
        if not best.closed and exact.is_tractable(problem):
            self._charge(exact.find_plan(best, budget.part(1 if is_small else _LARGE_MODEL_SHARE)))
        return best

    def _charge(self, work: float) -> None:
        if self.budget.work is not None:
            self.budget = replace(self.budget, work=self.budget.work - work)


def _own_crews(problem: Problem) -> Problem:
    """Where there are crews enough, give each job its own: nothing else is ever easier."""
    jobs = list(problem.jobs)
    for pool in problem.pools:
        taken = {jobs[job].crew for job in pool.jobs}
        spare = [crew for crew in range(len(pool.crews)) if crew not in taken]
        loose = [job for job in pool.jobs if jobs[job].crew is None]
        # A job between two others can make a move shorter or fill a continuous crew's gap.
        helps = taken != {None} and (pool.continuous or pool.has_moves)
        counted = any(gang.quota is not None for gang in pool.gangs)
        if len(spare) >= len(loose) and not helps and not counted:
            for job, crew in zip(loose, spare, strict=False):
                jobs[job] = replace(jobs[job], crew=crew)
    return replace(problem, jobs=tuple(jobs))
