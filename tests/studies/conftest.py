import pytest
from click.testing import CliRunner

from linesched_cli.commands.main import main
from linesched_cli.studies import processes
from tests.studies.tools import InProcess


@pytest.fixture
def workers(monkeypatch):
    """Jobs are done in the test's own process, which saves starting workers."""
    here = InProcess()
    monkeypatch.setattr(processes, "local_workers", here.workers)
    return here


@pytest.fixture
def cli(tmp_path, monkeypatch, workers):
    """Runs a command line, split at spaces, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(line, *more, status=0):
        workers.jobs.clear()
        done = CliRunner().invoke(main, [*line.split(), *more])
        assert done.exit_code == status, done.output
        done.text = " ".join(done.output.split())
        return done

    return run
