"""From a result to the bytes and the files of a chart."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator
from itertools import count, takewhile
from pathlib import Path
from typing import Any

from linesched_cli.charts.bar.chart import bar_chart
from linesched_cli.charts.coordinate.chart import coordinate_chart
from linesched_cli.charts.network.chart import network_chart
from linesched_cli.charts.options import Options, require_kind, require_one_of
from linesched_cli.charts.paint import paint
from linesched_cli.charts.sheet import Sheet
from linesched_cli.charts.style import (
    FORMATS,
    chart_style,
    figure_bytes,
    format_of,
    pdf_bytes,
)
from linesched_cli.charts.view import View
from linesched_cli.charts.warning import ChartWarning
from linesched_cli.files import check_writable, write_whole
from linesched_cli.schedule.result import Result
from linesched_cli.wording import listing

_CHARTS = {"coordinate": coordinate_chart, "bar": bar_chart, "network": network_chart}


def save_chart(result: Result, path: Path, kind: str = "coordinate", **options: Any) -> list[Path]:
    """Write a chart to `path`, and any further PNG or SVG pages beside it as `name-2` and so on.

    `options` are the fields of `Options`. Returns the files written, `path` first.
    """
    pages = render(result, kind, format_of(path), **options)
    paths = [path, *(_page(path, n) for n in range(2, len(pages) + 1))]
    for page_path in paths:
        check_writable(page_path, result.project.sources)
    for page_path, page in zip(paths, pages, strict=True):
        write_whole(page_path, page)
    if format_of(path) != "pdf":
        _warn_of_stale_pages(path, len(pages))
    return paths


def _page(path: Path, number: int) -> Path:
    return path.with_stem(f"{path.stem}-{number}")


def _warn_of_stale_pages(path: Path, pages: int) -> None:
    """They are not removed, since a file of such a name may be the user's own."""
    later = (_page(path, number) for number in count(pages + 1))
    if names := [page.name for page in takewhile(os.path.isfile, later)]:
        warnings.warn(
            f"not part of {path.name}, and perhaps left from a longer chart: {listing(names, 4)}",
            ChartWarning,
            stacklevel=3,
        )


def render(result: Result, kind: str, format: str, **options: Any) -> list[bytes]:
    """A chart's pages as `png` or `svg`, or one `pdf` that holds them all."""
    require_one_of("format", format, FORMATS)
    chosen = Options.of(options)
    if format == "png":
        chosen.check_pixels()
    with chart_style(_names(result, chosen)):
        figures = (paint(sheet, chosen.inches) for sheet in lay_out(result, kind, chosen))
        if format == "pdf":
            return [pdf_bytes(figures)]
        return [figure_bytes(figure, format, chosen.dpi) for figure in figures]


def lay_out(result: Result, kind: str, options: Options) -> list[Sheet]:
    """A chart's pages as shapes and text. Call it inside `chart_style`, for its fonts."""
    require_one_of("kind", kind, _CHARTS)
    view = View(result, options, kind)
    require_kind(view.project, kind)
    sheets = _CHARTS[kind](view)
    for note in dict.fromkeys(view.notes):
        warnings.warn(note, ChartWarning, stacklevel=2)
    return sheets


def _names(result: Result, options: Options) -> Iterator[str]:
    """All the user's text that a chart may show."""
    project = result.project
    yield from (project.name, project.currency, project.length_unit, project.notation.prefix)
    yield from (work.id + work.name + work.unit for work in project.work_types)
    yield from (part.id for part in project.blocks)
    yield from (part.id for part in project.zones)
    yield from (part.id for part in project.milestones)
    yield from (closure.name for closure in project.closures)
    yield from (season.name for season in project.seasons)
    yield from (option.name for work in project.work_types for option in work.options)
    yield from (activity.id + activity.name for activity in project.activities)
    yield from (option.name for activity in project.activities for option in activity.options)
    yield from (resource.name + resource.unit for resource in project.resources)
    yield from (band.name for band in options.risk)
    yield from {task.crew for task in result.tasks}
    if options.baseline:
        yield options.baseline_name + options.baseline.project.currency
