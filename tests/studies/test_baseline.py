import shutil
from pathlib import Path

import pytest

from tests.studies.tools import one_task, summary, write

HEADS = "scenario,cost,duration,finish_date\n"
CHECK = "batch in --out out --work-limit 1 --baseline baseline.csv"


@pytest.fixture
def stored(cli):
    """`-a` costs 20 and ends on Friday 12 March. CSV guards a name that starts with a dash."""
    write("in/-a.yaml", one_task(calendar={"start": "2027-03-01"}, deadline=10))
    cli("batch in --out out --work-limit 1")
    shutil.copy("out/summary.csv", "baseline.csv")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("", ""),
        ("--set cost.indirect_per_day=0.9", ""),
        ("--set cost.fixed=1", "costs 1 (5.00%) more than the baseline"),
        ("--set cost.fixed=1 --cost-tolerance 5.1%", ""),
        ("--set calendar.start=2027-03-08 --days-tolerance 6", "ends 7 days later"),
        ("--set calendar.start=2027-03-08 --days-tolerance 7", ""),
    ],
)
def test_worse_than_the_tolerance_fails(cli, stored, options, words):
    cli(f"{CHECK} {options}", status=1 if words else 0)
    (row,) = summary().values()
    assert words in row["message"] and row["passed"] == ("no" if words else "yes")
    assert float(row["baseline_cost"]) == pytest.approx(20)


def test_without_dates_the_duration_counts(cli):
    write("in/a.yaml", one_task())
    write("in/new.yaml", one_task())
    write("baseline.csv", f"{HEADS}a,20,8\ngone,1,1\n")
    done = cli(CHECK, status=1)
    assert "ends 2 days later" in done.text
    assert "No cost in the baseline: new." in done.text
    assert "Only in the baseline: gone." in done.text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "needs the columns"),
        (f"{HEADS}other,1,1\n", "nothing would be checked"),
        (f"{HEADS}a,nan,1\n", "baseline.csv:2: cost"),
        (f"{HEADS}a,20\n", "baseline.csv:2: duration"),
        (f"{HEADS}a,1,1\na,2,2\n", "listed twice"),
        (f"{HEADS}a,1,1,03/04/2027\n", "is not a date"),
    ],
)
def test_a_damaged_baseline_is_refused(cli, text, words):
    write("in/a.yaml", one_task())
    write("baseline.csv", text)
    assert words in cli(CHECK, status=2).text


def test_the_baseline_is_never_overwritten(cli, stored):
    assert "also an input" in cli("batch in --out out --baseline out/summary.csv", status=2).text


def test_a_baseline_saved_from_a_spreadsheet(cli, stored):
    text = Path("baseline.csv").read_text("utf-8-sig")
    Path("baseline.csv").write_text(text.replace(",", "\t"), "utf-16")
    assert "costs 1 (5.00%) more" in cli(CHECK, "--set", "cost.fixed=1", status=1).text
