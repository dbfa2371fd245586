"""Bringing a table's quantities into the unit of their work type."""

from __future__ import annotations

from typing import Any

from linesched_cli.project import units
from linesched_cli.project.faults import folded, shown
from linesched_cli.project.tables.headers import items_in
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
        if not given or not value:
            return value
        key = (table.label, work_type, given)
        if key not in self._factors:
            self._factors[key] = self._factor(table, row, column, work_type, given)
        by = self._factors[key]
        return None if by is None else units.converted(value, by)

    def _factor(self, table: Table, row: Row, column: int, work: str, given: str) -> float | None:
        is_remark = given == table.units.get(column) and not units.unit_of(given)
        is_name = is_remark and folded(work) == folded(table.headers[column])
        if is_name:
            return 1.0
        if work not in self.units and (unit := units.without_scale(given)):
            self.units[work] = unit
        wanted = self.units.get(work, "")
        told = {folded(unit): by for unit, by in table.options.convert.get(work, {}).items()}
        by = told.get(folded(given)) or units.factor(given, wanted)
        if units.kind_of(given) == "share" and by is None:
            table.fault(row, "expected a quantity, not a percentage", column)
        elif by is None and (is_remark or (not units.unit_of(wanted) and work in self._own)):
            table.note(f"{work} is in {wanted}, and its figures under {shown(given)} are taken so")
            return 1.0
        elif by is None:
            table.fault(
                row,
                f"{work} is in {wanted}, but this is in {given}. Give the table `convert:"
                f" {{{as_yaml(work)}: {{{as_yaml(given)}: N}}}}`, where 1 {given} is N {wanted};"
                f" or give {work} one unit throughout",
                column,
            )
        elif by != 1:
            into = f"to {wanted}, " if wanted else ""
            table.note(f"{work} is converted from {given} {into}times {number(by, 6)}")
        return by
