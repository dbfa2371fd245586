"""Placing labels where they cover no other label and as few lines as can be."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from linesched_cli.charts.sheet import Box, Layer, Pen, Point, Sheet, Text
from linesched_cli.charts.style import PAPER
from linesched_cli.wording import plain

_CELL = 40.0
_BACKING = Pen(Layer.BACKING, fill=PAPER, opacity=0.66)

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

    def place(self, choices: Iterable[Text], most_lines: float = math.inf) -> bool:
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
            self.sheet.draw(_BACKING, best.outline(0.6))
            self.sheet.write(best)
        return best is not None


def beside(text: Text, line: Sequence[Point], clearance: float) -> Iterator[Text]:
    """A text halfway along a nearly straight line and at its slope: above it, then below."""
    (x0, y0), (x1, y1) = sorted((line[0], line[-1]))
    angle = math.atan2(y0 - y1, x1 - x0)
    on_line = text._replace(at=((x0 + x1) / 2, (y0 + y1) / 2), angle=math.degrees(angle))
    bulges = [(x - x0) * math.sin(angle) + (y - y0) * math.cos(angle) for x, y in line]
    away = clearance + text.size / 2
    if max(bulges) - min(bulges) < text.size:
        yield on_line._replace(at=on_line.point(0, min(bulges) - away))
        yield on_line._replace(at=on_line.point(0, max(bulges) + away))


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
