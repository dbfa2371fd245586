"""One way in to every export format."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date
from functools import partial

from linesched_cli.errors import InputError
from linesched_cli.exchange.build import build_network
from linesched_cli.exchange.codepage import choose_encoding, encoding_notes, spell
from linesched_cli.exchange.mspdi import mspdi_bytes, mspdi_notes
from linesched_cli.exchange.spreadsheet import csv_bytes
from linesched_cli.exchange.tables import all_tables, task_table
from linesched_cli.exchange.text import Fitter
from linesched_cli.exchange.workbook import workbook_bytes
from linesched_cli.exchange.xer import xer_bytes
from linesched_cli.project.calendar import Calendar
from linesched_cli.project.limits import YEARS
from linesched_cli.project.model import Project
from linesched_cli.schedule.result import Result

_NEED_DATES = {"mspdi": "Project XML", "xer": "XER"}


@dataclass(frozen=True)
class Rendered:
    content: bytes
    notes: list[str]
    """What the file could not hold as it was, and what its reader must know."""


@dataclass(frozen=True)
class Export:
    """A format and its options."""

    format: str
    """`csv`, `xlsx`, `mspdi` or `xer`."""
    start: date | None = None
    """The first date of a project with no calendar, which then works Monday to Friday."""
    encoding: str | None = None
    """XER's code page; by default the first that holds the names."""
    merge: bool = False
    """A crew's unbroken run at one speed is one row or activity."""

    def check(self, project: Project) -> None:
        """Raise `InputError` if the project cannot be exported so. It needs no schedule."""
        if self.start and project.calendar:
            raise InputError(
                "--start is for a project with no calendar, and this one has a calendar from "
                f"{project.calendar.start}; to move the job, change calendar.start and solve again"
            )
        if self.start and self.start.year not in YEARS:
            raise InputError(f"--start {self.start}: give a year from {YEARS[0]} to {YEARS[-1]}")
        if self.format in _NEED_DATES and not (self.start or project.calendar):
            raise InputError(
                f"{_NEED_DATES[self.format]} needs a start date, and the project has no calendar; "
                "give --start DATE, such as --start 2027-04-05, or add a calendar to the project"
            )
        if self.format == "xer":
            choose_encoding(project, self.encoding)
        elif self.encoding:
            raise InputError("--encoding is for XER only; the other formats are always Unicode")

    def render(self, result: Result) -> Rendered:
        """The file for a result that has a schedule. The same result gives the same bytes."""
        self.check(result.project)
        if self.start:
            result = result.of(replace(result.project, calendar=Calendar(self.start)))
        calendar = result.project.calendar
        if calendar is None or self.format not in _NEED_DATES:
            return self._spreadsheet(result)
        network = build_network(result, calendar, self.merge)
        if self.format == "mspdi":
            text, notes = Fitter(), mspdi_notes(network)
            content = mspdi_bytes(network, text)
        else:
            encoding = choose_encoding(result.project, self.encoding)
            text = Fitter(partial(spell, encoding=encoding))
            notes = [] if self.encoding else encoding_notes(encoding)
            content = xer_bytes(network, text, encoding)
        return Rendered(content, [*notes, *network.notes, *text.notes])

    def _spreadsheet(self, result: Result) -> Rendered:
        text = Fitter()
        if self.format == "xlsx":
            content = workbook_bytes(all_tables(result, self.merge), text)
        else:
            table = task_table(result, self.merge)
            rows = [[text.fit(c) if isinstance(c, str) else c for c in row] for row in table.rows]
            content = csv_bytes([table.header, *rows])
        undated = "the project has no calendar, so times are working days; --start DATE adds dates"
        return Rendered(content, text.notes if result.project.calendar else [undated, *text.notes])
