"""The notes of the summary and the report, and what a re-plan changes."""

import yaml
from click.testing import CliRunner

from linesched_cli import api
from linesched_cli.commands.main import main
from linesched_cli.report.build import build
from linesched_cli.report.notes import notes
from linesched_cli.report.words import Words
from linesched_cli.schedule.result import Breaks, Comparisons, Figures, WhatIf
from tests.report.plans import rows, section, simple, solved, steady


def noted(result, **comparisons):
    if comparisons:
        result = result.model_copy(update={"comparisons": Comparisons(**comparisons)})
    return " ".join(notes(Words(result)))


def winter(**changes):
    """A cut of 100 days, with 80 left before a winter of 110."""
    closure = {"name": "winter", "from": 80, "to": 190}
    return steady(["B1"], {"id": "cut", "quantity": 100}, closures=[closure]) | changes


def test_a_task_that_waits_out_a_closure_is_told_how_to_pause(tmp_path):
    (tmp_path / "job.yaml").write_text(yaml.safe_dump(winter()))
    for command in ("solve", "report"):
        done = CliRunner().invoke(main, [command, str(tmp_path / "job.yaml"), "--work-limit", "1"])
        said = " ".join(done.stdout.split())

        assert 'Closure "winter" makes cut in B1 wait' in said
        assert "80 days before it unused" in said
        assert "`seasons` with `pace: 0`" in said


def test_a_task_that_was_not_ready_loses_nothing_to_a_closure():
    assert noted(solved(winter(blocks=[{"id": "B1", "from": 0, "to": 1, "available": 85}]))) == ""


def test_days_between_closures_are_lost_but_not_the_closures_themselves():
    """A task of 6 days fits into no week of 5, and starts after the fourth weekend."""
    weekends = [{"from": 7 * week + 5, "to": 7 * week + 7} for week in range(4)]
    said = noted(solved(steady(["B1"], {"id": "line", "quantity": 6}, closures=weekends)))

    assert "20 days before it unused" in said
    assert "`calendars`" in said


def test_a_crew_that_is_paid_through_a_closure():
    """B1 must be done by day 4, and B2 after a closure of 10 days, at 30 a day."""
    work = {"id": "cut", "quantity": 4, "route": "forward", "cost": {"idle_per_day": 30}}
    data = steady(["B1", "B2"], work, closures=[{"name": "fair", "from": 4, "to": 14}])
    said = noted(solved(data | {"milestones": [{"id": "m", "due": 4, "blocks": ["B1"]}]}))

    assert 'Crew cut-1 is paid 300 to sit through closure "fair", for 10 days.' in said
    assert "`cost.stand_down`" in said


def test_waiting_for_whole_blocks_is_mentioned_above_five_per_cent():
    def trailing(days):
        return noted(simple(), what_ifs=[WhatIf(change="trailing", cost=0, duration=days)])

    assert "adds 3 days (25%)" in trailing(12)
    assert "`follow" in trailing(14.2)
    assert trailing(14.3) == ""


def test_tidying_is_offered_and_then_accounted_for():
    """The untidy plan costs 2300, so the 50 are 2.17% of it."""
    messy = simple().model_copy(update={"breaks": Breaks(jumps=4, speed_changes=9)})
    untidy = {"untidy": Figures(cost=2300, duration=14), "untidy_breaks": messy.breaks}

    assert "4 jumps and 9 changes of speed" in noted(messy)
    assert "--tidy" in noted(messy)
    assert noted(simple(), **untidy) == (
        "Tidying costs 50 EUR (2.17% of the cost that planning can change), and the job ends "
        "1 day later. It leaves 0 jumps and 0 changes of speed, in place of 4 and 9."
    )


def test_the_saving_is_against_steady_rates_and_not_the_initial_guess():
    others = Comparisons(
        chainage_initial=Figures(cost=4000, duration=17),
        chainage_steady=Figures(cost=2500, duration=16),
        chainage_best=Figures(cost=2400, duration=16),
    )
    result = simple().model_copy(update={"comparisons": others})

    assert build(result).headlines[-1][1:] == (
        "150 EUR",
        "6.00% against chainage order at one steady rate for each trade",
    )
    assert "speeds gains 100 EUR and the choice of order gains 50" in section(result, "why")[0].text


def replanned(tmp_path, finish):
    """Each task takes 4 days. Fencing follows nothing."""
    works = [{"id": name, "quantity": [4, 4, 0], "route": "forward"} for name in ("cut", "fill")]
    data = steady(["B1", "B2", "B3"], *works, {"id": "fence", "quantity": [0, 0, 9], "after": []})
    (tmp_path / "plan.json").write_text(solved(data).to_json())
    reports = [
        {"task": "cut@B1", "start": 0, "finish": finish},
        {"task": "fence@B3", "start": 0, "remaining": 9 - finish},
    ]
    progress = {"date": finish, "baseline": "plan.json", "tasks": reports}
    (tmp_path / "job.yaml").write_text(yaml.safe_dump(data | {"progress": progress}))
    return api.solve(api.load(tmp_path / "job.yaml"), work_limit=1, threads=1)


def test_a_replan_traces_each_move_to_the_report_from_site(tmp_path):
    result, cause = replanned(tmp_path, 6), "cut in B1 ended 2 days later than planned"

    assert rows(result, "changes") == [
        ["cut-1", "1 of 1", "2 days later", cause],
        ["fill-1", "2 of 2", "2 days later", cause],
    ]
    assert "Nothing changes for fence-1" in section(result, "changes")[0].text


def test_a_replan_on_programme_changes_nothing(tmp_path):
    assert section(replanned(tmp_path, 4), "changes")[0].text.startswith("Nothing that is still")
