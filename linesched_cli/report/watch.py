"""Noticing that a project was saved, and keeping an open page up to date."""

from __future__ import annotations

import hashlib
import json
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Literal
from urllib.parse import quote

from linesched_cli.files import WriteError, write_whole
from linesched_cli.report.document import Document
from linesched_cli.report.html import Following, to_html
from linesched_cli.schedule.result import Result
from linesched_cli.wording import plain

_GLANCE = 0.2
"""Seconds between looks at the files."""

Stamp = tuple[int, int, int] | None


class Sources:
    """The files that a project is read from, as they were when last read."""

    def __init__(self) -> None:
        self._stamps: dict[Path, Stamp] = {}

    def add(self, paths: Iterable[Path]) -> None:
        for path in paths:
            self._stamps.setdefault(path, _stamp(path))

    def keep_only(self, paths: Sequence[Path]) -> None:
        self._stamps = {path: self._stamps.get(path, _stamp(path)) for path in paths}

    def changed(self) -> bool:
        return self._now() != self._stamps

    def wait_for_save(
        self, stop: threading.Event, meanwhile: Callable[[], None] = lambda: None
    ) -> bool:
        """Wait until a file has changed and come to rest. False if `stop` is set first."""
        before = self._stamps
        while not stop.is_set():
            # Not `stop.wait`, whose lock a signal handler that sets the event could run into.
            time.sleep(_GLANCE)
            # An editor may empty or remove a file on the way to saving it.
            now = self._now()
            if now == before != self._stamps:
                self._stamps = now
                return True
            before = now
            meanwhile()
        return False

    @contextmanager
    def stop_on_save(self, stop: threading.Event) -> Iterator[threading.Event]:
        """An event that is set on a save or by `stop`, to cut short a solve that is out of date."""
        over = threading.Event()

        def look() -> None:
            while not over.wait(_GLANCE):
                if stop.is_set() or self.changed():
                    over.set()

        thread = threading.Thread(target=look, daemon=True)
        thread.start()
        try:
            yield over
        finally:
            over.set()
            thread.join()

    def _now(self) -> dict[Path, Stamp]:
        return {path: _stamp(path) for path in self._stamps}


class LivePage:
    """A page that follows the plan.

    A page opened from disk may not read files, but it may load a script. So it keeps loading a
    small one from beside itself, which says what is going on and which version is the latest.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.news = path.with_name(f"{path.name}.watch.js")
        self._shown: tuple[Document, Result] | None = None
        self._version = ""

    def show(self, document: Document, result: Result) -> None:
        version = hashlib.sha256(f"{document}{result.to_json()}".encode()).hexdigest()[:16]
        following = Following(f"./{quote(self.news.name)}", version)
        write_whole(self.path, to_html(document, result, following))
        self._shown, self._version = (document, result), version
        self.tell("watching")

    def tell(
        self, state: Literal["watching", "solving", "error"], lines: Sequence[str] = ()
    ) -> None:
        """Before the first plan there is no page to tell."""
        if self._shown is None:
            return
        news = {"version": self._version, "state": state, "lines": list(map(plain, lines))}
        # A browser may have it open just now, and the next news makes up for it.
        with suppress(WriteError):
            write_whole(self.news, f"window.lineschedNews({json.dumps(news)});\n")

    def close(self) -> None:
        """Leave the last good plan as an ordinary page, fit to be mailed."""
        if self._shown:
            with suppress(OSError):
                self.news.unlink()
            write_whole(self.path, to_html(*self._shown))


def _stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino
