"""What a table holds when no project says so: its work types, and the columns that are none."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import combinations, product

from linesched_cli.project import units
from linesched_cli.project.chainage import is_chainage, station_shown_by
from linesched_cli.project.faults import folded, refusal, shown
from linesched_cli.project.sources import Sources
from linesched_cli.project.tables import layout
from linesched_cli.project.tables.cells import is_blank, is_number
from linesched_cli.project.tables.columns import unknown_columns, why_no_quantity
from linesched_cli.project.tables.headers import Names, Vocabulary, split_unit, split_value
from linesched_cli.project.tables.roles import PLACES, Roles
from linesched_cli.project.tables.sheet import text_of
from linesched_cli.project.tables.sums import is_running_total, is_same
from linesched_cli.project.tables.table import Table, options_at
from linesched_cli.project.tables.words import AREA_WORDS, IGNORE, QUANTITY_ROLES, words
from linesched_cli.project.tree import Map
from linesched_cli.wording import listing

_NONE = Names(())
_MOST_COMPARED = 30


@dataclass
class Survey:
    work_types: dict[str, str] = field(default_factory=dict)
    """Their names, by what tells them apart."""
    columns: dict[str, str] = field(default_factory=dict)
    """What the table's key `columns` needs."""
    rows: dict[str, str] = field(default_factory=dict)
    needs_blocks: bool = False
    """The table does not say where the work is."""
    station: int | None = None
    notes: list[str] = field(default_factory=list)

    def add(self, name: str) -> None:
        self.work_types.setdefault(folded(name).rstrip("."), " ".join(name.split()))


def survey(data: Map) -> Survey:
    """Of the one table that the data names."""
    found, roles = Survey(), Vocabulary(QUANTITY_ROLES)
    targets = options_at(data, ("tables",)).columns.values()
    named = [split_value(word)[0] for word in targets if not roles.meaning(word)]
    sources = Sources()
    table = Table(data, ("tables",), Vocabulary(QUANTITY_ROLES, Names(named)), sources)
    noted, guesses = len(sources.notes), Roles(table)
    guesses.for_a_starter()
    found.columns, found.notes = guesses.guessed, sources.notes[noted:]
    has_place, width = table.has(*PLACES), len(table.headers)
    layout.straighten(table, _NONE, Names(named), (0.0, 1.0))
    found.needs_blocks = not has_place and not table.has("block")
    others = [c for c in unknown_columns(table) if table.headers[c]]
    reasons = {column: _why_not(table, column) for column in others}
    own = [c for meaning, c in table.columns.items() if meaning.role == "quantity"]
    chosen = [column for column in others if not reasons[column]]
    table.settle_style(chosen)
    layout.leave_out_extras(table, _NONE, _NONE, own + chosen)
    for row, column in product(table.rows, own + chosen):
        table.value(row, column, table.style.measure)
    table.faults.raise_any()
    if layout.has_row_per_task(table):
        _take_rows(table, found)
    else:
        reasons |= _derived(table, chosen)
        _take_columns(table, found, own + [column for column in chosen if not reasons[column]])
    left_out = [(table.headers[column], why) for column, why in reasons.items() if why]
    for header, why in left_out:
        found.columns[header] = "ignore"
        found.notes.append(f"{table.label}: the column {shown(header)} is left out: {why}")
    if idle := [shown(table.headers[c]) for c in range(width) if _is_spare(table, c)]:
        found.notes.append(
            f"{table.label}: left out as totals, lengths or remarks: {listing(idle)}"
        )
    if not found.work_types:
        whys = "".join(f"; {shown(header)} is left out, as {why}" for header, why in left_out[:6])
        message = "no quantities were found; give a column for each work type, or a row per task"
        raise refusal(table.place(table.found.header), message + whys)
    ends = (r.cell(table.column(role)) for r in table.rows for role in ("from", "to", "chainage"))
    texts = (text_of(end).replace(",", ".") for end in ends)
    found.station = station_shown_by(text for text in texts if "+" in text and is_chainage(text))
    return found


def _is_spare(table: Table, column: int) -> bool:
    """A column with a known header, such as `Total` or `Notes`, that the plan has no use for."""
    meaning = table.meaning(table.headers[column])
    if meaning is None or table.is_renamed(column) or column == table.column("work_type"):
        return False
    return meaning.role in (IGNORE, "description") or (meaning.role == "length" and table.has("to"))


def _why_not(table: Table, column: int) -> str | None:
    header = table.headers[column]
    cells = [cell for row in table.rows if not is_blank(cell := row.cell(column))]
    numbers = [cell for cell in cells if is_number(cell)]
    if not cells:
        return "it has no quantity above 0"
    if 2 * len(numbers) < len(cells):
        return "it holds text or dates"
    if layout.has_row_per_task(table):
        return why_no_quantity(header) or "each row has its quantity in another column"
    if split_value(split_unit(header)[0])[1] not in (None, "quantity"):
        return None
    if len(cells) > 2 and list(map(text_of, cells)) == [str(n + 1) for n in range(len(cells))]:
        return None if column else "it numbers the rows"
    # `Total cut` may well be the quantity; its arithmetic will tell.
    return why_no_quantity(re.sub(r"(?i)\btotals?\b", "", header))


def _derived(table: Table, columns: list[int]) -> dict[int, str]:
    """The columns whose figures show that they are no work of their own, and why."""
    figures = {c: [layout.amount(table, row, c) for row in table.rows] for c in columns}
    names = {c: set(words(split_unit(table.headers[c])[0]).split()) for c in columns}
    kinds = {c: units.kind_of(table.units.get(c, "")) for c in columns}
    at_stations = table.has("chainage") and not table.has("block")
    if at_stations and all(values[0] for values in figures.values()):
        at_stations = all(kinds[c] == "area" or names[c] & AREA_WORDS for c in columns)
    elif at_stations and not any(values[-1] for values in figures.values()):
        at_stations = False
    reasons = {}
    for column, values in figures.items():
        rest = [c for c in columns[:_MOST_COMPARED] if c != column and c not in reasons]
        subject = names[column] - AREA_WORDS
        has_volume = any(
            subject <= names[c] and (kinds[c] == "volume" or split_value(" ".join(names[c]))[1])
            for c in rest
        )
        earlier = [figures[c] for c in rest if c < column]
        sums = [[sum(cells) for cells in zip(*earlier, strict=True)]] if earlier[1:] else []
        for one, other in combinations(earlier, 2):
            sums += [[abs(a + s * b) for a, b in zip(one, other, strict=True)] for s in (1, -1)]
        if not any(value > 0 for value in values):
            reasons[column] = "it has no quantity above 0"
        elif (at_stations and values[0]) or (subject != names[column] and subject and has_volume):
            reasons[column] = "it describes a cross-section, not the work along a stretch"
        elif any(is_running_total(values, figures[c]) for c in rest):
            reasons[column] = "it is a running total"
        elif min(values) < 0 and earlier:
            reasons[column] = "it has negative figures"
        elif values not in earlier and any(is_same(values, total) for total in sums):
            reasons[column] = "it is the sum or the difference of other columns"
    return reasons


def _take_rows(table: Table, found: Survey) -> None:
    column = table.column("quantity")
    names = [table.name(row, "work_type") for row in table.rows]
    pairs = list(zip(map(folded, names), table.rows, strict=True))
    busy = {name for name, row in pairs if column is not None and layout.amount(table, row, column)}
    for name in names:
        if name and folded(name) in busy:
            found.add(name)
    idle = [row for name, row in pairs if name and name not in busy]
    if idle:
        found.rows = {str(row.number): "ignore" for row in idle}
        found.notes.append(f"{table.label}: left out for want of a quantity: {table.listed(idle)}")


def _take_columns(table: Table, found: Survey, columns: list[int]) -> None:
    """Brackets that tell two columns apart are part of the name."""
    renamed = {c: meaning.work_type for meaning, c in table.columns.items() if meaning.work_type}
    parts = {c: split_value(split_unit(table.headers[c])[0]) for c in sorted(columns)}
    bare = [name for name, key in parts.values() if key in (None, "quantity")]
    for column, (name, key) in parts.items():
        if column in renamed:
            found.add(renamed[column])
        elif column == table.column("quantity"):
            found.add("work")
            found.columns[table.headers[column]] = "work"
        elif key in (None, "quantity"):
            found.add(table.headers[column] if bare.count(name) > 1 else name)
