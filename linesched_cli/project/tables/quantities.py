"""Blocks, quantities and other per-block values from the project's `tables`."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from itertools import groupby, pairwise
from typing import Any

from linesched_cli.project import limits
from linesched_cli.project.chainage import to_chainage
from linesched_cli.project.faults import refusal, shown
from linesched_cli.project.merge import (
    block_ids,
    blocks_in_full,
    merge_projects,
    notation_in,
    placed,
)
from linesched_cli.project.schema.work import is_speed_range
from linesched_cli.project.tables import layout, places
from linesched_cli.project.tables.columns import pass_over_unknown_columns
from linesched_cli.project.tables.headers import Names, names_in
from linesched_cli.project.tables.layout import has_row_per_task
from linesched_cli.project.tables.measures import Measures
from linesched_cli.project.tables.sheet import Cell, Row
from linesched_cli.project.tables.table import Table
from linesched_cli.project.tables.words import VALUES
from linesched_cli.project.tree import Items, Map, Place, child, entries, id_of


class Figures:
    """What the tables of quantities of one file say."""

    def __init__(self, data: Map) -> None:
        self.work_types = names_in(data, "work_types")
        self._data = data
        self._has_blocks = data.get("blocks") is not None
        self._block_names = Names(block_ids(data))
        self._blocks: dict[str, Map] = {}
        self._values: dict[str, dict[str, Map]] = {}
        """By work type, then by key, then by block."""
        self._measures = Measures(data)
        self._notation = notation_in(data)
        self.length_unit = self._notation.unit
        """The project's, or else the first that a table gives."""

    def take(self, table: Table) -> None:
        layout.straighten(table, self._block_names, self.work_types)
        pass_over_unknown_columns(table, refuse_figures=True)
        table.settle_style()
        columns = [c for meaning, c in table.columns.items() if meaning.role == "quantity"]
        layout.leave_out_extras(table, self._block_names, self.work_types, columns)
        table.note_rows_left_out()
        if not table.rows:
            raise refusal(table.place(table.found.header), "there are no rows below this header")
        chainage = self._place_rows(table, columns)
        self._check_layout(table)
        table.faults.raise_any()
        # A later table may add blocks only if it says where they are.
        if not self._has_blocks and (not self._blocks or table.column("from") is not None):
            self._add_blocks(table)
        seen: dict[tuple[str, str | None], int] = {}
        for row in table.rows:
            block = table.find(row, "block", self._block_names)
            is_task = has_row_per_task(table)
            is_bare = is_task and not table.name(row, "work_type") and table.text(row, "from")
            if block and is_bare and not any(layout.amount(table, row, c) for c in columns):
                self._take_block(table, row, block, chainage)
                continue
            work_type = table.find(row, "work_type", self.work_types) if is_task else None
            if block is None or (is_task and work_type is None):
                continue
            if (first := seen.setdefault((block, work_type), row.number)) != row.number:
                name = f"{work_type}@{block}" if work_type else f"block {shown(block)}"
                table.fault(row, f"{name} is in row {first} already; keep one row")
                continue
            self._take_block(table, row, block, chainage)
            self._take_values(table, row, block, work_type)
        table.faults.raise_any()

    def laid_over(self, data: Map, place: Place | None) -> Map:
        """A column of quantities is complete; an empty cell elsewhere keeps the file's value."""
        data = Map(data)
        if self.length_unit and isinstance(data.get("units") or {}, dict):
            data = merge_projects(data, placed({"units": {"length": self.length_unit}}, place))
        if not self._has_blocks and self._blocks:
            data.put("blocks", self._new_blocks(data), place)
        elif changed := [block for block in self._blocks.values() if len(block) > 1]:
            data = merge_projects(data, {"blocks": Items((b, b.places["id"]) for b in changed)})
        if not self._values:
            return data
        works, changes = Items(), Items()
        for work, at in entries(data["work_types"]):
            if (name := id_of(work)) in self._values and name is not None:
                work, values = Map(work), self._values.pop(name)
                if "quantity" in values:
                    work.pop("quantity", None)
                if name in self._measures.units and work.get("unit") is None:
                    work.put("unit", self._measures.units[name], at)
                changes.add(_as_keys(work, values, at), at)
            works.add(work, at)
        data["work_types"] = works
        return merge_projects(data, {"work_types": changes})

    def _place_rows(self, table: Table, columns: list[int]) -> Callable[[Cell], float | str]:
        """Give each row its block and its two ends. Returns how to read those."""
        unit = places.unit_of_chainage(table)
        places.between_stations(table, lambda r: any(layout.amount(table, r, c) for c in columns))
        places.ends_from_lengths(table, self.length_unit, self._notation.station)
        if table.has("from") and not self.length_unit and not self._has_blocks:
            self.length_unit = places.own_unit(table, unit)
        chainage = places.chainage_reader(table, self.length_unit, unit)
        if not table.has("block", "task"):
            listed = self._listed_by_stretch()

            def listed_block(row: Row) -> str | None:
                ends = (table.value(row, table.column(role), chainage) for role in ("from", "to"))
                return listed.get(self._stretch(*ends) or ())

            places.name_by_chainage(table, listed_block)
        return chainage

    def _listed_by_stretch(self) -> dict[tuple[float, ...] | None, str | None]:
        listed = blocks_in_full(self._data) or list(self._blocks.values())
        blocks = listed if isinstance(listed, list) else []
        return {self._stretch(child(b, "from"), child(b, "to")): id_of(b) for b in blocks}

    def _stretch(self, *ends: Any) -> tuple[float, ...] | None:
        with suppress(ValueError):
            return tuple(sorted(round(self._notation.value(to_chainage(end)), 3) for end in ends))
        return None

    def _check_layout(self, table: Table) -> None:
        for meaning, column in table.columns.items():
            if meaning.role in VALUES and not meaning.work_type and not has_row_per_task(table):
                advice = "add a column `work_type`, or put the work type first in this header"
                table.fault(table.found.header, f"of which work type? {advice}", column)
        for one, other in (("from", "to"), ("across_low", "across_high")):
            if (table.column(one) is None) != (table.column(other) is None):
                table.fault(table.found.header, f"the table needs both `{one}` and `{other}`")

    def _add_blocks(self, table: Table) -> None:
        names = [table.name(row, "block") for row in table.rows]
        order = dict.fromkeys(names)
        if len(order) > limits.BLOCKS:
            message = f"{len(order):,} blocks are beyond the limit of {limits.BLOCKS:,}"
            raise refusal(Place(table.label), message)
        is_grouped = len(order) == len(list(groupby(names)))
        if has_row_per_task(table) and table.column("from") is None and not is_grouped:
            order = _order_of_a_full_type(table, len(order))
        places = {
            name: table.place(row) for name, row in zip(names[::-1], table.rows[::-1], strict=True)
        }
        for name in filter(None, order):
            self._blocks.setdefault(name, placed({"id": name}, places[name]))
        self._block_names = Names(self._blocks)

    def _take_block(
        self, table: Table, row: Row, name: str, chainage: Callable[[Cell], float | str]
    ) -> None:
        style = table.style
        across = [
            table.value(row, table.column(f"across_{s}"), style.number) for s in ("low", "high")
        ]
        values = {
            "from": table.value(row, table.column("from"), chainage),
            "to": table.value(row, table.column("to"), chainage),
            "available": table.value(row, table.column("available"), style.day),
            "across": None if across == [None, None] else across,
        }
        if name not in self._blocks:
            self._blocks[name] = placed({"id": name}, table.place(row))
        block = self._blocks[name]
        for key, value in values.items():
            if value is not None and key not in block:
                block.put(key, value, table.place(row))
            elif value is not None and block[key] != value:
                table.fault(row, f"{name} has another `{key}` in {_row(block.places[key], table)}")

    def _take_values(self, table: Table, row: Row, block: str, of_row: str | None) -> None:
        place = table.place(row)
        for (key, of_column), column in table.columns.items():
            if key not in VALUES or not (work_type := of_column or of_row):
                continue
            if key == "quantity":
                value = self._measures.quantity(table, row, column, work_type)
            else:
                value = table.value(row, column, table.style.number)
            if value is None and key != "quantity":
                continue
            keys = self._values.setdefault(work_type, {})
            by_block = keys[key] if key in keys else keys.setdefault(key, Map())
            if block in by_block and value not in (None, by_block[block]):
                earlier = _row(by_block.places[block], table)
                table.fault(row, f"{work_type}@{block} has another {key} in {earlier}", column)
            elif value is not None:
                by_block.put(block, value, place)

    def _new_blocks(self, data: Map) -> Items:
        blocks = list(self._blocks.values())
        if not any("from" in block or "to" in block for block in blocks):
            if all(len(block) == 1 for block in blocks):
                return Items((block["id"], block.places["id"]) for block in blocks)
            for index, block in enumerate(blocks):
                block.update({"from": index, "to": index + 1})
        # What cannot be sorted is left for the schema to explain.
        with suppress(ValueError):
            if not any("across" in block for block in blocks):
                blocks = _along_the_line(data, blocks)
        return Items((block, block.places["id"]) for block in blocks)


def _along_the_line(data: Map, blocks: list[Map]) -> list[Map]:
    """Blocks that overlap stay in the table's order, which shows where the stations jump."""
    notation = notation_in(data)
    spans = [[notation.value(to_chainage(b.get(key))) for key in ("from", "to")] for b in blocks]
    order = sorted(range(len(blocks)), key=lambda at: min(spans[at]))
    if notation.equations or any(
        min(spans[after]) < max(spans[before]) - 1e-6 for before, after in pairwise(order)
    ):
        return blocks
    falls = all(end < start for start, end in spans)
    return [blocks[at] for at in (order[::-1] if falls else order)]


def _as_keys(work: Map, values: dict[str, Map], place: Place | None) -> Map:
    """The columns of one work type, nested as the project file has them."""
    change = placed({"id": work["id"]}, place)
    is_range = is_speed_range(work.get("speed")) or any(k.startswith("speed.") for k in values)
    if "speed" in values and is_range:
        for key in ("speed.min", "speed.max"):
            both = Map(values["speed"])
            for block, speed in values.get(key, Map()).items():
                both.put(block, speed, values[key].places[block])
            values[key] = both
        del values["speed"]
    for key, by_block in values.items():
        *parents, last = key.split(".")
        target: Any = change.setdefault(parents[0], Map()) if parents else change
        target.put(last, by_block, next(iter(by_block.places.values()), place))
    return change


def _order_of_a_full_type(table: Table, count: int) -> dict[str, None]:
    """Without chainages, only a work type that has every block shows the order of them all."""
    orders: dict[str, dict[str, None]] = {}
    for row in table.rows:
        orders.setdefault(table.name(row, "work_type"), {})[table.name(row, "block")] = None
    full = {tuple(order) for order in orders.values() if len(order) == count}
    if len(full) != 1:
        advice = "add columns `from` and `to`, or list the `blocks` in the project"
        raise refusal(Place(table.label), f"the order of the blocks cannot be told; {advice}")
    return dict.fromkeys(full.pop())


def _row(place: Place, table: Table) -> str:
    return f"row {place.line}" + ("" if place.file == table.label else f" of {place.file}")
