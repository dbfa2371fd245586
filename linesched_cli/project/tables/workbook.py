"""xlsx workbooks."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time
from functools import cached_property, partial
from itertools import repeat
from typing import Any

from linesched_cli.errors import InputError
from linesched_cli.project import limits
from linesched_cli.project.faults import refusal
from linesched_cli.project.tables.sheet import Cell, Hidden, NoValue, Row, Share, Sheet, cleaned
from linesched_cli.project.text.decode import composed
from linesched_cli.project.tree import Place

_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_MERGED = re.compile(rb"""mergeCell ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})["']""")
_ROW_TAG = re.compile(rb"<(?:\w+:)?row\b([^<>]*)>")
_ATTRIBUTE = re.compile(rb"""(\w{1,20})=["']([^"']*)""")
_ROWS_IN_EXCEL = 2**20


def workbook_sheets(content: bytes, file: str) -> list[Sheet]:
    with _damage_reported(file):
        book = _Workbook(content, file)
        return [
            Sheet(
                f"{file}[{sheet.title}]",
                partial(book.rows, sheet.title),
                name=sheet.title,
                hidden=sheet.sheet_state != "visible",
            )
            for sheet in book.values.worksheets
        ]


class _Workbook:
    def __init__(self, content: bytes, file: str) -> None:
        self._content = content
        self._file = file
        self._has_struck_text = False
        self._has_formulas = self._inspect()
        self.values = self._open(data_only=True)

    def _inspect(self) -> bool:
        """Refuse what would be too large once unpacked, and say whether there are formulas."""
        place, has_formulas = Place(self._file), False
        with zipfile.ZipFile(io.BytesIO(self._content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
                most = limits.UNPACKED_BYTES // limits.MB
                raise refusal(place, f"unpacked, the workbook is beyond the limit of {most} MB")
            if "content.xml" in archive.namelist():
                raise refusal(place, "this is an OpenDocument file; save it as xlsx or CSV")
            for part in archive.infolist():
                with archive.open(part) as stream:
                    # Asking for the stated size keeps a false one from unpacking any more.
                    xml = stream.read(part.file_size)
                if b"<!ENTITY" in xml:
                    raise refusal(place, "the workbook defines XML entities; save it again")
                if max(xml.count(b"<c ") + xml.count(b"<c>"), xml.count(b"<si>")) > limits.VALUES:
                    raise refusal(place, f"a sheet is beyond the limit of {limits.VALUES:,} cells")
                has_formulas = has_formulas or bool(_FORMULA.search(xml))
                self._has_struck_text |= b"<strike" in xml
        return has_formulas

    def _open(self, data_only: bool) -> Any:
        import openpyxl

        stream = io.BytesIO(self._content)
        return openpyxl.load_workbook(stream, read_only=True, data_only=data_only, keep_links=False)

    @cached_property
    def _formulas(self) -> Any:
        return self._open(data_only=False)

    def rows(self, name: str) -> Iterator[Row]:
        pairs, count = self._stored_and_typed(name), 0
        with _damage_reported(self._file), self.values[name]._get_source() as stream:
            xml = stream.read()
            hidden, merges = _hidden_rows(xml), _merges(xml)
        spans: dict[int, tuple[int, Cell]] = {}
        while True:
            with _damage_reported(self._file):
                number, cells, as_typed = next(pairs, (0, (), ()))
                values = list(map(_value, cells, as_typed or repeat(None)))
                is_struck = self._has_struck_text and _is_struck(cells)
            spans = {column: span for column, span in spans.items() if span[0] >= number}
            above = {column: cell for column, (_, cell) in spans.items() if cell != ""}
            row = Row(number, values, "struck through" if is_struck else hidden.get(number), above)
            spans |= {column: (last, row.cell(column)) for column, last in merges.get(number, ())}
            if not number:
                return
            count += len(cells)
            if count > limits.VALUES:
                message = f"the sheet is beyond the limit of {limits.VALUES:,} cells"
                raise refusal(Place(f"{self._file}[{name}]", number), message)
            if row.filled():
                yield row

    def _stored_and_typed(self, name: str) -> Iterator[tuple[int, Any, Any]]:
        """Each row that has cells, with its number: as values, and with its formulas."""
        typed = _cells(self._formulas[name]) if self._has_formulas else repeat(())
        numbers = range(1, _ROWS_IN_EXCEL + 1)
        rows = zip(numbers, _cells(self.values[name]), typed, strict=False)
        yield from (row for row in rows if row[1])


def _hidden_rows(xml: bytes) -> dict[int, Hidden]:
    """openpyxl tells neither this nor the merged cells of a sheet that it reads as a stream."""
    hidden: dict[int, Hidden] = {}
    usual: Hidden = "filtered out" if b"filterColumn " in xml else "hidden"
    for tag in _ROW_TAG.findall(xml) if b"hidden=" in xml else ():
        said = dict(_ATTRIBUTE.findall(tag))
        if said.get(b"hidden") in (b"1", b"true") and b"r" in said:
            hidden[int(said[b"r"])] = "folded away" if int(said.get(b"outlineLevel", 0)) else usual
    return hidden


def _merges(xml: bytes) -> dict[int, list[tuple[int, int]]]:
    """By its first row, the column and the last row of each cell that is merged downwards."""
    from openpyxl.utils import column_index_from_string

    merges: dict[int, list[tuple[int, int]]] = {}
    for letters, first, last in _MERGED.findall(xml):
        column = column_index_from_string(letters.decode()) - 1
        merges.setdefault(int(first), []).append((column, int(last)))
    return merges


def _is_struck(cells: Any) -> bool:
    filled = [cell for cell in cells if cell.value is not None]
    return bool(filled) and all(cell.font.strike for cell in filled)


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # Some programs state a wrong size, which would cut the table short.
    yield from sheet.iter_rows()


def _value(cell: Any, as_typed: Any) -> Cell:
    value = cell.value
    if value is None:
        is_formula = as_typed is not None and as_typed.data_type == "f"
        return NoValue() if is_formula and cell.data_type != "str" else ""
    if isinstance(value, datetime):
        return value.date() if value.time() == time() else value.isoformat(" ", "minutes")
    if isinstance(value, int | float) and not isinstance(value, bool):
        # A cell that shows 40% holds 0.4.
        is_share = "%" in cell.number_format and not re.search(r'["\\]', cell.number_format)
        return (
            Share(f"{value * 100:.10f}".rstrip("0").rstrip(".") + "%") if is_share else float(value)
        )
    return cleaned(composed(str(value)))


@contextmanager
def _damage_reported(file: str) -> Iterator[None]:
    """A damaged workbook makes its reader raise errors of any kind, and a sound one warnings."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:
        message = "this is not an xlsx workbook, or it is damaged; open it and save it again"
        raise refusal(Place(file), message) from error
