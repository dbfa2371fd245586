"""Doing jobs on the workers of a Dask scheduler. Only bytes travel, so no disk is shared."""

from __future__ import annotations

import logging
import pickle
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from linesched_cli.errors import Fault, InputError
from linesched_cli.studies.job import Job
from linesched_cli.studies.outcome import Outcome
from linesched_cli.studies.processes import Pool, Run

CONNECT_SECONDS = 15.0
NO_WORKERS_SECONDS = 300.0
"""Long enough for a cluster that starts machines on demand."""
_LINGER_SECONDS = 10.0
_GO_ON = "what was solved is kept; run the command again to go on"

# On a Dask worker. Its jobs run in processes of their own, as local ones do: Dask could not end
# a thread that overruns, and a crash would take the worker's other jobs with it.
_pool = Pool()


def do_remotely(packed: bytes) -> bytes:
    """What a Dask worker runs. Job and outcome are packed, so that Dask does not look inside."""
    outcome = _pool.do(pickle.loads(packed))
    tidy = threading.Timer(_LINGER_SECONDS, _pool.dismiss_idle)
    tidy.daemon = True
    tidy.start()
    return pickle.dumps(outcome)


@contextmanager
def dask_workers(address: str, tell: Callable[[str], None]) -> Iterator[Run]:
    """The workers of the scheduler at `address`. `tell` hears why nothing is happening."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: install linesched with its `dask` extra,"
            " or run `pip install distributed`"
        ) from None
    if not address.strip():  # Dask would start a cluster of its own.
        raise InputError("--scheduler is empty; give an address such as tcp://127.0.0.1:8786")
    # Dask logs a traceback for each fault that we report in a line.
    for logger in ("distributed", "distributed.client"):
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings(record=True) as caught:
            client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise _fault(address, f"no Dask scheduler answers there ({error})") from error
    if any("Mismatch" in warning.category.__name__ for warning in caught):
        tell("The cluster has other versions of Python or Dask than this machine.")
    try:
        yield partial(_run, client, address, tell)
    finally:
        with suppress(OSError):
            client.close(timeout=5)


def _run(
    client: Any, address: str, tell: Callable[[str], None], jobs: Mapping[str, Job]
) -> Iterator[tuple[str, Outcome]]:
    watch = _Watch(client, address, tell)
    watch.check()
    waiting = {
        name: client.submit(do_remotely, pickle.dumps(job), pure=False)
        for name, job in jobs.items()
    }
    while waiting:
        for name in [name for name, future in waiting.items() if future.done()]:
            if outcome := _fetch(waiting[name], address):
                waiting.pop(name).release()
                yield name, outcome
        watch.check()
        time.sleep(0.05)


def _fetch(future: Any, address: str) -> Outcome | None:
    """None if the outcome went down with its worker: the scheduler then has it made again."""
    from distributed import KilledWorker

    try:
        outcome: Outcome = pickle.loads(future.result(timeout=30))
    except TimeoutError:
        return None
    except KilledWorker:
        return Outcome("crashed", message="every Dask worker that took it died")
    except Exception as error:
        if future.cancelled() or isinstance(error, OSError):
            raise _fault(address, f"the scheduler dropped the work; {_GO_ON}") from error
        raise _fault(
            address,
            f"the cluster cannot run linesched ({type(error).__name__}: {error});"
            " install the same version for the scheduler and every worker",
        ) from error
    return outcome


class _Watch:
    """Ends the wait when the scheduler is gone, or has had no workers for long."""

    def __init__(self, client: Any, address: str, tell: Callable[[str], None]) -> None:
        self._client, self._address, self._tell = client, address, tell
        self._next_look = 0.0
        self._alone_since: float | None = None

    def check(self) -> None:
        now = time.monotonic()
        if now < self._next_look:
            return
        self._next_look = now + 1
        try:
            workers = self._client.nthreads()
        except Exception as error:
            raise _fault(self._address, f"the scheduler is gone; {_GO_ON}") from error
        if workers:
            self._alone_since = None
        elif self._alone_since is None:
            self._alone_since = now
            self._tell(f"The scheduler has no workers; waiting up to {NO_WORKERS_SECONDS:g} s.")
        elif now - self._alone_since > NO_WORKERS_SECONDS:
            raise _fault(self._address, f"the scheduler has no workers; {_GO_ON}")


def _fault(address: str, message: str) -> InputError:
    return InputError(Fault(message, key=f"--scheduler {address}"))
