"""Plan views of a planar site: who is where on chosen days."""

from __future__ import annotations

import math

from linesched_cli.charts.page import Key, symbol_pen
from linesched_cli.charts.rulers import Scale
from linesched_cli.charts.sheet import NORMAL, SMALL, Box, Layer, Pen, Sheet, Text, widest
from linesched_cli.charts.style import MUTED, PAPER, ink_on, tint
from linesched_cli.charts.view import View
from linesched_cli.schedule.result import ScheduledTask

_DONE = 0.22
_CAPTION = 14.0
_GAP = 14.0
_IN_A_ROW = 6

PLAN_KEYS = (
    Key("In plan: at work", Pen(Layer.TASK, fill=MUTED), "box"),
    Key("In plan: last work done", Pen(Layer.TASK, fill=tint(MUTED, _DONE)), "box"),
)


def draw_plans(sheet: Sheet, view: View, room: Box) -> Box:
    """Draw the plans along the foot of `room`, and return what is left of it."""
    last = min(view.last, view.duration)
    days = [min(day, view.duration) for day in view.selection.plan_days] or [
        math.floor(day) if last - view.first > 10 else day
        for day in (view.first + (last - view.first) * share for share in (0.1, 0.3, 0.5, 0.7, 0.9))
    ]
    rows = math.ceil(len(days) / _IN_A_ROW)
    columns = math.ceil(len(days) / rows)
    sides = [side for block in view.blocks.values() for side in block.across or ()]
    along, across = view.selection.high - view.selection.low, max(sides) - min(sides)
    pitch = (room.width + _GAP) / columns
    tallest = max(room.height * 0.24 / rows - _CAPTION, 8)
    # To scale, unless the site is so slender that its strips would be hairlines.
    width = max(min(pitch - _GAP, tallest * along / across), min(pitch - _GAP, 60))
    height = min(max(width * across / along, 40), tallest)
    top = room.bottom - rows * (height + _CAPTION)
    for index, day in enumerate(days):
        row, column = divmod(index, columns)
        x, y = room.left + column * pitch, top + row * (height + _CAPTION) + _CAPTION
        words = view.start_text(day)
        caption = Text(words[0].upper() + words[1:], (x, y - 6), NORMAL, "left", bold=True)
        sheet.write(caption, pitch - _GAP)
        ends = (x + width, x) if view.options.reverse_chainage else (x, x + width)
        chainage = Scale(view.selection.low, view.selection.high, *ends)
        _draw_plan(sheet, view, day, chainage, Scale(min(sides), max(sides), y + height, y))
    return room._replace(bottom=top - 6)


def _draw_plan(sheet: Sheet, view: View, day: float, along: Scale, across: Scale) -> None:
    latest: dict[str, ScheduledTask] = {}
    for task in sorted(view.result.tasks, key=lambda task: task.start):
        if task.start <= day + 1e-6:
            latest[task.block] = task
    for block in view.blocks.values():
        low, high = block.across or (0, 0)
        box = Box.between((along(block.start), across(low)), (along(block.end), across(high)))
        fill, at_work = PAPER, None
        if last := latest.get(block.id):
            at_work = last.work_type if last.finish > day + 1e-6 else None
            fill = tint(view.colours[last.work_type], 1 if at_work else _DONE)
        sheet.box(Pen(Layer.TASK, MUTED, 0.4, fill=fill), box)
        x, y = box.middle
        named = box.height > SMALL + 1 and widest([block.id], SMALL) < box.width - 2
        both = named and at_work and box.height > 2 * SMALL + 4
        if named:
            sheet.write(Text(block.id, (x, y - 4 if both else y), SMALL, colour=ink_on(fill)))
        if at_work and (both or not named) and min(box.width, box.height) > 5:
            sheet.symbol(symbol_pen(PAPER), view.symbols[at_work], (x, y + 4 if both else y), 2)
