"""The coordinate chart, put together."""

from __future__ import annotations

from linesched_cli.charts.coordinate import ground, ties
from linesched_cli.charts.coordinate.activities import Activities, activity_keys
from linesched_cli.charts.coordinate.frame import Frame
from linesched_cli.charts.coordinate.margin import Margin
from linesched_cli.charts.coordinate.names import name_traces, write_speeds
from linesched_cli.charts.coordinate.plans import PLAN_KEYS, draw_plans
from linesched_cli.charts.coordinate.spread import draw_spread, spread_keys
from linesched_cli.charts.coordinate.traces import Traces, trace_keys
from linesched_cli.charts.labels import Labels
from linesched_cli.charts.marks import rule_keys
from linesched_cli.charts.page import Page, work_type_keys
from linesched_cli.charts.panels import panel_keys, panels
from linesched_cli.charts.restrictions import restrictions
from linesched_cli.charts.sheet import Sheet
from linesched_cli.charts.view import View

_PANEL, _PANEL_GAP = 80.0, 12.0
"""The most room that a panel takes, and the part of that which is the gap before it."""


def coordinate_chart(view: View) -> list[Sheet]:
    """One page, on which each task is a line across its block whose slope is its rate."""
    if view.options.risk:  # Waits and boxes would be taken for bands.
        view.layers = view.layers_of("coordinate with risk")
    planar, extra, restricted = view.selection.planar, panels(view), restrictions(view)
    keys = [*trace_keys(view), *ties.tie_keys(view), *spread_keys(view), *rule_keys(view)]
    keys += [*ground.ground_keys(view, restricted), *panel_keys(extra), *PLAN_KEYS * planar]
    legend = [[*work_type_keys(view, "line"), *activity_keys(view)], keys]
    page = Page(view, "Coordinate chart", legend, _wanted_width(view, planar, len(extra)))
    sheet = page.sheet()
    room = draw_plans(sheet, view, page.body) if planar else page.body

    across = view.options.time == "across"
    length = room.height if across else room.width
    size = min(_PANEL, 0.38 * length / max(len(extra), 1))
    room = room.inset(**{"bottom" if across else "right": size * len(extra)})
    margin = Margin(view, restricted, length / 6)
    frame = Frame(view, room, margin.width)
    frame.draw_rulers(sheet)

    labels = Labels(sheet, frame.plot)
    traces, activities = Traces(sheet, frame, labels), Activities(sheet, frame, labels)
    ground.draw_ground(sheet, frame, restricted, traces.fronts)
    draw_spread(sheet, frame, traces.fronts)
    margin.draw(sheet, frame)
    traces.draw()
    activities.draw()
    ties.draw_ties(traces)
    ground.draw_events(sheet, frame, labels)
    activities.name()
    name_traces(traces)
    ground.name_restrictions(frame, labels, restricted)
    ground.draw_equations(sheet, frame, labels)
    write_speeds(traces)
    ground.name_waits(frame, labels)

    for index, panel in enumerate(extra):
        edge = (room.bottom if across else room.right) + index * size
        near, far = edge + _PANEL_GAP * size / _PANEL, edge + size
        span = (far, near) if across else (near, far)
        panel.draw(sheet, frame.time, span, frame.site_side).title(panel.title)
    return [sheet]


def _wanted_width(view: View, planar: bool, panel_count: int) -> float:
    """Few tasks get large text; many get the room of a large sheet, as do panels and plans."""
    least = 900 if planar or panel_count else 760
    return min(max(600 + 3.6 * len(view.work), least + 40 * max(panel_count - 2, 0)), 2400)
