"""How fast `batch` solves 100 scenarios of nine tasks, with one job and with two.

    python -m benchmarks.scenarios

It times the whole command, start-up included, three times each way. It exits with 1 if the medians
miss a target.
"""

from __future__ import annotations

import argparse
import csv
import json
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path
from statistics import median

from benchmarks.families import FAMILIES, generate

MOST_SECONDS_EACH = 0.6
"""With two jobs: a minute for 100 scenarios."""
LEAST_SPEED_UP = 1.6
ROUNDS = 3


def write_scenarios(folder: Path, count: int) -> None:
    """Three work types in three blocks, from each family in turn."""
    folder.mkdir()
    for seed in range(count):
        family = FAMILIES[seed % len(FAMILIES)]
        (folder / f"{family}-{seed:03}.yaml").write_text(json.dumps(generate(family, 3, 3, seed)))


def time_batch(folder: Path, out: Path, jobs: int) -> float:
    """Wall seconds, with the default limits."""
    command = [sys.executable, "-m", "linesched_cli", "batch", str(folder), "--out", str(out)]
    began = time.monotonic()
    done = subprocess.run([*command, "--jobs", str(jobs)], capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"batch failed:\n{done.stdout}{done.stderr}")
    return time.monotonic() - began


def count_proven(out: Path) -> int:
    with (out / "summary.csv").open(encoding="utf-8-sig", newline="") as stream:
        return sum(row["status"] == "optimal" for row in csv.DictReader(stream))


def main() -> None:
    parser = argparse.ArgumentParser(description=(__doc__ or "").splitlines()[0])
    parser.add_argument("--count", type=int, default=100, help="scenarios (default: 100)")
    count = parser.parse_args().count
    timings: dict[int, list[float]] = {1: [], 2: []}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "scenarios")
        write_scenarios(folder, count)
        for round_, jobs in product(range(ROUNDS), timings):
            out = Path(scratch, f"round-{round_}-jobs-{jobs}")
            timings[jobs].append(time_batch(folder, out, jobs))
            proven = f"{count_proven(out)} of {count} proven optimal"
            print(f"--jobs {jobs}: {timings[jobs][-1]:5.1f} s, {proven}", flush=True)
        print(f"again, with nothing changed: {time_batch(folder, out, 2):.1f} s")
    seconds = {jobs: median(times) for jobs, times in timings.items()}
    limit, speed_up = MOST_SECONDS_EACH * count, seconds[1] / seconds[2]
    targets = {
        f"two jobs take under {limit:g} s": seconds[2] < limit,
        f"two jobs are {speed_up:.2f} times as fast as one, against {LEAST_SPEED_UP}": (
            speed_up >= LEAST_SPEED_UP
        ),
    }
    for target, met in targets.items():
        print(f"{'met' if met else 'MISSED'}: {target}")
    sys.exit(not all(targets.values()))


if __name__ == "__main__":
    main()
