"""`linesched chart`"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from linesched_cli.charts import options as drawing
from linesched_cli.charts.layers import ALL, LAYERS, charts_with
from linesched_cli.charts.style import FORMATS, format_of
from linesched_cli.commands import options
from linesched_cli.commands.console import complain, tell
from linesched_cli.errors import Fault, InputError
from linesched_cli.wording import listing

if TYPE_CHECKING:
    from linesched_cli.schedule.result import Result

_ONLY_FOR = {
    "time": ["coordinate"],
    "reverse_chainage": ["coordinate"],
    "panels": ["coordinate", "bar"],
    "baseline": ["coordinate", "bar"],
    "plan_days": ["coordinate"],
    "rows": ["bar"],
    "group": ["bar"],
}


def _choice(
    flag: str, name: str, choices: tuple[str, ...], about: str, **more: Any
) -> Callable[[options.Command], options.Command]:
    kind = click.Choice(choices, case_sensitive=False)
    return click.option(flag, name, type=kind, metavar="NAME", help=about, **more)


def _layers(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> tuple[str, ...]:
    """`--hide links,float` is two layers. The report's word for cuts is taken too."""
    names = (name.strip().lower() for names in given for name in names.split(","))
    layers = tuple("cuts" if name == "slices" else name for name in names)
    for layer in layers:
        if layer not in (*LAYERS, ALL):
            raise click.BadParameter(f"{layer!r} is not one of {', '.join(LAYERS)} or {ALL}.")
    return layers


@click.command("chart")
@click.argument("path", metavar="INPUT", type=options.PATH)
@click.option(
    "-o",
    "--output",
    type=options.PATH,
    required=True,
    metavar="FILE",
    help="A .png, .svg or .pdf file; with --kind all, a folder.",
)
@_choice(
    "--kind",
    "kind",
    (*drawing.KINDS, "all"),
    "coordinate (the default), bar, network or all.",
    default="coordinate",
)
@_choice("--format", "ending", FORMATS, "With --kind all: png (the default), svg or pdf.")
@_choice(
    "--paper",
    "paper",
    tuple(drawing.PAPERS),
    "a4, a3 (the default), a2, a1, a0, letter or tabloid.",
)
@click.option("--portrait", is_flag=True, help="Turn the paper upright.")
@click.option(
    "--dpi",
    type=click.IntRange(drawing.LOWEST_DPI, drawing.HIGHEST_DPI),
    metavar="N",
    help="Dots per inch of a PNG. Default: 150.",
)
@click.option(
    "--baseline",
    metavar="RESULT",
    help="Draw another plan underneath: a result file, or the word 'chainage' for the blocks in "
    "chainage order at the initial speeds.",
)
@click.option("--from", "start", metavar="DAY", help="Show from this working day or date.")
@click.option("--to", "end", metavar="DAY", help="Show up to this working day or date.")
@click.option("--chainage", nargs=2, metavar="FROM TO", help="Show this stretch of the site.")
@click.option("--zone", "zones", multiple=True, metavar="ID", help="Show this zone. Repeatable.")
@click.option("--critical", is_flag=True, help="Show the critical tasks only.")
@click.option(
    "--show",
    multiple=True,
    callback=_layers,
    metavar="LAYERS",
    help=f"Draw these, with commas between: {', '.join(LAYERS)} or {ALL}. By default a large job "
    "gets fewer.",
)
@click.option("--hide", multiple=True, callback=_layers, metavar="LAYERS", help="Leave these out.")
@_choice("--time", "time", drawing.TIMES, "Coordinate: time runs down (the default), up or across.")
@click.option("--reverse-chainage", is_flag=True, help="Coordinate: chainage runs the other way.")
@_choice(
    "--panel",
    "panels",
    drawing.PANELS,
    "Coordinate and bar: add a panel of crews, cost or resources. Repeatable.",
    multiple=True,
)
@click.option(
    "--plan-day",
    "plan_days",
    multiple=True,
    metavar="DAY",
    help="Coordinate: show a planar site in plan on this day or date. Repeatable.",
)
@_choice(
    "--rows",
    "rows",
    drawing.ROWS,
    "Bar: a row per task, or a summary of each group. Default: task, if that fits on one page.",
)
@_choice(
    "--group", "group", drawing.GROUPS, "Bar: by work-type (the default), block, zone or crew."
)
@options.solving
def command(
    path: Path,
    output: Path,
    kind: str,
    ending: str | None,
    baseline: str | None,
    settings: tuple[str, ...],
    **rest: Any,
) -> None:
    """Draw the coordinate (time-chainage), bar or network chart of a plan.

    INPUT is a project, which is solved first, or a result file, which is not solved again. The
    further pages of a long chart go into the same PDF, or beside FILE as NAME-2.png and so on.

    \b
    Examples:
      linesched chart job.yaml -o plan.png
      linesched chart plan.json --kind all -o charts --format pdf --paper a1
      linesched chart plan.json -o plan.svg --baseline chainage --panel cost
      linesched chart plan.json -o plan.png --show float --hide moves,boxes
      linesched chart plan.json --kind bar --rows task --group crew -o bars.pdf
    """
    from linesched_cli.charts.view import Selection
    from linesched_cli.commands.solving import exit_without_schedule, read_input, solve_live
    from linesched_cli.files import check_writable, make_folder
    from linesched_cli.project.model import Project

    names = [field.name for field in fields(drawing.Options) if field.name in rest]
    chosen = {name: value for name in names if (value := rest.pop(name))}
    _refuse_strays(kind, chosen if baseline is None else chosen | {"baseline": baseline})
    targets = _targets(output, kind, ending)
    checked = drawing.Options.of(chosen)
    if any(format_of(target) == "png" for target in targets.values()):
        checked.check_pixels()

    given = read_input(path, settings)
    project = given if isinstance(given, Project) else given.project
    Selection(project, checked)  # A bad window is refused before the solve.
    if kind == "all":
        targets = {name: targets[name] for name in drawing.kinds_for(project)}
        if len(targets) < len(drawing.KINDS):
            complain("a project of activities alone has no coordinate chart", "note")
    else:
        drawing.require_kind(project, kind)
    inputs = [path, *project.sources]
    if baseline not in (None, "chainage"):
        inputs.append(Path(baseline or ""))
        chosen["baseline"] = _read_baseline(inputs[-1])
    if kind == "all":
        make_folder(output)
    for target in targets.values():
        check_writable(target, inputs)

    result = solve_live(given, **rest) if isinstance(given, Project) else given
    exit_without_schedule(result)
    if baseline == "chainage":
        chosen |= _chainage_baseline(result)
    _write(result, targets, chosen)


def _write(result: Result, targets: dict[str, Path], chosen: dict[str, Any]) -> None:
    from linesched_cli.charts.save import save_chart
    from linesched_cli.commands.console import warnings_as_lines

    with warnings_as_lines():
        for kind, target in targets.items():
            first, *more = save_chart(result, target, kind, **chosen)
            tell(f"Wrote {listing([str(first), *(page.name for page in more)], 4)}")


def _targets(output: Path, kind: str, ending: str | None) -> dict[str, Path]:
    """The file of each chart."""
    if kind != "all":
        if ending not in (None, format_of(output)):
            raise click.UsageError(f"--format is {ending}, but the file ends in {output.suffix}.")
        return {kind: output}
    if output.is_file() or (output.suffix[1:].lower() in FORMATS and not output.is_dir()):
        raise click.UsageError(
            "--kind all writes three charts: give a folder to -o, and their type to --format."
        )
    return {name: output / f"{name}.{ending or 'png'}" for name in drawing.KINDS}


def _refuse_strays(kind: str, chosen: dict[str, Any]) -> None:
    """An option that would change nothing is more likely a slip than a wish."""
    flags = {parameter.name: parameter.opts[0] for parameter in command.params}
    kinds = {flags[name]: _ONLY_FOR[name] for name in chosen if name in _ONLY_FOR}
    kinds |= {f"--show {layer}": charts_with(layer) for layer in chosen.get("show", ())}
    for flag, allowed in kinds.items():
        if kind not in ("all", *allowed):
            raise click.UsageError(f"{flag} is for --kind {' or '.join(allowed)}.")


def _read_baseline(path: Path) -> Result:
    from linesched_cli.commands.solving import read_input
    from linesched_cli.project.model import Project

    earlier = read_input(path)
    if isinstance(earlier, Project):
        advice = "a baseline is a result, and this is a project; solve it with --json first"
        raise InputError(Fault(advice, file=str(path)))
    if not (earlier.tasks or earlier.activities):
        raise InputError(Fault(f"has no schedule to draw: it is {earlier.status}", file=str(path)))
    return earlier


def _chainage_baseline(result: Result) -> dict[str, Any]:
    from linesched_cli.solver.solve import chainage_result

    plain = chainage_result(result.project)
    if plain is None:
        complain(
            "chainage order at the initial speeds breaks a rule of the project, so no baseline "
            "is drawn",
            "warning",
        )
    return {"baseline": plain, "baseline_name": "Chainage order"}
