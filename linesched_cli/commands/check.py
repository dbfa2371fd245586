"""`linesched check`."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from linesched_cli.commands import options
from linesched_cli.commands.console import Exit, complain
from linesched_cli.wording import days, money, plain

if TYPE_CHECKING:
    from linesched_cli.project.model import Project
    from linesched_cli.schedule.result import Result

_MOST_SHOWN = 50


@click.command("check")
@click.argument("project_file", metavar="PROJECT", type=options.PATH)
@click.option(
    "--result",
    "result_file",
    type=options.PATH,
    metavar="FILE",
    help="Check this result against every rule of the project, and its cost.",
)
@options.settings
def command(project_file: Path, result_file: Path | None, settings: tuple[str, ...]) -> None:
    """Check a project without solving it, or check a result against it.

    It exits with 2 if a file is malformed, and with 1 if rules contradict each other or the
    result breaks one. A result file in place of PROJECT is checked against the project in it.

    \b
    Examples:
      linesched check road.yaml
      linesched check road.yaml --result plan.json
    """
    from linesched_cli.project.contradictions import contradictions
    from linesched_cli.project.load import read_project
    from linesched_cli.schedule.file import (
        as_solved,
        carried_project,
        is_result_file,
        read_unverified,
    )

    if is_result_file(project_file) and result_file is None and not settings:
        result = read_unverified(project_file)
        _check_result(carried_project(result, str(project_file)), result, project_file)
        return
    reading = read_project(project_file, settings)
    for note in reading.notes:
        complain(note, "note")
    if result_file is not None:
        result = read_unverified(result_file)
        _check_result(as_solved(reading.project, result), result, result_file)
        return
    _fail_on([str(fault) for fault in contradictions(reading)], "contradiction")
    _say(f"{project_file} is valid: {_size(reading.project)}.")


def _check_result(project: Project, result: Result, file: Path) -> None:
    from linesched_cli.schedule.late import missed_in_words
    from linesched_cli.schedule.verify import verify

    breaches = verify(project, result)
    if not breaches and result.duration is None:
        breaches = [f"it holds no schedule to check; its status is {result.status}"]
    _fail_on([f"{file}: {breach}" for breach in breaches], "breach")
    if result.missed:
        missed = missed_in_words(result, _MOST_SHOWN)
        _fail_on([f"{file}: it {missed}, as it says; it keeps every other rule"], "late")
    cost = money(result.cost.total or 0.0, project.currency)
    duration = days(result.duration or 0.0)
    _say(f"{file} is valid: it keeps every rule, takes {duration} and costs {cost}.")


def _fail_on(findings: Sequence[str], label: str) -> None:
    for finding in findings[:_MOST_SHOWN]:
        complain(finding, label)
    if len(findings) > _MOST_SHOWN:
        complain(f"and {len(findings) - _MOST_SHOWN:,} more", label)
    if findings:
        raise click.exceptions.Exit(Exit.FAILED)


def _size(project: Project) -> str:
    counts = {"work type": project.work_types, "block": project.blocks, "task": project.tasks}
    parts = [f"{len(v):,} {word}{'s' * (len(v) != 1)}" for word, v in counts.items() if v]
    if count := len(project.activities):
        parts.append(f"{count:,} {'activity' if count == 1 else 'activities'}")
    return ", ".join(parts)


def _say(line: str) -> None:
    click.echo(textwrap.fill(plain(line), 80, break_long_words=False, break_on_hyphens=False))
