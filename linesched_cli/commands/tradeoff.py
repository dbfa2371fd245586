"""`linesched tradeoff`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from linesched_cli.commands import options
from linesched_cli.commands.console import Exit, warnings_as_lines
from linesched_cli.commands.solving import exit_without_schedule, open_project
from linesched_cli.commands.studying import (
    Setup,
    say,
    show_failure,
    show_table,
    study_options,
)


@click.command("tradeoff")
@click.argument("path", metavar="PROJECT", type=options.PATH)
@click.option(
    "--points",
    type=click.IntRange(3, 200),
    default=9,
    metavar="N",
    help="How many durations to solve, at most. Default: 9.",
)
@click.option(
    "--early",
    type=options.Finite(min=0, min_open=True),
    multiple=True,
    metavar="D",
    help="Also price a finish this many working days before the cheapest. Repeatable.",
)
@study_options
def command(
    path: Path, points: int, early: tuple[float, ...], settings: tuple[str, ...], **chosen: Any
) -> None:
    """Draw the time-cost curve of PROJECT: what an earlier finish costs.

    It runs from the shortest duration to past the cheapest, whatever the project's deadline.
    Writes DIR/tradeoff.png, DIR/tradeoff.csv and each point's plan. The limits are for each run.

    \b
    Example:
      linesched tradeoff job.yaml --early 20 --time-limit 10 --out curve
    """
    from linesched_cli.files import write_each
    from linesched_cli.schedule.file import read_result
    from linesched_cli.studies import curve_text
    from linesched_cli.studies.tradeoff import CHEAPEST, trace_curve

    setup = Setup(**chosen)
    project = open_project(path, settings)
    table, chart = setup.out / "tradeoff.csv", setup.out / f"tradeoff.{setup.chart_format}"
    setup.prepare([table, chart], project.sources)
    runs = points + len(early) + 1
    say(f"This curve needs about {runs} runs: {setup.effort(runs)}.")
    with setup.study(project.sources, None) as study:
        curve = trace_curve(project, study, setup.limits, points, early)

    failed = {name: outcome for name, outcome in curve.outcomes.items() if outcome.failed_to_run}
    for name, outcome in failed.items():
        show_failure(name, outcome.status, outcome.message)
    if curve.points:
        from linesched_cli.charts.tradeoff import Mark, render

        totals = [point.plan.totals for point in curve.points]
        marks = [Mark(each.duration, each.direct, each.indirect, each.cost) for each in totals]
        with warnings_as_lines():
            picture = render(marks, project, setup.chart_format)
        write_each({table: curve_text.as_csv(curve, project), chart: picture})
        click.echo()
        show_table(curve_text.as_table(curve, project.currency))
        say("", *curve_text.findings(curve, project, early), f"Wrote {chart} and {table}.")
    elif CHEAPEST not in failed:
        exit_without_schedule(read_result(study.store.path(CHEAPEST)))
    if failed:
        raise click.exceptions.Exit(Exit.FAILED)
