"""Reading and writing result files."""

from __future__ import annotations

import json
import re
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from linesched_cli.errors import Fault, InputError
from linesched_cli.files import write_whole
from linesched_cli.project import limits
from linesched_cli.project.faults import Faults, refusal, shown
from linesched_cli.project.load import project_from_data
from linesched_cli.project.model import Project
from linesched_cli.project.schema.validate import validated
from linesched_cli.project.text.decode import decode, read_bytes
from linesched_cli.project.tree import Place
from linesched_cli.project.versions import RESULT_MIGRATIONS, up_to_date
from linesched_cli.schedule.file_references import loose_ends
from linesched_cli.schedule.result import FORMAT, Result

_BEFORE_JSON = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"
"""Byte-order marks and spaces."""
_RESULT_KEY = re.compile(rb'"status"\s*:\s*"|"work_type"\s*:[^{}]{0,999}"block"\s*:')
_PROJECT_KEY = re.compile(rb"work_types|extends|blocks")
_BREACHES_SHOWN = 10
_NO_RESULT = "this is not a result file; `solve --json FILE` writes one"


def is_result_file(path: Path) -> bool:
    """Whether a file is meant as a result, even a damaged one. A project may be JSON too."""
    is_named_json = path.suffix.lower() == ".json"
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            opening = stream.read(1000)
            if not is_named_json and not opening.lstrip(_BEFORE_JSON).startswith(b"{"):
                return False
            # Without its zero bytes, the ASCII in UTF-16 reads as ASCII.
            content = (opening + stream.read(limits.FILE_BYTES)).replace(b"\0", b"")
    except (OSError, ValueError):
        return False
    return bool(_RESULT_KEY.search(content)) or (is_named_json and not _PROJECT_KEY.search(content))


def read_result(path: Path) -> Result:
    """A result with the project that it carries. Its schedule has passed the verifier."""
    return _verified(read_unverified(path), str(path))


def result_from_json(text: str) -> Result:
    """`read_result` for the text of a result file."""
    return _verified(_parse(text, None), None)


def write_result(result: Result, path: Path) -> None:
    write_whole(path, result.to_json())


def read_unverified(path: Path) -> Result:
    """A result as the file has it, perhaps from another tool: it may break rules, and carries
    no project."""
    return _decode(read_bytes(path, limits.RESULT_BYTES), str(path))


def read_baseline(content: bytes, file: str) -> Result:
    """An earlier plan, of which only the figures and crews are needed."""
    result = _decode(content, file)
    if not result.tasks or result.cost.total is None or result.duration is None:
        raise refusal(Place(file), "this result has no schedule, so it cannot be a baseline")
    return result


def carried_project(result: Result, file: str | None) -> Project:
    """The project inside a result."""
    if result.document is None:
        advice = "solve the project again, or use `linesched check PROJECT --result FILE`"
        raise refusal(Place(file), f"this result does not carry its project; {advice}")
    try:
        project = project_from_data(result.document)
    except InputError as error:
        raise InputError(
            Fault(fault.message, file, key=".".join(filter(None, ["project", fault.key])))
            for fault in error.faults
        ) from None
    return replace(project, sources=(Path(file),) if file else ())


def _verified(result: Result, file: str | None) -> Result:
    from linesched_cli.schedule.verify import verify

    project = carried_project(result, file)
    if breaches := verify(project, result) or list(
        islice(loose_ends(project, result), _BREACHES_SHOWN)
    ):
        summary = "the result does not fit its project: it was edited or damaged, so solve again"
        shown_breaches = [*breaches[:_BREACHES_SHOWN], summary]
        raise InputError(Fault(message, file) for message in shown_breaches)
    return result.of(project)


def _decode(content: bytes, file: str) -> Result:
    return _parse(decode(content, file, None, "solve again")[0], file)


def _parse(text: str, file: str | None) -> Result:
    data = _json(text, file)
    if not isinstance(data, dict) or not data.keys() & {"status", "tasks"}:
        raise refusal(Place(file), _NO_RESULT)
    data = up_to_date(data, FORMAT, RESULT_MIGRATIONS, file)
    data = {key: value for key, value in data.items() if value is not None}
    faults = Faults(data, file)
    if isinstance(data.get("tasks"), list):
        _check_scalars(data["tasks"], faults)
    result, _ = validated(Result, data, faults)
    faults.raise_any()
    assert result is not None
    return result


def _check_scalars(tasks: list[Any], faults: Faults) -> None:
    """Another tool may name a block or a crew by a number. `true` is no number, though."""
    for index, task in enumerate(tasks):
        if isinstance(task, dict):
            for key in ("work_type", "block", "crew"):
                if type(task.get(key)) is int:
                    task[key] = str(task[key])
            for key in ("start", "finish", "speed"):
                if isinstance(task.get(key), bool):
                    faults.add(("tasks", index, key), f"expected a number, not {shown(task[key])}")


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
