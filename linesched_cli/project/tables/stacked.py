"""A header of two rows, such as `Earthworks (m3)` over `Cut` and `Fill`."""

from __future__ import annotations

from collections import Counter

from linesched_cli.project.tables.cells import is_blank, is_figure
from linesched_cli.project.tables.headers import MeaningOf, chainage_unit, split_unit
from linesched_cli.project.tables.sheet import Cell, Row, text_of
from linesched_cli.project.tables.words import IGNORE, QUANTITY_WORDS, words
from linesched_cli.project.units import unit_of


def stacked_header(top: Row, bottom: Row, meaning: MeaningOf) -> Row | None:
    """The two rows as one, with the number of the second; None if they are no such header."""
    width = max(len(top.cells), len(bottom.cells))
    upper, lower = ([text_of(row.cell(at)) for at in range(width)] for row in (top, bottom))
    if bottom.number != top.number + 1 or any(map(is_figure, top.filled() + bottom.filled())):
        return None
    names = [text for text in lower if not is_blank(text) and not _is_unit(text)]
    is_title = len(top.filled()) == 1 and upper[0] and not unit_of(split_unit(upper[0])[1])
    spans = any(name and not group for group, name in zip(upper, lower, strict=True))
    roles = [m for name in names if (m := meaning(name)) and not m.work_type]
    if is_title or len(names) < 2 or not (spans or len(roles) > 1):
        return None
    counts, group = Counter(map(words, lower)), ""
    cells: list[Cell] = []
    for above, name in zip(upper, lower, strict=True):
        group = above or (group if name else "")
        cells.append(_joined(group, name, counts[words(name)] > 1, meaning))
    return Row(bottom.number, cells)


def _joined(group: str, name: str, is_repeated: bool, meaning: MeaningOf) -> str:
    if not group or not name:
        return group or name
    if _is_unit(name):
        return f"{group} ({name.strip('()[]')})"
    (group, shared_unit), (bare, unit) = split_unit(group), split_unit(name)
    if unit_of(group):
        group, shared_unit = "", group
    if not unit and (unit_of(shared_unit) or (shared_unit := chainage_unit(group))):
        name = f"{name} ({shared_unit})"
    both = f"{group} {name}".strip()
    together = meaning(both)
    is_plain = words(bare) in QUANTITY_WORDS and not meaning(group) and not is_repeated
    says_more = together and together.role != IGNORE and not is_plain
    return both if is_repeated or says_more else name


def _is_unit(text: str) -> bool:
    return bool(unit_of(text)) and words(text) not in ("no", "nr", "%", "days", "at")
