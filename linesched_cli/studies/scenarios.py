"""Finding and reading the scenarios in a folder."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from linesched_cli.errors import Fault, InputError
from linesched_cli.project.load import read_project
from linesched_cli.project.model import Project
from linesched_cli.project.settings import parse_setting
from linesched_cli.studies.outcome import Outcome

_ENDINGS = (".yaml", ".yml")


@dataclass(frozen=True)
class Scenario:
    name: str
    """Its path below the folder, with `/` and without the ending: `east/two-crews`."""
    path: Path
    project: Project | Outcome
    """An outcome says why it could not be read."""


@dataclass(frozen=True)
class Folder:
    scenarios: tuple[Scenario, ...]
    parts: tuple[Path, ...]
    """Files that scenarios extend and that are no whole project themselves."""
    notes: tuple[str, ...] = ()
    """What the reader inferred or passed over, each said once."""

    @property
    def inputs(self) -> set[Path]:
        """Every file that was read."""
        paths = {scenario.path for scenario in self.scenarios}
        for scenario in self.scenarios:
            if isinstance(scenario.project, Project):
                paths.update(scenario.project.sources)
        return paths


def read_folder(folder: Path, out: Path, settings: Sequence[str] = ()) -> Folder:
    """Every YAML file in `folder` and below, but for hidden ones and those below `out`."""
    if not folder.is_dir():
        cause = "is a file; give the folder of projects" if folder.exists() else "no such folder"
        raise InputError(Fault(cause, file=str(folder)))
    for setting in settings:
        parse_setting(setting)  # One that is malformed is no fault of the scenarios.
    paths = list(_walk(folder, {os.path.realpath(out)}))
    if not paths:
        raise InputError(Fault("has no project files (*.yaml or *.yml)", file=str(folder)))
    notes: list[str] = []
    read = {path: _read(path, settings, notes) for path in paths}
    extended = {
        os.path.realpath(source)
        for project in read.values()
        if isinstance(project, Project)
        for source in project.sources[1:]
    }
    parts = [p for p in paths if isinstance(read[p], Outcome) and os.path.realpath(p) in extended]
    paths = [path for path in paths if path not in parts]
    names = _names([path.relative_to(folder) for path in paths])
    scenarios = (Scenario(name, path, read[path]) for name, path in zip(names, paths, strict=True))
    return Folder(tuple(scenarios), tuple(parts), tuple(dict.fromkeys(notes)))


def _walk(folder: Path, closed: set[str]) -> Iterator[Path]:
    """A folder's files before its subfolders. `closed` holds the folders above, since a link
    may lead back to one."""
    try:
        entries = [path for path in folder.iterdir() if not path.name.startswith(".")]
        entries.sort(key=lambda path: (path.stem, path.suffix))
        subfolders = [path for path in entries if path.is_dir()]
    except OSError:
        yield folder  # It may hold scenarios, so it is reported as a broken one.
        return
    closed = closed | {os.path.realpath(folder)}
    for path in entries:
        if path.suffix.lower() in _ENDINGS and path not in subfolders:
            yield path
    for path in subfolders:
        if os.path.realpath(path) not in closed:
            yield from _walk(path, closed)


def _read(path: Path, settings: Sequence[str], notes: list[str]) -> Project | Outcome:
    try:
        if path.is_dir():
            raise InputError(Fault("this folder cannot be read", file=str(path)))
        if path.exists() and not path.is_file():  # Reading a pipe would hold up all the others.
            raise InputError(Fault("is not an ordinary file", file=str(path)))
        reading = read_project(path, settings)
        notes += reading.notes
        return reading.project
    except Exception as error:
        return Outcome.of_error(error)


def _names(paths: Sequence[Path]) -> list[str]:
    """Files that would share a name, such as `a.yaml` and `a.yml`, keep their endings."""
    names = [(path.parent / path.stem).as_posix() for path in paths]
    while True:
        uses = Counter(names)
        if len(uses) == len(names):
            return names
        names = [
            path.as_posix() if uses[name] > 1 else name
            for name, path in zip(names, paths, strict=True)
        ]
