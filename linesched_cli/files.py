"""Writing files whole or not at all."""

from __future__ import annotations

import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from linesched_cli.errors import Fault, InputError


def check_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any long work, an output that cannot be written or that is an input."""
    try:
        if path.is_dir():
            raise _refusal(path, "it is a folder; give a file name")
        if not path.parent.is_dir():
            raise _refusal(path, f"the folder {path.parent} does not exist; create it first")
        if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
            raise _refusal(path, "it is also an input; choose another name")
        if path.exists() and not os.access(path, os.W_OK):
            raise _refusal(path, "it is read-only")
        if not _is_stream(path):
            _write_beside(path.resolve(), b"\n").unlink()
    except OSError as error:
        raise _refusal(path, error.strerror or str(error)) from error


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
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _refusal(path, error.strerror or str(error)) from error


def make_folder(path: Path) -> None:
    """Create an output folder and its parents."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _refusal(path, error.strerror or str(error)) from error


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


def _refusal(path: Path, cause: str) -> InputError:
    return InputError(Fault(f"cannot be written: {cause}", file=str(path)))
