"""Placing labels where they cover no other label and as few lines as can be."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from linesched_cli.charts.sheet import Box, Layer, Pen, Point, Sheet, Text
from linesched_cli.charts.style import PAPER
from linesched_cli.wording import plain

_CELL = 40.0
_BACKING = Pen(Layer.BACKING, fill=PAPER, opacity=0.78)

Shape = tuple[Point, ...]


class Labels:
    """The labels within one box of a sheet."""

    def __init__(self, sheet: Sheet, box: Box) -> None:
        self.sheet, self.box = sheet, box
        self._taken: dict[tuple[int, int], list[Shape]] = {}
        self._lines: dict[tuple[int, int], list[Shape]] = {}

    def avoid(self, line: Sequence[Point]) -> None:
        """Keep labels off this line where there is a choice."""
        for segment in pairwise(line):
            _file(self._lines, segment)

    def reserve(self, box: Box) -> None:
        """Keep labels out of this box."""
        _file(self._taken, tuple(box.corners))

    def place(
        self, choices: Iterable[Text], most_lines: float = math.inf, backed: bool = True
    ) -> bool:
        """Write the first choice that covers the fewest lines; none if every one collides."""
        best, fewest = None, most_lines + 1
        for choice in choices:
            text = choice._replace(words=plain(choice.words))
            outline = tuple(text.outline(0.8))
            if all(map(self.box.holds, outline)) and not _count(self._taken, outline, 1):
                covered = _count(self._lines, outline, fewest)
                if covered < fewest:
                    best, fewest = text, covered
                if covered == 0:
                    break
        if best:
            _file(self._taken, tuple(best.outline(1.5)))
            if backed:
                self.sheet.draw(_BACKING, best.outline(0.6))
            self.sheet.write(best)
        return best is not None


def beside(text: Text, line: Sequence[Point], clearance: float | None) -> Iterator[Text]:
    """A text halfway along a nearly straight line and at its slope: above it, then below.

    With no `clearance` it lies on the line.
    """
    (x0, y0), (x1, y1) = sorted((line[0], line[-1]))
    angle = math.atan2(y0 - y1, x1 - x0)
    on_line = text._replace(at=((x0 + x1) / 2, (y0 + y1) / 2), angle=math.degrees(angle))
    bulges = [(x - x0) * math.sin(angle) + (y - y0) * math.cos(angle) for x, y in line]
    if max(bulges) - min(bulges) >= text.size:
        return
    if clearance is None:
        yield on_line._replace(at=on_line.point(0, (min(bulges) + max(bulges)) / 2))
    else:
        away = clearance + text.size / 2
        yield on_line._replace(at=on_line.point(0, min(bulges) - away))
        yield on_line._replace(at=on_line.point(0, max(bulges) + away))


def within(text: Text, box: Box) -> Iterator[Text]:
    """Places for a text inside a box: level if it fits so, else upright."""
    slack = (box.width - text.width - 6, box.height - text.width - 6)
    for upright, thickness in enumerate((box.height, box.width)):
        if slack[upright] >= 0 and thickness >= text.size - 1:
            rooms = (slack[upright], max(thickness - text.size - 4, 0))
            for aside in (0, -0.5, 0.5, -0.25, 0.25):
                for along in (0, -0.25, 0.25, -0.5, 0.5, -0.12, 0.12, -0.37, 0.37):
                    centred = text._replace(at=box.middle, angle=90 * upright)
                    yield centred._replace(at=centred.point(along * rooms[0], aside * rooms[1]))


def next_to(text: Text, box: Box) -> Iterator[Text]:
    """Places for a text just outside a box: those along its longer side first."""
    x, y = box.middle
    for upright in (box.height > box.width, box.height <= box.width):
        half = (text.size / 2, text.width / 2) if upright else (text.width / 2, text.size / 2)
        dx, dy = box.width / 2 + half[0] + 2.5, box.height / 2 + half[1] + 2.5
        sides, ends = [(x + dx, y), (x - dx, y)], [(x, y + dy), (x, y - dy)]
        for at in sides + ends if box.height > box.width else ends + sides:
            yield text._replace(at=at, angle=90 * upright)


def overlap(one: Sequence[Point], other: Sequence[Point]) -> bool:
    """Whether two rectangles or segments meet: no line along a side of either parts them."""
    for shape in (one, other):
        for (x0, y0), (x1, y1) in pairwise(shape[:3]):
            first, second = (
                [x * (y1 - y0) - y * (x1 - x0) for x, y in points] for points in (one, other)
            )
            if max(first) < min(second) or max(second) < min(first):
                return False
    return True


def _cells(shape: Shape) -> Iterator[tuple[int, int]]:
    xs, ys = ([int(point[axis] // _CELL) for point in shape] for axis in (0, 1))
    for x in range(min(xs), max(xs) + 1):
        for y in range(min(ys), max(ys) + 1):
            yield x, y


def _file(index: dict[tuple[int, int], list[Shape]], shape: Shape) -> None:
    for cell in _cells(shape):
        index.setdefault(cell, []).append(shape)


def _count(index: dict[tuple[int, int], list[Shape]], shape: Shape, enough: float) -> int:
    count = 0
    for near in {near for cell in _cells(shape) for near in index.get(cell, ())}:
        count += overlap(shape, near)
        if count >= enough:
            break
    return count
