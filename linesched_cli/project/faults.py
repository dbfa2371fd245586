"""Collecting everything that is wrong with an input, so that it is reported at once."""

from __future__ import annotations

import difflib
import unicodedata
from collections.abc import Collection
from itertools import islice
from typing import Any

from linesched_cli.errors import Fault, InputError
from linesched_cli.project import limits
from linesched_cli.project.tree import KeyPath, Place, locate
from linesched_cli.wording import listing

_MOST_COMPARED = 2_000


class Faults:
    """The faults of one input. It stops the reading once there are more than anyone would read."""

    def __init__(self, data: Any = None, file: str | None = None) -> None:
        self.data = data
        self.file = file
        self.found: list[Fault] = []
        self.mended: set[KeyPath] = set()
        """Faulty values that were replaced so that reading could go on. What else seems wrong
        with them is an echo."""

    def add(self, path: KeyPath, message: str) -> None:
        """A fault in the value at `path` of the data."""
        if any(path[:length] in self.mended for length in range(1, len(path) + 1)):
            return
        place, key = locate(self.data, path)
        self.add_at(place, message, key)

    def add_at(self, place: Place, message: str, key: str | None = None) -> None:
        fault = Fault(message, place.file or self.file, place.line, key or None)
        if fault in self.found:
            return
        if len(self.found) >= limits.FAULTS_SHOWN:
            more = Fault("there are more errors; mend these first", self.file)
            raise InputError([*self.in_order(), more])
        self.found.append(fault)

    def in_order(self) -> list[Fault]:
        files = list(dict.fromkeys(fault.file for fault in self.found))
        return sorted(self.found, key=lambda fault: (files.index(fault.file), fault.line or 0))

    def raise_any(self) -> None:
        if self.found:
            raise InputError(self.in_order())


def refusal(place: Place | None, message: str, key: str | None = None) -> InputError:
    """An error after which reading cannot go on."""
    file, line = place or Place()
    return InputError(Fault(message, file, line, key))


def shown(value: Any) -> str:
    """A user's value, short enough for a message."""
    if isinstance(value, dict | list | tuple):
        return "a map" if isinstance(value, dict) else "a list"
    if value is None or value == "":
        return "an empty value"
    if isinstance(value, int) and abs(value) > limits.NUMBER:
        return "this number"
    text = str(value).lower() if isinstance(value, bool) else str(value)
    text = text.removesuffix(".0") if isinstance(value, float) else text
    text = text.encode(errors="replace").decode()
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'"


def folded(text: str) -> str:
    """Text without the differences that people overlook: case, width, spaces and underscores."""
    plain = unicodedata.normalize("NFKC", text).casefold()
    return " ".join(plain.replace("_", " ").split())


def nearest(word: str, known: Collection[str], likeness: float = 0.6) -> str | None:
    """The known word that was most likely meant."""
    by_fold = {folded(name): name for name in islice(known, _MOST_COMPARED)}
    matches = difflib.get_close_matches(folded(word[: limits.ID_LENGTH]), by_fold, 1, likeness)
    return by_fold[matches[0]] if matches else None


def unknown(kind: str, word: str, known: Collection[str]) -> str:
    """The message for a key or id that does not exist, with what was probably meant."""
    if meant := nearest(word, known):
        return f"unknown {kind} {shown(word)}; did you mean '{meant}'?"
    if not known:
        return f"unknown {kind} {shown(word)}; there are none"
    return f"unknown {kind} {shown(word)}; known are {listing(list(known), 20)}"
