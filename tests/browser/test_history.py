"""Going back, in a real browser."""

from planner.core.problem import Pin
from tests.browser.grid import GridDriver
from tests.planning.steps import small_plant
from tests.plant import plant_problem

PLANT = small_plant(pins=(Pin(period="W1", item="B"),))


def test_a_deletion_is_asked_about_undone_after_a_reload_and_found_in_history(dashboard, server):
    server.put_plant(PLANT)
    dashboard.open("Data")
    grid = GridDriver(dashboard)
    grid.delete_row(1)
    dashboard.see("Pins: W1, B deleted.")
    assert plant_problem(server.store) == PLANT
    dashboard.click("Delete")
    without = plant_problem(server.store)
    assert without == small_plant(PLANT.demand[:1])

    dashboard.page.reload()
    dashboard.wait_until_idle()
    dashboard.click("Undo")
    dashboard.see("It may be someone else's.")
    dashboard.click("Undo it")
    assert plant_problem(server.store) == PLANT

    dashboard.go_to("History")
    dashboard.page.get_by_test_id("stDataFrame").first.click(position={"x": 15, "y": 80})
    dashboard.see("Items: B deleted.")
    dashboard.click("The data after it")
    assert [row[0] for row in GridDriver(dashboard).texts()] == ["A"]
    dashboard.click("Bring this version back")
    dashboard.click("Bring it back")
    assert plant_problem(server.store) == without
