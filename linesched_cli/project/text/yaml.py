"""YAML as data with line numbers, in which every scalar is still the text that was typed.

YAML's own typing would turn the ids `NO`, `1.10` and `010` into false, 1.1 and 8; the schema
knows what each key needs. Building from the parser's events needs no recursion, and counts what
aliases would expand to without expanding them.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

import yaml

from linesched_cli.errors import Fault, InputError
from linesched_cli.project import limits
from linesched_cli.project.faults import Faults, shown
from linesched_cli.project.text.syntax import explain
from linesched_cli.project.tree import Items, Map, Place, place_of

_PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = frozenset({"", "~", "null", "Null", "NULL"})
_TAGS = {None, "!"} | {
    f"tag:yaml.org,2002:{name}"
    for name in ("str", "int", "float", "bool", "timestamp", "map", "seq", "merge")
}
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]")


class _Stop(Exception):
    """The text cannot be read any further."""


@dataclass
class _Open:
    """A map or list whose end has not been reached."""

    value: Map | Items
    place: Place
    anchor: str | None
    count_before: int
    key: str | None = None
    key_place: Place | None = None
    key_split: str | None = None
    merges: list[Any] = field(default_factory=list)
    depth: int = 1


def parse_yaml(text: str, file: str, numbered: bool = True) -> tuple[Any, list[Fault]]:
    """Maps, lists, text and None; and the faults that need not stop the reading, such as a
    repeated key. Raises `InputError` for the others."""
    builder = _Builder(file, numbered)
    try:
        if odd := _UNPRINTABLE.search(text):
            line = text.count("\n", 0, odd.start())
            builder.stop(line, f"remove the control character U+{ord(odd[0]):04X}")
        if max(text.count(","), text.count("\n")) > limits.VALUES:  # No need to parse them all.
            builder.stop(0, f"the file passes the limit of {limits.VALUES:,} values or lines")
        for event in yaml.parse(text, Loader=_PARSER):
            builder.take(event)
        return builder.root, builder.faults.found
    except yaml.MarkedYAMLError as error:
        line, message = explain(error, text.split("\n"))
        builder.faults.add_at(builder.place(line), message)
    except (yaml.YAMLError, ValueError) as error:
        builder.faults.add_at(Place(file), f"this is not valid YAML: {error}")
    except _Stop:
        pass
    raise InputError(builder.faults.in_order())


class _Builder:
    def __init__(self, file: str, numbered: bool) -> None:
        self.faults = Faults(file=file)
        self.root: Any = None
        self._numbered = numbered
        self._place = Place(file)
        self._open: list[_Open] = []
        self._anchors: dict[str, tuple[Any, int, int]] = {}
        self._count = 0
        self._previous: Any = None

    def place(self, line: int) -> Place:
        """The place of a line that is counted from 0."""
        if self._numbered and self._place.line != line + 1:
            self._place = Place(self._place.file, line + 1)
        return self._place

    def stop(self, line: int, message: str) -> None:
        self.faults.add_at(self.place(line), message)
        raise _Stop

    def take(self, event: Any) -> None:
        line = event.start_mark.line
        if getattr(event, "tag", None) not in _TAGS:
            self.stop(line, f"the tag {shown(event.tag)} is not supported; put text in quotes")
        if isinstance(event, yaml.ScalarEvent):
            self._scalar(event, line)
        elif isinstance(event, yaml.CollectionStartEvent):
            self._start(event, line)
        elif isinstance(event, yaml.CollectionEndEvent):
            self._end()
        elif isinstance(event, yaml.AliasEvent):
            self._alias(event.anchor or "", line)
        self._previous = event

    def _scalar(self, event: Any, line: int) -> None:
        self._grow(1 + len(event.value) // 1000, 0, line)
        parent = self._open[-1] if self._open else None
        is_key = parent is not None and isinstance(parent.value, Map) and parent.key is None
        value = None if not is_key and not event.style and event.value in _NULLS else event.value
        if event.anchor:
            self._anchors[event.anchor] = (value, 1 + len(event.value) // 1000, 0)
        if parent and (split := self._split_number(event)):
            if isinstance(parent.value, Items):
                parent.value.split_number = parent.value.split_number or split
            else:
                parent.key_split = split
        elif parent and isinstance(parent.value, Items) and parent.value:
            parent.value.is_spaced = True
        self._attach(value, self.place(line), 0)

    def _split_number(self, event: Any) -> str | None:
        """`0,375`, if this scalar and the one before it are digits with just a comma between."""
        before = self._previous
        if (
            isinstance(before, yaml.ScalarEvent)
            and event.start_mark.index == before.end_mark.index + 1  # type: ignore[union-attr]
            and event.value[:1].isdigit()
            and before.value[-1:].isdigit()
            and not (event.style or before.style)
        ):
            return f"{before.value},{event.value}"
        return None

    def _start(self, event: Any, line: int) -> None:
        value = Map() if isinstance(event, yaml.MappingStartEvent) else Items()
        self._open.append(_Open(value, self.place(line), event.anchor, self._count))
        self._grow(1, 0, line)

    def _end(self) -> None:
        done = self._open.pop()
        if isinstance(done.value, Map):
            for source in done.merges:
                for key, value in source.items():
                    if key not in done.value:
                        done.value.put(key, value, place_of(source, key))
        if done.anchor:
            self._anchors[done.anchor] = (done.value, self._count - done.count_before, done.depth)
        self._attach(done.value, done.place, done.depth)

    def _alias(self, name: str, line: int) -> None:
        if name not in self._anchors:
            self.stop(line, f"*{name} needs a complete value marked &{name} above it")
        value, size, depth = self._anchors[name]
        self._grow(size, depth, line)
        self._attach(value, self.place(line), depth)

    def _grow(self, size: int, depth: int, line: int) -> None:
        self._count += size
        if self._count > limits.VALUES:
            limit = f"the limit of {limits.VALUES:,} values"
            self.stop(line, f"the file passes {limit}, counting what its aliases repeat")
        if len(self._open) + depth > limits.NESTING:
            self.stop(line, f"lists and maps are nested deeper than the limit of {limits.NESTING}")
        if self.root is not None and self._open:
            self.stop(line, "a second document starts here; keep one project to a file")

    def _attach(self, value: Any, place: Place, depth: int) -> None:
        if not self._open:
            self.root = value if self.root is None else self.root
            return
        parent = self._open[-1]
        parent.depth = max(parent.depth, depth + 1)
        if isinstance(parent.value, Items):
            parent.value.add(value, place)
        elif parent.key is None:
            if not isinstance(value, str):
                self.stop((place.line or 1) - 1, f"a key must be text, not {shown(value)}")
            parent.key, parent.key_place = value.strip(), place
        else:
            self._put(parent, parent.value, parent.key, value)
            parent.key = parent.key_split = None

    def _put(self, parent: _Open, target: Map, key: str, value: Any) -> None:
        place = parent.key_place or parent.place
        if parent.key_split and value is None:
            advice = "write decimals with a point, and thousands without a comma"
            self.faults.add_at(place, f"the comma in '{parent.key_split}' splits it; {advice}")
            if target:  # The half that is left would be a second fault.
                target[next(reversed(target))] = parent.key_split.replace(",", ".")
        elif key == "<<":
            sources = value if isinstance(value, list) else [value]
            if all(isinstance(source, Map) for source in sources):
                parent.merges += sources
            else:
                self.faults.add_at(place, "only maps can be merged", key)
        elif key in target:
            first = f" (first on line {target.places[key].line})" if self._numbered else ""
            self.faults.add_at(place, f"this key is repeated{first}; keep one", key[:60])
        else:
            target.put(key, value, place)
