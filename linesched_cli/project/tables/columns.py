"""The columns of a table that have no meaning: which may be passed over, and why."""

from __future__ import annotations

import re

from linesched_cli.project.faults import nearest, shown
from linesched_cli.project.tables.cells import is_figure
from linesched_cli.project.tables.headers import split_unit
from linesched_cli.project.tables.sheet import text_of
from linesched_cli.project.tables.table import Table
from linesched_cli.project.tables.words import (
    AMOUNT_WORDS,
    MEASURE_WORDS,
    NUMBERING_WORDS,
    RUNNING_WORDS,
    words,
)
from linesched_cli.project.units import kind_of
from linesched_cli.wording import listing

_OPTIONAL = ("description", "length", "block_length", "chainage", "ignore")
_KINDS = (
    (RUNNING_WORDS, "it is a total or a balance"),
    (AMOUNT_WORDS, "it holds money"),
    (MEASURE_WORDS, "it holds a dimension or a ratio"),
)


def unknown_columns(table: Table) -> list[int]:
    """The columns that mean nothing, and yet hold something."""
    used = set(table.columns.values())
    return [
        column
        for column, header in enumerate(table.headers)
        if column not in used
        and not (header and table.meaning(header))
        and any(row.cell(column) != "" for row in table.rows)
    ]


def has_figures(table: Table, column: int) -> bool:
    values = [row.cell(column) for row in table.rows]
    is_index = not table.headers[column] and all(
        text_of(value) == str(index + (text_of(values[0]) == "1"))
        for index, value in enumerate(values)
    )
    return not is_index and any(map(is_figure, values))


def why_no_quantity(header: str) -> str | None:
    """What a header says against its figures being quantities of work."""
    if words(header) in NUMBERING_WORDS:
        return "it numbers the rows"
    name, unit = split_unit(header)
    if words(unit) in ("mm", "cm", "in", "inch"):
        return "it holds a dimension or a ratio"
    # The unit `cum` is no cumulative figure.
    said = name if kind_of(unit) not in (None, "share") else header
    parts = set(re.findall(r"[^\s$€£¥%]+|\S", words(said)))
    # `Level crossings (nr)` and `Pipe 300 dia (m)` are work.
    is_work = kind_of(unit) in ("area", "volume", "mass", "tons", "count") or (
        kind_of(unit) == "length" and re.search(r"\d", name)
    )
    for known, why in _KINDS[: 1 if is_work else None]:
        is_wide = any(word in header for word in known if word >= "\u3000")
        if parts & known or is_wide:
            return why
    return "it holds a ratio" if "/" in unit else None


def _unknown(table: Table, column: int, meant: str | None, lacking: list[str]) -> str:
    header, leave = table.headers[column], table.renaming(column, "ignore")
    types = [word for word in lacking if (meaning := table.meaning(word)) and meaning.work_type]
    meant = meant or nearest(header, lacking)
    if meant is None and (not types or table.has("work_type", "task")):
        return f"unknown column {shown(header)}; name a work type so, or give the table {leave}"
    guess = f"did you mean '{meant}'? If so," if meant else f"if it holds {types[0]},"
    key = table.renaming(column, meant or types[0])
    return f"unknown column {shown(header)}; {guess} give the table {key}. To leave it out: {leave}"


def pass_over_unknown_columns(
    table: Table, refuse_figures: bool, expected: list[str] | None = None
) -> None:
    """A misspelt header must not lose its column in silence. `expected` are the headers that
    it may stand for; by default, all that the table lacks."""
    header_row = table.found.header
    known = table.vocabulary.suggestions if expected is None else expected
    lacking = [w for w in known if table.meaning(w) not in table.columns and w not in _OPTIONAL]
    unused = []
    for column in unknown_columns(table):
        header = table.headers[column]
        why = why_no_quantity(header) if refuse_figures else None
        is_misspelt = nearest(split_unit(header)[0], lacking, 0.8)
        if why and not is_misspelt:
            table.note(f"the column {shown(header)} is not used: {why}")
        elif not (is_misspelt or (refuse_figures and has_figures(table, column))):
            unused.append(shown(header) if header else str(column + 1))
        elif not header:
            table.fault(header_row, f"column {column + 1} has figures, but no header; give it one")
        else:
            table.fault(header_row, _unknown(table, column, is_misspelt, lacking))
    if unused:
        several = len(unused) > 1
        table.note(
            f"the column{'s' * several} {listing(unused, 30)} {'are' if several else 'is'} not used"
        )
    for column, first in table.twins:
        if first in table.columns.values() and column not in table.columns.values():
            both = f"{shown(table.headers[first])} and {shown(table.headers[column])}"
            is_alike = words(table.headers[first]) == words(table.headers[column])
            key = "" if is_alike else f", or give the table {table.renaming(column, 'ignore')}"
            table.fault(header_row, f"the columns {both} mean the same; rename one{key}")
