"""Lengths of time in cells: `5`, `5d`, `40 h`, `2 weeks`."""

from __future__ import annotations

from typing import Any

from linesched_cli.project import units
from linesched_cli.project.faults import shown
from linesched_cli.project.schema.site import WEEKDAYS
from linesched_cli.project.tables.sheet import Row
from linesched_cli.project.tables.table import Table
from linesched_cli.project.tree import value_at


def week_of(data: dict[str, Any]) -> set[int]:
    """The days of the week that are worked, in a project that is not validated yet."""
    listed = value_at(data, ("calendar", "workdays"))
    names = [str(name).lower()[:3] for name in listed] if isinstance(listed, list) else []
    return {day for day, name in enumerate(WEEKDAYS) if name in names} or set(range(5))


def in_days(table: Table, row: Row, column: int, week: int, usual: str = "d") -> float | None:
    """Working days of eight hours; None for a blank cell, or after a fault."""
    measure = table.value(row, column, table.style.measure)
    if measure is None:
        return None
    unit = measure[1] or table.units.get(column) or usual
    by = week if units.kind_of(unit) == "weeks" else units.factor(unit, "d")
    if by is None:
        table.fault(row, f"expected working days, hours or weeks, not {shown(unit)}", column)
        return None
    return measure[0] * by
