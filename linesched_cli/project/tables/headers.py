"""What the header of a column means."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from linesched_cli.project.faults import folded
from linesched_cli.project.merge import PER_BLOCK
from linesched_cli.project.tree import child, id_of

_UNIT = re.compile(r"(.+?)\s*[(\[（]([^()\[\]（）]*)[)\]）]", re.DOTALL)

IGNORE = "ignore"
_COMMON = {
    "block": "block id, blocks, id, section, segment, 工区, 区間, ブロック",
    "work_type": "type, work, activity, trade, 工種",
    "task": "",
    IGNORE: "note, notes, remark, remarks, comment, comments, description, length, total, sum, no,"
    " #, 備考, 摘要, 延長, 合計, 計",
}
_VALUE_ALIASES = {
    "quantity": "qty, quantities, 数量",
    "speed.min": "min speed",
    "speed.max": "max speed",
    "speed.initial": "initial speed",
    "cost.per_unit": "per unit, unit price, 単価",
}
VALUES = {
    name: _VALUE_ALIASES.get(name, keys[-1] if keys[0] == "cost" else "")
    for keys in PER_BLOCK
    if (name := ".".join(keys))
}
"""The per-block values, with their other names."""
QUANTITY_ROLES = {
    **_COMMON,
    "from": "start, from chainage, chainage from, start chainage, 起点, 始点",
    "to": "end, to chainage, chainage to, end chainage, 終点",
    "available": "available from",
    "across_low": "across from",
    "across_high": "across to",
    "unit": "units, 単位",
    **VALUES,
}
PROGRESS_ROLES = {
    **_COMMON,
    "start": "actual start, started, start date, 開始日, 着手日",
    "finish": "actual finish, finished, finish date, end, end date, 終了日, 完了日",
    "remaining": "remaining quantity, quantity remaining, quantity left, left, 残数量",
    "crew": "gang, 班",
}


class Meaning(NamedTuple):
    """A role such as `block` or `speed.max`, and the work type if the whole column is of one."""

    role: str
    work_type: str | None = None


class Vocabulary:
    """The headers that one kind of table may have."""

    def __init__(self, roles: Mapping[str, str], work_types: Names | None = None) -> None:
        self.suggestions = [*roles, *(work_types.ids if work_types else ())]
        self._roles = _by_alias(roles)
        self._work_types = work_types or Names(())
        self._by_words = {words(name): id_ for name, id_ in self._work_types.spellings.items()}

    def meaning(self, header: str) -> Meaning | None:
        for text in dict.fromkeys([header, split_unit(header)[0]]):
            role = self._roles.get(words(text))
            work_type = None if role in ("block", "from", "to") else self._work_type(text)
            if work_type or role:
                return Meaning("quantity", work_type) if work_type else Meaning(role or "")
            name, value = split_value(text)
            if value and (work_type := self._work_type(name)):
                return Meaning(value, work_type)
        return None

    def _work_type(self, text: str) -> str | None:
        return self._work_types.find(text) or self._by_words.get(words(text))


class Names:
    """Ids, found as typed or else whatever their case and width, unless that makes two alike."""

    def __init__(self, ids: Iterable[str], aliases: Mapping[str, str] | None = None) -> None:
        self.ids = dict.fromkeys(ids)
        alike: dict[str, set[str]] = {}
        for name, id_ in (aliases or {}).items():
            alike.setdefault(folded(name), set()).add(id_)
        for id_ in self.ids:
            alike.setdefault(folded(id_), set()).add(id_)
        self.spellings = {name: ids.pop() for name, ids in alike.items() if len(ids) == 1}

    def find(self, text: str) -> str | None:
        return text if text in self.ids else self.spellings.get(folded(text))


def work_type_names(data: dict[str, Any]) -> Names:
    """The work types of a project that is not validated yet, by id and by name."""
    listed = data.get("work_types")
    works = {name: w for w in listed if (name := id_of(w))} if isinstance(listed, list) else {}
    names = {child(w, "name"): id_ for id_, w in works.items() if isinstance(child(w, "name"), str)}
    return Names(works, names)


def words(text: str) -> str:
    """A header without case, width and punctuation: `Speed.Max:` is `speed max`."""
    return " ".join(re.sub(r"[-.:*]", " ", folded(text)).split())


def split_unit(header: str) -> tuple[str, str]:
    """`Earthworks (m3)` is `Earthworks` and `m3`."""
    match = _UNIT.fullmatch(header) if len(header) < 300 else None
    return (match[1], match[2].strip()) if match else (header, "")


def split_value(header: str) -> tuple[str, str | None]:
    """`Paving speed max` is `Paving` and `speed.max`."""
    for cut in re.finditer(r"[-.:_\s]+", header[:300]):
        if value := _VALUE_WORDS.get(words(header[cut.end() :])):
            return header[: cut.start()], value
    return header, None


def _by_alias(roles: Mapping[str, str]) -> dict[str, str]:
    names = {role: [role, *filter(None, aliases.split(","))] for role, aliases in roles.items()}
    spaced = {words(alias): role for role, aliases in names.items() for alias in aliases}
    return spaced | {alias.replace(" ", ""): role for alias, role in spaced.items()}


_VALUE_WORDS = _by_alias(VALUES)
