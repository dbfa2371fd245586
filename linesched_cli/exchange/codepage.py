"""The encoding of an XER file, which the file itself does not state."""

from __future__ import annotations

import codecs
import unicodedata
from collections.abc import Iterator

from linesched_cli.errors import InputError
from linesched_cli.exchange.text import one_line, quoted
from linesched_cli.project.model import Project

WESTERN = "cp1252"
UNICODE = "utf-8"
# The East Asian pages come last, as they hold Greek and Cyrillic too.
CODE_PAGES = {
    WESTERN: "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "cp936": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
}
# Chinese characters fit several pages; the calendar's country tells which is meant.
_HOME_PAGE = {"CN": "cp936", "TW": "cp950", "HK": "cp950", "MO": "cp950", "KR": "cp949"}
# Signs of Japanese text that its own code page has only in another width.
_STAND_INS = {"¥": "￥", "—": "―", "–": "-", "·": "・"}


def choose_encoding(project: Project, wanted: str | None = None) -> str:
    """The first Windows code page that holds the project's names, or else UTF-8.

    Raises `InputError` if `wanted` is given and is unknown or cannot hold them.
    """
    names = [one_line(name) for name in _names(project) if not name.isascii()]
    if wanted:
        encoding = _known(wanted)
        for name in names:
            spell(name, encoding)
        return encoding
    country = (project.calendar and project.calendar.country) or ""
    letters = set(unicodedata.normalize("NFC", "".join(names)))
    for page in (WESTERN, _HOME_PAGE.get(country[:2], WESTERN), *CODE_PAGES):
        if all(_spelling(letter, page) for letter in letters):
            return page
    return UNICODE


def spell(text: str, encoding: str) -> str:
    """`text` in the characters of an encoding: `m³` is `m3` in one that has no `³`."""
    if _holds(text, encoding):
        return text
    spelt = []
    for letter in unicodedata.normalize("NFC", text):
        if not (spelling := _spelling(letter, encoding)):
            raise InputError(
                f"{encoding} has no {letter!r}, which is in {quoted(text)}; "
                "change the name, or leave out --encoding to get one that holds it"
            )
        spelt.append(spelling)
    return "".join(spelt)


def encoding_notes(encoding: str) -> list[str]:
    """What the user must know about an encoding that was chosen for them."""
    if encoding == WESTERN:
        return []
    if encoding == UNICODE:
        return [
            "no one Windows code page holds all the names, so the file is UTF-8: check them in P6"
        ]
    return [
        f"the file is in {encoding} ({CODE_PAGES[encoding]}), and P6 must read it as that; "
        "--encoding chooses another"
    ]


def _known(name: str) -> str:
    try:
        codec = codecs.lookup("cp932" if name.lower() in ("shift-jis", "shift_jis") else name).name
    except (LookupError, ValueError):
        codec = ""
    for encoding in (*CODE_PAGES, UNICODE):
        if codecs.lookup(encoding).name == codec:
            return encoding
    raise InputError(f"--encoding {name}: choose one of {', '.join(CODE_PAGES)} or {UNICODE}")


def _spelling(letter: str, encoding: str) -> str | None:
    forms = (letter, unicodedata.normalize("NFKC", letter), _STAND_INS.get(letter, letter))
    return next((form for form in forms if _holds(form, encoding)), None)


def _holds(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def _names(project: Project) -> Iterator[str]:
    """All of the user's text that an XER file carries."""
    yield project.name
    for work in project.work_types:
        yield from (work.id, work.name, work.unit)
    yield from (block.id for block in project.blocks)
    yield from (zone.id for zone in project.zones)
    yield from (option.id or "" for work in project.work_types for option in work.options)
    for activity in project.activities:
        yield from (activity.id, activity.name, *(way.id or "" for way in activity.options))
    for resource in project.resources:
        yield from (resource.id, resource.name, resource.unit)
    yield from (calendar.id for calendar in project.calendars)
    yield from (season.name for season in project.seasons)
    yield from (closure.name for closure in project.closures)
    yield from (milestone.id for milestone in project.milestones)
