"""The names of the work types along their traces, and each task's speed."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from linesched_cli.charts.coordinate.traces import Stroke, Traces
from linesched_cli.charts.labels import beside
from linesched_cli.charts.sheet import NORMAL, SMALL, Point, Text, shortened
from linesched_cli.charts.style import readable
from linesched_cli.wording import number

_NAME_SPACING = 330.0


def name_traces(traces: Traces) -> None:
    """Every trace gets its name once before any gets it twice."""
    view, labels, weight = traces.view, traces.labels, traces.weight
    crews, texts = Counter(kind for kind, _ in traces.strokes), {}
    for kind, crew in traces.strokes:
        work = view.project.work_type(kind)
        words = shortened(work.name, 130, NORMAL, True)
        if crews[kind] > 1:
            words += f" ({shortened(crew.removeprefix(f'{work.crew_owner}-'), 60, NORMAL, True)})"
        size, colour = NORMAL if weight > 0.7 else SMALL, readable(view.colours[kind])
        texts[kind, crew] = Text(words, (0, 0), size, colour=colour, bold=True)

    def along(text: Text, strokes: Sequence[Stroke], loosely: bool = False) -> Iterator[Text]:
        # On a full chart, a name beside a short line could belong to any of its neighbours.
        for least in (text.width, text.width / 2, 0)[: 3 if loosely or weight > 0.9 else 2]:
            for line in _stretches(strokes, least):
                yield from beside(text, line, 0.6 + 3.8 * weight)

    unnamed = {key: _parts(strokes) for key, strokes in traces.strokes.items()}
    for key, parts in unnamed.items():
        text, strokes = texts[key], traces.strokes[key]
        if clear := next((part for part in parts if labels.place(along(text, part), 0)), None):
            parts.remove(clear)
        elif not labels.place(_astride(text, strokes)):
            labels.place(along(text, strokes, loosely=True))
    for key, parts in unnamed.items():
        for part in parts:
            labels.place(along(texts[key], part), 0)


def write_speeds(traces: Traces) -> None:
    """Where there is room. A crew's speed is not repeated until it changes."""
    view = traces.view
    for strokes in traces.strokes.values() if "speeds" in view.layers else ():
        written = ""
        for task, points in strokes:
            unit = view.project.work_type(task.work_type).unit
            words = f"{f'{number(task.speed, 3)} {unit}'.strip()}/day"
            text = Text(words, (0, 0), SMALL, colour=readable(view.colour(task)))
            # The speed of a task under way is that of what is left, so it goes on the last piece.
            lines = [points[-2:]] if task.state == "under way" else [points, *pairwise(points)]
            choices = (
                choice
                for line in lines
                if math.dist(line[0], line[-1]) > text.width
                and line[0][traces.frame.across] != line[-1][traces.frame.across]
                for choice in reversed(list(beside(text, line, 4)))
            )
            if words != written:
                written = words if traces.labels.place(choices, most_lines=0) else ""


def _astride(text: Text, strokes: Sequence[Stroke]) -> Iterator[Text]:
    """On the line itself, as a contour's height is: between close lines that leaves no doubt."""
    for line in _stretches(strokes, text.width):
        yield from beside(text, line, None)


def _parts(strokes: Sequence[Stroke]) -> list[Sequence[Stroke]]:
    """A trace cut into parts that are each long enough for a name of their own."""
    total = sum(math.dist(stroke.points[0], stroke.points[-1]) for stroke in strokes)
    size = math.ceil(len(strokes) / max(round(total / _NAME_SPACING / 2), 1))
    return [strokes[first : first + size] for first in range(0, len(strokes), size)]


def _stretches(strokes: Sequence[Stroke], least: float) -> list[list[Point]]:
    """Unbroken pieces of a trace that are at least `least` long, those near its middle first."""
    found = []
    for first in range(0, len(strokes), max(len(strokes) // 24, 1)):
        line: list[Point] = []
        for stroke in strokes[first:]:
            if line and math.dist(line[-1], stroke.points[0]) > 6:
                break
            line += stroke.points
            if math.dist(line[0], line[-1]) >= least:
                found.append((abs(first - (len(strokes) - 1) / 2), line))
                break
    return [line for _, line in sorted(found)]
