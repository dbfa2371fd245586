"""Save: a small scenario file that extends the project, and its result beside it."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Mapping
from itertools import count
from pathlib import Path
from typing import Any

from linesched_cli.editor.decisions import Edited, Item, plain_copy
from linesched_cli.editor.journal import Journal, refuse_link
from linesched_cli.errors import InputError
from linesched_cli.files import check_writable, write_whole
from linesched_cli.project.load import read_text
from linesched_cli.project.merge import BY_ID
from linesched_cli.project.write import to_yaml
from linesched_cli.schedule.result import Result
from linesched_cli.schedule.verify import verify
from linesched_cli.wording import plain

_NAME = re.compile(r"\w([\w .,()+&-]{0,118}[\w)])?")
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)
"""Windows takes these for devices, whatever their ending."""


def save(
    project_file: Path, name: str, edited: Edited, plan: Result, journal: Journal
) -> list[str]:
    """Write NAME.yaml and NAME.json, and return their names.

    A file that is there already is replaced only if Save wrote it and nobody has changed it since.
    """
    paths = _paths(project_file, name)
    for path in paths:
        refuse_link(path)
        if not _is_ours(path, journal):
            raise InputError(
                f"{path.name} is there already, and is left alone; choose another name"
            )
        check_writable(path, edited.base.sources)
    text = scenario_text(project_file, edited)
    project = read_text(text, paths[0]).project
    if project != edited.project or verify(project, plan):
        raise InputError("the project has just changed on disk; save again when the plan is back")
    contents = [text.encode(), plan.of(project).to_json().encode()]
    for path, content in zip(paths, contents, strict=True):
        write_whole(path, content)
        journal.note_saved({path.name: _digest(content)})
    return [path.name for path in paths]


def free_name(project_file: Path, journal: Journal) -> str:
    """The name to offer: the last one used, or else one that no file has."""
    stem = re.sub(r"[^\w.-]+", "-", project_file.stem).strip(".-")[:100] or "plan"
    last = [Path(name).stem for name in list(journal.saved)[-1:]]
    fresh = (f"{stem}-edited" + (f"-{n}" if n > 1 else "") for n in count(1))
    return next(
        name
        for names in (last, fresh)
        for name in names
        if all(_is_ours(project_file.with_name(name + end), journal) for end in (".yaml", ".json"))
    )


def scenario_text(project_file: Path, edited: Edited) -> str:
    base = plain_copy(edited.base.document)
    kept = [d for d in edited.decisions if d.key not in edited.set_aside]
    lines = ["Saved by `linesched edit`.", *(f"- {plain(decision.label)}" for decision in kept)]
    comment = "".join(f"# {''.join(filter(str.isprintable, line))}\n" for line in lines)
    opening = {"extends": project_file.name, "name": edited.project.name}
    return comment + to_yaml(opening | _differences(base, edited.document, top=True))


def _differences(old: Item, new: Item, top: bool = False) -> Item:
    """What `extends` must lay over `old` to give `new`."""
    changes: Item = dict.fromkeys(key for key in old if key not in new)
    for key, value in new.items():
        before = old.get(key)
        if value == before:
            continue
        if isinstance(value, Mapping) and isinstance(before, Mapping):
            changes[key] = _differences(dict(before), dict(value))
        elif top and key in BY_ID and _has_ids(before) and _has_ids(value):
            changes[key] = _item_differences(old[key], value)
        else:
            changes[key] = value
    return changes


def _item_differences(old: list[Item], new: list[Item]) -> list[Item]:
    before, kept = {item["id"]: item for item in old}, {item["id"] for item in new}
    changed = [item for item in new if item != before.get(item["id"])]
    return [
        *({"id": item["id"]} | _differences(before.get(item["id"], {}), item) for item in changed),
        *({"id": name, "remove": True} for name in before if name not in kept),
    ]


def _has_ids(items: Any) -> bool:
    return isinstance(items, list) and all(isinstance(i, dict) and "id" in i for i in items)


def _paths(project_file: Path, name: str) -> list[Path]:
    stem = re.sub(r"\.(ya?ml|json)$", "", name.strip(), flags=re.IGNORECASE)
    if not _NAME.fullmatch(stem) or _DEVICE.fullmatch(stem):
        raise InputError(
            "give a plain file name, such as two-crews: it is saved beside the project"
        )
    return [project_file.with_name(stem + ending) for ending in (".yaml", ".json")]


def _is_ours(path: Path, journal: Journal) -> bool:
    if not path.exists():
        return True
    known = journal.saved.get(path.name)
    return known is not None and path.is_file() and known == _digest(path.read_bytes())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
