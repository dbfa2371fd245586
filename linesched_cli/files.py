"""Writing files whole or not at all."""

from __future__ import annotations

import os
import secrets
import shutil
import tempfile
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from linesched_cli.errors import Fault, InputError

_WAITS = (0.05, 0.1, 0.25, 0.6, 1.0)
"""Seconds between tries at a locked file: a virus scanner or a sync client soon lets go."""
_LOCKED = "it is open in another program, such as Excel; close it there, or choose another name"


class WriteError(InputError):
    """An output cannot be written."""

    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(Fault(f"cannot be written: {cause}", file=str(path)))
        self.path = path


def check_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any long work, an output that cannot be written or that is an input."""
    try:
        if path.is_dir():
            raise WriteError(path, "it is a folder; give a file name")
        if not path.parent.is_dir():
            raise WriteError(path, f"the folder {path.parent} does not exist; create it first")
        if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
            raise WriteError(path, "it is also an input; choose another name")
        if path.exists() and not os.access(path, os.W_OK):
            raise WriteError(path, "it is read-only")
        if not _is_stream(path):
            _write_beside(path.resolve(), b"\n").unlink()
        if path.is_file():
            # This changes nothing, and Windows refuses it for a file that is open.
            _replace(path.resolve(), path)
    except OSError as error:
        raise WriteError(path, error.strerror or str(error)) from error


def write_whole(path: Path, content: str | bytes) -> None:
    """Replace `path` in one step, so that a failure leaves the old file as it was."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if _is_stream(path):
            path.write_bytes(data)
            return
        target = path.resolve()
        draft = _write_beside(target, data)
        try:
            if target.exists():
                shutil.copymode(target, draft)
            _replace(draft, path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise WriteError(path, error.strerror or str(error)) from error


def write_each(contents: Mapping[Path, str | bytes]) -> None:
    """Write every file that can be written, and then refuse those that cannot."""
    faults: list[Fault] = []
    for path, content in contents.items():
        try:
            write_whole(path, content)
        except WriteError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)


def keep_plan(refused: Path, content: bytes) -> Path | None:
    """Save a result under a new name: beside the output that was refused, or else among the
    temporary files. None if neither can be written."""
    for folder in (refused.parent, Path(tempfile.gettempdir())):
        names = (f"{refused.stem[:80]}-kept{f'-{n}' if n > 1 else ''}.json" for n in count(1))
        with suppress(WriteError):
            spare = next(folder / name for name in names if not os.path.lexists(folder / name))
            write_whole(spare, content)
            return spare
    return None


def make_folder(path: Path) -> None:
    """Create an output folder and its parents."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise WriteError(path, error.strerror or str(error)) from error


def _is_stream(path: Path) -> bool:
    """A device or a pipe must be written to, never replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


def _write_beside(path: Path, data: bytes) -> Path:
    draft = path.with_name(f".{path.name[:40]}.{secrets.token_hex(4)}.part")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
    except BaseException:
        draft.unlink(missing_ok=True)
        raise
    return draft


def _replace(source: Path, path: Path) -> None:
    for wait in _WAITS:
        with suppress(PermissionError):
            source.replace(path.resolve())
            return
        time.sleep(wait)
    try:
        source.replace(path.resolve())
    except PermissionError as error:
        raise WriteError(path, _LOCKED) from error
