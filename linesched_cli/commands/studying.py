"""What `batch`, `sweep` and `tradeoff` share: their options, progress and tables."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import click

from linesched_cli.commands import options
from linesched_cli.commands.console import DEBUG, complain, console, tell
from linesched_cli.commands.options import Command
from linesched_cli.commands.signals import stop_on_terminate
from linesched_cli.machine import cores
from linesched_cli.wording import number, plain

if TYPE_CHECKING:
    from linesched_cli.report.document import Table
    from linesched_cli.studies.job import Limits
    from linesched_cli.studies.outcome import Outcome
    from linesched_cli.studies.processes import Run
    from linesched_cli.studies.store import Study

_OPTIONS = [
    click.option(
        "--out",
        "-o",
        type=options.PATH,
        required=True,
        metavar="DIR",
        help="The folder for all that is written. What it holds is not solved again.",
    ),
    click.option(
        "--format",
        "chart_format",
        type=click.Choice(["png", "svg", "pdf"], case_sensitive=False),
        default="png",
        help="Of the charts. Default: png.",
    ),
    options.solving,
    click.option(
        "--gap",
        type=options.Share(),
        default=0.0,
        help="End each solve once it is proven this close, such as 1%.",
    ),
    click.option(
        "--timeout",
        type=options.Finite(min=0, min_open=True),
        metavar="S",
        help="End a run by force after this many seconds, and count it as failed.",
    ),
    click.option(
        "--jobs",
        "-j",
        type=click.IntRange(min=1),
        metavar="N",
        help="How many to solve at once. Default: one for each core.",
    ),
    click.option(
        "--scheduler",
        metavar="ADDRESS",
        help="Solve on a Dask cluster, such as tcp://127.0.0.1:8786.",
    ),
    click.option("--fresh", is_flag=True, help="Solve everything again, changed or not."),
]


def study_options(command: Command) -> Command:
    """`--set`, and the options that become a `Setup`."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


@dataclass(frozen=True)
class Setup:
    out: Path
    chart_format: str
    time_limit: float | None
    work_limit: float | None
    seed: int
    gap: float
    timeout: float | None
    jobs: int | None
    scheduler: str | None
    fresh: bool

    def __post_init__(self) -> None:
        if self.jobs and self.scheduler is not None:
            raise click.UsageError("Give --jobs or --scheduler: a cluster has its own workers.")

    @property
    def limits(self) -> Limits:
        from linesched_cli.studies.job import Limits

        return Limits(self.time_limit, self.work_limit, self.gap, self.seed, self.timeout)

    def effort(self, runs: int) -> str:
        """How long so many runs may take."""
        each = self.limits.seconds
        if self.scheduler is not None:
            return f"up to about {_span(each)} each"
        jobs = min(self.jobs or cores(), runs)
        return f"up to about {_span(math.ceil(runs / jobs) * each)}, {jobs} at a time"

    @cached_property
    def _local_workers(self) -> Run:
        from linesched_cli.studies.processes import local_workers

        context = click.get_current_context()
        stop = context.with_resource(stop_on_terminate())
        return context.with_resource(local_workers(self.jobs, stop))

    def head_start(self) -> None:
        """Let this machine's workers load while the projects are being read."""
        if self.scheduler is None:
            _ = self._local_workers

    def prepare(self, outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
        """Make the output folder, and refuse outputs that cannot be written."""
        from linesched_cli.files import check_writable, make_folder

        make_folder(self.out)
        inputs = list(inputs)
        for output in outputs:
            check_writable(output, inputs)

    @contextmanager
    def study(self, inputs: Iterable[Path], runs: int | None) -> Iterator[Study]:
        """Workers, the output folder and a display of progress towards `runs`, if known."""
        from linesched_cli.studies.cluster import dask_workers
        from linesched_cli.studies.store import Store, Study

        with ExitStack() as stack:
            progress = stack.enter_context(_Progress(runs))
            if self.scheduler is None:
                run = self._local_workers
            else:
                run = stack.enter_context(dask_workers(self.scheduler, progress.say))
            try:
                yield Study(run, Store(self.out, inputs), progress.count, self.fresh)
            except KeyboardInterrupt:
                again = " without --fresh" * self.fresh
                progress.say(f"What was solved is kept; run the command again{again} to go on.")
                raise


class _Progress:
    """A bar on a terminal, and a line for each run in a log."""

    def __init__(self, total: int | None) -> None:
        from rich import progress

        self._total, self._done, self._reused = total, 0, 0
        self._warnings: dict[str, None] = {}
        self._bar = progress.Progress(
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TimeElapsedColumn(),
            console=console(stderr=True),
            transient=True,
            redirect_stdout=False,
        )
        self._task = self._bar.add_task("", total=total)

    def __enter__(self) -> _Progress:
        if self._bar.console.is_terminal:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar.console.is_terminal:
            self._bar.stop()
        if self._reused:
            tell(f"{self._reused} unchanged since the last run, and not solved again.")
        for warning in self._warnings:
            complain(warning, "warning")

    def say(self, line: str) -> None:
        self._bar.console.print(plain(line), soft_wrap=True)

    def count(self, name: str, outcome: Outcome) -> None:
        from linesched_cli.studies.store import printable

        self._done += 1
        self._reused += outcome.reused
        self._warnings.update(dict.fromkeys(outcome.warnings))
        self._bar.advance(self._task)
        if not outcome.reused and not (self._bar.console.is_terminal and outcome.solved):
            place = f"{self._done}/{self._total}" if self._total else self._done
            self.say(f"[{place}] {printable(name)}: {outcome.status}, {outcome.seconds:.1f} s")
        if click.get_current_context().meta.get(DEBUG):
            for line in outcome.trace.splitlines():
                self.say(line)


def show_table(table: Table) -> None:
    from linesched_cli.commands.report_terminal import show_part

    show_part(table)


def say(*paragraphs: str, indent: str = "") -> None:
    """Sentences on standard output, wrapped without breaking a file's name."""
    for paragraph in paragraphs:
        lines = textwrap.wrap(
            plain(paragraph),
            79,
            initial_indent=indent,
            subsequent_indent=indent,
            break_long_words=False,
            break_on_hyphens=False,
        )
        click.echo("\n".join(lines))


def show_failure(name: str, verdict: str, message: str) -> None:
    say(f"{name}: {verdict}")
    say(*message.split("\n"), indent="  ")


def _span(seconds: float) -> str:
    if seconds < 120:
        return f"{number(seconds, 2)} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{number(seconds / 3600, 2)} h"
