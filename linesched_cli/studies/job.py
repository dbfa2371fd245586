"""One solve, with all that it needs inside it, so that any process on any machine can do it."""

from __future__ import annotations

import hashlib
import json
import threading
import time
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from linesched_cli import __version__
from linesched_cli.schedule.result import Result
from linesched_cli.studies.outcome import RESULT, Outcome


@dataclass(frozen=True)
class Limits:
    """What each solve may spend, as `solve` takes it."""

    time_limit: float | None = None
    work_limit: float | None = None
    gap: float = 0.0
    seed: int = 0
    timeout: float | None = None
    """Seconds after which a run is ended by force."""

    @property
    def seconds(self) -> float:
        """About the longest that one solve takes."""
        given = [limit for limit in (self.time_limit, self.work_limit) if limit is not None]
        return min(given, default=60.0)

    @property
    def by_the_clock(self) -> bool:
        return self.time_limit is not None or self.work_limit is None

    @property
    def patience(self) -> float:
        """The timeout. By default it is far beyond what a sound run takes on a busy machine."""
        if self.timeout is not None:
            return self.timeout
        if self.by_the_clock:
            return 120 + 2 * (self.time_limit or self.seconds)
        return 120 + 20 * self.seconds


@dataclass(frozen=True)
class Job:
    document: Mapping[str, Any] = field(repr=False)
    limits: Limits = Limits()
    goal: Literal["cheapest", "shortest"] = "cheapest"
    warm_start: str | None = field(default=None, repr=False)
    """The text of a result file."""
    charts: str | None = None
    """`png`, `svg` or `pdf`, if the charts are wanted."""
    report: bool = False
    solved: str | None = field(default=None, repr=False)
    """The text of its result file, when only the charts or the report are missing."""
    allow_late: bool = False
    dates: str = ""
    """A digest of the public holidays, which the document names only by their country."""
    risk: bool = False
    """Add how the plan fares in runs, if its project has risks."""
    threads: int = 1
    version: str = __version__

    @property
    def fingerprint(self) -> str:
        """The same for two jobs that ask for the same solve."""
        limits = self.limits
        asked: list[object] = [self.version, self.document, self.dates, self.goal, self.warm_start]
        asked += [limits.time_limit, limits.work_limit, limits.gap, limits.seed, self.allow_late]
        asked += ["risk"] * self.risk
        return hashlib.sha256(json.dumps(asked, sort_keys=True).encode()).hexdigest()


def do(job: Job, stop: threading.Event | None = None) -> Outcome:
    """Do a job in this process. An error becomes the outcome. `stop` ends its solve early."""
    began = time.monotonic()
    files: dict[str, bytes] = {}
    outcome = Outcome("crashed")
    with warnings.catch_warnings(record=True) as caught:
        try:
            result, is_shortest = _solve(job, stop)
            cut_short = stop is not None and stop.is_set()
            outcome = replace(Outcome.of(result), is_shortest=is_shortest, cut_short=cut_short)
            files[RESULT] = (job.solved or result.to_json()).encode()
            if outcome.solved and not cut_short:
                files.update(_drawings(job, result))
        except Exception as error:
            outcome = replace(Outcome.of_error(error), totals=outcome.totals)
    said = dict.fromkeys(str(w.message) for w in caught if issubclass(w.category, UserWarning))
    return replace(outcome, files=files, warnings=tuple(said), seconds=time.monotonic() - began)


def _solve(job: Job, stop: threading.Event | None) -> tuple[Result, bool]:
    """The result, and whether it is proven to be the shortest."""
    from linesched_cli.api import solve
    from linesched_cli.project.load import project_from_data
    from linesched_cli.schedule.file import result_from_json

    if job.version != __version__:
        raise RuntimeError(f"this worker has linesched {__version__}; install {job.version} there")
    if job.solved:
        return result_from_json(job.solved), False
    project, limits = project_from_data(dict(job.document)), job.limits
    if job.goal == "shortest":
        from linesched_cli.solver.diagnose import shortest
        from linesched_cli.solver.solve import make_budget

        return shortest(project, make_budget(limits.time_limit, limits.work_limit, stop))
    result = solve(
        project,
        time_limit=limits.time_limit,
        work_limit=limits.work_limit,
        gap=limits.gap,
        seed=limits.seed,
        threads=job.threads,
        stop=stop,
        allow_late=job.allow_late,
        warm_start=result_from_json(job.warm_start) if job.warm_start else None,
    )
    if job.risk and project.has_risk and not (stop and stop.is_set()):
        from linesched_cli.simulation.assess import with_outlook

        result = with_outlook(result, limits.seed, job.threads)
    return result, False


def _drawings(job: Job, result: Result) -> Iterator[tuple[str, bytes]]:
    if job.charts:
        from linesched_cli.charts.options import kinds_for
        from linesched_cli.charts.save import render

        for kind in kinds_for(result.project):
            for number, page in enumerate(render(result, kind, job.charts), 1):
                yield f".{kind}{f'-{number}' if number > 1 else ''}.{job.charts}", page
    if job.report:
        from linesched_cli.report import save

        yield ".html", save.render(result, "html").encode()
