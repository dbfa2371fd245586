"""Where a row of quantities lies. Every way to say so becomes the columns `block`, `from`, `to`."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

from linesched_cli.project import units
from linesched_cli.project.chainage import Notation, is_chainage, station_shown_by
from linesched_cli.project.faults import refusal, shown
from linesched_cli.project.tables.cells import is_blank
from linesched_cli.project.tables.headers import Meaning, chainage_unit
from linesched_cli.project.tables.sheet import Cell, Row, text_of
from linesched_cli.project.tables.table import Table
from linesched_cli.project.text.scalars import narrow

Written = float | str

_END = r"(?:[^\W\d]{1,10}[.:]? ?)?\d[\d.,]{0,20}(?: ?\+ ?\d[\d.,]{0,20})?(?: ?(?:km|m|ft)\b)?"
_IN_KM = re.compile(r"(?=.*(?:km|kp|pk))\D*(\d{1,6})", re.IGNORECASE)
_RANGE = re.compile(
    rf"({_END})(?: ?[-–—~〜] ?| (?:to|bis|à|al?|tot|do|till) )({_END})", re.IGNORECASE
)


def stretch_in(cell: Cell, whole: bool = True) -> tuple[str, str] | None:
    """The two ends in `0+000 - 0+250`; or anywhere in `Section A, Ch 0 to 700`."""
    text = narrow(cell)[:300] if isinstance(cell, str) else ""
    for match in filter(None, [_RANGE.fullmatch(text)] if whole else _RANGE.finditer(text)):
        start, end = match[1].rstrip(".,"), match[2].rstrip(".,")
        if not whole and not is_chainage(re.sub("[.,]", "", start)):
            start = re.sub(r"^\D+", "", start)
        # A unit before the first end, or after the second, is that of both.
        if start[:2].lower() == "km" and end[0].isdigit():
            end = f"km {end}"
        elif (unit := re.search("(km|ft|m)$", end)) and start[0].isdigit() and start[-1].isdigit():
            start = f"{start} {unit[0]}"
        if all(is_chainage(re.sub("[.,]", "", text)) for text in (start, end)):
            return start, end
    return None


def split_stretches(table: Table) -> None:
    """A column of chainages that holds both ends of each row becomes two columns."""
    column = table.column("chainage")
    if column is None:
        return
    stretches = [stretch_in(row.cell(column)) for row in table.rows]
    if table.has("from", "to") or any(stretches):
        del table.columns[Meaning("chainage")]
    if table.has("from", "to") or not any(stretches):
        return
    for side, role in enumerate(("from", "to")):
        ends = [
            s[side] if s else r.cell(column) for s, r in zip(stretches, table.rows, strict=True)
        ]
        _add_like(table, role, column, ends)


def _add_like(table: Table, role: str, column: int, cells: Sequence[Cell]) -> None:
    if column in table.units:
        table.units[len(table.headers)] = table.units[column]
    table.add_column(Meaning(role), table.headers[column], cells)


def unit_of_chainage(table: Table) -> str:
    """As the headers give it."""
    columns = [c for role in ("from", "to", "chainage") if (c := table.column(role)) is not None]
    given = (u for c in columns for u in (table.units.get(c, ""), chainage_unit(table.headers[c])))
    return next((unit for unit in given if units.kind_of(unit) == "length"), "")


def own_unit(table: Table, unit: str) -> str:
    """The unit for a project that has none: the headers', if the cells are plain numbers."""
    ends = (row.cell(table.column(role)) for row in table.rows for role in ("from", "to"))
    is_plain = not any(isinstance(end, str) and re.search(r"\+|km", end.lower()) for end in ends)
    if units.factor(unit, "km") == 1 and not is_plain:
        return ""
    if unit and units.factor(unit, "m") != 1:
        table.note(f"the chainage is in {unit}, and so are the project's distances")
    return unit


def chainage_reader(table: Table, length_unit: str, unit: str) -> Callable[[Cell], Written]:
    """Reads a cell into the project's unit. A plain number is in `unit`, if that is given."""
    by = units.factor(unit, length_unit or "m") if unit else 1.0
    if by != 1 and not any("+" in text_of(row.cell(table.column("to"))) for row in table.rows):
        change = f"converted from {unit} to {length_unit or 'm'}"
        kept = f"in {unit}, and the project in {shown(length_unit)}; it is not converted"
        table.note(f"the chainage is {change if by else kept}")

    ends = (text_of(row.cell(table.column(role))) for row in table.rows for role in ("from", "to"))
    kilometres = [int(m[1]) for end in ends if "+" not in end and (m := _IN_KM.match(end))]
    doubtful = 10 * (1 + max(kilometres)) if kilometres and not unit and length_unit != "km" else 0

    def read(cell: Cell) -> Written:
        value = table.style.chainage(cell)
        if not isinstance(value, str) and 0 < value < doubtful:
            raise ValueError(f"is {value:g} in km, like other cells? Write its unit after it")
        return value if isinstance(value, str) else units.converted(value, by or 1.0)

    return read


def between_stations(table: Table, has_work: Callable[[Row], bool]) -> None:
    """With one chainage to a row, a quantity belongs to the stretch that ends there."""
    column = table.column("chainage")
    if column is None:
        return
    del table.columns[Meaning("chainage")]
    stations = list(dict.fromkeys(row.cell(column) for row in table.rows))
    at_first, at_last = (
        any(has_work(row) for row in table.rows if row.cell(column) == station)
        for station in (stations[0], stations[-1])
    )
    if len(stations) < 2 or (at_first and at_last) or any(map(is_blank, stations)):
        if table.has("block", "task"):
            table.note(f"the column {shown(table.headers[column])} is not used: it has no ends")
            return
        raise refusal(
            table.place(table.rows[0]),
            f"{shown(table.headers[column])} gives one chainage to a row, and so a row's quantities"
            " lie between it and the row before. Add a first row with the chainage at which the"
            " work begins and no quantities, or give each row `from` and `to`",
        )
    step = 1 if at_first else -1
    table.note(
        f"each quantity belongs to the stretch that {'starts' if at_first else 'ends'} at its row"
    )
    other = dict(zip(stations[::step], stations[::step][1:], strict=False))
    table.rows = [row for row in table.rows if row.cell(column) in other]
    own = [row.cell(column) for row in table.rows]
    _add_like(table, "from" if at_first else "to", column, own)
    _add_like(table, "to" if at_first else "from", column, [other[cell] for cell in own])


def ends_from_lengths(table: Table, length_unit: str, station: float | None) -> None:
    """`from` and a length give `to`; lengths alone lay the blocks end to end from 0."""
    has_start = table.has("from") and not table.has("to")
    column = table.column("block_length")
    column = table.column("length") if column is None and has_start else column
    if column is None or table.has("to"):
        return
    unit = unit_of_chainage(table) or length_unit or "m"
    by = units.factor(table.units.get(column, ""), unit) or 1.0
    spans: dict[str, tuple[Cell, Cell]] = {}
    reached: Written | None = 0.0
    names = [table.name(row, "block") or str(row.number) for row in table.rows]
    for name, row in zip(names, table.rows, strict=True):
        start = (
            table.value(row, table.column("from"), table.style.chainage) if has_start else reached
        )
        length = table.value(row, column, table.style.number)
        if name in spans or start is None or length is None:
            continue
        notation = Notation(station or station_shown_by([start]), unit=unit)
        with suppress(ValueError):
            reached = round(notation.value(start) + length * by, 9)
            spans[name] = start, notation.spell(reached) if "+" in str(start) else reached
    for side, role in enumerate(("from", "to")):
        if not table.has(role):
            cells = [spans.get(name, ("", ""))[side] for name in names]
            table.add_column(Meaning(role), role, cells)
