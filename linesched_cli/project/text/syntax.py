"""YAML syntax errors, as what the user probably did."""

from __future__ import annotations

import re

import yaml

from linesched_cli.project import limits

_ODD_INDENT = re.compile(r"^[ -]*([\t\xa0\u3000])\s*[^\s#]")
_SPACE_NAMES = {"\t": "a tab", "\xa0": "a no-break space", "\u3000": "a full-width space"}


def explain(error: yaml.MarkedYAMLError, lines: list[str]) -> tuple[int, str]:
    """The line, counted from 0, and the likely cause of a syntax error."""
    found = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
    began = min(error.context_mark.line if error.context_mark else found, found)
    problem, context = error.problem or "", error.context or ""
    if "nesting depth" in problem:
        return found, f"lists and maps are nested deeper than the limit of {limits.NESTING}"
    for line in (found, began):
        if odd := _ODD_INDENT.match(lines[line]):
            return line, f"{_SPACE_NAMES[odd[1]]} is used for indentation; use plain spaces"
    for line in (found, began, max(found - 1, 0)):
        if odd := re.search(":([\xa0\u3000])|：", lines[line].partition("#")[0]):
            sign = _SPACE_NAMES[odd[1]] if odd[1] else "a full-width colon"
            return line, f"{sign} follows a key; use a plain colon and a plain space"
    if "quoted scalar" in context and "escape" not in problem and "hexdec" not in problem:
        return began, "a quote that opens here is never closed"
    if "quoted scalar" in context:
        return found, "a backslash in double quotes starts an escape; use single quotes"
    if "flow" in context and "expected ','" in problem:
        bracket = "[" if "sequence" in context else "{"
        return (
            began,
            f"the {bracket} here is not closed, or a comma is missing (by line {found + 1})",
        )
    if "simple key" in context:
        return began, "expected `key: value`, with a space after the colon"
    if "mapping values" in problem:
        advice = "check the indentation and the line above, and put text with a colon in quotes"
        return found, f"a colon is not expected here; {advice}"
    if "cannot start any token" in problem:
        return found, "a value starts with a sign such as @, % or `; put it in quotes, or remove it"
    if "block" in context:
        advice = "check the indentation, quotes and brackets"
        return found, f"this does not line up with what starts on line {began + 1}; {advice}"
    return found, f"this is not valid YAML: {problem}"
