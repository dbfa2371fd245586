"""The thin lines between and after the tasks: moves, links and float."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise

from linesched_cli.charts import marks
from linesched_cli.charts.coordinate.frame import Place
from linesched_cli.charts.coordinate.traces import Traces
from linesched_cli.charts.page import Key
from linesched_cli.charts.sheet import Layer, Pen
from linesched_cli.charts.style import INK, MUTED, tint
from linesched_cli.charts.view import View, concerns
from linesched_cli.project.model import Link
from linesched_cli.schedule.ground import tasks_by_crew
from linesched_cli.schedule.pace import Work
from linesched_cli.schedule.result import ScheduledTask

_LINK = Pen(Layer.LINK, MUTED, 0.55)
_MOST_MOVES = 14
"""All the moves end to end, in widths of the plot."""
_STUB = 9.0


def tie_keys(view: View) -> Iterator[Key]:
    if view.layers.shows("moves", len({task.crew for task in view.tasks}) < len(view.tasks)):
        yield Key("Crew moves or waits", _move_pen(INK, 1))
    if view.layers.shows("links", _links(view)):
        yield Key("Link", _LINK, "arrow")


def draw_ties(traces: Traces) -> None:
    view = traces.view
    if "moves" in view.layers:
        _draw_moves(traces)
    if "links" in view.layers:
        _draw_links(traces)
    for task in view.tasks if "float" in view.layers else ():
        if marks.has_float(task) and task.float:
            _draw_tail(traces, task)


def _end(traces: Traces, work: Work, is_finish: bool) -> Place | None:
    """Where work starts or finishes; None for an activity that is not on the site."""
    view = traces.view
    place = view.timeline.finish(work.finish) if is_finish else view.timeline.start(work.start)
    if isinstance(work, ScheduledTask):
        front = traces.fronts[work.id]
        share = 0.5 if front.direction == "none" else float(is_finish)
        return view.project.block(work.block), front.chainage_of(share), place
    stretch = view.project.activity(work.id).stretch
    for block in view.blocks.values():
        if stretch and concerns(stretch, block.start, block.end):
            return block, sum(stretch) / 2, place
    return None


def _draw_moves(traces: Traces) -> None:
    """Whole, unless there are so many that they would veil the work: then just their ends."""
    view, frame, moves = traces.view, traces.frame, []
    sent_away = {gap.after for crew in view.result.crews for gap in crew.stand_downs}
    for chain in tasks_by_crew(view.project, view.result.tasks).values():
        for before, after in pairwise(chain):
            wanted = not view.options.critical or (before.critical and after.critical)
            one, other = _end(traces, before, True), _end(traces, after, False)
            line = frame.segment(one, other) if one and other and wanted else []
            if line and math.dist(*line) > 1 and str(after.id) not in sent_away:
                moves.append((_move_pen(view.colour(after), traces.weight), line))
    crowded = sum(math.dist(*line) for _, line in moves) > _MOST_MOVES * frame.plot.width
    for pen, (one_end, other_end) in moves:
        share = _STUB / math.dist(one_end, other_end)
        if crowded and share < 0.2 and not view.layers.asked_for("moves"):
            for (x0, y0), (x1, y1) in ((one_end, other_end), (other_end, one_end)):
                traces.sheet.draw(pen, [(x0, y0), (x0 + share * (x1 - x0), y0 + share * (y1 - y0))])
        else:
            traces.sheet.draw(pen, [one_end, other_end])


def _links(view: View) -> list[Link]:
    return [link for link in view.project.links if {link.before, link.after} <= view.shown]


def _draw_links(traces: Traces) -> None:
    work = {each.id: each for each in traces.view.work}
    for link in _links(traces.view):
        one = _end(traces, work[link.before], link.type[0] == "F")
        other = _end(traces, work[link.after], link.type[1] == "F")
        if one and other and (line := traces.frame.segment(one, other)):
            traces.sheet.arrow(_LINK, line)


def _draw_tail(traces: Traces, task: ScheduledTask) -> None:
    view, frame = traces.view, traces.frame
    block = view.blocks[task.block]
    low, high = frame.site.span(block)
    # Just inside the block, or it would be lost in the grid line or in the next work's tail.
    tick = min(2.0, (high - low) / 8)
    inset = tick * (1.2 + 2.2 * (view.project.type_index[task.work_type] % 2))
    site = frame.site.lanes[block.across](traces.fronts[task.id].chainage_of(1))
    site = min(max(site, low + inset), high - inset)
    first, last = (frame.time.finish(task.finish + more) for more in (0, task.float or 0))
    if abs(last - first) > 1:
        tail = [(site, first), (site, last), (site - tick, last), (site + tick, last)]
        pen = Pen(Layer.LINK, tint(view.colour(task), traces.weight), 0.55 * traces.weight)
        traces.sheet.draw(pen, [frame.point(*point) for point in tail])


def _move_pen(colour: str, weight: float) -> Pen:
    return Pen(Layer.LINK, colour, 0.7 * weight, (0.9 * weight, 1.9 * weight))
