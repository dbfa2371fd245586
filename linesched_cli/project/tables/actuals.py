"""The tasks that have started, from the table that `progress` names."""

from __future__ import annotations

import re

from linesched_cli.project.faults import refusal
from linesched_cli.project.merge import block_ids, placed
from linesched_cli.project.sources import Sources
from linesched_cli.project.tables.cells import is_blank
from linesched_cli.project.tables.headers import PROGRESS_ROLES, Names, Vocabulary, work_type_names
from linesched_cli.project.tables.sheet import Cell, text_of
from linesched_cli.project.tables.table import Table
from linesched_cli.project.tree import Items, Map


def read_actuals(data: Map, sources: Sources) -> Items:
    """Entries for `progress.tasks`. A row with neither start nor finish has not started."""
    blocks, work_types = Names(block_ids(data)), work_type_names(data)
    table = Table(data, ("progress", "table"), Vocabulary(PROGRESS_ROLES), sources)
    table.read([blocks, work_types])
    table.pass_over_unknown_columns(refuse_figures=False)
    table.faults.raise_any()
    _check_columns(table)
    actuals = Items()
    for row in table.rows:
        if all(is_blank(row.cell(table.column(role))) for role in ("start", "finish")):
            continue
        work_type, block = (
            table.find(row, "work_type", work_types),
            table.find(row, "block", blocks),
        )
        entry = {
            "task": f"{work_type}@{block}",
            "start": table.value(row, table.column("start"), table.style.day),
            "finish": table.value(row, table.column("finish"), table.style.day),
            "remaining": table.value(row, table.column("remaining"), table.style.number) or None,
            "crew": table.value(row, table.column("crew"), _crew),
        }
        actuals.add(placed(entry, table.place(row)), table.place(row))
    table.faults.raise_any()
    return actuals


def _crew(cell: Cell) -> str:
    """A name, or a number, which a program may have written as `2.0`."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text_of(cell))


def _check_columns(table: Table) -> None:
    for roles in (("start",), ("finish", "remaining"), ("task", "work_type")):
        if all(table.column(role) is None for role in roles):
            raise refusal(
                table.place(table.found.header),
                f"no column is headed {' or '.join(f'`{role}`' for role in roles)}; rename one, or"
                f" give the table `columns: {{HEADER: {roles[0]}}}`",
            )
