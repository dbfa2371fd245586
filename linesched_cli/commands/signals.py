"""Ending a solve early, with the best plan so far: Ctrl-C, and the signals that end a job."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager

# Windows sends SIGBREAK for Ctrl-Break, and has no other way to ask a process to end.
_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGBREAK") if hasattr(signal, name)]


@contextmanager
def stop_on_terminate() -> Iterator[threading.Event]:
    """SIGTERM sets the event, however often it comes: a runner that loses patience kills."""
    stop = threading.Event()
    with _handled(_ENDINGS, stop.set):
        yield stop


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """SIGTERM and the first Ctrl-C set the event; a second Ctrl-C interrupts as usual."""

    def ask_to_stop() -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    with stop_on_terminate() as stop, _handled([signal.SIGINT], ask_to_stop):
        yield stop


@contextmanager
def _handled(signals: Iterable[int], action: Callable[[], None]) -> Iterator[None]:
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in signals:
                before = signal.signal(number, lambda *_: action())
                stack.callback(signal.signal, number, before)
        yield
