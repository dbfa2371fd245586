"""CSV and xlsx, read back with the csv module and openpyxl."""

import csv
import io
import zipfile
from datetime import date, datetime

import openpyxl
import pytest

from linesched_cli.exchange.render import Export
from linesched_cli.exchange.spreadsheet import csv_bytes
from tests.exchange import plans
from tests.written_plans import jobs, spread, written

FORMULAS = ["=SUM(A1)", "+1", "-1", "@A1", "＝1+1"]


def csv_rows(result, start=None):
    text = Export("csv", start).render(result).content.decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text, newline="")))


def workbook(result, start=None):
    return openpyxl.load_workbook(io.BytesIO(Export("xlsx", start).render(result).content))


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_csv_has_a_mark_and_writes_each_kind_of_cell():
    row = ["舗装, 表層", -2.5, 3.0, date(2027, 4, 5), None, "a\tb\r\nc\x1b"]
    assert csv_bytes([row]).decode() == '\ufeff"舗装, 表層",-2.5,3,2027-04-05,,a b  c \r\n'


@pytest.mark.parametrize("name", [*FORMULAS, " =1"])
def test_csv_text_is_never_a_formula(name):
    assert csv_bytes([[name]]).decode("utf-8-sig") == f"'{name}\r\n"


def test_a_task_row_starts_with_what_a_viewer_pastes():
    """dig@B ends on day 4, and may slip half a day before pave@B, on day 5.5, feels it."""
    assert list(csv_rows(plans.lane())[1].items()) == [
        ("task", "dig@B"),
        ("description", "Excavation B"),
        ("start_date", "2027-04-28"),
        ("finish_date", "2027-04-30"),
        ("start_position", "100"),
        ("end_position", "250"),
        ("work_type", "dig"),
        ("crew", "dig-1"),
        ("block", "B"),
        ("start_chainage", "100"),
        ("end_chainage", "250"),
        ("start", "2.5"),
        ("finish", "4"),
        ("duration", "1.5"),
        ("quantity", "150"),
        ("unit", "m3"),
        ("speed", "100"),
        ("float", "0.5"),
        ("critical", "no"),
        ("cost", "300"),
        ("state", "planned"),
        ("direction", "forward"),
    ]


def test_positions_follow_a_crew_that_works_backward():
    work = {"id": "W", "quantity": 1, "speed": 1, "route": "backward"}
    row = csv_rows(plans.solved(plans.two_trades(work_types=[work])))[1]
    assert (row["start_position"], row["end_position"]) == ("250", "100")
    assert (row["start_chainage"], row["end_chainage"]) == ("100", "250")


def test_positions_follow_the_direction_in_the_result_and_not_the_order_of_blocks():
    data = plans.two_trades(work_types=[{"id": "W", "quantity": 1, "speed": 1}])
    rows = csv_rows(written(data, {"W@A": (0, 1, {"direction": "backward"}), "W@B": (1, 2)}))
    ends = [(row["start_position"], row["end_position"], row["direction"]) for row in rows]
    assert ends == [("100", "0", "backward"), ("100", "250", "forward")]


def test_activities_are_rows_and_resources_a_sheet():
    book = workbook(spread())
    rows = {row["task"]: row for row in records(book["Tasks"])}
    places = [(rows[n]["start_position"], rows[n]["end_position"]) for n in ("test", "design")]
    assert places == [(100, 300), (None, None)]
    assert (rows["pave@B2"]["duration"], rows["pave@B2"]["days_worked"]) == (5, 3)
    crane = [(r["start"], r["finish"], r["used_by"]) for r in records(book["Resources"])][:2]
    assert crane == [(0, 3, "design"), (3, 7, "bridge")]
    assert [row["task"] for row in records(workbook(jobs())["Tasks"])] == ["east", "west", "deck"]


def test_stations_zones_and_a_planar_site_add_their_columns():
    blocks = [
        {"id": "A", "from": "0+000", "to": "1+050", "across": [0, 10]},
        {"id": "B", "from": "0+000", "to": "1+050", "across": [10, 25]},
    ]
    zones = [{"id": "north", "blocks": ["B"]}]
    data = plans.two_trades(blocks=blocks, zones=zones, chainage={"station": 1000})
    extras = [list(row.values())[-6:-1] for row in csv_rows(plans.solved(data))[:2]]
    assert extras == [["0+000", "1+050", "0", "10", ""], ["0+000", "1+050", "10", "25", "north"]]


def test_without_a_calendar_there_are_days_until_a_start_is_given():
    """From Friday 2 April, days 2.5 to 4 are Tuesday and Wednesday."""
    result = plans.solved(plans.two_trades(calendar=None))
    assert "--start" in Export("csv").render(result).notes[0]
    row = csv_rows(result)[1]
    assert (row["start_date"], row["finish_date"], row["finish"]) == ("", "", "4")
    row = csv_rows(result, date(2027, 4, 2))[1]
    assert (row["start_date"], row["finish_date"]) == ("2027-04-06", "2027-04-07")
    assert workbook(result, date(2027, 4, 2))["Months"]["A2"].value == datetime(2027, 4, 1)


def test_the_workbook_has_real_dates_and_numbers():
    task = records(workbook(plans.lane())["Tasks"])[1]
    assert (task["start_date"], task["start"], task["cost"]) == (datetime(2027, 4, 28), 2.5, 300)


def test_the_workbook_has_crews_and_months():
    """April has four of the 6.5 days: all the digging, at 800, and half a day of paving."""
    book = workbook(plans.lane())
    assert book.sheetnames == ["Tasks", "Crews", "Months", "Summary"]
    crews = [(c["crew"], c["working_days"], c["route"]) for c in records(book["Crews"])]
    assert crews == [("dig-1", 4, "A, B"), ("pave-1", 3, "A, B")]
    header, april, may = book["Months"].values
    assert header[1:] == ("working_days", "cost", "cumulative_cost", "Excavation (m3)", "pave")
    assert (april[0], may[0]) == (datetime(2027, 4, 1), datetime(2027, 5, 1))
    assert april[1:] == pytest.approx((4, 1200, 1200, 400, 5))
    assert may[1:] == pytest.approx((2.5, 250, 1450, 0, 25))
    assert dict(book["Summary"].values)["total_cost"] == pytest.approx(1450)


def test_the_workbook_has_milestones():
    first = records(workbook(plans.replanned())["Milestones"])[0]
    assert first["reached_date"] == datetime(2027, 4, 30)
    assert (first["due_date"], first["days_late"]) == (datetime(2027, 4, 28), 0.5)


def test_names_stay_text_in_the_workbook():
    names = [*FORMULAS, "舗装", "#N/A", "010", "{=1}", "http://a", "<r><t>&</r>"]
    book = workbook(plans.solved(plans.named(*names)))
    cells = book["Months"][1][4:]
    assert [cell.value for cell in cells] == names
    assert all(cell.quotePrefix for cell in cells[: len(FORMULAS)])
    kinds = {cell.data_type for sheet in book for row in sheet for cell in row}
    assert kinds == {"s", "n", "d"}


def test_the_workbook_holds_no_time_of_writing():
    with zipfile.ZipFile(io.BytesIO(Export("xlsx").render(plans.lane()).content)) as parts:
        assert {part.date_time[0] for part in parts.infolist()} == {1980}
        assert str(date.today()).encode() not in parts.read("docProps/core.xml")
