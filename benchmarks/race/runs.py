"""Starts a worker, measures it, checks what it returns, and keeps the record."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
import time
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from benchmarks.race.cases import Case
from benchmarks.race.methods import reason_to_skip
from linesched_cli.errors import InputError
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
    threads: int
    status: str
    """A result's status, one of `FAILURES`, or why the method was skipped."""
    seconds: float | None = None
    megabytes: float | None = None
    trace: tuple[tuple[float, float], ...] = ()
    """The time and cost of each better schedule, as the method reported it."""
    cost: float | None = None
    bound: float | None = None
    chainage: float | None = None
    """The cost of chainage order at its best speeds, which `solve` works out too."""
    note: str = ""

    @property
    def key(self) -> tuple[str, str, float, int]:
        return self.case.name, self.method, self.limit, self.threads

    @property
    def gap(self) -> float | None:
        """As a share of the total cost."""
        if self.cost is None or self.bound is None:
            return None
        return (self.cost - self.bound) / (abs(self.cost) or 1.0)


def record(path: Path, done: Run) -> None:
    """Adds one line in one write, so two benchmarks may share the file."""
    with path.open("ab", buffering=0) as lines:
        lines.write(f"{json.dumps(asdict(done), default=lambda file: file.name)}\n".encode())


def recorded(path: Path) -> list[Run]:
    """Of a run that was repeated, the last."""
    runs = []
    for number, line in enumerate(path.read_bytes().splitlines() if path.exists() else (), 1):
        try:
            fields = json.loads(line)
            case = Case(**{**fields["case"], "path": Path(fields["case"]["path"])})
            runs.append(Run(**{**fields, "case": case, "trace": (*map(tuple, fields["trace"]),)}))
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"{path}, line {number}: this is not a run; delete it") from error
    return list({run.key: run for run in runs}.values())


def run(case: Case, method: str, limit: float, threads: int, scratch: Path) -> Run:
    if reason := reason_to_skip(method, case.problem):
        return Run(case, method, limit, threads, reason)
    folder = Path(tempfile.mkdtemp(dir=scratch))
    (trace := folder / "trace.txt").touch()
    arguments = map(str, (method, case.path.resolve(), limit, threads, folder))
    began = time.time()
    failure, note = _run_worker(list(arguments), patience=1.5 * limit + 20)
    lines = (line.split() for line in trace.read_text().splitlines())
    found = tuple((float(when) - began, float(cost)) for when, cost in lines)
    done = Run(case, method, limit, threads, failure, time.time() - began, trace=found, note=note)
    if failure:
        return done
    done = replace(done, megabytes=float((folder / "megabytes.txt").read_text()))
    result = Result.model_validate_json((folder / "result.json").read_bytes())
    if breaches := verify(case.project, result):
        return replace(done, status="invalid", note=breaches[0])
    in_order = result.comparisons.chainage_best
    done = replace(done, status=result.status, chainage=in_order.cost if in_order else None)
    return replace(done, cost=result.cost.total, bound=result.bound)


def _run_worker(arguments: list[str], patience: float) -> tuple[str, str]:
    """How it failed, and its last words; both empty if it did not. Patience is in seconds."""
    command = [sys.executable, "-m", "benchmarks.race.worker", *arguments]
    try:
        ended = subprocess.run(command, cwd=_ROOT, capture_output=True, timeout=patience)
    except subprocess.TimeoutExpired:
        return "overran", f"It was ended after {patience:g} s."
    last_words = "".join(ended.stderr.decode(errors="replace").strip().splitlines()[-1:])
    return ("crashed", last_words) if ended.returncode else ("", "")
