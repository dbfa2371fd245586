"""Files damaged at random give a project, a result or a clear error, and nothing else.

Set LINESCHED_DAMAGE_RUNS for a longer search.
"""

import copy
import io
import json
import os
import random
import re
import zipfile

import pytest

from linesched_cli.errors import InputError
from linesched_cli.project.contradictions import contradictions
from linesched_cli.project.load import load_project, project_from_data, read_project
from linesched_cli.project.starter import starter_around
from linesched_cli.schedule.file import read_result
from tests.project.samples import CALENDAR, FORMAT1, ROAD, save
from tests.project.test_tables import JOB, SAVED

RUNS = int(os.environ.get("LINESCHED_DAMAGE_RUNS", "70"))
PROJECT = (FORMAT1 / "project.yaml").read_bytes()
DOCUMENT = load_project(FORMAT1 / "project.yaml").document
PROGRESS = (
    b"task,start,finish,remaining,crew\ncut@B1,2027-04-05,7/4/2027,,1\ncut@B2,13/4/2027,,9,\n"
)

WORDS = [
    *("", " ", "\n", "\t", "\0", ",", ";", ":", "-", '"', "'", "[", "]", "{", "}", "#", "@", "&a"),
    *("*a", "<<", "!", "|", "null", "[]", "{}", "0", "-1", "1e308", "1e-320", "9" * 400, ".nan"),
    *("1,234", "1+2", "２", "²", "٣", "é", "\ufeff", "2027-02-30", "1999-01-01", "A", "B1", "cut"),
    *("cut@A", "id", "min", "Total", "speed", "block", "from", '"\\ud800"', "true"),
]
VALUES = [
    None,
    True,
    0,
    -1,
    0.5,
    3,
    1e5,
    1e17,
    1e300,
    10**400,
    [],
    {},
    [[]],
    [None],
    [{}],
    {"id": "A"},
    "\ud800",
    *WORDS,
]


def damaged_bytes(content, draw):
    for _ in range(draw.choice([1, 1, 2, 4])):
        at, lines = draw.randrange(len(content) + 1), content.split(b"\n")
        word = draw.choice([*re.finditer(rb"[\w.@+-]+", content)] or [re.match(b"", content)])
        line = draw.randrange(len(lines))
        content = draw.choice(
            [
                content[:at],
                content[:at] + draw.randbytes(1) + content[at + 1 :],
                content[:at] + draw.choice(WORDS).encode() + content[at:],
                b"\n".join(lines[:line] + lines[line + 1 :]),
                b"\n".join([*lines[:line], draw.choice(lines), *lines[line:]]),
                *[content[: word.start()] + draw.choice(WORDS).encode() + content[word.end() :]]
                * 4,
            ]
        )
    return content


def slots(data, path=()):
    for key in list(data) if isinstance(data, dict) else range(len(data)):
        yield data, key, (*path, key)
        if isinstance(data[key], dict | list):
            yield from slots(data[key], (*path, key))


def damaged_data(data, draw):
    data = copy.deepcopy(data)
    for _ in range(draw.choice([1, 1, 2, 3])):
        (parent, key, _), (other, other_key, _) = draw.choices(list(slots(data)), k=2)
        if draw.random() < 0.2:
            del parent[key]
        else:
            parent[key] = copy.deepcopy(draw.choice([other[other_key], *draw.sample(VALUES, 2)]))
    return data


def damaged_table(draw):
    content = draw.choice(list(SAVED.values()))
    content = content.encode() if isinstance(content, str) else content
    if not content.startswith(b"PK") or draw.random() < 0.3:
        return damaged_bytes(content, draw)
    source = zipfile.ZipFile(io.BytesIO(content))
    victim = draw.choice([name for name in source.namelist() if re.search("sheet|book", name)])
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as book:
        for name in source.namelist():
            part = source.read(name)
            book.writestr(name, damaged_bytes(part, draw) if name == victim else part)
    return stream.getvalue()


def check(path, settings=()):
    reading = read_project(path, settings)
    contradictions(reading)
    assert project_from_data(json.loads(json.dumps(reading.project.document))) == reading.project


def project_text(folder, draw):
    save(folder, (FORMAT1 / "quantities.csv").read_bytes(), "quantities.csv")
    check(save(folder, damaged_bytes(PROJECT, draw)))


def project_data(folder, draw):
    check(save(folder, json.dumps(damaged_data(DOCUMENT, draw))))


def scenario(folder, draw):
    base, changes = (
        damaged_data(DOCUMENT, draw) if draw.random() < 0.6 else DOCUMENT for _ in "ab"
    )
    save(folder, json.dumps(base), "base.yaml")
    check(save(folder, json.dumps({**changes, "extends": "base.yaml"})))


def setting(folder, draw):
    steps = [str(step) for step in draw.choice(list(slots(DOCUMENT)))[2]]
    steps = [draw.choice(["1", "A", "cut", "east"]) if s.isdigit() else s for s in steps]
    steps += draw.choice([[], [], [draw.choice(WORDS)]])
    check(FORMAT1 / "project.yaml", [f"{'.'.join(steps)}={draw.choice(WORDS)}"])


def table(folder, draw):
    save(folder, damaged_table(draw), "q.csv")
    check(save(folder, JOB + "tables: q.csv"))


def starter(folder, draw):
    path = folder / "job.yaml"
    check(save(folder, starter_around(save(folder, damaged_table(draw), "q.csv"), path)[0]))


def progress_table(folder, draw):
    save(folder, damaged_bytes(PROGRESS, draw), "done.csv")
    check(save(folder, ROAD + CALENDAR + "progress: {date: 20, table: done.csv}"))


def result(folder, draw):
    content = (FORMAT1 / "result.json").read_bytes()
    as_data = json.dumps(damaged_data(json.loads(content), draw))
    path = save(folder, draw.choice([damaged_bytes(content, draw), as_data, as_data]), "r.json")
    assert read_result(path).to_json()


@pytest.mark.parametrize(
    "read", [project_text, project_data, scenario, setting, table, starter, progress_table, result]
)
def test_damage_gives_an_answer_or_a_clear_error(tmp_path, read):
    refused = 0
    for seed in range(RUNS):
        try:
            read(tmp_path, random.Random(seed))
        except InputError as error:
            assert error.faults and all(fault.file and fault.message for fault in error.faults), (
                seed
            )
            refused += 1
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    assert 0 < refused < RUNS, "the damage should be neither always harmless nor always fatal"
