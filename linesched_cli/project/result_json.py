"""The JSON of a result file."""

from __future__ import annotations

import json
from typing import Any

from linesched_cli.project.faults import Faults, refusal, shown
from linesched_cli.project.tree import Place
from linesched_cli.project.versions import RESULT_FORMAT, RESULT_MIGRATIONS, up_to_date

_NO_RESULT = "this is not a result file; `solve --json FILE` writes one"


def result_data(text: str, file: str | None) -> tuple[dict[str, Any], Faults]:
    """The keys of a result that have a value, in today's format, and its faults so far."""
    data = _json(text, file)
    if not isinstance(data, dict) or not data.keys() & {"status", "tasks"}:
        raise refusal(Place(file), _NO_RESULT)
    data = up_to_date(data, RESULT_FORMAT, RESULT_MIGRATIONS, file)
    data = {key: value for key, value in data.items() if value is not None}
    faults = Faults(data, file)
    for part in ("tasks", "activities"):
        if isinstance(data.get(part), list):
            _check_scalars(part, data[part], faults)
    return data, faults


def _check_scalars(part: str, items: list[Any], faults: Faults) -> None:
    """Another tool may name a block or a crew by a number. `true` is no number, though."""
    for index, item in enumerate(items):
        if isinstance(item, dict):
            for key in ("work_type", "block", "crew", "id", "option"):
                if type(item.get(key)) is int:
                    item[key] = str(item[key])
            for key in ("start", "finish", "speed", "days"):
                if isinstance(item.get(key), bool):
                    faults.add((part, index, key), f"expected a number, not {shown(item[key])}")


def _json(text: str, file: str | None) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        data = dict(pairs)
        if len(data) < len(pairs):
            seen: set[str] = set()
            for key, _ in pairs:
                if key in seen:
                    raise refusal(Place(file), f"the key {shown(key)} is repeated; keep one")
                seen.add(key)
        return data

    if not text.strip():
        raise refusal(Place(file, 1), "the file is empty")
    if not text.lstrip().startswith(("{", "[")):
        raise refusal(Place(file), _NO_RESULT)
    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        is_cut = not text.rstrip().endswith("}") and text.lstrip().startswith("{")
        cause = "the file is cut short" if is_cut else error.msg.removesuffix(" at").lower()
        message = f"this is not a valid result file (JSON): {cause}"
        raise refusal(Place(file, error.lineno), message) from None
    except (RecursionError, ValueError):
        message = (
            "this is not a valid result file: it is nested too deeply, or a number is too long"
        )
        raise refusal(Place(file), message) from None
