"""One method on one project, in a process of its own.

It appends the time and the cost of each better schedule to one file, and writes its result to
another.
"""

from __future__ import annotations

import math
import sys
import time
from pathlib import Path

from benchmarks.race.methods import METHODS, Trial
from linesched_cli import api


def main(method: str, project: str, seconds: str, threads: str, trace: str, result: str) -> None:
    with Path(trace).open("w") as lines:
        least = math.inf

        def found(cost: float) -> None:
            nonlocal least
            if cost < least:
                least = cost
                print(time.time(), cost, file=lines, flush=True)

        trial = Trial(api.load(project), float(seconds), int(threads), found)
        Path(result).write_text(METHODS[method].run(trial).to_json(), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
