"""What the header of a column means."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from linesched_cli.project.chainage import PREFIX_UNITS
from linesched_cli.project.faults import folded
from linesched_cli.project.tables.words import (
    CHAINAGE_WORDS,
    END_WORDS,
    QUANTITY_WORDS,
    VALUES,
    words,
)
from linesched_cli.project.tree import child, id_of
from linesched_cli.project.units import kind_of

_UNIT = re.compile(r"(.+?)\s*[(\[（]([^()\[\]（）]*)[)\]）]", re.DOTALL)
_MEASURES = ("length", "area", "volume", "mass", "tons")
_WIDE_CHAINAGE = re.compile("|".join(w for w in CHAINAGE_WORDS if w >= "\u3000"))


class Meaning(NamedTuple):
    """A role such as `block` or `speed.max`, and the work type if the whole column is of one."""

    role: str
    work_type: str | None = None


MeaningOf = Callable[[str], Meaning | None]


class Vocabulary:
    """The headers that one kind of table may have."""

    def __init__(
        self, roles: Mapping[str, str], work_types: Names | None = None, naming: Iterable[str] = ()
    ) -> None:
        self.suggestions = [*roles, *(work_types.ids if work_types else ())]
        self.naming = tuple(naming) or ("block", "task", "from", "chainage")
        """The roles that say what a row is about."""
        self._roles = _by_alias(roles)
        self._work_types = work_types or Names(())
        self._by_words = {words(name): id_ for name, id_ in self._work_types.spellings.items()}
        self._known: dict[str, Meaning | None] = {}

    def meaning(self, header: str) -> Meaning | None:
        if header not in self._known:
            texts = dict.fromkeys([header, split_unit(header)[0]]) if len(header) < 300 else ()
            self._known[header] = next(filter(None, map(self._meaning, texts)), None)
        return self._known[header]

    def _meaning(self, text: str) -> Meaning | None:
        is_ours = words(text) in ("block", "from", "to")
        if work_type := None if is_ours else self._work_type(text):
            return Meaning("quantity", work_type)
        if role := self._roles.get(words(text)) or self._place(text):
            return Meaning(role)
        name, value = split_value(text)
        work_type = self._work_type(name) if value else None
        return Meaning(value, work_type) if value and work_type else None

    def _place(self, text: str) -> str | None:
        """`Ch from`, `End km` or `Station`."""
        parts = words(_WIDE_CHAINAGE.sub(r" \g<0> ", text)).split()
        rest = [part for part in parts if part not in CHAINAGE_WORDS]
        if len(rest) == 2 and rest[0] in ("de", "di"):
            del rest[0]  # PK de début.
        if parts and not rest:
            return "chainage"
        return next((end for end, said in END_WORDS.items() if " ".join(rest) in said), None)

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
        if text in self.ids:
            return text
        # Our own CSV files put an apostrophe before what would pass for a formula.
        plain = folded(text)
        spellings = (plain, plain.lstrip("'"), plain.rstrip("."), f"{plain}.")
        return next(filter(None, map(self.spellings.get, spellings)), None)


def names_in(data: dict[str, Any], section: str) -> Names:
    """The work types or the like of a project that is not validated yet, by id and by name."""
    items = items_in(data, section)
    names = {child(w, "name"): id_ for id_, w in items.items() if isinstance(child(w, "name"), str)}
    return Names(items, names)


def items_in(data: dict[str, Any], section: str) -> dict[str, Any]:
    listed = data.get(section)
    return {name: w for w in listed if (name := id_of(w))} if isinstance(listed, list) else {}


def split_unit(header: str) -> tuple[str, str]:
    """`Earthworks (m3)` is `Earthworks` and `m3`. A known unit needs no brackets."""
    if len(header) >= 300:
        return header, ""
    if match := _UNIT.fullmatch(header):
        return match[1], match[2].strip()
    for cut in re.finditer(r"(?<=\S)(,? in |[,/_\s]+)", header):
        unit = header[cut.end() :]
        if kind_of(unit) in _MEASURES and (len(unit) > 1 or unit in "mt"):
            return header[: cut.start()], unit
    return header, ""


def chainage_unit(header: str) -> str:
    """`km` for `Start km` and for `From (km)`."""
    unit = split_unit(header)[1]
    named = (PREFIX_UNITS[word] for word in words(header).split() if word in PREFIX_UNITS)
    return unit if kind_of(unit) == "length" else next(named, "")


def split_value(header: str) -> tuple[str, str | None]:
    """`Paving speed max` is `Paving` and `speed.max`; `Volume of cut` is `cut` and `quantity`."""
    cuts = list(re.finditer(r"[-.:_\s]+", header[:300]))
    for cut in cuts:
        if value := _VALUE_WORDS.get(words(header[cut.end() :])):
            return header[: cut.start()], value
    if cuts and words(header[: cuts[0].start()]) in QUANTITY_WORDS:
        return re.sub("^(of|de|di) ", "", header[cuts[0].end() :]), "quantity"
    return header, None


def _by_alias(roles: Mapping[str, str]) -> dict[str, str]:
    names = {role: [role, *filter(None, aliases.split(","))] for role, aliases in roles.items()}
    spaced = {words(alias): role for role, aliases in names.items() for alias in aliases}
    return spaced | {alias.replace(" ", ""): role for alias, role in spaced.items()}


_VALUE_WORDS = _by_alias(VALUES)
