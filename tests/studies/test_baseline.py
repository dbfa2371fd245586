import shutil

import pytest

from tests.studies.tools import one_task, summary, write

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
    write("baseline.csv", "scenario,cost,duration\na,20,8\ngone,1,1\n")
    done = cli(CHECK, status=1)
    assert "ends 2 days later" in done.text
    assert "Not in the baseline: new." in done.text and "Only in the baseline: gone." in done.text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no column `scenario`"),
        ("scenario,cost,duration\nother,1,1\n", "nothing would be checked"),
        ("scenario,cost,duration\na,nan,1\n", "baseline.csv:2: cost"),
        ("scenario,cost,duration\na,20\n", "baseline.csv:2: duration"),
        ("scenario,cost,duration\na,1,1\na,2,2\n", "listed twice"),
        ("scenario,cost,duration,finish_date\na,1,1,03/04/2027\n", "is not a date"),
    ],
)
def test_a_damaged_baseline_is_refused(cli, text, words):
    write("in/a.yaml", one_task())
    write("baseline.csv", text)
    assert words in cli(CHECK, status=2).text


def test_the_baseline_is_never_overwritten(cli, stored):
    assert "also an input" in cli("batch in --out out --baseline out/summary.csv", status=2).text
