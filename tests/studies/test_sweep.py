import itertools
import json
import random
from pathlib import Path

import pytest

from linesched_cli import api
from linesched_cli.project.load import project_from_data
from linesched_cli.studies.grid import Axis, Point, read_axes
from linesched_cli.studies.outcome import Outcome, Totals
from linesched_cli.studies.sweep import doubts, rank
from linesched_cli.studies.zones import balanced_cuts, equal_zones
from tests.studies.tools import four_blocks, rows, write

SWEEP = "sweep job.yaml --out out --work-limit 1 --format svg"


def test_crews_are_ranked_and_the_winner_is_a_project(cli, workers):
    """1 crew costs 16 + 3, 2 cost 8 + 6, 4 cost 4 + 12. Of 3, the third stays at home."""
    write("job.yaml", four_blocks())
    done = cli(SWEEP, "--crews", "dig=3,2,1")
    assert done.output.startswith("This grid needs 3 runs")
    table = rows("out/sweep.csv")
    assert [row["work_types.dig.crews"] for row in table] == ["2", "3", "1"]
    assert [float(row["cost"]) for row in table] == pytest.approx([14, 14, 19])
    assert [row["efficient"] for row in table] == ["yes", "yes", "no"]
    assert "The ranking is proven" in done.text
    assert api.load("out/best.yaml").work_types[0].crews == 2
    cli("check out/best.yaml --result out/best.json")
    assert "2 dig crews" in Path("out/sweep.svg").read_text()

    cli(SWEEP, "--crews", "dig=1..4")
    assert list(workers.jobs) == ["runs/dig=4"]


def test_zones_and_other_keys(cli):
    """Each zone has a crew. One zone takes 16 days, which only the later deadline allows."""
    write("job.yaml", four_blocks())
    done = cli(SWEEP, "--zones", "1,2,4", "--vary", "deadline=10,20")
    table = rows("out/sweep.csv")
    assert [float(row["cost"]) for row in table[:5]] == pytest.approx([14, 14, 16, 16, 19])
    assert (table[5]["rank"], table[5]["status"]) == ("", "infeasible")
    assert "1 zone, deadline=10: infeasible" in done.text
    zones = api.load("out/best.yaml").zones
    assert [(z.blocks, z.crews) for z in zones] == [
        (("B1", "B2"), {"dig": 1}),
        (("B3", "B4"), {"dig": 1}),
    ]
    assert json.loads(Path("out", table[0]["result"]).read_text())["duration"] == pytest.approx(8)


def test_exit_statuses(cli):
    write("job.yaml", four_blocks())
    assert "2 zones" in cli(SWEEP, "--zones", "2,5", status=1).text
    assert "no winner" in cli(SWEEP, "--vary", "deadline=5,6", status=3).text


def test_a_dry_run_only_counts(cli, workers):
    write("job.yaml", four_blocks(per_crew=0))
    done = cli(SWEEP, "--crews", "dig=1..3", "--zones", "1,2", "--dry-run")
    assert "6 runs" in done.text and "free to hire for dig" in done.text
    assert not workers.jobs and not Path("out").exists()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("", "Say what to vary"),
        ("--crews dog=1,2", "no work type 'dog'"),
        ("--crews dig", "needs a name and its values"),
        ("--crews dig=0,1", "not a count"),
        ("--crews dig=3..1", "must rise"),
        ("--crews dig=1,,2", "lacks a value"),
        ("--crews dig=1,2 --vary work_types.dig.crews=3", "varied twice"),
        ("--crews dig=1..200 --vary deadline=1..200", "40,000 runs"),
        ("--vary dedline=10,20", "deadline"),
        ("--vary cost.fixed=4,000", "write 4000"),
        ("--zones 5", "too many for 4 blocks"),
        ("--crews dig=1,2 --set zones=[{id:_Z,blocks:_[B1,B2,B3,B4],crews:_{dig:_1}}]", "zones."),
    ],
)
def test_a_bad_grid_is_refused_before_solving(cli, workers, options, words):
    write("job.yaml", four_blocks())
    arguments = [word.replace(":_", ": ") for word in options.split()]
    assert words in cli(SWEEP, *arguments, status=2).text
    assert not workers.jobs


def test_values_may_be_lists_maps_and_quoted_text():
    text = "x={min: 1, max: 2}, [1, 2],'a, b',it's,2..3"
    (axis,) = read_axes(project_from_data(four_blocks()), (), None, [text])
    assert axis.values == ("{min: 1, max: 2}", "[1, 2]", "'a, b'", "it's", "2", "3")


def ranked(*runs):
    """Each run is a cost and a bound, or a status."""
    points = [Point(str(at), (str(at),), str(at), None) for at in range(len(runs))]
    outcomes = {
        point.name: Outcome(run)
        if isinstance(run, str)
        else Outcome("feasible", Totals(run[0], 0, 0, 10, bound=run[1]))
        for point, run in zip(points, runs, strict=True)
    }
    return rank([Axis("--vary", "x", "x", ())], points, outcomes)


def test_overlapping_gaps_leave_the_ranking_unproven():
    """The run at 120 may fall to 105: below the one at 110, but not below the one at 100."""
    sweep = ranked((120, 105), (100, 90), (110, 101))
    assert [run.rivals for run in sweep.ranking] == [(), (3,), ()]
    assert "not proven where gaps overlap: 2 against 3." in doubts(sweep)[0]
    assert ranked((100, 90), (200, None)).ranking[0].rivals == (2,)


@pytest.mark.parametrize(("status", "proven"), [("infeasible", True), ("unknown", False)])
def test_a_run_without_an_answer_might_have_won(status, proven):
    (sentence,) = doubts(ranked((100, 90), (110, 101), status))
    assert ("not proven" not in sentence) == proven


@pytest.mark.parametrize("seed", range(20))
def test_cuts_are_as_even_as_any(seed):
    draw = random.Random(seed)
    work = [draw.choice([0, 1, 2, 5, 30]) for _ in range(7)] + [1, 1, 1]
    draw.shuffle(work)

    def loads(edges):
        return [sum(work[a:b]) for a, b in itertools.pairwise(edges)]

    every = ([0, *cuts, 10] for cuts in itertools.combinations(range(1, 10), 2))
    found = loads(balanced_cuts(work, 3))
    assert sum(x * x for x in found) == min(sum(x * x for x in loads(e)) for e in every)
    assert all(found) and sum(found) == sum(work)


def test_zones_balance_days_of_work_and_hire_only_the_crews_they_need():
    """B1 has 1 + 2 days of work and the others 1 each, whatever the quantities' units."""
    kinds = [
        {"id": "dig", "quantity": 1000, "speed": 1000, "crews": 2},
        {"id": "fill", "quantity": {"B1": 1}, "speed": 1, "shares_crews_with": "dig"},
        {"id": "pile", "quantity": {"B1": 1}, "speed": 1},
    ]
    west, east = equal_zones(project_from_data({**four_blocks(), "work_types": kinds}), 2)
    assert (west["blocks"], west["crews"]) == (["B1"], {"dig": 2, "pile": 1})
    assert (east["blocks"], east["crews"]) == (["B2", "B3", "B4"], {"dig": 2})


def two_faces():
    """Blocks of 6, 2, 2 and 2 days, and a crew from each end: they meet best after the first."""
    job = four_blocks(per_crew=0)
    job["work_types"][0]["quantity"] = [6, 2, 2, 2]
    job["zones"] = [
        {"id": "east", "blocks": ["B4"], "crews": {"dig": 1}},
        {"id": "west", "blocks": ["B1", "B2", "B3"], "crews": {"dig": 1}},
    ]
    return job


def test_the_boundary_between_two_zones_finds_the_breakthrough(cli, workers):
    write("job.yaml", two_faces())
    done = cli(SWEEP, "--boundary", "west,east")
    ranked = [(row["boundary"], float(row["cost"])) for row in rows("out/sweep.csv")]
    assert ranked == [("B1", 6), ("B2", 8), ("B3", 10)]
    assert "Winner: west meets east after B1 (1)" in done.text
    east, west = api.load("out/best.yaml").zones
    assert (west.blocks, east.blocks, east.crews) == (("B1",), ("B2", "B3", "B4"), {"dig": 1})

    cli(SWEEP, "--boundary", "east,west=B2..B3")
    assert len(rows("out/sweep.csv")) == 2 and not workers.jobs


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("west,north", "the project has east and west"),
        ("west,east=B4", "only after a block from B1 to B3"),
        ("west,east --zones 2", "which --zones replaces"),
        ("west,east --set zones.west.blocks=[B1,B3] --set zones.east.blocks=[B2]", "are mixed"),
    ],
)
def test_a_boundary_that_cannot_be_moved(cli, arguments, message):
    write("job.yaml", two_faces())
    assert message in cli(f"{SWEEP} --boundary {arguments}", status=2).text
