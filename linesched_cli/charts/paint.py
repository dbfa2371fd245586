"""Painting a sheet with matplotlib."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text as Anchor
from matplotlib.transforms import Affine2D, Transform

from linesched_cli.charts.sheet import Pen, Point, Sheet, Text

_BASELINE = 0.35
"""From the middle of a line of text down to its baseline, in ems."""
_SHAPES_IN_A_PATH = 500
"""The raster back end refuses a path that crosses too many pixels."""


def paint(sheet: Sheet, inches: tuple[float, float]) -> Figure:
    """The sheet, enlarged to fill the paper."""
    figure = Figure(figsize=inches)
    to_paper = Affine2D().scale(1 / sheet.width, -1 / sheet.height).translate(0, 1)
    transform = to_paper + figure.transFigure
    zoom = inches[0] * 72 / sheet.width
    for pen, shapes in sheet.shapes.items():
        for first in range(0, len(shapes), _SHAPES_IN_A_PATH):
            patch = _patch(pen, shapes[first : first + _SHAPES_IN_A_PATH], zoom)
            patch.set_transform(transform)
            figure.add_artist(patch)
    figure.add_artist(_Lettering(sheet.texts, transform, zoom))
    return figure


def _patch(pen: Pen, shapes: Sequence[Sequence[Point]], zoom: float) -> PathPatch:
    """All the shapes of one pen as one path, which is far quicker than an artist for each."""
    vertices: list[Point] = []
    codes = []
    for points in shapes:
        vertices += points
        codes += [Path.MOVETO, *[Path.LINETO] * (len(points) - 1)]
        if pen.fill or pen.hatch:
            vertices.append(points[0])
            codes.append(Path.CLOSEPOLY)
    return PathPatch(
        Path(np.array(vertices), codes),
        facecolor=(pen.fill, pen.opacity) if pen.fill else "none",
        edgecolor=pen.hatch or pen.stroke or "none",
        linewidth=pen.width * zoom if pen.stroke else 0,
        linestyle=(0, tuple(part / pen.width for part in pen.dash)) if pen.dash else "solid",
        hatch="/////" if pen.hatch else None,
        joinstyle="round",
        zorder=pen.layer,
    )


class _Lettering(Artist):
    """All the text of a sheet. It is measured already, so matplotlib's slow layout is spared."""

    zorder = 100

    def __init__(self, texts: Sequence[Text], transform: Transform, zoom: float) -> None:
        super().__init__()
        self.texts, self.to_display, self.zoom = texts, transform, zoom

    def draw(self, renderer: RendererBase) -> None:
        @cache
        def font(size: float, bold: bool) -> FontProperties:
            return FontProperties(size=size * self.zoom, weight="bold" if bold else "normal")

        _, height = renderer.get_canvas_width_height()
        ink = renderer.new_gc()
        # SVG takes the alignment from this, so that text stays put in a viewer's other font.
        anchor = Anchor(rotation_mode="anchor", transform=self.to_display)
        for text in self.texts:
            ahead = text.width * {"left": 0, "center": 0.5, "right": 1}[text.align]
            x, y = self.to_display.transform(text.point(-ahead, _BASELINE * text.size))
            anchor.set_position(text.point(0, _BASELINE * text.size))
            anchor.set_horizontalalignment(text.align)
            ink.set_foreground(text.colour)
            y = height - y if renderer.flipy() else y
            renderer.draw_text(
                ink, x, y, text.words, font(text.size, text.bold), text.angle, mtext=anchor
            )
        ink.restore()
