"""Gestures on activities, options, seasons and trailing crews, and the solver's own mends."""

import re
from dataclasses import replace

import pytest

from linesched_cli import api
from linesched_cli.editor.decisions import edit
from linesched_cli.editor.gestures import Span, decide
from linesched_cli.editor.mends import from_settings
from linesched_cli.editor.saving import scenario_text
from linesched_cli.project.load import project_from_data, read_text
from tests.editor.tools import LANE, OPEN, labels, saved, task, total

GANGS = OPEN.replace(
    "speed: 50}", "options: [{id: small, speed: 25}, {id: big, speed: 50, cost: {fixed: 10}}]}"
)
CULVERT = """\
activities:
  - {id: culvert, from: 250, to: 250, days: {min: 2, max: 20}, cost: {per_day: 1}}
calendar: {start: 2027-03-01, workdays: [mon, tue, wed, thu, fri, sat, sun]}
calendars: [{id: weekdays, workdays: [mon, tue, wed, thu, fri]}]
"""


def test_following_closely_and_a_season_change_the_plan(serve):
    """Laying 50 m behind ends a day after digging. Half pace for 4 days then costs 2 more."""
    editor = serve(OPEN)
    editor.settled()

    assert editor.do("follow", subject="lay", value=50)["figures"]["finish"] == "day 13"
    state = editor.do("season", start=0, end=4, pace=0.5, work_types=["dig"], name="wet")
    assert state["figures"]["finish"] == "day 15"
    assert labels(editor.do("follow", subject="lay", value=None)) == [
        "wet: 50% pace for Digging from day 0 to day 4"
    ]


def test_an_option_is_chosen_by_name_or_by_dragging_an_end(serve):
    """The big gang costs 30 and saves 2 days at 100."""
    editor = serve(GANGS)
    first = editor.settled()
    assert total(first) == 2630

    state = editor.do("finish", subject="lay@B3", day=15.8)
    assert (labels(state), total(state)) == (["Laying in B3 uses small"], 2800)
    state = editor.do("option", subject="lay", option="big")
    assert (labels(state), total(state)) == (["Laying uses big"], 2630)
    assert saved(editor)["pins"] == [{"work_type": "lay", "option": "big"}]
    assert labels(editor.do("option", subject="lay", option=None)) == []


def test_an_activity_dropped_on_a_day_off_starts_on_the_next_day_worked(serve):
    """Days 5 and 6 are a weekend, and so are 12 and 13: to day 15 there are 6 days of work."""
    editor = serve(OPEN + CULVERT.replace("days: {min", "calendar: weekdays, days: {min"))
    editor.settled()
    assert task(editor.do("start", subject="culvert", day=5), "culvert")["start"] == 7

    state = editor.do("finish", subject="culvert", day=15)
    assert labels(state) == ["culvert starts on 8 Mar 2027", "culvert takes 6 days"]
    assert task(state, "culvert")["finish"] == pytest.approx(15)


def test_the_slider_saves_tidy_and_its_left_end_takes_that_back(editor):
    editor.settled()

    assert editor.ask("tidy", value=0.02)[0] == 204
    state = editor.until(lambda state: state["hasPlan"])
    assert (labels(state), state["controls"]["tidy"]) == (["Up to 2% more for a tidier plan"], 0.02)
    assert saved(editor)["tidy"] == 0.02
    assert labels(editor.do("tidy", value=0)) == []


def test_each_mend_of_the_solvers_becomes_decisions_that_hold_and_can_be_saved(tmp_path):
    """After the project's closure, 14 days of work end on day 17. A second one leaves no room."""
    path = tmp_path / "lane.yaml"
    path.write_text(LANE + "closures: [{name: fair, from: 0, to: 3}]\n")
    base = api.load(path)
    flood = Span(kind="closure", name="flood", start=15, end=16)
    edited = edit(base, decide(flood, edit(base, ()), None))
    mends = api.solve(edited.project, work_limit=2, threads=1).conflict.mends

    assert {"deadline", "closures"} <= {re.split("[.=]", mend.changes[0])[0] for mend in mends}
    for mend in mends:
        mended = edit(base, from_settings(edited, mend.text, mend.changes).decisions)
        wanted = project_from_data(edited.document, mend.changes)
        assert set(mended.project.closures) == set(wanted.closures), mend
        assert replace(mended.project, closures=()) == replace(wanted, closures=()), mend
        assert read_text(scenario_text(path, mended), tmp_path / "x.yaml").project == mended.project
