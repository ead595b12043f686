"""Dragging, the card and the keyboard, in a real browser."""

import math
import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from planner.core.problem import Line, LineItem, Pin
from tests.browser.gantt import Gantt
from tests.builders import make_plan, make_problem
from tests.core.clock_plants import WEEKDAYS, dated
from tests.reports.begun_plants import REST, begun
from tests.reports.plants import ROOM_PLAN, room_plant

PLANT = make_problem([[200, 200, 700], [100, 100, 100]])
PLAN = make_plan(
    *((f"W{t}", *lot) for t, a in ((1, 200), (2, 200), (3, 700)) for lot in (("A", a), ("B", 100)))
)


@pytest.fixture
def open_gantt(dashboard, server):
    def opened(problem=PLANT, plan=PLAN):
        server.put_plant(problem)
        dashboard.open(f"Plan?run={server.store.save_plan(problem, plan, name='First')}")
        return Gantt(dashboard)

    return opened


def test_a_drag_is_checked_survives_a_reload_and_is_repaired(open_gantt, dashboard):
    gantt = open_gantt()
    assert gantt.row("W3").bounding_box()["y"] < 700
    gantt.drag(gantt.lot("W1", 2), "W1", 0)
    gantt.shows("W1", "B 100", "A 200")
    gantt.drag(gantt.lot("W1", 2), "W1", 0.9)
    gantt.says("Not moved. The periods have no dates")

    gantt.pick_up(gantt.lot("W3", 1))
    assert [gantt.marks(row) for row in ("W2", "W3")] == [["Not enough line time"], []]
    gantt.carry_to("W2", 0)
    gantt.drop()
    gantt.shows("W2", "A 900", "B 100")
    dashboard.page.reload()
    expect(gantt.root).to_contain_text("W2 is overloaded by 10 minutes")

    dashboard.see("Repair", exact=True).click()
    dashboard.see("Your plan keeps every rule")
    expect(gantt.lot("W2", 1)).to_have_text("A 900")
    dashboard.click("Undo")
    dashboard.see("Your plan breaks 1 rule")


def test_a_lot_changes_line_but_not_to_where_it_cannot_go(open_gantt):
    problem = make_problem(
        [[200, 0], [100, 0], [0, 100]],
        lines=(Line(name="PET"), Line(name="Cans")),
        line_items=tuple(
            LineItem(line=line, item=item)
            for line, items in (("PET", "ABC"), ("Cans", "B"))
            for item in items
        ),
        changeover_minutes=((0, 10, math.inf), (10, 0, 10), (10, 10, 0)),
        pins=(Pin(period="W2", item="B", quantity=0),),
    )
    lots = ("W1", "A", 200, "PET"), ("W1", "B", 100, "PET"), ("W2", "C", 100, "PET")
    gantt = open_gantt(problem, make_plan(*lots))
    gantt.pick_up(gantt.lot("W1 on PET", 1))
    assert gantt.marks("W1 on Cans") == ["This line cannot make it"]
    assert gantt.marks("W2 on PET") == ["That changeover is forbidden"]
    gantt.carry_to("W1 on Cans", 0.5)
    gantt.drop()
    expect(gantt.root.locator(".hint")).to_have_text("Not moved. This line cannot make it.")

    gantt.pick_up(gantt.lot("W1 on PET", 2))
    assert gantt.marks("W2 on Cans") == ["A pin fixes this item here"]
    gantt.carry_to("W1 on Cans", 0.5)
    gantt.drop()
    gantt.shows("W1 on PET", "A 200")
    gantt.shows("W1 on Cans", "B 100")


def test_the_card_changes_splits_pins_removes_and_asks_why(open_gantt, dashboard):
    gantt = open_gantt()
    gantt.lot("W1", 1).click()
    for typed, refusal in (("1,200", "is unclear"), ("-5", "0 or more")):
        gantt.card.get_by_label("Quantity (units)").fill(typed)
        gantt.use("Change")
        expect(gantt.card).to_contain_text(refusal)
    gantt.card.get_by_label("Quantity (units)").fill("250,5")
    gantt.use("Change")
    gantt.lot("W1", 1).click()
    gantt.card.get_by_label("Split off").fill("50.5")
    gantt.use("Split")
    gantt.shows("W2", "A 250.5", "B 100")

    gantt.lot("W1", 1).click()
    gantt.use("Pin")
    expect(gantt.lot("W1", 1).locator(".pinned")).to_be_visible()
    gantt.lot("W1", 2).click()
    gantt.use("Remove")
    expect(gantt.lot("W2", 2).locator(".late")).to_be_visible()
    gantt.root.get_by_role("button", name="Add a lot").click()
    gantt.card.get_by_role("combobox", name="Item").select_option(label="B")
    gantt.card.get_by_label("Quantity (units)").fill("60")
    gantt.use("Add")
    gantt.shows("W1", "A 200", "B 60")
    gantt.root.get_by_role("button", name="B up to 40 units from W1").click()
    expect(dashboard.page.get_by_role("dialog")).to_contain_text("40 units")


def test_a_lot_is_dropped_at_a_time_and_freed_and_a_refusal_says_why(open_gantt, dashboard):
    problem = dated([[600], [600]], shifts=WEEKDAYS, carry_over=False)
    gantt = open_gantt(problem, make_plan(("W1", "A", 600), ("W1", "B", 600)))
    gantt.drag(gantt.lot("W1", 1), "W1", 0.7)
    dashboard.page.reload()
    gantt.shows("W1", "B 600", "A 600")
    gantt.fills("W1", 2, "\nThu 5 Nov 14:00 to")
    gantt.drag(gantt.lot("W1", 2), "W1", 0.5)
    gantt.fills("W1", 2, "\nWed 4 Nov 14:00 to")
    gantt.drag(gantt.lot("W1", 2), "W1", 1)
    gantt.says("Not moved. The line has no working time left then.")

    gantt.lot("W1", 2).click()
    gantt.card.get_by_role("combobox", name="Starting").select_option(label="Fri 6 Nov")
    gantt.use("Split")
    gantt.says("raise Runs per period")
    gantt.card.get_by_role("combobox", name="Start not before").select_option(label="Tue 3 Nov")
    gantt.card.get_by_label("At", exact=True).first.fill("09:15")
    gantt.use("Set")
    gantt.fills("W1", 2, "\nTue 3 Nov 09:15 to")
    gantt.lot("W1", 2).click()
    gantt.use("Start as soon as it can")
    gantt.fills("W1", 2, "\nMon 2 Nov 16:10 to")
    expect(gantt.root.locator(".timed")).to_have_count(0)
    gantt.press("Control+z")
    expect(gantt.lot("W1", 2).locator(".timed")).to_be_visible()


def test_the_past_cannot_be_dragged_and_takes_no_drop_or_start_time(open_gantt):
    gantt = open_gantt(begun(), REST)
    expect(gantt.row("W1").locator(".filled")).to_have_text(["B", "B", "A"])
    gantt.shows("W1", "A 600", "B 120")
    gantt.drag(gantt.lot("W1", 2), "W1", 0.3)
    gantt.says("Not moved. That time has passed.")
    gantt.drag(gantt.lot("W1", 2), "W1", 0.51)
    gantt.shows("W1", "B 120", "A 600")

    gantt.lot("W1", 1).click()
    days = gantt.card.get_by_role("combobox", name="Start not before")
    expect(days.locator("option").first).to_have_text("Wed 4 Nov")
    gantt.card.get_by_label("At", exact=True).first.fill("09:00")
    gantt.use("Set")
    gantt.says("That time has passed")


def test_a_lot_is_split_into_two_runs_and_joined_again(open_gantt, dashboard):
    problem = dated([[600], [600]], shifts=WEEKDAYS, carry_over=False, runs_per_period=2)
    gantt = open_gantt(problem, make_plan(("W1", "A", 600), ("W1", "B", 600)))
    gantt.lot("W1", 1).click()
    gantt.card.get_by_role("combobox", name="Starting").select_option(label="Thu 5 Nov")
    gantt.use("Split")
    gantt.shows("W1", "A 300", "B 600", "A 300")
    gantt.fills("W1", 3, "\nThu 5 Nov 06:00 to")
    dashboard.see("Your plan keeps every rule")
    gantt.drag(gantt.lot("W1", 3), "W1", 0)
    gantt.shows("W1", "A 600", "B 600")


def test_the_keyboard_does_the_same(open_gantt):
    gantt = open_gantt()
    gantt.root.get_by_role("button", name="Add a lot").focus()
    gantt.press("Tab", "ArrowRight", "Space", "ArrowLeft", "Space")
    gantt.shows("W1", "B 100", "A 200")
    gantt.press("Space", "ArrowDown", "Escape", "Space", "ArrowDown", "Enter")
    gantt.shows("W2", "B 200", "A 200")
    expect(gantt.lot("W2", 1)).to_be_focused()
    gantt.press("Enter", "9", "0", "Enter")
    gantt.press("p")
    expect(gantt.lot("W2", 1)).to_have_attribute("aria-label", re.compile("Pinned: 90 units"))
    gantt.press("Delete")
    gantt.shows("W2", "A 200")
    gantt.press("Control+z")
    gantt.shows("W2", "B 90", "A 200")
    gantt.press("Control+y")
    gantt.shows("W2", "A 200")


def test_waits_cleanings_and_tanks_are_drawn_and_names_stay_text(open_gantt):
    name, problem = "<img src=x onerror=alert(1)>", room_plant()
    tanks = (replace(problem.tanks[0], name=name), problem.tanks[1])
    gantt = open_gantt(replace(problem, tanks=tanks), ROOM_PLAN)
    expect(gantt.row("W1 on PET").locator(".wait")).to_have_attribute(
        "title", re.compile(re.escape(name))
    )
    expect(gantt.row("W1 on Cans").locator(".cleaning")).to_have_count(1)
    expect(gantt.row(name).first.locator(".mixing")).to_have_count(2)
    expect(gantt.root.locator("img")).to_have_count(0)
