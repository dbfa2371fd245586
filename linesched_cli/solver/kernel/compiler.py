"""Compiles the search. It needs only the standard library, as the wheel's build runs it too."""

from __future__ import annotations

import hashlib
import importlib.util
import os
import platform
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

SOURCES = Path(__file__).with_name("native")
# Without fused multiply-adds, two machines round alike and so take the same moves.
_FLAGS = [
    "-O2",
    "-fno-math-errno",
    "-std=c11",
    "-ffp-contract=off",
    "-fvisibility=hidden",
    "-fPIC",
    "-shared",
]


_FLAGS += shlex.split(os.environ.get("LINESCHED_CFLAGS", ""))


def library_name() -> str:
    """Named after its sources, so that a stale library is never loaded."""
    digest = hashlib.sha256(" ".join(_FLAGS).encode())
    for source in sorted(SOURCES.glob("*.[ch]")):
        digest.update(source.read_bytes())
    ending = "dll" if sys.platform == "win32" else "so"
    return f"search-{platform.machine()}-{digest.hexdigest()[:12]}.{ending}"


def system_compiler() -> list[str] | None:
    """The machine's C compiler, if it has one that works."""
    command = shlex.split(os.environ.get("CC", "cc"))
    with tempfile.TemporaryDirectory() as folder:
        probe = Path(folder, "probe.c")
        probe.write_text("#include <math.h>\ndouble f(double x) { return log(x); }\n")
        try:
            _compile(command, [probe], Path(folder, "probe.so"))
        except OSError:
            return None
    return command


def build_library(folder: Path) -> Path:
    """Compile with the machine's compiler, or else Zig's. Raises OSError if neither works."""
    command = system_compiler()
    if command is None and importlib.util.find_spec("ziglang"):
        command = [sys.executable, "-m", "ziglang", "cc", "-mcpu=baseline"]
    if command is None:
        raise OSError("no C compiler was found; `pip install ziglang` provides one")
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        draft = Path(scratch, library_name())
        _compile(command, sorted(SOURCES.glob("*.c")), draft)
        return draft.replace(folder / draft.name)


def _compile(command: list[str], sources: list[Path], target: Path) -> None:
    arguments = [*command, *_FLAGS, *map(str, sources), "-o", str(target), "-lm"]
    done = subprocess.run(arguments, capture_output=True, text=True, check=False)
    if done.returncode:
        raise OSError(f"{command[0]} failed: {done.stderr.strip()}")
