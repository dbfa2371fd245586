"""The S-curves of finish and cost, and the bands that runs put around a plan's lines."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from linesched_cli.charts import style
from linesched_cli.charts.cost_axes import cost_axes, titled_figure
from linesched_cli.charts.layout.timeline import date_text
from linesched_cli.charts.options import RiskBand
from linesched_cli.project.model import Project, WorkId
from linesched_cli.schedule.outlook import Outlook, Spread
from linesched_cli.schedule.result import Result
from linesched_cli.wording import chance, money, number, plain

_SHARES = [level / 100 for level in range(101)]


def bands(project: Project, outlook: Outlook) -> list[RiskBand]:
    """From each line to where it is by in 95%, and in 80%, of runs."""
    works: list[WorkId] = [*project.tasks, *project.activity_index]
    names = {str(work): work for work in works}
    return [
        RiskBand("P95", {names[w.id]: (w.start.p95, w.finish.p95) for w in outlook.work}),
        RiskBand("P80", {names[w.id]: (w.start.p80, w.finish.p80) for w in outlook.work}),
    ]


def render(result: Result, outlook: Outlook, format: str) -> bytes:
    """Above, the chance of finishing by each day. Below, that of staying within each cost."""
    project = result.project
    calendar, currency = project.calendar, plain(project.currency)

    def when(day: float) -> str:
        return (
            date_text(calendar.finish_date(day)) if calendar else f"day {number(round(day, 1), 9)}"
        )

    with style.chart_style([project.name, currency]):
        figure = titled_figure(f"finish and cost in {outlook.runs:,} runs", project)
        time, cost = figure.subplots(2, 1)
        _curve(time, outlook.duration_percentiles, outlook.duration, when, style.colour(0))
        time.set_ylabel("Chance of finishing by then")
        time.set_xlabel("Finish" if calendar else "Finish (working day)")
        if calendar:
            time.xaxis.set_major_locator(MaxNLocator(8, integer=True))
            time.xaxis.set_major_formatter(FuncFormatter(lambda day, _: when(day)))
        for date in outlook.dates:
            if date.rule != "milestone":
                label = f"{date.rule}, {when(date.due)}: met in {chance(date.chance)}"
                hard = date.rule == "deadline"
                _limit(time, date.due, label, style.ALERT if hard else style.INK, hard)

        def amount(value: float) -> str:
            return money(value, currency)

        _curve(cost, outlook.cost_percentiles, outlook.cost, amount, style.colour(1))
        cost.set_ylabel("Chance of costing no more")
        cost.set_xlabel(f"Cost ({currency})" if currency else "Cost")
        planned = result.cost.total or 0.0
        _limit(cost, planned, f"planned cost, {amount(planned)}", style.INK, False)
        for axes in (time, cost):
            axes.legend(loc="lower right", facecolor=style.PAPER, edgecolor="none", framealpha=0.9)
        return style.figure_bytes(figure, format)


def _curve(
    axes: Axes, values: Sequence[float], spread: Spread, words: Callable[[float], str], colour: str
) -> None:
    cost_axes(axes, "", "")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.plot(values, _SHARES, color=colour, lw=2)
    axes.set_ylim(0, 1.03)
    axes.margins(x=0.06)
    for level, value in ((50, spread.p50), (80, spread.p80), (95, spread.p95)):
        axes.plot(value, level / 100, "o", color=colour, mec=style.INK, ms=6)
        axes.annotate(
            f"P{level}: {words(value)}",
            (value, level / 100),
            (8, -5),
            textcoords="offset points",
            va="top",
            size=9,
            bbox={"facecolor": style.PAPER, "edgecolor": "none", "pad": 1.5},
        )


def _limit(axes: Axes, value: float, label: str, colour: str, is_hard: bool) -> None:
    axes.axvline(value, color=colour, lw=1.2, ls="-" if is_hard else "--", label=label)
