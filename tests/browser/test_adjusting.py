"""Adjusting the released plan while it is running."""

from planner.planning import releases
from planner.planning.own_plans import own_plan
from tests.browser.driver import Dashboard, serving
from tests.browser.gantt import Gantt
from tests.builders import make_plan
from tests.core.clock_plants import WED, at
from tests.planning.running import LOTS, NOW, running_plant


def test_a_frozen_lot_is_dragged_and_a_late_release_is_confirmed(browser, tmp_path):
    problem = running_plant()
    with serving(tmp_path, PLANNER_NOW=NOW.isoformat()) as server:
        server.put_plant(problem)
        run = server.store.get(server.store.save_plan(problem, make_plan(*LOTS), name="Week"))
        releases.release(server.store, own_plan(server.store, run), 0)
        dashboard = Dashboard(browser, server)
        dashboard.open("Plan")
        dashboard.see("its past cannot be changed")
        dashboard.click("Adjust from now")
        gantt = Gantt(dashboard)
        gantt.shows("W1", "B 250", "C 600", "D 90")
        gantt.drag(gantt.lot("W1", 2), "W2", 0.0)
        gantt.shows("W1", "B 250", "D 90")
        dashboard.see("Your plan keeps every rule")
        dashboard.page.context.close()
    with serving(tmp_path, PLANNER_NOW=at(WED, 20).isoformat()) as server:
        dashboard = Dashboard(browser, server)
        dashboard.open("Plan")
        dashboard.click("Release this plan")
        dashboard.see("Since Wed 4 Nov 14:00, this plan differs in 2 lots")
        dashboard.click("Release it anyway")
        dashboard.confirm("Release")
        dashboard.see("Released, version 2")
        dashboard.page.context.close()
    assert "Traceback" not in server.log.read_text(encoding="utf-8")
