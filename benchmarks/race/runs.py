"""Starts a worker, measures it, and checks what it returns."""

from __future__ import annotations

import os
import subprocess
import sys
import threading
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
    trace, output, log = (scratch / name for name in ("trace.txt", "result.json", "log.txt"))
    trace.write_text("")
    output.unlink(missing_ok=True)
    arguments = (method, case.path.resolve(), limit, threads, trace, output)
    patience, began = 2 * limit + 30, time.time()
    megabytes = _run_worker(list(map(str, arguments)), log, patience)
    seconds = time.time() - began
    lines = (line.split() for line in trace.read_text().splitlines())
    found = tuple((float(when) - began, float(cost)) for when, cost in lines)
    done = Run(case, method, limit, "crashed", seconds, megabytes, found)
    if not output.exists():
        last_words = "".join(log.read_text(errors="replace").strip().splitlines()[-1:])
        return replace(
            done, status="overran" if seconds >= patience else "crashed", note=last_words
        )
    result = Result.model_validate_json(output.read_bytes())
    if breaches := verify(case.project, result):
        return replace(done, status="invalid", note=breaches[0])
    return replace(
        done, status=result.status, cost=result.cost.total, bound=result.bound, gap=result.gap
    )


def _run_worker(arguments: list[str], log: Path, patience: float) -> float:
    """Returns its peak memory in megabytes. It is ended after `patience` seconds."""
    command = [sys.executable, "-m", "benchmarks.race.worker", *arguments]
    with log.open("wb") as out, subprocess.Popen(command, cwd=_ROOT, stdout=out, stderr=out) as job:
        alarm = threading.Timer(patience, job.kill)
        alarm.start()
        try:
            usage = os.wait4(job.pid, 0)[2]
        except KeyboardInterrupt:
            job.kill()
            raise
        finally:
            alarm.cancel()
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
