"""What `linesched report` is asked for, and its delivery."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from linesched_cli.commands.report_terminal import show
from linesched_cli.project.model import Project
from linesched_cli.report.build import build
from linesched_cli.report.contents import Contents
from linesched_cli.report.lookahead import days_between
from linesched_cli.report.save import save_report
from linesched_cli.schedule.result import Result


@dataclass(frozen=True)
class Request:
    """The report that the options ask for."""

    output: Path | None
    full: bool
    sections: tuple[str, ...]
    look_ahead: tuple[str, str] | None

    def contents(self, project: Project) -> Contents:

        days = days_between(project, *self.look_ahead) if self.look_ahead else None
        sections = self.sections
        if days and not (sections or self.full or self.output):
            sections = ("look-ahead",)
        return Contents(sections, not (self.output or self.full or sections), days)

    def with_risk(self, result: Result) -> Result:
        """The result with the figures for the section on risk, if that is to be shown."""
        if not result.project.has_risk or "risk" not in (self.sections or ("risk",)):
            return result
        from linesched_cli.simulation.assess import with_outlook

        return with_outlook(result)

    def deliver(self, result: Result) -> None:
        """Write the report to its file, or print it."""
        contents, result = self.contents(result.project), self.with_risk(result)
        if self.output:
            save_report(result, self.output, contents)
        else:
            show(build(result, contents), contents)
