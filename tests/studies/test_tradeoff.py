import json
import random
from itertools import pairwise
from pathlib import Path

import pytest

from linesched_cli.project.load import project_from_data
from linesched_cli.schedule.file import read_result
from linesched_cli.studies.job import Limits
from linesched_cli.studies.outcome import Outcome, Totals
from linesched_cli.studies.store import Store, Study
from linesched_cli.studies.tradeoff import trace_curve
from tests.studies.tools import four_blocks, one_task, rows, write

TRADEOFF = "tradeoff job.yaml --out out --work-limit 1 --format svg"


def test_the_curve_of_one_task(cli, workers):
    """Direct cost is 100 / days. Two days before the best 10, it costs 12.5 + 8, not 20."""
    write("job.yaml", one_task(deadline=7, cost={"indirect_per_day": 1, "fixed": 3}))
    done = cli(TRADEOFF, "--points", "5", "--early", "2", "--early", "6")
    table = rows("out/tradeoff.csv")
    durations = [float(row["duration"]) for row in table]
    assert durations[0] == pytest.approx(5, abs=1e-3) and durations[-1] > 10.5
    for row, days in zip(table, durations, strict=True):
        assert days == pytest.approx(float(row["days_allowed"]), abs=1e-3)
        assert float(row["direct"]) == pytest.approx(100 / days)
        assert float(row["total"]) == pytest.approx(100 / days + days + 3)
        assert read_result(Path("out", row["result"])).duration == days
    assert "Cheapest: 10 days, for 23." in done.text
    assert "Shortest possible: 5 days" in done.text
    assert "Finishing 2 days early, in 8 days, costs 0.5 more" in done.text
    assert "No plan can finish 6 days early" in done.text
    assert "deadline" in Path("out/tradeoff.svg").read_text()
    points = [job for job in workers.jobs.values() if "deadline" in job.document]
    assert points and all(json.loads(job.warm_start)["tasks"] for job in points)

    cli(TRADEOFF, "--points", "5", "--early", "2", "--early", "6")
    assert not workers.jobs


def test_fixed_speeds_give_steps(cli):
    """Four crews take 4 days and two take 8, and the time between buys nothing."""
    write("job.yaml", four_blocks())
    cli(TRADEOFF, "--points", "4", "--set", "work_types.dig.crews=4")
    steps = {(round(float(r["duration"]), 3), float(r["direct"])) for r in rows("out/tradeoff.csv")}
    assert steps == {(4, 12), (8, 6)}


def test_a_project_with_no_choice_has_one_plan(cli):
    write("job.yaml", four_blocks())
    assert "Shortest possible: the same plan" in cli(TRADEOFF, "--points", "3").text


def test_no_schedule_at_all(cli):
    closure = {"from": 1, "to": 30}
    write("job.yaml", one_task(closures=[closure], milestones=[{"id": "m", "due": 20}]))
    assert "infeasible" in cli(TRADEOFF, status=3).text


@pytest.mark.parametrize("seed", range(30))
def test_direct_cost_never_rises_however_poor_the_solves(tmp_path, seed):
    draw = random.Random(seed)

    def erratic(jobs):
        for name, job in jobs.items():
            if job.warm_start and draw.random() < 0.2:
                yield name, Outcome("crashed")
                continue
            days = draw.uniform(5, job.document.get("deadline", 12))
            direct = 100 / days + draw.uniform(0, 4)
            totals = Totals(direct + days, direct, days, days)
            yield name, Outcome("feasible", totals, files={".json": b"{}"})

    study = Study(erratic, Store(tmp_path))
    points = trace_curve(project_from_data(one_task()), study, Limits(), 9).points
    assert len(points) > 2
    assert all(point.plan.totals.duration <= point.allowed + 1e-5 for point in points)
    assert all(a.plan.totals.direct >= b.plan.totals.direct for a, b in pairwise(points))
