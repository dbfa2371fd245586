"""The document as one page that needs no other file, with the three charts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from linesched_cli import __version__
from linesched_cli.report.document import Document, Figure
from linesched_cli.report.page_data import page_data
from linesched_cli.schedule.result import Result
from linesched_cli.wording import plain

# Scripts are in the order in which they need each other. They share one scope.
CHART_SCRIPTS = (
    "plan.js",
    "draw.js",
    "axes.js",
    "frame.js",
    "steer.js",
    "restrictions.js",
    "histograms.js",
    "ground.js",
    "names.js",
    "coordinate.js",
    "bars.js",
    "network.js",
    "card.js",
    "switches.js",
)
_SCRIPTS = (*CHART_SCRIPTS, "site.js", "tables.js", "curve.js", "main.js")


class Following(NamedTuple):
    """Makes a page follow `report --watch`."""

    script: str
    """The address of the script that tells it the news."""
    version: str


def to_html(document: Document, result: Result, following: Following | None = None) -> str:
    scripts = (*_SCRIPTS, "follow.js") if following else _SCRIPTS
    return _PAGE.render(
        "page.html",
        ("page.css", "charts.css", "print.css"),
        scripts,
        document=document,
        plan=page_data(result) | ({"following": following._asdict()} if following else {}),
    )


class Assets:
    """The templates, styles and scripts in the `page` folders of this and other packages."""

    def __init__(self, *packages: str) -> None:
        self._loader = ChoiceLoader(
            [PackageLoader(package, "page") for package in (*packages, "linesched_cli.report")]
        )
        self._environment = environment = Environment(
            loader=self._loader,
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        environment.policies["json.dumps_kwargs"] = {
            "separators": (",", ":"),
            "ensure_ascii": False,
        }
        environment.filters["plain"] = plain
        environment.filters["kind"] = lambda part: type(part).__name__
        environment.tests["figure"] = lambda cell: isinstance(cell, Figure)

    def render(
        self, template: str, styles: Sequence[str], scripts: Sequence[str], **values: object
    ) -> str:
        """A page with its styles and scripts inside it."""
        return self._environment.get_template(template).render(
            style=self._joined(styles), script=self._joined(scripts), version=__version__, **values
        )

    def _joined(self, names: Sequence[str]) -> str:
        return "\n".join(self._loader.get_source(self._environment, name)[0] for name in names)


_PAGE = Assets()
