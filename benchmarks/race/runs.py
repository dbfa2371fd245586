"""Starts a worker, measures it, and checks what it returns."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.race.cases import Case
from benchmarks.race.methods import reason_to_skip
from linesched_cli.schedule.result import Result
from linesched_cli.schedule.verify import verify

FAILURES = ("crashed", "overran", "invalid")
_ROOT = Path(__file__).parents[2]


@dataclass(frozen=True)
class Run:
    """Seconds count from the start of the process, so they include start-up and writing."""

    case: Case
    method: str
    limit: float
    status: str
    """A result's status, one of `FAILURES`, or why the method was skipped."""
    seconds: float | None = None
    megabytes: float | None = None
    trace: tuple[tuple[float, float], ...] = ()
    """The time and cost of each better schedule, as the method reported it."""
    cost: float | None = None
    bound: float | None = None
    gap: float | None = None
    note: str = ""


def run(case: Case, method: str, limit: float, threads: int, scratch: Path) -> Run:
    if reason := reason_to_skip(method, case.problem):
        return Run(case, method, limit, reason)
    folder = Path(tempfile.mkdtemp(dir=scratch))
    (trace := folder / "trace.txt").touch()
    arguments = map(str, (method, case.path.resolve(), limit, threads, folder))
    began = time.time()
    failure, note = _run_worker(list(arguments), patience=2 * limit + 30)
    lines = (line.split() for line in trace.read_text().splitlines())
    found = tuple((float(when) - began, float(cost)) for when, cost in lines)
    done = Run(case, method, limit, failure, time.time() - began, trace=found, note=note)
    if failure:
        return done
    done = replace(done, megabytes=float((folder / "megabytes.txt").read_text()))
    result = Result.model_validate_json((folder / "result.json").read_bytes())
    if breaches := verify(case.project, result):
        return replace(done, status="invalid", note=breaches[0])
    return replace(
        done, status=result.status, cost=result.cost.total, bound=result.bound, gap=result.gap
    )


def _run_worker(arguments: list[str], patience: float) -> tuple[str, str]:
    """How it failed, and its last words; both empty if it did not. Patience is in seconds."""
    command = [sys.executable, "-m", "benchmarks.race.worker", *arguments]
    try:
        ended = subprocess.run(command, cwd=_ROOT, capture_output=True, timeout=patience)
    except subprocess.TimeoutExpired:
        return "overran", f"It was ended after {patience:g} s."
    last_words = "".join(ended.stderr.decode(errors="replace").strip().splitlines()[-1:])
    return ("crashed", last_words) if ended.returncode else ("", "")
