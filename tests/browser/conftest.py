import os

import pytest

from browsing import App, chromium, find_chromium, panel_serve


@pytest.fixture(scope="module")  # while it lives, Playwright occupies the event loop
def browser():
    if find_chromium() is None:
        advice = "no Chromium on PATH: `apt install chromium`, or `brew install chromium`"
        (pytest.fail if os.environ.get("EXACT_LANCZOS_REQUIRE_BROWSER") else pytest.skip)(advice)
    with chromium() as started:
        yield started


@pytest.fixture(scope="session")
def server():
    with panel_serve() as (address, _):
        yield address


@pytest.fixture
def app(browser, server):
    """A new browser tab; call `app.open(query)`."""
    tab = App(browser, server)
    yield tab
    tab.close()
    assert tab.errors == []
