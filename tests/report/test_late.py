"""`--allow-late`. At top speeds the two trades take 100/90 + 3 + 8 = 12.11 days."""

import json

import pytest
import yaml
from click.testing import CliRunner

from linesched_cli import api
from linesched_cli.commands.main import main
from linesched_cli.project.load import project_from_data
from linesched_cli.schedule.verify import verify
from tests.report.plans import two_trades

SOONEST = 100 / 90 + 3 + 8


def late(data):
    return api.solve(project_from_data(data), work_limit=2, threads=1, allow_late=True)


def missed(result):
    return {(date.rule, date.name): pytest.approx(date.days, abs=1e-4) for date in result.missed}


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def test_the_least_lateness_comes_before_any_cost():
    """Cutting at 90 costs 1440, for a day's gain that saves only 100."""
    result = late(two_trades(deadline=11))

    assert result.status == "late"
    assert missed(result) == {("deadline", ""): SOONEST - 11}
    assert result.cost.total == pytest.approx(1440 + 450 + 100 * SOONEST, 1e-5)
    assert result.project.deadline == 11
    assert result.gap <= 1e-4


def test_work_that_cannot_help_the_date_stays_cheap():
    """Only cutting is late. Filling keeps its cheapest 6 days, though it could be done in 2."""
    data = two_trades(milestones=[{"id": "dug", "due": 1, "work_types": ["cut"]}])
    data["work_types"][1]["speed"]["max"] = 100
    result = late(data)

    assert missed(result) == {("milestone", "dug"): 1 / 9}
    assert [t.finish - t.start for t in result.tasks] == pytest.approx([10 / 9, 6], 1e-3)
    assert [(done.due, done.cost) for done in result.milestones] == [(1, 0)]


def test_a_pinned_start_gives_way_only_if_it_must():
    too_soon = late(two_trades(pins=[{"task": "fill@B1", "start": 4}]))
    kept = late(two_trades(pins=[{"task": "fill@B1", "start": 9}], deadline=14))

    assert missed(too_soon) == {("pin", "fill@B1"): 1 / 9}
    assert missed(kept) == {("deadline", ""): 3}


def test_the_last_gang_stays_on_and_an_activity_counts_for_the_deadline():
    """The quicker gang needs 5 days and is to go on day 4. The test takes 3 more."""
    gangs = [{"id": "a", "speed": 1, "until": 3}, {"id": "b", "speed": 2, "until": 4}]
    result = late(
        {
            "blocks": ["B1"],
            "work_types": [{"id": "cut", "quantity": 10, "options": gangs}],
            "activities": [{"id": "test", "days": 3, "after": ["cut"]}],
            "deadline": 6,
        }
    )

    assert missed(result) == {("deadline", ""): 2, ("option", "cut"): 1}


def test_a_job_that_can_be_on_time_is_planned_as_ever():
    result = late(two_trades(deadline=13))

    assert (result.status, result.missed) == ("optimal", [])
    assert result.cost.total == pytest.approx(2550, 1e-5)


def test_a_clash_of_other_rules_stays_infeasible():
    result = late(two_trades(deadline=11, pins=[{"order": ["fill@B1", "cut@B1"]}]))

    assert result.status == "infeasible"
    assert "Being late would not help" in result.notes[0]


def test_a_late_plan_cannot_pass_for_another():
    result = late(two_trades(deadline=11))
    less = result.missed[0].model_copy(update={"reached": 11.5})

    for change in ({"status": "feasible", "missed": []}, {"missed": []}, {"missed": [less]}):
        assert "deadline" in verify(result.project, result.model_copy(update=change))[0]


def test_every_command_marks_it(tmp_path):
    (tmp_path / "in").mkdir()
    job, plan = tmp_path / "in" / "job.yaml", tmp_path / "plan.json"
    job.write_text(yaml.safe_dump(two_trades(deadline=11)))
    said = "misses the deadline by 1.1 days"

    refused = run("solve", job, "--work-limit", 2)
    assert refused.exit_code == 3
    assert "--allow-late" in refused.stderr

    solved = run("solve", job, "--work-limit", 2, "--allow-late", "--json", plan)
    assert solved.exit_code == 0
    assert said in solved.stdout
    assert json.loads(plan.read_text())["missed"][0]["due"] == 11
    assert said in run("report", plan).stdout

    checked = run("check", job, "--result", plan)
    assert checked.exit_code == 1
    assert said in checked.stderr

    assert run("chart", plan, "-o", tmp_path / "plan.svg").exit_code == 0
    assert ">late" in (tmp_path / "plan.svg").read_text(encoding="utf-8")

    batch = run("batch", job.parent, "--out", tmp_path, "--work-limit", 2, "--allow-late", "-j", 1)
    assert batch.exit_code == 0
    assert said in (tmp_path / "summary.csv").read_text(encoding="utf-8")
