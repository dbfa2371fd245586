"""The work that has started, from the table that `progress` names."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from linesched_cli.project.faults import refusal, unknown
from linesched_cli.project.merge import block_ids, notation_in, placed
from linesched_cli.project.sources import Sources
from linesched_cli.project.tables import places
from linesched_cli.project.tables.columns import pass_over_unknown_columns
from linesched_cli.project.tables.dates import is_marked_actual
from linesched_cli.project.tables.days import week_of
from linesched_cli.project.tables.headers import (
    Meaning,
    Names,
    Vocabulary,
    chainage_unit,
    items_in,
    names_in,
)
from linesched_cli.project.tables.left import MEASURES, Left
from linesched_cli.project.tables.sheet import Cell, Row, text_of
from linesched_cli.project.tables.table import Table
from linesched_cli.project.tables.words import PROGRESS_ROLES, STATES, words
from linesched_cli.project.text.scalars import to_day
from linesched_cli.project.tree import Items, Map, child, value_at

_STARTS = ("actual_start", "start_date", "start")
_FINISHES = ("actual_finish", "finish_date", "finish")
_NAMING = ("task", "work_type", "block", "description")


def read_actuals(data: Map, sources: Sources) -> tuple[Items, Map]:
    """Entries for `progress.tasks`, and for `progress.reached`."""
    table = Table(data, ("progress", "table"), Vocabulary(PROGRESS_ROLES, naming=_NAMING), sources)
    reader = _Reader(data, table)
    for row in table.rows:
        reader.take(row)
    table.faults.raise_any()
    for why, rows in reader.remarks.items():
        table.note(f"{why}: {table.listed(rows)}")
    return reader.tasks, reader.fronts


class _Reader:
    def __init__(self, data: Map, table: Table) -> None:
        self.table = table
        self.tasks, self.fronts = Items(), Map()
        self.remarks: dict[str, list[Row]] = {}
        self._blocks, self._types = Names(block_ids(data)), names_in(data, "work_types")
        self._activities = names_in(data, "activities")
        self._described: Names | None = None
        self._data = data
        self._day: float | date | None = None
        with suppress(ValueError):
            self._day = to_day(value_at(data, ("progress", "date")))
        self._open()
        self._start, self._finish = self._date_columns()
        self._left = Left(data, table, self._finish)
        dates = [row.cell(c) for row in table.rows for c in (self._start, self._finish)]
        self._has_marks = any(map(is_marked_actual, dates))
        self._is_plan = table.has("status") and not table.has("actual_start", "actual_finish")
        """Its dates are those of a programme, which goes on beyond the status day."""
        self._has_states = any(self._state(row) not in ("planned", None) for row in table.rows)
        column = table.column("reached")
        unit = "" if column is None else chainage_unit(table.headers[column])
        self._chainage = places.chainage_reader(table, notation_in(data).unit, unit)

    def _open(self) -> None:
        table = self.table
        # Project and P6 number their rows under `ID`.
        if (
            table.has("task", "description")
            and words(table.headers[table.column("block") or 0]) == "id"
        ):
            table.columns.pop(Meaning("block"), None)
        if table.has("to") and not table.has("block", "task", "reached"):
            table.columns[Meaning("reached")] = table.columns.pop(Meaning("to"))
        for roles in (("task", "work_type", "description"), (*_FINISHES, *MEASURES, "status")):
            if not table.has(*roles):
                wanted = "`task` or `work type`" if "task" in roles else "`finish` or `remaining`"
                meaning = "task" if "task" in roles else "finish"
                raise refusal(
                    table.place(table.found.header),
                    f"no column is headed {wanted}; rename one, or give the table"
                    f" `columns: {{HEADER: {meaning}}}`",
                )
        table.read([self._blocks, self._types, self._activities])
        table.note_rows_left_out()
        if table.has("block", "task") or not table.has("reached"):
            table.columns.pop(Meaning("from"), None)
            table.columns.pop(Meaning("to"), None)
        pass_over_unknown_columns(table, refuse_figures=False)
        table.settle_style()
        for row in table.rows:
            for column in map(table.column, _NAMING):
                if column in row.merged and column is not None:
                    row.put(column, row.merged[column])

    def _date_columns(self) -> tuple[int | None, int | None]:
        """Actual dates win over planned ones, and dates over the day numbers beside them."""
        table = self.table
        is_dated = any(table.text(row, "start_date") for row in table.rows)
        pairs = list(zip(_STARTS, _FINISHES, strict=True))
        if not is_dated and table.has("start"):
            del pairs[1]
        first = next((pair for pair in pairs if table.has(*pair)), pairs[0])
        lone = [role for pair in pairs if not all(map(table.has, pair)) for role in pair]
        start, finish = (
            next((table.column(r) for r in roles if table.has(r) and r in (*first, *lone)), None)
            for roles in (_STARTS, _FINISHES)
        )
        return start, finish

    def _state(self, row: Row) -> str | None:
        text = words(self.table.text(row, "status"))
        return next((state for state, said in STATES.items() if text in said), None)

    def _remark(self, why: str, row: Row) -> None:
        self.remarks.setdefault(why, []).append(row)

    def take(self, row: Row) -> None:
        table, state = self.table, self._state(row)
        start, finish = (self._date(row, column) for column in (self._start, self._finish))
        left = self._left.reported(row, self._chainage)
        has_begun = any(left.get(key) for key in ("done", "complete")) or "reached" in left
        if self._is_plan and not self._has_marks:
            if state == "planned" and self._has_states and not has_begun:
                if start is not None and self._is_past(start, False):
                    self._remark("due to have started, but still marked as planned", row)
                return
            if start is not None and not self._is_past(start, False):
                start = None
            is_open = state == "under way" or (has_begun and left.get("complete") != 1)
            if finish is not None and (is_open or not self._is_past(finish, True)):
                finish, left = None, left or self._as_planned(row, start, finish)
        if start is None and finish is None and not has_begun:
            if state in ("planned", None) and "remaining" not in left:
                if left.get("remaining_days") and not table.has("status", "complete"):
                    self._remark("taken as not started, with days left but no start", row)
                return
            if state == "planned":
                return
        if finish is not None and left.get("complete", 1) < 1 and self._finish_may_be_planned():
            finish = None
        if finish is not None:
            left = {}
        elif state == "finished" or 0 in (left.get("remaining"), left.get("remaining_days")):
            left = {"complete": 1}
        if row.hidden:
            self._remark("hidden, but read", row)
        self._add(row, {"start": start, "finish": finish}, left)

    def _finish_may_be_planned(self) -> bool:
        return self._finish != self.table.column("actual_finish")

    def _date(self, row: Row, column: int | None) -> float | date | None:
        is_actual = column in map(self.table.column, ("actual_start", "actual_finish"))
        if self._has_marks and not is_actual and not is_marked_actual(row.cell(column)):
            return None
        return self.table.value(row, column, self.table.style.day)

    def _is_past(self, when: float | date, is_finish: bool) -> bool:
        day: Any = self._day
        if day is None or isinstance(day, date) != isinstance(when, date):
            return True
        return bool(when <= day if is_finish and not isinstance(when, date) else when < day)

    def _as_planned(self, row: Row, start: Any, finish: Any) -> dict[str, Any]:
        """Work that runs through the status day, and of which nothing else is said."""
        day: Any = self._day
        if start is None or self._is_past(finish, True):
            return {}
        self._remark("taken to be as far on as its dates say, for want of `remaining`", row)
        if not isinstance(start, date):
            return {"complete": (day - start) / (finish - start)}
        week = week_of(self._data)
        dates = (start + timedelta(n) for n in range((finish - start).days + 1))
        past = [on < day for on in dates if on.weekday() in week]
        return {"complete": sum(past) / max(len(past), 1)}

    def _add(self, row: Row, dates: dict[str, Any], left: dict[str, Any]) -> None:
        table, place = self.table, self.table.place(row)
        crew = table.value(row, table.column("crew"), _crew)
        work_type, name = self._named(row)
        if name:
            entry = {"task": name, **dates, **self._left.in_its_unit(row, work_type, left)}
            if work_type:
                entry |= {"crew": crew, "direction": table.text(row, "direction") or None}
            entry["option"] = table.text(row, "option") or None
            self.tasks.add(placed(entry, place), place)
        elif work_type and left.keys() <= {"reached", "complete"}:
            begin = table.value(row, table.column("from"), self._chainage)
            front = {"to": left["reached"], "from": begin} if "reached" in left else left
            front = {**(front or {"complete": 1}), **dates, "crew": crew}
            self.fronts.setdefault(work_type, Items()).add(placed(front, place), place)
            self.fronts.places.setdefault(work_type, place)
        elif work_type:
            table.fault(row, "this row has no block, so give `reached` or `% complete` in it")

    def _named(self, row: Row) -> tuple[str | None, str | None]:
        """A row's work type, if it has one, and its task or activity, if it has one."""
        table = self.table
        texts = [table.text(row, role) for role in ("task", "work_type", "description")]
        has_block = bool(table.text(row, "block"))
        if (has_block and table.has("work_type") and texts[1]) or "@" in texts[0]:
            work_type = table.find(row, "work_type", self._types)
            block = table.find(row, "block", self._blocks)
            return (work_type, f"{work_type}@{block}") if work_type and block else (None, None)
        for text in filter(None, texts):
            if activity := self._activities.find(text):
                return None, activity
            if work_type := self._types.find(text):
                if has_block:
                    return work_type, f"{work_type}@{table.find(row, 'block', self._blocks)}"
                return self._whole_type(row, work_type)
            if task := self._by_description().find(text):
                return task.partition("@")[0], task
        text = next(filter(None, texts), "")
        if words(text) == "completion" or Names(items_in(self._data, "milestones")).find(text):
            return None, None
        known = [*self._activities.ids, *self._by_description().ids]
        table.refuse_row(row, unknown("task", text, known) if text else "this row has no task")
        return None, None

    def _whole_type(self, row: Row, work_type: str) -> tuple[str | None, None]:
        """Among rows of tasks, a planning program's row for a work type only sums them up."""
        may_sum = self.table.has("task", "description") and not self.table.has("reached")
        if may_sum and any(self._is_task_of(other, work_type) for other in self.table.rows):
            self._remark("left out as a summary of its tasks", row)
            return None, None
        return work_type, None

    def _is_task_of(self, row: Row, work_type: str) -> bool:
        texts = (self.table.text(row, role) for role in ("task", "description"))
        tasks = (self._by_description().find(text) or "" for text in texts)
        return any(task.startswith(f"{work_type}@") for task in tasks)

    def _by_description(self) -> Names:
        """The tasks, also by the names that an export gives them: `Earthworks B1`."""
        if self._described is None:
            names = {
                f"{name} {block}": f"{id_}@{block}"
                for id_, work in items_in(self._data, "work_types").items()
                for name in {id_, child(work, "name") or id_}
                for block in self._blocks.ids
            }
            self._described = Names(names.values(), names)
        return self._described


def _crew(cell: Cell) -> str:
    """A name, or a number, which a program may have written as `2.0`."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text_of(cell))
