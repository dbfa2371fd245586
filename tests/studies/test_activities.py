"""Every study takes a project of activities alone."""

from pathlib import Path

import pytest

from tests.studies.tools import rows, summary, write

LIMIT = "--work-limit 0.2"
JOB = {
    "cost": {"indirect_per_day": 2},
    "resources": [{"id": "crane", "limit": 1}],
    "activities": [
        {
            "id": "pier",
            "days": {"min": 4, "max": 6},
            "cost": {"per_day_saved": 3},
            "uses": {"crane": 1},
        },
        {
            "id": "deck",
            "uses": {"crane": 1},
            "options": [
                {"id": "cast", "days": 5},
                {"id": "precast", "days": 3, "cost": {"fixed": 5}},
            ],
        },
    ],
}
"""One after the other they take 6 + 5 days for 22. Hurrying either costs more than it saves."""


def test_batch_draws_the_charts_that_it_has(cli):
    write("in/job.yaml", JOB)
    cli(f"batch in --out out {LIMIT} --charts --format svg")
    assert float(summary()["job"]["cost"]) == pytest.approx(22)
    assert {path.name for path in Path("out").glob("*.svg")} == {"job.bar.svg", "job.network.svg"}


def test_sweep_varies_a_resource(cli):
    write("job.yaml", JOB)
    cli(f"sweep job.yaml --out out {LIMIT} --format svg --vary resources.crane.limit=1,2")
    assert [float(row["cost"]) for row in rows("out/sweep.csv")] == pytest.approx([12, 22])
    assert "has no tasks" in cli("sweep job.yaml --out out --zones 2", status=2).text


def test_tradeoff_runs_from_the_shortest(cli):
    """At the shortest, 7 days cost 14, the days saved 6 and the precast deck 5."""
    write("job.yaml", JOB)
    done = cli(f"tradeoff job.yaml --out out {LIMIT} --points 3 --format svg")
    assert "Cheapest: 11 days, for 22." in done.text and "7 days, for 3 more." in done.text


def test_compare_shows_options_and_days(cli):
    write("a.yaml", JOB)
    write("b.yaml", {**JOB, "deadline": 7})
    done = cli(f"compare a.yaml b.yaml {LIMIT} -o both.svg")
    assert "deck cast precast" in done.text and "6 days 4 days" in done.text
    assert "days saved 0 6 +6" in done.text and "A: a.yaml" in Path("both.svg").read_text()
