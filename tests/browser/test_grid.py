"""Typing into the data's grid: quickly, and in two windows at once."""

from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from planner import workbook
from tests.browser.driver import wait_for
from tests.builders import make_problem


@pytest.fixture
def demand(server, open_window):
    server.put_plant(make_problem([[1], [2], [3]]))

    def stored():
        tables = workbook.parse_tables(server.store.get_draft("plant"))
        return tables["Demand"]["W1"].tolist()

    return stored


def select(window, row):
    grid = window.page.get_by_test_id("stDataFrame").last
    grid.click(position={"x": grid.bounding_box()["width"] - 40, "y": 50 + 30 * row})
    expect(grid.locator(f'[id$="-{row}"][aria-selected=true]')).to_be_attached()


def test_no_digit_is_lost_while_the_cell_editor_loads_or_between_cells(dashboard, demand):
    waiting = []
    dashboard.page.route("**/data-grid-overlay-editor*", lambda route: waiting.append(route))
    dashboard.open("Data?table=Demand")
    select(dashboard, 0)
    dashboard.page.keyboard.type("120\n345\n6789\n")
    wait_for(lambda: dashboard.page.evaluate("true") and waiting, "the editor to be asked for")
    waiting[0].continue_()
    wait_for(lambda: dashboard.page.evaluate("true") and demand() == [120, 345, 6789], "all digits")


def test_a_number_that_is_stored_in_another_form_does_not_cut_the_next_short(dashboard, demand):
    dashboard.open("Data?table=Demand")
    select(dashboard, 0)
    dashboard.page.keyboard.type("1,5\n34")
    wait_for(lambda: dashboard.page.evaluate("true") and demand()[0] == 1.5, "the first number")
    dashboard.wait_until_idle()
    expect(dashboard.page.locator(".gdg-clip-region textarea")).to_have_value("34")
    dashboard.page.keyboard.type("5\n")
    wait_for(
        lambda: dashboard.page.evaluate("true") and demand() == [1.5, 345, 3], "the second number"
    )


@pytest.mark.parametrize("key", ["Enter", "Shift+Tab"])
def test_an_edit_is_kept_when_keys_come_before_the_browsers_timers(dashboard, demand, key):
    """As on a busy computer, where the browser serves the keyboard first."""
    page = dashboard.page
    dashboard.open("Data?table=Demand")
    select(dashboard, 0)
    page.keyboard.type("4")
    expect(page.locator(".gdg-clip-region textarea")).to_be_focused()
    dashboard.wait_until_idle()
    page.clock.pause_at(datetime.now() + timedelta(hours=1))
    page.keyboard.type("5")
    page.keyboard.press(key)
    page.clock.resume()
    wait_for(lambda: page.evaluate("true") and demand() == [45, 2, 3], "the number")


def test_typing_goes_on_after_the_mouse_is_pushed_off_the_grid(dashboard, demand):
    page = dashboard.page
    dashboard.open("Data?table=Demand")
    select(dashboard, 0)
    for keys in ("10\n2", "0", "\n30\n"):
        page.mouse.move(1300, 100)
        page.mouse.move(1300, 110)
        dashboard.wait_until_idle()
        page.keyboard.type(keys)
        dashboard.wait_until_idle()
    wait_for(lambda: page.evaluate("true") and demand() == [10, 20, 30], "all three numbers")


def test_two_windows_keep_each_others_edits_and_are_told(open_window, demand):
    first, second = open_window(), open_window()
    for window in (first, second):
        window.open("Data?table=Demand")
    first.paste(row=0, text="10")
    wait_for(lambda: demand() == [10, 2, 3], "the first window's edit")
    second.paste(row=1, text="20")
    second.see("Another window changed this table meanwhile. Both changes are kept.")
    assert demand() == [10, 20, 3]
    first.paste(row=1, text="25")
    first.see("W1 of B is now your 25, not its 20.")
    assert demand() == [10, 25, 3]
