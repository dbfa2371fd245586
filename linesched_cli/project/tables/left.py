"""How much of a task is left, in whichever measure a table of progress gives it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from linesched_cli.project import units
from linesched_cli.project.faults import shown
from linesched_cli.project.tables.days import in_days, week_of
from linesched_cli.project.tables.measures import Measures
from linesched_cli.project.tables.sheet import Cell, Row
from linesched_cli.project.tables.table import Table
from linesched_cli.project.tree import Map

MEASURES = (
    *("remaining", "done", "reached", "remaining_days", "remaining_hours"),
    *("remaining_share", "complete"),
)
"""The most exact first."""


class Left:
    def __init__(self, data: Map, table: Table, finish: int | None) -> None:
        self._table = table
        self._finish = finish
        self._week = len(week_of(data))
        self._measures = Measures(data)
        self._wholes: dict[int, float | None] = {}

    def reported(self, row: Row, chainage: Callable[[Cell], float | str]) -> dict[str, Any]:
        """Keys of `progress.tasks`, the most exact first."""
        table, found = self._table, dict[str, Any]()
        for role in MEASURES:
            if (column := table.column(role)) is None or not table.text(row, role):
                continue
            key, value = role, None
            if role == "reached" and not table.text(row, role).endswith("%"):
                value = table.value(row, column, chainage)
            elif measure := table.value(row, column, table.style.measure):
                key, value = self._measure(row, column, role, *measure)
            if value is not None:
                found.setdefault(key, value)
        return found

    def _measure(
        self, row: Row, column: int, role: str, value: float, own: str
    ) -> tuple[str, float | None]:
        table = self._table
        unit = own or table.units.get(column, "")
        if role == "remaining" and not unit and units.kind_of(table.text(row, "unit")) == "time":
            unit = table.text(row, "unit")
        kind, is_left = units.kind_of(unit), role.startswith("remaining")
        if kind == "share" or (role in ("complete", "remaining_share") and not kind):
            share = self._share(row, column, value, bool(own))
            return "complete", share if share is None or not is_left else round(1 - share, 12)
        if role in ("remaining_days", "remaining_hours") or (is_left and kind in ("time", "weeks")):
            usual = "h" if role == "remaining_hours" else "d"
            return "remaining_days", in_days(table, row, column, self._week, usual)
        if kind in ("time", "weeks"):
            table.fault(row, "days that are spent do not tell what is left; give that", column)
        return "remaining" if is_left else "done", value

    def _share(self, row: Row, column: int, value: float, has_sign: bool) -> float | None:
        if not has_sign and column not in self._wholes:
            self._wholes[column] = self._whole(column)
        whole = 100.0 if has_sign else self._wholes[column]
        if whole is None and value:
            cause = f"{shown(value)} may be {value:g}% or {100 * value:g}%"
            self._table.fault(row, f"{cause}; write it with the % sign", column)
            return None
        if not 0 <= value <= (whole or 1):
            self._table.fault(row, f"{shown(value)} is not between 0% and 100%", column)
            return None
        return value / (whole or 1)

    def _whole(self, column: int) -> float | None:
        """100, or 1 in a column of fractions; None if that cannot be told."""
        table, plain = self._table, []
        for row in self._table.rows:
            measure = table.value(row, column, table.style.measure)
            if measure and not measure[1]:
                plain.append(measure[0])
        if max(plain) > 1:
            return 100.0
        return 1.0 if any(0 < value < 1 for value in plain) or self._has_finished(column) else None

    def _has_finished(self, column: int) -> bool:
        ones = (row for row in self._table.rows if row.cell(column) in (1.0, "1"))
        return any(row.cell(self._finish) != "" for row in ones)

    def in_its_unit(self, row: Row, work_type: str | None, left: dict[str, Any]) -> dict[str, Any]:
        """The most exact measure alone, with a quantity in the unit of the work type."""
        for key, value in left.items():
            column = self._table.column(key)
            if work_type and column is not None and key in ("remaining", "done"):
                value = self._measures.quantity(self._table, row, column, work_type)
            return {key: value}
        return {}
