"""The coordinate chart, put together."""

from __future__ import annotations

from linesched_cli.charts.coordinate import ground
from linesched_cli.charts.coordinate.frame import Frame
from linesched_cli.charts.coordinate.panels import PANEL, draw_panel
from linesched_cli.charts.coordinate.plans import PLAN_KEYS, draw_plans
from linesched_cli.charts.coordinate.traces import Traces, trace_keys
from linesched_cli.charts.labels import Labels
from linesched_cli.charts.marks import rule_keys
from linesched_cli.charts.page import Page, work_type_keys
from linesched_cli.charts.sheet import Sheet
from linesched_cli.charts.view import View

_PANEL_GAP = 12.0


def coordinate_chart(view: View) -> list[Sheet]:
    """One page, on which each task is a line across its block whose slope is its rate."""
    planar = view.project.blocks[0].across is not None
    keys = [*trace_keys(view), *rule_keys(view), *ground.ground_keys(view), *PLAN_KEYS * planar]
    legend = [work_type_keys(view, "line"), keys]
    page = Page(view, "Coordinate chart", legend, _wanted_width(view, planar))
    sheet = page.sheet()
    room = draw_plans(sheet, view, page.body) if planar else page.body

    panels = list(dict.fromkeys(view.options.panels))
    across = view.options.time == "across"
    room = room.inset(**{"bottom" if across else "right": PANEL * len(panels)})
    frame = Frame(view, room)
    frame.draw_rulers(sheet)
    for index, name in enumerate(panels):
        edge = (room.bottom if across else room.right) + index * PANEL
        near, far = edge + _PANEL_GAP, edge + PANEL
        draw_panel(sheet, frame, name, (far, near) if across else (near, far))

    labels = Labels(sheet, frame.plot)
    traces = Traces(sheet, frame, labels)
    ground.draw_ground(sheet, frame)
    traces.draw()
    ground.draw_events(sheet, frame, labels)
    ground.name_closures(frame, labels)
    traces.name()
    ground.name_waits(frame, labels)
    return [sheet]


def _wanted_width(view: View, planar: bool) -> float:
    """Few tasks get large text; many get the room of a large sheet, as do panels and plans."""
    least = 900 if planar or view.options.panels else 760
    return min(max(600 + 3.6 * len(view.tasks), least), 2400)
