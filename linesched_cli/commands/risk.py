"""`linesched risk`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from linesched_cli.commands import options
from linesched_cli.commands.console import tell, warnings_as_lines

if TYPE_CHECKING:
    from linesched_cli.schedule.outlook import Outlook
    from linesched_cli.schedule.result import Result

_REPORTS = (".html", ".htm", ".md", ".markdown")
_REPEATABLE_WORK = 10.0


@click.command("risk")
@click.argument("path", metavar="INPUT", type=options.PATH)
@click.option(
    "--runs",
    type=click.IntRange(1, 1_000_000),
    metavar="N",
    help="How many runs to make. Default: 10,000, or 2,000 above 1,000 tasks.",
)
@click.option(
    "--json",
    "json_file",
    type=options.PATH,
    metavar="FILE",
    help="Write the figures here. With -, write them and nothing else to standard output.",
)
@click.option(
    "-o",
    "--output",
    type=options.PATH,
    metavar="FILE",
    help="Draw the S-curves (.png, .svg or .pdf), or write the tables (.html or .md).",
)
@click.option(
    "--bands",
    type=options.PATH,
    metavar="FILE",
    help="Draw the coordinate chart with P80 and P95 bands (.png, .svg or .pdf).",
)
@click.option("--full", is_flag=True, help="Print whole tables.")
@options.solving
def command(
    path: Path,
    runs: int | None,
    json_file: Path | None,
    output: Path | None,
    bands: Path | None,
    full: bool,
    settings: tuple[str, ...],
    **limits: Any,
) -> None:
    """Find the chance of each date, and the spread of finish and cost.

    It runs the plan many times, with work as much shorter or longer as the project's `risk` and
    `delays` say. INPUT is a result file, or a project, which is solved first: with a work limit of
    10 unless you give a limit, so that the same --seed gives the same figures.

    \b
    Examples:
      linesched risk plan.json -o s-curve.png --bands bands.png
      linesched risk job.yaml --set "risk={low: 0.8, high: 1.5}"
    """
    from linesched_cli.charts.style import format_of
    from linesched_cli.commands.solving import schedule_of
    from linesched_cli.files import write_whole
    from linesched_cli.simulation.assess import assess, require_risk

    to_screen = str(json_file) == "-"
    files = [file for file in (None if to_screen else json_file, output, bands) if file]
    if len({file.resolve() for file in files}) < len(files):
        raise click.UsageError("--json, -o and --bands each need a file of their own.")
    for chart in (bands, None if output and output.suffix.lower() in _REPORTS else output):
        if chart:
            format_of(chart)
    if limits["time_limit"] is None and limits["work_limit"] is None:
        limits["work_limit"] = _REPEATABLE_WORK
    result = schedule_of(path, settings, files, require_risk, **limits)
    outlook = assess(result, runs, limits["seed"])
    result = result.model_copy(update={"risk": outlook})
    if to_screen:
        click.echo(outlook.to_json().encode(), nl=False)
    else:
        if json_file:
            write_whole(json_file, outlook.to_json())
        _show(result, full)
    with warnings_as_lines():
        _draw(result, outlook, output, bands)
    for file in files:
        tell(f"Wrote {file}")


def _show(result: Result, full: bool) -> None:
    from linesched_cli.commands.console import console
    from linesched_cli.commands.report_terminal import show_part
    from linesched_cli.report.document import Table
    from linesched_cli.report.sections.risk import parts
    from linesched_cli.report.words import Words
    from linesched_cli.wording import plain

    console().print(plain(result.project.name), style="bold")
    for part in parts(Words(result)):
        if isinstance(part, Table) and not full:
            if part.short == 0:
                continue
            part = replace(part.shortened(12), rows_left_out=0)
        show_part(part)
        click.echo()
    if not full:
        click.echo("More: --full, -o s-curve.png, --bands bands.png")


def _draw(result: Result, outlook: Outlook, output: Path | None, bands: Path | None) -> None:
    if output and output.suffix.lower() in _REPORTS:
        from linesched_cli.report.contents import Contents
        from linesched_cli.report.save import save_report

        save_report(result, output, Contents(("risk",)))
    elif output:
        from linesched_cli.charts.risk import render
        from linesched_cli.charts.style import format_of
        from linesched_cli.files import write_whole

        write_whole(output, render(result, outlook, format_of(output)))
    if bands:
        from linesched_cli.charts import risk
        from linesched_cli.charts.save import save_chart

        save_chart(result, bands, "coordinate", risk=risk.bands(result.project, outlook))
