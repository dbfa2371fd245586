"""Whether the work in a row has started, and when. Planning programs list planned dates too."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from linesched_cli.project.tables.dates import is_marked_actual
from linesched_cli.project.tables.days import week_of
from linesched_cli.project.tables.sheet import Row
from linesched_cli.project.tables.table import Table
from linesched_cli.project.tables.words import STATES, words
from linesched_cli.project.text.scalars import to_day
from linesched_cli.project.tree import Map, value_at

STARTS = ("actual_start", "start_date", "start")
FINISHES = ("actual_finish", "finish_date", "finish")
_OF_A_FRONT = ("reached", "complete")
"""These may go with a finish: the date on which a work type had got that far."""

Keys = dict[str, Any]
"""Of an entry of `progress.tasks`."""


class Started:
    def __init__(self, data: Map, table: Table, remark: Callable[[str, Row], None]) -> None:
        self._table = table
        self._remark = remark
        self._week = week_of(data)
        self._day: Any = None
        with suppress(ValueError):
            self._day = to_day(value_at(data, ("progress", "date")))
        self.start, self.finish = _date_columns(table)
        self._actual = [table.column("actual_start"), table.column("actual_finish")]
        dates = [row.cell(c) for row in table.rows for c in (self.start, self.finish)]
        self._has_marks = any(map(is_marked_actual, dates))
        is_ours = self.start is not None and table.headers[self.start] == "start_date"
        self._is_programme = (
            (table.has("status", "complete") or is_ours)
            and not table.has("actual_start", "actual_finish")
            and not self._has_marks
        )
        """Its dates may be planned ones, which go on beyond the status day."""
        self._has_states = any(self._state(row) not in ("planned", None) for row in table.rows)

    def reported(self, row: Row, left: Keys) -> tuple[Keys, Keys] | None:
        """A row's dates and how much of it is left; None if it has not started."""
        state, start, finish = (
            self._state(row),
            *(self._date(row, c) for c in (self.start, self.finish)),
        )
        has_begun = bool(left.get("done") or left.get("complete") or "reached" in left)
        measure, amount = next(iter(left.items()), ("", 0.0))
        is_counted_down = measure.startswith("remaining")
        is_open = amount > 0 if is_counted_down else measure == "complete" and 0 < amount < 1
        is_open = is_open or state == "under way"
        if self._is_programme:
            is_idle = (state == "planned" and self._has_states) or left.get("complete") == 0
            if is_idle and not has_begun and state in ("planned", None):
                if start is not None and self._is_past(start) and "remaining" not in left:
                    self._remark("due to have started, but not marked so", row)
                start = finish = None
            if start is not None and not self._is_past(start):
                start, finish = None, None
            if finish is not None and not self._is_past(finish, is_finish=True):
                finish, left = None, left or self._as_planned(row, start, finish)
        is_planned_finish = self._is_programme or self.start in self._actual
        if is_open and is_planned_finish and self.finish not in self._actual:
            finish = None
        if start is None and finish is None and not has_begun and state in ("planned", None):
            if "remaining" not in left:
                if left.get("remaining_days") and not self._table.has("status", "complete"):
                    self._remark("taken as not started, with days left but no start", row)
                return None
        elif finish is not None and not is_open:
            left = {key: value for key, value in left.items() if key in _OF_A_FRONT}
        if finish is None and (state == "finished" or (is_counted_down and not amount)):
            left = {"complete": 1}
        return {"start": start, "finish": finish}, left

    def _state(self, row: Row) -> str | None:
        text = words(self._table.text(row, "status"))
        return next((state for state, said in STATES.items() if text in said), None)

    def _date(self, row: Row, column: int | None) -> float | date | None:
        is_planned = column not in self._actual and not is_marked_actual(row.cell(column))
        if self._has_marks and is_planned:
            return None
        return self._table.value(row, column, self._table.style.day)

    def _is_past(self, when: float | date, is_finish: bool = False) -> bool:
        day = self._day
        if day is None or isinstance(day, date) != isinstance(when, date):
            return True
        return bool(when <= day if is_finish and not isinstance(when, date) else when < day)

    def _as_planned(self, row: Row, start: Any, finish: Any) -> Keys:
        """Work that runs through the status day, and of which nothing else is said."""
        if start is None or isinstance(start, date) != isinstance(finish, date):
            return {}
        self._remark("taken to be as far on as its dates say, for want of `remaining`", row)
        if not isinstance(start, date):
            return {"complete": (self._day - start) / (finish - start)}
        dates = (start + timedelta(n) for n in range((finish - start).days + 1))
        past = [on < self._day for on in dates if on.weekday() in self._week]
        return {"complete": sum(past) / max(len(past), 1)}


def _date_columns(table: Table) -> tuple[int | None, int | None]:
    """Actual dates win over planned ones, and dates over the day numbers beside them."""
    pairs = list(zip(STARTS, FINISHES, strict=True))
    if table.has("start") and not any(table.text(row, "start_date") for row in table.rows):
        del pairs[1]
    first = next((pair for pair in pairs if table.has(*pair)), pairs[0])
    lone = [role for pair in pairs if not all(map(table.has, pair)) for role in pair]
    start, finish = (
        next((table.column(r) for r in roles if table.has(r) and r in (*first, *lone)), None)
        for roles in (STARTS, FINISHES)
    )
    return start, finish
