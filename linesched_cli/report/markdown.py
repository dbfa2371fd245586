"""The document as Markdown, with tables as GitHub and GitLab read them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from linesched_cli.report.document import Bullets, Cell, Curve, Document, Part, Table, Text, text_of
from linesched_cli.wording import plain

# An underscore inside a word means nothing; `://` and `www.` would become links, `:x:` a picture.
_MARKUP = re.compile(r"[\\`*\[\]<>|&~$#@]|(?<![^\W_])_|_(?![^\W_])|:(?=[/\w])|(?<=www)\.", re.I)
_LIST_MARK = re.compile(r"^(\d*)([-+=]|(?<=\d)[.)](?= |$))")


def to_markdown(document: Document) -> str:
    blocks = [
        f"# {escape(document.title)}",
        _bullets(
            f"**{label}:** {escape(value)}" + (f" ({escape(remark)})" if remark else "")
            for label, value, remark in document.headlines
        ),
        *map(_paragraph, document.answer),
    ]
    for section in document.sections:
        blocks.append(f"## {section.title}")
        for part in section.parts:
            blocks += _part(part)
    return "\n\n".join(blocks) + "\n"


def escape(text: str) -> str:
    """Text that reads as it is, within a line."""
    return _MARKUP.sub(r"\\\g<0>", plain(text).strip())


def _paragraph(text: str) -> str:
    """Text that opens a line, where a dash or `1.` would begin a list."""
    return _LIST_MARK.sub(r"\1\\\2", escape(text))


def _bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {line}" for line in lines)


def _part(part: Part) -> Iterator[str]:
    match part:
        case Text(text, aside):
            yield f"*{escape(text)}*" if aside else _paragraph(text)
        case Bullets(items):
            yield _bullets(map(_paragraph, items))
        case Curve():
            yield from _part(part.as_table())
        case Table():
            if part.title:
                yield f"### {escape(part.title)}"
            yield "\n".join(_table(part))


def _table(table: Table) -> Iterator[str]:
    yield _row(column.title for column in table.columns)
    yield _row("--:" if column.numeric else "---" for column in table.columns)
    yield from map(_row, table.rows)
    if table.total:
        yield _row(table.total, "**{}**")


def _row(cells: Iterable[Cell], style: str = "{}") -> str:
    texts = (escape(text_of(cell)) for cell in cells)
    return f"| {' | '.join(text and style.format(text) for text in texts)} |"
