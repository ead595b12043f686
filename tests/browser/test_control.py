"""Questioning, editing, pinning and rolling a plan, in a real browser."""

import pytest

from planner import workbook
from planner.core.plan import Lot
from planner.core.problem import Pin
from tests.builders import make_plan, make_problem

PLANT = make_problem([[100, 100, 100], [50, 50, 50]])
LOT_FOR_LOT = make_plan(*((f"W{t}", *lot) for t in "123" for lot in (("A", 100), ("B", 50))))


def current_data(server):
    return workbook.problem_of(workbook.parse_tables(server.store.get_draft("plant")))


def next_run(dashboard, button):
    before = dashboard.run_id()
    dashboard.see(button, exact=True).click()
    dashboard.page.wait_for_url(lambda url: "run=" in url and before not in url)
    return dashboard.server.finished(dashboard.run_id())


def test_a_lot_is_edited_pinned_kept_by_the_solver_and_rolled_forward(dashboard, server, tmp_path):
    server.put_plant(PLANT)
    dashboard.open(f"My_plan?run={server.store.save_plan(PLANT, LOT_FOR_LOT, name='First')}")
    dashboard.fill("Quantity", 1000)
    dashboard.see("W1 is overloaded by 60 minutes")
    dashboard.page.reload()
    dashboard.see("W1 is overloaded by 60 minutes")
    dashboard.click("Undo")
    dashboard.fill("Quantity", 130)
    dashboard.see("saves 90 on it")
    dashboard.choose("Pin", "Quantity")

    solved = next_run(dashboard, "Improve from here")
    assert solved.problem.pins == (Pin(period="W1", item="A", quantity=130),)
    assert Lot("W1", "A", pytest.approx(130)) in solved.result.plan.lots
    dashboard.see("This run saves 60")
    assert current_data(server) == solved.problem

    dashboard.go_to("Next week")
    (demand := tmp_path / "demand.csv").write_text("Item,W4\nA,80\nB,20\n", encoding="utf-8")
    dashboard.click("From a file")
    dashboard.upload(demand)
    dashboard.see("Taken from the file: the demand of W4.")
    dashboard.page.keyboard.press("Escape")
    rolled = next_run(dashboard, "Roll forward")
    dashboard.see("W1 leaves 30 units in stock")
    dashboard.see("Lots that changed")
    assert (rolled.problem.demand, rolled.problem.pins) == (((100, 100, 80), (50, 50, 20)), ())
    assert current_data(server) == rolled.problem


def test_a_shortage_is_explained_and_its_remedy_is_one_click(dashboard, server):
    run_id = server.store.save_plan(
        make_problem([[1120]]), make_plan(("W1", "A", 1000)), name="Full"
    )
    dashboard.open(f"Plan?run={run_id}")
    dashboard.page.get_by_role("tab", name="Why").click()
    dashboard.see("It needs 2.0 h of line time in W1, which has none to spare.")
    dashboard.see("Try it as a scenario", exact=True).click()
    dashboard.see("It costs 12,000 (100.0%) less than the base.")
