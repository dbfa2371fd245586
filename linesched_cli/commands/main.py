"""The `linesched` command: finds the subcommand, and turns errors into messages."""

from __future__ import annotations

import difflib
import importlib
import os
import sys
from typing import Any

import click

from linesched_cli import __version__
from linesched_cli.commands.console import DEBUG, SOLVED, Exit, complain
from linesched_cli.errors import InputError
from linesched_cli.files import WriteError, keep_plan

# Each is a module here with a `command`. The summaries spare `--help` from importing them all.
COMMANDS = {
    "init": "Write a starter project.",
    "check": "Check a project, or a result against it.",
    "solve": "Find the cheapest speeds and order.",
    "iterate": "Alternate order and speeds, step by step.",
    "chart": "Draw the coordinate, bar or network chart.",
    "report": "Explain a plan: terminal, Markdown or HTML.",
    "risk": "Find the chance of each date, and of the cost.",
    "export": "Hand a plan to a spreadsheet, MS Project or P6.",
    "edit": "Plan by hand on the chart, in a browser.",
    "compare": "Show the differences between two plans.",
    "batch": "Solve every project in a folder.",
    "sweep": "Rank a grid of crew counts, zones or other keys.",
    "tradeoff": "Draw the time-cost curve.",
}


def _debug_option() -> click.Option:
    def remember(context: click.Context, _: click.Parameter, value: bool) -> None:
        if value:
            context.meta[DEBUG] = True

    return click.Option(
        ["--debug"],
        is_flag=True,
        is_eager=True,
        expose_value=False,
        callback=remember,
        help="Show the traceback of an error.",
    )


def _keep_plans(ctx: click.Context, error: WriteError) -> None:
    for result in ctx.meta.get(SOLVED, ()):
        if kept := keep_plan(error.path, result.to_json().encode()):
            complain(f"the plan is kept in {kept}; chart, report and export take that file", "note")


def _set_encodings() -> None:
    """A pipe or a file gets UTF-8: Windows would give it a code page that lacks most names."""
    for stream in (sys.__stdout__, sys.__stderr__):
        if stream is not None and not stream.closed and not stream.isatty():
            stream.reconfigure(encoding="utf-8")
    for current in (sys.stdout, sys.stderr):
        if hasattr(current, "reconfigure"):
            current.reconfigure(errors="replace")


class _Commands(click.Group):
    def main(self, *args: Any, **options: Any) -> Any:
        _set_encodings()
        # On Windows click would take `plan[2].csv` for a pattern, and so for `plan2.csv`.
        return super().main(*args, **{**options, "windows_expand_args": False})

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"{__package__}.{cmd_name}").command
        if all(parameter.name != "debug" for parameter in command.params):
            command.params.append(_debug_option())
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        # click would look for a near name among the loaded commands, and none is loaded.
        if args[0] not in COMMANDS and not ctx.resilient_parsing:
            for near in difflib.get_close_matches(args[0], COMMANDS, 1):
                ctx.fail(f"No such command {args[0]!r}. Did you mean {near!r}?")
        return super().resolve_command(ctx, args)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except KeyboardInterrupt:
            complain("interrupted")
            ctx.exit(Exit.INTERRUPTED)
        except Exception as error:
            if ctx.meta.get(DEBUG):
                raise
            if isinstance(error, InputError):
                for fault in error.faults:
                    complain(str(fault))
                if isinstance(error, WriteError):
                    _keep_plans(ctx, error)
                ctx.exit(Exit.BAD_INPUT)
            if isinstance(error, OSError):
                complain(f"{error.filename or 'output'}: {error.strerror or error}")
                ctx.exit(Exit.BAD_INPUT)
            complain(f"linesched failed ({type(error).__name__}): {error}")
            complain("this is a fault of ours; run again with --debug and report what it prints")
            ctx.exit(Exit.FAILED)


@click.group(
    cls=_Commands,
    params=[_debug_option()],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="linesched")
def main() -> None:
    """Plan a linear job: the cheapest crew speeds and order of blocks.

    \b
    Example:
      linesched init job.yaml
      linesched solve job.yaml --json plan.json
      linesched chart plan.json -o plan.png
    """
    # The solvers share out the cores themselves; a BLAS pool would only spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
