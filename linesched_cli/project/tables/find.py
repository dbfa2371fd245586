"""Finding the table in a file: its sheet or delimiter, and its header."""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from linesched_cli.errors import InputError
from linesched_cli.project.faults import folded, refusal, shown, unknown
from linesched_cli.project.schema.planning import Table as Options
from linesched_cli.project.sources import Sources
from linesched_cli.project.tables.cells import is_figure
from linesched_cli.project.tables.csv_file import csv_sheets
from linesched_cli.project.tables.headers import IGNORE, Meaning
from linesched_cli.project.tables.sheet import Row, Sheet, text_of
from linesched_cli.project.tables.workbook import workbook_sheets
from linesched_cli.project.text.decode import decode
from linesched_cli.project.tree import Place
from linesched_cli.wording import listing

_ROWS_SEARCHED = 50
_WIDEST = 16_384
_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"

MeaningOf = Callable[[str], Meaning | None]


class Found(NamedTuple):
    sheet: Sheet
    header: Row
    known: int
    """How many of the headers mean something."""
    names_rows: bool
    """One of them says which block or task a row is about."""


def sheets_of(path: Path, options: Options, sources: Sources, place: Place | None) -> list[Sheet]:
    """The sheets that may hold the table."""
    content, file = sources.read(path, place), str(path)
    if content.startswith(_OLD_OR_LOCKED):
        message = "this is an old xls workbook, or one with a password; save it as xlsx without one"
        raise refusal(Place(file), message)
    if not content.startswith(b"PK\x03\x04"):
        advice = "give the table a key such as `encoding: shift-jis` or `encoding: windows-1252`"
        text, inferred = decode(content, file, options.encoding, advice)
        if inferred:
            sources.notes.append(f"{file} was read as {inferred}")
        return csv_sheets(text, file, options.delimiter)
    sheets = workbook_sheets(content, file)
    if options.sheet is None:
        return [sheet for sheet in sheets if not sheet.hidden] or sheets
    named = [sheet for sheet in sheets if folded(sheet.name or "") == folded(options.sheet)]
    if not named:
        message = unknown("sheet", options.sheet, [sheet.name or "" for sheet in sheets])
        raise refusal(place, f"{file}: {message}")
    return named[:1]


def find_table(sheets: list[Sheet], file: str, options: Options, meaning: MeaningOf) -> Found:
    """The best header that there is. The caller checks `names_rows`."""
    found, failures = [], []
    for sheet in sheets:
        try:
            found += _best_header(sheet, options.header_row, meaning)
        except InputError as error:
            if sheet.delimiter is None:
                raise
            failures.append(error)  # With a wrong delimiter, good quotes look broken.
    tables = [candidate for candidate in found if candidate.names_rows]
    if failures and not tables:
        raise failures[-1]
    if not found:
        cause = f"row {options.header_row} is empty" if options.header_row else "the table is empty"
        raise refusal(Place(file), cause)
    full = [table for table in tables if table.known > 1] or tables
    if len(full) > 1 and full[0].sheet.name is not None:
        names = [shown(table.sheet.name) for table in full]
        message = f"the sheets {listing(names)} each hold such a table"
        raise refusal(Place(file), f"{message}; choose one with `sheet: {full[0].sheet.name}`")
    return max(found, key=_rank)


def _best_header(sheet: Sheet, number: int | None, meaning: MeaningOf) -> list[Found]:
    if number:
        rows = [row for row in islice(sheet.rows(), number) if row.number == number]
    else:
        rows = list(islice(sheet.rows(), _ROWS_SEARCHED))
    candidates = []
    for row in rows:
        if len(row.filled()) > _WIDEST:
            raise refusal(Place(sheet.label, row.number), f"more than {_WIDEST:,} columns")
        roles = [m.role for cell in row.filled() if (m := meaning(text_of(cell)))]
        known = sum(role != IGNORE for role in roles)
        candidates.append(Found(sheet, row, known, "block" in roles or "task" in roles))
    return [max(candidates, key=_rank)] if candidates else []


def _rank(found: Found) -> tuple[bool, int, int]:
    """Without any known header, the first widest row of words is the likeliest."""
    return found.names_rows, found.known, sum(not is_figure(c) for c in found.header.filled())
