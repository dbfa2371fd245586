"""`linesched edit`."""

from __future__ import annotations

from pathlib import Path

import click

from linesched_cli.commands import options


@click.command("edit")
@click.argument("project_file", metavar="PROJECT", type=options.PATH)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=0,
    metavar="N",
    help="The port to listen on. Default: a free one.",
)
@click.option("--no-browser", is_flag=True, help="Only print the address; open it yourself.")
def command(project_file: Path, port: int, no_browser: bool) -> None:
    """Plan by hand on the chart, in a browser. The rest of the plan re-forms after each change.

    The page is served to this machine alone. Save writes a scenario beside the project, whose own
    file is never changed. Ctrl-C stops it, and the edits are there again next time.

    \b
    Example:
      linesched edit road.yaml
    """
    import threading
    import webbrowser

    from linesched_cli.commands.console import tell
    from linesched_cli.commands.solving import open_project
    from linesched_cli.editor.server import EditorServer
    from linesched_cli.editor.session import Session
    from linesched_cli.startup import load_solvers

    session = Session(project_file, open_project(project_file))
    server = EditorServer(session, port)
    load_solvers()
    click.echo(server.address)
    if session.decisions:
        tell("Your earlier edits are back.")
    tell("Keep this running while you edit. Ctrl-C stops it; no edit is lost.")
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
    server.serve_page()
