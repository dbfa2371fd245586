"""What lies behind and across the crews' traces: the grid, closures, buffers and dates."""

from __future__ import annotations

from collections.abc import Iterator

from linesched_cli.charts import marks
from linesched_cli.charts.coordinate.frame import Frame
from linesched_cli.charts.labels import Labels
from linesched_cli.charts.layout.rules import Buffer, space_buffers, time_buffers
from linesched_cli.charts.layout.timeline import date_text
from linesched_cli.charts.page import Key
from linesched_cli.charts.sheet import NORMAL, SMALL, Box, Layer, Pen, Sheet, Text, shortened
from linesched_cli.charts.style import ALERT, INK, MUTED, tint
from linesched_cli.charts.view import View
from linesched_cli.wording import days, listing

_MOST_CLOSURE_KEYS = 8
_MOST_NAMED_WAITS = 20
_LEEWAY = Pen(Layer.DETAIL, ALERT, 0.5)
"""From the day on which a milestone is reached to the day on which it is due."""


def ground_keys(view: View) -> Iterator[Key]:
    closures = marks.closures(view)
    if any(view.project.work_type(task.work_type).clear_blocks for task in view.tasks):
        yield Key("Kept clear (space buffer)", _space_buffer_pen(MUTED), "box")
    whole = any(marks.stops_all_work(view, closure) for closure in closures)
    late = any(block.available > view.first for block in view.blocks.values())
    if whole or late:
        words = " or ".join(["closed"] * whole + ["not yet available"] * late)
        yield Key(words.capitalize(), marks.SHUT, "box")
    partial: dict[str, list[str]] = {}
    for closure in closures:
        if not marks.stops_all_work(view, closure):
            partial.setdefault(marks.stopped_work(view, closure), []).append(closure.name)
    for work, names in list(partial.items())[:_MOST_CLOSURE_KEYS]:
        yield Key(f"Closed to {work} ({listing(names, 4)})", marks.PARTLY_SHUT, "box")


def draw_ground(sheet: Sheet, frame: Frame) -> None:
    view, site, time = frame.view, frame.site, frame.time
    for lane in site.spans():
        time.draw_grid(sheet, lane)
    block_edges = {end for block in view.blocks.values() for end in site.span(block)}
    zone_edges = {end for zone in view.project.zones for s in site.spans(zone.blocks) for end in s}
    if sum(lane.length for lane in site.lanes.values()) < 5 * len(block_edges):
        block_edges.clear()  # So close together they would only grey the chart.
    for pen, edges in ((marks.GRID_LINE, block_edges), (marks.MAIN_GRID_LINE, zone_edges)):
        for at in sorted(edges):
            sheet.draw(pen, [frame.point(at, time.scale.first), frame.point(at, time.scale.last)])

    for block in view.blocks.values():
        if block.available > view.first:
            closed = frame.box(site.span(block), time.scale.first, time.finish(block.available))
            sheet.box(marks.SHUT, closed)
    for closure in marks.closures(view):
        pen = marks.SHUT if marks.stops_all_work(view, closure) else marks.PARTLY_SHUT
        for span in site.spans(closure.blocks):
            sheet.box(pen, frame.box(span, time.start(closure.start), time.finish(closure.end)))
    _draw_buffers(sheet, frame)


def draw_events(sheet: Sheet, frame: Frame, labels: Labels) -> None:
    """The status day, the deadline and the milestones, each with its name."""
    view, named = frame.view, []
    for event in marks.events(view):
        spans = frame.site.spans(event.blocks)
        widest = max(spans, key=lambda span: abs(span[1] - span[0]))
        shown = marks.on_chart(view, event.day)
        at = frame.time.finish(event.day if shown else event.reached or 0.0)
        for span in spans if shown else ():
            line = [frame.point(end, at) for end in span]
            sheet.draw(event.pen, line)
            labels.avoid(line)
        for pen, day, radius in marks.diamonds(view, event):
            x, y = frame.point(sum(widest) / 2, frame.time.finish(day))
            sheet.symbol(pen, "diamond", (x, y), radius)
            leeway = [(x, y), frame.point(sum(widest) / 2, at)]
            sheet.draw(_LEEWAY, leeway)
            labels.reserve(Box.between(*leeway))
            labels.reserve(Box(x - 4, y - 4, x + 4, y + 4))
        named.append((event, frame.box(widest, at, at)))
    room = frame.plot.height - 12 if frame.across else frame.plot.width / 2
    for event, line_box in named:
        words = shortened(event.words, room, NORMAL, True)
        text = Text(words, (0, 0), NORMAL, colour=event.pen.stroke or INK, bold=True)
        if not labels.place(_around(frame, text, line_box, (3, 6.5))):
            labels.place(_around(frame, text, line_box, (15, 26, 37)))


def name_closures(frame: Frame, labels: Labels) -> None:
    view, time = frame.view, frame.time
    for closure in marks.closures(view):
        span = max(frame.site.spans(closure.blocks), key=lambda span: span[1] - span[0])
        box = frame.box(span, time.start(closure.start), time.finish(closure.end))
        full = Text(marks.closure_words(view, closure), (0, 0), SMALL)
        name = full._replace(words=shortened(closure.name, frame.plot.width / 3, SMALL))
        if not (labels.place(_within(full, box), 0) or labels.place(_within(name, box))):
            labels.place(_around(frame, name, box, (3,)), most_lines=1)
    for shutdown in view.timeline.shutdowns:
        lane = frame.site.spans()[0]
        box = frame.box(lane, time.finish(shutdown.day), time.start(shutdown.day))
        words = f"Shutdown, {date_text(shutdown.first, False)} to {date_text(shutdown.last, False)}"
        labels.place(_within(Text(words, (0, 0), SMALL, colour=MUTED), box), most_lines=0)


def name_waits(frame: Frame, labels: Labels) -> None:
    """When a late block opens and how long a wait lasts, wherever the box has room to say so."""
    view, time = frame.view, frame.time
    named = [
        (f"Access from {view.start_text(block.available)}", block.id, view.first, block.available)
        for block in view.blocks.values()
        if block.available > view.first
    ]
    waits = [wait for wait in time_buffers(view.project, view.tasks) if wait.end > wait.start]
    if len(waits) <= _MOST_NAMED_WAITS:
        named += [(_wait_words(view, wait), wait.block, wait.start, wait.end) for wait in waits]
    for words, block, start, end in named:
        box = frame.box(frame.site.span(view.blocks[block]), time.finish(start), time.finish(end))
        labels.place(_within(Text(words, (0, 0), SMALL), box), most_lines=0)


def _wait_words(view: View, wait: Buffer) -> str:
    work, block = view.project.work_type(wait.task.work_type), view.project.block_index[wait.block]
    if wait.end > wait.start + work.wait_after[block] + 1e-9:
        return f"Wait {days(work.wait_after_elapsed[block]).replace('day', 'calendar day')}"
    return f"Wait {days(work.wait_after[block])}"


def _draw_buffers(sheet: Sheet, frame: Frame) -> None:
    view, time = frame.view, frame.time
    tasks = [task for task in view.result.tasks if task.critical or not view.options.critical]

    def in_view(buffer: Buffer) -> bool:
        return buffer.block in view.blocks and view.during(buffer.start, buffer.end)

    for task, block, start, end in filter(in_view, space_buffers(view.project, tasks)):
        box = frame.box(frame.site.span(view.blocks[block]), time.start(start), time.finish(end))
        sheet.box(_space_buffer_pen(view.colours[task.work_type]), box)
    for task, block, start, end in filter(in_view, time_buffers(view.project, tasks)):
        box = frame.box(frame.site.span(view.blocks[block]), time.finish(start), time.finish(end))
        sheet.box(marks.time_buffer_pen(view.colours[task.work_type]), box)


def _space_buffer_pen(colour: str) -> Pen:
    return Pen(Layer.BUFFER, hatch=tint(colour, 0.5))


def _within(text: Text, box: Box) -> Iterator[Text]:
    """Places for a text inside a box: level if it fits so, else upright."""
    slack = (box.width - text.width - 6, box.height - text.width - 6)
    for upright, thickness in enumerate((box.height, box.width)):
        if slack[upright] >= 0 and thickness >= text.size - 1:
            rooms = (slack[upright], max(thickness - text.size - 4, 0))
            for aside in (0, -0.5, 0.5):
                for along in (0, -0.25, 0.25, -0.5, 0.5, -0.12, 0.12, -0.37, 0.37):
                    centred = text._replace(at=box.middle, angle=90 * upright)
                    yield centred._replace(at=centred.point(along * rooms[0], aside * rooms[1]))


def _around(frame: Frame, text: Text, box: Box, gaps: tuple[float, ...]) -> Iterator[Text]:
    """Places for a text just before or after a box or a line that lies across the time axis."""
    length, thickness = (box.height, box.width) if frame.across else (box.width, box.height)
    centred = text._replace(at=box.middle, angle=90 * frame.across)
    flush, clear = (length - text.width) / 2 - 4, text.width / 2 + 8
    shifts = (
        [-flush, flush, -flush / 2, flush / 2, -clear, clear, 0]
        if flush > 0
        else [0, flush, -flush, clear, -clear]
    )
    for away in gaps:
        for shift in shifts:
            for side in (-1, 1):
                aside = side * (thickness / 2 + text.size / 2 + away)
                yield centred._replace(at=centred.point(shift, aside))
