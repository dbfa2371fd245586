"""`linesched init`."""

from __future__ import annotations

import re
import shlex
from pathlib import Path

import click

from linesched_cli.commands import options
from linesched_cli.commands.console import complain
from linesched_cli.errors import Fault, InputError
from linesched_cli.wording import plain

_KEY = re.compile(r"`(\w+): ([^`]+)`")
_OF_THE_PROJECT = ("chainage", "units", "calendar")


@click.command("init")
@click.argument("file", type=options.PATH, default="project.yaml")
@click.option(
    "--from",
    "table",
    type=options.PATH,
    metavar="TABLE",
    help="Build it around this CSV or xlsx table of quantities.",
)
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="KEY=VALUE",
    help="With --from, a key that the table needs, such as tables.decimal=comma. Repeatable.",
)
@click.option("--force", is_flag=True, help="Replace FILE if it exists.")
def command(file: Path, table: Path | None, settings: tuple[str, ...], force: bool) -> None:
    """Write a commented starter project, which solves as it stands.

    FILE is project.yaml by default. With -, it goes to standard output.

    \b
    Examples:
      linesched init road.yaml
      linesched init road.yaml --from quantities.xlsx
    """
    from linesched_cli.files import check_writable, write_whole

    if settings and table is None:
        raise click.UsageError("--set goes with --from.")
    if str(file) == "-":
        click.echo(_text(file, table, settings), nl=False)
        return
    if file.suffix.lower() in (".csv", ".tsv", ".xlsx"):
        message = "FILE is the project to write; name a table with --from TABLE"
        raise InputError(Fault(message, file=str(file)))
    check_writable(file, [table] if table else [])
    if file.exists() and not force:
        message = "exists already; choose another name, or replace it with --force"
        raise InputError(Fault(message, file=str(file)))
    write_whole(file, _text(file, table, settings))
    remark = " Its speeds and prices are placeholders." if table else ""
    click.echo(plain(f"Wrote {file}.{remark}"))
    click.echo(plain(f"Edit it, then run: linesched solve {shlex.quote(str(file))}"))


def _text(file: Path, table: Path | None, settings: tuple[str, ...]) -> str:
    from linesched_cli.project.starter import plain_starter, starter_around

    if table is None:
        return plain_starter()
    try:
        text, notes = starter_around(table, file, settings)
    except InputError as error:
        if key := next(filter(None, (_KEY.search(fault.message) for fault in error.faults)), None):
            name = key[1] if key[1] in _OF_THE_PROJECT else f"tables.{key[1]}"
            advice = f'with init, give such a key as --set "{name}={key[2]}"'
            raise InputError([*error.faults, Fault(advice)]) from error
        raise
    for note in notes:
        complain(note, "note")
    return text
