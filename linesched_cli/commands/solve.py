"""`linesched solve`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from linesched_cli.commands import options


@click.command("solve")
@click.argument("project_file", metavar="PROJECT", type=options.PATH)
@options.json_file
@options.solving
@options.tidy
@click.option(
    "--confidence",
    type=options.Share(),
    metavar="SHARE",
    help="The least mean cost among the plans that keep the hard dates in this share of risk runs: "
    "0.8 or 80%.",
)
@options.allow_late
@click.option(
    "--gap",
    type=options.Share(),
    default=0.0,
    help="Stop once the plan is proven this close to the best possible: 0.02 or 2%.",
)
@click.option(
    "--warm-start",
    type=options.PATH,
    metavar="RESULT",
    help="Start from an earlier result, and keep close to it.",
)
@click.option(
    "--threads",
    type=click.IntRange(min=1),
    metavar="N",
    help="Cores to use. Default: all, up to 8.",
)
def command(
    project_file: Path,
    json_file: Path | None,
    settings: tuple[str, ...],
    tidy: float | None,
    warm_start: Path | None,
    **limits: Any,
) -> None:
    """Find the cheapest speeds and order, and how close they are to the best possible.

    At the time limit, or on Ctrl-C, it gives the best schedule so far.

    \b
    Example:
      linesched solve road.yaml --time-limit 30 --json plan.json
    """
    from linesched_cli.commands.solving import open_project, solve_live
    from linesched_cli.commands.summary import check_result_file, deliver
    from linesched_cli.schedule.file import read_result

    project = open_project(project_file, options.with_tidy(settings, tidy))
    check_result_file(json_file, project)
    earlier = read_result(warm_start) if warm_start else None
    deliver(solve_live(project, warm_start=earlier, **limits), json_file)
