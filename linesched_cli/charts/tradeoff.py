"""The time-cost curve: direct, indirect and total cost against duration."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes

from linesched_cli.charts import style
from linesched_cli.charts.cost_axes import cost_axes, titled_figure
from linesched_cli.project.model import Project
from linesched_cli.wording import days, money, number, plain


@dataclass(frozen=True, order=True)
class Mark:
    duration: float
    direct: float
    indirect: float
    total: float


def render(marks: Sequence[Mark], project: Project, format: str) -> bytes:
    """Above, the three costs to one scale. Below, the total alone, where its rise can be read."""
    marks = sorted(set(marks))
    cheapest = min(marks, key=lambda mark: mark.total)
    with style.chart_style([project.name, project.currency]):
        figure = titled_figure("time and cost", project)
        whole, close = figure.subplots(2, 1, sharex=True)
        cost_axes(whole, "Cost", project.currency)
        cost_axes(close, "Total above the cheapest", project.currency)
        whole.set_xlabel("")
        _draw_costs(whole, marks, project)
        _draw_extra(close, marks, cheapest, project.currency)
        for axes in (whole, close):
            axes.axvline(cheapest.duration, color=style.RULE, lw=1, zorder=1)
        _draw_deadline(whole, close, project.deadline)
        figure.legend(loc="outside lower left", ncols=4, frameon=False)
        return style.figure_bytes(figure, format)


def _draw_costs(axes: Axes, marks: Sequence[Mark], project: Project) -> None:
    durations = [mark.duration for mark in marks]
    fixed = plain(money(project.fixed_cost, project.currency))
    total = f"total, with {fixed} fixed" if project.fixed_cost else "total"
    for label, costs, shape, colour in (
        (total, [mark.total for mark in marks], "o-", style.INK),
        ("direct", [mark.direct for mark in marks], "s--", style.colour(0)),
        ("indirect", [mark.indirect for mark in marks], "^-.", style.colour(1)),
    ):
        axes.plot(durations, costs, shape, color=colour, ms=5, label=label)
    axes.margins(0.06, 0.1)
    axes.set_ylim(bottom=min(0, *(mark.direct for mark in marks)))


def _draw_extra(axes: Axes, marks: Sequence[Mark], cheapest: Mark, currency: str) -> None:
    extras = [mark.total - cheapest.total for mark in marks]
    axes.plot([mark.duration for mark in marks], extras, "o-", color=style.INK, ms=5)
    axes.plot(cheapest.duration, 0, "*", color=style.colour(1), mec=style.INK, ms=17)
    axes.margins(0.06, 0.2)
    paper = {"facecolor": style.PAPER, "edgecolor": "none", "pad": 1.5}

    def note(text: str, mark: Mark, offset: tuple[int, int], side: str) -> None:
        spot = (mark.duration, mark.total - cheapest.total)
        axes.annotate(text, spot, offset, textcoords="offset points", ha=side, size=9, bbox=paper)

    least = plain(money(cheapest.total, currency))
    room, labelled = (marks[-1].duration - marks[0].duration) / 12, float("-inf")
    side = "left" if cheapest.duration - marks[0].duration <= room else "center"
    note(f"cheapest: {days(cheapest.duration)}, {least}", cheapest, (0, -20), side)
    for mark, extra in zip(marks, extras, strict=True):
        if min(abs(mark.duration - cheapest.duration), mark.duration - labelled) > room:
            labelled = mark.duration
            text = f"+{number(extra, 3)}"
            if mark is marks[0]:
                text = f"shortest: {days(mark.duration)}, {text}"
            early = mark.duration < cheapest.duration
            note(text, mark, (6 if early else -6, 8), "left" if early else "right")


def _draw_deadline(whole: Axes, close: Axes, deadline: float | None) -> None:
    left, right = close.get_xlim()
    if deadline is not None and left <= deadline <= right:
        whole.axvline(deadline, color=style.ALERT, ls=":", label="the project's deadline")
        close.axvline(deadline, color=style.ALERT, ls=":")
