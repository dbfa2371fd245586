"""What every page has: its size, a title block and a legend."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from linesched_cli.charts.sheet import LARGE, NORMAL, SMALL, Box, Layer, Pen, Sheet, Text, widest
from linesched_cli.charts.style import ALERT, INK, MUTED, PAPER, RULE
from linesched_cli.charts.view import View
from linesched_cli.schedule.late import missed_in_words
from linesched_cli.wording import days, listing, money, percent

_MARGIN = 22.0
_TITLE = 40.0
_KEY_HEIGHT = 13.0
_SAMPLE = 20.0
_MOST_WORK_TYPES = 48
_MISSES = "Breaks hard dates"


class Key(NamedTuple):
    """An entry of the legend. `shape` is `line`, `arrow`, `tail`, `box`, `none` or a symbol."""

    words: str
    pen: Pen
    shape: str = "line"
    symbol: str | None = None


class Page:
    """The blank page of one chart. `body` is the room between title block and legend."""

    def __init__(
        self, view: View, title: str, keys: Sequence[Sequence[Key]], wide: float, shrink: float = 1
    ) -> None:
        """`keys` has the legend's paragraphs. `wide` is the long side that the chart would like,
        in points: on larger paper it is enlarged, and on smaller paper the text keeps its size,
        unless `shrink` is below 1.
        """
        self.view, self.title = view, title
        inches = view.options.inches
        zoom = shrink * max(max(inches) * 72 / wide, 0.9 if max(inches) < 12 else 1.0)
        self.width, self.height = (side * 72 / zoom for side in inches)
        self.inner = Box(0, 0, self.width, self.height).inset(*[_MARGIN] * 4)
        if left_out := list(view.layers.left_out):
            note = Key(f"Left out for clarity: {listing(left_out)}", Pen(Layer.TASK), "none")
            keys = [*keys[:-1], [*keys[-1], note]]
        self.key_rows = [row for group in keys for row in _wrapped(group, self.inner.width)]
        self.part = " · ".join(view.part_shown())
        self.body = self.inner.inset(
            top=_TITLE + 10 * bool(self.part), bottom=len(self.key_rows) * _KEY_HEIGHT + 10
        )

    def sheet(self, number: int = 1, count: int = 1) -> Sheet:
        sheet = Sheet(self.width, self.height)
        self._title_block(sheet, f"page {number} of {count}" if count > 1 else "")
        for index, row in enumerate(self.key_rows):
            y = self.inner.bottom - (len(self.key_rows) - index - 0.5) * _KEY_HEIGHT
            for x, key in row:
                _draw_key(sheet, key, self.inner.left + x, y, self.inner.width)
        return sheet

    def _title_block(self, sheet: Sheet, page: str) -> None:
        left, top, x, _ = self.inner
        for heading, figure in reversed(list(_figures(self.view))):
            room = min(max(widest([heading], SMALL), widest([figure], 9, True)), 240)
            if x - room < left + self.inner.width / 4:
                break
            x -= room
            sheet.write(Text(heading, (x, top + 6), SMALL, "left", MUTED))
            ink = ALERT if heading == _MISSES else INK
            sheet.write(Text(figure, (x, top + 19), 9, "left", ink, True), room + 0.1)
            sheet.draw(Pen(Layer.GRID, RULE), [(x - 8, top), (x - 8, top + 27)])
            x -= 16
        name, room = self.view.project.name, x - left
        size = max(min(LARGE, LARGE * room / max(widest([name], LARGE, True), 1) - 0.1), 9)
        sheet.write(Text(name, (left, top + 7), size, "left", bold=True), room)
        about = " · ".join(filter(None, [self.title, page]))
        sheet.write(Text(about, (left, top + 22), NORMAL, "left", MUTED), room)
        sheet.draw(Pen(Layer.GRID, INK, 0.9), [(left, top + 32), (self.inner.right, top + 32)])
        if self.part:
            part = Text(f"Showing {self.part}", (left, top + 40), NORMAL, "left", MUTED)
            sheet.write(part, self.inner.width)


def work_type_keys(view: View, shape: str) -> list[Key]:
    present = {task.work_type for task in view.tasks}
    works = [work for work in view.project.work_types if work.id in present]
    keys = []
    for work in works[:_MOST_WORK_TYPES]:
        colour = view.colours[work.id]
        pen = Pen(Layer.TASK, colour, 2.2) if shape == "line" else Pen(Layer.TASK, fill=colour)
        keys.append(Key(work.name, pen, shape, view.symbols[work.id]))
    if len(works) > len(keys):
        keys.append(Key(f"and {len(works) - len(keys)} more", Pen(Layer.TASK), "none"))
    return keys


def symbol_pen(colour: str) -> Pen:
    return Pen(Layer.DETAIL, PAPER, 0.5, fill=colour)


def _figures(view: View) -> Iterator[tuple[str, str]]:
    """The title block's figures. A narrow page drops them from the front."""
    result, project = view.result, view.project
    if baseline := view.options.baseline:
        cost = money(baseline.cost.total or 0.0, baseline.project.currency)
        yield view.options.baseline_name, f"{cost}, {days(baseline.duration or 0.0)}"
    elif earlier := result.comparisons.earlier_plan:
        yield "Earlier plan", f"{money(earlier.cost, project.currency)}, {days(earlier.duration)}"
    if project.deadline is not None and project.deadline > view.last:
        yield "Deadline", view.finish_text(project.deadline)
    if project.calendar:
        yield "Finish", view.finish_text(view.duration)
    yield "Duration", days(view.duration).replace("day", "working day")
    yield "Cost", money(result.cost.total or 0.0, project.currency)
    proven = result.status == "optimal" or result.gap is None
    yield "Status", result.status + ("" if proven else f", gap {percent(result.gap or 0.0)}")
    if result.status == "late":
        yield _MISSES, missed_in_words(result)


def _wrapped(keys: Sequence[Key], width: float) -> list[list[tuple[float, Key]]]:
    rows: list[list[tuple[float, Key]]] = []
    x = width
    for key in keys:
        needs = _lead(key) + min(widest([key.words]), _longest_key(width))
        if x + needs > width:
            rows.append([])
            x = 0.0
        rows[-1].append((x, key))
        x += needs + 13
    return rows


def _lead(key: Key) -> float:
    return 0 if key.shape == "none" else _SAMPLE + 4


def _longest_key(width: float) -> float:
    return width - _SAMPLE - 6


def _draw_key(sheet: Sheet, key: Key, x: float, y: float, width: float) -> None:
    ends, middle = [(x, y), (x + _SAMPLE, y)], (x + _SAMPLE / 2, y)
    if key.shape == "box":
        sheet.box(key.pen, Box(x, y - 4, x + _SAMPLE, y + 4))
    elif key.shape == "arrow":
        sheet.arrow(key.pen, ends)
    elif key.shape == "tail":
        sheet.draw(key.pen, [*ends, (x + _SAMPLE, y - 2), (x + _SAMPLE, y + 2)])
    elif key.shape == "line":
        sheet.draw(key.pen, ends)
    elif key.shape != "none":
        sheet.symbol(key.pen, key.shape, (middle[0], y + 4 * (key.shape == "pin")), 4)
    if key.symbol:
        pen = symbol_pen(key.pen.stroke) if key.pen.stroke else Pen(Layer.DETAIL, fill=PAPER)
        sheet.symbol(pen, key.symbol, middle, 3 if key.pen.stroke else 2.2)
    sheet.write(Text(key.words, (x + _lead(key), y), NORMAL, "left"), _longest_key(width))
