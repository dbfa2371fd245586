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
from linesched_cli.schedule.pace import paces
from tests.exchange import plans
from tests.helpers import PROJECTS, random_project, random_site
from tests.written_plans import jobs, spread, written

START = date(2027, 4, 3)
MINUTE = 1 / 480
ENDINGS = {"mspdi": "xml", "xer": "xer"}
CHARSETS = {"cp932": "windows-31j", "cp1251": "windows-1251", "UTF-8": "UTF-8"}
AWKWARD = ['A "quoted" <b>&amp;', "=1+1", "Béton\tarmé\r\n%T", "x" * 300, "%E"]


def example(path):
    """Any schedule will do, so the solver may stop far from the best."""
    return api.solve(api.load(path), work_limit=0.02, quick=True, threads=1)


def drawn(seed, *rules):
    return plans.solved(random_project(seed, 3, 3, rules))


def site(seed):
    return plans.solved(random_site(seed))


def long_chain():
    """Each task's 17.3 minutes would round the same way, to an hour lost over 200 of them."""
    work = {"id": "W", "quantity": 17.3, "speed": 480, "route": "forward"}
    calendar = {"start": "2027-12-30", "workdays": ["sun", "tue", "sat"]}
    calendar["holidays"] = [{"from": "2028-01-02", "to": "2028-01-20"}, "2028-01-25"]
    blocks = {"from": 0, "to": 200, "count": 200}
    return plans.solved(plans.two_trades(blocks=blocks, work_types=[work], calendar=calendar))


def frost():
    """Digging stops for the second week, and a Saturday is worked in the first."""
    season = {"name": "frost", "from": "2027-04-12", "to": "2027-04-16", "pace": 0}
    data = plans.two_trades(
        blocks=["A"],
        work_types=[{"id": "dig", "quantity": 8, "speed": 1}],
        calendar={"start": "2027-04-05", "extra_workdays": ["2027-04-10"]},
        seasons=[season | {"work_types": ["dig"]}],
    )
    return written(data, {"dig@A": (0, 13)})


CASES = {
    **{path.stem: partial(example, path) for path in sorted(PROJECTS.glob("*.yaml"))},
    "lane": plans.lane,
    "replanned": plans.replanned,
    "long-chain": long_chain,
    "moves": partial(drawn, 1, "move", "continuous", "crews", "wait_after", "elapsed_wait"),
    "dates": partial(drawn, 2, "available", "closures", "milestone", "deadline", "idle_cost"),
    "zones": partial(drawn, 3, "zone_order", "zone_crews", "clear_blocks", "links"),
    "progress": partial(drawn, 4, "progress", "wait_after", "move", "milestone", "calendar"),
    **{f"site-{seed}": partial(site, seed) for seed in (1, 2, 18)},
}
WRITTEN = {"spread": spread, "spread-merged": spread, "jobs": jobs, "frost": frost}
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
            start = None if result.project.calendar else START
            rendered = Export(form, start, merge=case.endswith("merged")).render(result)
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
    results = {case: make() for case, make in (CASES | WRITTEN | TEXTS).items()}
    findings = read_back(results, tmp_path_factory.mktemp("exports"))

    def look_up(case, form):
        assert results[case].duration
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
def test_every_task_and_activity_is_found_with_its_dates_place_and_crew(read, case, form):
    result, found = read(case, form)
    project, tasks = result.project, tasks_in(found)
    calendar, work = project.calendar or Calendar(START), [*result.tasks, *result.activities]
    assert len(found["tasks"]) == len(work) + len(project.milestones) + 1
    assert set(found["resources"]) >= {task.crew for task in result.tasks}
    for ours in (each for each in work if each.finish > each.start):
        theirs = tasks[str(ours.id)]
        assert theirs["start"][:10] == str(ours.start_date or calendar.start_date(ours.start))
        assert theirs["finish"][:10] == str(ours.finish_date or calendar.finish_date(ours.finish))
        if paces(project).of(ours.id).is_steady:
            assert day(found, theirs["start"]) == near(ours.start)
            assert day(found, theirs["finish"]) == near(ours.finish)
            assert theirs["duration"] * MINUTE == near(ours.finish - ours.start, 2)
    for ours in result.tasks:
        theirs, block = tasks[str(ours.id)], project.block(ours.block)
        name = project.work_type(ours.work_type).name
        assert (theirs["group"], theirs["name"]) == (name, f"{name} {ours.block}")
        assert theirs["crews"][0] == ours.crew
        assert theirs["fields"]["Work type"] == ours.work_type
        assert theirs["fields"].get("Start chainage", 0) == pytest.approx(block.start)
        assert theirs["fields"].get("End chainage", 0) == pytest.approx(block.end)
        assert theirs["fields"]["Speed"] == pytest.approx(ours.speed, abs=1e-6)


@pytest.mark.parametrize("case", ["lane", "replanned", "moves", "dates", "zones", "progress"])
@each_format
def test_every_link_from_finish_to_start_is_found_with_its_lag_and_kind(read, case, form):
    """But for one into work that began out of turn, which would move that work."""
    result, found = read(case, form)
    tasks, ours = tasks_in(found), {str(task.id): task for task in result.tasks}
    names = {task["key"]: name for name, task in tasks.items()}
    links = {(names[x["before"]], name): x for name, task in tasks.items() for x in task["links"]}
    expected = {}
    for link in result.links:
        after = ours[link.after]
        if after.state == "planned" or after.start >= ours[link.before].finish + link.wait:
            expected.setdefault((link.before, link.after), []).append(link)
    assert set(links) == set(expected) != set()
    for (before, after), rules in expected.items():
        theirs = links[before, after]
        assert theirs["type"] == "FINISH_START"
        assert theirs["lag"] * MINUTE == near(max(link.wait for link in rules), 2)
        reason = ", ".join(dict.fromkeys(f"{link.rule} ({link.kind})" for link in rules))
        if form == "xer":
            assert theirs["notes"] == reason
        else:
            assert f"After {before}: {reason}" in tasks[after]["notes"].splitlines()


@pytest.mark.parametrize("case", CASES | WRITTEN)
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
    milestones = {n: m for n, m in milestones_in(found).items() if m["group"] == "Milestones"}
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


@each_case
@each_format
def test_the_assignments_carry_all_that_the_work_and_the_crews_cost(read, case, form):
    result, found = read(case, form)
    apart = sum(result.cost.terms.get(term, 0) for term in ("penalty", "bonus", "peak"))
    for total in (found["assigned_cost"], sum(task["cost"] for task in found["tasks"])):
        assert total == pytest.approx(
            result.cost.direct - apart, rel=1e-4, abs=0.01 * len(found["tasks"])
        )


@each_format
def test_each_activity_has_its_own_cost_and_its_hours_of_plant(read, form):
    """Paving takes 40 t a day for 24 hours, whatever weekend lies between."""
    tasks = tasks_in(read("spread", form)[1])
    costs = {name: round(task["cost"]) for name, task in tasks.items() if task["cost"]}
    assert costs == {"dig@B1": 100, "dig@B2": 200, "dig@B3": 300, "bridge": 5000}
    assert tasks["bridge"]["hours"] == {"One-off work": 32, "crane": 32}
    assert tasks["pave@B2"]["hours"] == {"pave-1": 24, "asphalt (t/day)": 960}


@each_format
def test_crews_have_the_days_of_the_site(read, form):
    _, found = read("frost", form)
    assert found["resource_days"] == {"dig-1": len(found["working_dates"])}
    assert "2027-04-10" in found["working_dates"]


@each_format
@pytest.mark.parametrize(
    ("case", "name", "calendar", "days", "dates"),
    [
        ("spread", "pave@B2", "week", 3, ["2027-04-09T08:00", "2027-04-13T17:00"]),
        ("spread", "dig@B3", "Site", 2, ["2027-04-09T08:00", "2027-04-10T17:00"]),
        ("frost", "dig@A", "Site less frost", 8, ["2027-04-05T08:00", "2027-04-20T17:00"]),
    ],
)
def test_work_pauses_by_its_own_calendar(read, form, case, name, calendar, days, dates):
    task = tasks_in(read(case, form)[1])[name]
    assert (task["calendar"], task["duration"], task["rescheduled"]) == (
        calendar,
        days * 480,
        dates,
    )


def links_in(found):
    names = {task["key"]: task["fields"].get("Task") for task in found["tasks"]}
    return {
        (names[link["before"]], name, link["type"], round(link["lag"] / 480, 2))
        for name, task in tasks_in(found).items()
        for link in task["links"]
        if link["type"] != "FINISH_START"
    }


def test_a_lag_inside_a_task_becomes_links_between_the_starts_and_the_finishes(read):
    """In B2 paving could be a day sooner, and its lags leave out the weekend. Project takes one
    link of each pair."""
    starts = {
        ("dig@B1", "pave@B1", "START_START", 1),
        ("dig@B2", "pave@B2", "START_START", 1),
        ("dig@B2", "bridge", "START_START", 1),
        ("pave@B3", "test", "FINISH_FINISH", -1),
        ("design", "test", "START_FINISH", 4),
    }
    finishes = {
        ("dig@B1", "pave@B1", "FINISH_FINISH", 2),
        ("dig@B2", "pave@B2", "FINISH_FINISH", 2),
        ("dig@B2", "bridge", "FINISH_FINISH", 3),
    }
    assert links_in(read("spread", "mspdi")[1]) == starts
    assert links_in(read("spread", "xer")[1]) == starts | finishes


@each_format
def test_links_alone_hold_trailing_work_and_an_activity_of_no_days_is_a_milestone(read, form):
    """In XER a date holds the finish that a negative lag puts at the end of a day."""
    _, found = read("spread", form)
    held = {task["name"] for task in found["tasks"] if task["constraint_date"]}
    assert held == ({"permit"} if form == "mspdi" else {"permit", "Load test"})
    assert milestones_in(found)["permit"]["rescheduled"] == ["2027-04-06T17:00"] * 2


@each_format
def test_a_run_is_merged_with_its_stretch_and_cost(read, form):
    tasks = tasks_in(read("spread-merged", form)[1])
    assert set(tasks) == {"dig@B1..B3", "pave@B1..B3", "bridge", "test", "design"}
    dig = tasks["dig@B1..B3"]
    assert (dig["name"], dig["fields"]["End chainage"], round(dig["cost"])) == (
        "dig B1 to B3",
        300,
        600,
    )
    assert tasks["pave@B1..B3"]["rescheduled"] == ["2027-04-06T08:00", "2027-04-16T17:00"]
    assert not tasks["pave@B1..B3"]["constraint_date"]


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
