"""CSV that a spreadsheet opens as it was meant."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable
from datetime import date

from linesched_cli.wording import plain

Cell = str | float | date | None

# Excel in East Asian locales takes the full-width signs for a formula too.
_FORMULA_SIGNS = tuple("=+-@＝＋－＠")


def csv_bytes(rows: Iterable[Iterable[Cell]]) -> bytes:
    """Rows as UTF-8 with a byte order mark, without which Excel assumes the local code page.

    Numbers keep their precision, dates are ISO, None is empty, and every row is one line. Text
    that a spreadsheet would run as a formula gets a leading apostrophe.
    """
    text = io.StringIO()
    csv.writer(text).writerows(map(_written, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def looks_like_formula(text: str) -> bool:
    return text.lstrip().startswith(_FORMULA_SIGNS)


def _written(cell: Cell) -> str:
    if cell is None:
        return ""
    if isinstance(cell, str):
        text = plain(cell)
        return f"'{text}" if looks_like_formula(text) else text
    return str(cell).removesuffix(".0")
