"""Tables as an Excel workbook, with real dates and numbers, and text that is never a formula."""

from __future__ import annotations

import io
import math
import unicodedata
from collections.abc import Sequence
from datetime import date, datetime
from functools import cache
from typing import Any

from xlsxwriter import Workbook

from linesched_cli.exchange.spreadsheet import Cell, looks_like_formula
from linesched_cli.exchange.tables import Table
from linesched_cli.exchange.text import Fitter

_LONGEST_TEXT = 32_767
_WIDEST_COLUMN = 60
_FIRST_DATE = date(1900, 3, 1)
"""Excel has no earlier dates that are right."""


def workbook_bytes(tables: Sequence[Table], text: Fitter) -> bytes:
    """A sheet for each table, with its header and first column frozen."""
    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as book:
        # Left out, it would be the time of writing, and the same result would give other bytes.
        book.set_properties({"created": datetime(2000, 1, 1)})
        writer = _Writer(book, text)
        for table in tables:
            writer.add_sheet(table)
    return stream.getvalue()


class _Writer:
    def __init__(self, book: Any, text: Fitter) -> None:
        self.book, self.text = book, text
        self.style = cache(lambda **properties: book.add_format(properties))

    def add_sheet(self, table: Table) -> None:
        sheet = self.book.add_worksheet(table.title)
        for column, name in enumerate(table.header):
            cells = [row[column] for row in table.rows]
            self.write_text(sheet, 0, column, name, bold=True, bottom=1)
            # A column of unlike things, as in the summary, has no format that suits them all.
            common = None if any(isinstance(c, str) for c in cells) else _number_format(cells)
            for row, cell in enumerate(cells, 1):
                if isinstance(cell, date) and cell >= _FIRST_DATE:
                    pattern = "yyyy-mm" if name == "month" else "yyyy-mm-dd"
                    sheet.write_datetime(row, column, cell, self.style(num_format=pattern))
                elif isinstance(cell, str | date):
                    self.write_text(sheet, row, column, str(cell))
                elif cell is not None:
                    pattern = common or _number_format([cell])
                    sheet.write_number(row, column, cell, self.style(num_format=pattern))
            # The header leaves room for its filter button.
            widest = max(_width(name) + 2, *map(_width, cells))
            sheet.set_column(column, column, min(widest + 2, _WIDEST_COLUMN))
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(table.rows), len(table.header) - 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()

    def write_text(self, sheet: Any, row: int, column: int, text: str, **look: int) -> None:
        text = self.text.fit(text, _LONGEST_TEXT)
        # The quote prefix keeps it text even after the cell is edited.
        style = self.style(quote_prefix=looks_like_formula(text), **look)
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would copy this into the file as markup, unless it comes in pieces.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
        else:
            sheet.write_string(row, column, text, style)


def _number_format(cells: Sequence[Cell]) -> str:
    """No decimals for whole numbers or millions; else two, or more where the numbers are small."""
    sizes = [abs(cell) for cell in cells if isinstance(cell, int | float)]
    if all(size == round(size) for size in sizes) or max(sizes) >= 1e6:
        return "#,##0"
    decimals = min(max(3 - math.floor(math.log10(max(sizes))), 2), 6)
    return f"#,##0.{'0' * decimals}"


def _width(cell: Cell) -> int:
    """In the width of a digit. Excel shows #### for a number that does not fit."""
    if isinstance(cell, int | float):
        return max(len(f"{cell:,.2f}"), 8)
    text = "" if cell is None else str(cell)[:_WIDEST_COLUMN]
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)
