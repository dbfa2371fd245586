"""Reading and writing result files."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from linesched_cli.errors import Fault, InputError
from linesched_cli.files import write_whole
from linesched_cli.project import limits
from linesched_cli.project.faults import refusal
from linesched_cli.project.load import project_from_data
from linesched_cli.project.model import Project
from linesched_cli.project.result_json import result_data
from linesched_cli.project.schema.validate import validated
from linesched_cli.project.text.decode import decode, read_bytes
from linesched_cli.project.tree import Place
from linesched_cli.schedule.file_dates import carried_dates, earlier_dates
from linesched_cli.schedule.file_references import loose_ends
from linesched_cli.schedule.result import Result
from linesched_cli.schedule.verify import verify

_BEFORE_JSON = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"
"""Byte-order marks and spaces."""
_RESULT_KEY = re.compile(rb'"status"\s*:\s*"|"work_type"\s*:[^{}]{0,999}"block"\s*:')
_PROJECT_KEY = re.compile(rb"work_types|extends|blocks")
_BREACHES_SHOWN = 10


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


def carried_project(result: Result, file: str | None) -> Project:
    """The project inside a result."""
    if result.document is None:
        advice = "solve the project again, or use `linesched check PROJECT --result FILE`"
        raise refusal(Place(file), f"this result does not carry its project; {advice}")
    try:
        project = project_from_data(result.document, dates=carried_dates(result))
    except InputError as error:
        raise InputError(
            Fault(fault.message, file, key=".".join(filter(None, ["project", fault.key])))
            for fault in error.faults
        ) from None
    return replace(_fitting(project, result), sources=(Path(file),) if file else ())


def as_solved(project: Project, result: Result) -> Project:
    """The project with the working dates of its result, if both have the same calendars."""
    carried = result.document or {}
    if project.calendar is None or _calendars(carried) != _calendars(project.document):
        return project
    if dates := carried_dates(result):
        return project_from_data(project.document, dates=dates)
    return _fitting(project, result)


def _calendars(document: Mapping[str, Any]) -> tuple[Any, Any]:
    return document.get("calendar"), document.get("calendars")


def _fitting(project: Project, result: Result) -> Project:
    """For a result that carries no working dates, the project with such as fit its schedule."""
    site = project.calendar
    may_differ = site and (site.country or site.extra_workdays) and not result.working_dates
    if not may_differ or not verify(project, result):
        return project
    for dates in earlier_dates(project, result):
        with suppress(InputError):
            earlier = project_from_data(project.document, dates=dates)
            if not verify(earlier, result):
                return earlier
    return project


def _verified(result: Result, file: str | None) -> Result:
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
    data, faults = result_data(text, file)
    result, _ = validated(Result, data, faults)
    faults.raise_any()
    assert result is not None
    return result
