"""Run `solve` beside other methods, on generated projects or on a folder of known cases.

    python -m benchmarks --sizes 8x20 --families site --methods solve scip
    python -m benchmarks --cases tests/cases/rules

It exits with 1 if a method of ours fails, or contradicts a known answer.
"""

from __future__ import annotations

import argparse
import re
import sys
import tempfile
from pathlib import Path

from benchmarks.families import FAMILIES
from benchmarks.race.cases import Case, generated_cases, known_cases
from benchmarks.race.methods import METHODS
from benchmarks.race.runs import Run, run
from benchmarks.race.tables import comparison_table, detail_table, faults, progress_line
from linesched_cli.errors import InputError
from linesched_cli.files import make_folder, write_whole

SIZES = ((5, 8), (8, 20), (12, 60), (15, 300))
SMALL = 160
"""Up to this many tasks, a project gets the first of the two time limits."""


def main(arguments: list[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        make_folder(options.out)
        with tempfile.TemporaryDirectory() as scratch:
            runs = _race(_cases(options, Path(scratch)), options, Path(scratch))
        _write(runs, options)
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
    add("--families", nargs=several, choices=FAMILIES, default=FAMILIES, metavar="NAME",
        help=f"of {', '.join(FAMILIES)}")  # fmt: skip
    add("--sizes", nargs=several, type=_size, default=SIZES, metavar="TYPESxBLOCKS",
        help="default: " + " ".join(f"{types}x{blocks}" for types, blocks in SIZES))  # fmt: skip
    add("--seeds", nargs=several, type=int, default=[1], metavar="N", help="default: 1")
    add("--cases", type=Path, metavar="FOLDER", help="run these: NAME.yaml and answers.json")
    add("--only", default="", metavar="TEXT", help="only projects with this in their name")
    add("--methods", nargs=several, choices=list(METHODS), metavar="NAME",
        help=f"of {', '.join(METHODS)}\ndefault: all, or solve alone with --cases")  # fmt: skip
    add("--time-limit", nargs=several, type=float, default=[10, 30], metavar="S",
        help=f"one, or two: up to {SMALL} tasks and above; default: 10 30")  # fmt: skip
    add("--threads", type=int, default=2, metavar="N", help="for each method; default: 2")
    add("--out", type=Path, default=Path("out/bench"), metavar="DIR",
        help="for table.md and cost-by-time.png; default: out/bench")  # fmt: skip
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


def _race(cases: list[Case], options: argparse.Namespace, scratch: Path) -> list[Run]:
    methods = options.methods or (["solve"] if options.cases else list(METHODS))
    runs = []
    for case in cases:
        seconds = options.time_limit[0 if len(case.problem.tasks) <= SMALL else -1]
        for method in methods:
            runs.append(run(case, method, seconds, options.threads, scratch))
            print(progress_line(runs[-1]), file=sys.stderr, flush=True)
    return runs


def _write(runs: list[Run], options: argparse.Namespace) -> None:
    from benchmarks.race.plot import cost_by_time

    compared = "solve" in {run.method for run in runs} and not options.cases
    table = comparison_table(runs) if compared else detail_table(runs)
    print(table)
    write_whole(options.out / "table.md", table)
    write_whole(options.out / "runs.md", detail_table(runs))
    write_whole(options.out / "cost-by-time.png", cost_by_time(runs))


if __name__ == "__main__":
    sys.exit(main())
