"""A real Dask scheduler and two workers, all on the loopback address."""

import json
import socket
import sys
from contextlib import ExitStack

import pytest

from linesched_cli.studies import cluster
from tests.studies.tools import (
    contents,
    eventually,
    gone,
    held_still,
    one_task,
    read_until,
    solvers,
    started,
    write,
    write_random,
)

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
BATCH = ("batch", "in", "--work-limit", "0.05", "--out")


@pytest.fixture
def dask():
    pytest.importorskip("distributed", reason="install the dask extra to test it")


@pytest.fixture
def scheduler(dask, tmp_path_factory):
    """Its process and its address."""
    home = tmp_path_factory.mktemp("scheduler")
    options = (*LOOPBACK, "--port", 0, "--scheduler-file", "address.json")
    with started(home, *options, module="distributed.cli.dask_scheduler") as process:
        read_until(process, "Scheduler at")

        def address():
            try:
                return json.loads((home / "address.json").read_text())["address"]
            except (OSError, ValueError):
                return None

        yield process, eventually(address)


def test_one_job_two_jobs_and_dask_with_a_killed_worker_agree(
    tmp_path, tmp_path_factory, scheduler
):
    _, address = scheduler
    write_random(tmp_path / "in", 7)
    write(tmp_path / "in/child.yaml", {"extends": "s00.yaml", "cost": {"fixed": 5}})
    for jobs in (1, 2):
        with started(tmp_path, *BATCH, f"jobs-{jobs}", "--jobs", jobs) as command:
            assert command.wait() == 0, command.stdout.read()

    with ExitStack() as stack:
        workers = []
        for _ in range(2):
            home = tmp_path_factory.mktemp("worker")
            options = (address, *LOOPBACK, "--no-nanny", "--nthreads", 1, "--local-directory", home)
            worker = started(home, *options, module="distributed.cli.dask_worker")
            workers.append(stack.enter_context(worker))
        for worker in workers:
            read_until(worker, "Registered to")
        command = stack.enter_context(started(tmp_path, *BATCH, "dask", "--scheduler", address))
        # Held still, its solver keeps a job, which is then sure to be lost with the worker.
        (solver,) = eventually(lambda: solvers(workers[0].pid))
        with held_still(solver):
            read_until(command, "[4/8]")
            workers[0].kill()
            workers[0].wait()
        assert command.wait() == 0, command.stdout.read()
        eventually(lambda: gone([solver]))

    assert len(contents(tmp_path / "dask")) == 10
    assert contents(tmp_path / "dask") == contents(tmp_path / "jobs-1")
    assert contents(tmp_path / "jobs-2") == contents(tmp_path / "jobs-1")


def test_no_workers_and_then_no_scheduler(cli, tmp_path, scheduler, monkeypatch):
    process, address = scheduler
    write("in/a.yaml", one_task())
    monkeypatch.setattr(cluster, "NO_WORKERS_SECONDS", 0.1)
    assert "has no workers" in cli("batch in --out out --scheduler", address, status=2).text

    with started(tmp_path, *BATCH, "out", "--scheduler", address) as command:
        read_until(command, "has no workers")
        process.kill()
        assert command.wait() == 2
        said = command.stdout.read()
    assert "run the command again" in said and "Traceback" not in said


def test_nothing_answers_at_the_address(cli, dask, monkeypatch):
    write("in/a.yaml", one_task())
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        done = cli("batch in --out out --scheduler", address, status=2)
    assert "no Dask scheduler answers" in done.text


def test_without_dask(cli, monkeypatch):
    write("in/a.yaml", one_task())
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "needs Dask" in cli("batch in --out out --scheduler x", status=2).text
