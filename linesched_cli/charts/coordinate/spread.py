"""Bands around the lines, for how much earlier or later the work may run."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from linesched_cli.charts.coordinate.frame import Frame
from linesched_cli.charts.page import Key
from linesched_cli.charts.sheet import Layer, Pen, Sheet
from linesched_cli.charts.style import MUTED
from linesched_cli.charts.view import View
from linesched_cli.project.model import TaskId
from linesched_cli.schedule.fronts import Front
from linesched_cli.schedule.result import ScheduledTask

_OPACITY = 0.16


def spread_keys(view: View) -> Iterator[Key]:
    """A narrower band lies on the wider ones, and so looks darker."""
    widest_first = sorted(view.options.risk, key=lambda band: -sum(map(sum, band.late.values())))
    for depth, band in enumerate(widest_first, 1):
        yield Key(band.name, _pen(MUTED)._replace(opacity=1 - (1 - _OPACITY) ** depth), "box")


def draw_spread(sheet: Sheet, frame: Frame, fronts: Mapping[TaskId, Front]) -> None:
    view, time = frame.view, frame.time
    for index, band in enumerate(view.options.risk):
        for work in view.work:
            if work.id not in band.late:
                continue
            late = band.late[work.id]
            early = (band.early or {}).get(work.id, (work.start, work.finish))
            # A pen of its own for each band, or two that overlap would be filled as one.
            pen = _pen(view.colour(work))._replace(width=index)
            if not isinstance(work, ScheduledTask):
                stretch = view.project.activity(work.id).stretch
                for span in frame.site.stretch(stretch, 4) if stretch else ():
                    sheet.box(pen, frame.box(span, time.start(early[0]), time.finish(late[1])))
                continue
            front = fronts[work.id]
            ends = front.chainage_of(0), front.chainage_of(1)
            if front.direction == "none":
                early, late = (early[0], early[0]), (late[1], late[1])
            lines = [list(zip(ends, times, strict=True)) for times in (early, late)]
            if not band.early and front.direction != "none":
                lines[0] = front.line()
            if corners := frame.area(view.blocks[work.block], *lines):
                sheet.draw(pen, corners)


def _pen(colour: str) -> Pen:
    return Pen(Layer.BUFFER, fill=colour, opacity=_OPACITY)
