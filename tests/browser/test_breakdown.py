"""A breakdown, from the phone call to the printed change sheet."""

from dataclasses import replace

from pypdf import PdfReader

from planner import Line, LineItem, Lot, Order, Plan
from planner.planning import releases
from planner.planning.own_plans import own_plan
from tests.browser.driver import Dashboard, serving
from tests.core.clock_plants import MON, WEEKDAYS, at, dated, room


def test_a_line_is_down_in_three_clicks_and_the_shift_gets_its_change_sheet(browser, tmp_path):
    order = Order(number="SO-7", item="A", quantity=600, due=at(MON))
    lines = (Line(name="PET"), Line(name="Cans"))
    problem = dated(((600, 0), (0, 0)), shifts=WEEKDAYS, lines=lines, orders=(order,), **room())
    problem = replace(
        problem, line_items=(LineItem(line="PET", item="A"), LineItem(line="Cans", item="B"))
    )
    with serving(tmp_path, PLANNER_NOW=at(MON, 14).isoformat()) as server:
        server.put_plant(problem)
        plan = Plan((Lot("W1", "A", 600, "PET"),))
        run = server.store.get(server.store.save_plan(problem, plan, name="The week"))
        releases.release(server.store, own_plan(server.store, run), 0)
        dashboard = Dashboard(browser, server)
        dashboard.open()
        dashboard.click("Line down")
        dashboard.page.get_by_role("dialog").get_by_text("PET").click()
        dashboard.wait_until_idle()
        dashboard.page.get_by_role("button", name="8 hours").click()
        dashboard.see("1 order line slips: SO-7.")
        dashboard.see("K1 holds 120 L of S: PET fills all of it by Tue 3 Nov 08:00")
        assert server.store.released().version == 1
        dashboard.click("Release this plan")
        dashboard.confirm("Release")
        dashboard.see("Released, version 2")
        pages = [
            page.extract_text() for page in PdfReader(dashboard.download("Change sheet")).pages
        ]
        dashboard.page.context.close()
    assert all("Version 2" in page for page in pages)
    assert run.plan.lots[0].id in pages[0] and "Later" in pages[0]
    assert "SO-7" in pages[1]
    assert "Traceback" not in server.log.read_text(encoding="utf-8")
