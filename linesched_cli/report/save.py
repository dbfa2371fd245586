"""A report as text, or as a file."""

from __future__ import annotations

from pathlib import Path
from typing import Literal

from linesched_cli.errors import Fault, InputError
from linesched_cli.files import write_whole
from linesched_cli.report.build import build
from linesched_cli.report.contents import EVERYTHING, Contents
from linesched_cli.schedule.result import Result

Format = Literal["html", "md"]

_FORMATS: dict[str, Format] = {"html": "html", "htm": "html", "md": "md", "markdown": "md"}


def format_of(path: Path) -> Format:
    """`html` or `md`, by the file's ending."""
    if found := _FORMATS.get(path.suffix.lower().removeprefix(".")):
        return found
    raise InputError(Fault("a report's name must end in .html or .md", file=str(path)))


def render(result: Result, format: str, contents: Contents = EVERYTHING) -> str:
    """The report as `html` or `md`. The same result gives the same text."""
    if format not in _FORMATS:
        raise InputError(f"a report is html or md, not {format!r}")
    document = build(result, contents)
    if _FORMATS[format] == "md":
        from linesched_cli.report.markdown import to_markdown

        return to_markdown(document)
    from linesched_cli.report.html import to_html

    return to_html(document, result)


def save_report(result: Result, path: Path, contents: Contents = EVERYTHING) -> None:
    """Write the report as HTML or Markdown, by the file's ending."""
    write_whole(path, render(result, format_of(path), contents))
