"""`linesched sweep`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from linesched_cli.commands import options
from linesched_cli.commands.console import Exit, complain, warnings_as_lines
from linesched_cli.commands.solving import open_project
from linesched_cli.commands.studying import (
    Setup,
    say,
    show_failure,
    show_table,
    study_options,
)
from linesched_cli.wording import days, listing, money, plain

if TYPE_CHECKING:
    from linesched_cli.project.model import Project
    from linesched_cli.studies.grid import Point
    from linesched_cli.studies.store import Store
    from linesched_cli.studies.sweep import Sweep

_MOST_ROWS = 30


@click.command("sweep")
@click.argument("path", metavar="PROJECT", type=options.PATH)
@click.option(
    "--crews",
    multiple=True,
    metavar="TYPE=COUNTS",
    help="Crew counts of a work type, such as paving=1,2 or paving=1..4. Repeatable.",
)
@click.option(
    "--zones",
    metavar="COUNTS",
    help="Numbers of zones of equal work, each with its own crews, such as 1..3.",
)
@click.option(
    "--boundary",
    metavar="ZONE,ZONE[=BLOCKS]",
    help="Move the boundary between two zones: after each of their blocks, or of B4..B9.",
)
@click.option(
    "--vary",
    multiple=True,
    metavar="KEY=VALUES",
    help="Values of any key that --set takes, such as deadline=180,200. Repeatable.",
)
@click.option("--dry-run", is_flag=True, help="Check the grid and count its runs; solve nothing.")
@study_options
def command(
    path: Path,
    crews: tuple[str, ...],
    zones: str | None,
    boundary: str | None,
    vary: tuple[str, ...],
    dry_run: bool,
    settings: tuple[str, ...],
    **chosen: Any,
) -> None:
    """Solve PROJECT for every mix of the values given, and rank the runs.

    Writes the ranking to DIR/sweep.csv, cost against duration to DIR/sweep.png, and the winner
    to DIR/best.yaml with its plan in DIR/best.json. The limits are for each run.

    \b
    Examples:
      linesched sweep job.yaml --crews earthworks=1..3 --zones 1,2 --out sweep
      linesched sweep tunnel.yaml --boundary west,east --out sweep
    """
    from linesched_cli.studies import grid
    from linesched_cli.studies.sweep import free_crews, solve_grid

    if not crews and zones is None and boundary is None and not vary:
        raise click.UsageError("Say what to vary, with --crews, --zones, --boundary or --vary.")
    setup = Setup(**chosen)
    project = open_project(path, settings)
    axes = grid.read_axes(project, crews, zones, vary, boundary)
    runs = grid.size(axes)
    shape = " x ".join(f"{len(axis.values)} {axis.label}" for axis in axes)
    say(f"This grid needs {runs:,} run{'s' * (runs > 1)} ({shape}): {setup.effort(runs)}.")
    if zones is not None and project.zones:
        complain("--zones replaces the project's own zones, with their order and crews", "warning")
    if free := free_crews(project, axes):
        say(f"More crews are free to hire for {listing(free)}; cost.per_crew gives them a price.")
    points = grid.points(project, axes)
    if dry_run:
        _check_only(points)
        return
    names = ("sweep.csv", f"sweep.{setup.chart_format}", "best.yaml", "best.json")
    outputs = [setup.out / name for name in names]
    setup.prepare(outputs, project.sources)
    with setup.study(project.sources, runs) as study:
        sweep = solve_grid(axes, points, study, setup.limits)
    _write(sweep, project, study.store, setup.chart_format, outputs)
    _show(sweep, project, outputs)
    raise click.exceptions.Exit(_exit_status(sweep))


def _check_only(points: list[Point]) -> None:
    from linesched_cli.studies.outcome import Outcome

    broken = [(p.label, p.project.message) for p in points if isinstance(p.project, Outcome)]
    for label, message in broken:
        show_failure(label, "broken", message)
    if broken:
        raise click.exceptions.Exit(Exit.FAILED)


def _write(sweep: Sweep, project: Project, store: Store, format: str, outputs: list[Path]) -> None:
    from linesched_cli.charts.sweep import Dot, render
    from linesched_cli.files import write_each, write_whole
    from linesched_cli.project.model import Project
    from linesched_cli.project.write import to_yaml
    from linesched_cli.studies.sweep import as_csv

    table, chart, best, plan = outputs
    if not sweep.ranking:
        write_whole(table, as_csv(sweep))
        return
    winner = sweep.ranking[0].point
    assert isinstance(winner.project, Project)
    heading = f"# The winner of a sweep: {plain(winner.label)}.\n"
    dots = [
        Dot(run.point.label, run.totals.duration, run.totals.cost, run.totals.bound, run.efficient)
        for run in sweep.ranking
    ]
    with warnings_as_lines():
        picture = render(dots, project, format)
    winning = {
        best: heading + to_yaml(winner.project.document),
        plan: store.result_text(winner.name),
    }
    write_each({table: as_csv(sweep), **winning, chart: picture})


def _show(sweep: Sweep, project: Project, outputs: list[Path]) -> None:
    from linesched_cli.studies.sweep import as_table, doubts

    click.echo()
    if sweep.ranking:
        show_table(as_table(sweep, project.currency, _MOST_ROWS))
        if len(sweep.ranking) > _MOST_ROWS:
            say(f"and {len(sweep.ranking) - _MOST_ROWS} more in {outputs[0]}")
        say("* efficient: no other run is both cheaper and shorter", "")
    for point, outcome in sweep.unranked[:_MOST_ROWS]:
        show_failure(point.label, outcome.status, outcome.message)
    if not sweep.ranking:
        say(f"No run has a schedule, so there is no winner. Wrote {outputs[0]}.")
        if stale := [str(path) for path in outputs[1:] if path.exists()]:
            say(f"Left from an earlier sweep: {listing(stale)}.")
        return
    winner = sweep.ranking[0]
    figures = f"{money(winner.totals.cost, project.currency)} in {days(winner.totals.duration)}"
    say(f"Winner: {winner.point.label}, at {figures}.", *doubts(sweep))
    say(f"Wrote {listing([str(path) for path in outputs])}.")


def _exit_status(sweep: Sweep) -> Exit:
    """A run that is infeasible is an answer; one that broke or crashed is a failure."""
    others = [outcome for _, outcome in sweep.unranked]
    if any(outcome.failed_to_run for outcome in others):
        return Exit.FAILED
    if sweep.ranking:
        return Exit.DONE
    proven = all(outcome.status == "infeasible" for outcome in others)
    return Exit.INFEASIBLE if proven else Exit.NO_SCHEDULE
