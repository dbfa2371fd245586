"""Activities and their links from a table."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import Any

from linesched_cli.project import units
from linesched_cli.project.faults import refusal, shown, unknown
from linesched_cli.project.merge import merge_projects, notation_in, placed
from linesched_cli.project.sources import Sources
from linesched_cli.project.tables import places
from linesched_cli.project.tables.columns import pass_over_unknown_columns
from linesched_cli.project.tables.days import in_days, week_of
from linesched_cli.project.tables.headers import Meaning, Names, Vocabulary, items_in, names_in
from linesched_cli.project.tables.sheet import Cell, Row
from linesched_cli.project.tables.table import Table
from linesched_cli.project.tables.words import ACTIVITY_ROLES
from linesched_cli.project.text.scalars import narrow
from linesched_cli.project.tree import Items, KeyPath, Map, entries, place_of

# Project's own letters in German, French, Spanish and Italian come after the English ones.
_LINK_TYPES = {
    **dict.fromkeys(("FS", "EA", "FD", "FC", "FI"), "FS"),
    **dict.fromkeys(("SS", "AA", "DD", "CC", "II"), "SS"),
    **dict.fromkeys(("FF", "EE"), "FF"),
    **dict.fromkeys(("SF", "AE", "DF", "CF", "IF"), "SF"),
}
_LINK = re.compile(
    rf"[: ]*(?P<type>{'|'.join(_LINK_TYPES)})? ?(?P<lag>(?:[-+] ?|(?<=\D ))\d[\d.,]* ?\D{{0,20}})?",
    re.IGNORECASE,
)
_LISTS = ("after", "before", "keeps_out")
_BETWEEN = re.compile(r"[;\n、]|,(?!\d+ ?(?:d|w|h|t|j|s[^sf])\w*(?:$|[;,]))", re.IGNORECASE)
"""A comma parts two entries, unless it lies in a lag such as `+1,5 d`."""


def activity_table(data: Map, naming: Map, at: KeyPath, sources: Sources) -> Table:
    """A column that is headed by a resource holds what each activity uses of it."""
    vocabulary = Vocabulary(ACTIVITY_ROLES, names_in(data, "resources"), ("id", "name"))
    return Table(naming, at, vocabulary, sources)


def with_activities(data: Map, table: Table) -> Map:
    """The data with the table's activities merged in by id, and its links added."""
    if not table.has("id", "name"):
        message = "no column is headed `id` or `activity`; rename the one that names the activities"
        raise refusal(table.place(table.found.header), message)
    table.read([names_in(data, "activities")])
    places.split_stretches(table)
    pass_over_unknown_columns(table, refuse_figures=False)
    table.settle_style()
    table.leave_out(row.number for row in table.rows if len(row.filled()) == 1)
    table.note_rows_left_out()
    if hidden := [row for row in table.rows if row.hidden and not table.use_of(row)]:
        key = f"`rows: {{{hidden[0].number}: ignore}}`"
        table.note(
            f"hidden, but read: {table.listed(hidden)}; to change that, give the table {key}"
        )
    if not table.rows:
        raise refusal(table.place(table.found.header), "there are no rows below this header")
    reader = _Reader(data, table)
    for row in table.rows:
        reader.take(row)
    table.faults.raise_any()
    listed = Items((item, place_of(item, "id")) for item in reader.activities.values())
    merged = merge_projects(data, {"activities": listed})
    links = data.get("links") or []
    if reader.links and isinstance(links, list):
        merged.put("links", Items([*entries(links), *reader.links.values()]), None)
    return merged


class _Reader:
    def __init__(self, data: Map, table: Table) -> None:
        self.table = table
        self.activities: dict[str, Map] = {}
        self.links: dict[tuple[Any, ...], Any] = {}
        self._week = len(week_of(data))
        self._work_types = names_in(data, "work_types")
        own = {table.text(row, "name"): self._id(row) for row in table.rows}
        self._names = Names([*items_in(data, "activities"), *map(self._id, table.rows)], own)
        unit = places.unit_of_chainage(table)
        self._chainage = places.chainage_reader(table, notation_in(data).unit, unit)

    def take(self, row: Row) -> None:
        table, name = self.table, self._id(row)
        if not name:
            table.refuse_row(row, "this row has no id")
            return
        place, option = table.place(row), table.text(row, "option")
        if name in self.activities and not option:
            first = self.activities[name].places["id"].line
            table.fault(
                row, f"{name} is in row {first} already; keep one, or add a column `option`"
            )
        activity = self.activities.setdefault(name, placed({"id": name}, place))
        for key, value in self._own_keys(row).items():
            if value not in (None, "", []):
                activity.put(key, value, place)
        terms = {key: value for key, value in self._terms(row).items() if value not in (None, {})}
        if option:
            activity.setdefault("options", Items()).add(
                placed({"id": option, **terms}, place), place
            )
        else:
            for key, value in terms.items():
                activity.put(key, value, place)
        for role, key in (("predecessors", "after"), ("successors", "before")):
            for entry in _entries(table.text(row, role)):
                self._link(row, activity, role, key, entry)

    def _id(self, row: Row) -> str:
        return self.table.text(row, "id") or self.table.text(row, "name")

    def _read(self, row: Row, role: str, read: Callable[[Cell], Any]) -> Any:
        return self.table.value(row, self.table.column(role), read)

    def _days(self, row: Row, role: str) -> float | None:
        column = self.table.column(role)
        return None if column is None else in_days(self.table, row, column, self._week)

    def _own_keys(self, row: Row) -> dict[str, Any]:
        table = self.table
        start, end, at = (self._read(row, r, self._chainage) for r in ("from", "to", "chainage"))
        ends = [end for end in (start, end, at) if end is not None]
        if table.has("from") and table.has("to") and (start is None) != (end is None):
            table.note(f"{table.listed([row])} has one chainage, and is taken as a point")
        return {
            "name": table.text(row, "name") if table.text(row, "id") else None,
            "from": ends[0] if ends else None,
            "to": ends[-1] if ends else None,
            "available": self._read(row, "available", table.style.day),
            "wait_after": self._days(row, "wait_after"),
            "wait_after_elapsed": self._read(row, "wait_after_elapsed", table.style.number),
            "calendar": table.text(row, "calendar"),
            **{key: list(map(self._known, _entries(table.text(row, key)))) for key in _LISTS},
        }

    def _terms(self, row: Row) -> dict[str, Any]:
        """What an option may have of its own."""
        table = self.table
        days, least, most = (self._days(row, role) for role in ("days", "days.min", "days.max"))
        given = [value for value in (least, days, most) if value is not None]
        cost = {
            key: self._read(row, f"cost.{key}", table.style.number)
            for key in ("fixed", "per_day", "per_day_saved")
        }
        uses = {
            meaning.work_type: table.value(row, column, table.style.number)
            for meaning, column in table.columns.items()
            if meaning == Meaning("quantity", meaning.work_type)
        }
        return {
            "days": {"min": given[0], "max": given[-1]} if given[1:] else next(iter(given), None),
            "cost": {key: value for key, value in cost.items() if value is not None},
            "uses": {key: value for key, value in uses.items() if value},
        }

    def _known(self, text: str) -> str:
        return self._names.find(text) or self._work_types.find(text) or text

    def _link(self, row: Row, activity: Map, role: str, key: str, entry: str) -> None:
        """One entry such as `piles`, `A10SS+2d` or `cut@B2 FF`."""
        table, column = self.table, self.table.column(role)
        for other, match in self._readings(entry):
            kind = _LINK_TYPES[(match["type"] or "FS").upper()]
            try:
                wait, elapsed = self._lag(match["lag"] or "0")
            except ValueError as error:
                table.fault(row, f"in {shown(entry)}: {error}", column)
                return
            if other not in self._work_types.ids:
                ends = (other, activity["id"])[:: 1 if key == "after" else -1]
                link = {"from": ends[0], "to": ends[1], "type": kind, elapsed: wait}
                self.links[tuple(link.values())] = placed(link, table.place(row)), table.place(row)
            elif kind == "FS" and not wait:
                activity.put(key, [*activity.get(key, ()), other], table.place(row))
            else:
                message = f"a type or a lag needs one task of {other}, as in {other}@BLOCK"
                table.fault(row, message, column)
            return
        known = [*self._names.ids, *self._work_types.ids]
        table.fault(row, unknown("activity or work type", entry, known), column)

    def _readings(self, entry: str) -> Iterator[tuple[str, re.Match[str]]]:
        """The longest known name that the entry starts with comes first."""
        for cut in range(min(len(entry), 250), 0, -1):
            name = self._names.find(entry[:cut]) or self._work_types.find(entry[:cut])
            if name and (match := _LINK.fullmatch(entry, cut)):
                yield name, match
        for cut in range(entry.find("@") + 2, len(entry) + 1) if "@" in entry else ():
            is_clear = cut == len(entry) or entry[cut] in " :+" or entry[cut - 1].isdigit()
            if is_clear and entry[cut : cut + 1] != "-" and (match := _LINK.fullmatch(entry, cut)):
                yield entry[:cut], match

    def _lag(self, text: str) -> tuple[float, str]:
        """Its days, and the key of a link that takes them. Project writes `ed` for elapsed days."""
        match = re.fullmatch(r"([-+]?) ?([\d.,]+) ?(\D*)", text)
        assert match
        value, unit = float(match[2].replace(",", ".")) * (-1 if match[1] == "-" else 1), match[3]
        if unit.lower() in ("ed", "eday", "edays"):
            return value, "wait_elapsed"
        by = self._week if units.kind_of(unit) == "weeks" else units.factor(unit or "d", "d")
        if by is None:
            raise ValueError("expected a lag in days, hours or weeks")
        return value * by, "wait"


def _entries(text: str) -> list[str]:
    return [entry for part in _BETWEEN.split(text) if (entry := narrow(part))]
