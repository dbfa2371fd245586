"""A worker process: reads jobs from standard input and answers each with its outcome."""

from __future__ import annotations

import ctypes
import os
import pickle
import queue
import signal
import sys
import threading
from typing import IO, Any

from linesched_cli.startup import load_solvers

STOP = "stop"
"""Sent in place of a job: end the solve with the best plan so far."""
_PR_SET_PDEATHSIG = 1


def send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def serve() -> None:
    """Say that we are ready, and then work until the process that started us is gone."""
    if sys.platform == "linux":
        # The kernel ends us even when a solver is stuck in C code and no Python thread runs.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    # The command passes on what these mean. On Windows they reach every process of the console.
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: None)
    # Whatever a solver's library prints must not land among the answers.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    # Loading the solvers is start-up, and does not count against the first job's timeout.
    load_solvers()
    from linesched_cli.studies.job import do

    jobs: queue.SimpleQueue[Any] = queue.SimpleQueue()
    orders, stop = os.fdopen(os.dup(0), "rb"), threading.Event()
    threading.Thread(target=_listen, args=(orders, jobs, stop), daemon=True).start()
    send(answers, None)
    while True:
        send(answers, do(jobs.get(), stop))


def _listen(pipe: IO[bytes], jobs: queue.SimpleQueue[Any], stop: threading.Event) -> None:
    """The pipe closes when the other end dies, however it dies: then stop, even in mid-solve."""
    try:
        while True:
            if (order := pickle.load(pipe)) == STOP:
                stop.set()
            else:
                jobs.put(order)
    finally:
        os._exit(0)


if __name__ == "__main__":
    serve()
