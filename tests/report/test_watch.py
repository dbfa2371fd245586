"""`report --watch`, as a planner runs it."""

import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest
import yaml
from click.testing import CliRunner

from linesched_cli import files
from linesched_cli.commands.main import main
from linesched_cli.report.watch import Sources
from tests.report.plans import two_trades

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends Ctrl-C as a POSIX signal")


@contextmanager
def watching(project, output, first="optimal"):
    command = [sys.executable, "-m", "linesched_cli", "report", project, "-o", output, "--watch"]
    with subprocess.Popen(
        [*command, "--work-limit", "2"], stderr=subprocess.PIPE, encoding="utf-8"
    ) as process:
        guard = threading.Timer(300, process.kill)
        guard.start()
        try:
            assert first in read_until(process, "Watching")
            yield process
        finally:
            guard.cancel()
            process.kill()


def read_until(process, text):
    said = ""
    while text not in said:
        line = process.stderr.readline()
        assert line, f"it ended after saying: {said}"
        said += line
    return said


def test_the_open_page_follows_and_keeps_the_readers_place(tab, tmp_path):
    project, output = tmp_path / "job.yaml", tmp_path / "my plan #1.html"
    project.write_text(yaml.safe_dump(two_trades()))
    with watching(project, output) as process:
        tab.goto(output.as_uri())
        tab.wait_for_selector("#news:has-text('Following the project')")
        tab.locator("#types button").first.click()
        tab.click("#chart-bar [data-do=in]")
        tab.wait_for_selector("#chart-bar .zoomed")
        tab.evaluate("document.getElementById('costs').scrollIntoView()")
        height = tab.locator("#costs").bounding_box()["y"]

        # Pinned a day late: 100 more, less the 80 that slower cutting saves.
        project.write_text(yaml.safe_dump(two_trades(pins=[{"task": "fill@B1", "start": 8}])))
        tab.wait_for_selector(".headlines strong:has-text('2,370 EUR')")
        tab.wait_for_selector("#chart-bar .zoomed")
        assert tab.locator("#types [aria-pressed=false]").all_text_contents() == ["cut"]
        assert tab.locator("#costs").bounding_box()["y"] == pytest.approx(height, abs=2)

        project.write_text(yaml.safe_dump(two_trades() | {"<b>dedline": 3}))
        assert "<b>dedline" in tab.wait_for_selector("#news.error").text_content()
        assert tab.locator(".headlines strong").first.text_content() == "2,370 EUR"

        process.send_signal(signal.SIGINT)
        assert process.wait() == 0
        tab.wait_for_selector("#news:has-text('No longer following')")
    assert sorted(tmp_path.iterdir()) == [project, output]
    assert "lineschedNews" not in output.read_text(encoding="utf-8")


def test_every_source_is_watched_and_the_last_good_plan_stays(tmp_path):
    base, project, output = (tmp_path / name for name in ("base.yaml", "job.yaml", "plan.md"))
    base.write_text(yaml.safe_dump(two_trades()))
    project.write_text("extends: base.yaml\n")
    with watching(project, output) as process:
        good = output.read_bytes()

        base.write_text(yaml.safe_dump(two_trades(deadline=11.5)))
        assert "error:" in read_until(process, "The last good plan stays.")
        base.unlink()
        assert "base.yaml" in read_until(process, "The last good plan stays.")
        assert output.read_bytes() == good

        # With 13 days, cutting takes 2 and costs 400 more, and 200 is saved.
        base.write_text(yaml.safe_dump(two_trades(deadline=13)))
        assert "2,550 EUR (+200), 13 days (-2 days)" in read_until(process, "optimal")
        assert "2,550 EUR" in output.read_text(encoding="utf-8")
        process.terminate()
        assert process.wait() == 0


def test_a_project_that_is_broken_at_the_start_is_waited_on(tmp_path):
    project, output = tmp_path / "job.yaml", tmp_path / "plan.html"
    project.write_text(yaml.safe_dump(two_trades(dedline=3)))
    output.write_text("an earlier page")
    with watching(project, output, first="dedline") as process:
        project.write_text(yaml.safe_dump(two_trades(deadline=11.5)))
        assert "no schedule keeps every rule" in read_until(process, "There is no plan yet")
        assert sorted(tmp_path.iterdir()) == [project, output]
        assert output.read_text() == "an earlier page"

        project.write_text(yaml.safe_dump(two_trades()))
        assert "2,350 EUR" in read_until(process, "Open file:")
        assert "2,350 EUR" in output.read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["plan.html", "plan.md"])
def test_a_locked_output_is_written_once_it_is_free(tmp_path, monkeypatch, name):
    """Windows refuses to replace a file that another program has open."""
    project, output, seen = tmp_path / "job.yaml", tmp_path / name, []
    project.write_text(yaml.safe_dump(two_trades()))
    replace = Path.replace

    def refuse(source, target):
        if target.name == name:
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    def planner(sources, stop, meanwhile):
        if not seen:
            seen.append(output.read_text(encoding="utf-8"))
            monkeypatch.setattr(Path, "replace", refuse)
            project.write_text(yaml.safe_dump(two_trades(deadline=13)))
            return True
        meanwhile()
        seen.append(output.read_text(encoding="utf-8"))
        monkeypatch.setattr(Path, "replace", replace)
        meanwhile()
        seen.append(output.read_text(encoding="utf-8"))
        return False

    monkeypatch.setattr(files, "_WAITS", ())
    monkeypatch.setattr(Sources, "wait_for_save", planner)
    arguments = ["report", project, "-o", output, "--watch", "--work-limit", 1]
    done = CliRunner().invoke(main, list(map(str, arguments)))

    assert done.exit_code == 0
    assert done.stderr.count("open in another program") == 1
    assert ["2,550 EUR" in text for text in seen] == [False, False, True]


def test_a_save_cuts_short_the_solve_that_it_outdates(tmp_path):
    project = tmp_path / "job.yaml"
    project.write_text("a")
    sources, stop = Sources(), threading.Event()
    sources.add([project])
    with sources.stop_on_save(stop) as outdated:
        assert not outdated.wait(0.3)
        project.write_text("ab")
        assert outdated.wait(60)

    assert sources.wait_for_save(stop)
    assert not sources.changed()
