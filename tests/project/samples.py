"""Small invented projects, and short ways to read them."""

import io
import re
from pathlib import Path

import openpyxl
import pytest
import yaml
from click.testing import CliRunner

from linesched_cli.commands.main import main
from linesched_cli.errors import InputError
from linesched_cli.project.load import load_project, project_from_data

FORMAT1 = Path(__file__).parent / "format1"

ROAD = """\
name: Road
cost: {indirect_per_day: 100}
blocks: [B1, B2, B3]
work_types:
  - id: cut
    quantity: [20, 30, 40]
    speed: {min: 5, max: 10}
  - id: pave
    quantity: 10
    speed: 5
"""
CALENDAR = "calendar: {start: 2027-04-05}\n"  # A Monday.


def save(folder, content, name="job.yaml"):
    path = folder / name
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def load(folder, content, *settings):
    return load_project(save(folder, content), settings)


def refusal(folder, content, *settings):
    """The message, with file names relative to the folder."""
    with pytest.raises(InputError) as caught:
        load(folder, content, *settings)
    return str(caught.value).replace(f"{folder}/", "")


def workbook(rows, merged=(), hidden=(), change=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    for number in hidden:
        book.active.row_dimensions[number].hidden = True
    if change:
        change(book.active)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def advice(message, which=0):
    """A `key: value` that a message tells the user to write."""
    return re.findall(r"`(\w+: [^`]+)`", message)[which]


def road(*settings):
    return project_from_data(yaml.safe_load(ROAD), settings)


def run(*arguments):
    outcome = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert "a fault of ours" not in outcome.stderr
    return outcome
