"""Starting the dashboard, and using it as a planner does."""

# mypy: allow-untyped-defs, no-check-untyped-defs

import copy
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import expect

from installer.browser import find_browser
from planner.runs.database import Database
from planner.runs.store import Store
from tests.browser.grid import GridDriver
from tests.plant import put_plant

ROOT = Path(__file__).parents[2]
PATIENCE_SECONDS = 60

expect.set_options(timeout=PATIENCE_SECONDS * 1000)

_PLANTS_TABLES = (
    "runs",
    "origins",
    "applied_trials",
    "versions",
    "drafts",
    "releases",
    "used_versions",
    "history",
    "members",
)
_IS_IDLE = """() => {
    const app = document.querySelector('[data-testid="stApp"]');
    const isIdle = app?.dataset.testScriptState === 'notRunning'
        && document.querySelector('h1, [data-testid="stException"]')
        && !document.querySelector('[data-testid="stSkeleton"], [data-stale="true"]');
    window.idleSince = isIdle ? window.idleSince ?? performance.now() : null;
    return isIdle && performance.now() - window.idleSince > 250;
}"""
_JUMP = """path => new Promise(started => {
    const app = document.querySelector('[data-testid="stApp"]');
    new MutationObserver(started).observe(app, {attributeFilter: ['data-test-script-state']});
    setTimeout(started, 10000);
    history.pushState(null, '', path);
    dispatchEvent(new PopStateEvent('popstate'));
})"""
_TRACE_NAMES = """key => {
    const plot = document.querySelector(`.st-key-${key} .js-plotly-plot`);
    return plot?.querySelector('.trace, .hm') && plot.data?.map(trace => trace.name);
}"""


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.1)
    return value


@dataclass(frozen=True)
class Server:
    url: str
    store: Store
    log: Path

    def put_plant(self, problem):
        """Make ``problem`` the plant's data, as an upload would."""
        put_plant(problem, self.store)

    def finished(self, run_id):
        wait_for(lambda: not self.store.get(run_id).is_active, "the run to end")
        return self.store.get(run_id)

    def clear(self):
        """As a new store. The server keeps the file, so it is emptied and not removed."""
        for summary in self.store.summaries():
            self.store.stop(summary.id)
            self.finished(summary.id)
        with Database(self.store.home).transaction(write=True) as connection:
            for table in _PLANTS_TABLES:
                connection.execute(f"DELETE FROM {table}")
            connection.execute("DELETE FROM plants WHERE id != 1")
            connection.execute("UPDATE plants SET closed = 0, name = 'My plant'")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def listening(command, port, log, **environment):
    """Runs ``command`` until the block ends, which begins once it accepts connections."""
    with log.open("wb") as output:
        process = subprocess.Popen(
            command, cwd=ROOT, env=os.environ | environment, stdout=output, stderr=subprocess.STDOUT
        )

    def is_listening():
        assert process.poll() is None, log.read_text(encoding="utf-8")
        with suppress(OSError), socket.create_connection(("127.0.0.1", port), timeout=1):
            return True
        return False

    try:
        wait_for(is_listening, log.stem)
        yield
    finally:
        process.kill()
        process.wait()


@contextmanager
def serving(folder, port=None, **environment):
    """``streamlit run app.py``, with its runs in ``folder``/home and its log beside them."""
    port, home, log = port or free_port(), folder / "home", folder / "server.log"
    command = [sys.executable, "-m", "streamlit", "run", "app.py", f"--server.port={port}"]
    command += ["--server.headless=true", "--server.address=127.0.0.1"]
    with listening(command, port, log, PLANNER_HOME=str(home), **environment):
        yield Server(f"http://127.0.0.1:{port}", Store(home), log)


def launch_chromium(playwright):
    return playwright.chromium.launch(
        executable_path=find_browser(Path(sys.prefix)),
        args=["--disable-gpu", "--disable-quic"],
    )


def _last_column(grid):
    return int(grid.root.get_by_role("grid").get_attribute("aria-colcount")) - 2


class Dashboard:
    """A laptop's browser window. ``page`` is Playwright's."""

    def __init__(self, browser, server, colour_scheme="light", **context):
        self.server = server
        context.setdefault("viewport", {"width": 1366, "height": 768})
        self.page = browser.new_context(color_scheme=colour_scheme, **context).new_page()
        self.page.set_default_timeout(PATIENCE_SECONDS * 1000)

    def new_tab(self):
        """Another tab of the same browser, which shares its cookies."""
        tab = copy.copy(self)
        tab.page = self.page.context.new_page()
        tab.page.set_default_timeout(PATIENCE_SECONDS * 1000)
        return tab

    def open(self, path=""):
        """Such as "Plan" or "Plan?run=1"."""
        self.page.goto(f"{self.server.url}/{path}")
        self.wait_until_idle()

    def jump_to(self, path):
        """As the Back button does: any address, without loading Streamlit's scripts again."""
        self.page.evaluate(_JUMP, f"/{path}")
        self.wait_until_idle()

    def go_to(self, menu_entry):
        self.page.get_by_test_id("stSidebar").get_by_text(menu_entry, exact=True).click()
        self.wait_until_idle()

    def wait_until_idle(self):
        self.page.evaluate("window.idleSince = null")
        self.page.wait_for_function(_IS_IDLE)
        assert not self.page.get_by_test_id("stException").count(), self.text()
        assert not self.page.get_by_text("Something went wrong").count(), self.text()

    def click(self, text):
        """The button, tab, toggle or link with exactly this text."""
        self.see(text, exact=True).click()
        self.wait_until_idle()

    def confirm(self, label):
        """The button with this label in the open dialog, which then closes."""
        dialog = self.page.get_by_role("dialog")
        dialog.get_by_role("button", name=label, exact=True).click()
        expect(dialog).to_be_hidden()
        self.wait_until_idle()

    def fill(self, label, value):
        field = self.page.get_by_label(label, exact=True)
        field.fill(str(value))
        field.press("Enter")
        self.wait_until_idle()

    def choose(self, label, option):
        """From the select box with this label."""
        self.page.get_by_role("combobox", name=label).click()
        self.page.get_by_role("option", name=option).first.click()
        self.wait_until_idle()

    def upload(self, *paths):
        self.page.locator("input[type=file]").first.set_input_files(paths)
        self.wait_until_idle()

    def paste(self, row, text):
        """Into the last column of the page's last grid, which must fit the screen."""
        grid = GridDriver(self)
        grid.paste(row, _last_column(grid), text)

    def type(self, row, keys):
        """Into the same cell as ``paste``, without waiting for the server to save anything."""
        grid = GridDriver(self)
        grid.select(row, _last_column(grid))
        grid.press_keys(keys)
        return grid

    def download(self, text):
        """The path of the file that the button with this text gives."""
        with self.page.expect_download() as started:
            self.see(text, exact=True).click()
        path = self.server.log.with_name(started.value.suggested_filename)
        started.value.save_as(path)
        return path

    def see(self, text, exact=False):
        """Wait for the text to show outside the menu."""
        found = self.page.get_by_text(text, exact=exact).filter(visible=True)
        outside_menu = self.page.locator(':not([data-testid="stSidebar"] *)')
        first = found.and_(outside_menu).first
        expect(first).to_be_visible()
        return first

    def see_chart(self, key):
        """Wait for the chart with this key to be drawn, and return the names of its traces."""
        return self.page.wait_for_function(_TRACE_NAMES, arg=key).json_value()

    def text(self):
        return self.page.get_by_test_id("stMain").inner_text()

    def load_sample(self):
        """The small sample, from the home screen. Ends on the Plan page."""
        self.open()
        self.click("Try the sample plant")
        self.see("Make a plan", exact=True)

    def start_solve(self, time_limit=None):
        """On the Plan page, solve the current data. Returns the new run's id."""
        before = {summary.id for summary in self.server.store.summaries()}
        if not self.page.get_by_text("Solve", exact=True).is_visible():
            self.click("New plan")
        if time_limit:
            if not self.page.get_by_label("Time limit (seconds)", exact=True).is_visible():
                self.click("Advanced")
            self.fill("Time limit (seconds)", time_limit)
        self.see("Solve", exact=True).click()
        self.page.wait_for_function(
            "before => !before.includes(new URLSearchParams(location.search).get('run'))",
            arg=[*before, None],
        )
        return self.run_id()

    def solve(self, time_limit=5):
        """``start_solve``, then wait for the plan to show. Returns the finished run."""
        run = self.server.finished(self.start_solve(time_limit))
        self.see("Total cost")
        self.wait_until_idle()
        return run

    def run_id(self):
        return self.page.evaluate("new URLSearchParams(location.search).get('run')")
