"""Writing a project's document as a project file."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import Any

import yaml

_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def to_yaml(document: Mapping[str, Any]) -> str:
    """YAML that reads back as the same project."""
    return yaml.dump(
        _TopLevel(document),
        Dumper=_Dumper,
        sort_keys=False,
        allow_unicode=True,
        default_flow_style=None,
        width=100,
    )


def as_yaml(text: str) -> str:
    """A user's text as a message must quote it, so that it can be typed between braces."""
    if re.fullmatch(r"\w([\w ()./+%-]*[\w).%])?", text) and text.lower() != "null":
        return text
    if text.isprintable():
        return "'" + text.replace("'", "''") + "'"
    return json.dumps(text, ensure_ascii=False)


class _TopLevel(dict[str, Any]):
    """One key to a line, however short."""


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        """An edit to one value of the file should never change another."""
        return True

    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, indentless=False)

    def top_level(self, data: _TopLevel) -> yaml.Node:
        return self.represent_mapping("tag:yaml.org,2002:map", data, flow_style=False)

    def text(self, data: str) -> yaml.Node:
        """Our reader keeps a scalar as it is typed, so a date needs no quotes."""
        if _DATE.fullmatch(data):
            return self.represent_scalar("tag:yaml.org,2002:timestamp", data)
        style = None if data.isprintable() else '"'
        return self.represent_scalar("tag:yaml.org,2002:str", data, style)


_Dumper.add_representer(_TopLevel, _Dumper.top_level)
_Dumper.add_representer(str, _Dumper.text)
