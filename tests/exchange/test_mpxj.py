"""MPXJ, which shares nothing with us, reads both exports and schedules them again."""

import importlib.util
import json
import os
import shutil
import subprocess
import sys
from datetime import date, datetime
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

import pytest

from linesched_cli import api
from linesched_cli.exchange.render import Export
from linesched_cli.project.calendar import Calendar
from tests.exchange import plans
from tests.helpers import PROJECTS, random_project

START = date(2027, 4, 3)
MINUTE = 1 / 480
ENDINGS = {"mspdi": "xml", "xer": "xer"}
CHARSETS = {"cp932": "windows-31j", "cp1251": "windows-1251", "UTF-8": "UTF-8"}
AWKWARD = ['A "quoted" <b>&amp;', "=1+1", "Béton\tarmé\r\n%T", "x" * 300, "%E"]


def example(path):
    """Any schedule will do, so the solver may stop far from the best."""
    return api.solve(api.load(path), work_limit=plans.WORK_LIMIT, gap=0.9, threads=1)


def drawn(seed, *rules):
    return plans.solved(random_project(seed, 3, 3, rules))


def long_chain():
    """Each task's 17.3 minutes would round the same way, to an hour lost over 200 of them."""
    work = {"id": "W", "quantity": 17.3, "speed": 480, "route": "forward"}
    calendar = {"start": "2027-12-30", "workdays": ["sun", "tue", "sat"]}
    calendar["holidays"] = [{"from": "2028-01-02", "to": "2028-01-20"}, "2028-01-25"]
    blocks = {"from": 0, "to": 200, "count": 200}
    return plans.solved(plans.two_trades(blocks=blocks, work_types=[work], calendar=calendar))


CASES = {
    **{path.stem: partial(example, path) for path in sorted(PROJECTS.glob("*.yaml"))},
    "lane": plans.lane,
    "replanned": plans.replanned,
    "long-chain": long_chain,
    "moves": partial(drawn, 1, "move", "continuous", "crews", "wait_after", "elapsed_wait"),
    "dates": partial(drawn, 2, "available", "closures", "milestone", "deadline", "idle_cost"),
    "zones": partial(drawn, 3, "zone_order", "zone_crews", "clear_blocks", "links"),
    "progress": partial(drawn, 4, "progress", "wait_after", "move", "milestone", "calendar"),
}
TEXTS = {
    "awkward": lambda: plans.solved(plans.named(*AWKWARD)),
    "japanese": lambda: plans.solved(plans.named("掘削", "表層ソ")),
    "russian": lambda: plans.solved(plans.named("Выемка")),
    "mixed": lambda: plans.solved(plans.named("掘削", "Straße", "ถนน")),
}
each_format = pytest.mark.parametrize("form", ENDINGS)
each_case = pytest.mark.parametrize("case", CASES)


def require_java():
    has_java = shutil.which("java") or os.environ.get("JAVA_HOME")
    if not (has_java and importlib.util.find_spec("mpxj") and importlib.util.find_spec("jpype")):
        message = "MPXJ needs Java, and the packages mpxj and jpype1"
        if os.environ.get("LINESCHED_REQUIRE_TOOLS") == "1":
            pytest.fail(message)
        pytest.skip(message)


def read_back(results, folder):
    """MPXJ's findings by case and format, from one run of Java."""
    files = {}
    for case, result in results.items():
        for form, ending in ENDINGS.items():
            rendered = Export(form, None if result.project.calendar else START).render(result)
            (path := folder / f"{case}.{ending}").write_bytes(rendered.content)
            # An XER file does not state its encoding, so take it from what the user is told.
            told = [java for name, java in CHARSETS.items() if name in " ".join(rendered.notes)]
            files[case, form] = [str(path), told[0] if told else None]
    answer = folder / "findings.json"
    command = [sys.executable, str(Path(__file__).with_name("mpxj_reader.py")), str(answer)]
    subprocess.run(command, input=json.dumps(list(files.values())), text=True, check=True)
    return dict(zip(files, json.loads(answer.read_text()), strict=True))


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Gives a case's result, and what MPXJ found in its export."""
    require_java()
    results = {case: make() for case, make in (CASES | TEXTS).items()}
    findings = read_back(results, tmp_path_factory.mktemp("exports"))

    def look_up(case, form):
        assert results[case].tasks
        assert findings[case, form]["errors"] == []
        return results[case], findings[case, form]

    return look_up


def tasks_in(found):
    return {task["fields"]["Task"]: task for task in found["tasks"] if not task["milestone"]}


def milestones_in(found):
    return {task["name"]: task for task in found["tasks"] if task["milestone"]}


def day(found, moment):
    """Working days from the start, on the calendar that MPXJ read."""
    at = datetime.fromisoformat(moment)
    hours = at.hour + at.minute / 60
    assert 8 <= hours <= 12 or 13 <= hours <= 17
    return found["working_dates"].index(str(at.date())) + (hours - 8 - (hours >= 13)) / 8


def near(days, minutes=1):
    return pytest.approx(days, abs=minutes * MINUTE)


@each_case
@each_format
def test_every_task_is_found_with_its_dates_place_and_crew(read, case, form):
    result, found = read(case, form)
    project, tasks = result.project, tasks_in(found)
    calendar = project.calendar or Calendar(START)
    assert len(found["tasks"]) == len(result.tasks) + len(project.milestones) + 1
    assert sorted(found["resources"]) == sorted({task.crew for task in result.tasks})
    for ours in result.tasks:
        theirs, block = tasks[str(ours.id)], project.block(ours.block)
        name = project.work_type(ours.work_type).name
        assert (theirs["group"], theirs["name"]) == (name, f"{name} {ours.block}")
        assert theirs["start"][:10] == str(ours.start_date or calendar.start_date(ours.start))
        assert theirs["finish"][:10] == str(ours.finish_date or calendar.finish_date(ours.finish))
        assert day(found, theirs["start"]) == near(ours.start)
        assert day(found, theirs["finish"]) == near(ours.finish)
        assert theirs["duration"] * MINUTE == near(ours.finish - ours.start, 2)
        assert theirs["crews"] == [ours.crew]
        assert theirs["fields"]["Work type"] == ours.work_type
        assert theirs["fields"].get("Start chainage", 0) == pytest.approx(block.start)
        assert theirs["fields"].get("End chainage", 0) == pytest.approx(block.end)
        assert theirs["fields"]["Speed"] == pytest.approx(ours.speed, abs=1e-6)


@each_case
@each_format
def test_every_link_is_found_with_its_lag_and_kind(read, case, form):
    """But for one into work that began out of turn, which would move that work."""
    result, found = read(case, form)
    tasks, ours = tasks_in(found), {str(task.id): task for task in result.tasks}
    names = {task["key"]: name for name, task in tasks.items()}
    links = {(names[x["before"]], name): x for name, task in tasks.items() for x in task["links"]}
    expected = [
        link
        for link in result.links
        if ours[link.after].state == "planned"
        or ours[link.after].start >= ours[link.before].finish + link.wait
    ]
    assert set(links) == {(link.before, link.after) for link in expected} != set()
    for link in expected:
        theirs = links[link.before, link.after]
        assert theirs["type"] == "FINISH_START"
        assert theirs["lag"] * MINUTE == near(link.wait, 2)
        reason = f"{link.rule} ({link.kind})"
        if form == "xer":
            assert theirs["notes"] == reason
        else:
            assert f"After {link.before}: {reason}" in tasks[link.after]["notes"].splitlines()


@each_case
@each_format
def test_scheduling_again_keeps_every_date_to_the_minute(read, case, form):
    _, found = read(case, form)
    for task in found["tasks"]:
        assert task["rescheduled"] == [task["start"], task["finish"]], task["name"]


@each_case
@each_format
def test_the_calendar_holds_for_a_year_past_the_end(read, case, form):
    result, found = read(case, form)
    calendar = result.project.calendar or Calendar(START)
    dates = found["working_dates"]
    assert len(dates) > result.duration + 100
    assert dates == [str(calendar.date_of(index)) for index in range(len(dates))]


@each_case
@each_format
def test_milestones_and_the_deadline_are_found(read, case, form):
    result, found = read(case, form)
    expected = {m.id: (m.reached, m.due) for m in result.milestones}
    expected["Completion"] = (result.duration, result.project.deadline)
    milestones = milestones_in(found)
    assert set(milestones) == set(expected)
    for name, (reached, due) in expected.items():
        theirs = milestones[name]
        assert day(found, theirs["finish"]) == near(reached)
        their_due = theirs["deadline" if form == "mspdi" else "constraint_date"]
        assert (their_due and day(found, their_due)) == (due and near(due))


@each_format
def test_the_lane_has_the_dates_worked_out_by_hand(read, form):
    """Links alone hold them: with a constraint on every task, a delay would move nothing."""
    tasks = tasks_in(read("lane", form)[1])
    assert {name: task["rescheduled"] for name, task in tasks.items()} == {
        "dig@A": ["2027-04-26T08:00", "2027-04-28T12:00"],
        "dig@B": ["2027-04-28T13:00", "2027-04-30T17:00"],
        "pave@A": ["2027-04-30T13:00", "2027-05-07T12:00"],
        "pave@B": ["2027-05-07T13:00", "2027-05-10T12:00"],
    }
    assert not any(task["constraint_date"] for task in tasks.values())


@each_format
def test_progress_is_found(read, form):
    _, found = read("replanned", form)
    tasks = tasks_in(found) | milestones_in(found)
    assert found["status"] == "2027-05-06T08:00"
    actuals = {name: (t["actual_start"], t["actual_finish"]) for name, t in tasks.items()}
    assert {name: dates for name, dates in actuals.items() if any(dates)} == {
        "dig@A": ("2027-04-26T10:00", "2027-04-30T12:00"),
        "pave@A": ("2027-04-30T08:00", None),
        "first cut": ("2027-04-30T12:00", "2027-04-30T12:00"),
    }
    assert tasks["dig@A"]["remaining"] == 0
    assert tasks["pave@A"]["remaining"] == pytest.approx(1.5 * 480)


@each_format
@pytest.mark.parametrize("case", ["japanese", "russian", "mixed"])
def test_names_in_other_scripts_are_found(read, case, form):
    result, found = read(case, form)
    groups = [task["group"] for task in tasks_in(found).values()]
    assert groups == [work.name for work in result.project.work_types]


@each_format
def test_awkward_names_break_nothing(read, form):
    groups = [task["group"] for task in tasks_in(read("awkward", form)[1]).values()]
    long_name = groups.pop(3)
    assert groups == ['A "quoted" <b>&amp;', "=1+1", "Béton armé  %T", "%E"]
    assert len(long_name) == {"mspdi": 255, "xer": 100}[form]


def test_elements_come_in_the_order_of_the_schema(read):
    """MPXJ takes them in any order, but Project does not."""
    result, found = read("replanned", "mspdi")
    root = ElementTree.fromstring(Export("mspdi").render(result).content)
    for path, order in found["element_order"].items():
        elements = root.findall("/{*}".join([".", *path.split("$")[1:]]))
        assert elements, path
        for element in elements:
            places = [order.index(child.tag.partition("}")[2].lower()) for child in element]
            assert places == sorted(places), path
