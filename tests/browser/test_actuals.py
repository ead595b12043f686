"""Reporting a shift, in a real browser."""

from planner.planning.actuals import recorded_actuals
from tests.browser.driver import Dashboard, serving
from tests.browser.grid import GridDriver
from tests.shifts import at, release_plan, shift_plant

ITEM, ACTUAL = 3, 5


def test_a_shift_is_typed_outlasts_a_reload_and_gives_way_to_a_file(browser, tmp_path, monkeypatch):
    with serving(tmp_path, PLANNER_NOW=at(15).isoformat()) as server:
        monkeypatch.setenv("PLANNER_HOME", str(server.store.home))
        server.put_plant(shift_plant())
        release_plan(shift_plant())

        def quantities():
            return [(row.item, row.quantity) for row in recorded_actuals(server.store).rows]

        dashboard = Dashboard(browser, server)
        dashboard.open("Actuals")
        dashboard.choose("Shift", "06:00–14:00")
        grid = GridDriver(dashboard)
        grid.type(0, ACTUAL, "200\t\t9:45")
        grid.type(3, ITEM, "C\t\t30\t12:00\t16:00")
        dashboard.see("but it is only Mon 2 Mar 15:00")
        grid.delete_row(3)
        dashboard.click("Take the rest as planned")
        dashboard.page.reload()
        dashboard.wait_until_idle()
        assert [row[ACTUAL] for row in grid.texts()] == ["200", "230", "120", ""]

        file = tmp_path / "shift.csv"
        dashboard.click("Upload")
        file.write_text("Line,Item,Quantity,From,To\nL2,A,99,2099-03-02 06:00,2099-03-02 08:00\n")
        dashboard.upload(file)
        dashboard.see("L2 cannot make")
        assert not dashboard.page.get_by_text("Which table is this?").count()
        file.write_text("Line,Item,Quantity,From,To\nL2,C,99,2099-03-02 06:00,2099-03-02 06:20\n")
        dashboard.upload(file)
        dashboard.see("It replaces 1 earlier row")
        dashboard.see("5 times this line")
        assert quantities() == [("A", 200), ("B", 230), ("C", 99)]
        dashboard.click("Undo the upload")
        dashboard.confirm("Undo it")
        assert quantities() == [("A", 200), ("B", 230), ("C", 120)]
        dashboard.click("Real speeds")
        dashboard.see("Not counted: 2 rows")
        dashboard.page.context.close()
    assert "Traceback" not in server.log.read_text(encoding="utf-8")
