"""The edits so far, kept in a hidden file beside the project so that none is ever lost."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel, ValidationError

from linesched_cli.editor.decisions import Decision, Decisions
from linesched_cli.errors import Fault, InputError
from linesched_cli.files import check_writable, write_whole
from linesched_cli.schedule.file import read_unverified
from linesched_cli.schedule.result import Result

_MOST_STEPS = 200
"""Of undo."""


class _File(BaseModel):
    format: int = 1
    decisions: list[Decision] = []
    steps: list[list[int]] = [[]]
    """Each state, from the oldest, as places in `decisions`."""
    position: int = 0
    saved: dict[str, str] = {}


class Journal:
    """Each change is on disk before it takes effect."""

    def __init__(self, project_file: Path) -> None:
        self.path = project_file.with_name(f".{project_file.name}.edits")
        self._plan_path = project_file.with_name(f".{project_file.name}.plan")
        for path in (self.path, self._plan_path):
            refuse_link(path)
            check_writable(path)
        self._text = self._on_disk()
        try:
            file = _File.model_validate_json(self._text) if self._text else _File()
            self._steps = [tuple(file.decisions[index] for index in step) for step in file.steps]
            self._position = range(len(self._steps))[file.position]
        except (ValidationError, IndexError):
            message = "the earlier edits in this file cannot be read; delete it to start afresh"
            raise InputError(Fault(message, str(self.path))) from None
        self.saved = file.saved
        """The digest of each file that Save wrote, by name."""

    @property
    def decisions(self) -> Decisions:
        return self._steps[self._position]

    def can_step(self, way: int) -> bool:
        return 0 <= self._position + way < len(self._steps)

    def step(self, way: int) -> None:
        """Undo with -1, and redo with 1."""
        if not self.can_step(way):
            raise InputError(f"there is nothing to {'undo' if way < 0 else 'redo'}")
        self._write(self._steps, self._position + way, self.saved)

    def push(self, decisions: Decisions) -> None:
        steps = [*self._steps[: self._position + 1], decisions][-_MOST_STEPS:]
        self._write(steps, len(steps) - 1, self.saved)

    def note_saved(self, digests: dict[str, str]) -> None:
        self._write(self._steps, self._position, self.saved | digests)

    def last_plan(self) -> Result | None:
        """A plan to start from, and no more than that: it is not verified."""
        with suppress(InputError):
            return read_unverified(self._plan_path) if self._plan_path.is_file() else None
        return None

    def keep_plan(self, plan: Result) -> None:
        """A project that was only looked at gets no file. Losing this one loses no edit."""
        with suppress(InputError):
            if self._text:
                refuse_link(self._plan_path)
                write_whole(self._plan_path, plan.to_json())

    def _on_disk(self) -> bytes:
        return self.path.read_bytes() if self.path.is_file() else b""

    def _write(self, steps: list[Decisions], position: int, saved: dict[str, str]) -> None:
        refuse_link(self.path)
        if self._on_disk() not in (self._text, b""):
            raise InputError(
                "another `linesched edit` has changed this project's edits; go on in that one, or"
                " stop this one and run it again"
            )
        distinct = {id(decision): decision for step in steps for decision in step}
        places = {key: place for place, key in enumerate(distinct)}
        file = _File(
            decisions=list(distinct.values()),
            steps=[[places[id(decision)] for decision in step] for step in steps],
            position=position,
            saved=saved,
        )
        text = file.model_dump_json().encode()
        write_whole(self.path, text)
        self._text, self._steps, self._position, self.saved = text, steps, position, saved


def refuse_link(path: Path) -> None:
    """Nothing is written but beside the project, so never through a link or into a device."""
    if path.is_symlink() or (path.exists() and not path.is_file()):
        raise InputError(Fault("cannot be written: it is a link, or no ordinary file", str(path)))
