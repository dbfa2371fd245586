"""`solve`: the cheapest plan, the plans to measure it against, or the reason why there is none."""

from __future__ import annotations

import math
import threading
from dataclasses import dataclass, replace
from typing import Any

from linesched_cli.errors import InputError
from linesched_cli.machine import cores
from linesched_cli.problem.translate import translate
from linesched_cli.project.model import Project
from linesched_cli.schedule.breaks import breaks
from linesched_cli.schedule.result import Comparisons, Result
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.diagnose import explain
from linesched_cli.solver.incumbent import Incumbent, OnProgress
from linesched_cli.solver.plan import Draft, Plan
from linesched_cli.solver.portfolio import work_on
from linesched_cli.solver.results.chainage import Chainage, at_initial_speeds, chainage_plans
from linesched_cli.solver.results.finish import describing_seconds, figures, make_result
from linesched_cli.solver.results.what_ifs import WhatIfs, seconds_wanted
from linesched_cli.solver.results.work import planned_work, scheduled_work
from linesched_cli.solver.search.starts import warm_draft
from linesched_cli.solver.tidy import least_changed, straightened, tidied
from linesched_cli.solver.tidy.replan import CLEAR_GAIN
from linesched_cli.wording import days

_MOST_THREADS = 8


@dataclass(frozen=True)
class Options:
    gap: float = 0.0
    seed: int = 0
    threads: int | None = None
    warm_start: Result | None = None
    on_progress: OnProgress | None = None
    quick: bool = False
    """Only a plan: no bound, and nothing to measure it against."""

    @property
    def cores(self) -> int:
        return self.threads or min(cores(), _MOST_THREADS)


@dataclass(frozen=True)
class Shares:
    """Of the whole budget, for what comes after the search for the cheapest plan."""

    pins: float = 0.2
    tidy: float = 0.45
    replan: float = 0.1
    what_ifs: float = 0.08
    ties: float = 0.015
    chainage: float = 0.2
    """This goes on beside the search."""


SHARES = Shares()


def make_budget(
    time_limit: float | None,
    work_limit: float | None,
    stop: threading.Event | None,
    default: float = 60.0,
) -> Budget:
    for name, limit in (("time", time_limit), ("work", work_limit)):
        if limit is not None and not 0 <= limit < math.inf:
            raise InputError(f"the {name} limit must be a number from 0 up, not {limit}")
    seconds = default if time_limit is None and work_limit is None else time_limit
    return replace(Budget.of(seconds, work_limit), stop=stop or threading.Event())


def solve_project(project: Project, budget: Budget, options: Options) -> Result:
    return _Solve(project, budget, options).result()


def chainage_result(project: Project) -> Result | None:
    """The blocks in chainage order at the initial speeds; None if that breaks a rule."""
    incumbent = Incumbent(translate(project))
    incumbent.offer(at_initial_speeds(incumbent.problem))
    return make_result(project, incumbent) if incumbent.plan else None


class _Solve:
    def __init__(self, project: Project, budget: Budget, options: Options) -> None:
        self.project, self.options = project, options
        self.problem = problem = translate(project)
        self.incumbent = Incumbent(problem, options.gap, options.on_progress)
        self.budget = budget.less(describing_seconds(problem))
        self.chainage = Chainage()
        self.comparisons: dict[str, Any] = {}
        earlier = project.progress and project.progress.baseline
        self.baseline = self._laid_over(earlier.work if earlier else ())
        warm = options.warm_start
        self.warm = self._laid_over(planned_work(warm.tasks, warm.activities) if warm else ())
        whole = self.budget.seconds if budget.work is None else budget.work
        measures = not options.quick
        self.allowed = {
            "pins": SHARES.pins * bool(measures and (project.pins or project.pinned_orders)),
            "tidy": SHARES.tidy * bool(project.tidy),
            "replan": SHARES.replan * bool(self.baseline),
            "what_ifs": measures
            * min(SHARES.what_ifs, seconds_wanted(project, problem) / (whole or 1)),
            "ties": SHARES.ties,
        }
        """The share of the budget that is kept for each step that is still to come."""
        self._left = 1.0

    def result(self) -> Result:
        incumbent, options = self.incumbent, self.options
        starts = [draft for draft in (self.warm, self.baseline) if draft]
        own = self._part(1 - sum(self.allowed.values()))
        work_on(
            incumbent,
            own,
            options.seed,
            options.cores,
            starts,
            gentle=bool(self.warm),
            proves=not options.quick,
            beside=lambda: self._measure_chainage_order(own.part(SHARES.chainage)),
        )
        if incumbent.plan is None:
            return self._without_schedule()
        ties = self._part(self.allowed["ties"]).with_grace(0.1)
        plan = incumbent.plan = straightened(
            self.problem, incumbent.plan, self.chainage, ties, options.seed
        )
        chosen = self._for_the_site(plan)
        if self.allowed["what_ifs"]:
            plan = self._try_changes(plan)
        if chosen and chosen is not plan:
            tasks, _ = scheduled_work(self.project, self.problem, plan)
            self.comparisons.update(untidy=figures(plan), untidy_breaks=breaks(self.project, tasks))
        if self.allowed["pins"] and not self.budget.spent:
            self._price_pins(plan)
        comparisons = Comparisons.model_validate(self.comparisons)
        return make_result(
            self.project,
            incumbent,
            chosen,
            options.quick,
            comparisons=comparisons,
            notes=self._notes(),
        )

    def _laid_over(self, work: Any) -> Draft | None:
        return None if self.problem.is_hopeless else warm_draft(self.project, self.problem, work)

    def _part(self, share: float) -> Budget:
        """For the next step. By the clock, it also gets a part of what earlier ones left."""
        part = self.budget.part(
            share if self.budget.work is not None else min(share / self._left, 1)
        )
        self._left = max(self._left - share, 1e-9)
        return part

    def _measure_chainage_order(self, budget: Budget) -> None:
        self.chainage = chainage_plans(self.problem, budget, self.options.seed)
        for name, plan in self.chainage._asdict().items():
            self.comparisons[f"chainage_{name}"] = figures(plan)
        self.incumbent.offer(self.chainage.best)

    def _for_the_site(self, cheapest: Plan) -> Plan | None:
        """The plan to issue in place of the cheapest: the baseline's, or a tidy one."""
        problem, options, share = self.problem, self.options, self.project.tidy
        if self.baseline:
            budget = self._part(self.allowed["replan"]).with_grace(0.2)
            gain = CLEAR_GAIN if share is None else share
            if kept := least_changed(problem, self.baseline, cheapest, gain, budget, options.seed):
                return kept
        if not share:
            return None
        budget = self._part(self.allowed["tidy"])
        return tidied(problem, cheapest, share, self.chainage, budget, options.seed, options.cores)

    def _try_changes(self, plan: Plan) -> Plan:
        what_ifs = WhatIfs(self.project, self.problem, plan, self.options.seed)
        found = what_ifs.worked_out(self._part(self.allowed["what_ifs"]).with_grace(0.1))
        if self.incumbent.offer(what_ifs.cheaper):  # They were measured from a plan now dropped.
            found = [each for each in found if each.change == "trailing"]
        self.comparisons["what_ifs"] = found
        return self.incumbent.plan or plan

    def _price_pins(self, plan: Plan) -> None:
        free = Incumbent(
            translate(replace(self.project, pins=(), pinned_orders=())), self.options.gap
        )
        work = planned_work(*scheduled_work(self.project, self.problem, plan))
        carried = warm_draft(self.project, free.problem, work)
        budget = self._part(self.allowed["pins"])
        work_on(free, budget, self.options.seed, self.options.cores, [carried] if carried else [])
        self.comparisons["without_pins"] = figures(free.plan if free.cost < plan.cost else plan)
        self.comparisons["without_pins_proven"] = free.closed and self.options.gap == 0

    def _without_schedule(self) -> Result:
        project, incumbent, budget = self.project, self.incumbent, self.budget
        if incumbent.bound == math.inf:
            return make_result(project, incumbent, conflict=explain(project, budget.with_grace()))
        notes = [
            "It was stopped early." if budget.stop.is_set() else "A longer limit may find one."
        ]
        if project.deadline is not None and (incumbent.nearest_end or 0) > project.deadline:
            late = days((incumbent.nearest_end or 0) - project.deadline)
            notes.append(f"The nearest attempt misses the deadline by {late}.")
        return make_result(project, incumbent, notes=notes)

    def _notes(self) -> list[str]:
        notes, is_open = [], not self.incumbent.closed and not self.options.quick
        if self.budget.stop.is_set() and is_open:
            notes.append("Stopped early: this is the best schedule found so far.")
        if self.options.warm_start and not self.warm:
            notes.append("The warm start has too few of this project's tasks, and was not used.")
        if is_open and any(lag.elapsed for lag in self.problem.lags):
            notes.append(
                "Waits in calendar days hold on the real dates. The bound may count them at their "
                "shortest, so part of the gap may never close."
            )
        return notes
