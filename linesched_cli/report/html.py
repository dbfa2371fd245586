"""The document as one page that needs no other file, with the three charts."""

from __future__ import annotations

from functools import cache
from importlib.resources import files
from typing import NamedTuple

from jinja2 import Environment, StrictUndefined, Template

from linesched_cli import __version__
from linesched_cli.report.document import Document, Figure
from linesched_cli.report.page_data import page_data
from linesched_cli.schedule.result import Result
from linesched_cli.wording import plain

# In the order in which they need each other. They share one scope.
_SCRIPTS = (
    "plan.js",
    "draw.js",
    "axes.js",
    "frame.js",
    "steer.js",
    "coordinate.js",
    "bars.js",
    "network.js",
    "card.js",
    "site.js",
    "tables.js",
    "curve.js",
    "main.js",
)


class Following(NamedTuple):
    """Makes a page follow `report --watch`."""

    script: str
    """The address of the script that tells it the news."""
    version: str


def to_html(document: Document, result: Result, following: Following | None = None) -> str:
    scripts = (*_SCRIPTS, "follow.js") if following else _SCRIPTS
    return _template().render(
        document=document,
        plan=page_data(result) | ({"following": following._asdict()} if following else {}),
        style=_asset("page.css") + _asset("charts.css") + _asset("print.css"),
        script="\n".join(map(_asset, scripts)),
        version=__version__,
    )


@cache
def _asset(name: str) -> str:
    return files(__package__).joinpath("page", name).read_text(encoding="utf-8")


@cache
def _template() -> Template:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    environment.filters["plain"] = plain
    environment.filters["kind"] = lambda part: type(part).__name__
    environment.tests["figure"] = lambda cell: isinstance(cell, Figure)
    return environment.from_string(_asset("page.html"))
