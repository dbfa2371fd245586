"""The project file as text: encodings, scalars as typed, syntax errors and limits."""

import unicodedata

import pytest
import yaml

from linesched_cli.project import limits
from linesched_cli.project.text import yaml as reader
from tests.project.samples import ROAD, load, refusal


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8", "道路 Süd"),
        ("utf-8-sig", "道路"),
        ("utf-16", "道路"),
        ("utf-16-le", "道路"),
        ("utf-16-be", "道路"),
        ("utf-32", "道路"),
        *(
            ("cp932", name)
            for name in ("海岸堤防工事①", "道路", "舗装", "国道", "A工区", "橋", "トンネル")
        ),
        *(
            ("cp1252", name)
            for name in ("Straße Süd", "Déblai", "O’Brien’s road", "m³", "Ärger €", "“A” – road")
        ),
    ],
)
def test_encodings_and_line_ends(tmp_path, encoding, name):
    text = ROAD.replace("Road", name).replace("\n", "\r\n")
    assert load(tmp_path, text.encode(encoding)).name == name


@pytest.mark.parametrize(("encoding", "name"), [("cp1251", "Дорога"), ("gbk", "道路工程")])
def test_an_encoding_that_cannot_be_told_is_declared(tmp_path, encoding, name):
    text = ROAD.replace("Road", name)
    message = refusal(tmp_path, text.encode(encoding))
    assert message.startswith("job.yaml:1:") and "`encoding: shift-jis`" in message
    assert load(tmp_path, f"{text}encoding: {encoding}\n".encode(encoding)).name == name


def test_accents_stored_apart_name_the_same_block(tmp_path):
    apart = unicodedata.normalize("NFD", "Süd")
    text = ROAD.replace("B1", "Süd") + f"zones: [{{id: z, blocks: [{apart}]}}]"
    assert load(tmp_path, text).zones[0].blocks == ("Süd",)


def test_ids_stay_as_typed(tmp_path):
    ids = ["NO", "on", "1.10", "010", "12:30", "2027-04-05", "1e3"]
    text = ROAD.replace("B1, B2, B3", ", ".join(ids)).replace("[20, 30, 40]", "{010: 5, NO: 7}")
    project = load(tmp_path, text)
    assert [block.id for block in project.blocks] == ids
    assert project.work_types[0].quantity == (7, 0, 0, 5, 0, 0, 0)


@pytest.mark.parametrize("typed", ["4e1", "'40'", "４０", "040", "+40.0", "4_0", "!!float 40"])
def test_numbers_as_people_type_them(tmp_path, typed):
    assert load(tmp_path, f"{ROAD}deadline: {typed}").deadline == 40


def test_anchors_and_merge_keys(tmp_path):
    project = load(
        tmp_path,
        """
x-usual: &usual {quantity: 10, speed: &slow {min: 1, max: 2}, crews: 2}
blocks: [A]
work_types:
  - {id: a, crews: 3, <<: *usual}
  - {<<: [{crews: 4}, *usual], id: b, speed: *slow}
""",
        "work_types.a.speed.max=9",
    )
    assert [(w.crews, w.speed_max) for w in project.work_types] == [(3, (9,)), (4, (2,))]


FAULTY = [
    (ROAD + "name: Other", "job.yaml:11: name: this key is repeated (first on line 1)"),
    (ROAD.replace("min: 5", "min: 0,375"), "job.yaml:7: the comma in '0,375'"),
    (ROAD.replace("speed: 5", "speed: 0,375"), "job.yaml:10: work_types.pave.speed: the comma"),
    (ROAD.replace("20, 30", "2,5, 30"), "The comma in '2,5' makes two values"),
    (ROAD.replace("    speed: 5", "\tspeed: 5"), "job.yaml:10: a tab is used for indentation"),
    (ROAD.replace("name: ", "name:\xa0"), "job.yaml:1: a no-break space follows a key"),
    (ROAD + "deadline: .nan", "job.yaml:11: deadline: '.nan' is not a finite number"),
    (ROAD + "deadline: false", "job.yaml:11: deadline: expected a day number or a date"),
    (ROAD + "deadline: 10²", "expected a day number"),
    (ROAD + "calendar: {start: 2027-02-30}", "job.yaml:11: calendar.start: '2027-02-30' is an imp"),
    (ROAD + "calendar: {start: 03/04/2027}", "can be ambiguous; write YYYY-MM-DD"),
    (ROAD.replace("B3]", "B3"), "job.yaml:3: the [ here is not closed"),
    (ROAD.replace("Road", "'Road"), "job.yaml:1: a quote that opens here is never closed"),
    (ROAD.replace("Road", "!!python/name:len"), "job.yaml:1: the tag"),
    (ROAD.replace("Road", "a\x1b[0m"), "job.yaml:1: remove the control character U+001B"),
    (ROAD + "---\nname: b", "job.yaml:12: a second document"),
    (ROAD + "x-a: &a [*a]", "job.yaml:11: *a needs a complete value"),
    ("# nothing\n", "job.yaml:1: the file is empty"),
    ("- a\n", "job.yaml:1: a project has keys"),
    (ROAD + "format: 2\nnew_key: 1", "job.yaml:11: format: the file has format 2"),
]


@pytest.mark.parametrize("parser", [reader._PARSER, yaml.BaseLoader])
@pytest.mark.parametrize(("text", "message"), FAULTY, ids=range(len(FAULTY)))
def test_each_fault_has_its_line_and_cause(tmp_path, monkeypatch, parser, text, message):
    monkeypatch.setattr(reader, "_PARSER", parser)
    found = refusal(tmp_path, text)
    assert message in found and "\n" not in found


def test_deep_nesting_is_refused(tmp_path):
    assert "nested deeper than the limit" in refusal(tmp_path, "a: " + "[" * 200_000)


def test_nesting_through_aliases_is_refused(tmp_path):
    text = "a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(99))
    assert "nested deeper than the limit" in refusal(tmp_path, text)


def test_aliases_may_not_expand_without_limit(tmp_path):
    lines = [f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 10)}]" for n in range(12)]
    assert "limit of 1,000,000 values" in refusal(tmp_path, "\n".join(["a0: &a0 x", *lines]))


def test_a_huge_file_is_refused(tmp_path):
    assert "limit of 16 MB" in refusal(tmp_path, b"#" * (limits.FILE_BYTES + 1))
