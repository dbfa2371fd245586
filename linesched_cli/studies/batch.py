"""Solving every scenario of a folder, and judging each."""

from __future__ import annotations

from dataclasses import dataclass, replace

from linesched_cli.project.model import Project
from linesched_cli.project.working_dates import digest
from linesched_cli.studies.baseline import Baseline, Earlier
from linesched_cli.studies.job import Job
from linesched_cli.studies.outcome import Outcome
from linesched_cli.studies.scenarios import Folder, Scenario
from linesched_cli.studies.store import Study, printable
from linesched_cli.wording import percent


@dataclass(frozen=True)
class Row:
    """One scenario in the summaries."""

    name: str
    file: str
    currency: str
    outcome: Outcome
    earlier: Earlier | None = None
    breaches: tuple[str, ...] = ()
    """How it is worse than the baseline."""
    too_risky: str = ""
    """Why its chance of being on time will not do."""

    @property
    def passed(self) -> bool:
        return self.outcome.solved and not self.breaches and not self.too_risky

    @property
    def verdict(self) -> str:
        return "worse" if self.breaches else "risky" if self.too_risky else self.outcome.status

    @property
    def message(self) -> str:
        reasons = filter(None, (*self.breaches, self.too_risky))
        return printable("; ".join(reasons) or self.outcome.message)


def solve_folder(
    folder: Folder,
    study: Study,
    template: Job,
    baseline: Baseline | None = None,
    min_chance: float | None = None,
) -> list[Row]:
    """Do `template` for each scenario's project."""
    jobs = {
        scenario.name: replace(
            template, document=scenario.project.document, dates=digest(scenario.project)
        )
        if isinstance(scenario.project, Project)
        else scenario.project
        for scenario in folder.scenarios
    }
    outcomes = study.solve(jobs)
    rows = [_judge(scenario, outcomes[scenario.name], baseline) for scenario in folder.scenarios]
    return [replace(row, too_risky=_too_risky(row.outcome, min_chance)) for row in rows]


def _too_risky(outcome: Outcome, min_chance: float | None) -> str:
    if min_chance is None or not outcome.solved or not outcome.totals:
        return ""
    if (on_time := outcome.totals.on_time) is None:
        return "it has no chance to check: add a line such as `risk: {low: 0.8, high: 1.5}`"
    if on_time < min_chance:
        return f"it is on time in {percent(on_time)} of runs, below {percent(min_chance)}"
    return ""


def _judge(scenario: Scenario, outcome: Outcome, baseline: Baseline | None) -> Row:
    currency = scenario.project.currency if isinstance(scenario.project, Project) else ""
    row = Row(printable(scenario.name), printable(str(scenario.path)), currency, outcome)
    if not baseline or not (earlier := baseline.of(row.name)):
        return row
    totals = outcome.totals if outcome.solved else None
    breaches = baseline.breaches(earlier, totals, currency) if totals else []
    return replace(row, earlier=earlier, breaches=tuple(breaches))
