"""Holding a batch against the `summary.csv` of an earlier one."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from linesched_cli.errors import Fault, InputError
from linesched_cli.project.limits import FILE_BYTES
from linesched_cli.project.tables.csv_file import csv_sheets
from linesched_cli.project.tables.sheet import text_of
from linesched_cli.project.text.decode import decode, read_bytes
from linesched_cli.studies.outcome import Totals
from linesched_cli.wording import days, listing, money, percent, plain

_ROUNDING = 1e-6
_COLUMNS = ("scenario", "cost", "duration", "finish_date")
_COPY = "use a copy of the summary.csv that `batch` wrote, just as it is"


@dataclass(frozen=True)
class Earlier:
    cost: float
    duration: float
    finish_date: date | None = None


@dataclass(frozen=True)
class Baseline:
    scenarios: Mapping[str, Earlier]
    """Those that had a schedule, by `key` of their name."""
    cost_tolerance: float = 0.0
    """A share of the earlier cost."""
    days_tolerance: float = 0.0
    """Calendar days between two end dates; working days where either has no date."""

    def of(self, name: str) -> Earlier | None:
        return self.scenarios.get(key(name))

    def breaches(self, earlier: Earlier, now: Totals, currency: str) -> list[str]:
        """How a schedule is worse than the earlier one, beyond the tolerances."""
        found = []
        rise = now.cost - earlier.cost
        if rise > (self.cost_tolerance + _ROUNDING) * abs(earlier.cost):
            share = f" ({percent(rise / abs(earlier.cost))})" if earlier.cost else ""
            found.append(f"costs {money(rise, currency)}{share} more than the baseline")
        delay = now.duration - earlier.duration
        if now.finish_date and earlier.finish_date:
            delay = (now.finish_date - earlier.finish_date).days
        if delay > self.days_tolerance + _ROUNDING:
            found.append(f"ends {days(delay)} later than the baseline")
        return found


def key(name: str) -> str:
    """A scenario's name as it comes back from a CSV file, which guards `-a` as `'-a`."""
    return plain(name).removeprefix("'").strip()


def read_baseline(path: Path) -> dict[str, Earlier]:
    """The scenarios that have a schedule in a `summary.csv`."""
    found: dict[str, Earlier] = {}
    for line, row in _rows(path):
        if row["cost"] or row["duration"]:
            name = key(row["scenario"])
            if name in found:
                raise InputError(Fault(f"{name!r} is listed twice", str(path), line))
            found[name] = _earlier(row, path, line)
    return found


def _rows(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row's line and its cells under `_COLUMNS`, whatever the encoding and the delimiter."""
    text, _ = decode(read_bytes(path, FILE_BYTES, None), str(path), None, _COPY)
    for sheet in csv_sheets(text, str(path), None):
        rows = sheet.rows()
        header = next(rows, None)
        heads = [text_of(cell).lower() for cell in header.cells] if header else []
        if all(name in heads for name in _COLUMNS):
            for row in rows:
                yield row.number, {name: text_of(row.cell(heads.index(name))) for name in _COLUMNS}
            return
    raise InputError(Fault(f"needs the columns {listing(_COLUMNS)}; {_COPY}", str(path), 1))


def _earlier(row: Mapping[str, str], path: Path, line: int) -> Earlier:
    def refusal(column: str, kind: str) -> InputError:
        message = f"{row[column]!r} is not {kind}; {_COPY}"
        return InputError(Fault(message, str(path), line, column))

    def figure(column: str) -> float:
        try:
            value = float(row[column])
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise refusal(column, "a number")
        return value

    try:
        finish = date.fromisoformat(row["finish_date"]) if row["finish_date"] else None
    except ValueError:
        raise refusal("finish_date", "a date such as 2027-04-30") from None
    return Earlier(figure("cost"), figure("duration"), finish)
