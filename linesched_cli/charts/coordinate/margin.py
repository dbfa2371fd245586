"""The lanes beside the plot: who each closure and season touches, and work that has no place."""

from __future__ import annotations

from collections.abc import Sequence

from linesched_cli.charts.coordinate.activities import draw_activity, is_on_site
from linesched_cli.charts.coordinate.frame import Frame
from linesched_cli.charts.labels import Labels, next_to, within
from linesched_cli.charts.layout.lanes import packed
from linesched_cli.charts.restrictions import Restriction
from linesched_cli.charts.sheet import SMALL, Layer, Pen, Sheet, Text, shortened, widest
from linesched_cli.charts.style import ACTIVITY, PAPER
from linesched_cli.charts.view import View

_LANE, _STRIPE, _GAP = 10.5, 1.7, 2.5
_MOST_STRIPES = 5
"""More work types than this share the room of so many."""
_MOST_RESTRICTION_LANES = 4


class Margin:
    def __init__(self, view: View, restricted: Sequence[Restriction], most: float) -> None:
        """`most` is the width that it may take."""
        self.view = view
        partial = [each for each in restricted if not each.for_all]
        lanes = packed(partial, lambda each: (each.start, each.end), lambda each: each.effect)
        self.restricted = lanes[:_MOST_RESTRICTION_LANES]
        self._widths = [
            _LANE + _STRIPE * min(max(len(self._colours(each)) for each in lane), _MOST_STRIPES)
            for lane in self.restricted
        ]
        # A short activity's name runs on past its bar, and needs the lane for that long too.
        per_point = (view.last - view.first) / 450
        self.names = {each.id: view.project.activity(each.id).name for each in view.activities}
        self.lanes = packed(
            (activity for activity in view.activities if not is_on_site(view, activity)),
            lambda each: (each.start, each.finish + per_point * self._overhang(each.id, per_point)),
        )
        self._widths += [min(_LANE, max(most / max(len(self.lanes), 1) - _GAP, 1))] * len(
            self.lanes
        )
        self.width = sum(self._widths) + _GAP * len(self._widths)

    def draw(self, sheet: Sheet, frame: Frame) -> None:
        time, edge = frame.time, frame.plot.bottom if frame.across else frame.plot.right
        spans = []
        for width in self._widths:
            spans.append((edge + _GAP, edge + _GAP + width))
            edge = spans[-1][1]
        for lane, span in zip(self.restricted, spans, strict=False):
            for each in lane:
                self._draw_restriction(sheet, frame, each, span)
        for activities, span in zip(self.lanes, spans[len(self.restricted) :], strict=True):
            room = frame.box((span[0] - 0.5, span[1] + 0.5), time.scale.first, time.scale.last)
            labels = Labels(sheet, room)
            boxes = {each.id: draw_activity(sheet, frame, each, span) for each in activities}
            for box in boxes.values():
                labels.avoid(box.corners[::2])
            for name, box in boxes.items():
                words = shortened(self.names[name], 150, SMALL, True)
                text = Text(words, (0, 0), SMALL, colour=ACTIVITY, bold=True)
                if not labels.place(within(text, box), backed=False):
                    labels.place(next_to(text, box), 0)

    def _draw_restriction(
        self, sheet: Sheet, frame: Frame, each: Restriction, span: tuple[float, float]
    ) -> None:
        """Its name, beside a stripe in the colour of each work type that it touches."""
        times = frame.time.start(each.start), frame.time.finish(each.end)
        box = frame.box((span[0], span[0] + _LANE), *times)
        sheet.box(Pen(Layer.CLOSED, PAPER, 1, fill=each.pen.fill, opacity=0.25), box)
        text = Text(each.name, (0, 0), SMALL)
        Labels(sheet, box).place(within(text, box), backed=False)
        colours = self._colours(each)
        width = min(_STRIPE, (span[1] - span[0] - _LANE) / len(colours))
        for index, colour in enumerate(colours):
            near = span[0] + _LANE + index * width
            sheet.box(Pen(Layer.DETAIL, fill=colour), frame.box((near, near + width), *times))

    def _colours(self, each: Restriction) -> list[str]:
        colours = [self.view.colours[kind] for kind in each.work_types]
        return colours + [ACTIVITY] * bool(each.activities)

    def _overhang(self, name: str, per_point: float) -> float:
        activity = next(each for each in self.view.activities if each.id == name)
        needs = min(widest([self.names[name]], SMALL, True), 150) + 8
        return needs if needs * per_point > activity.finish - activity.start else 0.0
