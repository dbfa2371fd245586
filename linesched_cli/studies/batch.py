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

    @property
    def passed(self) -> bool:
        return self.outcome.solved and not self.breaches

    @property
    def verdict(self) -> str:
        return "worse" if self.breaches else self.outcome.status

    @property
    def message(self) -> str:
        return printable("; ".join(self.breaches) or self.outcome.message)


def solve_folder(
    folder: Folder, study: Study, template: Job, baseline: Baseline | None = None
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
    return [_judge(scenario, outcomes[scenario.name], baseline) for scenario in folder.scenarios]


def _judge(scenario: Scenario, outcome: Outcome, baseline: Baseline | None) -> Row:
    currency = scenario.project.currency if isinstance(scenario.project, Project) else ""
    row = Row(printable(scenario.name), printable(str(scenario.path)), currency, outcome)
    if not baseline or not (earlier := baseline.of(row.name)):
        return row
    totals = outcome.totals if outcome.solved else None
    breaches = baseline.breaches(earlier, totals, currency) if totals else []
    return replace(row, earlier=earlier, breaches=tuple(breaches))
