"""Cost against time: a panel for each project, a line for each method."""

from __future__ import annotations

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from benchmarks.race.methods import METHODS
from benchmarks.race.runs import Run
from linesched_cli.charts.style import chart_style, colour, figure_bytes

_COLUMNS = 3
_MOST_PANELS = 30
_MARKERS = "osD^"


def cost_by_time(runs: Sequence[Run]) -> bytes:
    """A PNG. Each cost is shown as a share above the cheapest that any method found."""
    runs = [run for run in runs if run.cost is not None]
    names = list(dict.fromkeys(run.case.name for run in runs))[:_MOST_PANELS]
    columns = min(max(len(names), 1), _COLUMNS)
    rows = max(math.ceil(len(names) / columns), 1)
    with chart_style(names):
        figure = Figure((max(3.4 * columns, 7), 2.3 * rows + 1), layout="constrained")
        for place, name in enumerate(names, 1):
            axes = figure.add_subplot(rows, columns, place)
            axes.set_title(name, loc="left")
            _draw(axes, [run for run in runs if run.case.name == name])
        shown = {run.method for run in runs}
        keys = [
            Line2D([], [], color=colour(index), marker=_MARKERS[index], label=method.title)
            for index, (name, method) in enumerate(METHODS.items())
            if name in shown
        ]
        keys.append(Line2D([], [], color="0.35", linestyle="--", label="bound of solve"))
        figure.legend(
            handles=keys, loc="outside upper center", ncols=5 if columns > 2 else 3, frameon=False
        )
        figure.supxlabel("Seconds from the start of the process", fontsize="medium")
        figure.supylabel("Cost above the cheapest found", fontsize="medium")
        return figure_bytes(figure, "png")


def _draw(axes: Axes, runs: Sequence[Run]) -> None:
    least = min(run.cost or 0.0 for run in runs)

    def share(cost: float) -> float:
        return 100 * (cost - least) / (abs(least) or 1.0)

    for run in reversed(runs):
        index, last = list(METHODS).index(run.method), (run.seconds or 0.0, run.cost or 0.0)
        times, costs = zip(*run.trace, last, strict=True)
        shares = list(map(share, costs))
        axes.step(times, shares, where="post", color=colour(index), linewidth=1.5)
        axes.plot(times[-1], shares[-1], color=colour(index), marker=_MARKERS[index], markersize=5)
        if run.method == "solve" and run.bound is not None:
            axes.axhline(share(run.bound), color="0.35", linestyle="--", linewidth=1)
    axes.set_xlim(left=0)
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value + 0.0:.3g}%"))
    axes.grid(axis="y", color="0.9")
    axes.spines[["top", "right"]].set_visible(False)
