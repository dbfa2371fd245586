"""A tab for the tests of the report's page."""

import pytest

from linesched_cli.report.save import save_report
from tests.browser import browser as browser
from tests.report.pages import redrawn


@pytest.fixture
def tab(browser):
    """An offline tab. A script error or a request for more than local files fails the test."""
    context = browser.new_context(viewport={"width": 1400, "height": 900}, offline=True)
    context.set_default_timeout(120_000)
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("request", lambda sent: sent.url.startswith("file:") or faults.append(sent.url))
    yield page
    context.close()
    assert faults == []


@pytest.fixture
def show(tab, tmp_path):
    def open_page(result):
        save_report(result, tmp_path / "plan.html")
        tab.goto((tmp_path / "plan.html").as_uri())
        redrawn(tab)
        return tab

    return open_page
