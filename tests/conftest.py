"""Settings for the whole suite."""

import gc

import pytest
from hypothesis import settings

from linesched_cli.machine import cores

pytest.register_assert_rewrite("tests.properties.checks")

# The same examples on every run, and no failure because the machine is busy.
settings.register_profile("linesched", derandomize=True, deadline=None, database=None)
settings.load_profile("linesched")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores: many tests wait for a process, a browser or a clock."""
    return cores() + 1


def pytest_collection_finish():
    """The collector would look over every loaded module again and again."""
    gc.freeze()
    gc.set_threshold(50_000)
