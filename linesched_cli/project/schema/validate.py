"""Checking data against the schema, with pydantic's findings put into the planner's words."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from linesched_cli.project.faults import Faults, nearest, shown, unknown
from linesched_cli.project.schema.values import SHAPES
from linesched_cli.project.tree import KeyPath, value_at

Model = TypeVar("Model", bound=BaseModel)


def validated(
    model: type[Model], data: Any, faults: Faults, at: KeyPath = ()
) -> tuple[Model | None, list[KeyPath]]:
    """The model; or else the paths that are at fault, each of which is added to `faults`.

    `at` is the path of `data` within the data of `faults`.
    """
    try:
        return model.model_validate(data), []
    except ValidationError as error:
        findings = error.errors(include_url=False)
    paths = [_path(finding["loc"]) for finding in findings]
    meant: set[KeyPath] = set()
    # Unknown keys come first: a key that is misspelt need not be called missing as well.
    for finding, path in sorted(zip(findings, paths, strict=True), key=lambda f: _is_missing(f[0])):
        if finding["type"] == "extra_forbidden":
            keys = _keys_at(model, path[:-1])
            meant.add((*path[:-1], nearest(str(path[-1]), keys) or ""))
            faults.add(at + path, _unknown_key(model, path, keys, finding["input"]))
        elif not (_is_missing(finding) and path in meant):
            faults.add(at + path, _message(finding, value_at(data, path[:-1]), path))
    return None, paths


def plain_data(value: Any) -> Any:
    """A validated model as JSON data, with just the keys that were given."""
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    if isinstance(value, list):
        return [plain_data(item) for item in value]
    if isinstance(value, dict):
        return {key: plain_data(item) for key, item in value.items()}
    if isinstance(value, BaseModel):
        return {
            field.alias or name: plain_data(getattr(value, name))
            for name, field in type(value).model_fields.items()
            if name in value.model_fields_set
        }
    return value.isoformat() if isinstance(value, date) else value


def sections_in(annotation: Any) -> Iterator[type[BaseModel]]:
    """The sections that a key may hold, in any of its spellings."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for part in get_args(annotation):
        yield from sections_in(part)


def _path(location: KeyPath) -> KeyPath:
    return tuple(step for step in location if step not in (*SHAPES, "[key]"))


def _is_missing(finding: Mapping[str, Any]) -> bool:
    return bool(finding["type"] == "missing")


def _keys_at(model: type[BaseModel], path: KeyPath) -> dict[str, Any]:
    """The keys of the section at `path`, with their annotations."""
    sections = [model]
    for position, step in enumerate(path):
        if isinstance(step, str):
            sections = list(sections_in(_keys(sections[0]).get(step))) or sections
            # `blocks` holds one section in a list, and another without.
            in_list = position + 1 < len(path) and isinstance(path[position + 1], int)
            sections = sections[:1] if in_list else sections[-1:]
    return _keys(sections[0])


def _keys(model: type[BaseModel]) -> dict[str, Any]:
    fields = model.model_fields.items()
    return {
        field.alias or str(field.validation_alias or name): field.annotation
        for name, field in fields
    }


def _unknown_key(model: type[BaseModel], path: KeyPath, keys: dict[str, Any], value: Any) -> str:
    key = str(path[-1])
    for name, annotation in keys.items():
        for section in sections_in(annotation):
            if key in _keys(section) and name in ("cost", "speed", "units", "calendar", "follow"):
                return f"unknown key {shown(key)} here; did you mean '{name}.{key}'?"
    if ":" in key or "：" in key:
        return f"unknown key {shown(key)}; end a key with a plain colon and a plain space"
    if len(path) > 1 and not nearest(key, keys) and key in _keys_at(model, path[:-2]):
        return f"unknown key {shown(key)} here; it belongs one level up, so check the indentation"
    if value is None and not nearest(key, keys):
        return f"unknown key {shown(key)}; if it is part of a text with a comma, put that in quotes"
    return unknown("key", key, keys)


def _message(finding: Mapping[str, Any], parent: Any, path: KeyPath) -> str:
    kind, given = finding["type"], shown(finding["input"])
    if kind == "value_error":
        return str(finding["ctx"]["error"])
    if kind == "missing":
        is_empty = isinstance(parent, dict) and path[-1] in parent
        return "this key needs a value" if is_empty else "this key is required, and is missing"
    if kind in ("model_type", "dict_type", "model_attributes_type"):
        return f"expected a map of `key: value`, not {given}"
    if kind == "list_type":
        return f"expected a list, in [brackets] or with a dash before each item, not {given}"
    if kind in ("too_short", "too_long"):
        return f"expected two numbers, [low, high], not {len(finding['input'])}"
    message = str(finding["msg"]).replace("Input should be", "expected")
    return f"{message[:1].lower()}{message[1:]}, not {given}"
