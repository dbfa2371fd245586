"""`linesched iterate`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from linesched_cli.commands import options
from linesched_cli.wording import days, money, plain

if TYPE_CHECKING:
    from linesched_cli.schedule.result import Step


@click.command("iterate")
@click.argument("project_file", metavar="PROJECT", type=options.PATH)
@options.json_file
@options.settings
@click.option(
    "--time-limit",
    type=options.Finite(min=0, min_open=True),
    metavar="S",
    help="Stop after this many seconds, over all starts. Default: 60.",
)
@click.option(
    "--starts",
    type=click.IntRange(min=1),
    default=1,
    metavar="N",
    help="Start N times: from the initial speeds, then from random ones. Default: 1.",
)
@options.seed
def command(
    project_file: Path,
    json_file: Path | None,
    settings: tuple[str, ...],
    time_limit: float | None,
    starts: int,
    seed: int,
) -> None:
    """Alternate the best order for the speeds and the best speeds for the order.

    It shows each step, and stops when neither changes. That need not be the cheapest plan:
    `solve` finds that, and proves it.

    \b
    Example:
      linesched iterate road.yaml --starts 5 --json plan.json
    """
    from linesched_cli.api import iterate
    from linesched_cli.commands.signals import stop_on_interrupt
    from linesched_cli.commands.solving import open_project, remember
    from linesched_cli.commands.summary import check_result_file, deliver, is_standard_output
    from linesched_cli.startup import load_solvers

    project = open_project(project_file, settings)
    check_result_file(json_file, project)
    aside = is_standard_output(json_file)

    def show(step: Step) -> None:
        label = f"start {step.start:>{len(str(starts))}}  " if starts > 1 else ""
        cost = plain(money(step.cost, project.currency))
        click.echo(f"{label}{step.step} step  {days(step.duration):>12}  cost {cost}", err=aside)

    with stop_on_interrupt() as stop:
        load_solvers()
        result = iterate(
            project, time_limit=time_limit, starts=starts, seed=seed, on_step=show, stop=stop
        )
    if result.history and not aside:
        click.echo()
    deliver(remember(result), json_file)
