"""The bar chart, put together: a table, a time axis and the bars, page by page."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from linesched_cli.charts import marks
from linesched_cli.charts.bar.bars import Bars, bar_keys
from linesched_cli.charts.bar.rows import Row, into_pages, summary_rows, task_rows
from linesched_cli.charts.labels import Labels, next_to
from linesched_cli.charts.layout.lanes import packed
from linesched_cli.charts.page import Key, Page, work_type_keys
from linesched_cli.charts.panels import panel_keys, panels
from linesched_cli.charts.restrictions import restrictions
from linesched_cli.charts.rulers import Edge, TimeAxis
from linesched_cli.charts.sheet import SMALL, Align, Box, Layer, Pen, Sheet, Text, shortened, widest
from linesched_cli.charts.style import ACTIVITY, INK, MUTED, SHADE
from linesched_cli.charts.view import View

_COLUMNS: dict[str, Align] = {
    "": "left",
    "Crew": "left",
    "Per day": "right",
    "Start": "right",
    "Finish": "right",
    "Days": "right",
    "Float": "right",
}
_TEXT = 7.2
_PAD = 4.0
_INDENT = 8.0
_LOWEST_TASK_ROW, _LOWEST_SUMMARY_ROW, _HIGHEST_ROW = 11.0, 15.0, 48.0
_EVENT_LINE = 11.0
_MOST_LINES = 3
_PANEL, _PANEL_GAP = 58.0, 9.0


def bar_chart(view: View) -> list[Sheet]:
    """A row for each task if asked for or if they fit on a page, else a summary of each group."""
    per_task = view.options.rows != "summary"
    if view.options.rows is None and view.tasks:
        per_task = len(view.work) < 200 and len(_Layout(view, True).pages) == 1
    layout = _Layout(view, per_task)
    return [layout.draw(number) for number in range(len(layout.pages))]


class _Layout:
    def __init__(self, view: View, per_task: bool) -> None:
        self.view, self.per_task = view, per_task
        view.layers = view.layers_of("bar" if per_task else "bar summary")
        self.panels, restricted = panels(view), restrictions(view)
        rows = task_rows(view) if per_task else summary_rows(view)
        lowest = (_LOWEST_TASK_ROW if per_task else _LOWEST_SUMMARY_ROW) + 2 * bool(view.baseline)
        longest = max(len(row.work) for row in rows)
        tall = lowest * len(rows) + _PANEL * len(self.panels)
        wide = min(max(950, 420 + 1.45 * tall, 300 + 30 * longest), 2400)
        activity = [Key("One-off activity", Pen(Layer.TASK, fill=ACTIVITY), "box")]
        keys = [
            work_type_keys(view, "box") + activity * bool(view.tasks and view.activities),
            [
                *bar_keys(view, restricted, per_task),
                *marks.rule_keys(view),
                *panel_keys(self.panels),
            ],
        ]
        self.page = Page(view, "Bar chart", keys, wide)

        body = self.page.body
        self.events = marks.events(view)
        lanes = packed(restricted, lambda each: (each.start, each.end), lambda each: each.effect)
        self.restricted = lanes[:_MOST_LINES]
        self.strip = _EVENT_LINE * (min(len(self.events), _MOST_LINES) + len(self.restricted))
        """The room above the rows for the names of dates, closures and seasons."""
        dates, days = TimeAxis.depths(view, upright=False)
        self.panel_height = min(_PANEL, 0.35 * body.height / max(len(self.panels), 1))
        room = body.height - dates - days - self.strip - self.panel_height * len(self.panels)
        self.pages = into_pages(rows, max(math.floor(room / lowest), 3))
        self.columns = _column_widths([row for page in self.pages for row in page], body.width)
        self.plot = body.inset(left=sum(self.columns.values()) + _PAD, top=dates, bottom=days)
        self.row_height = min(room / max(map(len, self.pages)), _HIGHEST_ROW)
        self.time = TimeAxis(view, self.plot.left, self.plot.right, upright=False)
        self.bars = Bars(self.time, restricted, per_task)

    def draw(self, number: int) -> Sheet:
        sheet, rows = self.page.sheet(number + 1, len(self.pages)), self.pages[number]
        top = self.plot.top + self.strip
        plot = self.plot._replace(bottom=top + len(rows) * self.row_height)
        tops = (top + index * self.row_height for index in range(len(rows)))
        lanes = [plot._replace(top=y, bottom=y + self.row_height) for y in tops]
        self._draw_time(sheet, plot)
        self._draw_table(sheet, list(zip(rows, lanes, strict=True)))
        self.bars.draw(sheet, list(zip(rows, lanes, strict=True)))
        self._draw_events(sheet, plot)
        self._draw_restrictions(sheet, plot._replace(bottom=top))
        return sheet

    def _draw_time(self, sheet: Sheet, plot: Box) -> None:
        time = self.time
        time.draw_dates(Edge(sheet, plot, "top"))
        time.draw_grid(sheet, (plot.top, plot.bottom))
        bottom, left = plot.bottom, self.page.body.left + _PAD
        for panel in self.panels:
            top, bottom = (
                bottom + _PANEL_GAP * self.panel_height / _PANEL,
                bottom + self.panel_height,
            )
            panel.draw(sheet, time, (bottom, top), "left")
            title = Text(panel.title, (left, (top + bottom) / 2), _TEXT, "left", bold=True)
            sheet.write(title, plot.left - left - 30)
        time.draw_days(Edge(sheet, plot._replace(bottom=bottom), "bottom"))

    def _draw_table(self, sheet: Sheet, rows: Sequence[tuple[Row, Box]]) -> None:
        left, first, last = self.page.body.left, rows[0][1], rows[-1][1]
        self._write_cells(sheet, {name: name for name in self.columns}, first.top - 7, True, MUTED)
        for row, lane in rows:
            rule = marks.MAIN_GRID_LINE if row.opens else marks.GRID_LINE
            if row.opens or row.is_named:
                sheet.draw(rule, [(left, lane.top), (lane.right, lane.top)])
            if not row.work:
                sheet.box(Pen(Layer.GROUND, fill=SHADE), lane._replace(left=left, right=lane.left))
            self._write_cells(sheet, row.cells, lane.middle[1], row.opens, INK)
        sheet.draw(marks.MAIN_GRID_LINE, [(left, last.bottom), (last.left, last.bottom)])

    def _write_cells(
        self, sheet: Sheet, cells: dict[str, str], y: float, opens: bool, ink: str
    ) -> None:
        x = self.page.body.left
        for name, width in self.columns.items():
            indent = 0 if name or opens else _INDENT
            at = x + _PAD + indent if _COLUMNS[name] == "left" else x + width - _PAD
            text = Text(
                cells.get(name, ""), (at, y), _TEXT, _COLUMNS[name], ink, opens and not name
            )
            sheet.write(text, width - 2 * _PAD - indent + 0.01)
            x += width

    def _draw_events(self, sheet: Sheet, plot: Box) -> None:
        view, time = self.view, self.time
        strip = plot._replace(bottom=plot.top + _EVENT_LINE * min(len(self.events), _MOST_LINES))
        labels, named = Labels(sheet, strip), []
        for index, event in enumerate(self.events):
            y = strip.top + _EVENT_LINE * (index % _MOST_LINES + 0.5)
            shown = marks.on_chart(view, event.day)
            x = time.finish(event.day if shown else event.reached or 0.0)
            if shown:
                sheet.draw(event.pen, [(x, y), (x, plot.bottom)])
                labels.avoid([(x, y), (x, plot.bottom)])
            for pen, day, radius in marks.diamonds(view, event):
                at = time.finish(day)
                sheet.symbol(pen, "diamond", (at, y), radius)
                labels.reserve(Box(at - 4, y - 2, at + 4, y + 2))
            ends = [x, *(time.finish(day) for _, day, _ in marks.diamonds(view, event))]
            text = Text(event.words, (x, y), SMALL, colour=event.pen.stroke or INK, bold=True)
            named.append(_either_side(text, min(ends), max(ends), strip))
        for choices in named:
            labels.place(choices)

    def _draw_restrictions(self, sheet: Sheet, strip: Box) -> None:
        """Each closure and season as a named band above the rows that it shades."""
        for index, lane in enumerate(reversed(self.restricted)):
            bottom = strip.bottom - index * _EVENT_LINE
            room = strip._replace(top=bottom - _EVENT_LINE, bottom=bottom)
            labels = Labels(sheet, room)
            for each in lane:
                box = Box(
                    self.time.start(each.start),
                    room.top + 1,
                    self.time.finish(each.end),
                    bottom - 1,
                )
                sheet.box(each.pen._replace(opacity=max(each.pen.opacity, 0.2)), box)
                text = Text(
                    shortened(each.name, room.width / 2, SMALL), box.middle, SMALL, colour=each.ink
                )
                labels.place(
                    [text] if text.width < box.width else [*next_to(text, box), text], backed=False
                )


def _either_side(text: Text, left: float, right: float, strip: Box) -> Iterator[Text]:
    text = text._replace(words=shortened(text.words, strip.width / 2, SMALL, True))
    before = text._replace(at=(left - 7, text.at[1]), align="right")
    return _on_any_line([before, text._replace(at=(right + 7, text.at[1]), align="left")], strip)


def _on_any_line(texts: Sequence[Text], strip: Box) -> Iterator[Text]:
    yield from texts
    for line in range(_MOST_LINES):
        y = strip.bottom - _EVENT_LINE * (line + 0.5)
        yield from (text._replace(at=(text.at[0], y)) for text in texts)


def _column_widths(rows: Sequence[Row], page_width: float) -> dict[str, float]:
    """Each column as wide as its text. On narrow paper the least needed ones give way."""
    widths = {}
    for name in _COLUMNS:
        if texts := {row.cells[name] for row in rows if row.cells.get(name)}:
            width = widest([name, *texts], _TEXT, bold=not name) + (0 if name else _INDENT)
            widths[name] = min(width, page_width * (0.11 if name else 0.17)) + 2 * _PAD
    for name in ("Days", "Crew", "Per day", "Float"):
        if sum(widths.values()) > 0.42 * page_width:
            widths.pop(name, None)
    return widths
