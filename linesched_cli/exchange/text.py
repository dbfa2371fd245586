"""Fitting users' text to what another tool can hold, and saying what had to change."""

from __future__ import annotations

import re
import zlib
from collections.abc import Callable, Iterable

from linesched_cli.wording import listing, plain

_NOT_CHARACTERS = re.compile("[\ud800-\udfff\ufffe\uffff]")


def one_line(text: str) -> str:
    """Text without the tabs, line ends and control characters that break a row or XML."""
    return _NOT_CHARACTERS.sub(" ", plain(text))


class Fitter:
    """Fits the text of one file, and remembers every change."""

    def __init__(self, spell: Callable[[str], str] = str) -> None:
        """`spell` rewrites the characters that the file's encoding lacks."""
        self._spell = spell
        self._changed: dict[str, dict[str, None]] = {}

    def fit(self, text: str, most: int | None = None) -> str:
        """One line of at most `most` characters. Both ends stay, as they tell names apart."""
        text = self.change(text, one_line(text), "tabs, line ends and control codes became spaces")
        text = self.change(text, self._spell(text), "signs that the code page lacks were respelt")
        if most is None or len(text) <= most:
            return text
        tail = (most - 3) // 2
        short = f"{text[: most - 3 - tail]}...{text[-tail:]}"
        return self.change(text, short, f"text was shortened to {most} characters")

    def distinct(
        self, names: Iterable[str], most: int, tidy: Callable[[str], str] = str
    ) -> dict[str, str]:
        """Fitted names that differ by more than letter case, as the tools' keys must.

        A name that is cut or that clashes ends in a checksum of the whole, so that it stays the
        same in the next export.
        """
        fitted: dict[str, str] = {}
        taken: set[str] = set()
        for name in names:
            whole = key = tidy(self.fit(name)).strip()
            checksum = zlib.crc32(name.encode(errors="replace"))
            while not key or len(key) > most or key.casefold() in taken:
                key = f"{whole[: most - 7]}~{checksum % 16**6:06x}"
                checksum += 1
            reason = f"ids were made distinct within {most} characters"
            fitted[name] = self.change(whole, key, reason)
            taken.add(key.casefold())
        return fitted

    def change(self, before: str, after: str, reason: str) -> str:
        """`after`, remembered under `reason` if it differs."""
        if after != before:
            self._changed.setdefault(reason, {})[before] = None
        return after

    @property
    def notes(self) -> list[str]:
        return [
            f"{reason}: {listing([quoted(text) for text in texts], 3)}"
            for reason, texts in self._changed.items()
        ]


def quoted(text: str) -> str:
    """The start of a text for a message, with its control characters spelled out."""
    return repr(text if len(text) <= 30 else f"{text[:27]}...")


def decimal(value: float) -> str:
    """A number to the six places that P6 keeps, and never with an exponent."""
    return f"{round(value, 6) + 0.0:.6f}".rstrip("0").rstrip(".")
