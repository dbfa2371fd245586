"""A page of shapes and text, in points from its top left corner, ready to be painted."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Literal, NamedTuple

from linesched_cli.charts.fonts import text_width
from linesched_cli.charts.style import INK
from linesched_cli.wording import plain

Point = tuple[float, float]
Align = Literal["left", "center", "right"]

SMALL, NORMAL, LARGE = 6.8, 8.0, 14.0
"""Sizes of text."""


class Layer(IntEnum):
    """From the back to the front. Text lies on top of them all."""

    GROUND = 0
    GRID = 1
    CLOSED = 2
    BUFFER = 3
    BASELINE = 4
    LINK = 5
    TASK = 6
    DETAIL = 7
    MARK = 8
    BACKING = 9


class Pen(NamedTuple):
    """How a shape is drawn. It is closed if it has a `fill` or a `hatch`."""

    layer: Layer
    stroke: str | None = None
    width: float = 0.5
    dash: tuple[float, ...] = ()
    fill: str | None = None
    opacity: float = 1.0
    """Of its fill."""
    hatch: str | None = None
    """The colour of its hatching."""


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def between(cls, one: Point, other: Point) -> Box:
        (left, right), (top, bottom) = sorted((one[0], other[0])), sorted((one[1], other[1]))
        return cls(left, top, right, bottom)

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def middle(self) -> Point:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    @property
    def corners(self) -> list[Point]:
        left, top, right, bottom = self
        return [(left, top), (right, top), (right, bottom), (left, bottom)]

    def inset(self, left: float = 0, top: float = 0, right: float = 0, bottom: float = 0) -> Box:
        return Box(self.left + left, self.top + top, self.right - right, self.bottom - bottom)

    def holds(self, point: Point) -> bool:
        return self.left <= point[0] <= self.right and self.top <= point[1] <= self.bottom


class Text(NamedTuple):
    """One line. `at` is halfway up its letters, and `angle` is in degrees anticlockwise."""

    words: str
    at: Point
    size: float = NORMAL
    align: Align = "center"
    colour: str = INK
    bold: bool = False
    angle: float = 0.0

    @property
    def width(self) -> float:
        return text_width(self.words, self.size, self.bold)

    def point(self, forward: float, down: float) -> Point:
        """A point reckoned from `at` along the line of the text."""
        cos, sin = math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))
        return self.at[0] + forward * cos + down * sin, self.at[1] - forward * sin + down * cos

    def outline(self, margin: float = 0.0) -> list[Point]:
        width, half = self.width, self.size / 2 + margin
        left = -width * {"left": 0, "center": 0.5, "right": 1}[self.align]
        box = Box(left - margin, -half, left + width + margin, half)
        return [self.point(*corner) for corner in box.corners]


@dataclass
class Sheet:
    width: float
    height: float
    shapes: dict[Pen, list[Sequence[Point]]] = field(default_factory=dict)
    texts: list[Text] = field(default_factory=list)

    def draw(self, pen: Pen, points: Sequence[Point]) -> None:
        self.shapes.setdefault(pen, []).append(points)

    def box(self, pen: Pen, box: Box) -> None:
        corners = box.corners
        self.draw(pen, corners if pen.fill or pen.hatch else [*corners, *corners[:2]])

    def symbol(self, pen: Pen, shape: str, at: Point, radius: float) -> None:
        self.draw(pen, [(at[0] + x * radius, at[1] + y * radius) for x, y in _SHAPES[shape]])

    def arrow(self, pen: Pen, points: Sequence[Point]) -> None:
        """A line with a head at its last point."""
        (x0, y0), (x, y) = points[-2:]
        length, size = math.hypot(x - x0, y - y0), 3.2 + pen.width
        if length > 0:
            dx, dy = (x - x0) / length * size, (y - y0) / length * size
            wings = [(x - dx + side * dy, y - dy - side * dx) for side in (-0.42, 0.42)]
            self.draw(pen, [*points[:-1], (x - dx / 2, y - dy / 2)])
            self.draw(Pen(pen.layer, fill=pen.stroke), [(x, y), *wings])

    def write(self, text: Text, room: float = math.inf) -> None:
        """Write a text, cut short if it is wider than `room`."""
        if words := shortened(text.words, room, text.size, text.bold):
            self.texts.append(text._replace(words=words))


def shortened(words: str, room: float, size: float = NORMAL, bold: bool = False) -> str:
    """As much of a user's text as fits, on one line, with an ellipsis if that is not all."""
    words = plain(words)
    if text_width(words, size, bold) <= room:
        return words
    room -= text_width("…", size, bold)
    for count, letter in enumerate(words):
        room -= text_width(letter, size, bold)
        if room < 0:
            return f"{words[:count].rstrip()}…" if count else ""
    return words


def two_lines(words: str, room: float, size: float = NORMAL, bold: bool = False) -> list[str]:
    """A text that is too wide for one line, broken at the last space that fits."""
    parts = words.split(" ")
    for count in range(len(parts), 0, -1):
        if widest([first := " ".join(parts[:count])], size, bold) <= room:
            return [first, " ".join(parts[count:])] if count < len(parts) else [words]
    return [words]


def widest(texts: Iterable[str], size: float = NORMAL, bold: bool = False) -> float:
    return max((text_width(plain(words), size, bold) for words in texts), default=0.0)


def _ring(radii: Sequence[float], turn: float = 0.0) -> list[Point]:
    angles = (math.radians(turn + 360 * k / len(radii)) for k in range(len(radii)))
    return [(r * math.sin(a), -r * math.cos(a)) for r, a in zip(radii, angles, strict=True)]


_SHAPES = {
    "circle": _ring([1] * 16),
    "square": _ring([1.25] * 4, 45),
    "diamond": _ring([1.2] * 4),
    "triangle": _ring([1.35] * 3),
    "wedge": _ring([1.35] * 3, 180),
    "star": _ring([1.45, 0.65] * 5),
    "plus": _ring([1.3, 1.3, 0.6] * 4, -15),
    "cross": _ring([1.3, 1.3, 0.6] * 4, 30),
    "pin": [(0, 0), *((x * 0.7, y * 0.7 - 1.6) for x, y in _ring([1] * 12, 210)[1:-2])],
}
