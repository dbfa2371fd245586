"""Chainage as planners write it: `12+345`, `No.12+5`."""

from __future__ import annotations

from dataclasses import dataclass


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
