"""One real server and one Chromium for all browser tests. A missing browser is a failure."""

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Dashboard, launch_chromium, serving


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    """Has ``url``, ``store`` and ``log``."""
    with serving(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        chromium = launch_chromium(playwright)
        yield chromium
        chromium.close()


@pytest.fixture
def open_window(server, browser):
    """Opens windows on a server that starts each test with no runs and no plant."""
    server.clear()
    windows = []

    def opened():
        windows.append(Dashboard(browser, server))
        return windows[-1]

    yield opened
    for window in windows:
        window.page.context.close()
    server.clear()
    assert "Traceback" not in server.log.read_text(encoding="utf-8")


@pytest.fixture
def dashboard(open_window):
    return open_window()
