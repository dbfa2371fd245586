"""Chainage as planners write it: `12+345`, `No.12+5`, `CH 1200`, `km 12.5`.

Inside a project a place is a **position**: a distance along the line, which rises without a jump.
It equals the written chainage up to the first station equation.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from linesched_cli.project import units
from linesched_cli.project.faults import shown
from linesched_cli.project.text.scalars import is_number, narrow, to_number

_WRITTEN = re.compile(
    r"(?P<minus>-)?(?P<prefix>(?:bau-)?(?:[^\W\d_]{1,10}[.:]? ?){1,2})?(?P<inner_minus>-)?"
    r"(?P<number>[0-9]{1,12}(?:\.[0-9]{1,12})?)"
    r"(?: ?\+ ?(?P<offset>(?P<digits>[0-9]{1,9})(?:\.[0-9]{1,12})?))?"
    r"(?: ?(?P<unit>km|m|ft|mi|км|м))?(?: ?(?P<side>back|ahead|bk|ah))?",
    re.IGNORECASE,
)
_KM_AND_M = re.compile(r"([0-9]{1,6}) ?km? ?([0-9]{3}(?:\.[0-9]{1,3})?) ?m?", re.IGNORECASE)
_STATION_WORDS = {"sta", "stn", "st", "stat", "station"}
_PLAIN_PREFIXES = {"ch", "chg", "chn", "chge", "chainage", "bau", *_STATION_WORDS}
PREFIX_UNITS = {"km": "km", "км": "km", "kp": "km", "pk": "km", "k": "km", "mp": "mi", "mile": "mi"}
"""Kilometre points and mileposts."""
_NEAR = 1e-6


class Equation(NamedTuple):
    """A point at which the chainage jumps from `back` to `ahead`."""

    back: float
    ahead: float


class Run(NamedTuple):
    """The positions between two equations. There, chainage is position plus `shift`."""

    low: float
    high: float
    shift: float


@dataclass(frozen=True)
class Notation:
    """How a project writes chainage. Without a station length it is a plain number."""

    station: float | None = None
    prefix: str = ""
    equations: tuple[Equation, ...] = ()
    unit: str = ""
    """The project's unit of length, into which `km 12.5` is converted. Metres if empty."""

    @cached_property
    def runs(self) -> tuple[Run, ...]:
        runs, low, shift = [], -math.inf, 0.0
        for back, ahead in self.equations:
            runs.append(Run(low, back - shift, shift))
            low, shift = back - shift, shift + ahead - back
        return (*runs, Run(low, math.inf, shift))

    def chainage(self, position: float, end: bool = False) -> float:
        """The number written at a position. At an equation, the `end` of a stretch is `back`."""
        edge = position - _NEAR if end else position + _NEAR
        return position + next((run.shift for run in self.runs if edge <= run.high), 0.0)

    def format(self, position: float, end: bool = False) -> str:
        return self.spell(self.chainage(position, end))

    def span(self, start: float, end: float) -> tuple[str, str]:
        """The two ends of a stretch, as they are written."""
        return self.format(start), self.format(end, end > start)

    def written(self, position: float, end: bool = False) -> float | str:
        """A position as a project file gives it: with its side, if its chainage occurs twice."""
        chainage = self.chainage(position, end)
        try:
            self.parse(chainage)
        except ValueError:
            is_back = abs(self.parse(chainage, -math.inf) - position) < _NEAR
            return f"{chainage:.6f} {'back' if is_back else 'ahead'}"
        return chainage

    def ticks(self, low: float, high: float, step: float) -> list[tuple[float, str]]:
        """The positions in a range whose chainage is a multiple of `step`, with their labels.
        After an equation, none comes within half a step of the one before."""
        ticks: list[tuple[float, str]] = []
        for run in self.runs:
            first, last = max(low, run.low) + run.shift, min(high, run.high) + run.shift
            for count in range(math.ceil(first / step - 1e-9), math.floor(last / step + 1e-9) + 1):
                if not ticks or count * step - run.shift - ticks[-1][0] > step / 2:
                    ticks.append((count * step - run.shift, self.spell(count * step)))
        return ticks

    def spell(self, chainage: float) -> str:
        """A chainage, not a position, in this notation."""
        if self.station is None:
            return f"{chainage:,.3f}".rstrip("0").rstrip(".")
        stations, rest = divmod(round(abs(chainage), 3), self.station)
        whole, _, decimals = f"{rest:.3f}".rstrip("0").partition(".")
        width = 1 if _is_numbered(self.prefix) else len(str(int(self.station) - 1))
        offset = whole.zfill(width) + (f".{decimals}" if decimals else "")
        return f"{'-' if chainage < 0 else ''}{self.prefix}{stations:.0f}+{offset}"

    def parse(self, chainage: float | str, beyond: float | None = None) -> float:
        """The position of a chainage. Raises ValueError with the cause.

        One that occurs on both sides of an equation needs `back` or `ahead` after it, or else
        `beyond`: the first position from there on is meant.
        """
        value = self.value(chainage)
        found = [
            value - run.shift
            for run in self.runs
            if run.low - _NEAR <= value - run.shift <= run.high + _NEAR
        ]
        if not found:
            raise ValueError(f"there is no {self.spell(value)}: a station equation skips it")
        if side := (_match(chainage)["side"] if isinstance(chainage, str) else None):
            return found[0 if side.lower() in ("back", "bk") else -1]
        if beyond is not None:
            return next((at for at in found if at >= beyond - _NEAR / 2), found[-1])
        if found[-1] - found[0] > _NEAR:
            text = self.spell(value).replace(",", "")
            raise ValueError(
                f"{text} lies on both sides of a station equation; write `{text} back` or"
                f" `{text} ahead`"
            )
        return found[0]

    def value(self, chainage: float | str) -> float:
        """The number that a written chainage stands for, whatever the equations."""
        if not isinstance(chainage, str):
            return chainage
        match = _match(chainage)
        sign = -1 if match["minus"] or match["inner_minus"] else 1
        if _is_in_stations(match):
            return sign * self._stations(chainage, match)
        unit = _unit(match)
        if self.station and not unit and _may_count_stations(match):
            count = int(match["number"])
            both = f"{self.spell(count * self.station)} or {self.spell(count)}"
            raise ValueError(f"'{chainage}' may be {both}; write one of these")
        by = units.factor(unit, self.unit or "m") if unit else 1.0
        if by is None:
            cause = f"'{chainage}' cannot be converted to {shown(self.unit)}"
            raise ValueError(f"{cause}; set `units: {{length: m}}`, or km, ft or mi")
        return sign * units.converted(float(match["number"]), by)

    def _stations(self, chainage: str, match: re.Match[str]) -> float:
        if self.station is None:
            likely = station_shown_by([chainage])
            raise ValueError(
                f"'{chainage}' needs the length of a station: add `chainage: {{station:"
                f" {likely or (20 if _is_numbered(match['prefix']) else 1000)}}}`. It is 1000 if"
                " 12+345 is 12,345, or 100 if 12+34 is 1,234, or 20 if No.12+5 is 245"
            )
        offset = float(match["offset"] or 0)
        if offset >= self.station:
            raise ValueError(
                f"in '{chainage}', {offset:g} is not less than a station of {self.station:g};"
                " check `chainage.station`"
            )
        return int(match["number"]) * self.station + offset


def to_chainage(value: Any) -> float | str:
    """A number, or text with stations or a unit, which `Notation.parse` reads."""
    if not isinstance(value, str) or is_number(value) or not re.search(r"[^-\d.,\s]", value):
        return to_number(value)
    value = _without_comma(narrow(value))
    if in_km := _KM_AND_M.fullmatch(value):
        value = f"{int(in_km[1]) + float(in_km[2]) / 1000:.6f}".rstrip("0").rstrip(".") + " km"
    if "," in value:
        advice = "write decimals with a point, and thousands without a comma"
        raise ValueError(f"the comma in {shown(value)} is ambiguous; {advice}")
    match = _match(narrow(value))
    if _is_in_stations(match) or _unit(match) or match["side"] or _may_count_stations(match):
        return match[0]
    return to_number(match["number"]) * (-1 if match["minus"] or match["inner_minus"] else 1)


def _without_comma(text: str) -> str:
    """After `CH` a comma parts thousands. Among kilometres and stations it is the decimal sign."""
    if re.fullmatch(r"(?i)ch\D{0,8}[1-9]\d{0,2}(,\d{3})+(\.\d+)?( ?m| ?ft)?", text):
        return text.replace(",", "")
    return text.replace(",", ".") if re.search(r"(?i)km|км|^[pk]{2}|\+", text) else text


def is_chainage(text: str) -> bool:
    try:
        to_chainage(text)
    except ValueError:
        return False
    return True


def no_chainage(text: str) -> str:
    examples = "12345, CH 12345, km 12.345, 12+345 or No.12+5"
    return f"expected a chainage such as {examples}, not {shown(text)}"


def prefix_of(chainage: float | str) -> str:
    """`No.` for `No.12+5`."""
    match = _match(chainage) if isinstance(chainage, str) else None
    return match["prefix"] or "" if match and _is_in_stations(match) else ""


def unit_in(chainage: float | str) -> str:
    """`km` for `km 12.5`."""
    match = _match(chainage) if isinstance(chainage, str) else None
    return _unit(match) if match and not _is_in_stations(match) else ""


def station_shown_by(chainages: Iterable[float | str]) -> int | None:
    """The length of a station, if all have the same two or three digits after the `+`."""
    matches = [_match(text) for text in chainages if isinstance(text, str) and not is_number(text)]
    widths = {len(m["digits"]) for m in matches if m["digits"] and not _is_numbered(m["prefix"])}
    return 10 ** widths.pop() if widths in ({2}, {3}) else None


def _is_numbered(prefix: str | None) -> bool:
    """`No.12` is a whole station, and what follows it has no leading zeros."""
    return (prefix or "").lower().startswith("no")


def _is_in_stations(match: re.Match[str]) -> bool:
    return bool(match["offset"]) or _is_numbered(match["prefix"])


def _may_count_stations(match: re.Match[str]) -> bool:
    is_count = match["number"].isdigit() and int(match["number"]) > 0
    return is_count and not _STATION_WORDS.isdisjoint(_prefixes(match))


def _prefixes(match: re.Match[str]) -> list[str]:
    return re.findall(r"\w+", (match["prefix"] or "").lower())


def _unit(match: re.Match[str]) -> str:
    named = (PREFIX_UNITS[word] for word in _prefixes(match) if word in PREFIX_UNITS)
    return (match["unit"] or next(named, "")).lower()


def _match(text: str) -> re.Match[str]:
    """Any word may stand before stations. Before a plain number it must be a known one, or a
    block's name would pass for a chainage."""
    if match := _WRITTEN.fullmatch(text):
        is_known = all(word in _PLAIN_PREFIXES or word in PREFIX_UNITS for word in _prefixes(match))
        if "." not in match["number"] if _is_in_stations(match) else is_known:
            return match
    raise ValueError(no_chainage(text))
