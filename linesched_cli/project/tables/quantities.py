"""Blocks, quantities and other per-block values from the project's `tables`."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from itertools import groupby, pairwise
from typing import Any

from linesched_cli.project import limits, units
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
from linesched_cli.project.tables import layout, places, stretches
from linesched_cli.project.tables.columns import pass_over_unknown_columns
from linesched_cli.project.tables.headers import Meaning, Names, names_in
from linesched_cli.project.tables.layout import has_row_per_task
from linesched_cli.project.tables.measures import Measures
from linesched_cli.project.tables.roles import Roles
from linesched_cli.project.tables.sheet import Cell, Row
from linesched_cli.project.tables.stretches import Stretch
from linesched_cli.project.tables.table import Table
from linesched_cli.project.tables.words import VALUES
from linesched_cli.project.tree import Items, Map, Place, entries, id_of

ReadChainage = Callable[[Cell], float | str]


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
        listed = blocks_in_full(self._data) or list(self._blocks.values())
        blocks = stretches.listed_stretches(listed, self._notation)
        Roles(table).for_a_project(self._block_names, self.work_types)
        site = (blocks[0].low, blocks[-1].high) if blocks else None
        layout.straighten(table, self._block_names, self.work_types, site)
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
        if table.has("block", "task") or not self._share_out(table, chainage, blocks):
            self._take_rows(table, columns, chainage)
        table.faults.raise_any()

    def _take_rows(self, table: Table, columns: list[int], chainage: ReadChainage) -> None:
        if not table.has("block", "task"):
            names = [stretches.name_by_chainage(table, row) for row in table.rows]
            table.add_column(Meaning("block"), "block", names)
        # A later table may add blocks only if it says where they are.
        if not self._has_blocks and (not self._blocks or table.has("from")):
            self._add_blocks(table)
        is_task = has_row_per_task(table)
        seen: dict[tuple[str, str | None], int] = {}
        for row in table.rows:
            block = table.find(row, "block", self._block_names)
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

    def _share_out(self, table: Table, chainage: ReadChainage, blocks: list[Stretch]) -> bool:
        """Spread rows without ids by length over the blocks that there are. Where there are none,
        and items of work overlap, each end of an item becomes the end of a block."""
        spans = stretches.row_stretches(table, chainage, self._notation)
        if spans is None or stretches.overlap(blocks) or table.has("across_low"):
            return False
        if not self._block_names.ids and has_row_per_task(table):
            blocks = stretches.blocks_for_items(table, spans, self._notation)
            for block in blocks:
                keys = {"id": block.name, "from": block.ends[0], "to": block.ends[1]}
                self._blocks[block.name] = placed(keys, table.place(table.found.header))
            self._block_names = Names(self._blocks)
        spread = []
        for row, span in zip(table.rows, spans, strict=True) if blocks else ():
            parts = stretches.shares(span, blocks)
            work = table.find(row, "work_type", self.work_types) if table.has("work_type") else None
            if abs(sum(share for _, share in parts) - 1) > 1e-3:
                table.refuse_row(row, f"a part of {span.name} lies in none of the project's blocks")
            for block, share in parts:
                self._take_block(table, row, block.name, None)
                self._take_values(table, row, block.name, work, share)
            spread += [row] * (len(parts) > 1)
        if spread:
            table.note(f"shared out by length over several blocks: {table.listed(spread)}")
        return bool(blocks)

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

    def _place_rows(self, table: Table, columns: list[int]) -> ReadChainage:
        """Give each row its two ends. Returns how to read those."""
        unit = places.unit_of_chainage(table)
        places.between_stations(table, lambda r: any(layout.amount(table, r, c) for c in columns))
        places.ends_from_lengths(table, self.length_unit, self._notation.station)
        if table.has("from") and not self.length_unit and not self._has_blocks:
            self.length_unit = places.own_unit(table, unit)
        return places.chainage_reader(table, self.length_unit, unit)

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

    def _take_block(self, table: Table, row: Row, name: str, chainage: ReadChainage | None) -> None:
        style = table.style
        across = [
            table.value(row, table.column(f"across_{s}"), style.number) for s in ("low", "high")
        ]
        values = {
            **{k: chainage and table.value(row, table.column(k), chainage) for k in ("from", "to")},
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

    def _take_values(
        self, table: Table, row: Row, block: str, of_row: str | None, share: float | None = None
    ) -> None:
        """With a `share`, that much of the row's quantities adds to the block's."""
        place = table.place(row)
        for (key, of_column), column in table.columns.items():
            if key not in VALUES or not (work_type := of_column or of_row):
                continue
            if key == "quantity":
                value = self._measures.quantity(table, row, column, work_type)
            else:
                value = self._measures.figure(table, row, column, work_type, key)
            if value is None and key != "quantity":
                continue
            keys = self._values.setdefault(work_type, {})
            by_block = keys[key] if key in keys else keys.setdefault(key, Map())
            if share is not None and value is not None and key in ("quantity", "cost.fixed"):
                by_block.put(block, by_block.get(block, 0.0) + units.converted(value, share), place)
            elif block in by_block and value not in (None, by_block[block]):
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
