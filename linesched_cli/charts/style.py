"""The look that every chart shares. Importing it does not load matplotlib."""

from __future__ import annotations

import io
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from linesched_cli.errors import Fault, InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from linesched_cli.project.model import Project

# The first eight are from the colour-blind-safe sets of Okabe and Ito and of Paul Tol. Dark and
# light take turns, so that work types that follow each other differ in greyscale too.
PALETTE = (
    "#0072B2",
    "#E69F00",
    "#117733",
    "#CC79A7",
    "#332288",
    "#56B4E9",
    "#882255",
    "#44AA99",
    "#663300",
    "#EE7733",
    "#225555",
    "#AAAA33",
    "#993388",
    "#88AACC",
    "#444444",
)
SYMBOLS = ("circle", "square", "triangle", "cross", "wedge", "star", "plus")
"""Seven against fifteen colours: no two of the first 105 work types have the same pair."""

INK = "#1A1A1A"
MUTED = "#5F6368"
RULE = "#B4B8BD"
GRID = "#E4E6E9"
SHADE = "#F3F4F6"
CLOSED = "#70757A"
ALERT = "#C5221F"
ACTIVITY = "#46505C"
PAPER = "#FFFFFF"

FORMATS = ("png", "svg", "pdf")
_UNDATED: dict[str, dict[str, Any]] = {
    "png": {"Software": "linesched"},
    "svg": {"Creator": None, "Date": None, "Format": None, "Type": None},
    "pdf": {"Creator": "linesched", "Producer": None, "CreationDate": None},
}
_SETTINGS_IN_USE = threading.RLock()


def colour(index: int) -> str:
    """The colour of the work type at this place in the project, as `#RRGGBB`."""
    return PALETTE[index % len(PALETTE)]


def colours(project: Project) -> dict[str, str]:
    """The colour of each work type, by id."""
    return {work.id: colour(index) for index, work in enumerate(project.work_types)}


def symbols(project: Project) -> dict[str, str]:
    """The shape that tells each work type apart without colour, by id."""
    return {work.id: SYMBOLS[index % len(SYMBOLS)] for index, work in enumerate(project.work_types)}


def tint(shade: str, strength: float) -> str:
    """A colour thinned with white: 0 is white and 1 is the colour itself."""
    return "#" + "".join(f"{round(255 - (255 - part) * strength):02X}" for part in _rgb(shade))


def ink_on(shade: str) -> str:
    """Black or white, whichever reads better on this colour."""
    return INK if brightness(shade) > 0.5 else PAPER


def readable(shade: str) -> str:
    """A colour, darkened if need be until small text in it reads on white."""
    factor = min(0.42 / max(brightness(shade), 0.01), 1.0)
    return "#" + "".join(f"{round(part * factor):02X}" for part in _rgb(shade))


def brightness(shade: str) -> float:
    """The grey that a colour prints as, from 0 for black to 1 for white."""
    red, green, blue = _rgb(shade)
    return (0.299 * red + 0.587 * green + 0.114 * blue) / 255


def format_of(path: Path) -> str:
    """`png`, `svg` or `pdf`, by the file's ending."""
    ending = path.suffix.lower().removeprefix(".")
    if ending not in FORMATS:
        raise InputError(Fault("a chart's name must end in .png, .svg or .pdf", file=str(path)))
    return ending


@contextmanager
def chart_style(texts: Iterable[str] = ()) -> Iterator[None]:
    """Make and save a figure inside this: fonts for `texts`, `$` as a dollar, text in SVG.

    Gives one `ChartWarning` if no font on the machine can draw some of `texts`. The user's own
    matplotlib settings are set aside, and are as they were afterwards.
    """
    import matplotlib

    from linesched_cli.charts.fonts import families_for

    with _SETTINGS_IN_USE, matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(
            {
                "font.family": [*families_for(texts), "sans-serif"],
                "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
                "text.parse_math": False,
                "text.hinting": "no_hinting",  # So that text is as wide as it was measured.
                "svg.fonttype": "none",
                "svg.hashsalt": "linesched",
                "hatch.linewidth": 0.5,
            }
        )
        with warnings.catch_warnings():
            # matplotlib would say so for every letter; `families_for` has said it once.
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
            yield


def figure_bytes(figure: Figure, format: str, dpi: float = 150) -> bytes:
    """A figure as `png`, `svg` or `pdf`, the same on every run. Call it inside `chart_style`."""
    stream = io.BytesIO()
    figure.savefig(stream, format=format, dpi=dpi, metadata=_UNDATED[format])
    return stream.getvalue()


def pdf_bytes(pages: Iterable[Figure]) -> bytes:
    """Several figures as one PDF. Call it inside `chart_style`."""
    from matplotlib.backends.backend_pdf import PdfPages

    stream = io.BytesIO()
    with PdfPages(stream, metadata=_UNDATED["pdf"]) as document:
        for figure in pages:
            document.savefig(figure)
    return stream.getvalue()


def _rgb(shade: str) -> bytes:
    return bytes.fromhex(shade.removeprefix("#"))
