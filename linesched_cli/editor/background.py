"""Solving that nobody is waiting for, in a process of its own.

A solve that is told to stop still describes and verifies its plan. In the server's process that
would hold the interpreter just when the next gesture needs it, and double the time to its answer.
"""

from __future__ import annotations

import multiprocessing
import os
import queue
import signal
import sys
import threading
from typing import Any

from linesched_cli import api
from linesched_cli.errors import SolverError
from linesched_cli.project.model import Project
from linesched_cli.schedule.result import Result
from linesched_cli.startup import load_solvers

LEAST_WORK = 40
"""Fewer tasks and activities than this wind down at once, and are not worth a process."""


class Background:
    """One solve at a time. The process starts when it is first needed, and ends with the server."""

    def __init__(self) -> None:
        self._turn = threading.Lock()
        self._pipe: Any = None

    def solve(self, project: Project, stop: threading.Event, **options: Any) -> Result:
        """As `api.solve`, but once `stop` is set the answer may be `unknown`."""
        with self._turn:
            if stop.is_set():
                return Result(status="unknown")
            if len(project.tasks) + len(project.activities) < LEAST_WORK:
                return api.solve(project, stop=stop, **options)
            try:
                answer = self._ask(project, stop, options)
            except (EOFError, OSError):
                self._pipe = None
                raise SolverError("its process ended, perhaps for want of memory") from None
        if isinstance(answer, str):
            raise SolverError(answer)
        return answer

    def close(self) -> None:
        """Once no solve is under way."""
        if self._pipe and not self._turn.locked():
            self._pipe.close()

    def _ask(self, project: Project, stop: threading.Event, options: Any) -> Result | str:
        if self._pipe is None:
            context = multiprocessing.get_context("spawn")
            self._pipe, theirs = context.Pipe()
            context.Process(target=_serve, args=[theirs], daemon=True).start()
            theirs.close()
        self._pipe.send((project, options))
        while not self._pipe.poll(0.05):
            if stop.is_set():
                self._pipe.send(None)
                break
        answer: Result | str = self._pipe.recv()
        return answer


def _serve(pipe: Any) -> None:
    """A request is a project with its options, or None to stop the solve under way."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.nice(5)
        # Nothing is forked. But Pyomo makes a lock as it loads, which is otherwise reported as
        # leaked when this process is ended.
        multiprocessing.set_start_method("fork", force=True)
    requests: queue.Queue[tuple[Project, dict[str, Any], threading.Event]] = queue.Queue()

    def listen() -> None:
        stop = threading.Event()
        try:
            while True:
                if request := pipe.recv():
                    stop = threading.Event()
                    requests.put((request[0], request[1], stop))
                else:
                    stop.set()
        finally:
            os._exit(0)

    load_solvers()
    threading.Thread(target=listen, daemon=True).start()
    while True:
        project, options, stop = requests.get()
        try:
            result = api.solve(project, stop=stop, **options)
            pipe.send(Result(status="unknown") if stop.is_set() else result)
        except Exception as error:
            pipe.send(f"{type(error).__name__}: {error}")
