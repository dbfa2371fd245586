"""The work that has started, from the table that `progress` names."""

from __future__ import annotations

import re
from functools import cached_property

from linesched_cli.project.faults import refusal, unknown
from linesched_cli.project.merge import block_ids, notation_in, placed
from linesched_cli.project.sources import Sources
from linesched_cli.project.tables import places
from linesched_cli.project.tables.cells import is_figure
from linesched_cli.project.tables.columns import pass_over_unknown_columns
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
from linesched_cli.project.tables.started import FINISHES, STARTS, Keys, Started
from linesched_cli.project.tables.table import Table
from linesched_cli.project.tables.words import PROGRESS_ROLES, words
from linesched_cli.project.tree import Items, Map, child

_NAMING = ("task", "work_type", "block", "description")
_DIRECTIONS = ("forward", "backward", "none")


def read_actuals(data: Map, sources: Sources) -> tuple[Items, Map]:
    """Entries for `progress.tasks`, and for `progress.reached`."""
    table = Table(data, ("progress", "table"), Vocabulary(PROGRESS_ROLES, naming=_NAMING), sources)
    reader = _Reader(data, table)
    for row in table.rows:
        reader.take(row)
    table.faults.raise_any()
    for why, rows in reader.remarks.items():
        table.note(f"{why}: {table.listed(rows)}")
    if not reader.tasks and not reader.fronts:
        table.note("no row reports work that has started")
    return reader.tasks, reader.fronts


def _open(table: Table, known: list[Names]) -> None:
    def forget(*roles: str) -> None:
        for role in roles:
            table.columns.pop(Meaning(role), None)

    numbered = table.column("block")
    is_numbered = numbered is not None and words(table.headers[numbered]) == "id"
    if is_numbered and table.has("task", "description") and not table.has("work_type"):
        forget("block")  # Project numbers its rows under `ID`.
    for role in ("to", "chainage"):
        if table.has(role) and not table.has("block", "task", "reached"):
            table.columns[Meaning("reached")] = table.columns.pop(Meaning(role))
    forget("to", "chainage", *(() if table.has("reached") else ("from",)))
    for roles, wanted in (
        (("task", "work_type", "description"), ("task", "work type")),
        ((*FINISHES, *MEASURES, "status"), ("finish", "remaining")),
    ):
        if not table.has(*roles):
            raise refusal(
                table.place(table.found.header),
                f"no column is headed `{wanted[0]}` or `{wanted[1]}`; rename one, or give the table"
                f" `columns: {{HEADER: {wanted[0]}}}`",
            )
    table.read(known)
    table.note_rows_left_out()
    worded = [text for row in table.rows if (text := table.text(row, "complete"))]
    if worded and not any(map(is_figure, worded)):  # `Progress: on track`, or `Progress: done`.
        table.columns.setdefault(Meaning("status"), table.columns.pop(Meaning("complete")))
    needed = {"start": STARTS, "finish": FINISHES, "remaining": ["remaining"], "crew": ["crew"]}
    lacking = [word for word, roles in needed.items() if not table.has(*roles)]
    pass_over_unknown_columns(table, refuse_figures=False, expected=lacking)
    table.settle_style()
    for row in table.rows:
        for column in map(table.column, _NAMING):
            if column is not None and column in row.merged:
                row.put(column, row.merged[column])


class _Reader:
    def __init__(self, data: Map, table: Table) -> None:
        self.table = table
        self.tasks, self.fronts = Items(), Map()
        self.remarks: dict[str, list[Row]] = {}
        self._data = data
        self._blocks, self._types = Names(block_ids(data)), names_in(data, "work_types")
        self._activities = names_in(data, "activities")
        _open(table, [self._blocks, self._types, self._activities])
        self._started = Started(data, table, self._remark)
        self._left = Left(data, table, self._started.finish)
        column = table.column("reached")
        unit = "" if column is None else chainage_unit(table.headers[column])
        self._chainage = places.chainage_reader(table, notation_in(data).unit, unit)

    def take(self, row: Row) -> None:
        reported = self._started.reported(row, self._left.reported(row, self._chainage))
        if reported is None:
            return
        if row.hidden:
            self._remark("hidden, but read", row)
        work_type, name = self._named(row)
        if name:
            self._add_task(row, work_type, name, *reported)
        elif work_type:
            self._add_front(row, work_type, *reported)

    def _remark(self, why: str, row: Row) -> None:
        self.remarks.setdefault(why, []).append(row)

    def _crew(self, row: Row) -> str | None:
        return self.table.value(row, self.table.column("crew"), _crew_name)

    def _add_task(
        self, row: Row, work_type: str | None, name: str, dates: Keys, left: Keys
    ) -> None:
        table, place = self.table, self.table.place(row)
        if dates["finish"] is not None:
            left.pop("reached", None)
            left = {} if left.get("complete") == 1 else left
        entry = {"task": name, **dates, **self._left.in_its_unit(row, work_type, left)}
        entry["option"] = table.text(row, "option") or None
        if work_type:
            way = table.text(row, "direction").lower()
            entry |= {"crew": self._crew(row), "direction": way if way in _DIRECTIONS else None}
        self.tasks.add(placed(entry, place), place)

    def _add_front(self, row: Row, work_type: str, dates: Keys, left: Keys) -> None:
        table, place = self.table, self.table.place(row)
        if "reached" in left:
            begin = table.value(row, table.column("from"), self._chainage)
            front = {"to": left["reached"], "from": begin}
        elif work_type in self._types_with_tasks and not table.has("block"):
            self._remark("left out as a summary of its tasks", row)
            return
        elif table.has("block"):
            table.refuse_row(row, "this row has no block")
            return
        elif "complete" in left:
            front = {"complete": left["complete"]}
        elif dates["finish"] is not None and not table.has("task"):
            front = {"complete": 1}
        else:
            table.refuse_row(row, "a row for a whole work type needs `reached` or `% complete`")
            return
        front |= {**dates, "crew": self._crew(row)}
        self.fronts.setdefault(work_type, Items()).add(placed(front, place), place)
        self.fronts.places.setdefault(work_type, place)

    def _named(self, row: Row) -> tuple[str | None, str | None]:
        """A row's work type, if it has one, and its task or activity, if it has one."""
        table = self.table
        texts = self._texts(row)
        has_block = row.cell(table.column("block")) != ""
        if (has_block and texts[1] and not self._activities.find(texts[1])) or "@" in texts[0]:
            work_type = table.find(row, "work_type", self._types)
            block = table.find(row, "block", self._blocks)
            return (work_type, f"{work_type}@{block}") if work_type and block else (None, None)
        for text in filter(None, texts):
            if activity := self._activities.find(text):
                return None, activity
            if work_type := self._types.find(text):
                block = table.find(row, "block", self._blocks) if has_block else None
                return work_type, f"{work_type}@{block}" if has_block else None
            if task := self._described.find(text):
                return task.partition("@")[0], task
        text = next(filter(None, texts), "")
        if words(text) != "completion" and not names_in(self._data, "milestones").find(text):
            is_type = text and text == texts[1]
            known = [*(self._types if is_type else self._described).ids, *self._activities.ids]
            cause = unknown("work type" if is_type else "task", text, known)
            table.refuse_row(row, cause if text else "this row names no work")
        return None, None

    def _texts(self, row: Row) -> list[str]:
        roles = ("task", "work_type", "description")
        return [text_of(row.cell(self.table.column(role))) for role in roles]

    @cached_property
    def _types_with_tasks(self) -> set[str]:
        """Among rows of its tasks, a planning program's row for a work type only sums them up."""
        texts = (text for row in self.table.rows for text in self._texts(row) if text)
        return {task.partition("@")[0] for text in texts if (task := self._described.find(text))}

    @cached_property
    def _described(self) -> Names:
        """The tasks, also by the names that an export gives them: `Earthworks B1`."""
        names = {
            f"{name} {block}": f"{id_}@{block}"
            for id_, work in items_in(self._data, "work_types").items()
            for name in (id_, str(child(work, "name") or id_))
            for block in self._blocks.ids
        }
        return Names(names.values(), names)


def _crew_name(cell: Cell) -> str:
    """A name, or a number, which a program may have written as `2.0`."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text_of(cell))
