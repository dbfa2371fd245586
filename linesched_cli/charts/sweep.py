"""The runs of a sweep: cost against duration, with the efficient ones marked."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes

from linesched_cli.charts import style
from linesched_cli.charts.cost_axes import cost_axes, titled_figure
from linesched_cli.project.model import Project
from linesched_cli.wording import days, money, plain

_KEY_LINES = 40.0
_MOST_NUMBERS = 30
_CLOSE = 0.03
"""As a share of the axes: dots this near share one label."""


@dataclass(frozen=True)
class Dot:
    label: str
    duration: float
    cost: float
    bound: float | None
    efficient: bool


def render(dots: Sequence[Dot], project: Project, format: str) -> bytes:
    """`dots` are in order of rank, the winner first."""
    with style.chart_style([project.name, project.currency, *(dot.label for dot in dots)]):
        figure = titled_figure("cost and duration of each run", project)
        axes, key = figure.subplots(1, 2, width_ratios=[5, 2])
        cost_axes(axes, "Total cost", project.currency)
        _draw_dots(axes, dots)
        listed = _write_key(key, dots, project.currency)
        _number_dots(axes, dots, range(len(dots)) if len(dots) <= _MOST_NUMBERS else listed)
        figure.legend(loc="outside lower left", ncols=4, frameon=False)
        return style.figure_bytes(figure, format)


def _draw_dots(axes: Axes, dots: Sequence[Dot]) -> None:
    winner, blue = dots[0], style.colour(0)
    star: dict[str, Any] = {"color": style.colour(1), "mec": style.INK, "ms": 17, "zorder": 4}
    axes.plot(winner.duration, winner.cost, "*", label="cheapest", **star)
    front = sorted((dot.duration, dot.cost) for dot in dots if dot.efficient)
    axes.plot(*zip(*front, strict=True), "o-", color=blue, ms=8, lw=1, zorder=3, label="efficient")
    if others := [(dot.duration, dot.cost) for dot in dots if not dot.efficient]:
        hollow: dict[str, Any] = {"mfc": style.PAPER, "color": style.MUTED, "ms": 7}
        axes.plot(*zip(*others, strict=True), "o", label="beaten by another run", **hollow)
    gaps = [
        (dot.duration, dot.bound, dot.cost)
        for dot in dots
        if dot.bound is not None and dot.cost - dot.bound > 1e-4 * abs(dot.cost)
    ]
    if gaps:
        at, low, high = zip(*gaps, strict=True)
        axes.vlines(at, low, high, color=style.RULE, zorder=1)
        axes.plot(at, low, "_", color=style.MUTED, label="bound: no plan of that run costs less")
    axes.margins(0.08)


def _write_key(axes: Axes, dots: Sequence[Dot], currency: str) -> list[int]:
    """List as many runs as fit, the efficient ones before others. Gives their places."""
    axes.set_axis_off()
    entries, room = {}, _KEY_LINES
    for at in sorted(range(len(dots)), key=lambda at: (at > 0 and not dots[at].efficient, at)):
        lines = textwrap.wrap(plain(dots[at].label), 40, max_lines=3)
        if (room := room - len(lines) - 1.5) < 0:
            break
        entries[at] = lines
    line = 0.0

    def write(x: float, text: str, colour: str = style.INK, weight: str = "normal") -> None:
        top = 1 - line / (_KEY_LINES + 1)
        axes.text(x, top, text, size=9, va="top", color=colour, weight=weight)

    for at in sorted(entries):
        dot = dots[at]
        write(0, str(at + 1), style.colour(0) if dot.efficient else style.MUTED, "bold")
        for text in entries[at]:
            write(0.11, text)
            line += 1
        write(0.11, f"{plain(money(dot.cost, currency))}, {days(dot.duration)}", style.MUTED)
        line += 1.5
    if len(entries) < len(dots):
        write(0.11, f"and {len(dots) - len(entries)} more runs", style.MUTED)
    return sorted(entries)


def _number_dots(axes: Axes, dots: Sequence[Dot], places: Sequence[int]) -> None:
    (left, right), (low, high) = axes.get_xlim(), axes.get_ylim()
    spots = [(dot.duration / (right - left), dot.cost / (high - low)) for dot in dots]
    groups: list[list[int]] = []
    for at in places:
        near = next((g for g in groups if math.dist(spots[g[0]], spots[at]) < _CLOSE), None)
        if near:
            near.append(at)
        else:
            groups.append([at])
    for group in groups:
        dot, ranks = dots[group[0]], ", ".join(str(at + 1) for at in group)
        axes.annotate(
            textwrap.fill(ranks, 14),
            (dot.duration, dot.cost),
            xytext=(7, 6),
            textcoords="offset points",
            size=9,
            weight="bold" if dot.efficient else "normal",
            zorder=5,
        )
