"""Laying changes over a project: what `extends`, `--set` and tables have in common.

Nothing is changed in place, since YAML aliases share their values.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any

from linesched_cli.project import limits
from linesched_cli.project.chainage import Equation, Notation, to_chainage
from linesched_cli.project.faults import nearest, refusal, unknown
from linesched_cli.project.resolve.site import equal_blocks
from linesched_cli.project.schema.work import is_speed_range
from linesched_cli.project.text.scalars import to_flag, to_number, to_whole
from linesched_cli.project.tree import Items, Map, Place, child, entries, id_of, place_of, value_at

BY_ID = {
    "blocks": "block",
    "work_types": "work type",
    "activities": "activity",
    "resources": "resource",
    "calendars": "calendar",
    "zones": "zone",
    "milestones": "milestone",
    "delays": "delay",
}
"""The lists at the top level whose items have ids. So have the `options` within an item."""
_KINDS = {**BY_ID, "options": "option"}
_NEEDED_WHEN_NEW = {
    "blocks": ("from",),
    "work_types": ("quantity",),
    "activities": ("days", "options"),
    "options": ("speed", "days"),
    "zones": ("blocks",),
    "milestones": ("due",),
    "delays": ("chance",),
}
PER_BLOCK = (
    ("quantity",),
    ("speed",),
    *(("speed", key) for key in ("min", "max", "initial")),
    ("wait_after",),
    ("wait_after_elapsed",),
    *(("cost", key) for key in ("per_speed", "fixed", "per_unit", "per_unit_at_max", "per_day")),
)
"""The keys of a work type, or of one of its options, that take a number for each block."""
BY_BLOCK = (*PER_BLOCK, ("direction",))
"""With those that take a word."""


def merge_projects(base: dict[str, Any], changes: dict[str, Any]) -> Map:
    """Maps merge by key, and lists of things with ids by id. Null removes; the rest replaces."""
    merged = Map(base)
    # Blocks come first, since a per-block value is merged by their ids.
    for key in sorted(changes, key=lambda key: key != "blocks"):
        old, new = merged.get(key), changes[key]
        if key in BY_ID and _all_have_ids(new):
            old = blocks_in_full(base) if key == "blocks" else old
            ids = block_ids(merged) if key == "work_types" else None
            items = _merge_items(key, old if isinstance(old, list) else [], new, ids)
            merged.put(key, items, place_of(base, key) or place_of(changes, key))
        else:
            _merge_key(merged, changes, key, (), None)
        if key == "blocks" and isinstance(new, list) and all(map(id_of, new)):
            keep_values_with_blocks(merged, block_ids(base))
    return merged


def block_ids(data: dict[str, Any]) -> list[str]:
    """The ids of the blocks, as far as they can be told before validation."""
    blocks = data.get("blocks")
    if isinstance(blocks, list):
        return [id_of(block) or str(block).strip() for block in blocks]
    try:
        count = to_whole(value_at(blocks, ("count",)), 1, limits.BLOCKS)
    except ValueError:
        return []
    return [f"B{number}" for number in range(1, count + 1)]


def blocks_in_full(data: dict[str, Any]) -> Any:
    """The blocks as a list of maps, whatever their spelling; as they are, if they are faulty."""
    blocks, place = data.get("blocks"), place_of(data, "blocks")
    if isinstance(blocks, list) and not any(isinstance(block, dict) for block in blocks):
        return Items(
            (placed({"id": name, "from": index, "to": index + 1}, at), at)
            for index, (name, at) in enumerate(entries(blocks))
        )
    if not isinstance(blocks, dict) or not (names := block_ids(data)):
        return blocks
    try:
        notation = notation_in(data)
        start, end = (notation.parse(to_chainage(blocks.get(key))) for key in ("from", "to"))
    except ValueError as error:
        raise refusal(place, str(error), "blocks") from None
    rises, listed = end > start, Items()
    for block in equal_blocks(start, end, len(names)):
        ends = {
            "from": notation.written(block.start, not rises),
            "to": notation.written(block.end, rises),
        }
        listed.add(placed({"id": block.id, **ends}, place), place)
    return listed


def by_block(value: Any, blocks: list[str], place: Place | None) -> Any:
    """A per-block value as a map from block id; as it is, if it is one already or is faulty."""
    if isinstance(value, str | int | float):
        return placed(dict.fromkeys(blocks, value), place)
    if not isinstance(value, list) or len(value) != len(blocks):
        return value
    spread = Map()
    for block, (item, at) in zip(blocks, entries(value), strict=True):
        spread.put(block, item, at or place)
    return spread


def placed(values: dict[str, Any], place: Place | None) -> Map:
    """A map that was all written in one place."""
    result = Map()
    for key, value in values.items():
        result.put(key, value, place)
    return result


def keep_values_with_blocks(data: Map, blocks_before: list[str]) -> None:
    """Once blocks are added or removed, each remaining block keeps its per-block values."""
    blocks = set(block_ids(data))
    if blocks == set(blocks_before) or not isinstance(data.get("work_types"), list):
        return

    def rekeyed(value: Any, keys: tuple[str, ...]) -> Any:
        if keys in BY_BLOCK and not is_speed_range(value):
            value = by_block(value, blocks_before, None) if isinstance(value, list) else value
            if isinstance(value, dict):
                value = Map(value)
                for block in set(blocks_before) - blocks:
                    value.pop(block, None)
        elif keys == ("options",) and isinstance(value, list):
            value = Items((rekeyed(option, ()), at) for option, at in entries(value))
        elif isinstance(value, dict) and len(keys) < 2:
            value = Map(value)
            value.update({key: rekeyed(item, (*keys, key)) for key, item in value.items()})
        return value

    data["work_types"] = Items((rekeyed(w, ()), at) for w, at in entries(data["work_types"]))


def notation_in(data: dict[str, Any]) -> Notation:
    """That of data that is not validated yet, without the parts that are faulty."""
    unit, listed = value_at(data, ("units", "length")), value_at(data, ("chainage", "equations"))
    notation = Notation(unit=unit.strip() if isinstance(unit, str) else "")
    with suppress(ValueError):
        station = to_number(value_at(data, ("chainage", "station")))
        notation = replace(notation, station=station if station > 0 else None)
    with suppress(ValueError):
        equations = tuple(
            Equation(*(notation.value(to_chainage(child(e, key))) for key in Equation._fields))
            for e in (listed if isinstance(listed, list) else ())
        )
        notation = replace(notation, equations=equations)
    return notation


def _all_have_ids(items: Any) -> bool:
    return isinstance(items, list) and bool(items) and all(map(id_of, items))


def _merge_items(section: str, old: list[Any], new: list[Any], blocks: list[str] | None) -> Items:
    merged = entries(old)
    position = {id_of(item): index for index, item in enumerate(old)}
    seen, removed = set(), set()
    for item, place in entries(new):
        name = id_of(item) or ""
        if name in seen:
            raise refusal(place, f"another {_KINDS[section]} has this id", f"{section}.{name}")
        seen.add(name)
        item = Map(item)
        if _is_removal(item, place):
            if name not in position:
                known = [key for key in position if key]
                raise refusal(place, unknown(_KINDS[section], name, known), section)
            removed.add(position[name])
        elif name in position:
            before, first_place = merged[position[name]]
            merged[position[name]] = (_merge_maps(before, item, (), blocks), first_place)
        else:
            _refuse_misspelt(section, item, [key for key in position if key], place)
            merged.append((item, place))
    return Items(entry for index, entry in enumerate(merged) if index not in removed)


def _refuse_misspelt(section: str, item: Map, known: list[str], place: Place | None) -> None:
    """An id that is nearly known, on an item too bare to be new, was meant as a change."""
    name, needed = id_of(item) or "", _NEEDED_WHEN_NEW.get(section, ())
    if needed and item.keys().isdisjoint(needed) and nearest(name, known, 0.7):
        keys = "` or `".join(needed)
        message = f"{unknown(_KINDS[section], name, known)} If it is new, give its `{keys}`"
        raise refusal(place, message, section)


def _is_removal(item: Map, place: Place | None) -> bool:
    try:
        return to_flag(item.pop("remove", False))
    except ValueError as error:
        raise refusal(place, str(error), "remove") from None


def _merge_maps(
    old: dict[str, Any], new: dict[str, Any], keys: tuple[str, ...], blocks: list[str] | None
) -> Map:
    merged = Map(old)
    for key in new:
        _merge_key(merged, new, key, keys, blocks)
    return merged


def _merge_key(
    merged: Map, changes: dict[str, Any], key: str, keys: tuple[str, ...], blocks: list[str] | None
) -> None:
    """`keys` lead here from a work type or its option, and `blocks` is None anywhere else."""
    old, new, keys = merged.get(key), changes[key], (*keys, key)
    if new is None and (key in merged or (keys[:-1] in BY_BLOCK and key in (blocks or ()))):
        merged.pop(key, None)
        return
    if isinstance(new, dict) and blocks is not None and keys in BY_BLOCK and old is not None:
        old = reshaped(
            old, keys == ("speed",) and is_speed_range(new), blocks, place_of(merged, key)
        )
    if isinstance(new, dict) and isinstance(old, dict):
        new = _merge_maps(old, new, keys, blocks)
    elif keys == ("options",) and isinstance(old, list) and _all_have_ids(new):
        new = _merge_items(key, old, changes[key], blocks)
    merged.put(key, new, place_of(changes, key))


def reshaped(old: Any, as_range: bool, blocks: list[str], place: Place | None) -> Any:
    """A per-block value in the form that a change to a part of it needs."""
    if as_range:
        return old if is_speed_range(old) else placed({"min": old, "max": old}, place)
    return None if is_speed_range(old) and old else by_block(old, blocks, place)
