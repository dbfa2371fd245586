"""`linesched export`."""

from __future__ import annotations

from datetime import datetime
from pathlib import Path
from typing import Any

import click

from linesched_cli.commands import options
from linesched_cli.commands.console import complain, tell

_FORMAT_OF_ENDING = {".csv": "csv", ".xlsx": "xlsx", ".xml": "mspdi", ".xer": "xer"}


@click.command("export")
@click.argument("source", metavar="INPUT", type=options.PATH)
@click.option(
    "--to",
    type=click.Choice(list(_FORMAT_OF_ENDING.values()), case_sensitive=False),
    help="mspdi is Microsoft Project XML, and xer is Primavera P6. Default: by FILE's ending.",
)
@click.option(
    "-o",
    "--output",
    required=True,
    type=options.PATH,
    metavar="FILE",
    help="The file to write, or - for standard output.",
)
@click.option(
    "--start",
    type=click.DateTime(["%Y-%m-%d"]),
    metavar="DATE",
    help="Start a project with no calendar on this date (YYYY-MM-DD), working Monday to Friday.",
)
@click.option(
    "--encoding",
    metavar="NAME",
    help="XER's code page, such as cp1252, cp932 or utf-8. Default: one that holds the names.",
)
@click.option(
    "--merge",
    is_flag=True,
    help="Make one activity or row of each run of blocks that a crew takes unbroken at one speed.",
)
@options.solving
def command(
    source: Path,
    to: str | None,
    output: Path,
    start: datetime | None,
    encoding: str | None,
    merge: bool,
    settings: tuple[str, ...],
    **limits: Any,
) -> None:
    """Hand a plan to a spreadsheet, Microsoft Project or Primavera P6.

    INPUT is a result file, or a project, which is solved first.

    \b
    Examples:
      linesched export plan.json --to xlsx -o plan.xlsx
      linesched export plan.json --merge -o plan.xml
      linesched export job.yaml --to xer --start 2027-04-05 -o job.xer
    """
    from linesched_cli.commands.solving import schedule_of
    from linesched_cli.exchange.render import Export
    from linesched_cli.files import write_whole

    export = Export(_format(to, output), start.date() if start else None, encoding, merge)
    piped = str(output) == "-"
    result = schedule_of(source, settings, [] if piped else [output], export.check, **limits)
    rendered = export.render(result)
    if piped:
        click.echo(rendered.content, nl=False)
    else:
        write_whole(output, rendered.content)
        tell(f"Wrote {output}")
    for note in rendered.notes:
        complain(note, "note")


def _format(to: str | None, output: Path) -> str:
    implied = _FORMAT_OF_ENDING.get(output.suffix.lower())
    if to and implied and to != implied:
        complain(f"{output} will hold {to}, though its ending says {implied}", "note")
    if chosen := to or implied:
        return chosen
    raise click.UsageError(
        f"Give --to, or a FILE that ends in one of {', '.join(_FORMAT_OF_ENDING)}."
    )
