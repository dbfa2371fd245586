"""The public Python functions, which the commands call too."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from linesched_cli.errors import InputError
from linesched_cli.project.model import Project
from linesched_cli.schedule.outlook import Outlook
from linesched_cli.schedule.result import Result, Step

__all__ = ["InputError", "Project", "Result", "chart", "iterate", "load", "risk", "solve"]


def load(path: str | PathLike[str], *, settings: Iterable[str] = ()) -> Project:
    """Read a project file. `settings` are `KEY=VALUE` changes, as `--set` takes them.

    Raises `InputError`, with every fault found, if the project is not valid.
    """
    from linesched_cli.project.load import load_project

    return load_project(Path(path), tuple(settings))


def solve(
    project: Project,
    *,
    time_limit: float | None = None,
    work_limit: float | None = None,
    gap: float = 0.0,
    seed: int = 0,
    threads: int | None = None,
    warm_start: Result | None = None,
    on_progress: Callable[[float | None, float | None], None] | None = None,
    stop: threading.Event | None = None,
    allow_late: bool = False,
    quick: bool = False,
    confidence: float | None = None,
) -> Result:
    """Find the cheapest speeds and order. The schedule has passed the verifier.

    It ends once the gap is closed or down to `gap` (a share of 1), after `time_limit` seconds,
    after `work_limit` units of work, or when `stop` is set. With neither limit it takes 60 s at
    most: 30 s up to 200 tasks, and 10 s from a `warm_start`. With a work limit the same seed gives
    the same result, whatever `threads` is. `on_progress` gets the best cost and the bound whenever
    either changes, from any thread.

    With `allow_late`, a project whose hard dates cannot be kept gets the plan that misses them
    least, with the status `late` and those dates in `missed`. With `quick`, all the time goes to
    the plan: it has no bound, and no other plans to be measured against.

    With `confidence`, a share of 1, it is the plan with the least mean cost found among those that
    keep the hard dates in that share of runs. Its `risk` has the figures.
    """
    from linesched_cli.solver.solve import Options, make_budget, solve_project

    options = Options(gap, seed, threads, warm_start, on_progress, quick)
    usual = 10.0 if warm_start else 30.0 if len(project.tasks) <= 200 else 60.0
    budget = make_budget(time_limit, work_limit, stop, default=60.0 if confidence else usual)
    if confidence is not None:
        from linesched_cli.simulation.confidence import solve_with_confidence

        if allow_late:
            raise InputError("a plan cannot be both sure of its dates and allowed to miss them")
        return solve_with_confidence(project, confidence, budget, options)
    if allow_late:
        from linesched_cli.late import solve_allowing_late

        return solve_allowing_late(
            project,
            partial(solve, gap=gap, seed=seed, threads=threads, quick=quick),
            time_limit=usual if time_limit is None and work_limit is None else time_limit,
            work_limit=work_limit,
            warm_start=warm_start,
            on_progress=on_progress,
            stop=stop,
        )
    return solve_project(project, budget, options)


def iterate(
    project: Project,
    *,
    time_limit: float | None = None,
    starts: int = 1,
    seed: int = 0,
    on_step: Callable[[Step], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Alternate the best order for the speeds and the best speeds for the order."""
    from linesched_cli.solver.iterate import iterate_project
    from linesched_cli.solver.solve import make_budget

    return iterate_project(project, make_budget(time_limit, None, stop), starts, seed, on_step)


def risk(result: Result, *, runs: int | None = None, seed: int = 0) -> Outlook:
    """How the plan fares in runs, with work as much shorter or longer as its project allows.

    By default there are 10,000, or 2,000 above 1,000 tasks. The same seed gives the same figures.
    """
    from linesched_cli.simulation.assess import assess

    return assess(result, runs, seed)


def chart(
    result: Result, path: str | PathLike[str], *, kind: str = "coordinate", **options: Any
) -> list[Path]:
    """Draw a `coordinate`, `bar` or `network` chart as PNG, SVG or PDF, by the file's ending.

    Returns the files written: more than one if a long chart breaks into pages.
    """
    from linesched_cli.charts.save import save_chart

    return save_chart(result, Path(path), kind, **options)
