"""Finding the table in a file: its sheet or delimiter, and its header."""

from __future__ import annotations

from collections.abc import Collection
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

from linesched_cli.errors import InputError
from linesched_cli.project.faults import folded, refusal, shown, unknown
from linesched_cli.project.schema.planning import Table as Options
from linesched_cli.project.sources import Sources
from linesched_cli.project.tables.cells import is_figure
from linesched_cli.project.tables.csv_file import csv_sheets
from linesched_cli.project.tables.headers import MeaningOf
from linesched_cli.project.tables.sheet import Row, Sheet, text_of
from linesched_cli.project.tables.stacked import stacked_header
from linesched_cli.project.tables.words import IGNORE
from linesched_cli.project.tables.workbook import workbook_sheets
from linesched_cli.project.text.decode import decode
from linesched_cli.project.tree import Place
from linesched_cli.project.write import as_yaml
from linesched_cli.wording import listing

_ROWS_SEARCHED = 50
_WIDEST = 16_384
_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"


class Found(NamedTuple):
    sheet: Sheet
    header: Row
    """With the number of its last row, if it has two."""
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


def find_table(
    sheets: list[Sheet], file: str, options: Options, meaning: MeaningOf, naming: Collection[str]
) -> Found:
    """The best header that there is. The caller checks `names_rows`, for which a header needs one
    of the `naming` roles."""
    found, failures = [], []
    for sheet in sheets:
        try:
            found += _best_header(sheet, options.header_row, meaning, naming)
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
    full = [table for table in full if 2 * table.known > max(t.known for t in full)]
    if len(full) > 1 and full[0].sheet.name is not None:
        names = [shown(table.sheet.name) for table in full]
        first = as_yaml(full[0].sheet.name)
        message = f"the sheets {listing(names)} each hold such a table"
        raise refusal(Place(file), f"{message}; choose one with `sheet: {first}`")
    return max(found, key=_rank)


def _best_header(
    sheet: Sheet, number: int | None, meaning: MeaningOf, naming: Collection[str]
) -> list[Found]:
    def found(header: Row) -> Found:
        roles = [m.role for cell in header.filled() if (m := meaning(text_of(cell)))]
        known = sum(role != IGNORE for role in roles)
        is_data = any(map(is_figure, header.filled())) and known < 2  # The block `A` is no `à`.
        names_rows = any(role in naming for role in roles)
        return Found(sheet, header, 0 if is_data and not names_rows else known, names_rows)

    rows = list(islice(sheet.rows(), number or _ROWS_SEARCHED))
    for row in rows:
        if len(row.filled()) > _WIDEST:
            raise refusal(Place(sheet.label, row.number), f"more than {_WIDEST:,} columns")
    singles = {at: found(row) for at, row in enumerate(rows) if number in (None, row.number)}
    if not singles:
        return []
    best = max(singles, key=lambda at: _rank(singles[at]))
    pairs = pairwise(rows[max(best - 1, 0) : best + 2])
    headers = (stacked_header(top, bottom, meaning) for top, bottom in pairs)
    stacked = [found(header) for header in headers if header][::-1]
    return [max([*stacked, singles[best]], key=lambda header: _rank(header)[:2])]


def _rank(found: Found) -> tuple[bool, int, int]:
    """Without any known header, the first widest row of words is the likeliest."""
    return found.names_rows, found.known, sum(not is_figure(c) for c in found.header.filled())
