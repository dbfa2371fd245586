"""Closures and seasons: the times in which some work is barred, stopped or off its usual pace."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from linesched_cli.charts import marks
from linesched_cli.charts.page import Key
from linesched_cli.charts.sheet import Layer, Pen
from linesched_cli.charts.style import CLOSED, INK, readable
from linesched_cli.charts.view import View
from linesched_cli.project.model import Closure, WorkId
from linesched_cli.project.seasons import Season
from linesched_cli.schedule.pace import matcher
from linesched_cli.wording import listing, number

_SHADES = ("#3F8FD2", "#D9A520", "#9467BD", "#3AA27E", "#D9667B", "#8C6D46")
"""For those that cannot have the colour of a work type that they touch."""
_DASHES = ((3, 2), (7, 2), (1, 1.5), (6, 1.5, 1, 1.5))
"""Those that overlap differ by their edges too, for a print in greyscale."""
_MOST_KEYS = 8


class Restriction(NamedTuple):
    """A closure, or one time that a season comes round."""

    name: str
    start: float
    end: float
    effect: str
    """In words; empty for a closure to all work."""
    pen: Pen
    blocks: tuple[str, ...]
    """Those in view in which it has work to touch."""
    work_types: tuple[str, ...]
    activities: tuple[str, ...]
    touches: Callable[[WorkId], bool]
    for_all: bool
    """It touches every work type."""

    @property
    def words(self) -> str:
        return f"{self.name}: {self.effect}" if self.effect else self.name

    @property
    def ink(self) -> str:
        return readable(self.pen.fill) if self.effect and self.pen.fill else INK


def restrictions(view: View) -> list[Restriction]:
    """Those in view. Two look the same only if they do the same to the same work."""
    project, found = view.project, []
    rules: list[Closure | Season] = [*project.closures] if "closures" in view.layers else []
    rules += [s for s in project.seasons if s.pace != 1 and "seasons" in view.layers]
    looks: dict[str, tuple[str, tuple[float, ...]]] = {}
    for rule in rules:
        blocks = marks.blocks_with_work(view, rule.blocks, rule.work_types)
        activities = tuple(name for name in rule.activities if name in view.shown)
        for_all = len(set(rule.work_types)) == len(project.work_types)
        for_all &= bool(rule.work_types) or len(set(rule.activities)) == len(project.activities)
        effect, pen = _effect(view, rule, for_all), marks.SHUT._replace(stroke=CLOSED)
        if effect:
            own = [] if for_all else [view.colours[kind] for kind in rule.work_types]
            taken = [shade for shade, _ in looks.values()]
            shade = min([*own, *_SHADES], key=taken.count)
            shade, dash = looks.setdefault(effect, (shade, _DASHES[len(looks) % len(_DASHES)]))
            slowed = isinstance(rule, Season) and rule.pace > 0
            pen = Pen(Layer.CLOSED, shade, 0.7, dash, shade, 0.09 if slowed else 0.13)
        spans = [(rule.start, rule.end)]
        if isinstance(rule, Season):
            spans = rule.spans(project.calendar, view.last)
        shared = (effect, pen, blocks, rule.work_types, activities, matcher(rule), for_all)
        found += [
            Restriction(rule.name, start, end, *shared)
            for start, end in spans
            if (blocks or activities) and start < view.last and end > view.first
        ]
    return found


def restriction_keys(drawn: Sequence[Restriction], late_blocks: bool) -> Iterator[Key]:
    closed = any(not each.effect for each in drawn)
    if words := " or ".join(["closed"] * closed + ["not yet available"] * late_blocks):
        yield Key(words.capitalize(), marks.SHUT, "box")
    alike: dict[tuple[str, Pen], dict[str, None]] = {}
    for each in drawn:
        if each.effect:
            alike.setdefault((each.effect, each.pen), {})[each.name] = None
    for (effect, pen), names in list(alike.items())[:_MOST_KEYS]:
        yield Key(f"{listing(list(names), 4)}: {effect}", pen, "box")


def _effect(view: View, rule: Closure | Season, for_all: bool) -> str:
    project = view.project
    work = "all work"
    if not for_all:
        names = [project.work_type(kind).name for kind in rule.work_types]
        others = [kind.name for kind in project.work_types if kind.id not in rule.work_types]
        if len(names) > max(2 * len(others), 4):
            names = [f"all work types but {' / '.join(others)}"]
        work = " / ".join([*names, *(project.activity(name).name for name in rule.activities)])
    if isinstance(rule, Closure):
        return "" if for_all else f"closed to {work}"
    return f"{work} at {number(100 * rule.pace, 3)}% pace" if rule.pace else f"stops {work}"
