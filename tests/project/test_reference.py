"""The JSON Schemas and the reference page."""

import json

import pytest
import yaml
from jsonschema import Draft202012Validator

from linesched_cli.reference import generated_files
from tests.helpers import PROJECTS, ROOT
from tests.project.samples import FORMAT1, ROAD


def validator(name):
    return Draft202012Validator(json.loads((ROOT / f"schemas/{name}.schema.json").read_bytes()))


def as_an_editor_reads(text):
    return json.loads(json.dumps(yaml.safe_load(text), default=str))


def test_the_generated_files_are_current():
    for name, content in generated_files().items():
        assert (ROOT / name).read_text("utf-8") == content, (
            f"{name} is stale: run python -m linesched_cli.reference"
        )


def test_every_key_is_described():
    schema = validator("project").schema
    Draft202012Validator.check_schema(schema)
    for section in (schema, *schema["$defs"].values()):
        assert all(key.get("description") for key in section["properties"].values())


def test_an_editor_accepts_our_projects_and_results():
    projects = validator("project")
    for path in (FORMAT1 / "project.yaml", *PROJECTS.rglob("*.yaml")):
        projects.validate(as_an_editor_reads(path.read_text("utf-8")))
    validator("result").validate(json.loads((FORMAT1 / "result.json").read_bytes()))


@pytest.mark.parametrize(
    "text",
    [
        ROAD + "dedline: 3",
        ROAD.replace("speed: 5", "crews: 2"),
        ROAD.replace("quantity: 10", "quantity: -1"),
        ROAD + "    route: sideways",
        "name: nothing else",
    ],
)
def test_an_editor_marks_mistakes(text):
    assert not validator("project").is_valid(as_an_editor_reads(text))
