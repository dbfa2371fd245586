"""How long `linesched chart` takes on a result of 4,500 tasks, start-up and reading included.

python -m benchmarks.charts [--family NAME]... [--format NAME]...
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path

from benchmarks.families import FAMILIES, generate
from linesched_cli.api import solve
from linesched_cli.charts.options import KINDS
from linesched_cli.charts.style import FORMATS
from linesched_cli.project.load import project_from_data
from linesched_cli.schedule.file import write_result

TARGET = 10.0
"""Seconds for one chart."""


def measure(result: Path, kind: str, output: Path) -> tuple[float, float]:
    """Seconds on the clock and of CPU."""
    command = [sys.executable, "-m", "linesched_cli", "chart", result, "--kind", kind, "-o", output]
    began, before = time.perf_counter(), os.times()
    subprocess.run(list(map(str, command)), check=True, capture_output=True)
    after = os.times()
    cpu = after.children_user + after.children_system
    return time.perf_counter() - began, cpu - before.children_user - before.children_system


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--family", action="append", choices=FAMILIES)
    parser.add_argument("--format", action="append", choices=FORMATS)
    asked = parser.parse_args()
    slowest = 0.0
    print("| family | chart | format | seconds | CPU seconds |\n| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder, "result.json")
        for family in asked.family or FAMILIES:
            project = project_from_data(generate(family, types=15, blocks=300, seed=1))
            write_result(solve(project, time_limit=10), result)
            for kind, ending in product(KINDS, asked.format or FORMATS):
                clock, cpu = measure(result, kind, Path(folder, f"{kind}.{ending}"))
                print(f"| {family} | {kind} | {ending} | {clock:.1f} | {cpu:.1f} |", flush=True)
                slowest = max(slowest, clock)
    print(f"\nThe slowest took {slowest:.1f} s; the target is {TARGET:.0f} s.")
    return int(slowest > TARGET)


if __name__ == "__main__":
    sys.exit(main())
