"""An editor on a small project, and a tab that shows it."""

import pytest

from tests.browser import browser as browser
from tests.editor.tools import LANE, Editor, Tab


@pytest.fixture
def serve(tmp_path):
    """Starts an editor on a project file with this text, or on the file as it is."""
    running = []

    def start(text=LANE):
        path = tmp_path / "job" / "lane.yaml"
        if text is not None:
            path.parent.mkdir(exist_ok=True)
            path.write_text(text, encoding="utf-8")
        running.append(Editor(path))
        return running[-1]

    yield start
    for editor in running:
        editor.stop()


@pytest.fixture
def editor(serve):
    return serve()


@pytest.fixture
def show(browser):
    """Opens an editor's page. A script error, or a request to anywhere else, fails the test."""
    context, faults = browser.new_context(viewport={"width": 1400, "height": 900}), []
    context.set_default_timeout(120_000)

    def open_page(editor):
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
        page.on(
            "request", lambda sent: sent.url.startswith(editor.origin) or faults.append(sent.url)
        )
        page.goto(editor.address)
        return Tab(page)

    yield open_page
    context.close()
    assert faults == []
