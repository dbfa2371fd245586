"""Plain data that remembers where each of its values was written."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

KeyPath = tuple[str | int, ...]


class Place(NamedTuple):
    """A line of a file, a row of a table, or a `--set`."""

    file: str | None = None
    line: int | None = None


class Map(dict[str, Any]):
    """A map with the place of each key."""

    def __init__(self, other: dict[str, Any] | None = None) -> None:
        super().__init__(other or {})
        self.places: dict[str, Place] = dict(other.places) if isinstance(other, Map) else {}

    def put(self, key: str, value: Any, place: Place | None) -> None:
        self[key] = value
        self.places[key] = place or Place()


class Items(list[Any]):
    """A list with the place of each item."""

    split_number: str | None = None
    """Text such as `0,375` that YAML took for two items, and that may have meant one."""
    is_spaced = False
    """Some other items have a space between them."""

    @property
    def is_doubtful(self) -> bool:
        """Whether `split_number` is more than a terse way to write a list."""
        if not self.split_number:
            return False
        return self.is_spaced or any(re.fullmatch(r"0\d\d", str(item)) for item in self)

    def __init__(self, entries: Iterable[tuple[Any, Place | None]] = ()) -> None:
        super().__init__()
        self.places: list[Place] = []
        for value, place in entries:
            self.add(value, place)

    def add(self, value: Any, place: Place | None) -> None:
        self.append(value)
        self.places.append(place or Place())


def place_of(parent: Any, step: str | int) -> Place | None:
    """Where one key or item was written, if that is known."""
    if isinstance(parent, Map) and isinstance(step, str):
        return parent.places.get(step)
    if isinstance(parent, Items) and isinstance(step, int) and step < len(parent):
        return parent.places[step]
    return None


def entries(items: list[Any]) -> list[tuple[Any, Place | None]]:
    """Each item with its place."""
    return [(item, place_of(items, index)) for index, item in enumerate(items)]


def child(parent: Any, step: str | int) -> Any:
    """One key or item; None if there is none."""
    if isinstance(parent, dict):
        return parent.get(step)
    if isinstance(parent, list) and isinstance(step, int) and step < len(parent):
        return parent[step]
    return None


def value_at(data: Any, path: KeyPath) -> Any:
    for step in path:
        data = child(data, step)
    return data


def id_of(item: Any) -> str | None:
    """The id of a list item, before it has been validated."""
    name = child(item, "id")
    return str(name).strip() if isinstance(name, str | int | float) else None


def locate(data: Any, path: KeyPath) -> tuple[Place, str]:
    """The nearest known place of a value, and its key as `--set` spells it."""
    place, names = Place(), []
    for step in path:
        found = place_of(data, step)
        place = found if found and found.file else place
        data = child(data, step)
        names.append((id_of(data) or str(step + 1)) if isinstance(step, int) else step)
    return place, ".".join(name[:60] for name in names)
