"""A study's output folder. It remembers what made each file, so that a study can go on."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from pydantic import BaseModel

from linesched_cli.errors import Fault, InputError
from linesched_cli.files import WriteError, keep_plan, make_folder, write_whole
from linesched_cli.studies.job import Job
from linesched_cli.studies.outcome import RESULT, Outcome
from linesched_cli.studies.processes import Run


class _Receipt(BaseModel):
    """Written after a run's files, so that a run that was cut short has none."""

    fingerprint: str
    charts: str | None
    report: bool
    outcome: Outcome
    digests: dict[str, str]
    """Of the files written, by ending."""


class Store:
    """The files of the run called `a/b` are `a/b.json`, `a/b.html` and so on, in one folder."""

    def __init__(self, folder: Path, inputs: Iterable[Path] = ()) -> None:
        self.folder = folder
        self._inputs = {os.path.realpath(path) for path in inputs}

    def path(self, name: str, ending: str = RESULT) -> Path:
        return self.folder / (name + ending)

    def result_text(self, name: str) -> str:
        return self.path(name).read_bytes().decode()

    def refuse_inputs(self, names: Iterable[str]) -> None:
        """Refuse runs whose result would replace a file that the study reads."""
        for path in map(self.path, names):
            if os.path.realpath(path) in self._inputs:
                message = "cannot be written: it is also an input; choose another --out"
                raise InputError(Fault(message, file=str(path)))

    def recall(self, name: str, job: Job) -> Outcome | Job:
        """The outcome of an earlier run of this job, or else what is left of the job to do."""
        receipt = self._receipt(name)
        if not receipt or receipt.fingerprint != job.fingerprint:
            return job
        whole = self._untouched(name, receipt)
        # Against the clock, another try may find a schedule.
        unlucky = receipt.outcome.status == "unknown" and job.limits.by_the_clock
        if RESULT not in whole or unlucky:
            return job
        drawn = job.charts in (None, receipt.charts) and (receipt.report or not job.report)
        if drawn and len(whole) == len(receipt.digests) and not receipt.outcome.failed_to_run:
            return replace(receipt.outcome, reused=True)
        return replace(job, solved=self.result_text(name))

    def keep(self, name: str, job: Job, outcome: Outcome) -> Outcome:
        """Write a run's files in place of those of its last run."""
        files, outcome = outcome.files, replace(outcome, files={})
        for ending, content in files.items():
            make_folder(self.path(name).parent)
            self._write(name, ending, content)
        if outcome.status != "stopped":
            self.forget(name, but=files)
        if files and not outcome.cut_short:
            receipt = _Receipt(
                fingerprint=job.fingerprint,
                charts=job.charts,
                report=job.report,
                outcome=replace(outcome, message=printable(outcome.message), trace=""),
                digests={ending: _digest(content) for ending, content in files.items()},
            )
            make_folder(self._receipt_path(name).parent)
            write_whole(self._receipt_path(name), receipt.model_dump_json())
        return outcome

    def forget(self, name: str, but: Iterable[str] = ()) -> None:
        """Remove what an earlier run wrote, lest it pass for current. An edited file stays."""
        if receipt := self._receipt(name):
            for ending in self._untouched(name, receipt).difference(but):
                if os.path.realpath(self.path(name, ending)) not in self._inputs:
                    with suppress(PermissionError):  # It is open in another program.
                        self.path(name, ending).unlink(missing_ok=True)
            self._receipt_path(name).unlink(missing_ok=True)

    def _write(self, name: str, ending: str, content: bytes) -> None:
        try:
            write_whole(self.path(name, ending), content)
        except WriteError as error:
            if ending == RESULT and (kept := keep_plan(error.path, content)):
                raise InputError([*error.faults, Fault(f"the plan is kept in {kept}")]) from error
            raise

    def _receipt_path(self, name: str) -> Path:
        return self.folder / ".linesched" / _digest(os.fsencode(name))[:32]

    def _receipt(self, name: str) -> _Receipt | None:
        try:
            return _Receipt.model_validate_json(self._receipt_path(name).read_bytes())
        except (OSError, ValueError):
            return None

    def _untouched(self, name: str, receipt: _Receipt) -> set[str]:
        """The endings of the files that are still as they were written."""
        endings = set()
        for ending, digest in receipt.digests.items():
            with suppress(OSError):
                if _digest(self.path(name, ending).read_bytes()) == digest:
                    endings.add(ending)
        return endings


@dataclass(frozen=True)
class Study:
    """Where a study's runs are done, where they are kept, and who hears of each as it ends."""

    run: Run
    store: Store
    on_done: Callable[[str, Outcome], None] = lambda name, outcome: None
    fresh: bool = False
    """Solve everything again, changed or not."""

    def solve(self, jobs: Mapping[str, Job | Outcome]) -> dict[str, Outcome]:
        """The outcome of each job, in the order given. An `Outcome` stands for a job that could
        not be made."""
        self.store.refuse_inputs(name for name, job in jobs.items() if isinstance(job, Job))
        outcomes: dict[str, Outcome] = {}
        left: dict[str, Job] = {}
        for name, job in jobs.items():
            if isinstance(job, Outcome):
                self.store.forget(name)
            elif not self.fresh:
                job = self.store.recall(name, job)
            if isinstance(job, Job):
                left[name] = job
            else:
                outcomes[name] = job
                self.on_done(name, job)
        for name, outcome in self.run(left) if left else ():
            try:
                outcomes[name] = self.store.keep(name, left[name], outcome)
            except InputError as error:
                outcomes[name] = Outcome.of_error(error)
            self.on_done(name, outcomes[name])
        return {name: outcomes[name] for name in jobs}


def printable(text: str) -> str:
    """A file name that is no valid text, with its stray bytes spelled out."""
    return text.encode(errors="backslashreplace").decode()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
