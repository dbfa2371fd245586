"""What to draw and on what paper."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple

from linesched_cli.charts.layers import ALL, LAYERS
from linesched_cli.errors import Fault, InputError

if TYPE_CHECKING:
    from linesched_cli.project.model import Project, WorkId
    from linesched_cli.schedule.result import Result

KINDS = ("coordinate", "bar", "network")
PAPERS = {
    "a4": (297, 210),
    "a3": (420, 297),
    "a2": (594, 420),
    "a1": (841, 594),
    "a0": (1189, 841),
    "letter": (279.4, 215.9),
    "tabloid": (431.8, 279.4),
}
"""Landscape, in millimetres."""
TIMES = ("down", "up", "across")
PANELS = ("crews", "cost", "resources")
ROWS = ("summary", "task")
GROUPS = ("work-type", "block", "zone", "crew")
LOWEST_DPI, HIGHEST_DPI = 30, 1200
_MOST_PIXELS = 150e6

Day = float | date | str
"""A working day or a date, or either as text."""


class RiskBand(NamedTuple):
    """How much earlier and later work may run, as starts and finishes."""

    name: str
    late: Mapping[WorkId, tuple[float, float]]
    early: Mapping[WorkId, tuple[float, float]] | None = None
    """None for the plan's own."""


@dataclass(frozen=True)
class Options:
    """The options of the `chart` command. Each chart takes those that apply to it."""

    paper: str = "a3"
    portrait: bool = False
    dpi: float = 150
    baseline: Result | None = None
    baseline_name: str = "Baseline"
    start: Day | None = None
    end: Day | None = None
    chainage: Sequence[float | str] | None = None
    zones: Sequence[str] = ()
    critical: bool = False
    time: str = "down"
    reverse_chainage: bool = False
    panels: Sequence[str] = ()
    plan_days: Sequence[Day] = ()
    rows: str | None = None
    """None gives a row per task if they fit on one page."""
    group: str = "work-type"
    show: Sequence[str] = ()
    hide: Sequence[str] = ()
    """Layers, like `show`. The others are drawn if the chart has room for them."""
    risk: Sequence[RiskBand] = ()

    @classmethod
    def of(cls, given: dict[str, Any]) -> Options:
        """Check the options that a caller gave by name."""
        for name in given:
            require_one_of("option", name, [field.name for field in fields(cls)])
        options = cls(**given)
        require_one_of("paper", options.paper.lower(), PAPERS)
        require_one_of("time", options.time, TIMES)
        require_one_of("rows", options.rows or ROWS[0], ROWS)
        require_one_of("group", options.group, GROUPS)
        for panel in options.panels:
            require_one_of("panels", panel, PANELS)
        for key, layers in (("show", options.show), ("hide", options.hide)):
            for layer in layers:
                require_one_of(key, layer, (*LAYERS, ALL))
        if both := [layer for layer in options.show if layer in options.hide]:
            raise InputError(Fault(f"{both[0]!r} is shown too; give one of the two", key="hide"))
        if not LOWEST_DPI <= options.dpi <= HIGHEST_DPI:
            raise InputError(Fault(f"must be from {LOWEST_DPI} to {HIGHEST_DPI}", key="dpi"))
        return options

    def check_pixels(self) -> None:
        """Refuse a PNG that would take more than a gigabyte of memory to make."""
        width, height = self.inches
        most = int((_MOST_PIXELS / (width * height)) ** 0.5)
        if self.dpi > most:
            advice = f"is too fine for a PNG of this size; use {most} or less, or write a PDF"
            raise InputError(Fault(advice, key="--dpi"))

    @property
    def inches(self) -> tuple[float, float]:
        """The width and the height of the paper."""
        long, short = (side / 25.4 for side in PAPERS[self.paper.lower()])
        return (short, long) if self.portrait else (long, short)


def kinds_for(project: Project) -> tuple[str, ...]:
    """The charts that a project has. The coordinate chart needs work along the site."""
    return KINDS if project.tasks else KINDS[1:]


def require_kind(project: Project, kind: str) -> None:
    require_one_of("kind", kind, KINDS)
    if kind not in kinds_for(project):
        raise InputError(
            "a project of activities alone has no coordinate chart, which draws work types "
            "across blocks; use --kind bar or --kind network"
        )


def require_one_of(key: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise InputError(Fault(f"{value!r} is not one of {', '.join(choices)}", key=key))
