"""Files of other format versions.

When a format changes, raise its `FORMAT` and add the step from the old version here. The files
in tests/project/format1/ must open in every release.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from linesched_cli import __version__
from linesched_cli.project.faults import refusal
from linesched_cli.project.text.scalars import to_whole
from linesched_cli.project.tree import Place, place_of

Migration = Callable[[dict[str, Any]], dict[str, Any]]

PROJECT_MIGRATIONS: Mapping[int, Migration] = {}
"""Step n turns the data of a format n project into format n + 1."""
RESULT_FORMAT = 1
RESULT_MIGRATIONS: Mapping[int, Migration] = {}


def up_to_date(
    data: dict[str, Any], current: int, migrations: Mapping[int, Migration], file: str | None
) -> dict[str, Any]:
    """The data in the current format. A newer file is refused before its keys cause confusion."""
    place = place_of(data, "format") or Place(file)
    try:
        version = 1 if data.get("format") is None else to_whole(data["format"], 1, 10**6)
    except ValueError as error:
        raise refusal(place, str(error), "format") from None
    if version > current:
        message = (
            f"the file has format {version}, and linesched {__version__} reads up to format"
            f" {current}; upgrade to a newer linesched"
        )
        raise refusal(place, message, "format")
    for step in range(version, current):
        data = migrations[step](data)
    return data
