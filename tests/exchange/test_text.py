"""Users' text in Project XML and XER: it arrives whole, or the user is told."""

import unicodedata
from xml.etree import ElementTree

import pytest

from linesched_cli.errors import InputError
from linesched_cli.exchange.codepage import choose_encoding
from linesched_cli.exchange.render import Export
from linesched_cli.project.load import project_from_data
from tests.exchange import plans

PROJECT = "{http://schemas.microsoft.com/project}"


def xer_tables(content, encoding="cp1252"):
    """Fails if any row has more or fewer cells than its table has columns."""
    header, *lines, end = content.decode(encoding).removesuffix("\r\n").split("\r\n")
    assert (header[:6], end) == ("ERMHDR", "%E")
    tables = {}
    for kind, *cells in (line.split("\t") for line in lines):
        if kind == "%T":
            rows = tables[cells[0]] = []
        elif kind == "%F":
            columns = cells
        else:
            assert kind == "%R"
            rows.append(dict(zip(columns, cells, strict=True)))
    return tables


def with_ids(*ids):
    works = [{"id": name, "quantity": 1, "speed": 1} for name in ids]
    return plans.solved(plans.two_trades(work_types=works))


@pytest.mark.parametrize(
    ("names", "country", "encoding"),
    [
        (["Béton m³", "€"], "JP", "cp1252"),
        ([unicodedata.normalize("NFD", "Béton")], "FR", "cp1252"),
        (["Łódź"], "PL", "cp1250"),
        (["Выемка"], "JP", "cp1251"),
        (["掘削 m³", "髙①〜¥"], "JP", "cp932"),
        (["路面"], "CN", "cp936"),
        (["포장"], "JP", "cp949"),
        (["掘削", "Straße", "ถนน"], "JP", "utf-8"),
    ],
)
def test_the_code_page_is_one_that_holds_the_names(names, country, encoding):
    data = plans.named(*names, calendar={"start": "2027-04-05", "country": country})
    assert choose_encoding(project_from_data(data)) == encoding


def test_a_code_page_and_a_respelling_are_reported():
    result = plans.solved(plans.named("掘削 m³"))
    rendered = Export("xer").render(result)
    assert xer_tables(rendered.content, "cp932")["TASK"][0]["task_name"] == "掘削 m3 A"
    assert "cp932 (Japanese)" in rendered.notes[0]
    assert "respelt: '掘削 m³'" in rendered.notes[1]
    rendered = Export("xer", encoding="UTF8").render(result)
    assert xer_tables(rendered.content, "utf-8")["TASK"][0]["task_name"] == "掘削 m³ A"
    assert rendered.notes == []


@pytest.mark.parametrize(
    ("encoding", "message"),
    [
        ("windows-1252", "cp1252 has no '掘', which is in '掘削'"),
        ("utf-16", "choose one of cp1252"),
    ],
)
def test_an_encoding_that_would_lose_text_is_refused(encoding, message):
    with pytest.raises(InputError, match=message):
        Export("xer", encoding=encoding).check(project_from_data(plans.named("掘削")))


@pytest.mark.parametrize("form", ["csv", "xlsx", "mspdi", "xer"])
def test_plain_names_need_no_note_and_control_characters_get_one(form):
    assert Export(form).render(plans.lane()).notes == []
    (note,) = Export(form).render(plans.solved(plans.named("a\tb\nc\x1b"))).notes
    assert "became spaces: 'a\\tb\\nc\\x1b" in note


def test_control_characters_break_no_row_and_no_xml():
    result = plans.solved(plans.named("a\tb\r\n%R\x01\x7f", name="one\ntwo"))
    tables = xer_tables(Export("xer").render(result).content)
    assert [node["wbs_name"] for node in tables["PROJWBS"]][:2] == ["one two", "a b  %R  "]
    root = ElementTree.fromstring(Export("mspdi").render(result).content)
    assert root.findtext(f"{PROJECT}Tasks/{PROJECT}Task/{PROJECT}Name") == "a b  %R  "


def test_long_ids_and_ids_that_differ_in_case_stay_distinct_in_xer():
    long = "w" * 150
    rendered = Export("xer").render(with_ids(f"{long}1", f"{long}2", "cut", "CUT"))
    tables = xer_tables(rendered.content)
    for table, column in [
        ("TASK", "task_code"),
        ("RSRC", "rsrc_short_name"),
        ("PROJWBS", "wbs_short_name"),
    ]:
        codes = [row[column] for row in tables[table]]
        assert len({code.lower() for code in codes}) == len(codes)
        assert max(map(len, codes)) == 40
    names = [task["task_name"] for task in tables["TASK"]]
    assert (len(names[1]), names[1][-4:]) == (120, "w1 B")
    assert any("made distinct" in note for note in rendered.notes)
    assert any("shortened to 120" in note for note in rendered.notes)


def test_a_shortened_id_is_the_same_in_the_next_plan():
    def code(*ids):
        return xer_tables(Export("xer").render(with_ids(*ids)).content)["TASK"][-2]["task_code"]

    assert code("w" * 50) == code("w" * 51, "w" * 50)


def test_crews_lose_the_signs_that_project_bars_and_stay_distinct():
    rendered = Export("mspdi").render(with_ids("cut[a,b]", "cut(a b)"))
    resources = ElementTree.fromstring(rendered.content).iter(f"{PROJECT}Resource")
    first, second = (resource.findtext(f"{PROJECT}Name") for resource in resources)
    assert first == "cut(a b)-1"
    assert second.startswith("cut(a b)-1~")
    assert "'cut[a,b]-1'" in rendered.notes[0]
