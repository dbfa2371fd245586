"""CSV files."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from functools import partial

from linesched_cli.project import limits
from linesched_cli.project.faults import refusal
from linesched_cli.project.schema.planning import DELIMITERS
from linesched_cli.project.tables.sheet import Row, Sheet, cleaned
from linesched_cli.project.tree import Place

_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*(?=\n)', re.IGNORECASE)
_KEPT_AS_TEXT = re.compile(r'="(.*)"')


def csv_sheets(text: str, file: str, delimiter: str | None) -> list[Sheet]:
    """The file as each delimiter would cut it, with the least likely to be an accident first."""
    delimiters = [sign for sign in "\t;|," if sign in text] or [","]
    if hint := _EXCEL_HINT.match(text):
        text, delimiters = text[hint.end() :], [hint[1]] if hint[1] != '"' else delimiters
    if delimiter:
        delimiters = [DELIMITERS[delimiter]]
    if max(map(text.count, delimiters)) + text.count("\n") > limits.VALUES:
        raise refusal(Place(file), f"the table is beyond the limit of {limits.VALUES:,} cells")
    return [Sheet(file, partial(_rows, text, file, sign), delimiter=sign) for sign in delimiters]


def _rows(text: str, file: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # An open quote swallows the rows below it, delimiters and all.
            if reader.line_num > line and any(_holds_rows(cell, delimiter) for cell in cells):
                raise csv.Error
            row = Row(line, [_cell(cell) for cell in cells])
            line = reader.line_num + 1
            if any(row.cells):
                yield row
    except csv.Error:
        message = "a quote in this row is not closed, or a cell is far too long"
        raise refusal(Place(file, line), message) from None


def _holds_rows(cell: str, delimiter: str) -> bool:
    return bool(re.search(rf"\n[^\n]*{re.escape(delimiter)}\d", cell))


def _cell(text: str) -> str:
    text = cleaned(text)
    kept = _KEPT_AS_TEXT.fullmatch(text) if text.startswith("=") else None
    return kept[1] if kept else text
