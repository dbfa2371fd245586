"""How long `linesched check` takes as a project grows, and how quickly limits are enforced.

Run `python -m benchmarks.reading`. Each figure is from a process of its own, start-up included.
"""

from __future__ import annotations

import csv
import os
import random
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from linesched_cli.project.write import to_yaml

TYPES = [f"W{number}" for number in range(1, 16)]
_RUNS = 3


def _project(blocks: int) -> dict[str, Any]:
    """An invented job. The link and the deadline make `check` walk through every task."""
    draw = random.Random(blocks)
    return {
        "deadline": 90_000,
        "blocks": [{"id": f"B{n}", "from": 100 * n, "to": 100 * n + 100} for n in range(blocks)],
        "work_types": [
            {
                "id": name,
                "quantity": [draw.randint(100, 900) for _ in range(blocks)],
                "speed": {"min": 50, "max": 150},
                "cost": {"per_speed": 20},
            }
            for name in TYPES
        ],
        "links": [{"from": "W1@B1", "to": "W2@B2"}],
    }


def _forms(folder: Path, blocks: int) -> Iterator[tuple[str, Path]]:
    """The same project as YAML alone, and with its figures in each kind of table."""
    import openpyxl

    project = _project(blocks)
    yield "YAML", _saved(folder, to_yaml(project))
    spans = [list(block.values()) for block in project.pop("blocks")]
    columns = [work.pop("quantity") for work in project["work_types"]]
    wide = [["block", "from", "to", *TYPES]]
    wide += [[*span, *amounts] for span, *amounts in zip(spans, *columns, strict=True)]
    long = [["block", "from", "to", "work type", "quantity"]]
    long += [[*row[:3], *pair] for row in wide[1:] for pair in zip(TYPES, row[3:], strict=True)]
    for label, rows in (("CSV, a row per block", wide), ("CSV, a row per task", long)):
        with (folder / "q.csv").open("w", newline="") as stream:
            csv.writer(stream).writerows(rows)
        yield label, _saved(folder, to_yaml({**project, "tables": "q.csv"}))
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in wide:
        sheet.append(row)
    book.save(folder / "q.xlsx")
    yield "xlsx, a row per block", _saved(folder, to_yaml({**project, "tables": "q.xlsx"}))


def _past_limits(folder: Path) -> Iterator[tuple[str, Path]]:
    yield "nesting", _saved(folder, "a: " + "[" * 1_000_000)
    levels = [f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 10)}]" for n in range(20)]
    yield "aliases", _saved(folder, "\n".join(["a0: &a0 x", *levels]))
    yield "values", _saved(folder, "a: [" + "1, " * 3_000_000 + "]")
    work = "work_types: [{id: a, quantity: 1, speed: 1}]\n"
    yield "blocks", _saved(folder, work + "blocks: {from: 0, to: 1, count: 1e9}")
    with (
        zipfile.ZipFile(folder / "q.xlsx", "w", zipfile.ZIP_DEFLATED) as book,
        book.open("sheet.xml", "w") as part,
    ):
        for _ in range(100):
            part.write(bytes(2**20))
    yield "unpacked workbook", _saved(folder, work + "tables: q.xlsx")
    os.truncate(path := _saved(folder, ""), 2**30)
    yield "file size", path


def _saved(folder: Path, text: str) -> Path:
    (folder / "job.yaml").write_text(text, encoding="utf-8")
    return folder / "job.yaml"


def _check(path: Path, expected_status: int) -> str:
    """The least CPU time of a few runs, and the peak memory."""
    runs = []
    for _ in range(_RUNS):
        command = [sys.executable, "-c", _MEASURE, str(path)]
        status, seconds, kilobytes = subprocess.check_output(command, text=True).split()
        if int(status) != expected_status:
            raise SystemExit(f"check exited with {status}, not {expected_status}")
        runs.append((float(seconds), int(kilobytes) / 1024))
    return "{:.2f} s, {:.0f} MB".format(*min(runs))


# A child starts from its parent's peak memory, so a small process stands between.
_MEASURE = """
import resource, subprocess, sys
run = subprocess.run([sys.executable, "-m", "linesched_cli", "check", sys.argv[1]],
                     capture_output=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
peak = used.ru_maxrss // (1024 if sys.platform == "darwin" else 1)
print(run.returncode, used.ru_utime + used.ru_stime, peak)
"""


def main() -> None:
    sizes = (3, 300, 3000)
    with tempfile.TemporaryDirectory() as name:
        figures: dict[str, list[str]] = {}
        for blocks in sizes:
            for label, path in _forms(Path(name), blocks):
                figures.setdefault(label, []).append(_check(path, 0))
        print("| form |", " | ".join(f"{n * len(TYPES):,} tasks" for n in sizes), "|")
        print("| --- " * (len(sizes) + 1) + "|")
        for label, row in figures.items():
            print(f"| {label} | {' | '.join(row)} |")
        print("\n| limit passed | refusal |\n| --- | --- |")
        for label, path in _past_limits(Path(name)):
            print(f"| {label} | {_check(path, 2)} |")


if __name__ == "__main__":
    main()
