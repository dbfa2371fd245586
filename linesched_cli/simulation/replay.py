"""A result's plan in the evaluator's terms, to be run with other days of work."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from linesched_cli.errors import SolverError
from linesched_cli.problem.translate import translate
from linesched_cli.project.model import Project, WorkId
from linesched_cli.schedule.late import with_dates_moved
from linesched_cli.schedule.result import Result
from linesched_cli.simulation.draws import Draws, Floats
from linesched_cli.solver.kernel.evaluator import Broken, Runs, Simulator, evaluate
from linesched_cli.solver.plan import Draft, Plan
from linesched_cli.solver.results.work import planned_work
from linesched_cli.solver.search.starts import warm_draft

UPPER_LIMITS = {
    "keep_up or max_wait": Broken.UPPER_LAG,
    "until": Broken.LAST_DAY,
    "continuous": Broken.CONTINUITY,
}


class Replay:
    """Runs the plans of one project. The columns of a run are the problem's jobs."""

    def __init__(self, project: Project) -> None:
        self.project, self.problem = project, translate(project)
        self.jobs: list[WorkId | None] = [job.id for job in self.problem.jobs]
        self.draws = Draws(project, self.jobs)
        self._simulator = Simulator(self.problem)

    @classmethod
    def of(cls, result: Result) -> tuple[Replay, Plan]:
        """With the result's plan. A late one's missed dates are set aside."""
        replay = cls(with_dates_moved(result.project, result.missed))
        draft = replay.draft(result)
        # The verifier allows a millionth of a day, which the evaluator may not.
        plan = evaluate(replay.problem, draft, as_given=True) or replay._unchecked(draft)
        return replay, plan

    def draft(self, result: Result) -> Draft:
        draft = warm_draft(
            self.project, self.problem, planned_work(result.tasks, result.activities)
        )
        if draft is None:
            raise SolverError("the result's plan does not fit its project")
        releases = self.problem.releases
        starts = zip(self.problem.jobs, draft.starts, releases, strict=True)
        return draft.changed(starts=[day if job.started else own for job, own, day in starts])

    def run(self, plan: Plan, days: Floats) -> Runs:
        return self._simulator.run(plan, days)

    def seconds_a_run(self) -> float:
        """About how long one takes, the same on every machine."""
        problem = self.problem
        bends = not all(job.clock.is_steady and not job.closures for job in problem.jobs)
        return (7e-8 * len(problem.jobs) + 2e-8 * len(problem.lags)) * (6 if bends else 1) + 2e-7

    def _unchecked(self, draft: Draft) -> Plan:
        finishes = np.add(draft.starts, draft.days).tolist()
        fields = draft.starts, draft.days, draft.crews, draft.modes, draft.backward
        return Plan(*fields, finishes, [], [], [], np.inf)


def from_plan(plan: Plan, starts: Floats) -> Plan:
    """The plan with other planned starts, to be run but not issued."""
    return replace(plan, starts=starts.tolist())
