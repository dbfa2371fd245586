"""Chainage as planners write it: `12+345`, `No.12+5`."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

from linesched_cli.project.faults import shown
from linesched_cli.project.text.scalars import is_number, narrow, to_number

_STATIONS = re.compile(
    r"(?P<minus>-)?(?P<prefix>[^\W\d_]{1,8}\.? ?)?(?P<inner_minus>-)?(?P<stations>[0-9]{1,9})"
    r"(?: ?\+ ?(?P<offset>[0-9]{1,9}(?:\.[0-9]{1,12})?))?"
)


@dataclass(frozen=True)
class Notation:
    """How a project writes chainage. Without a station length it is a plain number."""

    station: float | None = None
    prefix: str = ""

    def format(self, chainage: float) -> str:
        if self.station is None:
            return f"{chainage:,.3f}".rstrip("0").rstrip(".")
        stations, rest = divmod(round(abs(chainage), 3), self.station)
        whole, _, decimals = f"{rest:.3f}".rstrip("0").partition(".")
        width = 1 if self.prefix else len(str(int(self.station) - 1))
        offset = whole.zfill(width) + (f".{decimals}" if decimals else "")
        return f"{'-' if chainage < 0 else ''}{self.prefix}{stations:.0f}+{offset}"

    def parse(self, chainage: float | str) -> float:
        """The distance that a chainage stands for. Raises ValueError with the cause."""
        if not isinstance(chainage, str):
            return chainage
        match = _match(chainage)
        if self.station is None:
            raise ValueError(
                f"'{chainage}' needs the length of a station: add `chainage: {{station: 1000}}`"
                " if 12+345 is 12,345, or 100 if 12+34 is 1,234, or 20 if No.12+5 is 245"
            )
        offset = float(match["offset"] or 0)
        if offset >= self.station:
            raise ValueError(
                f"in '{chainage}', {offset:g} is not less than a station of {self.station:g};"
                " check `chainage.station`"
            )
        distance = int(match["stations"]) * self.station + offset
        return -distance if match["minus"] or match["inner_minus"] else distance


def to_chainage(value: Any) -> float | str:
    """A number, or text in stations, which `Notation.parse` reads."""
    if not isinstance(value, str) or is_number(value) or not _STATIONS.fullmatch(narrow(value)):
        try:
            return to_number(value)
        except ValueError:
            if not isinstance(value, str) or "+" not in value or is_number(value):
                raise
    return _match(narrow(value))[0]


def prefix_of(chainage: float | str) -> str:
    """`No.` for `No.12+5`."""
    return _match(chainage)["prefix"] or "" if isinstance(chainage, str) else ""


def _match(text: str) -> re.Match[str]:
    match = _STATIONS.fullmatch(text)
    if not match or not (match["offset"] or (match["prefix"] or "").lower().startswith("no")):
        raise ValueError(f"expected a chainage such as 12345, 12+345 or No.12+5, not {shown(text)}")
    return match
