"""`linesched export`."""

import errno
import os
import subprocess
import sys

import pytest
import yaml
from click.testing import CliRunner

from linesched_cli import api
from linesched_cli.commands.main import main
from linesched_cli.exchange.render import Export
from linesched_cli.schedule.file import write_result
from tests.exchange import plans

ENDINGS = {"csv": "csv", "xlsx": "xlsx", "mspdi": "xml", "xer": "xer"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_result(plans.lane(), tmp_path / "plan.json")
    (tmp_path / "job.yaml").write_text(yaml.safe_dump(plans.two_trades()))
    (tmp_path / "undated.yaml").write_text(yaml.safe_dump(plans.two_trades(calendar=None)))
    return tmp_path


@pytest.fixture
def no_solving(monkeypatch):
    monkeypatch.setattr(api, "solve", lambda *_, **__: pytest.fail("it should not have solved"))


def export(words):
    return CliRunner().invoke(main, ["export", *words.split()])


@pytest.mark.parametrize("form", ENDINGS)
def test_a_result_is_exported_by_the_ending_and_not_solved_again(folder, no_solving, form):
    assert export(f"plan.json -o out.{ENDINGS[form]}").exit_code == 0
    expected = Export(form).render(plans.lane()).content
    assert (folder / f"out.{ENDINGS[form]}").read_bytes() == expected
    assert export(f"plan.json --to {form} -o -").stdout_bytes == expected


def test_another_process_writes_the_same_bytes(folder):
    write_result(plans.replanned(), folder / "plan.json")
    script = (
        "import sys; from linesched_cli.commands.main import main\n"
        "for name in sys.argv[1:]: main(['export', 'plan.json', '-o', name], standalone_mode=False)"
    )
    names = [f"out.{ending}" for ending in ENDINGS.values()]
    elsewhere = os.environ | {"PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo", "LANG": "C"}
    subprocess.run([sys.executable, "-c", script, *names], env=elsewhere, check=True)
    for form, name in zip(ENDINGS, names, strict=True):
        assert (folder / name).read_bytes() == Export(form).render(plans.replanned()).content


def test_a_project_is_solved_and_dated_from_the_start_given(folder):
    """Saturday is no workday, so the job starts on the Monday."""
    run = export("undated.yaml --to mspdi --start 2027-04-03 --work-limit 0.2 -o out.xml")
    assert run.exit_code == 0
    assert "<StartDate>2027-04-05T08:00:00</StartDate>" in (folder / "out.xml").read_text()


def test_notes_go_to_standard_error():
    run = export("undated.yaml --to csv --work-limit 0.2 -o -")
    assert run.stdout.count("\n") == 5
    assert run.stderr.startswith("note: the project has no calendar")


def test_an_ending_of_another_format_is_pointed_out(folder):
    assert "its ending says csv" in export("plan.json --to xer -o out.csv").stderr
    assert (folder / "out.csv").read_bytes().startswith(b"ERMHDR")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("undated.yaml --to mspdi -o out", "needs a start date"),
        ("undated.yaml --to xer -o out", "give --start DATE"),
        ("undated.yaml --to xer --start 2027-02-30 -o out", "2027-02-30"),
        ("undated.yaml --to xlsx --start 9999-12-01 -o out", "a year from 1900"),
        ("job.yaml --to xer --start 2027-04-05 -o out", "has a calendar from 2027-04-24"),
        ("plan.json --to xer --start 2027-04-05 -o out", "has a calendar from 2027-04-24"),
        ("job.yaml --to csv --encoding cp932 -o out", "for XER only"),
        ("job.yaml --to xer --encoding klingon -o out", "choose one of"),
        ("job.yaml -o out", "Give --to"),
        ("job.yaml --to csv -o missing/out", "the folder missing does not exist"),
        ("job.yaml --to csv -o .", "it is a folder"),
        ("job.yaml --to csv -o job.yaml", "also an input"),
        ("plan.json --to csv -o plan.json", "also an input"),
    ],
)
def test_what_cannot_be_done_is_refused_before_solving(folder, no_solving, words, message):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    run = export(words)
    assert run.exit_code == 2
    assert message in run.stderr
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize(("source", "room"), [("job.yaml", 0), ("plan.json", 100)])
def test_a_full_disk_leaves_the_old_file_whole(folder, monkeypatch, no_solving, source, room):
    """A disk with no room is found before solving, and one with too little while writing."""

    def flush_to_disk(descriptor):
        if os.fstat(descriptor).st_size > room:
            raise OSError(errno.ENOSPC, "No space left on device")

    (folder / "out.xlsx").write_text("old")
    before = set(folder.iterdir())
    monkeypatch.setattr(os, "fsync", flush_to_disk)
    run = export(f"{source} -o out.xlsx")
    assert run.exit_code == 2
    assert "out.xlsx: cannot be written: No space left" in run.stderr
    assert (folder / "out.xlsx").read_text() == "old"
    assert set(folder.iterdir()) == before


def test_a_project_with_no_schedule_writes_nothing(folder):
    assert export("job.yaml --set deadline=6 --work-limit 0.2 -o out.csv").exit_code == 3
    assert not (folder / "out.csv").exists()
