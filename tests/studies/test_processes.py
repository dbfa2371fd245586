"""Real worker processes, and what happens when they or the command die."""

import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from linesched_cli import files
from linesched_cli.studies.job import Job, Limits
from linesched_cli.studies.processes import Pool
from tests.helpers import PROJECTS
from tests.studies.tools import (
    contents,
    eventually,
    gone,
    one_task,
    read_until,
    solvers,
    started,
    summary,
    write,
    write_random,
)

BATCH = ("batch", "in", "--work-limit", "1", "--out")


def test_an_overrun_and_a_crash_each_cost_one_job():
    job = Job(one_task(), Limits(work_limit=1))
    with closing(Pool()) as pool, ThreadPoolExecutor() as threads:
        assert pool.do(job).status == "optimal"
        (worker,) = solvers()
        worker.suspend()
        assert pool.do(Job(one_task(), Limits(timeout=0.1))).status == "overran"
        assert gone([worker])

        doomed = threads.submit(pool.do, job)
        (worker,) = eventually(solvers)
        worker.kill()
        assert doomed.result().status == "crashed" and "memory" in doomed.result().message
        assert pool.do(job).totals.cost == pytest.approx(20)
    assert not solvers()


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_batch_leaves_no_process_and_goes_on(cli, workers, tmp_path, ending):
    write_random("in", 5)
    with started(tmp_path, *BATCH, "out", "--jobs", 1) as command:
        read_until(command, "[1/5]")
        (worker,) = solvers(command.pid)
        command.send_signal(ending)
        assert command.wait() == (130 if ending == signal.SIGINT else -ending)
        assert "Traceback" not in command.stdout.read()
    eventually(lambda: gone([worker]))

    cli(" ".join(BATCH), "out")
    assert "s00" not in workers.jobs and "s04" in workers.jobs
    cli(" ".join(BATCH), "whole")
    assert contents("out") == contents("whole")


def test_sigterm_ends_a_batch_with_its_summaries_and_the_best_plan_so_far(cli, workers, tmp_path):
    write("in/a.yaml", one_task())
    for name in "bc":
        write(f"in/{name}.yaml", {"extends": str(PROJECTS / "road.yaml")})
    line = ("batch", "in", "--out", "out", "--work-limit", 1000, "--jobs", 1, "--junit", "j.xml")
    with started(tmp_path, *line) as command:
        read_until(command, "[1/3]")
        (worker,) = solvers(command.pid)
        used = worker.cpu_times().user
        eventually(lambda: worker.cpu_times().user > used + 2)
        command.send_signal(signal.SIGTERM)
        assert command.wait() == 1
    assert [row["status"] for row in summary().values()] == ["optimal", "feasible", "stopped"]
    assert (tmp_path / "j.xml").exists() and (tmp_path / "out/b.json").exists()
    assert len(list((tmp_path / "out/.linesched").iterdir())) == 1


def test_a_batch_writes_all_that_is_not_locked(cli, workers, monkeypatch, tmp_path):
    write("in/a.yaml", one_task())
    replace = Path.replace

    def refusing(source, target):
        if Path(target).name in ("summary.csv", "a.json"):
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(files, "_WAITS", ())
    done = cli("batch in --out out --junit j.xml", status=2)
    assert "summary.csv: cannot be written: it is open in another program" in done.text
    assert set(contents("out")) == {"a-kept.json", "summary.md"}
    assert "a-kept.json" in (tmp_path / "j.xml").read_text()
