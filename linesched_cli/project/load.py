"""Loading a project: its file, the files that it names, and `--set`."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from linesched_cli.project import limits
from linesched_cli.project.calendar import SavedDates
from linesched_cli.project.faults import Faults, refusal, shown
from linesched_cli.project.merge import merge_projects
from linesched_cli.project.model import Project
from linesched_cli.project.progress import with_progress_files
from linesched_cli.project.resolve.project import build_project
from linesched_cli.project.schema.root import FORMAT
from linesched_cli.project.settings import Setting, parse_setting
from linesched_cli.project.sources import Sources
from linesched_cli.project.text.decode import decode
from linesched_cli.project.text.yaml import parse_yaml
from linesched_cli.project.tree import Map, Place, place_of, value_at
from linesched_cli.project.versions import PROJECT_MIGRATIONS, up_to_date

_ENCODING = re.compile(rb"""^encoding *: *["']?([\w-]+)""", re.MULTILINE)
_NAMING_FILES = ("extends", "tables")


@dataclass(frozen=True)
class Reading:
    """A project, with what is known about how it was written."""

    project: Project
    data: dict[str, Any]
    """The merged data, in which `tree.locate` finds a value's file and line."""
    notes: tuple[str, ...]
    """What was inferred or passed over on the way."""


def load_project(path: Path, settings: Sequence[str] = ()) -> Project:
    """Read a project file. Raises `InputError` with every fault that was found."""
    return read_project(path, settings).project


def read_project(path: Path, settings: Sequence[str] = ()) -> Reading:
    changes, sources = [parse_setting(text) for text in settings], Sources()
    data = _with_other_files(_read_file(Path(path), sources, None), changes, sources, [Path(path)])
    if data.get("name") is None:
        data.put("name", Path(path).stem.encode(errors="replace").decode(), None)
    return _finish(data, changes, sources, str(path))


def read_text(text: str, path: Path) -> Reading:
    """The project that a file would hold with this text in it."""
    sources = Sources()
    data = _with_other_files(_parse(text, str(path), sources), (), sources, [])
    return _finish(data, [], sources, str(path))


def project_from_data(
    data: Mapping[str, Any], settings: Sequence[str] = (), dates: SavedDates | None = None
) -> Project:
    """The project of plain data, such as a `Project.document`. The data may name no file.

    `dates` are the working dates that a result carries.
    """
    if not isinstance(data, Mapping):
        raise refusal(None, f"a project is a map of keys, not {shown(data)}")
    for keys in (("extends",), ("tables",), ("progress", "table"), ("progress", "baseline")):
        value = value_at(dict(data), keys)
        if value is not None and not (keys[-1] == "baseline" and isinstance(value, dict)):
            raise refusal(None, "only a project file can name another file", ".".join(keys))
    changes, sources = [parse_setting(text) for text in settings], Sources()
    current = Map(up_to_date(dict(data), FORMAT, PROJECT_MIGRATIONS, None))
    whole = _with_other_files(current, changes, sources, [])
    return _finish(whole, changes, sources, None, dates).project


def _finish(
    data: Map,
    changes: list[Setting],
    sources: Sources,
    file: str | None,
    dates: SavedDates | None = None,
) -> Reading:
    for change in changes:
        if change.steps[0] not in _NAMING_FILES:
            data = change.apply(data)
    data = Map(up_to_date(data, FORMAT, PROJECT_MIGRATIONS, file) if changes else data)
    if isinstance(data.get("progress"), dict):
        data = with_progress_files(data, sources)
    faults = Faults(data, file)
    faults.found += sources.faults
    project = build_project(data, faults, sources.notes, dates or {})
    notes = tuple(sources.notes)
    return Reading(replace(project, sources=tuple(sources.paths), notes=notes), data, notes)


def _read_file(path: Path, sources: Sources, named_at: Place | None) -> Map:
    content, file = sources.read(path, named_at), str(path)
    if content.startswith(b"PK\x03\x04") or path.suffix.lower() in (".csv", ".tsv"):
        message = "this is a table, not a project; `linesched init --from TABLE` starts one for it"
        raise refusal(Place(file), message)
    declared = _ENCODING.search(content)
    advice = "add a line such as `encoding: shift-jis` or `encoding: windows-1252`"
    text, inferred = decode(content, file, declared and declared[1].decode(), advice)
    if inferred:
        sources.notes.append(f"{file} was read as {inferred}")
    return _parse(text, file, sources)


def _parse(text: str, file: str, sources: Sources) -> Map:
    data, faults = parse_yaml(text, file)
    sources.faults += faults
    if data is None:
        raise refusal(
            Place(file, 1), "the file is empty; `linesched init` writes a starter project"
        )
    if not isinstance(data, dict):
        message = f"a project has keys such as `blocks:` and `work_types:`, not {shown(data)}"
        raise refusal(Place(file, 1), message)
    if "status" in data and "tasks" in data:
        raise refusal(Place(file), "this is a result file; give the project file")
    current = Map(up_to_date(data, FORMAT, PROJECT_MIGRATIONS, file))
    for key in [key for key in current if key == "encoding" or key.startswith("x-")]:
        del current[key]
    return current


def _with_other_files(
    data: Map, changes: Sequence[Setting], sources: Sources, chain: list[Path]
) -> Map:
    """The data laid over the file that it extends, and its own tables laid over both."""
    for change in changes:
        if change.steps[0] in _NAMING_FILES:
            data = change.apply(data)
    own = Map(data)
    base, tables = own.pop("extends", None), own.pop("tables", None)
    if base is not None:
        own = merge_projects(_read_base(base, place_of(data, "extends"), sources, chain), own)
    if tables is not None:
        from linesched_cli.project.tables.listed import with_tables

        own = with_tables(own, data, sources)
    return own


def _read_base(name: Any, place: Place | None, sources: Sources, chain: list[Path]) -> Map:
    path = sources.find(name, place, "extends")
    data = _read_file(path, sources, place)
    if any(path.samefile(earlier) for earlier in chain):
        loop = " extends ".join(map(str, [*chain, path]))
        raise refusal(place, f"a loop of files: {loop}", "extends")
    if len(chain) >= limits.FILES:
        raise refusal(place, f"the chain is beyond the limit of {limits.FILES} files", "extends")
    return _with_other_files(data, (), sources, [*chain, path])
