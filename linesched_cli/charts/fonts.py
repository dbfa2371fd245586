"""Finding fonts on the machine for the names in a project, and measuring text in them."""

from __future__ import annotations

import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache

import matplotlib
from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font
from matplotlib.textpath import text_to_path

from linesched_cli.charts.warning import ChartWarning

BUNDLED = "DejaVu Sans"
"""It comes with matplotlib, so Latin, Greek and Cyrillic look the same on every machine."""

_PREFERRED = (
    "Noto Sans CJK JP",
    "Noto Sans JP",
    "Hiragino Sans",
    "Yu Gothic",
    "Meiryo",
    "IPAexGothic",
    "IPAGothic",
    "MS Gothic",
    "Microsoft YaHei",
    "PingFang SC",
    "Malgun Gothic",
)


def families_for(texts: Iterable[str]) -> list[str]:
    """Font families that between them draw `texts`. Warns once about letters that none has."""
    letters = frozenset(c for c in "".join(texts) if unicodedata.category(c)[0] not in "CZ")
    families, missing = _cover(letters)
    if missing:
        warnings.warn(
            f"no font on this machine can draw {' '.join(sorted(missing)[:5])}; install a Noto "
            "font for that script (for Japanese, Chinese and Korean: Noto Sans CJK, the package "
            "fonts-noto-cjk on Debian and Ubuntu)",
            ChartWarning,
            stacklevel=2,
        )
    return list(families)


def text_width(text: str, size: float, bold: bool = False) -> float:
    """The width of one line in the fonts now in use, in the units of `size`."""
    families = tuple(matplotlib.rcParams["font.family"])
    return size * sum(_advance(letter, bold, families) for letter in text)


@cache
def _advance(letter: str, bold: bool, families: tuple[str, ...]) -> float:
    """In ems. Measured between two bars, because a letter's ink is narrower than its place."""
    font = FontProperties(family=list(families), size=1, weight="bold" if bold else "normal")
    with_it, without = (
        text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
        for text in (f"|{letter}|", "||")
    )
    return float(with_it - without)


@lru_cache(maxsize=32)
def _cover(letters: frozenset[str]) -> tuple[tuple[str, ...], frozenset[str]]:
    families = [BUNDLED]
    missing = letters - _drawn_by(font_manager.findfont(BUNDLED), letters)
    candidates = _installed()
    while missing and (candidate := next(candidates, None)):
        family, path = candidate
        if family not in families and (drawn := _drawn_by(path, missing)):
            families.append(family)
            missing -= drawn
    return tuple(families), missing


def _drawn_by(path: str, letters: frozenset[str]) -> frozenset[str]:
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return frozenset()
    return frozenset(c for c in letters if font.scalable and font.get_char_index(ord(c)))


def _installed() -> Iterator[tuple[str, str]]:
    """Each font's family and file: those that matplotlib has listed, then any installed since."""
    yield from _listed()
    known = {entry.fname for entry in font_manager.fontManager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - known):
        try:
            font_manager.fontManager.addfont(path)
        except (OSError, RuntimeError, ValueError):
            continue
    yield from (font for font in _listed() if font[1] not in known)


def _listed() -> list[tuple[str, str]]:
    def rank(font: tuple[str, str]) -> tuple[int, bool, tuple[str, str]]:
        place = _PREFERRED.index(font[0]) if font[0] in _PREFERRED else len(_PREFERRED)
        return place, "Sans" not in font[0], font

    fonts = {
        (entry.name, entry.fname)
        for entry in font_manager.fontManager.ttflist
        # Last Resort has a placeholder for every letter, and would hide that a font is missing.
        if entry.style == "normal" and "lastresort" not in entry.name.lower().replace(" ", "")
    }
    return sorted(fonts, key=rank)
