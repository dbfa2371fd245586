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
from linesched_cli.project.settings import parse_setting
from linesched_cli.project.sources import Sources
from linesched_cli.project.tables import headers
from linesched_cli.project.tables.quantities import has_row_per_task, with_tables
from linesched_cli.project.tables.sheet import text_of
from linesched_cli.project.tables.table import Table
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
    "tables": "Blocks and quantities are read from here on every run.",
    "calendar": "The table has dates. Put the real start of the job here.",
    "cost": "Paid for each working day until the last task ends.",
    "work_types": "In every block, each work type follows the one above it. `speed` is quantity\n"
    "# per day for one crew. `per_speed` is paid for each task, times its speed.",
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
    data["work_types"] = _work_types(data)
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
    return text, read_text(text, project_file).notes


def _work_types(data: Map) -> list[dict[str, Any]]:
    """A work type for each one that the rows name, or else for each column of figures."""
    renamed = child(data["tables"], "columns")
    targets = [str(word) for word in renamed.values()] if isinstance(renamed, dict) else []
    roles = headers.Vocabulary(headers.QUANTITY_ROLES)
    named = [headers.split_value(word)[0] for word in targets if not roles.meaning(word)]
    vocabulary = headers.Vocabulary(headers.QUANTITY_ROLES, headers.Names(named))
    table = Table(data, ("tables",), vocabulary, Sources())
    if not table.found.names_rows and len(table.found.header.filled()) > 1 and renamed is None:
        first = text_of(table.found.header.filled()[0])
        if not roles.meaning(first) and not is_number(first):
            data["tables"]["columns"] = {first: "block"}
            return _work_types(data)
    table.read()
    if has_row_per_task(table):
        found = [(name, "") for row in table.rows if (name := table.name(row, "work_type"))]
    else:
        found = _from_headers(table)
    works: dict[str, dict[str, Any]] = {}
    for name, unit in found:
        work = {"id": name.replace("@", "at"), "name": name if "@" in name else "", "unit": unit}
        works.setdefault(headers.words(name), {key: text for key, text in work.items() if text})
    if not works:
        message = "no quantities were found; give a column for each work type, or a row per task"
        raise refusal(table.place(table.found.header), message)
    return list(works.values())


def _from_headers(table: Table) -> list[tuple[str, str]]:
    """Names and units. Brackets that tell two columns apart are part of the name."""
    columns = {c: table.headers[c] for c in table.unknown_columns() if table.has_figures(c)}
    columns |= {c: m.work_type for m, c in table.columns.items() if m.work_type}
    texts = [" ".join(columns[column].split()) for column in sorted(columns) if columns[column]]
    parts = [headers.split_unit(text) for text in texts]
    bare = [name for name, _ in parts]
    found = []
    for text, (name, unit) in zip(texts, parts, strict=True):
        work_type, key = headers.split_value(name)
        if key in (None, "quantity"):
            found.append((text, "") if bare.count(name) > 1 else (work_type, unit))
    return found


def _add_placeholders(data: Map, read: Map) -> None:
    """Speeds at which a usual task takes about a week, and prices that make that a fair choice."""
    blocks = read.get("blocks") or []
    dates = [day for block in blocks if isinstance(day := child(block, "available"), date)]
    if dates:
        data.setdefault("calendar", {"start": min(dates)})
    data.setdefault("cost", {"indirect_per_day": _INDIRECT_PER_DAY})
    for work, from_table in zip(data["work_types"], read["work_types"], strict=True):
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
