"""The nodes, arrows and cuts of one band of the network."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from string import ascii_uppercase

from linesched_cli.charts import marks
from linesched_cli.charts.layout.grid import Grid
from linesched_cli.charts.layout.rules import pinned_tasks
from linesched_cli.charts.layout.timeline import date_text
from linesched_cli.charts.network.bands import Band, Geometry, routes
from linesched_cli.charts.page import Key
from linesched_cli.charts.sheet import SMALL, Box, Layer, Pen, Point, Sheet, Text, widest
from linesched_cli.charts.style import INK, MUTED, PAPER, RULE, SHADE, ink_on, tint
from linesched_cli.charts.view import View, day_text
from linesched_cli.schedule.cuts import Cut
from linesched_cli.schedule.result import ScheduledTask
from linesched_cli.wording import money

HEIGHT = 30.0
_HEAD = 10.5
_FIGURES = 6.4
_CUT = Pen(Layer.GRID, "#F6D55C", 5, opacity=0.75)
_BADGE = Pen(Layer.BACKING, INK, 0.5, fill="#F6D55C")


def node_keys(view: View) -> list[Key]:
    keys = [
        Key("Critical task", _outline(True), "box"),
        Key("Task with float", _outline(False), "box"),
        Key("Technical link: the method dictates it", _arrow("technical", False), "arrow"),
        Key("Managerial link: the chosen order", _arrow("managerial", False), "arrow"),
        Key("On the critical path", _arrow("technical", True), "arrow"),
    ]
    if view.shown & pinned_tasks(view.project):
        keys.append(Key("Pinned", marks.PIN, "pin"))
    keys.append(
        Key("In a node: block; earliest | latest start; float in days", Pen(Layer.TASK), "none")
    )
    return keys


def cut_keys(view: View, cuts: Sequence[tuple[str, Cut]]) -> Iterator[Key]:
    for letter, cut in cuts:
        saving = money(cut.saving, view.project.currency)
        yield Key(f"Cut {letter}, {view.start_text(cut.day)}: a day is worth {saving}", _CUT)


def lettered(view: View, cuts: Sequence[Cut]) -> list[tuple[str, Cut]]:
    """The cuts in view, with the letters that the report gives them."""
    pairs = zip(ascii_uppercase, cuts, strict=False)
    return [(letter, cut) for letter, cut in pairs if marks.on_chart(view, cut.day)]


class Nodes:
    def __init__(self, view: View, grid: Grid) -> None:
        self.view, self.grid = view, grid
        self.tasks = {str(task.id): task for task in view.tasks if str(task.id) in grid.cells}
        self.pinned = pinned_tasks(view.project)
        starts = (text for task in self.tasks.values() for text in self._starts(task))
        names = min(widest({task.block for task in self.tasks.values()}, SMALL, True), 84)
        self.width = max(2 * widest(starts, _FIGURES) + 7, names + 6, 42)
        self.by_row: dict[int, list[tuple[int, ScheduledTask]]] = {}
        for name, (row, column) in grid.cells.items():
            self.by_row.setdefault(row, []).append((column, self.tasks[name]))

    def draw(self, sheet: Sheet, band: Band, geometry: Geometry) -> None:
        for cell, name in band.nodes.items():
            self._draw_node(sheet, self.tasks[name], geometry.box(cell))
        for cell, names in band.connectors.items():
            self._draw_connector(sheet, names, geometry.box(cell), "from" if cell[1] < 0 else "to")
        for points, link in routes(band, geometry):
            critical = self.tasks[link.before].critical and self.tasks[link.after].critical
            sheet.arrow(_arrow(link.kind, bool(critical and link.driving)), points)

    def draw_cut(
        self, sheet: Sheet, band: Band, geometry: Geometry, letter: str, day: float
    ) -> None:
        """Through the tasks that are going on that day, and between the others' past and future."""
        pieces: list[list[Point]] = [[]]
        for row in band.rows:
            column = self._column_on(row, day)
            if column is None:
                continue
            column -= band.first
            if not -0.5 <= column < band.columns - 0.5:
                pieces.append([])
                continue
            x = geometry.left + column * (self.width + geometry.gap[0]) + self.width / 2
            top, reach = geometry.tops[row], geometry.gap[1] * 0.3
            pieces[-1] += [(x, top - reach), (x, top + HEIGHT + reach)]
        for piece in filter(None, pieces):
            sheet.draw(_CUT, piece)
        if first := next(filter(None, pieces), None):
            self._draw_badge(sheet, letter, (first[0][0], first[0][1] - 1.5))

    def _draw_badge(self, sheet: Sheet, letter: str, at: Point) -> None:
        taken = {text.at for text in sheet.texts}
        at = (at[0] + 8, at[1])  # Beside the arrow that may come down here.
        while at in taken:
            at = (at[0] + 10, at[1])
        sheet.symbol(_BADGE, "circle", at, 4.6)
        sheet.write(Text(letter, at, SMALL, bold=True))

    def _column_on(self, row: int, day: float) -> float | None:
        """The column of the row's task on that day, or the gap after the last one before it."""
        tasks = self.by_row[row]
        begun = [(column, task) for column, task in tasks if task.start < day]
        running = [column for column, task in begun if task.finish > day]
        if running:
            return running[0]
        return begun[-1][0] + 0.5 if 0 < len(begun) < len(tasks) else None

    def _draw_node(self, sheet: Sheet, task: ScheduledTask, box: Box) -> None:
        finished = task.state == "finished"
        colour = tint(self.view.colours[task.work_type], 0.45 if finished else 1)
        head = box._replace(bottom=box.top + _HEAD)
        sheet.box(Pen(Layer.LINK, fill=SHADE if finished else PAPER), box)
        sheet.box(Pen(Layer.TASK, fill=colour), head)
        sheet.box(_outline(bool(task.critical) and not finished), box)
        name = Text(task.block, head.middle, SMALL, colour=ink_on(colour), bold=True)
        sheet.write(name, box.width - 4)
        x, y = box.middle[0], head.bottom + 5.4
        sheet.draw(Pen(Layer.TASK, RULE), [(x, y - 3.5), (x, y + 3.5)])
        for side, words in zip((-1, 1), self._starts(task), strict=True):
            sheet.write(Text(words, (x + side * box.width / 4, y), _FIGURES))
        if finished:
            remark = "finished"
        elif task.state == "under way":
            remark = "under way"
        else:
            remark = "" if task.float is None else f"float {day_text(task.float)}"
        ink = INK if marks.has_float(task) else MUTED
        sheet.write(Text(remark, (x, box.bottom - 5.2), _FIGURES, colour=ink), box.width - 2)
        if task.id in self.pinned:
            sheet.symbol(marks.PIN, "pin", (box.left, box.top + 2), 3.6)

    def _draw_connector(self, sheet: Sheet, names: Sequence[str], box: Box, word: str) -> None:
        sheet.box(Pen(Layer.TASK, RULE, 0.6, (2, 1.5), fill=PAPER), box)
        lines = [word, *(self.tasks[name].block for name in names)]
        if len(lines) > 3:
            lines[2:] = [f"+{len(names) - 1}"]
        for index, words in enumerate(lines):
            y = box.middle[1] + 8.5 * (index - (len(lines) - 1) / 2)
            sheet.write(Text(words, (box.middle[0], y), _FIGURES, colour=MUTED), box.width - 2)

    def _starts(self, task: ScheduledTask) -> list[str]:
        calendar = self.view.project.calendar
        days = (task.start if d is None else d for d in (task.earliest_start, task.latest_start))
        return [date_text(calendar.start_date(d), False) if calendar else day_text(d) for d in days]


def _outline(critical: bool) -> Pen:
    return Pen(Layer.DETAIL, INK, 1.3) if critical else Pen(Layer.DETAIL, RULE, 0.6)


def _arrow(kind: str, critical: bool) -> Pen:
    dash = (2.6, 1.5) if kind == "managerial" else ()
    return (
        Pen(Layer.LINK, INK, 1.3, dash) if critical else Pen(Layer.BASELINE, "#868C92", 0.6, dash)
    )
