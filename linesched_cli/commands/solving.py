"""Solving from a command: live progress, Ctrl-C, and INPUT that is a project or a result."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from linesched_cli.commands.console import SOLVED, Exit, complain, console, tell
from linesched_cli.commands.signals import stop_on_interrupt
from linesched_cli.errors import Fault, InputError
from linesched_cli.startup import load_solvers
from linesched_cli.wording import money, plain

if TYPE_CHECKING:
    from linesched_cli.project.model import Project
    from linesched_cli.schedule.result import Result


def open_project(path: Path, settings: Sequence[str] = ()) -> Project:
    """Read a project, and tell what the reader inferred or passed over."""
    from linesched_cli.project.load import read_project

    reading = read_project(path, settings)
    for note in reading.notes:
        complain(note, "note")
    return reading.project


def read_input(path: Path, settings: Sequence[str] = ()) -> Project | Result:
    """INPUT: a project, or a result file that has passed the verifier."""
    from linesched_cli.schedule.file import is_result_file, read_result

    if not is_result_file(path):
        return open_project(path, settings)
    if settings:
        raise InputError(Fault("--set changes a project, and this is a result", file=str(path)))
    return read_result(path)


def schedule_of(
    path: Path,
    settings: Sequence[str],
    outputs: Sequence[Path] = (),
    accept: Callable[[Project], object] | None = None,
    **limits: Any,
) -> Result:
    """The schedule of INPUT, solved if need be. Exits if there is none.

    Before any solving, the outputs must be writable, and `accept` may refuse the project by
    raising. `limits` go to `solve`.
    """
    from linesched_cli.files import check_writable
    from linesched_cli.project.model import Project

    given = read_input(path, settings)
    project = given if isinstance(given, Project) else given.project
    for output in outputs:
        check_writable(output, project.sources)
    if accept:
        accept(project)
    result = solve_live(given, **limits) if isinstance(given, Project) else given
    exit_without_schedule(result)
    return result


def solve_live(project: Project, **limits: Any) -> Result:
    """Solve with progress on a terminal. Ctrl-C or SIGTERM ends it with the best plan so far."""
    from linesched_cli.api import solve

    with stop_on_interrupt() as stop, _progress(project.currency) as show:
        load_solvers()
        return remember(solve(project, on_progress=show, stop=stop, **limits))


def remember(result: Result) -> Result:
    """Note a plan that took work, so that it is kept even if its output cannot be written."""
    context = click.get_current_context(silent=True)
    if context and result.duration is not None:
        context.meta.setdefault(SOLVED, []).append(result)
    return result


def exit_without_schedule(result: Result) -> None:
    """If the result has no schedule, say why and exit with its status."""
    if result.duration is not None:
        return
    if result.status == "infeasible":
        tell("infeasible: no schedule keeps every rule.")
    else:
        tell("unknown: no schedule was found in time, and none was proven impossible.")
    lines = list(result.notes)
    if result.conflict:
        lines += ["These cannot all hold:", *(f"  - {rule}" for rule in result.conflict.rules)]
        if result.conflict.remedies:
            lines += ["Any one of these would do:"]
            lines += [f"  - {remedy}" for remedy in result.conflict.remedies]
    lines += _offer_of_a_late_plan(result)
    for line in lines:
        indent = "    " if line.startswith(" ") else ""
        click.echo(click.wrap_text(plain(line), subsequent_indent=indent), err=True)
    raise click.exceptions.Exit(
        Exit.INFEASIBLE if result.status == "infeasible" else Exit.NO_SCHEDULE
    )


def _offer_of_a_late_plan(result: Result) -> list[str]:
    from linesched_cli.schedule.late import has_hard_dates

    context = click.get_current_context(silent=True)
    if (context and context.params.get("allow_late")) or not has_hard_dates(result.project):
        return []
    return ["For the plan that misses the hard dates least, use `solve --allow-late`."]


@contextmanager
def _progress(currency: str) -> Iterator[Callable[[float | None, float | None], None]]:
    from rich.live import Live

    began = time.monotonic()
    figures = ["-", "-"]

    def show(cost: float | None, bound: float | None) -> None:
        figures[:] = ["-" if x is None else plain(money(x, currency)) for x in (cost, bound)]

    def line() -> str:
        seconds = time.monotonic() - began
        return f"{seconds:4.0f} s   best {figures[0]}   bound {figures[1]}   (Ctrl-C: stop here)"

    screen = console(stderr=True)
    if not screen.is_terminal:
        yield show
        return
    with Live(console=screen, get_renderable=line, transient=True, redirect_stdout=False):
        yield show
