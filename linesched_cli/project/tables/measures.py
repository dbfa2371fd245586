"""Bringing a table's quantities into the unit of their work type."""

from __future__ import annotations

import re
from typing import Any

from linesched_cli.project import units
from linesched_cli.project.faults import folded, shown
from linesched_cli.project.tables.days import in_days, week_of
from linesched_cli.project.tables.headers import Meaning, items_in, split_unit
from linesched_cli.project.tables.sheet import Row
from linesched_cli.project.tables.table import Table
from linesched_cli.project.tree import child
from linesched_cli.project.write import as_yaml
from linesched_cli.wording import number


class Measures:
    """A work type that has no unit takes the first that a table gives it."""

    def __init__(self, data: dict[str, Any]) -> None:
        written = {name: child(work, "unit") for name, work in items_in(data, "work_types").items()}
        self.units = {name: str(unit) for name, unit in written.items() if unit is not None}
        self._week = len(week_of(data))
        self._own = set(self.units)
        self._factors: dict[tuple[str, str, str], float | None] = {}

    def quantity(self, table: Table, row: Row, column: int, work_type: str) -> float | None:
        """One cell; None if it is blank, or after a fault."""
        measure = table.value(row, column, table.style.measure)
        if measure is None:
            return None
        value, unit = measure
        of_column = table.units.get(column, "")
        given = unit or table.text(row, "unit") or of_column
        if given != of_column and units.kind_of(of_column) == "" and not unit:
            given = f"{of_column} {given}"  # `Qty (000s)` beside a column of units.
        if table.scale and not unit and units.without_scale(given) == given:
            if not units.kind_of(table.scale):
                given = f"{table.scale} {given}".strip()
            elif not given:
                given = table.scale
        if not given or not value:
            return value
        by = self._known_factor(table, row, column, work_type, given)
        return None if by is None else units.converted(value, by)

    def figure(self, table: Table, row: Row, column: int, work: str, key: str) -> float | None:
        """A per-block value other than the quantity. Speeds and unit prices go with its unit."""
        unit = table.units.get(column, "")
        if key == "wait_after" and units.kind_of(unit) in ("time", "weeks"):
            return in_days(table, row, column, self._week)
        value = table.value(row, column, table.style.number)
        is_speed, is_price = key.startswith("speed"), key.startswith("cost.per_unit")
        if not value or not (is_speed or is_price):
            return value
        above, _, below = re.sub(r" (per|pro|par|por|a) ", "/", unit).partition("/")
        of_quantity = table.units.get(table.columns.get(Meaning("quantity", work), -1), "")
        usual = units.without_scale(table.text(row, "unit") or of_quantity)
        own = above if is_speed else below
        given = own.strip() if units.unit_of(own) else usual if units.unit_of(usual) else ""
        by = (self._known_factor(table, row, column, work, given) or 1.0) if given else 1.0
        if is_price:
            return units.converted(value, 1 / by)
        days = self._week if units.kind_of(below) == "weeks" else units.factor(below, "d") or 1.0
        if days != 1 and (table.label, unit, "") not in self._factors:
            self._factors[table.label, unit, ""] = days
            table.note(f"speeds in {unit} are converted to days of 8 hours, {self._week} to a week")
        return units.converted(value, by / days)

    def _known_factor(
        self, table: Table, row: Row, column: int, work: str, given: str
    ) -> float | None:
        key = (table.label, work, given)
        if key not in self._factors:
            self._factors[key] = self._factor(table, row, column, work, given)
        return self._factors[key]

    def _factor(self, table: Table, row: Row, column: int, work: str, given: str) -> float | None:
        is_remark = given == table.units.get(column) and not units.unit_of(given)
        header = table.headers[column]
        if folded(work) == folded(header) and given == split_unit(header)[1]:  # `Pipe (A)`
            return 1.0
        if work not in self.units and (unit := units.without_scale(given)):
            self.units[work] = unit
        wanted = self.units.get(work, "")
        told = {folded(unit): by for unit, by in table.options.convert.get(work, {}).items()}
        by = told.get(folded(given)) or units.factor(given, wanted)
        key = f"`convert: {{{as_yaml(work)}: {{{as_yaml(given)}: N}}}}`"
        if units.kind_of(given) == "share" and by is None:
            table.fault(row, "expected a quantity, not a percentage", column)
        elif by is None and (is_remark or (not units.unit_of(wanted) and work in self._own)):
            table.note(
                f"{shown(given)} is taken to mean {wanted}, the unit of {work}; if it does not,"
                f" give the table {key}, where 1 {given} is N {wanted}"
            )
            return 1.0
        elif by is None:
            table.fault(
                row,
                f"{work} is in {wanted}, but this is in {given}. Give the table {key}, where"
                f" 1 {given} is N {wanted}; or give {work} one unit throughout",
                column,
            )
        elif by != 1:
            into = f"to {wanted}, " if wanted else ""
            table.note(f"{work} is converted from {given} {into}times {number(by, 6)}")
        return by
