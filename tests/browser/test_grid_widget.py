"""The grid by itself, in the small app of ``grid_app.py``."""

import sys
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Dashboard, free_port, listening
from tests.browser.grid import GridDriver

BLANK = ["", "", ""]
_WOULD_WARN = "!dispatchEvent(new Event('beforeunload', {cancelable: true}))"
_LOSE_NEXT_MESSAGE = """() => {
    const { send } = WebSocket.prototype;
    WebSocket.prototype.send = () => (WebSocket.prototype.send = send);
}"""


@pytest.fixture(scope="module")
def window(browser, tmp_path_factory):
    port, log = free_port(), tmp_path_factory.mktemp("grid") / "server.log"
    command = [sys.executable, "-m", "streamlit", "run", "tests/browser/grid_app.py"]
    with listening([*command, f"--server.port={port}", "--server.headless=true"], port, log):
        dashboard = Dashboard(browser, SimpleNamespace(url=f"http://127.0.0.1:{port}"))
        dashboard.page.on("dialog", lambda dialog: dialog.accept())
        yield dashboard
        dashboard.page.context.close()
    assert "Traceback" not in log.read_text(encoding="utf-8")


@pytest.fixture
def items(window):
    window.open()
    return GridDriver(window, 0)


def logged(window, entries):
    expect(window.page.get_by_test_id("stText")).to_have_text(f"Log: {entries}.")


def test_fast_typing_is_obeyed_once_and_in_order(window, items):
    items.select(3, 0)
    items.press_keys("r\tLemon\t4\nc\tbad\n")
    window.page.keyboard.press("ControlOrMeta+z")
    items.wait_until_saved()
    assert items.texts()[3:] == [["r", "Lemon", "4"], ["c", "", ""], BLANK]

    window.page.evaluate(_LOSE_NEXT_MESSAGE)
    items.select(0, 2)
    items.press_keys("7\n")
    items.wait_until_saved()
    for key in ("F2", "Enter", "9", "Escape"):  # neither entry changes anything
        window.page.keyboard.press(key)
    items.delete_row(1)
    logged(window, ">r, >Lemon, >4, >c, >bad, undo, 1>7, delete B")
    assert not window.page.evaluate(_WOULD_WARN)


@pytest.mark.parametrize(("row", "entry", "cost"), [(0, "1>56", "56"), (1, "2>56", "99")])
def test_a_half_typed_cell_outlasts_a_colleagues_change(window, items, row, entry, cost):
    items.select(row, 2)
    items.press_keys("5")
    assert window.page.evaluate(_WOULD_WARN)
    window.page.get_by_role("button", name="Colleague").dispatch_event("click")
    expect(items.cell(0, 0)).to_have_text("C")
    items.press_keys("6\n")
    items.wait_until_saved()
    logged(window, entry)
    assert items.texts() == [["C", "Cola", "3"], ["A", "Cola", cost], BLANK]


def test_a_paste_is_placed_by_names_or_refused_whole(window, items):
    items.paste(2, 1, '"Le""mon\tlime"\t5\r\nCola\t6\r\n')
    assert items.texts()[2:] == [["C", 'Le"mon\tlime', "5"], ["", "Cola", "6"], BLANK]
    items.select(2, 1)
    for key in ("Shift+ArrowRight", "ControlOrMeta+c"):
        window.page.keyboard.press(key)
    copied = window.page.evaluate("navigator.clipboard.readText()")
    assert copied.splitlines() == ['"Le""mon\tlime"\t5']
    items.paste(0, 0, "B\tLemon\t20\nD\tCola\t40\nA\tCola\t10\n")
    items.paste(0, 0, "Apple\nB\n")
    rows = items.texts()
    assert [*rows[:2], rows[4]] == [
        ["Apple", "Cola", "10"],
        ["B", "Lemon", "20"],
        ["D", "Cola", "40"],
    ]

    demand = GridDriver(window)
    demand.paste(0, 0, "Product\t w2\tW1\nC\t1\t2\na\t3\t4\n")
    for column, text, reason in [
        (0, "A\t7\nX\t7\nA\t7", "no row is named “X”; more than one row is named “A”"),
        (2, "7\t7", "it has 2 columns, with room for 1"),
        (1, "7\n7\n7\n7", "it has 4 rows, with room for 3"),
        (0, "7", "“Item” cannot be changed"),
    ]:
        demand.paste(0, column, text)
        expect(demand.status).to_have_text(f"Not pasted: {reason}.")
    assert demand.texts() == [["A", "4", "3"], ["B", "", ""], ["C", "2", "1"]]


def test_a_click_that_removes_the_grid_saves_the_entry(window, items):
    items.select(0, 2)
    items.press_keys("7")
    window.click("Hide")
    logged(window, "1>7")
    window.click("Hide")

    window.page.evaluate("history.replaceState(null, '', '?seconds=2')")
    items.select(1, 2)
    items.press_keys("8\n9")
    window.page.evaluate(_LOSE_NEXT_MESSAGE)  # as when the link's run overtakes the entry's
    window.page.get_by_text("Other page").click(delay=50)
    window.see("Other", exact=True)
    logged(window, "1>7, 2>8, 3>9")
