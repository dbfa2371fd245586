"""One-off activities on the coordinate chart: a box over a stretch, or a bar at a point."""

from __future__ import annotations

from collections.abc import Iterator

from linesched_cli.charts import marks
from linesched_cli.charts.coordinate.frame import Frame
from linesched_cli.charts.labels import Labels, next_to, within
from linesched_cli.charts.layout.rules import pinned_tasks
from linesched_cli.charts.page import Key
from linesched_cli.charts.sheet import SMALL, Box, Layer, Pen, Sheet, Text, shortened
from linesched_cli.charts.style import ACTIVITY, tint
from linesched_cli.charts.view import View, concerns
from linesched_cli.schedule.result import ScheduledActivity

_THINNEST = 4.0
_AREA = Pen(Layer.BASELINE, ACTIVITY, 0.6, fill=ACTIVITY, opacity=0.2)


def activity_keys(view: View) -> Iterator[Key]:
    if view.activities:
        yield Key("One-off activity", _AREA, "box")


def is_on_site(view: View, activity: ScheduledActivity) -> bool:
    stretch = view.project.activity(activity.id).stretch
    return stretch is not None and concerns(stretch, view.selection.low, view.selection.high)


def draw_activity(
    sheet: Sheet, frame: Frame, activity: ScheduledActivity, span: tuple[float, float]
) -> Box:
    """Draw it over this part of the sheet, with a gap for each pause. Returns its whole box."""
    view, time = frame.view, frame.time
    ink = tint(ACTIVITY, 0.5) if activity.state == "finished" else ACTIVITY
    width, middle = 0.6 if marks.has_float(activity) else 1.3, sum(span) / 2
    pen = _AREA._replace(stroke=ink, width=width, opacity=0.5 if span[1] - span[0] < 8 else 0.2)
    whole = frame.box(span, time.start(activity.start), time.finish(activity.finish))
    spells = view.spells(activity, time.days_in(4))
    for first, last in spells:
        if view.during(first, last):
            sheet.box(pen, frame.box(span, time.start(first), time.finish(last)))
    if len(spells) > 1:
        sheet.box(Pen(Layer.BASELINE, ink, 0.4, (1, 1.5)), whole)
    first, last = (time.finish(activity.finish + more) for more in (0, activity.float or 0))
    if "float" in view.layers and marks.has_float(activity) and abs(last - first) > 1:
        tail = [(middle, first), (middle, last), (middle - 2, last), (middle + 2, last)]
        sheet.draw(marks.TAIL._replace(stroke=ink), [frame.point(*point) for point in tail])
    if activity.id in pinned_tasks(view.project):
        sheet.symbol(marks.PIN, "pin", frame.point(middle, time.start(activity.start)), 4)
    return whole


class Activities:
    """Those that have a place on the site."""

    def __init__(self, sheet: Sheet, frame: Frame, labels: Labels) -> None:
        self.sheet, self.frame, self.labels, self.view = sheet, frame, labels, frame.view
        self.boxes: dict[str, Box] = {}

    def draw(self) -> None:
        view, frame = self.view, self.frame
        for activity in view.activities:
            for span in self._spans(activity.id):
                box = self.boxes[activity.id] = draw_activity(self.sheet, frame, activity, span)
                self.labels.avoid([*box.corners, box.corners[0]])
        for earlier in view.baseline.activities if view.baseline else ():
            start, end = view.baseline_day(earlier.start), view.baseline_day(earlier.finish, True)
            if earlier.id in self.boxes and view.during(start, end):
                for span in self._spans(earlier.id):
                    box = frame.box(span, frame.time.start(start), frame.time.finish(end))
                    self.sheet.box(marks.BASELINE._replace(width=0.8), box)

    def name(self) -> None:
        """Inside its box if there is room, else beside it."""
        for name, box in self.boxes.items():
            words = shortened(self.view.project.activity(name).name, 150, SMALL, True)
            text = Text(words, (0, 0), SMALL, colour=ACTIVITY, bold=True)
            if not self.labels.place(within(text, box)):
                self.labels.place(next_to(text, box))

    def _spans(self, activity: str) -> list[tuple[float, float]]:
        stretch = self.view.project.activity(activity).stretch
        return self.frame.site.stretch(stretch, _THINNEST) if stretch else []
