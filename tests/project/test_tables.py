"""Tables as people save them."""

import io
import zipfile
from datetime import date

import openpyxl
import pytest
import xlsxwriter

from linesched_cli.project import limits
from linesched_cli.project.load import read_project
from tests.project.samples import CALENDAR, ROAD, load, refusal, save

JOB = "work_types: [{id: cut, speed: 100}, {id: pave, name: 舗装, speed: 100}]\n" + CALENDAR
CLEAN = "block,from,to,cut,pave\nB1,0,250,1200.5,300\nB2,250,1500,0,400\nB3,1500,1600,800,500\n"
ROWS = [
    ["block", "from", "to", "cut", "pave"],
    ["B1", 0, 250, 1200.5, 300],
    ["B2", 250, 1500, None, 400],
    ["B3", 1500, 1600, 800, 500],
]


def job(folder, content, options="", text=JOB):
    save(folder, content, "q.csv")
    return f"{text}tables: {{file: q.csv, {options}}}\n"


def assert_is_clean(project):
    assert [(b.id, b.end) for b in project.blocks] == [("B1", 250), ("B2", 1500), ("B3", 1600)]
    assert [work.quantity for work in project.work_types] == [(1200.5, 0, 800), (300, 400, 500)]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


SEMICOLONS = CLEAN.replace(",", ";")
SAVED = {
    "clean": CLEAN,
    "bom and crlf": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "shift-jis": CLEAN.replace("block,from,to,cut,pave", "工区,起点,終点,cut,舗装").encode("cp932"),
    "windows-1252": CLEAN.replace("cut", "cut (m³)").encode("cp1252"),
    "decimal comma": SEMICOLONS.replace("1200.5", "1.200,5").replace("1500", "1.500"),
    "thousands": CLEAN.replace("1200.5", '"1,200.5"').replace("1500", '"1,500"'),
    "spaces in numbers": SEMICOLONS.replace("1200.5", "1\u202f200,5"),
    "full width": CLEAN.replace("1200.5", "１２００．５").replace("cut", "ｃｕｔ"),
    "case and spaces": CLEAN.replace("block,from,to,cut", " Block , FROM,To ,Cut"),
    "empty rows": CLEAN.replace("\n", "\n,,,,\n\n"),
    "title": "Quantities, rev. 3\nBlock plan\n\n" + SEMICOLONS,
    "excel hint": "sep=;\n" + SEMICOLONS,
    "totals": CLEAN + "Total,,,2000.5,1200\n",
    "totals in japanese": CLEAN + "合　計,,,2000.5,1200\n",
    "unnamed totals": CLEAN + ",,,2000.5,1200\n",
    "footnote": CLEAN + "\nSource: survey\n",
    "units": CLEAN.replace("pave\n", "pave\n,m,m,m3,m2\n").replace("800", "800 m3"),
    "dash for none": CLEAN.replace(",0,400", ",-,400"),
    "other columns": CLEAN.replace("\n", ",Ann,7\n").replace("Ann,7", "Surveyor,Length", 1),
    "row per task": "Work type,Block,From,To,Qty\ncut,B1,0,250,1200.5\ncut,B3,1500,1600,800\n"
    "pave,B1,0,250,300\nPave,B2,250,1500,400\n舗装,B3,1500,1600,500\n",
    "xlsx": workbook(Q=ROWS),
    "xlsx with more": workbook(
        Cover=[["Road"]], Q=[["Title"], [], *([None, *r] for r in ROWS), [None, "Sum", "=1+1"]]
    ),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_table_as_saved_reads_like_the_clean_one(tmp_path, form):
    assert_is_clean(load(tmp_path, job(tmp_path, SAVED[form])))


def test_what_is_left_out_or_inferred_is_noted(tmp_path):
    content = (SAVED["other columns"] + "Total,,,1,1\n").replace("Ann", "Zoë").encode("cp1252")
    notes = " ".join(read_project(save(tmp_path, job(tmp_path, content))).notes)
    assert all(part in notes for part in ("Windows-1252", "row 5", "'Surveyor' is not used"))


@pytest.mark.parametrize(
    ("cell", "settled"),
    [("1,234", {"point": 1234, "comma": 1.234}), ("1.234", {"point": 1.234, "comma": 1234})],
)
def test_an_ambiguous_number_names_the_key_that_settles_it(tmp_path, cell, settled):
    content = f"block;cut;pave\nB1;{cell};5\n"
    message = refusal(tmp_path, job(tmp_path, content))
    assert message.startswith(f"q.csv:2: column 'cut': '{cell}'") and "`decimal: comma`" in message
    for sign, value in settled.items():
        project = load(tmp_path, job(tmp_path, content), f"tables.decimal={sign}")
        assert project.work_types[0].quantity == (value,)


def test_an_ambiguous_date_is_settled_by_a_key_or_by_another_date(tmp_path):
    content = "block,available,cut,pave\nB1,06/04/2027,1,1\n"
    assert "`dates: day-first`" in refusal(tmp_path, job(tmp_path, content))
    assert load(tmp_path, job(tmp_path, content, "dates: day-first")).blocks[0].available == 1
    assert load(tmp_path, job(tmp_path, content, "dates: month-first")).blocks[0].available == 44
    assert load(tmp_path, job(tmp_path, content + "B2,13/04/2027,1,1")).blocks[0].available == 1


def test_keys_settle_encoding_and_headers(tmp_path):
    content = CLEAN.replace("block", "Участок").replace("cut", "Выемка").encode("cp1251")
    assert "`encoding: shift-jis`" in refusal(tmp_path, job(tmp_path, content))
    assert "`columns: {Выемка: cut}`" in refusal(
        tmp_path, job(tmp_path, content, "encoding: cp1251")
    )
    options = "encoding: cp1251, columns: {Участок: block, Выемка: cut}"
    assert_is_clean(load(tmp_path, job(tmp_path, content, options)))


def test_two_sheets_with_tables_need_a_choice(tmp_path):
    content = workbook(Old=ROWS[:2], New=ROWS)
    assert "choose one with `sheet: Old`" in refusal(tmp_path, job(tmp_path, content))
    assert_is_clean(load(tmp_path, job(tmp_path, content, "sheet: new")))


def test_formulas_give_their_stored_values(tmp_path):
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(ROWS):
            sheet.write_row(index, 0, row)
        sheet.write_formula("D2", "=2401/2", None, 1200.5)
    assert_is_clean(load(tmp_path, job(tmp_path, stream.getvalue())))


REFUSED = [
    (CLEAN.replace("pave", "paving"), "q.csv:1: unknown column 'paving'; did you mean 'pave'?"),
    (CLEAN.replace("pave", "Cut"), "q.csv:1: the columns 'cut' and 'Cut' mean the same"),
    (CLEAN.replace("1200.5", "1,200"), "q.csv:2: this row has 6 cells, and the header 5"),
    (CLEAN.replace("1200.5", "#REF!"), "q.csv:2: column 'cut': expected a number, not '#REF!'"),
    (CLEAN.replace("1200.5", "-3"), "q.csv:2: work_types.cut.quantity.B1: '-3' is negative"),
    (CLEAN.replace("800", '"0,5"'), "q.csv:4: '1200.5' and '0,5' are written in different ways"),
    (CLEAN.replace("B2", '"B2'), "q.csv:3: a quote in this row is not closed"),
    (CLEAN.replace("B2", "B1"), "q.csv:3: block 'B1' is in row 2 already"),
    (CLEAN.replace("B2", ""), "q.csv:3: this row has no block"),
    ("block,cut,pave,available\nB1,1,2,46500", "46500 looks like a date"),
    ("task,qty\ncut@B1,1\ncut@B3,1\npave@B2,1\npave@B1,1", "order of the blocks cannot be told"),
    (workbook(Q=[ROWS[0], ["B1", 0, 1, "=1+1", 1]]), "q.csv[Q]:2: column 'cut': this formula has"),
    (workbook(Q=ROWS)[:900], "it is damaged"),
    (b"\xd0\xcf\x11\xe0rest", "save it as xlsx"),
    ("", "q.csv: the table is empty"),
    ("," * (limits.VALUES + 1), "beyond the limit of 1,000,000 cells"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=range(len(REFUSED)))
def test_refusals(tmp_path, content, message):
    assert message in refusal(tmp_path, job(tmp_path, content))


def test_a_workbook_may_not_unpack_without_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", limits.MB)
    with zipfile.ZipFile(stream := io.BytesIO(workbook(Q=ROWS)), "a", zipfile.ZIP_DEFLATED) as book:
        book.writestr("padding.xml", bytes(limits.MB))
    assert "unpacked, the workbook is beyond" in refusal(tmp_path, job(tmp_path, stream.getvalue()))


def test_a_table_lies_over_the_file(tmp_path):
    """Quantities are replaced whole; another empty cell keeps the file's value."""
    content = "block,available,cut,cut max speed,pave.cost.per_unit\nB3,2,5,20,\nb1,,6,,7\n"
    project = load(tmp_path, job(tmp_path, content, text=ROAD))
    cut, pave = project.work_types
    assert [block.available for block in project.blocks] == [0, 0, 2]
    assert (cut.quantity, cut.speed_max) == ((6, 0, 5), (10, 10, 20))
    assert (pave.quantity, pave.per_unit) == ((10, 10, 10), (7, 0, 0))
    assert "unknown block 'B4'" in refusal(tmp_path, job(tmp_path, content + "B4,,1", text=ROAD))


def test_a_scenario_lies_over_the_table_of_its_base(tmp_path):
    save(tmp_path, CLEAN, "base/q.csv")
    save(tmp_path, JOB + "tables: q.csv", "base/job.yaml")
    project = load(tmp_path, "extends: base/job.yaml\nwork_types: [{id: cut, quantity: {B2: 9}}]")
    assert project.work_types[0].quantity == (1200.5, 9, 800)
    assert project.sources[-1].name == "q.csv" and "tables" not in project.document


def test_progress_from_a_table(tmp_path):
    rows = [
        ["Work type", "Block", "Actual start", "Actual finish", "Remaining", "% done"],
        ["cut", "B1", date(2027, 4, 5), "7 Apr 2027 17:00", 0, 100],
        ["cut", "B2", "2027/4/8", None, 12.5, 60],
        ["cut", "B3", None, None, 40, 0],
    ]
    save(tmp_path, workbook(Week=rows), "done.xlsx")
    text = ROAD + CALENDAR + "progress: {date: 2027-04-12, table: done.xlsx}"
    actuals = load(tmp_path, text).progress.tasks
    assert [(str(a.task), a.start, a.finish, a.remaining) for a in actuals] == [
        ("cut@B1", 0, 3, 0),
        ("cut@B2", 3, None, 12.5),
    ]
    assert refusal(tmp_path, text, "progress.date=3").startswith("done.xlsx[Week]:3:")
