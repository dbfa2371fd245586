"""Run `solve` beside other methods, on generated projects or on a folder of known cases.

    python -m benchmarks --sizes 8x20 --families site --methods solve scip
    python -m benchmarks --cases tests/cases/rules

Each run is added to runs.jsonl in the output folder, and those already there are not repeated.
It exits with 1 if a method of ours fails, or contradicts a known answer.
"""

from __future__ import annotations

import argparse
import math
import re
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.families import ALL_FAMILIES
from benchmarks.race.cases import Case, generated_cases, known_cases
from benchmarks.race.methods import METHODS, peers_for
from benchmarks.race.runs import Run, record, recorded, run
from benchmarks.race.tables import comparison_table, detail_table, faults, progress_line
from linesched_cli.errors import InputError
from linesched_cli.files import make_folder, write_whole
from linesched_cli.solver.kernel.bindings import library

SIZES = ((5, 8), (8, 20), (12, 60), (15, 300))
SMALL = 160
"""Up to this many tasks, a project gets the first of the two time limits."""


def main(arguments: list[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        make_folder(options.out)
        log = options.out / "runs.jsonl"
        if not options.tables:
            with tempfile.TemporaryDirectory() as scratch:
                _race(_cases(options, Path(scratch)), options, Path(scratch), log)
        _write(runs := recorded(log), options.out)
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    for fault in (found := faults(runs)):
        print(fault, file=sys.stderr)
    return 1 if found else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m benchmarks", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    add, several = parser.add_argument, "+"
    add("--families", nargs=several, choices=ALL_FAMILIES, default=ALL_FAMILIES, metavar="NAME",
        help=f"of {', '.join(ALL_FAMILIES)}")  # fmt: skip
    add("--sizes", nargs=several, type=_size, default=SIZES, metavar="TYPESxBLOCKS",
        help="default: " + " ".join(f"{types}x{blocks}" for types, blocks in SIZES))  # fmt: skip
    add("--seeds", nargs=several, type=int, default=[1, 2, 3], metavar="N", help="default: 1 2 3")
    add("--cases", type=Path, metavar="FOLDER", help="run these: NAME.yaml and answers.json")
    add("--only", default="", metavar="TEXT", help="only projects with this in their name")
    add("--methods", nargs=several, choices=[*METHODS, "peers"], metavar="NAME",
        help=f"of {', '.join(METHODS)}, or peers for those that suit each project\n"
        "default: solve peers, or solve alone with --cases")  # fmt: skip
    add("--time-limit", nargs=several, type=float, default=[10, 60], metavar="S",
        help=f"one, or two: up to {SMALL} tasks and above; default: 10 60")  # fmt: skip
    add("--threads", type=int, default=2, metavar="N", help="for each method; default: 2")
    add("--minutes", type=float, default=math.inf, metavar="M",
        help="start no run whose limit would end later than this")  # fmt: skip
    add("--again", action="store_true", help="repeat runs that are already there")
    add("--tables", action="store_true", help="run nothing: only write the tables and the plot")
    add("--out", type=Path, default=Path("out/bench"), metavar="DIR",
        help="for the runs, the tables and the plot; default: out/bench")  # fmt: skip
    return parser


def _size(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"([1-9]\d*)x([1-9]\d*)", text)):
        raise argparse.ArgumentTypeError(f"write work types x blocks, like 8x20, not {text!r}")
    return int(match[1]), int(match[2])


def _cases(options: argparse.Namespace, scratch: Path) -> list[Case]:
    if options.cases:
        cases = known_cases(options.cases)
    else:
        cases = generated_cases(options.families, options.sizes, options.seeds, scratch)
    if not (chosen := [case for case in cases if options.only in case.name]):
        raise InputError(f"no project has {options.only!r} in its name")
    return chosen


def _race(cases: list[Case], options: argparse.Namespace, scratch: Path, log: Path) -> None:
    until = time.monotonic() + 60 * options.minutes
    library()  # If it has to be compiled, that is no part of a run.
    kept = [] if options.again else recorded(log)
    there = {done.key for done in kept if done.status != "not installed"}
    for case in cases:
        seconds = options.time_limit[0 if len(case.project.tasks) <= SMALL else -1]
        asked = options.methods or (["solve"] if options.cases else ["solve", "peers"])
        peers = peers_for(case.problem) if "peers" in asked else []
        for method in dict.fromkeys(name for name in (*asked, *peers) if name != "peers"):
            if (case.name, method, seconds, options.threads) in there:
                line = f"{case.name} {method}: already in {log}"
            elif time.monotonic() + seconds > until:
                line = f"{case.name} {method}: no time left"
            else:
                record(log, done := run(case, method, seconds, options.threads, scratch))
                line = progress_line(done)
            print(line, file=sys.stderr, flush=True)


def _write(runs: list[Run], folder: Path) -> None:
    from benchmarks.race.plot import cost_by_time

    compared = any(run.method == "solve" and run.case.group for run in runs)
    table = comparison_table(runs) if compared else detail_table(runs)
    print(table)
    write_whole(folder / "table.md", table)
    write_whole(folder / "runs.md", detail_table(runs))
    write_whole(folder / "cost-by-time.png", cost_by_time(runs))


if __name__ == "__main__":
    sys.exit(main())
