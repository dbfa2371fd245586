"""Holding a batch against the `summary.csv` of an earlier one."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from linesched_cli.errors import Fault, InputError
from linesched_cli.studies.outcome import Totals
from linesched_cli.wording import days, money, percent, plain

_ROUNDING = 1e-6
_COPY = "use a copy of the summary.csv that `batch` wrote, not saved from a spreadsheet"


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
    return plain(name).removeprefix("'")


def read_baseline(path: Path) -> dict[str, Earlier]:
    """The scenarios that have a schedule in a `summary.csv`."""
    try:
        rows = csv.DictReader(io.StringIO(path.read_bytes().decode("utf-8-sig"), newline=""))
        missing = [c for c in ("scenario", "cost", "duration") if c not in (rows.fieldnames or ())]
        if missing:
            raise InputError(Fault(f"has no column `{missing[0]}`; {_COPY}", str(path), 1))
        found: dict[str, Earlier] = {}
        for row in rows:
            if row["cost"] or row["duration"] or (row["scenario"] and row["cost"] is None):
                name = key(row["scenario"] or "")
                if name in found:
                    raise InputError(Fault("is listed twice", str(path), rows.line_num, name))
                found[name] = _earlier(row, path, rows.line_num)
        return found
    except OSError as error:
        raise InputError(Fault(f"cannot be read: {error.strerror}", str(path))) from error
    except (UnicodeError, csv.Error) as error:
        raise InputError(Fault(f"is not CSV in UTF-8; {_COPY}", str(path))) from error


def _earlier(row: Mapping[str, str | None], path: Path, line: int) -> Earlier:
    def refusal(column: str, kind: str) -> InputError:
        message = f"{row[column] or ''!r} is not {kind}; {_COPY}"
        return InputError(Fault(message, str(path), line, column))

    def figure(column: str) -> float:
        try:
            value = float(row[column] or "")
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise refusal(column, "a number")
        return value

    try:
        finish = date.fromisoformat(text.strip()) if (text := row.get("finish_date")) else None
    except ValueError:
        raise refusal("finish_date", "a date such as 2027-04-30") from None
    return Earlier(figure("cost"), figure("duration"), finish)
