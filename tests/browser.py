"""A real browser for the tests of the pages."""

import os
import shutil

import pytest

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


def _missing(what):
    if os.environ.get("LINESCHED_REQUIRE_TOOLS") == "1":
        pytest.fail(f"{what}, and LINESCHED_REQUIRE_TOOLS=1 forbids skipping")
    pytest.skip(f"{what}, so the page is not tested in a browser")


@pytest.fixture(scope="module")
def browser():
    found = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    executable = next(filter(None, found), None)
    if executable is None:
        _missing("no Chromium was found on PATH")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        _missing("playwright is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=_QUIET)
