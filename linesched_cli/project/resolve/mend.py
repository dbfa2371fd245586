"""Stand-ins for values that do not fit the schema.

The project is refused in any case. With stand-ins its ids, ranges and cycles can be checked in
the same run, and the user sees every fault at once.
"""

from __future__ import annotations

from typing import Any

from linesched_cli.project.tree import KeyPath, id_of

_WORK_STAND_INS: dict[str | int, Any] = {"quantity": 1, "speed": 1, "after": []}
_ITEM_STAND_INS: dict[str | int, dict[str, Any]] = {
    "links": {"from": "", "to": ""},
    "closures": {"from": 0, "to": 1},
    "milestones": {"id": "?", "due": 0},
    "zones": {"id": "?", "blocks": []},
    "pins": {},
    "activities": {"id": "?", "days": 1},
    "resources": {"id": "?"},
    "calendars": {"id": "?"},
    "delays": {"id": "?", "chance": 0, "days": 1},
    "seasons": {"from": 0, "to": 1, "pace": 1},
}


def mend(
    data: dict[str, Any], faulty: list[KeyPath], mended: set[KeyPath]
) -> dict[str, Any] | None:
    """A copy without the faulty values, whose paths go into `mended`; None if that cannot be."""
    copy = {key: list(value) if isinstance(value, list) else value for key, value in data.items()}
    for path in faulty:
        if not path:
            return None
        section = path[0]
        has_item = (
            len(path) > 1 and isinstance(path[1], int) and isinstance(copy.get(str(section)), list)
        )
        if section == "blocks":
            if not has_item or not _mend_block(copy, path, mended):
                return None
        elif section == "work_types":
            if not has_item or len(path) < 3 or path[2] == "id":
                return None
            _mend_work_type(copy["work_types"], path, mended)
        elif section in _ITEM_STAND_INS and has_item:
            items: Any = copy[str(section)]
            stand_in = dict(_ITEM_STAND_INS[section])
            if "id" in stand_in and path[2:] != ("id",):
                stand_in["id"] = id_of(items[path[1]]) or "?"
            items[path[1]] = stand_in
            mended.add(path[:2])
        else:
            copy.pop(str(section), None)
            mended.add(path[:1])
    return copy


def _mend_block(data: dict[str, Any], path: KeyPath, mended: set[KeyPath]) -> bool:
    """Drop the faulty key; or without a chainage, keep just the ids of all blocks."""
    blocks: Any = data["blocks"]
    mended.add(path[:2])
    if len(path) > 2 and not isinstance(blocks[path[1]], dict):
        return True  # They are down to their ids already.
    if len(path) > 2 and path[2] not in ("id", "from", "to"):
        blocks[path[1]] = {key: value for key, value in blocks[path[1]].items() if key != path[2]}
        return True
    data["blocks"] = [id_of(block) for block in blocks]
    return all(data["blocks"])


def _mend_work_type(work_types: Any, path: KeyPath, mended: set[KeyPath]) -> None:
    work = work_types[path[1]] = dict(work_types[path[1]])
    key = path[2]
    if key in _WORK_STAND_INS:
        work[key] = _WORK_STAND_INS[key]
    else:
        work.pop(key, None)
    mended.add(path[:3])
    if key == "quantity":  # These are judged by the blocks that have a task.
        mended.update(
            (*path[:2], other) for other in ("speed", "options", "route", "uniform_speed")
        )
    if key == "options":
        mended.add((*path[:2], "speed"))
