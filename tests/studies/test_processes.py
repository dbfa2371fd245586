"""Real worker processes, and what happens when they or the command die."""

import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from linesched_cli.studies.job import Job, Limits
from linesched_cli.studies.processes import Pool
from tests.studies.tools import (
    contents,
    eventually,
    gone,
    one_task,
    read_until,
    solvers,
    started,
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
    write_random("in", 8)
    with started(tmp_path, *BATCH, "out", "--jobs", 1) as command:
        read_until(command, "[1/8]")
        (worker,) = solvers(command.pid)
        command.send_signal(ending)
        assert command.wait() == (130 if ending == signal.SIGINT else -ending)
        assert "Traceback" not in command.stdout.read()
    eventually(lambda: gone([worker]))

    cli(" ".join(BATCH), "out")
    assert "s00" not in workers.jobs and "s07" in workers.jobs
    cli(" ".join(BATCH), "whole")
    assert contents("out") == contents("whole")
