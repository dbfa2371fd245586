"""`linesched compare`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from linesched_cli.commands import options
from linesched_cli.commands.console import tell, warnings_as_lines
from linesched_cli.commands.solving import exit_without_schedule, read_input, solve_live
from linesched_cli.commands.studying import say, show_table
from linesched_cli.wording import listing, percent

if TYPE_CHECKING:
    from linesched_cli.schedule.result import Result

_MOST_TASKS = 10


@click.command("compare")
@click.argument("a", type=options.PATH)
@click.argument("b", type=options.PATH)
@click.option(
    "--output",
    "-o",
    type=options.PATH,
    metavar="FILE",
    help="Draw B over A, as PNG, SVG or PDF by the file's ending.",
)
@click.option(
    "--kind",
    type=click.Choice(["coordinate", "bar"]),
    help="The chart to draw. Default: coordinate, or bar for activities alone.",
)
@click.option("--full", is_flag=True, help="List every task that differs, and whole routes.")
@options.solving
def command(
    a: Path,
    b: Path,
    output: Path | None,
    kind: str | None,
    full: bool,
    settings: tuple[str, ...],
    **limits: Any,
) -> None:
    """Show how plan B differs from plan A in cost, dates, speeds and order.

    Each is a result file, or a project, which is then solved. --set changes those that are
    projects.

    \b
    Example:
      linesched compare before.json after.json -o changes.png
    """
    from linesched_cli.studies.compare import Comparison

    before, after = _plans([a, b], settings, output, limits)
    comparison = Comparison(before, after)
    say(f"A: {a} ({_standing(before)})", f"B: {b} ({_standing(after)})", "")
    say(*comparison.headline())
    orders, tasks = comparison.orders(full), comparison.tasks()
    shown = tasks if full else replace(tasks, rows=tasks.rows[:_MOST_TASKS])
    figures = comparison.costs(), comparison.dates(), comparison.speeds(), comparison.options()
    for table in (*figures, orders, shown):
        if table.rows:
            click.echo()
            show_table(table)
    if hidden := len(tasks.rows) - len(shown.rows):
        say(f"and {hidden:,} more; --full lists them")
    if comparison.speeds().rows and not orders.rows:
        same = "The order is the same." if tasks.rows else "Order, starts and speeds are the same."
        say("", same)
    if output:
        from linesched_cli.charts.save import save_chart

        kind = kind or ("coordinate" if after.tasks else "bar")
        with warnings_as_lines():
            written = save_chart(after, output, kind, baseline=before, baseline_name=f"A: {a.name}")
        say("", f"Wrote {listing([str(path) for path in written])}.")


def _plans(
    paths: list[Path], settings: tuple[str, ...], output: Path | None, limits: dict[str, Any]
) -> list[Result]:
    """Both are read, and the output is checked, before either is solved."""
    from linesched_cli.charts.style import format_of
    from linesched_cli.files import check_writable
    from linesched_cli.project.model import Project
    from linesched_cli.schedule.file import is_result_file

    results = [path for path in paths if is_result_file(path)]
    if settings and results == paths:
        raise click.UsageError("--set changes a project, and both A and B are results.")
    given = [read_input(path, () if path in results else settings) for path in paths]
    if output:
        format_of(output)
        sources = [path for each in given if isinstance(each, Project) for path in each.sources]
        check_writable(output, [*paths, *sources])
    plans = []
    for path, each in zip(paths, given, strict=True):
        plans.append(solve_live(each, **limits) if isinstance(each, Project) else each)
        if plans[-1].duration is None:
            tell(f"{path} has no schedule to compare.")
            exit_without_schedule(plans[-1])
    return plans


def _standing(result: Result) -> str:
    if result.status == "optimal" or result.gap is None:
        return result.status
    return f"{result.status}, gap {percent(result.gap)}"
