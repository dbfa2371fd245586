"""One method on one project, in a process of its own.

In a folder it keeps `trace.txt`, the time and the cost of each better schedule, and at the end
it writes `result.json` and `megabytes.txt`.
"""

from __future__ import annotations

import math
import re
import resource
import sys
import time
from pathlib import Path

from benchmarks.race.methods import METHODS, Trial
from linesched_cli import api


def main(method: str, project: str, seconds: str, threads: str, folder: str) -> None:
    with Path(folder, "trace.txt").open("w") as lines:
        least = math.inf

        def found(cost: float) -> None:
            nonlocal least
            if cost < least:
                least = cost
                print(time.time(), cost, file=lines, flush=True)

        trial = Trial(api.load(project), float(seconds), int(threads), found)
        result = METHODS[method].run(trial).to_json()
    Path(folder, "megabytes.txt").write_text(str(_peak_megabytes()))
    Path(folder, "result.json").write_text(result, encoding="utf-8")


def _peak_megabytes() -> float:
    # On Linux, `getrusage` also counts what the parent held before this process began.
    status = Path("/proc/self/status")
    if status.exists() and (peak := re.search(r"VmHWM:\s*(\d+)", status.read_text())):
        return int(peak[1]) / 2**10
    size = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return size / (2**20 if sys.platform == "darwin" else 2**10)


if __name__ == "__main__":
    main(*sys.argv[1:])
