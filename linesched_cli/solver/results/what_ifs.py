"""What the plan would cost with one thing changed. Each figure is that of a valid plan."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from linesched_cli.problem.model import Problem
from linesched_cli.problem.translate import translate
from linesched_cli.project.model import Follow, Project, WorkType
from linesched_cli.schedule.result import WhatIf
from linesched_cli.solver.budget import Budget
from linesched_cli.solver.incumbent import Incumbent
from linesched_cli.solver.kernel.evaluator import evaluate
from linesched_cli.solver.plan import Draft, Plan, cheapest
from linesched_cli.solver.results.work import headings
from linesched_cli.solver.search import Search
from linesched_cli.solver.search.averaging import searched
from linesched_cli.solver.speeds import best_speeds, ipopt_seconds
from linesched_cli.solver.speeds.optimise import by_chords

_CLOSER = 100.0
"""In the project's unit of length; a tenth of that, or less, on a site too short for it."""
_SEARCH_SECONDS = 1e-3
"""For each job."""
_ROUNDS = 2


class WhatIfs:
    def __init__(self, project: Project, problem: Problem, plan: Plan, seed: int) -> None:
        self.problem, self.plan, self.seed = problem, plan, seed
        self.project = _with_directions(project, problem, plan)
        self.cheaper: Plan | None = None
        """A plan for the project as it stands that a trial came upon."""

    def worked_out(self, budget: Budget) -> list[WhatIf]:
        """As many as there is time for."""
        found = [*self._trailing()] if not budget.stop.is_set() else []
        trials = list(_trials(self))
        for trial in trials:
            left = (
                budget.seconds
                if budget.work is None
                else min(budget.seconds, 10 * budget.work / len(trials))
            )
            if left <= ipopt_seconds(self.problem):
                break
            found += trial(budget.part(1 if budget.work is None else 1 / len(trials)))
        return found

    def _trailing(self) -> Iterator[WhatIf]:
        types = self.project.work_types
        if any(work.after and not work.follow for work in types) and not self.problem.site.planar:
            closely = [replace(work, follow=work.follow or Follow()) for work in types]
            problem = translate(replace(self.project, work_types=tuple(closely)))
            if not problem.is_hopeless and (
                plan := evaluate(problem, self.plan.carried_to(problem))
            ):
                yield WhatIf(change="trailing", cost=plan.cost, duration=plan.end)

    def follow_closer(self, work: WorkType, budget: Budget) -> Iterator[WhatIf]:
        follow, step = work.follow or Follow(), _CLOSER
        while step > self.problem.site.span / 3:
            step /= 10
        step = min(step, follow.distance)
        closer = replace(work, follow=replace(follow, distance=follow.distance - step))
        types = tuple(closer if other.id == work.id else other for other in self.project.work_types)
        problem = translate(replace(self.project, work_types=types))
        if plan := best_speeds(problem, self.plan.carried_to(problem), budget, _ROUNDS):
            yield WhatIf(
                change="follow distance",
                subject=work.id,
                amount=step,
                cost=plan.cost,
                duration=plan.end,
            )

    def next_option(
        self, name: str, jobs: list[int], names: list[str | None], budget: Budget
    ) -> Iterator[WhatIf]:
        """The best of the options that the plan does not use throughout."""
        problem, model, drafts = self.problem, searched(self.problem), {}
        for option in range(len(names)):
            modes, days = list(self.plan.modes), list(self.plan.days)
            for job in jobs:
                own = [mode.option for mode in problem.jobs[job].modes]
                modes[job] = own.index(option) if option in own else -1
                days[job] = problem.jobs[job].modes[modes[job]].initial
            if -1 not in modes and modes != list(self.plan.modes):
                draft = self.plan.changed(modes=modes, days=days)
                draft = evaluate(model, draft) or draft
                drafts[option] = by_chords(model, draft) or draft
        rough = {option: evaluate(model, draft) for option, draft in drafts.items()}
        for option in sorted(drafts, key=lambda o: getattr(rough[o], "cost", float("inf"))):
            if plan := best_speeds(problem, drafts[option], budget, _ROUNDS):
                self.cheaper = cheapest(self.cheaper, plan if plan.cost < self.plan.cost else None)
                yield WhatIf(
                    change="option",
                    subject=name,
                    option=names[option],
                    cost=plan.cost,
                    duration=plan.end,
                )
                return

    def one_more(self, index: int, budget: Budget) -> Iterator[WhatIf]:
        """One more unit; of a supply that is counted in hundreds, about a tenth more."""
        resources = list(self.problem.resources)
        limit = resources[index].limit
        amount = 1.0 if limit < 100 else float(f"{limit / 10:.1g}")
        resources[index] = resources[index]._replace(limit=limit + amount)
        more = Incumbent(replace(self.problem, resources=tuple(resources)))
        more.offer(evaluate(more.problem, self.plan))
        work = min(_SEARCH_SECONDS * self.problem.work_count + 0.02, budget.seconds / 4)
        starts: list[Draft] = [self.plan]
        searching = (
            Budget(budget.until, work, budget.stop) if budget.work is None else budget.part(1, work)
        )
        search = Search(more, starts, searching, self.seed, gentle=self.problem.work_count > 50)
        search.run()
        search.offer(budget)
        if more.plan:
            name = resources[index].name
            yield WhatIf(
                change="resource limit",
                subject=name,
                amount=amount,
                cost=more.cost,
                duration=more.plan.end,
            )


def _trials(what_ifs: WhatIfs) -> Iterator[Callable[[Budget], Iterator[WhatIf]]]:
    project, problem = what_ifs.project, what_ifs.problem
    for index, resource in enumerate(problem.resources):
        if resource.limit < float("inf") and any(
            h.resource == index for h in what_ifs.plan.handovers
        ):
            yield partial(what_ifs.one_more, index)
    for kind, work in enumerate(project.work_types):
        if len(work.gangs) > 1:
            jobs = [i for i, job in enumerate(problem.jobs) if job.work_type == kind]
            yield partial(what_ifs.next_option, work.id, jobs, [gang.id for gang in work.gangs])
    for work in project.work_types:
        if work.follow and work.follow.distance:
            yield partial(what_ifs.follow_closer, work)
    for index, activity in enumerate(project.activities, len(project.tasks)):
        if len(activity.options) > 1:
            yield partial(
                what_ifs.next_option, activity.id, [index], [o.id for o in activity.options]
            )


def seconds_wanted(project: Project, problem: Problem) -> float:
    """About how long all of them take."""
    trials = sum(len(w.gangs) > 1 for w in project.work_types) + len(problem.resources)
    trials += sum(bool(work.follow and work.follow.distance) for work in project.work_types)
    trials += sum(len(activity.options) > 1 for activity in project.activities)
    return trials * (0.01 + 1.5 * ipopt_seconds(problem)) + 2e-4 * problem.work_count


def _with_directions(project: Project, problem: Problem, plan: Plan) -> Project:
    """With every direction as the plan has it, which leaves far fewer lags to make."""
    ways = [list(work.direction) for work in project.work_types]
    for job, heading in zip(problem.jobs, headings(problem, plan), strict=True):
        if job.block >= 0:
            ways[job.work_type][job.block] = heading
    types = (
        replace(work, direction=tuple(own))
        for work, own in zip(project.work_types, ways, strict=True)
    )
    return replace(project, work_types=tuple(types))
