"""`linesched report --watch`: solve again on every save, and keep the last good plan."""

from __future__ import annotations

import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from linesched_cli import api
from linesched_cli.commands.console import complain, tell
from linesched_cli.commands.report_request import Request
from linesched_cli.commands.signals import stop_on_interrupt
from linesched_cli.commands.solving import open_project, remember
from linesched_cli.errors import InputError, SolverError
from linesched_cli.files import WriteError, check_writable
from linesched_cli.report.build import build
from linesched_cli.report.save import format_of
from linesched_cli.report.watch import LivePage, Sources
from linesched_cli.schedule.file import is_result_file
from linesched_cli.schedule.late import has_hard_dates
from linesched_cli.schedule.result import Result
from linesched_cli.wording import days, money

TIME_LIMIT = 5.0
"""Seconds for each solve, unless the user sets a limit: the planner is waiting."""


def watch_project(
    path: Path, settings: Sequence[str], request: Request, limits: dict[str, Any]
) -> None:
    """Run until Ctrl-C. Whatever an edit could mend is shown and waited on, from the start."""
    if is_result_file(path):
        raise click.UsageError("--watch follows a project file, and INPUT is a result.")
    if not path.is_file():
        open_project(path)  # It says what is wrong with the name.
    if request.output:
        check_writable(request.output, [path])
    if limits["time_limit"] is None and limits["work_limit"] is None:
        limits = limits | {"time_limit": TIME_LIMIT}
    with stop_on_interrupt() as stop:
        watch = _Watch(path, settings, request, limits, stop)
        try:
            watch.refresh()
            tell(f"Watching {path}. Ctrl-C ends it.")
            while watch.sources.wait_for_save(stop, watch.retry):
                watch.refresh()
        finally:
            watch.close()


class _Watch:
    def __init__(
        self,
        path: Path,
        settings: Sequence[str],
        request: Request,
        limits: dict[str, Any],
        stop: threading.Event,
    ) -> None:
        self.path, self.settings, self.request = path, settings, request
        self.limits, self.stop = limits, stop
        output = request.output
        self.page = LivePage(output) if output and format_of(output) == "html" else None
        self.sources = Sources()
        self.sources.add([path])
        self.last: Result | None = None
        self._unwritten: Result | None = None
        """A plan whose output is locked. It is tried again until the next save."""

    def refresh(self) -> None:
        try:
            project = self._read()
            if self.page:
                self.page.tell("solving")
            with self.sources.stop_on_save(self.stop) as stop:
                result = api.solve(project, warm_start=self.last, stop=stop, **self.limits)
            if self.stop.is_set():
                return
            if result.duration is not None:
                self._show(result)
            elif not self.sources.changed():
                self._refuse(_why_no_plan(result))
        except InputError as error:
            # The fault may lie in a file that the last good project did not use.
            self.sources.add(Path(fault.file) for fault in error.faults if fault.file)
            self._refuse([str(fault) for fault in error.faults])
        except SolverError as error:
            self._refuse([f"linesched failed on this project: {error}"])

    def retry(self) -> None:
        if self._unwritten:
            self._show(self._unwritten)

    def close(self) -> None:
        """An output that is still locked is an error now, and its plan is kept beside it."""
        if self._unwritten:
            self._write(remember(self._unwritten))
        if self.page:
            self.page.close()

    def _read(self) -> api.Project:
        project = open_project(self.path, self.settings)
        self.sources.keep_only(project.sources)
        self.request.contents(project)
        for output in (self.request.output, self.page and self.page.news):
            try:
                if output:
                    check_writable(output, project.sources)
            except WriteError as error:
                if not isinstance(error.__cause__, PermissionError):
                    raise
        return project

    def _write(self, result: Result) -> None:
        if self.page:
            result = self.request.with_risk(result)
            self.page.show(build(result, self.request.contents(result.project)), result)
        else:
            self.request.deliver(result)

    def _show(self, result: Result) -> None:
        try:
            self._write(result)
        except WriteError as error:
            if result is not self._unwritten:
                complain(str(error))
                tell("The new plan is kept, and will be written as soon as that is possible.")
            self._unwritten = result
            return
        self._unwritten = None
        summary = _summary(result, self.last)
        if self.page:
            self.page.tell("watching", [summary])
        tell(f"{time.strftime('%H:%M:%S')}  {summary}")
        if self.page and self.last is None:
            tell(f"Open {self.page.path.resolve().as_uri()}")
        self.last = result

    def _refuse(self, lines: Sequence[str]) -> None:
        for line in lines:
            (tell if line.startswith(" ") else complain)(line)
        tell(
            "The last good plan stays." if self.last else "There is no plan yet: mend it and save."
        )
        if self.page:
            self.page.tell("error", lines)


def _summary(result: Result, last: Result | None) -> str:
    """The figures, with the change since the last save."""
    cost, duration = result.cost.total or 0.0, result.duration or 0.0
    texts = [money(cost, result.project.currency), days(duration)]
    if last:
        more, later = cost - (last.cost.total or 0.0), duration - (last.duration or 0.0)
        if abs(more) > 1e-6 * abs(cost):
            texts[0] += f" ({'+' if more > 0 else '-'}{money(abs(more))})"
        if abs(later) >= 0.005:
            texts[1] += f" ({'+' if later > 0 else '-'}{days(abs(later))})"
    return ", ".join([*texts, result.status])


def _why_no_plan(result: Result) -> list[str]:
    """The error, and then its reasons, indented."""
    error, reasons = "no schedule keeps every rule", list(result.notes)
    if result.status != "infeasible":
        error = "no schedule was found in time; give a longer --time-limit"
    if result.conflict:
        reasons += [f"in conflict: {rule}" for rule in result.conflict.rules]
        reasons += [f"this would do: {remedy}" for remedy in result.conflict.remedies]
    if has_hard_dates(result.project):
        reasons.append("`solve --allow-late` gives the plan that misses the hard dates least")
    return [error, *(f"  {reason}" for reason in reasons)]
