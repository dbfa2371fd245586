"""Axes of cost against duration, which the sweep and the time-cost curve share."""

from __future__ import annotations

import textwrap

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter

from linesched_cli.charts import style
from linesched_cli.project.model import Project
from linesched_cli.wording import number, plain


def titled_figure(subject: str, project: Project) -> Figure:
    """An A4 sheet on its side."""
    figure = Figure(figsize=(11.69, 8.27), layout=ConstrainedLayoutEngine(h_pad=0.15, w_pad=0.15))
    title = f"{plain(project.name)}: {subject}" if project.name else subject.capitalize()
    figure.suptitle(textwrap.fill(title, 90, max_lines=2), x=0.01, ha="left", size=15)
    return figure


def cost_axes(axes: Axes, label: str, currency: str) -> None:
    axes.set_xlabel("Duration (working days)")
    axes.set_ylabel(f"{label} ({plain(currency)})" if currency else label)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: number(value, 7)))
    axes.grid(color=style.GRID)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(style.RULE)
