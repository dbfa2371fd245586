"""From a result to the document that every format shows."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from linesched_cli.errors import InputError
from linesched_cli.report.contents import EVERYTHING, SECTIONS, Contents
from linesched_cli.report.document import Bullets, Curve, Document, Part, Section, Table, Text
from linesched_cli.report.lookahead import usual_days
from linesched_cli.report.sections import (
    answer,
    balance,
    changes,
    costs,
    crews,
    dates,
    lookahead,
    options,
    periods,
    plant,
    risk,
    tasks,
    why,
    worth,
)
from linesched_cli.report.words import Words
from linesched_cli.schedule.result import Result

_SMALL_PROJECT = 60
"""Up to this many tasks, the short report has room for a row each."""
_FEW_ROWS = 8
_SHORT_CURVE = 8


def build(result: Result, contents: Contents = EVERYTHING) -> Document:
    """The report on a result. A section with nothing to say is left out."""
    if not (result.tasks or result.activities):
        raise InputError(f"there is no plan to report on: the result is {result.status}")
    words = Words(result)
    asked = contents.look_ahead
    writers: dict[str, Callable[[Words], Iterable[Part]]] = {
        "changes": changes.parts,
        "why": why.parts,
        "worth": worth.parts,
        "balance": balance.parts,
        "critical": tasks.critical_parts,
        "dates": dates.parts,
        "risk": risk.parts,
        "costs": costs.parts,
        "options": options.parts,
        "plant": plant.parts,
        "crews": lambda words: crews.parts(words, full=not contents.short),
        "months": lambda words: periods.parts(words, "month"),
        "weeks": lambda words: periods.parts(words, "week"),
        "look-ahead": lambda words: lookahead.parts(
            words, asked or usual_days(words.project), folded=asked is None
        ),
        "activities": tasks.activity_parts,
        "tasks": tasks.task_parts,
    }
    sections = []
    most = _SMALL_PROJECT if len(words.works) <= _SMALL_PROJECT else _FEW_ROWS
    for key in _chosen(contents):
        parts = writers[key](words)
        if parts := list(_shortened(parts, most) if contents.short else parts):
            sections.append(Section(key, SECTIONS[key], parts))
    return Document(words.project.name, answer.headlines(words), answer.answer(words), sections)


def _chosen(contents: Contents) -> list[str]:
    wanted = set(contents.sections or SECTIONS)
    if contents.short:
        wanted -= {"weeks", "look-ahead"}
    if contents.look_ahead:
        wanted.add("look-ahead")
    return [key for key in SECTIONS if key in wanted]


def _shortened(parts: Iterable[Part], most: int) -> Iterator[Part]:
    for part in parts:
        match part:
            case Table(short=0) | Text(detail=True):
                continue
            case Table():
                yield part.shortened(most)
            case Curve():
                yield part.sampled(_SHORT_CURVE)
            case Bullets(items) if len(items) > most:
                yield Bullets([*items[:most], f"and {len(items) - most:,} more"])
            case _:
                yield part
