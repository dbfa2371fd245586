"""What lies behind and across the crews' traces: the grid, closures, buffers and dates."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from linesched_cli.charts import marks
from linesched_cli.charts.coordinate.frame import Frame
from linesched_cli.charts.labels import Labels, within
from linesched_cli.charts.layout.rules import Buffer, space_buffers, time_buffers, trailed_types
from linesched_cli.charts.layout.timeline import date_text
from linesched_cli.charts.page import Key
from linesched_cli.charts.restrictions import Restriction, restriction_keys
from linesched_cli.charts.sheet import NORMAL, SMALL, Box, Layer, Pen, Sheet, Text, shortened
from linesched_cli.charts.style import INK, MUTED, tint
from linesched_cli.charts.view import View
from linesched_cli.project.model import Block, TaskId
from linesched_cli.schedule.fronts import Front
from linesched_cli.wording import days

_MOST_NAMED_WAITS = 20
_EQUATION = Pen(Layer.CLOSED, MUTED, 0.6, (6, 1.5, 1, 1.5))


def ground_keys(view: View, restricted: Sequence[Restriction]) -> Iterator[Key]:
    clears = any(view.project.work_type(task.work_type).clear_blocks for task in view.tasks)
    if view.layers.shows("buffers", clears):
        yield Key("Kept clear (space buffer)", _space_buffer_pen(MUTED), "box")
    yield from restriction_keys(restricted, bool(_late_blocks(view)))


def draw_ground(
    sheet: Sheet, frame: Frame, restricted: Sequence[Restriction], fronts: Mapping[TaskId, Front]
) -> None:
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

    for block in _late_blocks(view):
        closed = frame.box(site.span(block), time.scale.first, time.finish(block.available))
        sheet.box(marks.SHUT, closed)
    for each in restricted:
        for box in _boxes(frame, each):
            sheet.box(each.pen, box)
    if "buffers" in view.layers:
        _draw_buffers(sheet, frame, fronts)


def draw_events(sheet: Sheet, frame: Frame, labels: Labels) -> None:
    """The status day, the deadline and the milestones, each with its name."""
    view, named = frame.view, []
    for event in marks.events(view):
        spans = frame.site.spans(event.blocks)
        if event.blocks is None:
            stretches = (view.project.activity(name).stretch for name in event.activities)
            spans = [s for each in stretches if each for s in frame.site.stretch(each, 12)] or spans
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
            sheet.draw(Pen(Layer.DETAIL, event.pen.stroke, 0.5), leeway)
            labels.reserve(Box.between(*leeway))
            labels.reserve(Box(x - 4, y - 4, x + 4, y + 4))
        named.append((event, frame.box(widest, at, at)))
    room = frame.plot.height - 12 if frame.across else frame.plot.width / 2
    for event, line_box in named:
        words = shortened(event.words, room, NORMAL, True)
        text = Text(words, (0, 0), NORMAL, colour=event.pen.stroke or INK, bold=True)
        if not labels.place(_around(frame, text, line_box, (3, 6.5))):
            labels.place(_around(frame, text, line_box, (15, 26, 37)))


def draw_equations(sheet: Sheet, frame: Frame, labels: Labels) -> None:
    """Where the chainage jumps, so that the ticks on either side are not misread."""
    notation, time = frame.view.project.notation, frame.time.scale
    for run, (back, ahead) in zip(notation.runs, notation.equations, strict=False):
        for at, _ in frame.site.stretch((run.high, run.high), 0):
            line = [frame.point(at, time.first), frame.point(at, time.last)]
            sheet.draw(_EQUATION, line)
            words = f"{notation.spell(back)} back = {notation.spell(ahead)} ahead"
            text = Text(words, (0, 0), SMALL, colour=MUTED)
            labels.place(within(text, frame.box((at, at + 11), time.first, time.last)))


def name_restrictions(frame: Frame, labels: Labels, restricted: Sequence[Restriction]) -> None:
    """In full where there is room, else by name alone: the legend has the rest."""
    view, time = frame.view, frame.time
    for each in restricted:
        if boxes := _boxes(frame, each):
            box = max(boxes, key=lambda box: box.width * box.height)
            full = Text(each.words, (0, 0), SMALL, colour=each.ink)
            name = full._replace(words=shortened(each.name, frame.plot.width - 20, SMALL))
            # Where no other lies over it, its name cannot be taken for the other's.
            span = (box.top, box.bottom) if frame.across else (box.left, box.right)
            first, last = _own_days(each, restricted)
            rooms = frame.box(span, time.start(first), time.finish(last)), box
            tries = ((text, room) for room in rooms for text in (full, name))
            if not any(labels.place(within(t, room), 2 * (t is name)) for t, room in tries):
                labels.place(_around(frame, name, box, (3, 12)), most_lines=2)
    for shutdown in view.timeline.shutdowns:
        lane = frame.site.spans()[0]
        box = frame.box(lane, time.finish(shutdown.day), time.start(shutdown.day))
        words = f"Shutdown, {date_text(shutdown.first, False)} to {date_text(shutdown.last, False)}"
        labels.place(within(Text(words, (0, 0), SMALL, colour=MUTED), box), most_lines=0)


def name_waits(frame: Frame, labels: Labels) -> None:
    """When a late block opens and how long a wait lasts, wherever the box has room to say so."""
    view, time = frame.view, frame.time
    named = [
        (f"Access from {view.start_text(block.available)}", block.id, view.first, block.available)
        for block in _late_blocks(view)
    ]
    trailed = trailed_types(view.project)
    waits = [wait for wait in time_buffers(view.project, view.tasks) if wait.end > wait.start]
    if len(waits) <= _MOST_NAMED_WAITS and "buffers" in view.layers:
        for wait in waits:
            # A band along a line covers the whole block only until its first point is ready.
            slope = (wait.start - wait.task.start) * (wait.task.work_type in trailed)
            named.append(
                (_wait_words(view, wait), wait.block, wait.start, max(wait.end - slope, wait.start))
            )
    for words, block, start, end in named:
        box = frame.box(frame.site.span(view.blocks[block]), time.finish(start), time.finish(end))
        labels.place(within(Text(words, (0, 0), SMALL), box), most_lines=0)


def _wait_words(view: View, wait: Buffer) -> str:
    work, block = view.project.work_type(wait.task.work_type), view.project.block_index[wait.block]
    if wait.end > wait.start + work.wait_after[block] + 1e-9:
        return f"Wait {days(work.wait_after_elapsed[block]).replace('day', 'calendar day')}"
    return f"Wait {days(work.wait_after[block])}"


def _draw_buffers(sheet: Sheet, frame: Frame, fronts: Mapping[TaskId, Front]) -> None:
    view, time = frame.view, frame.time
    tasks = [task for task in view.result.tasks if task.critical or not view.options.critical]

    def in_view(buffer: Buffer) -> bool:
        return buffer.block in view.blocks and view.during(buffer.start, buffer.end)

    for task, block, start, end in filter(in_view, space_buffers(view.project, tasks)):
        box = frame.box(frame.site.span(view.blocks[block]), time.start(start), time.finish(end))
        sheet.box(_space_buffer_pen(view.colours[task.work_type]), box)
    trailed = trailed_types(view.project)
    for task, block, start, end in time_buffers(view.project, tasks):
        pen, front = marks.time_buffer_pen(view.colour(task)), fronts[task.id]
        if block not in view.blocks or not view.during(task.start, end):
            continue
        if task.work_type in trailed and front.direction != "none":
            # For a crew that trails it, the wait runs from the time at which each point is left.
            ready = [(chainage, day + end - start) for chainage, day in front.line()]
            if corners := frame.area(view.blocks[block], front.line(), ready):
                sheet.draw(pen, corners)
        elif view.during(start, end):
            span = frame.site.span(view.blocks[block])
            sheet.box(pen, frame.box(span, time.finish(start), time.finish(end)))


def _space_buffer_pen(colour: str) -> Pen:
    return Pen(Layer.BUFFER, hatch=tint(colour, 0.5))


def _late_blocks(view: View) -> list[Block]:
    late = (block for block in view.blocks.values() if block.available > view.first)
    return list(late) if "closures" in view.layers else []


def _own_days(each: Restriction, restricted: Sequence[Restriction]) -> tuple[float, float]:
    """Its longest spell in which no other holds."""
    spells = [(each.start, each.end)]
    for other in restricted:
        if other is not each:
            cut = (((a, min(b, other.start)), (max(a, other.end), b)) for a, b in spells)
            spells = [(a, b) for parts in cut for a, b in parts if b > a]
    return max(spells, key=lambda spell: spell[1] - spell[0], default=(each.start, each.end))


def _boxes(frame: Frame, each: Restriction) -> list[Box]:
    """Over the blocks and the activities that it touches."""
    spans = frame.site.spans(each.blocks)
    for name in () if each.for_all else each.activities:
        if stretch := frame.view.project.activity(name).stretch:
            own = frame.site.stretch(stretch, 8)
            spans += [s for s in own if not any(a <= sum(s) / 2 <= b for a, b in spans)]
    times = frame.time.start(each.start), frame.time.finish(each.end)
    return [frame.box(span, *times) for span in spans]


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
