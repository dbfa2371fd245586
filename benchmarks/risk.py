"""How fast runs are, and what `solve --confidence` saves against pulling the deadline in.

    python -m benchmarks.risk runs
    python -m benchmarks.risk confidence [PROJECT]...

Every project gets `risk: {low: 0.8, high: 1.5}`. For `confidence` a day costs 1,000, and the
deadline is the one that the plain plan meets in 40% of runs.
"""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.families import generate
from linesched_cli import api
from linesched_cli.project.load import project_from_data
from linesched_cli.schedule.outlook import Outlook

Data = dict[str, Any]

RISK = {"risk": {"low": 0.8, "high": 1.5}}
RUNS = 10_000
TARGETS = {(8, 20): 2.0, (15, 300): 30.0}
"""Seconds for the runs, by work types and blocks."""
WANTED, LEAST = 0.8, 0.78
FRESH = 12_345
"""A seed that no solve has used."""
PULLS = 5


def time_runs() -> bool:
    print("| project | seconds | CPU seconds | target |\n| --- | --- | --- | --- |")
    met = True
    for (types, blocks), target in TARGETS.items():
        for family in ("site", "spread", "job"):
            project = project_from_data(generate(family, types, blocks, seed=1) | RISK)
            result = api.solve(project, time_limit=target, quick=True)
            clock, cpu = time.perf_counter(), time.process_time()
            api.risk(result, runs=RUNS)
            clock, cpu = time.perf_counter() - clock, time.process_time() - cpu
            print(f"| {project.name} | {clock:.2f} | {cpu:.2f} | {target:.0f} |", flush=True)
            met &= clock <= target
    return met


def compare(data: Data, limit: str, amount: float) -> bool:
    """One row. The pulled deadline's cost is read between its two solves nearest that chance."""
    data = data | RISK | {"cost": {"indirect_per_day": 1000}}
    short: Data = {limit: amount / 6}
    plain = api.solve(project_from_data(data), **short)
    deadline = api.risk(plain).duration_percentiles[40]
    whole: Data = {limit: amount}
    sure = api.solve(project_from_data(data | {"deadline": deadline}), confidence=WANTED, **whole)
    found = api.risk(sure, runs=RUNS, seed=FRESH)
    level = 100 * found.on_time
    ends, costs = zip(*sorted(_pulled_in(data, plain, deadline, level, short)), strict=True)
    padded = float(np.interp(deadline, ends, costs))
    row = [
        data["name"],
        f"{deadline:.1f}",
        f"{found.on_time:.1%}",
        f"{found.cost.mean:,.0f}",
        f"{padded:,.0f}",
        f"{1 - found.cost.mean / padded:.2%}",
    ]
    print(f"| {' | '.join(row)} |", flush=True)
    return found.on_time >= LEAST and found.cost.mean <= padded


def _pulled_in(
    data: Data, result: api.Result, deadline: float, level: float, limits: Data
) -> Iterator[tuple[float, float]]:
    """For each solve, the day that `level` per cent of runs end by, and the mean cost."""

    def end(outlook: Outlook) -> float:
        return float(np.interp(level, range(101), outlook.duration_percentiles))

    for pull in range(PULLS + 1):
        outlook = api.risk(result, runs=RUNS, seed=FRESH)
        yield end(outlook), outlook.cost.mean
        if pull < PULLS:
            aim = (result.duration or 0.0) - 1.1 * (end(outlook) - deadline)
            result = api.solve(project_from_data(data | {"deadline": aim}), quick=True, **limits)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("what", choices=("runs", "confidence"))
    parser.add_argument("projects", nargs="*", type=Path, help="default: two generated ones")
    parser.add_argument("--work-limit", type=float, help="in place of 60 seconds")
    asked = parser.parse_args()
    if asked.what == "runs":
        return int(not time_runs())
    projects = [dict(api.load(path).document) for path in asked.projects]
    projects = projects or [generate("spread", 5, 8, seed=1), generate("buffered", 8, 20, seed=1)]
    limit = ("work_limit", asked.work_limit) if asked.work_limit else ("time_limit", 60.0)
    print("| project | deadline | on time | mean cost | with the deadline pulled in | saved |")
    print("| --- " * 6 + "|")
    return int(not all([compare(data, *limit) for data in projects]))  # noqa: C419


if __name__ == "__main__":
    sys.exit(main())
