"""The grid of a sweep: the keys that vary, their values, and the project at each point."""

from __future__ import annotations

import hashlib
import itertools
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from linesched_cli.errors import Fault, InputError
from linesched_cli.project.load import project_from_data
from linesched_cli.project.model import Project
from linesched_cli.studies.outcome import Outcome
from linesched_cli.studies.zones import blocks_between, equal_zones, moved_boundary
from linesched_cli.wording import listing

MOST_RUNS = 2_000
_RANGE = re.compile(r"(\d{1,9})\s*\.\.\s*(\d{1,9})")
_SECTION = re.compile(r"^(work_types|cost)\.")
_PIECE = re.compile(r""""[^"]*"|(?<!\w)'[^']*'|.""", re.DOTALL)
_EXAMPLES = {
    "--crews": "paving=1,2,3",
    "--zones": "1,2,3",
    "--boundary": "west,east=B4..B9",
    "--vary": "cost.indirect_per_day=4000,6000",
}


@dataclass(frozen=True)
class Axis:
    option: Literal["--crews", "--zones", "--boundary", "--vary"]
    label: str
    """The work type, `zones`, or the key without `work_types.` or `cost.` before it."""
    key: str
    """What it changes, as `--set` names it."""
    values: tuple[str, ...]
    pair: tuple[str, ...] = ()
    """The two zones of a boundary. Its values are the last blocks before it."""
    chainages: Mapping[str, str] = field(default_factory=dict)
    """Where the boundary lies for each value."""

    @property
    def is_count(self) -> bool:
        return self.option in ("--crews", "--zones")

    def shown(self, value: str) -> str:
        return f"{value} ({self.chainages[value]})" if self.chainages else value

    def describe(self, value: str) -> str:
        if self.option == "--boundary":
            return f"{self.pair[0]} meets {self.pair[1]} after {self.shown(value)}"
        if self.option == "--vary":
            return f"{self.label}={value}"
        if self.option == "--zones":
            return f"{value} zone{'s' * (value != '1')}"
        return f"{value} {self.label} crew{'s' * (value != '1')}"


@dataclass(frozen=True)
class Point:
    name: str
    """Of its files: the same in every grid over these keys, so that a wider grid reuses it."""
    values: tuple[str, ...]
    label: str
    project: Project | Outcome
    """An outcome says why these values make no valid project."""


def read_axes(
    project: Project,
    crews: Sequence[str],
    zones: str | None,
    vary: Sequence[str],
    boundary: str | None = None,
) -> list[Axis]:
    """The axes that the options `--crews`, `--zones`, `--vary` and `--boundary` ask for."""
    axes = [_crew_axis(project, text, zones is not None) for text in crews]
    if zones is not None:
        axes.append(Axis("--zones", "zones", "zones", _counts("--zones", zones)))
    for text in vary:
        key, values = _halves("--vary", text)
        axes.append(Axis("--vary", _SECTION.sub("", key), key, _values("--vary", values)))
    if boundary is not None:
        if zones is not None:
            raise _refusal("--boundary", "it needs the project's own zones, which --zones replaces")
        axes.append(_boundary_axis(project, boundary))
    for key, uses in Counter(axis.key for axis in axes).items():
        if uses > 1:
            raise InputError(f"{key} is varied twice; list all its values once")
    if (runs := size(axes)) > MOST_RUNS:
        raise InputError(f"this grid needs {runs:,} runs, and the most is {MOST_RUNS:,}")
    return axes


def size(axes: Sequence[Axis]) -> int:
    return math.prod(len(axis.values) for axis in axes)


def points(project: Project, axes: Sequence[Axis]) -> list[Point]:
    """Every mix of the values. If none is a valid project, the options are at fault."""
    found, refusals = [], []
    for values in itertools.product(*(axis.values for axis in axes)):
        chosen = list(zip(axes, values, strict=True))
        changed: Project | Outcome
        try:
            changed = _project_at(project, chosen)
        except InputError as error:
            refusals.append(error)
            changed = Outcome.of_error(error)
        label = ", ".join(axis.describe(value) for axis, value in chosen)
        found.append(Point(_file_name(chosen), values, label, changed))
    if len(refusals) == len(found):
        raise refusals[0]
    return found


def _project_at(project: Project, chosen: Sequence[tuple[Axis, str]]) -> Project:
    changed = project
    for axis, value in chosen:
        if axis.option == "--boundary":
            zones = moved_boundary(project, axis.pair, value)
            changed = project_from_data({**project.document, "zones": zones})
    settings = [f"{a.key}={value}" for a, value in chosen if a.option in ("--crews", "--vary")]
    changed = project_from_data(dict(changed.document), settings) if settings else changed
    for axis, value in chosen:
        if axis.option == "--zones":
            zones = equal_zones(changed, int(value))
            changed = project_from_data({**changed.document, "zones": zones})
    return changed


def _file_name(chosen: Sequence[tuple[Axis, str]]) -> str:
    exact = ",".join(f"{axis.label}={value}" for axis, value in chosen)
    # Lower case, since some disks do not tell the cases apart.
    safe = re.sub(r"[^\w=,.-]+", "_", exact.lower()).lstrip(".-")
    safe = safe.encode()[:120].decode(errors="ignore")
    if safe != exact:
        safe += "-" + hashlib.sha256(exact.encode(errors="replace")).hexdigest()[:8]
    return f"runs/{safe}"


def _crew_axis(project: Project, text: str, rezoned: bool) -> Axis:
    name, values = _halves("--crews", text)
    if name not in project.type_index:
        known = listing(list(project.type_index), 12) or "none"
        raise _refusal("--crews", f"there is no work type {name!r}; the project has {known}")
    if (owner := project.work_type(name).crew_owner) != name:
        raise _refusal("--crews", f"{name} shares the crews of {owner}; vary those")
    if not rezoned and _only_zone_crews(project, name):
        raise _refusal(
            "--crews",
            f"all {name} crews belong to zones; use --vary zones.ZONE.crews.{name}={values}",
        )
    return Axis("--crews", name, f"work_types.{name}.crews", _counts("--crews", values))


def _boundary_axis(project: Project, text: str) -> Axis:
    names, _, places = text.partition("=")
    pair, known = tuple(name.strip() for name in names.split(",")), [z.id for z in project.zones]
    if len(pair) != 2 or pair[0] == pair[1] or not set(pair) <= set(known):
        has = listing(known, 12) or "none"
        raise _refusal("--boundary", f"name two zones, not {names!r}; the project has {has}")
    try:
        possible = blocks_between(project, pair)[:-1]
    except ValueError as error:
        raise _refusal("--boundary", str(error)) from None
    values = [] if places.strip() else possible
    for item in _split(places) if places.strip() else ():
        ends = [item] if item in possible else [end.strip() for end in item.split("..", 1)]
        if strange := [end for end in ends if end not in possible]:
            message = f"the boundary cannot lie after {strange[0]!r}, only after a block from"
            raise _refusal("--boundary", f"{message} {possible[0]} to {possible[-1]}")
        first, last = sorted((possible.index(ends[0]), possible.index(ends[-1])))
        values += possible[first : last + 1]
    chainages = {b: project.notation.format(project.block(b).end, end=True) for b in values}
    return Axis("--boundary", "boundary", "boundary", tuple(chainages), pair, chainages)


def _only_zone_crews(project: Project, owner: str) -> bool:
    own_crews = {block: zone.crews for zone in project.zones for block in zone.blocks}
    tasks = [t for t in project.tasks if project.work_type(t.work_type).crew_owner == owner]
    return bool(tasks) and all(
        {owner, task.work_type} & set(own_crews.get(task.block, ())) for task in tasks
    )


def _halves(option: str, text: str) -> tuple[str, str]:
    key, sign, values = text.partition("=")
    if not sign or not key.strip():
        raise _refusal(option, f"{text!r} needs a name and its values")
    return key.strip(), values


def _counts(option: str, text: str) -> tuple[str, ...]:
    values = _values(option, unicodedata.normalize("NFKC", text))
    for value in values:
        if not re.fullmatch(r"[1-9]\d{0,8}", value):
            raise _refusal(option, f"{value!r} is not a count of 1 or more, or a range like 1..3")
    return values


def _values(option: str, text: str) -> tuple[str, ...]:
    values: list[str] = []
    for item in _split(text):
        if not item:
            raise _refusal(option, f"{text!r} lacks a value")
        if values and re.fullmatch(r"0\d\d", item):
            raise _refusal(option, f"commas part the values in {text!r}; write 4000, not 4,000")
        if ends := _RANGE.fullmatch(item):
            steps = range(int(ends[1]), int(ends[2]) + 1)
            if not 0 < len(steps) <= MOST_RUNS:
                raise _refusal(option, f"{item} must rise, by at most {MOST_RUNS:,} steps")
            values += map(str, steps)
        else:
            values.append(item)
    return tuple(dict.fromkeys(values))


def _split(text: str) -> list[str]:
    """At the commas outside brackets and quotes, so that a value may be a list or a map."""
    items, depth = [""], 0
    for piece in _PIECE.findall(text):
        depth += (piece in ("[", "{")) - (piece in ("]", "}"))
        if piece == "," and depth == 0:
            items.append("")
        else:
            items[-1] += piece
    return [item.strip() for item in items]


def _refusal(option: str, message: str) -> InputError:
    return InputError(Fault(f"{message} (example: {option} {_EXAMPLES[option]})", key=option))
