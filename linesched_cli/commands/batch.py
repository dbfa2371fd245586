"""`linesched batch`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from linesched_cli.commands import options
from linesched_cli.commands.console import Exit, complain
from linesched_cli.commands.studying import Setup, say, show_failure, show_table, study_options
from linesched_cli.errors import Fault, InputError
from linesched_cli.wording import listing

if TYPE_CHECKING:
    from linesched_cli.studies.baseline import Baseline
    from linesched_cli.studies.scenarios import Folder


@click.command("batch")
@click.argument("folder", type=options.PATH)
@click.option("--charts", is_flag=True, help="Also draw each scenario's three charts.")
@click.option("--report", is_flag=True, help="Also write each scenario's HTML report.")
@click.option("--junit", type=options.PATH, metavar="FILE", help="Write JUnit XML for CI.")
@click.option(
    "--baseline",
    "baseline_file",
    type=options.PATH,
    metavar="FILE",
    help="An earlier summary.csv. A scenario that is worse than there fails.",
)
@click.option(
    "--cost-tolerance",
    type=options.Share(),
    metavar="SHARE",
    help="How much dearer than the baseline passes. Default: 0.1%.",
)
@click.option(
    "--days-tolerance",
    type=options.Finite(min=0),
    metavar="D",
    help="How many days later than the baseline passes. Default: 1.",
)
@options.tidy
@click.option(
    "--min-chance",
    type=options.Share(),
    metavar="SHARE",
    help="A scenario fails if it is on time in a smaller share of risk runs: 0.8 or 80%.",
)
@options.allow_late
@study_options
def command(
    folder: Path,
    charts: bool,
    report: bool,
    junit: Path | None,
    baseline_file: Path | None,
    cost_tolerance: float | None,
    days_tolerance: float | None,
    tidy: float | None,
    min_chance: float | None,
    allow_late: bool,
    settings: tuple[str, ...],
    **chosen: Any,
) -> None:
    """Solve every project in FOLDER and its subfolders.

    Writes DIR/NAME.json for each, DIR/summary.csv and DIR/summary.md. The limits are for each
    scenario. One that fails never stops the others; the exit status is then 1.

    \b
    Example:
      linesched batch scenarios --out out --work-limit 10 --junit out/junit.xml
    """
    setup = Setup(**chosen)
    setup.head_start()

    from linesched_cli.files import write_each
    from linesched_cli.studies import summary
    from linesched_cli.studies.batch import solve_folder
    from linesched_cli.studies.job import Job
    from linesched_cli.studies.scenarios import read_folder

    found = read_folder(folder, setup.out, options.with_tidy(settings, tidy))
    for note in found.notes:
        complain(note, "note")
    baseline = _baseline(baseline_file, cost_tolerance, days_tolerance, found)
    table, page = setup.out / "summary.csv", setup.out / "summary.md"
    inputs = [*found.inputs, *filter(None, [baseline_file])]
    taken = [table, page, *(setup.out / f"{each.name}.json" for each in found.scenarios)]
    if junit and junit.resolve() in map(Path.resolve, taken):
        raise InputError(Fault("batch writes this file too; choose another name", str(junit)))
    setup.prepare([table, page, *filter(None, [junit])], inputs)

    drawn = setup.chart_format if charts else None
    template = Job({}, setup.limits, charts=drawn, report=report, allow_late=allow_late, risk=True)
    with setup.study(inputs, len(found.scenarios)) as study:
        rows = solve_folder(found, study, template, baseline, min_chance)

    remarks = _remarks(found, baseline)
    show_table(summary.as_table(rows))
    click.echo()
    failed = [row for row in rows if not row.passed]
    for row in rows:
        if not row.passed or row.verdict == "late":
            show_failure(row.name, row.verdict, row.message)
    written = {table: summary.as_csv(rows), page: summary.as_markdown(rows, remarks).encode()}
    write_each(written | ({junit: summary.as_junit(rows)} if junit else {}))
    say(
        *remarks,
        f"{len(rows) - len(failed)} of {len(rows)} passed. The results are in {setup.out}.",
    )
    if failed:
        raise click.exceptions.Exit(Exit.FAILED)


def _baseline(
    path: Path | None, cost: float | None, days: float | None, found: Folder
) -> Baseline | None:
    from linesched_cli.studies.baseline import Baseline, read_baseline

    if path is None:
        if cost is not None or days is not None:
            raise click.UsageError("A tolerance needs a --baseline.")
        return None
    if path.is_dir():
        raise InputError(Fault("is a folder; give the summary.csv in it", file=str(path)))
    baseline = Baseline(
        read_baseline(path), 0.001 if cost is None else cost, 1.0 if days is None else days
    )
    if not any(baseline.of(scenario.name) for scenario in found.scenarios):
        message = "has a cost for none of these scenarios, so nothing would be checked"
        raise InputError(Fault(message, file=str(path)))
    return baseline


def _remarks(found: Folder, baseline: Baseline | None) -> list[str]:
    from linesched_cli.studies.baseline import key

    names = [scenario.name for scenario in found.scenarios]
    parts = [str(path) for path in found.parts]
    lists = {"Not solved, being only a part that others extend": parts}
    if baseline:
        known = set(map(key, names))
        lists["No cost in the baseline"] = [name for name in names if not baseline.of(name)]
        lists["Only in the baseline"] = [name for name in baseline.scenarios if name not in known]
    return [f"{words}: {listing(items)}." for words, items in lists.items() if items]
