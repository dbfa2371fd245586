"""`linesched report`: explain a plan."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from linesched_cli.commands import options
from linesched_cli.commands.console import tell
from linesched_cli.report.contents import SECTIONS


@click.command("report")
@click.argument("path", metavar="INPUT", type=options.PATH)
@click.option(
    "-o",
    "--output",
    type=options.PATH,
    metavar="FILE",
    help="Write the full report as a page (.html) or as Markdown (.md).",
)
@click.option("--full", is_flag=True, help="Print every section, with whole tables.")
@click.option(
    "--section",
    "sections",
    multiple=True,
    type=click.Choice(list(SECTIONS)),
    metavar="NAME",
    help=f"Only this section, in full. Repeatable. One of: {', '.join(SECTIONS)}.",
)
@click.option(
    "--look-ahead",
    nargs=2,
    metavar="FROM TO",
    help="Where each crew is and what it must produce, between two days or dates.",
)
@click.option(
    "--watch",
    is_flag=True,
    help="Solve again whenever the project is saved, for at most 5 s unless you give a limit. "
    "An open page follows.",
)
@options.solving
def command(
    path: Path,
    output: Path | None,
    full: bool,
    sections: tuple[str, ...],
    look_ahead: tuple[str, str] | None,
    watch: bool,
    settings: tuple[str, ...],
    **limits: Any,
) -> None:
    """Explain a plan: why it is cheapest, what a change is worth, who is where.

    INPUT is a project, which is solved first, or a result file, which is not solved again.

    \b
    Examples:
      linesched report job.yaml
      linesched report plan.json -o plan.html
      linesched report plan.json --look-ahead 2027-05-03 2027-05-14
      linesched report job.yaml -o plan.html --watch
    """
    from linesched_cli.commands.report_request import Request
    from linesched_cli.commands.solving import schedule_of
    from linesched_cli.report.save import format_of

    request = Request(output, full, sections, look_ahead)
    if output:
        format_of(output)
    if watch:
        from linesched_cli.commands.report_watch import watch_project

        watch_project(path, settings, request, limits)
        return
    outputs = [output] if output else []
    request.deliver(schedule_of(path, settings, outputs, request.contents, **limits))
    if output:
        tell(f"Wrote {output}")
