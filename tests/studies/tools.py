"""Tiny projects whose answers are known, and ways to watch a command."""

import csv
import json
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from linesched_cli.studies.job import do
from tests.helpers import random_project


def one_task(indirect=1, **more):
    """It costs 100 / days + indirect x days, for 5 to 20 days: at best 20, in 10 days."""
    work = {"id": "dig", "quantity": 10, "speed": {"min": 0.5, "max": 2}, "cost": {"per_speed": 10}}
    return {"cost": {"indirect_per_day": indirect}, "blocks": ["B1"], "work_types": [work], **more}


def four_blocks(per_crew=3):
    """Four tasks of 4 days. With n crews it costs 4 x ceil(4 / n) + per_crew x n."""
    work = {"id": "dig", "quantity": 4, "speed": 1, "cost": {"per_crew": per_crew}}
    blocks = ["B1", "B2", "B3", "B4"]
    return {"cost": {"indirect_per_day": 1}, "blocks": blocks, "work_types": [work]}


def write(path, content):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(content if isinstance(content, str) else json.dumps(content))
    return path


def write_random(folder, count):
    for seed in range(count):
        write(Path(folder, f"s{seed:02}.yaml"), random_project(seed, 2, 3, ["crews", "move"]))


def rows(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def summary(folder="out"):
    return {row["scenario"]: row for row in rows(Path(folder, "summary.csv"))}


def contents(folder):
    """Every file that a user sees, with its bytes."""
    paths = (path for path in Path(folder).rglob("*") if ".linesched" not in path.parts)
    return {str(path.relative_to(folder)): path.read_bytes() for path in paths if path.is_file()}


class InProcess:
    """Stands in for the worker processes, and ends the jobs in reverse order."""

    def __init__(self):
        self.jobs = {}

    def run(self, jobs):
        self.jobs.update(jobs)
        for name in reversed(jobs):
            yield name, do(jobs[name])

    @contextmanager
    def workers(self, most=None, stop=None):
        yield self.run


@contextmanager
def started(folder, *arguments, module="linesched_cli"):
    """A real process, which is gone afterwards."""
    command = [sys.executable, "-m", module, *map(str, arguments)]
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def read_until(process, words):
    seen = ""
    while words not in seen:
        line = process.stdout.readline()
        assert line, f"it ended without saying {words!r}:\n{seen}"
        seen += line
    return seen


def eventually(condition):
    give_up = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < give_up
        time.sleep(0.02)
    return value


def solvers(pid=None):
    """The worker processes of a process; by default, of this one."""
    found = []
    for child in psutil.Process(pid).children():
        with suppress(psutil.NoSuchProcess):
            if "linesched_cli.studies.worker" in child.cmdline():
                found.append(child)
    return found


@contextmanager
def held_still(process):
    process.suspend()
    try:
        yield
    finally:
        with suppress(psutil.NoSuchProcess):
            process.resume()


def gone(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                return False
    return True
