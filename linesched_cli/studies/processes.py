"""Doing jobs in worker processes, so that a crash or an overrun costs only its own job."""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from dataclasses import replace

from linesched_cli.machine import cores
from linesched_cli.studies.job import Job
from linesched_cli.studies.outcome import Outcome
from linesched_cli.studies.worker import STOP, send
from linesched_cli.wording import number

Run = Callable[[Mapping[str, Job]], Iterator[tuple[str, Outcome]]]
"""Does jobs, and gives each one's name and outcome as it ends."""

_START_SECONDS = 120.0
_HEAD_START = 4
_POLL_SECONDS = 0.2


@contextmanager
def local_workers(most: int | None = None, stop: threading.Event | None = None) -> Iterator[Run]:
    """At most this many processes on this machine; by default, one for each core.

    The first ones start at once, and load the solvers while the caller prepares their jobs. Once
    `stop` is set, runs under way end with their best plans, and no other begins.
    """
    most = most or cores()
    pool, threads = Pool(stop), ThreadPoolExecutor(most)

    def run(jobs: Mapping[str, Job]) -> Iterator[tuple[str, Outcome]]:
        share = max(1, cores() // max(1, min(most, len(jobs))))
        names = {
            threads.submit(pool.do, replace(job, threads=share)): name for name, job in jobs.items()
        }
        while names:
            # In short waits, since on Windows a signal does not break into one.
            done, _ = wait(names, _POLL_SECONDS, FIRST_COMPLETED)
            pool.pass_on_stop()
            for future in done:
                yield names.pop(future), future.result()

    try:
        pool.start(min(most, cores(), _HEAD_START))
        yield run
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        pool.close()
        threads.shutdown()


class Pool:
    """Worker processes, started as needed and kept, because loading the solvers takes seconds."""

    def __init__(self, stop: threading.Event | None = None) -> None:
        self._stop = stop or threading.Event()
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._closed = False

    def start(self, count: int) -> None:
        with self._lock, suppress(OSError):  # `do` tries again, and reports the failure.
            for _ in range(count):
                self._idle.append(_Worker())

    def do(self, job: Job) -> Outcome:
        """Do a job and wait for it. Several threads may call this at once."""
        if self._stop.is_set():
            return Outcome("stopped", message="the study was told to end before this run began")
        try:
            worker = self._take()
        except OSError as error:
            return Outcome("crashed", message=f"no worker process could be started: {error}")
        try:
            return worker.do(job)
        finally:
            with self._lock:
                self._busy.remove(worker)
                if worker.alive and not self._closed:
                    self._idle.append(worker)
                else:
                    worker.close()

    def pass_on_stop(self) -> None:
        if self._stop.is_set():
            with self._lock:
                for worker in self._busy:
                    worker.stop()

    def dismiss_idle(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().close()

    def close(self) -> None:
        """End every worker now, also in mid-job."""
        with self._lock:
            self._closed = True
            for worker in self._busy:
                worker.kill()
        self.dismiss_idle()

    def _take(self) -> _Worker:
        with self._lock:
            if self._closed:
                raise OSError("the study has ended")
            while self._idle and not self._idle[-1].alive:
                self._idle.pop().close()
            worker = self._idle.pop() if self._idle else _Worker()
            self._busy.add(worker)
            return worker


class _Worker:
    """A new interpreter: a fork would inherit HiGHS's threads, and Dask's workers may not use
    `multiprocessing`."""

    def __init__(self) -> None:
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 - `close` closes it.
        self._ready = False
        self._overran = False
        self._sending = threading.Lock()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env={
                "OPENBLAS_NUM_THREADS": "1",
                **os.environ,
                "PYTHONPATH": os.pathsep.join(sys.path),
            },
            # Ctrl-C is for the command alone, which then ends its workers.
            start_new_session=True,
        )
        assert self._process.stdin and self._process.stdout
        self._jobs, self._answers = self._process.stdin, self._process.stdout

    @property
    def alive(self) -> bool:
        return not self._overran and self._process.poll() is None

    def do(self, job: Job) -> Outcome:
        began, patience = time.monotonic(), _START_SECONDS
        try:
            if not self._ready:
                with self._killed_after(patience):
                    pickle.load(self._answers)
                self._ready = True
            patience = job.limits.patience
            with self._killed_after(patience):
                with self._sending:
                    send(self._jobs, job)
                outcome: Outcome = pickle.load(self._answers)
            return outcome
        except (EOFError, OSError, pickle.UnpicklingError):
            return replace(self._post_mortem(patience), seconds=time.monotonic() - began)

    def stop(self) -> None:
        with self._sending, suppress(OSError):
            send(self._jobs, STOP)

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self.kill()
        self._process.wait()
        for stream in (self._jobs, self._answers, self._log):
            with suppress(OSError):
                stream.close()

    @contextmanager
    def _killed_after(self, seconds: float) -> Iterator[None]:
        def give_up() -> None:
            self._overran = True
            self.kill()

        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), give_up)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()

    def _post_mortem(self, patience: float) -> Outcome:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(2)
        self.kill()
        code = self._process.wait()
        if self._overran:
            message = f"still running after {number(patience)} s; --timeout allows more"
            return Outcome("overran", message=message)
        self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - 4000))
        trace = self._log.read().decode(errors="replace")
        return Outcome("crashed", message=f"its process {_ending(code)}", trace=trace)


def _ending(code: int) -> str:
    if code >= 0:
        return f"ended with exit status {code}"
    if -code == signal.SIGKILL:
        return "was killed, perhaps for want of memory; try fewer --jobs"
    return f"died of signal {-code} ({signal.strsignal(-code)})"
