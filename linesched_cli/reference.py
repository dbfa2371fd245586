"""The JSON Schemas and the reference page, made from the schema's own descriptions.

Run `python -m linesched_cli.reference` in a checkout to write them again.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from linesched_cli.files import write_whole
from linesched_cli.project.schema.root import FORMAT, ProjectFile
from linesched_cli.schedule.result import Result

Schema = dict[str, Any]

_OPENING = """\
<!-- Made by `python -m linesched_cli.reference`. Edit linesched_cli/project/schema/. -->

# The project file

A project is a YAML file, and `linesched init` writes one to start from. A **task** is one work
type in one block. One crew does it at one speed, in quantity ÷ speed days of work. Its **front**
crosses the block in step with the work, so it **reaches** and **leaves** each point at a known
time. Days are working days from day 0, and are rounded only with `whole_days`.
[Input](input.md) covers `extends`, `--set`, editors and limits; see also [tables](tables.md) and
[progress](progress.md). Unless a key says
otherwise, leaving it out means 0, false or none.

| kind of value | how it is written |
| --- | --- |
| id | Text, kept as typed. The id of a block, a work type or an activity has no `@`. |
| task | A work type and a block: `paving@B3`; or the id of an activity. |
| share | `0.02` or `2%`. |
| per-block | One number for every block, a list in block order, or a map from block id. |
| date | `2027-04-30`. |
| day | A number of working days, or with a `calendar` a date. |
| chainage | A number, or with `chainage` stations: `12+345`, `No.12+5`. |
"""


class _ForEditors(GenerateJsonSchema):
    """Schemas as an editor needs them: no titles made from names, and no null for `left out`."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def nullable_schema(self, schema: Any) -> JsonSchemaValue:
        if self.mode == "serialization":
            return super().nullable_schema(schema)
        return self.generate_inner(schema["schema"])

    def tagged_union_schema(self, schema: Any) -> JsonSchemaValue:
        return self.get_flattened_anyof(
            [self.generate_inner(c) for c in schema["choices"].values()]
        )


def project_schema() -> Schema:
    schema = _schema(ProjectFile, "linesched project", "validation")
    definitions = schema["$defs"]
    # What another file or a table may supply is required only without them.
    whole: Schema = {
        "anyOf": [{"required": ["blocks", "work_types"]}, {"required": ["activities"]}],
        "properties": {},
    }
    for key, name in (
        ("work_types", "WorkType"),
        ("blocks", "Block"),
        ("zones", "Zone"),
        ("milestones", "Milestone"),
        ("activities", "Activity"),
        ("resources", "Resource"),
        ("calendars", "CrewCalendar"),
        ("delays", "Delay"),
    ):
        whole["properties"][key] = {"items": {"required": definitions[name]["required"]}}
        definitions[name]["required"] = ["id"]
        definitions[name]["properties"]["remove"] = {
            "title": "true or false",
            "type": "boolean",
            "description": "With `extends`: leave out the other file's item with this id.",
        }
    for key, own in (("work_types", "speed"), ("activities", "days")):
        whole["properties"][key]["items"]["anyOf"] = [{"required": [k]} for k in (own, "options")]
    for name in ("Option", "ActivityOption"):
        definitions[name]["required"] = ["id"]
        definitions[name]["properties"]["remove"] = definitions["Zone"]["properties"]["remove"]
    for name in (
        "SpeedRange",
        "DaysRange",
        "DelayRange",
        "Calendar",
        "EqualBlocks",
        "Progress",
    ):
        del definitions[name]["required"]
    schema["if"] = {"anyOf": [{"required": ["extends"]}, {"required": ["tables"]}]}
    schema["else"] = whole
    schema["patternProperties"] = {"^x-": {"description": "Ignored: a place for YAML anchors."}}
    schema["properties"]["format"]["maximum"] = FORMAT
    return schema


def result_schema() -> Schema:
    return _schema(Result, "linesched result", "serialization")


def reference_page() -> str:
    schema = _schema(ProjectFile, "", "validation")
    return "\n".join([_OPENING, *_sections(schema, "", schema["$defs"], {})])


def generated_files() -> dict[str, str]:
    """The content of each file, by its path in the checkout."""
    schemas = {"project": project_schema(), "result": result_schema()}
    return {
        "docs/project-file.md": reference_page(),
        **{
            f"schemas/{name}.schema.json": json.dumps(schema, indent=2, ensure_ascii=False) + "\n"
            for name, schema in schemas.items()
        },
    }


def _schema(model: type[BaseModel], title: str, mode: Any) -> Schema:
    schema = _tidied(model.model_json_schema(schema_generator=_ForEditors, mode=mode))
    if model is ProjectFile:
        del schema["required"]  # Activities can stand in for blocks and work types.
    return {"$schema": _ForEditors.schema_dialect, **schema, "title": title}


def _tidied(node: Any) -> Any:
    if isinstance(node, list):
        return [_tidied(item) for item in node]
    if not isinstance(node, dict):
        return node
    tidy = {k: _tidied(v) for k, v in node.items() if not (k == "default" and v is None)}
    if isinstance(tidy.get("description"), str):
        tidy["description"] = " ".join(tidy["description"].split())
    return tidy


def _sections(
    section: Schema, path: str, definitions: Schema, seen: dict[str, str]
) -> Iterator[str]:
    """The table of one section, and then those of the sections within it."""
    inner = []
    lines = [f"## {f'`{path}`' if path else 'Top level'}", ""]
    lines += [section["description"], ""] if path else []
    lines += ["| key | value | meaning |", "| --- | --- | --- |"]
    for key, value in section["properties"].items():
        for name, is_listed in _references(value):
            if name not in seen:
                seen[name] = f"{path}.{key}".strip(".") + "[]" * is_listed
                inner.append(name)
        meaning = value["description"] + _default(value, key in section.get("required", ()))
        lines.append(f"| `{key}` | {_kind(value, seen)} | {meaning} |")
    yield "\n".join(lines) + "\n"
    for name in inner:
        yield from _sections(definitions[name], seen[name], definitions, seen)


def _references(value: Schema, is_listed: bool = False) -> Iterator[tuple[str, bool]]:
    if "$ref" in value:
        yield value["$ref"].rpartition("/")[2], is_listed
    if "items" in value:
        yield from _references(value["items"], True)
    if isinstance(value.get("additionalProperties"), dict):
        yield from _references(value["additionalProperties"], is_listed)
    for choice in value.get("anyOf", ()):
        yield from _references(choice, is_listed)


def _kind(value: Schema, paths: dict[str, str]) -> str:
    if "$ref" in value:
        path = paths[value["$ref"].rpartition("/")[2]]
        is_second = path + "[]" in paths.values()
        anchor = "".join(sign for sign in path if sign.isalpha() or sign == "_") + "-1" * is_second
        return f"[map](#{anchor})"
    if "title" in value:
        return str(value["title"])
    if "anyOf" in value:
        return ", or ".join(_kind(choice, paths) for choice in value["anyOf"])
    if "items" in value:
        choices = value["items"].get("anyOf", [value["items"]])
        kinds = (_kind(choice, paths) for choice in choices)
        return "list of " + " and ".join(
            k.replace("]", "s]") if "]" in k else f"{k}s" for k in kinds
        )
    return "map"


def _default(value: Schema, is_required: bool) -> str:
    default = value.get("default")
    if is_required:
        return " **Required.**"
    if not default:
        return ""
    text = f"[{', '.join(default)}]" if isinstance(default, list) else default
    return f" Default: `{text}`."


if __name__ == "__main__":
    for name, content in generated_files().items():
        write_whole(Path(name), content)
