"""The files that one project is read from."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from linesched_cli.errors import Fault
from linesched_cli.project import limits
from linesched_cli.project.faults import refusal, shown
from linesched_cli.project.text.decode import read_bytes
from linesched_cli.project.tree import Place


@dataclass
class Sources:
    paths: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What was inferred or passed over, for `check` to show."""
    faults: list[Fault] = field(default_factory=list)
    """Faults in the text that wait to be reported with those in its meaning."""

    def find(self, name: Any, place: Place | None, key: str) -> Path:
        """A named file: beside the file that names it, or for `--set` in the current folder."""
        if not isinstance(name, str) or not name.strip() or not name.isprintable():
            raise refusal(place, f"expected a file name, not {shown(name)}", key)
        folder = Path(place.file).parent if place and place.file and place.line else Path()
        # A project written on Windows must open elsewhere too.
        path = folder / name.strip().replace("\\", "/")
        if os.path.exists(path) and not (path.is_file() or path.is_dir()):  # noqa: PTH110
            raise refusal(place, f"{path} is a device or a pipe, not a file", key)
        return path

    def read(self, path: Path, named_at: Place | None, most: int = limits.FILE_BYTES) -> bytes:
        content = read_bytes(path, most, named_at)
        if path not in self.paths:
            self.paths.append(path)
        return content
