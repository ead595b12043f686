"""Typing into the data's grid: quickly, and in two windows at once."""

import pytest
from playwright.sync_api import expect

from tests.browser.grid import GridDriver
from tests.builders import make_problem
from tests.plant import plant_problem


@pytest.fixture
def demand(server, open_window):
    server.put_plant(make_problem([[1], [2], [3]]))
    return lambda: [quantity for (quantity,) in plant_problem(server.store).demand]


def test_no_digit_is_lost_between_cells_or_when_the_mouse_leaves(dashboard, demand):
    dashboard.open("Data?table=Demand")
    grid = dashboard.type(0, "120\n345\n67")
    dashboard.page.mouse.move(1300, 100, steps=2)
    grid.press_keys("89\n")
    grid.wait_until_saved()
    assert demand() == [120, 345, 6789]


def test_a_number_that_is_stored_in_another_form_does_not_cut_the_next_short(dashboard, demand):
    dashboard.open("Data?table=Demand")
    grid = dashboard.type(0, "1,5\n34")
    expect(grid.cell(0, 1)).to_have_text("1.5")
    dashboard.wait_until_idle()
    expect(grid.root.get_by_role("textbox")).to_have_value("34")
    grid.press_keys("5\n")
    grid.wait_until_saved()
    assert demand() == [1.5, 345, 3]


def test_two_windows_keep_each_others_edits_and_are_asked_about_one_cell(open_window, demand):
    first, second = open_window(), open_window()
    for window in (first, second):
        window.open("Data?table=Demand")
    first.paste(row=0, text="10")
    second.paste(row=1, text="20")
    assert demand() == [10, 20, 3]
    assert GridDriver(second).texts() == [["A", "10"], ["B", "20"], ["C", "3"]]

    first.paste(row=1, text="25")
    expect(first.see("Demand, B in W1: it was set to 20")).to_contain_text("Yours: 25.")
    assert demand() == [10, 20, 3]
    first.click("Use mine")
    assert demand() == [10, 25, 3]

    second.paste(row=1, text="27")
    second.click("Keep theirs")
    assert (demand(), GridDriver(second).texts()[1]) == ([10, 25, 3], ["B", "25"])
