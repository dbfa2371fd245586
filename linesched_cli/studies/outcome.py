"""What came of one run, in the few figures that a study needs."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from linesched_cli.errors import InputError
from linesched_cli.schedule.late import missed_in_words
from linesched_cli.schedule.result import Result

RESULT = ".json"
"""The ending of the result file, among a run's files."""

Status = Literal[
    "optimal",
    "feasible",
    "late",
    "infeasible",
    "unknown",
    "broken",
    "crashed",
    "overran",
    "stopped",
]


@dataclass(frozen=True)
class Totals:
    """The figures of a schedule, named as in its result."""

    cost: float
    direct: float
    indirect: float
    duration: float
    finish_date: date | None = None
    bound: float | None = None
    gap: float | None = None
    on_time: float | None = None


@dataclass(frozen=True)
class Outcome:
    """A result's status, or `broken` (bad input), `crashed`, `overran` or `stopped` (never begun)
    where there is none."""

    status: Status
    totals: Totals | None = None
    message: str = ""
    is_shortest: bool = False
    """A run for the shortest schedule has proven that none is shorter."""
    seconds: float = 0.0
    cut_short: bool = False
    """The study was told to end before this run had reached its limit."""
    reused: bool = False
    """An earlier run left it, and nothing has changed since."""
    warnings: tuple[str, ...] = ()
    trace: str = ""
    """The traceback of a crash."""
    files: dict[str, bytes] = field(default_factory=dict, repr=False)
    """By what follows the run's name: `.json`, `.html`, `.bar.png`. Empty once written."""

    @property
    def solved(self) -> bool:
        return self.status in ("optimal", "feasible", "late")

    @property
    def failed_to_run(self) -> bool:
        return self.status in ("broken", "crashed", "overran", "stopped")

    @classmethod
    def of(cls, result: Result) -> Outcome:
        cost = result.cost
        if cost.total is None or result.duration is None:
            return cls(result.status, message=_why_no_schedule(result))
        totals = Totals(
            cost.total,
            cost.direct or 0.0,
            cost.indirect or 0.0,
            result.duration,
            result.finish_date,
            result.bound,
            result.gap,
            result.risk.on_time if result.risk else None,
        )
        return cls(result.status, totals, f"it {missed_in_words(result)}" if result.missed else "")

    @classmethod
    def of_error(cls, error: Exception) -> Outcome:
        if isinstance(error, InputError):
            return cls("broken", message=str(error))
        import traceback

        trace = "".join(traceback.format_exception(error))
        return cls("crashed", message=f"{type(error).__name__}: {error}", trace=trace)


def _why_no_schedule(result: Result) -> str:
    if result.conflict:
        lines = ["these cannot all hold: " + "; ".join(result.conflict.rules)]
        if result.conflict.remedies:
            lines.append("any one of these would do: " + "; ".join(result.conflict.remedies))
        return "\n".join(lines)
    if result.status == "infeasible":
        return "\n".join(["no schedule keeps every rule", *result.notes])
    return "\n".join(["no schedule was found within the limit", *result.notes])
