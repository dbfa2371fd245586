"""Progress as sites and planning programs report it. The status day is day 15."""

import csv
import io
import json
from datetime import date, datetime

import pytest

from linesched_cli import solve
from linesched_cli.project.load import project_from_data
from linesched_cli.schedule.file import result_from_json
from tests.project.samples import advice, load, refusal, run, save, workbook

ROAD = """\
calendar: {start: 2027-04-05}
cost: {indirect_per_day: 1000}
blocks: {from: 0, to: 600, count: 3}
work_types:
  - {id: earth, name: Earthworks, unit: m3, quantity: [4000, 6000, 3000], speed: 500}
  - {id: paving, unit: m2, quantity: 1500, speed: 500}
"""
BRIDGE = "activities: [{id: bridge, name: Mill bridge, days: 20}]\n"


def job(folder, content, text=ROAD, options=""):
    save(folder, content, "done.csv")
    return f"{text}progress: {{date: 2027-04-26, table: {{file: done.csv, {options}}}}}\n"


def facts(project):
    return [(str(a.task), a.start, a.finish, a.remaining) for a in project.progress.tasks]


def left(project):
    return {str(actual.task): actual.remaining for actual in project.progress.tasks}


def two_rows(header, cell, first=""):
    rows = f"earth@B1;2027-04-05;2027-04-14;{first}\nearth@B2;2027-04-15;;{cell}\n"
    return f"task;actual start;actual finish;{header}\n{rows}"


def percent_format(sheet):
    sheet["D3"].number_format = "0%"


SHEET = [
    ["task", "start", "finish", "Remaining"],
    ["earth@B1", 0, 8, 0],
    ["earth@B2", 8, None, 0.5],
]
P6 = [
    ["task_code", "status_code", "act_start_date", "act_end_date", "remain_drtn_hr_cnt"],
    ["Activity ID", "Activity Status", "Actual Start", "Actual Finish", "Remaining Duration(d)"],
    ["earth@B1", "Completed", datetime(2027, 4, 5, 8), datetime(2027, 4, 14, 17), "0"],
    ["earth@B2", "In Progress", datetime(2027, 4, 15, 8), None, "6"],
    ["earth@B3", "Not Started", None, None, "6"],
]
HALF_LEFT = {
    "days": two_rows("Remaining (days)", 6),
    "days in the cell": two_rows("Remaining", "6d", "0 days"),
    "hours": two_rows("Remaining Duration(h)", 48),
    "weeks": two_rows("Restdauer", "1,2 Wochen"),
    "thousands": two_rows("Remaining (1000 m3)", 3),
    "share": two_rows("Remaining", "50 %"),
    "share in the header": two_rows("Remaining (%)", 50),
    "share in a workbook": workbook(SHEET, change=percent_format),
    "complete": two_rows("% Complete", "50%", "100%"),
    "bare percent": two_rows("Avancement", 50, 100),
    "fraction": two_rows("Progress", "0,5", 1),
    "done": two_rows("Qty to date", 3000),
    "reached": two_rows("Chainage reached", "CH 300"),
    "p6 workbook": workbook(P6),
    "p6 marks": "Activity ID,Start,Finish,Remaining Duration\nearth@B1,05-Apr-27 A,14-Apr-27 A,0\n"
    "earth@B2,15-Apr-27 08:00 A,03-May-27,6\nearth@B3,23-Apr-27*,11-May-27,6\n",
    "project": "ID,Name,Start,Finish,Actual Start,Actual Finish,% Complete\n"
    "1,Earthworks,Mon 4/5/27,Tue 5/11/27,Mon 4/5/27,NA,54%\n"
    "2,Earthworks B1,Mon 4/5/27,Wed 4/14/27,Mon 4/5/27,Wed 4/14/27,100%\n"
    "3,Earthworks B2,Thu 4/15/27,Mon 5/3/27,Thu 4/15/27 8:00 AM,NA,50%\n"
    "4,Earthworks B3,Tue 5/4/27,Tue 5/11/27,NA,NA,0%\n"
    "5,Completion,Tue 5/11/27,Tue 5/11/27,NA,NA,0%\n",
    "programme": "Task Name,Start,Finish,% Complete\nEarthworks B1,2027-04-05,2027-04-14,100%\n"
    "Earthworks B2,2027-04-15,2027-04-22,50%\nEarthworks B3,2027-04-23,2027-05-11,0%\n",
    "other columns": "task,Chainage,Direction,start,finish,remaining,Progress\n"
    "earth@B1,0,north,0,8,,done\nearth@B2,200,north,8,,3000,on track\nearth@B3,400,north,,,,\n",
    "german": "Vorgangsname;Aktueller Anfang;Aktuelles Ende;% Abgeschlossen\n"
    "Earthworks B1;Mo 05.04.27;Mit 14.04.27;100%\nEarthworks B2;Do 15.04.27;NV;50%\n",
    "spanish": "task;Comienzo real;Fin real;Avance\nearth@B1;5 de abril de 2027;14-abr-27;\n"
    "earth@B2;jue 15/04/27;NOD;50%\n",
    "japanese": "工種,工区,着手日,完了日,進捗率\nearth,B1,2027/4/5 (月),2027年4月14日,100%\n"
    "earth,B2,2027/4/15（木）,,50％\n",
}


@pytest.mark.parametrize("form", HALF_LEFT)
def test_every_way_to_say_that_half_is_left(tmp_path, form):
    project = load(tmp_path, job(tmp_path, HALF_LEFT[form]))
    assert facts(project) == [("earth@B1", 0, 8, 0), ("earth@B2", 8, None, 3000)]


def test_five_days_left_take_five_days(tmp_path):
    """Earth ends B2 on day 20 and B3 on day 26, and paving B3 takes it to day 29."""
    project = load(tmp_path, job(tmp_path, two_rows("Remaining (days)", 5)))
    assert left(project)["earth@B2"] == 2500
    assert solve(project, work_limit=0.1, threads=1).finish_date == date(2027, 5, 13)


def test_what_may_be_misread_gets_a_message(tmp_path):
    assert "may be 1% or 100%" in refusal(tmp_path, job(tmp_path, two_rows("Progress", 1)))
    assert "a % sign" in load(tmp_path, job(tmp_path, two_rows("Remaining", 0.4))).notes[0]
    content = two_rows("Remaining (t)", 50)
    key = advice(refusal(tmp_path, job(tmp_path, content))).replace("N", "0.5")
    assert left(load(tmp_path, job(tmp_path, content, options=key)))["earth@B2"] == 25


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("type,block,start,finish\nearth,B1,0,8\npaving,,8,11", "this row has no block"),
        ("task,start,finish\nearth,0,8", "needs `reached` or `% complete`"),
        ("type,reached,start\nearth,,0", "needs `reached` or `% complete`"),
        ("task,start,finish,remaining\nearth@B1,0,8,500", "give either `finish`"),
        ("task,start,finish,remaning\nearth@B1,0,,500", "did you mean 'remaining'?"),
    ],
)
def test_a_row_that_lacks_something_is_not_taken_as_finished(tmp_path, content, message):
    assert message in refusal(tmp_path, job(tmp_path, content))


def test_the_key_for_a_header_that_is_not_known_mends_it(tmp_path):
    content = "Tehtävä,start,finish\nearth@B1,0,8\n"
    key = advice(refusal(tmp_path, job(tmp_path, content))).replace("HEADER", "Tehtävä")
    assert left(load(tmp_path, job(tmp_path, content, options=key))) == {"earth@B1": 0}


def test_work_without_a_start_is_kept_on_estimated_dates(tmp_path):
    """3,500 done at 500 a day is 7 days before the status day."""
    content = "task,start,finish,remaining\nearth@B2,,,2500\nearth@B3,,,3000\n"
    project = load(tmp_path, job(tmp_path, content))
    assert facts(project) == [("earth@B2", 8, None, 2500)]
    assert "done.csv:2: no start or no finish is reported for earth@B2" in project.notes[0]


def test_activities_are_reported_like_tasks(tmp_path):
    for header, cell in (("remaining", 5), ("% complete", "75%"), ("Remaining (h)", 40)):
        content = f"activity,start,{header}\nMill bridge,2027-04-06,{cell}\n"
        assert facts(load(tmp_path, job(tmp_path, content, ROAD + BRIDGE))) == [
            ("bridge", 1, None, 5)
        ]


def test_work_at_a_weekend_keeps_its_dates(tmp_path):
    content = "task,start,finish,remaining\nearth@B1,2027-04-05,2027-04-17,\n"
    content += "paving@B1,2027-04-18,2027-04-18,\nearth@B2,2027-04-24,,5500\n"
    project = load(tmp_path, job(tmp_path, content))
    result = result_from_json(solve(project, work_limit=0.01, threads=1).to_json())
    days = {str(task.id): (task.start_date.day, task.finish_date.day) for task in result.tasks}
    assert (days["earth@B1"], days["paving@B1"], days["earth@B2"][0]) == ((5, 17), (18, 18), 24)
    assert "Sat 2027-04-17" in project.notes[0]


def reached(folder, value, *settings, text=ROAD):
    return load(folder, f"{text}progress: {{date: 15, reached: {value}}}", *settings)


def test_a_chainage_reached_finishes_the_tasks_behind_it(tmp_path):
    """Earth has done 14 days' work and paving 1.5, and both are there on day 15."""
    project = reached(tmp_path, "{earth: 300, paving: CH 100}")
    assert facts(project) == [
        ("earth@B1", 1, 9, 0),
        ("earth@B2", 9, None, 3000),
        ("paving@B1", 13.5, None, 750),
    ]
    assert (
        project_from_data(project.document, ["work_types.earth.speed=9"]).progress
        == project.progress
    )
    assert len(solve(project, work_limit=0.01, threads=1).tasks) == 6


@pytest.mark.parametrize(
    ("value", "settings", "expected"),
    [
        ("50%", [], {"B1": 0, "B2": 3500}),
        ("50%", ["work_types.earth.route=backward"], {"B3": 0, "B2": 2500}),
        ("350", ["work_types.earth.route=backward"], {"B3": 0, "B2": 4500}),
        ("100", ["work_types.earth.route=[B3, B1, B2]"], {"B3": 0, "B1": 2000}),
        ("{from: 400, to: 100, start: 2027-04-06}", [], {"B2": 0, "B1": 2000}),
        ("[{from: 0, to: 250}, {from: 600, to: 350}]", [], {"B1": 0, "B2": 3000, "B3": 0}),
        (
            "[100, 500]",
            ["zones=[{id: e, blocks: [B3], route: backward}]"],
            {"B1": 2000, "B3": 1500},
        ),
        (
            "600",
            ["progress.tasks=[{task: earth@B2, start: 3, remaining: 7}]"],
            {"B1": 0, "B2": 7, "B3": 0},
        ),
        ("0%", [], {}),
    ],
)
def test_a_front_follows_its_route(tmp_path, value, settings, expected):
    project = reached(tmp_path, f"{{earth: {value}}}", *settings)
    assert left(project) == {f"earth@{block}": amount for block, amount in expected.items()}
    assert all(0 <= actual.start < (actual.finish or 15) <= 15 for actual in project.progress.tasks)


def test_fronts_come_from_a_table_too(tmp_path):
    content = "Work type,Reached (km),% complete\nEarthworks,0.3,\npaving,,50%\n"
    project = load(tmp_path, job(tmp_path, content))
    assert left(project) == {"earth@B1": 0, "earth@B2": 3000, "paving@B1": 0, "paving@B2": 750}
    text = ROAD + "progress: {date: 15, reached: {earth: 900}}"
    assert "900 is outside the site, 0 to 600" in refusal(tmp_path, text)


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plan")
    routes = [f"work_types.{name}.route=forward" for name in ("earth", "paving")]
    result = solve(load(folder, ROAD, *routes), work_limit=0.01, threads=1)
    return save(folder, result.to_json(), "plan.json")


def test_a_baseline_brings_its_plan_onto_todays_calendar(tmp_path, plan):
    text = ROAD + f"progress: {{date: 1, baseline: '{plan}'}}"
    project = load(
        tmp_path, text, "calendar.holidays=[2027-04-06]", "work_types.paving.quantity.B1=0"
    )
    baseline = project.progress.baseline
    work = {
        str(item.id): (item.start, item.finish, item.crew, item.speed) for item in baseline.work
    }
    assert work["earth@B2"] == (pytest.approx(7), pytest.approx(19), "earth-1", 500)
    assert len(work) == 5 and baseline.duration == pytest.approx(28)
    assert project_from_data(json.loads(json.dumps(project.document))) == project


def test_a_front_that_is_on_programme_has_the_baselines_dates(tmp_path, plan):
    project = reached(tmp_path, "{earth: 316.6666666667}", f"progress.baseline={plan}")
    times = [time for actual in project.progress.tasks for time in (actual.start, actual.finish)]
    assert times[:3] == pytest.approx([0, 8, 8], abs=1e-4)


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_our_own_export_comes_back_as_it_is(tmp_path, plan, ending):
    assert run("export", plan, "-o", tmp_path / f"out.{ending}").exit_code == 0
    project = load(tmp_path, job(tmp_path, (tmp_path / f"out.{ending}").read_bytes()))
    assert left(project) == {
        "earth@B1": 0,
        "earth@B2": pytest.approx(2500),
        "paving@B1": 0,
    }


def test_our_own_export_comes_back_with_columns_added(tmp_path, plan):
    run("export", plan, "-o", tmp_path / "out.csv")
    rows = list(csv.reader(io.StringIO((tmp_path / "out.csv").read_text("utf-8-sig"))))
    added = [["Actual start", "Actual finish", "Remaining"], ["2027-04-06", date(2027, 4, 16), ""]]
    added += [["2027-04-19", "", 4000], *[["", "", ""]] * 4]
    content = workbook([row + more for row, more in zip(rows, added, strict=True)])
    project = load(tmp_path, job(tmp_path, content))
    assert facts(project) == [("earth@B1", 1, 10, 0), ("earth@B2", 10, None, 4000)]
