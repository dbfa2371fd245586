"""Starter projects: an invented one, and one around a planner's own table."""

from __future__ import annotations

import os
from collections.abc import Sequence
from datetime import date
from importlib.resources import files
from pathlib import Path
from statistics import median
from typing import Any

from linesched_cli.project.faults import refusal
from linesched_cli.project.load import read_text
from linesched_cli.project.merge import merge_projects
from linesched_cli.project.settings import parse_setting
from linesched_cli.project.sources import Sources
from linesched_cli.project.tables.headers import Vocabulary
from linesched_cli.project.tables.listed import holds_activities, with_tables
from linesched_cli.project.tables.survey import survey
from linesched_cli.project.tables.words import QUANTITY_ROLES
from linesched_cli.project.text.scalars import is_number, to_number
from linesched_cli.project.tree import Map, Place, child, value_at
from linesched_cli.project.write import to_yaml

_TASK_DAYS = 5
_INDIRECT_PER_DAY = 1000
_OPENING = """\
# A starter project around a table. The speeds and prices below are invented
# placeholders: replace them with yours before you trust a plan.
"""
_COMMENTS = {
    "tables": "This table is read on every run.",
    "chainage": "The length of a station: 1000 if 12+345 is 12,345, or 100 if 12+34 is 1,234.",
    "blocks": "The site, cut into equal blocks. Put the real chainage here.",
    "calendar": "The table has dates. Put the real start of the job here.",
    "cost": "Paid for each working day until the last task ends.",
    "work_types": "In every block, each work type follows the one above it. `speed` is quantity\n"
    "# per day for one crew. `per_speed` is paid for each task, times its speed.\n"
    "# It waits until a block is finished; `follow: {distance: 100}` lets it trail the\n"
    "# crew ahead at that distance instead.",
}


def plain_starter() -> str:
    return files(__package__).joinpath("starter.yaml").read_text(encoding="utf-8")


def starter_around(
    table_file: Path, project_file: Path, settings: Sequence[str] = ()
) -> tuple[str, tuple[str, ...]]:
    """The text of a valid project, to be saved as `project_file`, that reads the table; and what
    was inferred or passed over in reading it."""
    changes = [parse_setting(text) for text in settings]
    data = Map({"name": table_file.stem, "tables": {"file": str(table_file)}})
    for change in changes:
        if change.steps[0] != "work_types":
            data = change.apply(data)
    if not isinstance(data.get("tables"), dict):
        raise refusal(None, "--from names the table; --set takes its keys, as in tables.sheet=Q")
    notes: list[str] = []
    if holds_activities(data, data, ("tables",), Vocabulary(QUANTITY_ROLES)):
        data.setdefault("cost", {"indirect_per_day": _INDIRECT_PER_DAY})
    else:
        data, notes = _with_work_types(data)
        _add_placeholders(data, with_tables(data, data, Sources()))
    for change in changes:
        if change.steps[0] == "work_types":
            data = change.apply(data)
    data["tables"]["file"] = _relative(table_file, project_file.parent)
    sections = [
        (f"# {_COMMENTS[key]}\n" if key in _COMMENTS else "") + _section(key, data[key])
        for key in sorted(data, key=lambda key: key == "work_types")
    ]
    text = "\n".join([_OPENING, *sections])
    return text, (*notes, *read_text(text, project_file).notes)


def _with_work_types(data: Map) -> tuple[Map, list[str]]:
    """The data with the table's work types and the keys that it needs; and what was inferred."""
    found = survey(data)
    keys = {"columns": found.columns, "rows": found.rows}
    guessed: dict[str, Any] = {"tables": {key: value for key, value in keys.items() if value}}
    if found.station and value_at(data, ("chainage", "station")) is None:
        guessed["chainage"] = {"station": found.station}
        found.notes.append(f"by the digits after the +, a station is taken as {found.station}")
    if found.needs_blocks and "blocks" not in data:
        guessed["blocks"] = {"from": 0, "to": 1000, "count": 4}
        found.notes.append("the blocks are placeholders: put the real chainage under `blocks`")
    data = merge_projects(data, guessed)
    data["work_types"] = [
        {"id": name.replace("@", "at"), "name": name} if "@" in name else {"id": name}
        for name in found.work_types.values()
    ]
    return data, found.notes


def _add_placeholders(data: Map, read: Map) -> None:
    """Speeds at which a usual task takes about a week, and prices that make that a fair choice."""
    blocks = listed if isinstance(listed := read.get("blocks"), list) else []
    dates = [day for block in blocks if isinstance(day := child(block, "available"), date)]
    if dates:
        data.setdefault("calendar", {"start": min(dates)})
    if "units" in read:
        data["units"] = read["units"]
    data.setdefault("cost", {"indirect_per_day": _INDIRECT_PER_DAY})
    for work, from_table in zip(data["work_types"], read["work_types"], strict=True):
        if "unit" in from_table:
            work["unit"] = from_table["unit"]
        usual = _usual(from_table.get("quantity"))
        if usual is None:
            raise refusal(Place(data["tables"]["file"]), f"{work['id']} has no quantity above 0")
        speeds = value_at(from_table, ("speed", "max")) or value_at(from_table, ("speed", "min"))
        speed = _usual(speeds or from_table.get("speed")) or usual / _TASK_DAYS
        if "speed" not in from_table:
            work["speed"] = {"min": _rounded(speed / 2), "max": _rounded(speed * 2)}
        elif speeds and len(from_table["speed"].keys() & {"min", "max"}) == 1:
            given = speeds.values()
            is_top = "max" in from_table["speed"]
            work["speed"] = {"min": min(given) / 2} if is_top else {"max": max(given) * 2}
        if "cost" not in from_table:
            share = _INDIRECT_PER_DAY / len(data["work_types"])
            work["cost"] = {"per_speed": _rounded(share * usual / speed**2)}


def _usual(by_block: Any) -> float | None:
    values = [v for v in by_block.values() if isinstance(v, float) and v > 1e-9] if by_block else []
    return median(values) if values else None


def _rounded(value: float) -> float:
    rounded = float(f"{value:.2g}")
    return int(rounded) if rounded.is_integer() else rounded


def _section(key: str, value: Any) -> str:
    if key == "tables" and len(value) == 1:
        value = value["file"]
    return to_yaml({key: _as_typed(value)})


def _as_typed(value: Any) -> Any:
    """Plain data, in which a number from `--set` is written without quotes."""
    if isinstance(value, dict):
        return {key: _as_typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_typed(item) for item in value]
    if isinstance(value, str) and is_number(value) and len(value) < 16 and "e" not in value.lower():
        number = to_number(value)
        return next((n for n in (int(number), number) if str(n) == value), value)
    return value


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # On another drive.
        return path.resolve().as_posix()
